//! Reads lines before their turn. Most lines state a run that draws on nothing, just as a writer
//! writes it. Those need no JSON tree, can be hashed in batches, and can be left to other threads.
//!
//! Nothing here refuses a line. One that is not plainly right is left for its turn.

mod crew;
mod frames;
mod lanes;
mod made;
mod start;
mod values;

use std::collections::VecDeque;
use std::sync::{Arc, PoisonError, RwLock};

pub(super) use crew::Crew;
pub(super) use frames::Noted;
pub use frames::{NewNotes, Notes};
use lanes::LANES;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
pub(super) use start::Start;
use values::{Shapes, Values};

use super::canonical::canonical_run;
use super::capacity::Capacity;
use super::digest::RECORD_BYTES;
use super::{Digest, version};
use crate::base::limits::Limits;
use crate::program::Program;
use crate::run::{Code, LedgerRef, Loaded, Run, RunRef, Tape};

/// Those that a file has stated so far.
#[derive(Clone, Default)]
pub(super) struct Programs(Arc<RwLock<FxHashMap<Digest, Loaded>>>);

impl Programs {
    pub fn get(&self, digest: Digest) -> Option<Loaded> {
        self.0
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&digest)
            .cloned()
    }

    pub fn insert(&self, digest: Digest, program: Arc<Program>) {
        self.0
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(digest, Loaded::new(program));
    }
}

/// A line whose run has the digest that it states. With more than 128 bytes, moving it would take a call.
pub(super) struct Prepared {
    /// Where it starts in its block, and where the next does.
    pub start: u32,
    pub end: u32,
    pub run: RunRef,
    pub digest: Digest,
    /// Those of its tape.
    pub bytes: u32,
    /// The format version that its values need.
    pub version: u8,
    pub entry: Option<PreparedEntry>,
}

#[derive(Clone, Copy)]
pub(super) struct PreparedEntry {
    pub stated: Digest,
    pub part: Option<u32>,
    /// The entry that an earlier line has stated, and whether this one has been found to follow it.
    pub before: Digest,
    pub follows: bool,
}

/// What one thread needs to prepare the lines of one file.
pub(super) struct Preparer {
    programs: Programs,
    ledger: LedgerRef,
    limits: Limits,
    /// The latest ones, by their digests as a line has them.
    known: SmallVec<[([u8; 64], Loaded); 4]>,
    shapes: Shapes,
    /// The runs of the lines whose digests are still to be checked, and where each ends.
    texts: Vec<u8>,
    ends: Vec<usize>,
    /// The last entry that a line has stated.
    head: Digest,
}

impl Preparer {
    pub fn new(programs: Programs, ledger: &LedgerRef, limits: Limits) -> Self {
        Self {
            programs,
            ledger: LedgerRef::new(Arc::clone(ledger)),
            limits,
            known: SmallVec::new(),
            shapes: Shapes::default(),
            ends: Vec::new(),
            texts: Vec::new(),
            head: Digest::START,
        }
    }

    /// Another for the same file.
    fn another(&self) -> Self {
        Self::new(self.programs.clone(), &self.ledger, self.limits)
    }

    /// Prepares one batch from `start` on, and says how far it has looked.
    pub fn batch(
        &mut self,
        block: &[u8],
        mut start: usize,
        out: &mut VecDeque<Prepared>,
        mut noted: Option<&mut Noted>,
    ) -> usize {
        let capacity: Capacity = Capacity::of(&self.limits);
        let most: usize = (capacity.line_bytes() as u64).min(capacity.line_values()) as usize;
        // In an archive every second line is an entry.
        for _ in 0..2 * LANES {
            let Some(length) = memchr::memchr(b'\n', &block[start..]) else {
                start = block.len();
                break;
            };
            if length < most
                && self
                    .line(&block[start..start + length], start, out)
                    .is_none()
                && let Some(noted) = &mut noted
            {
                noted.add(&block[start..=start + length], start);
            }
            start += length + 1;
            if self.ends.len() == LANES {
                break;
            }
        }
        if !self.ends.is_empty() {
            self.check_digests(out);
        }
        start
    }

