//! Results in files. `docs/format.md` specifies what is written.

mod ahead;
mod block;
mod canonical;
mod capacity;
mod census;
mod compact;
mod contents;
mod digest;
mod durable;
mod earlier;
mod held;
mod index;
mod json;
mod json_value;
mod line;
mod log;
mod read;
mod scratch;
mod span;
mod text;
mod unreached;
mod value_in;
mod value_out;
mod version;
mod walk;
mod write;

pub use ahead::{NewNotes, Notes};
pub(crate) use canonical::{program_digest, rule_digest, run_digest};
pub use census::{Census, Lowered, Stranger, Tally};
pub(crate) use contents::Contents;
pub use digest::Digest;
pub use durable::Durable;
pub use json::{Json, write_text};
pub(crate) use json_value::read_json;
pub use line::members;
pub(crate) use log::LogFile;
pub(crate) use read::Reader;
pub use version::check_version;
pub use write::BUFFER_BYTES;
pub(crate) use write::{Lines, write_file};

use crate::base::fault::{ErrorKind, Fault};

pub(crate) fn io_error(doing: &str, error: std::io::Error) -> Box<Fault> {
    let fault = Fault::new(ErrorKind::Io, format!("cannot {doing}: {error}"));
    fault.caused_by(Some(std::sync::Arc::new(error)))
}

pub(crate) fn malformed(message: impl Into<String>) -> Box<Fault> {
    Fault::new(ErrorKind::Format, message)
}

/// The kinds that a run can end with, by their names in a file.
const FAILURES: [(ErrorKind, &str); 10] = [
    (ErrorKind::NotAFunction, "NotAFunction"),
    (ErrorKind::NotAUnit, "NotAUnit"),
    (ErrorKind::Type, "Type"),
    (ErrorKind::InspectionLocked, "InspectionLocked"),
    (ErrorKind::Overflow, "Overflow"),
    (ErrorKind::DivisionByZero, "DivisionByZero"),
    (ErrorKind::Index, "Index"),
    (ErrorKind::Host, "Host"),
    (ErrorKind::Limit, "Limit"),
    (ErrorKind::Panic, "Panic"),
];
