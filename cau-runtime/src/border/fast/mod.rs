//! The fast path of `cau!`.
//!
//! It works on views: `Copy` stand-ins that borrow from the inputs or from the run's arena.
//! Whenever a function here returns `None`, the machine takes over.

mod by_name;
mod callee;
mod chain;
mod confirm;
mod context;
mod equality;
mod expects;
mod finish;
mod foreign;
mod forms;
mod generic;
mod history;
mod host;
mod keyed;
pub(crate) mod lend;
pub(crate) mod literals;
mod operations;
mod operators;
mod ordered;
mod refined;
mod snapshots;
mod views;

pub use by_name::{AsStr, Bounded, ByName, Known, Subject};
pub use callee::{Callee, Named, OtherCallee};
pub use chain::*;
pub use confirm::*;
pub use context::{Cx, Depth};
pub use equality::{Compared, HasEquality};
pub use expects::*;
pub(crate) use finish::Hosts;
pub use forms::*;
pub use host::{Answer, HostCall, HostFunction, Parameter, Tried};
pub use lend::Lend;
pub use literals::{Otherwise, probe};
pub use operations::Accepts;
pub use operators::*;
pub use refined::{Element, Met, Undescribed, concat, untied};
pub(crate) use views::identity;
pub use views::{Func, List, Map, Range, Sequence, Table, Thunk, Unit, View};
