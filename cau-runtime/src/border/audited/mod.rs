//! Audited functions. Each runs as itself, and notes what its host calls gave.
//!
//! The macro writes a function's `listing`, and code in which rustc names its types (`select`).
//! `link` makes a routine of the two, and `assemble` a program of routines. The running code has a
//! tap after each call, which writes to the `journal`. A `quiet` function needs only the `slate`.

mod activation;
mod assemble;
mod callee;
mod calls;
mod facts;
mod foreign;
mod future;
mod in_block;
mod journal;
mod leaving;
mod link;
mod listing;
mod quiet;
mod resolve;
mod routine;
mod secrets;
mod select;
mod slate;
mod statics;
mod tap;
mod type_name;

pub use activation::{Activation, Inputs};
pub use callee::Callee;
pub(crate) use future::Recording;
pub use future::is_awaited;
pub use journal::called;
pub(crate) use journal::{Ended, Journal, Refused};
pub use leaving::leave;
pub use listing::{Description, Listing, Node, Registered};
pub use routine::{Routine, UNTAPPED};
pub use select::*;
pub use slate::is_recording;
pub(crate) use slate::slate;
