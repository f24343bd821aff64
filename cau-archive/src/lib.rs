//! The archives of [`cau`](https://docs.rs/cau). Depend on that crate, with its feature `archive`:
//! this one has no stable interface of its own.
//!
//! `format` has what stands in the files, and `folder` where they stand. `read`, `write` and `upkeep`
//! work on those, and `api` has the public types.

mod api;
mod failure;
mod folder;
mod format;
mod read;
mod upkeep;
mod write;

pub use api::{Archive, ArchiveBuilder, ArchiveEntries, ArchiveEntry, Erasure};

/// What the `cau` command is made of. Not a stable interface.
#[doc(hidden)]
pub mod tools {
    pub use crate::folder::{is_standard_input, write_new};
    pub use crate::format::checkpoint::Checkpoint;
    pub use crate::format::entry::{Content, Event, Stamp};
    pub use crate::format::key::Verifier;
    pub use crate::format::numbers::Numbers;
    pub use crate::format::segment::Position;
    pub use crate::format::time::Time;
    pub use crate::read::{Choice, Entry, Kind, Options, Progress, Reader, Summary};
    pub use crate::upkeep::compress::compress;
    pub use crate::upkeep::erase::ErasurePlan;
    pub use crate::upkeep::extract::extract;
    pub use crate::upkeep::repair::Repair;
    pub use crate::upkeep::retire::Retirement;
    pub use crate::upkeep::{Keeper, check_folder, is_signed};
}
