//! Why a run came to its result, and what it would have come to otherwise.
//!
//! A `trace` follows each value back to the inputs and answers. `why` picks the `conditions` that
//! decided, and `search`es for values that would have changed them. A `world` is a run and those that
//! it draws on, ready to be run again after a change.

mod conditions;
mod edit;
mod feed;
mod formula;
mod given;
#[cfg(feature = "records")]
mod literal;
#[cfg(feature = "records")]
mod parting;
mod search;
#[cfg(feature = "records")]
mod test;
mod trace;
mod why;
mod wording;
mod world;

pub(crate) use edit::Change;
pub(crate) use trace::Trace;
pub(crate) use why::why;
pub(crate) use world::{Supposed, World};
#[cfg(feature = "records")]
pub(crate) use {literal::literal, parting::parting};
#[cfg(feature = "records")]
pub use {parting::Parting, test::Test};
