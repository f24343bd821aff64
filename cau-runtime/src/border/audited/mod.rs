//! Audited functions. Each runs as itself, and notes what its host calls gave.
//!
//! The macro writes a function's `listing`, and code in which rustc names its types (`select`).
//! `link` makes a routine of the two, and `assemble` a program of routines. The running code has a
//! tap after each call, which writes to the `journal`.

mod assemble;
mod journal;
mod link;
mod listing;
mod resolve;
mod select;
mod type_name;

pub use journal::{Activation, Tried, is_recording};
pub(crate) use journal::{Journal, Refused};
pub use link::Routine;
pub use listing::{Description, Listing, Node, Registered};
pub use select::*;
