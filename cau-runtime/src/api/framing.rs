//! What `cau-archive` is built on. Not a stable interface.
//!
//! An archive's files state programs, snapshots and runs as a log does. Any other line is a *frame*,
//! which that crate reads and writes.

#![allow(missing_docs, reason = "only that crate names these")]

use std::collections::HashSet;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use super::{Error, Record, Records};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::{Limit, Limits};
use crate::record::{self, Contents, Digest, Lines, Reader, run_digest};
pub use crate::record::{
    BUFFER_BYTES, Durable, Json, NewNotes, Notes, check_version, members, write_text,
};

type Stream = Box<dyn Read + Send>;

pub fn error(kind: ErrorKind, message: String) -> Error {
    Fault::new(kind, message).into()
}

pub fn io_error(doing: &str, error: io::Error) -> Error {
    record::io_error(doing, error).into()
}

/// With a place in front of its message.
pub fn within(mut error: Error, place: impl Display) -> Error {
    let fault: &mut Fault = error.fault_mut();
    fault.message = format!("{place}: {}", fault.message);
    error
}

/// The line at which reading failed.
pub fn line_of(error: &Error) -> Option<u64> {
    error.fault().line
}

pub fn needs_upgrade(error: &Error) -> bool {
    error.fault().is_newer
}

pub fn memory(limits: &Limits) -> u64 {
    limits.get(Limit::Memory)
}

pub fn digest(bytes: &[u8]) -> Digest {
    Digest::of(bytes)
}

pub fn hex(digest: &Digest) -> [u8; 64] {
    digest.hex()
}

pub fn from_hex(digits: &[u8]) -> Option<Digest> {
    Digest::from_hex(digits)
}

/// Its run and its part.
pub fn subject(record: &Record) -> (Digest, Option<u32>) {
    (run_digest(&record.0.run), record.0.part)
}

/// Does the replay that precedes a run's first writing.
pub fn prepare(record: &Record) -> Result<(), Error> {
    Ok(record.0.run.check_calls()?)
}

/// Adds the record's runs and snapshots to `seen`, and hands `visit` those that are new.
pub fn each_run(record: &Record, seen: &mut HashSet<Digest>, mut visit: impl FnMut(Digest)) {
    let mut pending = vec![&record.0.run];
    while let Some(run) = pending.pop() {
        if seen.insert(run_digest(run)) {
            visit(run_digest(run));
            pending.extend(run.tape.sources().iter().map(|own| &own.run));
        }
    }
}

pub enum Bytes {
    /// A regular one, which is read from its start and as far as it goes now.
    File(File),
    Stream(Stream),
}

impl Bytes {
    pub fn into_stream(self) -> Stream {
        match self {
            Self::File(file) => Box::new(file),
            Self::Stream(stream) => stream,
        }
    }

    fn reader(self, limits: Limits) -> Result<Reader<Stream>, Error> {
        let reader: Reader<Stream> = match self {
            Self::File(file) => {
                Reader::boxed(&Arc::new(file)).map_err(|error| io_error("be read", error))?
            }
            Self::Stream(stream) => Reader::new(stream),
        };
        Ok(reader.limits(limits))
    }
}

pub fn log(bytes: Bytes, limits: Limits) -> Result<Records<Stream>, Error> {
    bytes.reader(limits).map(Records)
}

/// Has so many threads read ahead, and replay the runs that draw on nothing.
pub fn verify_ahead(records: &mut Records<Stream>, threads: usize) {
    records.0.verify_ahead(threads, None);
}

/// Lets go of the runs whose replays have grown too large, as reading a further entry would.
pub fn let_go(records: &mut Records<Stream>) {
    records.0.let_go();
}

pub struct Frame<'f> {
    pub json: &'f Json<'f>,
    pub text: &'f [u8],
    pub line: u64,
    contents: &'f mut Contents,
}

impl Frame<'_> {
    /// The record that this line is the entry of.
    pub fn record(&mut self, run: Digest, part: Option<u32>) -> Result<Record, Error> {
        Ok(Record(self.contents.take_entry(run, part)?))
    }

    /// Fails unless an entry has reached every statement so far.
    pub fn check_all_reached(&self) -> Result<(), Error> {
        Ok(check_all_reached(self.contents)?)
    }
}

fn check_all_reached(contents: &Contents) -> Fallible<()> {
    let message: &str = "no entry reaches a program or run before this line: its entry was removed or moved, or it was put in";
    if contents.has_unreached() {
        Err(Fault::new(ErrorKind::Mismatch, message))
    } else {
        Ok(())
    }
}

pub struct Frames(Reader<Stream>);

impl Frames {
    /// With `is_continued`, it notes what [`hand_over`](Self::hand_over) gives.
    pub fn new(bytes: Bytes, limits: Limits, is_continued: bool) -> Result<Self, Error> {
        Ok(Self(bytes.reader(limits)?.without_header(is_continued)))
    }

    /// Reads up to the next one. `None` at the end.
    pub fn next_frame<T>(
        &mut self,
        read: impl FnOnce(&mut Frame<'_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        Ok(self.0.next_frame(|contents, json, text, line| {
            read(&mut Frame {
                json,
                text,
                line,
                contents,
            })
            .map_err(|error| Box::new(error.fault().clone()))
        })?)
    }

    /// As [`verify_ahead`] does for a log. The threads also take notes on entries.
    pub fn verify_ahead(&mut self, threads: usize, new_notes: NewNotes) {
        self.0.verify_ahead(threads, Some(new_notes));
    }

    /// The record and the line of the next frame, if there are notes on it of which `read` makes its
    /// run, its part and more. After `None`, [`next_frame`](Self::next_frame) goes on.
    pub fn next_noted<N: Notes, T>(
        &mut self,
        read: impl FnOnce(&N, usize) -> Option<(Digest, Option<u32>, T)>,
    ) -> Result<Option<(Record, u64, T)>, Error> {
        Ok(self.0.next_noted(
            |notes, number| read(notes.downcast_ref()?, number),
            |contents, (run, part, more), line| {
                let record: Record = Record(contents.take_entry(run, part)?);
                check_all_reached(contents).map(|()| (record, line, more))
            },
        )?)
    }

    /// Tells a writer of the statements since the last call.
    pub fn hand_over(&mut self, statements: &mut Statements) {
        self.0.hand_over(&mut statements.0);
    }

    /// As [`let_go`] does for a log.
    pub fn let_go(&mut self) {
        self.0.let_go();
    }

    pub fn offset(&self) -> u64 {
        self.0.offset()
    }

    pub fn is_torn(&self) -> bool {
        self.0.is_torn()
    }

    pub fn is_utf16(&self) -> bool {
        self.0.is_utf16()
    }
}

/// The lines of a file that is being written.
pub struct Statements(Lines);

impl Statements {
    pub fn new(limits: Limits) -> Self {
        Self(Lines::without_header(&limits))
    }

    pub fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.0.buffer
    }

    pub fn buffered(&self) -> usize {
        self.0.buffer.len()
    }

    /// Adds those that the record needs and the file lacks, and gives its run and its part. After an
    /// error, nothing is added. `drain` may take lines out of the buffer on the way.
    pub fn add(
        &mut self,
        record: &Record,
        drain: impl FnMut(&mut Vec<u8>),
    ) -> Result<(Digest, Option<u32>), Error> {
        Ok((self.0.state(&record.0.run, drain)?, record.0.part))
    }
}
