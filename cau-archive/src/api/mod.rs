//! The public types.

mod archive;
mod builder;
mod entries;
mod erasure;

pub use archive::Archive;
pub use builder::ArchiveBuilder;
pub use entries::{ArchiveEntries, ArchiveEntry};
pub use erasure::Erasure;
