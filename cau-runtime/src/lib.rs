//! The runtime of [`cau`](https://docs.rs/cau). Depend on that crate: this one has no stable
//! interface of its own.

mod api;
mod data;
mod explain;
mod fault;
mod heap;
mod limits;
mod machine;
#[doc(hidden)]
pub mod native;
mod ops;
mod print;
mod program;
#[cfg(feature = "records")]
mod record;
mod run;
mod trail;
mod value;

pub use api::{Audited, Error, Function, Thunk, Value};
pub use data::Data;
pub use explain::{Explanation, Observations};
pub use fault::{ErrorKind, Position};
pub use limits::Limits;
#[cfg(feature = "records")]
pub use record::{Digest, Log, Record, Records};
pub use trail::{Rule, Trail, TrailNode};

/// What the `cau` command lays out. Not a stable interface.
#[doc(hidden)]
pub mod report {
    pub use crate::explain::{Account, Options, Snapshot, Step, StepKind, Story};
    #[cfg(feature = "records")]
    pub use crate::record::report::*;
}
