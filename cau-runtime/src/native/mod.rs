//! What the code that `cau!` generates is made of. Nothing here is a stable interface.
//!
//! The fast path works on views: `Copy` stand-ins that borrow from the inputs or from the run's
//! arena. Whenever a function here returns `None`, the machine takes over.

mod chain;
mod context;
mod equality;
mod expects;
mod finish;
mod forms;
mod generic;
mod host;
mod lend;
mod literals;
mod operators;
mod views;

pub use chain::*;
pub use context::{Cx, Depth};
pub use equality::{Compared, HasEquality};
pub use expects::*;
pub use forms::*;
pub use host::{Answer, HostCall, HostFunction, Named, Parameter, Tried};
pub use lend::Lend;
pub use literals::{Otherwise, probe};
pub use operators::*;
pub use views::{Func, List, Map, Range, Sequence, Table, Thunk, Unit, View};

pub use crate::data::Data;
pub use crate::limits::Limits;
pub use crate::ops::format::Printable;
pub use crate::ops::{Accepts, op};
pub use crate::program::{NumberType, Site};

/// Names that generated code needs whatever the user's prelude holds.
pub mod prelude {
    #[cfg(feature = "decimal")]
    pub use rust_decimal::Decimal;
    pub use std::option::Option::{self, None, Some};
    pub use std::primitive::{bool, char, f64, i64, str};
    pub use std::result::Result::{self, Err, Ok};
    pub use std::{compile_error, file};
}
