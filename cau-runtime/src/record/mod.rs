//! Results in files. `docs/format.md` specifies what is written.

mod digest;
mod json;
mod log;
mod read;
mod text;
mod value_in;
mod value_out;
mod write;

pub use digest::Digest;
pub(crate) use log::{LogFile, looking_ahead};
pub(crate) use read::Reader;
pub(crate) use write::{program_digest, run_digest, write_file};

use crate::base::fault::{ErrorKind, Fault};

/// The first line of every file.
const HEADER: &str = "{\"format\":\"cau\",\"version\":1}\n";
const VERSION: i64 = 1;

pub(crate) fn io_error(doing: &str, error: std::io::Error) -> Box<Fault> {
    let fault = Fault::new(ErrorKind::Io, format!("cannot {doing}: {error}"));
    fault.caused_by(Some(std::sync::Arc::new(error)))
}

pub(crate) fn malformed(message: impl Into<String>) -> Box<Fault> {
    Fault::new(ErrorKind::Format, message)
}

/// The kinds that a run can end with, by their names in a file.
const FAILURES: [(ErrorKind, &str); 9] = [
    (ErrorKind::NotAFunction, "NotAFunction"),
    (ErrorKind::NotAUnit, "NotAUnit"),
    (ErrorKind::Type, "Type"),
    (ErrorKind::InspectionLocked, "InspectionLocked"),
    (ErrorKind::Overflow, "Overflow"),
    (ErrorKind::DivisionByZero, "DivisionByZero"),
    (ErrorKind::Index, "Index"),
    (ErrorKind::Host, "Host"),
    (ErrorKind::Limit, "Limit"),
];
