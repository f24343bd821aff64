//! The runtime of [`cau`](https://docs.rs/cau). Depend on that crate: this one has no stable
//! interface of its own.
//!
//! Its modules are the layers of `docs/architecture.md`.

// A new kind of term or value must not fall through a wildcard.
#![warn(clippy::wildcard_enum_match_arm)]

mod api;
mod base;
mod border;
mod explain;
mod foreign;
mod machine;
mod ops;
mod print;
mod program;
mod reasons;
#[cfg(feature = "records")]
mod record;
mod run;
mod trail;
mod value;

#[cfg(feature = "audited")]
#[doc(hidden)]
pub use api::audit;
#[cfg(feature = "records")]
#[doc(hidden)]
pub use api::framing;
#[doc(hidden)]
pub use api::native;
#[cfg(feature = "audited")]
pub use api::native::known::note;
#[cfg(feature = "records")]
#[doc(hidden)]
pub use api::report;
pub use api::{Audited, Error, Function, Snapshot, Thunk, Value, WhatIf, Why};
#[cfg(feature = "records")]
pub use api::{Log, Record, Records};
pub use base::fault::{ErrorKind, Position};
pub use base::limits::Limits;
pub use border::data::Data;
pub use explain::{Explanation, Observations};
#[cfg(feature = "records")]
pub use record::Digest;
pub use trail::{Rule, Trail, TrailNode};
