//! Opens a file or a pipe, so that a long log need not be held in memory.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use cau_runtime::{Digest, Error, Limits, Record, Records, report};

use crate::problem::Problem;

/// A pipe that holds less is read where it is.
const SHORT_BYTES: u64 = 4 << 20;

/// [`Records`], whatever they are read from.
pub trait Reader: Iterator<Item = Result<Record, Error>> {
    fn head(&self) -> Digest;
    fn line(&self) -> u64;
    fn bytes_read(&self) -> u64;
    fn is_torn(&self) -> bool;
}

impl<R: Read> Reader for Records<R> {
    fn head(&self) -> Digest {
        Records::head(self)
    }

    fn line(&self) -> u64 {
        Records::line(self)
    }

    fn bytes_read(&self) -> u64 {
        report::progress(self)
    }

    fn is_torn(&self) -> bool {
        report::is_torn(self)
    }
}

pub struct Input {
    pub reader: Box<dyn Reader>,
    /// In bytes, where that is known.
    pub length: Option<u64>,
}

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn open(path: &Path, limits: Limits) -> Result<Input, Problem> {
    if is_standard(path) {
        return from_pipe(io::stdin(), limits);
    }
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_file() {
        from_file(file, metadata.len(), limits)
    } else {
        from_pipe(file, limits)
    }
}

fn from_file(file: File, length: u64, limits: Limits) -> Result<Input, Problem> {
    let records = report::read_file(file, length).map_err(unreadable)?;
    Ok(Input {
        reader: Box::new(records.limits(limits)),
        length: Some(length),
    })
}

/// A reader that cannot look ahead must keep every run for later entries. So a long log is copied
/// to a temporary file without a name first.
fn from_pipe(mut pipe: impl Read + 'static, limits: Limits) -> Result<Input, Problem> {
    let mut start: Vec<u8> = Vec::new();
    let count = pipe.by_ref().take(SHORT_BYTES).read_to_end(&mut start);
    let is_short = (count.map_err(unreadable)? as u64) < SHORT_BYTES;
    let is_long_log = !is_short && starts_with_record(&start[..], limits);
    // A terminal would wait for a second end of input.
    let rest = pipe.take(if is_short { 0 } else { u64::MAX });
    let mut whole = Cursor::new(start).chain(rest);
    match is_long_log.then(tempfile::tempfile) {
        Some(Ok(mut copy)) => {
            let length = io::copy(&mut whole, &mut copy).map_err(|error| {
                Problem::unusable(format!("cannot copy it to a temporary file: {error}"))
            })?;
            from_file(copy, length, limits)
        }
        Some(Err(_)) | None => Ok(Input {
            reader: Box::new(Records::new(whole).limits(limits)),
            length: None,
        }),
    }
}

pub fn starts_with_record(reader: impl Read, limits: Limits) -> bool {
    matches!(Records::new(reader).limits(limits).next(), Some(Ok(_)))
}

fn unreadable(error: io::Error) -> Problem {
    Problem::unusable(format!("cannot be read: {error}"))
}
