//! The public types, and the hidden modules that the macros, the command and archives use.

#[cfg(feature = "audited")]
pub mod audit;
mod audited;
#[cfg(feature = "records")]
mod comparison;
mod deferred;
mod error;
#[cfg(feature = "records")]
pub mod framing;
mod host_error;
mod lend;
#[cfg(feature = "records")]
mod log;
pub mod native;
mod reasons;
#[cfg(feature = "records")]
mod record;
#[cfg(feature = "records")]
mod records;
#[cfg(feature = "records")]
pub mod report;
mod snapshot;
mod value;

pub use audited::Audited;
pub use deferred::{Function, Thunk};
pub use error::Error;
#[cfg(feature = "records")]
pub use log::Log;
pub use reasons::{WhatIf, Why};
#[cfg(feature = "records")]
pub use record::Record;
#[cfg(feature = "records")]
pub use records::Records;
pub use snapshot::Snapshot;
pub use value::Value;
