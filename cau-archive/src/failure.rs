//! The errors of this crate.

use std::io;
use std::path::Path;

use cau_runtime::{Error, ErrorKind, framing};

pub(crate) type Fallible<T> = Result<T, Error>;

pub(crate) fn malformed(message: impl Into<String>) -> Error {
    framing::error(ErrorKind::Format, message.into())
}

pub(crate) fn mismatch(message: impl Into<String>) -> Error {
    framing::error(ErrorKind::Mismatch, message.into())
}

/// For what cannot be done, although no system call failed.
pub(crate) fn refused(message: impl Into<String>) -> Error {
    framing::error(ErrorKind::Io, message.into())
}

pub(crate) fn cannot<'p>(
    doing: &'p str,
    path: &'p Path,
) -> impl Fn(io::Error) -> Error + Copy + 'p {
    move |error: io::Error| framing::io_error(&format!("{doing} {path:?}"), error)
}