    /// Adds it without checking its digests, if it can.
    fn line(&mut self, line: &[u8], start: usize, out: &mut VecDeque<Prepared>) -> Option<()> {
        let mut rest: &[u8] = line;
        let Start {
            entry: stated,
            part,
            run: digest,
        } = Start::take(&mut rest)?;
        let mut values: Values<'_, '_> =
            Values::new(rest, &mut self.shapes, Capacity::of(&self.limits));
        let (program, inputs, outcome): (&[u8; 64], usize, usize) = values.members()?;
        let (mut tape, is_canonical): (Tape, bool) = values.finish();
        let run: RunRef = Run::checked(
            self.code(program)?,
            &self.limits,
            &mut tape,
            outcome,
            (digest.0, self.ledger.clone()),
        );
        let bytes: u32 = run.tape.bytes().try_into().ok()?;
        let has_part = |part: u32| run.part_start(part).is_some();
        (run.program().ok()?.inputs.len() == inputs && part.is_none_or(has_part)).then_some(())?;
        let mut version: u32 = version::FIRST;
        if is_canonical {
            self.texts.push(b'{');
            self.texts.extend_from_slice(rest);
        } else {
            version = version::of_tape(&run.tape);
            canonical_run(&run, &mut self.texts);
        }
        let entry: Option<PreparedEntry> = stated.map(|stated| PreparedEntry {
            stated,
            part,
            before: std::mem::replace(&mut self.head, stated),
            follows: false,
        });
        let (start, end): (u32, u32) = (start as u32, (start + line.len() + 1) as u32);
        self.ends.push(self.texts.len());
        out.push_back(Prepared {
            start,
            end,
            bytes,
            run,
            digest,
            version: version.try_into().unwrap_or(u8::MAX),
            entry,
        });
        Some(())
    }

    fn code(&mut self, digits: &[u8; 64]) -> Option<Code> {
        let place: Option<usize> = self.known.iter().position(|own| own.0 == *digits);
        if place.is_none() {
            let program: Arc<Program> = Arc::clone(&*self.programs.get(Digest::from_hex(digits)?)?);
            self.known.truncate(self.known.inline_size() - 1);
            self.known.insert(0, (*digits, Loaded::new(program)));
        }
        Some(Code::Loaded(self.known[place.unwrap_or(0)].1.clone()))
    }

    /// Takes back those of the last lines whose runs have other digests than they state.
    fn check_digests(&mut self, out: &mut VecDeque<Prepared>) {
        let (count, first): (usize, usize) = (self.ends.len(), out.len() - self.ends.len());
        let (mut texts, mut start): ([&[u8]; LANES], usize) = ([&[]; LANES], 0);
        for (end, text) in self.ends.drain(..).zip(&mut texts) {
            *text = &self.texts[std::mem::replace(&mut start, end)..end];
        }
        let runs: [Digest; LANES] = lanes::digests(&texts[..count]);
        self.texts.clear();
        for (index, found) in runs[..count].iter().enumerate().rev() {
            if out[first + index].digest != *found {
                out.remove(first + index);
            }
        }
        check_chain(out, first);
    }
}

/// Finds which entries follow the ones before them, among at most [`LANES`] lines from `first` on.
fn check_chain(lines: &mut VecDeque<Prepared>, first: usize) {
    let (mut records, mut links, mut count) = ([[0; 64]; LANES], [[0; 64]; LANES], 0);
    for line in lines.range(first..) {
        if let Some(entry) = &line.entry {
            records[count][..RECORD_BYTES]
                .copy_from_slice(&Digest::record_text(line.digest, entry.part));
            links[count][..32].copy_from_slice(&entry.before.0);
            count += 1;
        }
    }
    for (link, record) in links
        .iter_mut()
        .zip(&lanes::of_blocks(&records, count, RECORD_BYTES))
    {
        link[32..].copy_from_slice(&record.0);
    }
    let entries = lines
        .range_mut(first..)
        .filter_map(|own| own.entry.as_mut());
    for (entry, found) in entries.zip(&lanes::of_blocks(&links, count, 64)) {
        entry.follows = entry.stated == *found;
    }
}
