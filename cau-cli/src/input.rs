//! Opens a file or a pipe, so that a long log need not be held in memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use cau_runtime::{Digest, Error, Limits, Record, Records, report};

use crate::problem::Problem;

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
        return Ok(Input {
            reader: Box::new(Records::new(io::stdin()).limits(limits)),
            length: None,
        });
    }
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(unreadable(io::ErrorKind::IsADirectory.into()));
    }
    let records = report::read_file(file).map_err(unreadable)?;
    Ok(Input {
        reader: Box::new(records.limits(limits)),
        length: metadata.is_file().then_some(metadata.len()),
    })
}

fn unreadable(error: io::Error) -> Problem {
    Problem::unusable(format!("cannot be read: {error}"))
}
