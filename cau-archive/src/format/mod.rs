//! What stands in an archive's files. `docs/format.md` specifies it.

pub mod checkpoint;
pub mod entry;
pub mod key;
mod members;
pub mod name;
pub mod numbers;
pub mod proof;
pub mod segment;
pub mod time;
pub mod tree;

use crate::failure::{Fallible, refused};

pub(crate) fn fill_randomly(bytes: &mut [u8]) -> Fallible<()> {
    getrandom::fill(bytes)
        .map_err(|error| refused(format!("the system gives no random numbers: {error}")))
}
