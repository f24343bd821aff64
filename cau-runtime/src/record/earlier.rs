//! The lines that have been read, for when a later one names a run that was let go.

use std::fs::File;
use std::io::Read;
use std::sync::Arc;

use super::ahead::Start;
use super::capacity::Capacity;
use super::index::Index;
use super::json::Json;
use super::scratch::Scratch;
use super::span::Span;
use super::text::{Objects, Text};
use super::{Digest, value_in};
use crate::base::fault::{ErrorKind, Fallible, Fault};

/// So much of a stream is kept in memory, and no more than a quarter of the limit.
const COPY_BYTES: usize = 4 << 20;
const UNFILED: usize = 32;
const LINE_CHUNK: usize = 1 << 10;
const SCAN_CHUNK: usize = 4 << 10;

enum Store {
    File(Arc<File>),
    /// The runs of a stream, which cannot be read twice.
    Copy(Scratch),
}

/// A *place* is where a run's line starts in the store.
pub(super) struct Earlier {
    store: Store,
    /// The place of the last run. Lines up to it have been checked.
    last: Option<u64>,
    /// Each run's first place. Most logs never need this, so it is filled on demand.
    places: Index,
    /// Those that are still to go into it. Together they wait for memory only once.
    unfiled: Vec<(Digest, u64)>,
    /// The two have those before this place: none, or all.
    indexed: u64,
    /// Whether each run so far stands on one line.
    is_one_per_line: bool,
}

impl Earlier {
    /// `file` is what the lines come from, if they can be read from it again.
    pub fn new(file: Option<Arc<File>>) -> Self {
        Self {
            store: file.map_or_else(|| Store::Copy(Scratch::default()), Store::File),
            last: None,
            places: Index::sparing(),
            unfiled: Vec::new(),
            indexed: 0,
            is_one_per_line: true,
        }
    }

    /// For a run that may stand on several lines.
    pub fn note_layout(&mut self, run: Text<'_>) {
        self.is_one_per_line &=
            memchr::memchr(b'\n', run.bytes).is_none_or(|end| end + 1 == run.bytes.len());
    }

    /// Notes a line that states a run or a snapshot, and gives its place.
    #[inline]
    pub fn add(&mut self, digest: Digest, run: Text<'_>, capacity: Capacity) -> Fallible<u64> {
        let place: u64 = match &mut self.store {
            Store::File(_) => run.start,
            Store::Copy(copy) => {
                let place: u64 = copy.len();
                copy.push(run.bytes, COPY_BYTES.min(capacity.line_bytes()));
                if copy.bytes_in_memory() > capacity.memory {
                    return Err(capacity.exceeded(
                        "no temporary file can be written, so this stream is held in memory",
                    ));
                }
                place
            }
        };
        // Once anything has been looked for, this is cheaper than reading the line again.
        if self.last.is_some_and(|last| last < self.indexed) {
            self.unfiled.push((digest, place));
            if self.unfiled.len() == UNFILED {
                self.file_places();
            }
            self.indexed = place + 1;
        }
        Ok(*self.last.insert(place))
    }

    fn file_places(&mut self) {
        self.unfiled
            .iter()
            .for_each(|own| self.places.expect(&own.0));
        for (digest, place) in self.unfiled.drain(..) {
            self.places.insert(digest, place);
        }
    }

    pub fn first_place(&mut self, run: Digest, capacity: Capacity) -> Fallible<Option<u64>> {
        self.file_places();
        if let Some(place) = self.places.get(run)? {
            return Ok(Some(place));
        }
        let start: u64 = self.indexed;
        let mut objects = Objects::new(self.store.read_from(start), capacity, SCAN_CHUNK);
        while self.last.is_some_and(|last| self.indexed <= last) {
            let (stated, place): (Option<Digest>, u64) = objects
                .next_or_skim(
                    |line, own| {
                        Some((
                            Some(skimmed_run(line).filter(|_| self.is_one_per_line)?),
                            start + own,
                        ))
                    },
                    |object| Ok((stated_run(object.json)?, start + object.text.start)),
                )?
                .ok_or_else(changed)?;
            if let Some(stated) = stated {
                self.places.insert(stated, place);
            }
            self.indexed = start + objects.offset;
        }
        self.places.get(run)
    }

    pub fn read<T>(
        &self,
        place: u64,
        capacity: Capacity,
        take: impl FnOnce(&Json<'_>) -> Fallible<T>,
    ) -> Fallible<T> {
        Objects::new(self.store.read_from(place), capacity, LINE_CHUNK)
            .next(|object| take(object.json))?
            .ok_or_else(changed)
    }
}

impl Store {
    fn read_from(&self, place: u64) -> Box<dyn Read + '_> {
        match self {
            Self::File(file) => Box::new(Span::new(file, place..u64::MAX)),
            Self::Copy(copy) => copy.read_from(place),
        }
    }
}

/// The run that a checked line states, if it starts as our writers start it.
fn skimmed_run(mut line: &[u8]) -> Option<Digest> {
    Start::take(&mut line).map(|start| start.run)
}

fn stated_run(json: &Json<'_>) -> Fallible<Option<Digest>> {
    let stated: Option<&Json<'_>> = json.get("inputs").and(json.get("run"));
    let stated: Option<&Json<'_>> = stated.or(json.get("table").and(json.get("snapshot")));
    stated.map(value_in::digest).transpose()
}

pub(super) fn changed() -> Box<Fault> {
    Fault::new(ErrorKind::Io, "the file changed while it was being read")
}
