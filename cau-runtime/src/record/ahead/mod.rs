//! Reads lines before their turn. Most lines state a run that draws on nothing, just as a writer
//! writes it. Those need no JSON tree, can be hashed in batches, and can be left to other threads.
//!
//! Nothing here refuses a line. One that is not plainly right is left for its turn.

mod crew;
mod lanes;
mod values;

use std::collections::VecDeque;
use std::sync::{Arc, PoisonError, RwLock};

pub(super) use crew::Crew;
use lanes::LANES;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use values::{Shapes, Values};

use super::canonical::canonical_run;
use super::capacity::Capacity;
use super::compact::{self, take};
use super::{Digest, version};
use crate::base::limits::Limits;
use crate::program::Program;
use crate::run::{Code, Ledger, Loaded, Run, RunRef, Tape};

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

/// A line whose run has the digest that it states.
pub(super) struct Prepared {
    /// Where it starts in its block, and where the next does.
    pub start: u32,
    pub end: u32,
    pub run: RunRef,
    pub digest: Digest,
    /// Those of its tape.
    pub bytes: u32,
    /// The format version that its values need.
    pub version: u32,
    pub entry: Option<PreparedEntry>,
}

#[derive(Clone, Copy)]
pub(super) struct PreparedEntry {
    pub stated: Digest,
    pub part: Option<u32>,
    /// The entry that it has been found to follow, if any.
    pub follows: Option<Digest>,
}

/// What one thread needs to prepare the lines of one file.
pub(super) struct Preparer {
    programs: Programs,
    ledger: Arc<Ledger>,
    limits: Limits,
    /// The latest ones, by their digests as a line has them.
    known: SmallVec<[([u8; 64], Loaded); 4]>,
    shapes: Shapes,
    /// The lines whose digests are still to be checked, each with where its run ends in `texts`.
    batch: Vec<(Prepared, usize)>,
    texts: Vec<u8>,
    /// The last entry that a line has stated.
    head: Digest,
}

impl Preparer {
    pub fn new(programs: Programs, ledger: Arc<Ledger>, limits: Limits) -> Self {
        Self {
            programs,
            ledger,
            limits,
            known: SmallVec::new(),
            shapes: Shapes::default(),
            batch: Vec::new(),
            texts: Vec::new(),
            head: Digest::START,
        }
    }

    /// Another for the same file.
    fn another(&self) -> Self {
        Self::new(self.programs.clone(), self.ledger.clone(), self.limits)
    }

    /// Prepares one batch from `start` on, and says how far it has looked.
    pub fn batch(&mut self, block: &[u8], mut start: usize, out: &mut VecDeque<Prepared>) -> usize {
        let capacity: Capacity = Capacity::of(&self.limits);
        let most: usize = (capacity.line_bytes() as u64).min(capacity.line_values()) as usize;
        // In an archive every second line is an entry.
        for _ in 0..2 * LANES {
            let Some(length) = memchr::memchr(b'\n', &block[start..]) else {
                start = block.len();
                break;
            };
            if length < most {
                self.line(&block[start..start + length], start);
            }
            start += length + 1;
            if self.batch.len() == LANES {
                break;
            }
        }
        if !self.batch.is_empty() {
            self.check_digests(out);
        }
        start
    }

    /// Adds it to the batch, if it can.
    fn line(&mut self, line: &[u8], start: usize) -> Option<()> {
        let mut rest: &str = str::from_utf8(line).ok()?.strip_prefix('{')?;
        let stated: Option<Digest> = digest_member(&mut rest, "\"entry\":\"");
        let mut part: Option<u32> = None;
        if stated.is_some() && take(&mut rest, "\"part\":") {
            part = Some(compact::int(&mut rest)?.try_into().ok()?);
            take(&mut rest, ",").then_some(())?;
        }
        let digest: Digest = digest_member(&mut rest, "\"run\":\"")?;
        let mut values: Values<'_> =
            Values::new(rest, &mut self.shapes, Capacity::of(&self.limits))?;
        let (program, inputs, outcome): ([u8; 64], usize, usize) = values.members()?;
        let (mut tape, is_canonical): (Tape, bool) = values.finish();
        let run: RunRef = Run::checked(
            self.code(&program)?,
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
            self.texts.extend_from_slice(rest.as_bytes());
        } else {
            version = version::of_tape(&run.tape);
            canonical_run(&run, &mut self.texts);
        }
        let entry: Option<PreparedEntry> = stated.map(|stated| PreparedEntry {
            stated,
            part,
            follows: Some(std::mem::replace(&mut self.head, stated)),
        });
        let (start, end): (u32, u32) = (start as u32, (start + line.len() + 1) as u32);
        self.batch.push((
            Prepared {
                start,
                end,
                bytes,
                run,
                digest,
                version,
                entry,
            },
            self.texts.len(),
        ));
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

    fn check_digests(&mut self, out: &mut VecDeque<Prepared>) {
        let (mut texts, mut start): ([&[u8]; LANES], usize) = ([&[]; LANES], 0);
        let (mut records, mut entries) = ([[0; 36]; LANES], 0);
        for ((line, end), text) in self.batch.iter().zip(&mut texts) {
            *text = &self.texts[std::mem::replace(&mut start, *end)..*end];
            if let Some(entry) = &line.entry {
                records[entries] = Digest::record_text(line.digest, entry.part);
                entries += 1;
            }
        }
        let runs: [Digest; LANES] = lanes::digests(&texts[..self.batch.len()]);
        let records: [Digest; LANES] =
            lanes::digests(&records.each_ref().map(|own| &own[..])[..entries]);
        let mut links: [[[u8; 32]; 2]; LANES] = Default::default();
        let before = self
            .batch
            .iter()
            .filter_map(|own| own.0.entry.as_ref()?.follows);
        for ((link, before), record) in links.iter_mut().zip(before).zip(&records) {
            *link = [before.0, record.0];
        }
        let mut heads =
            lanes::digests(&links.each_ref().map(|own| own.as_flattened())[..entries]).into_iter();
        for ((mut line, _), found) in self.batch.drain(..).zip(runs) {
            if let Some(entry) = &mut line.entry
                && heads.next() != Some(entry.stated)
            {
                entry.follows = None;
            }
            if line.digest == found {
                out.push_back(line);
            }
        }
        self.texts.clear();
    }
}

/// Takes a member whose key and opening quote are `start`, and the comma after it.
#[inline(always)]
fn digest_member(rest: &mut &str, start: &str) -> Option<Digest> {
    let (digits, after): (&str, &str) = rest.strip_prefix(start)?.split_at_checked(64)?;
    let (digest, after): (Digest, &str) = (
        Digest::from_hex(digits.as_bytes())?,
        after.strip_prefix("\",")?,
    );
    *rest = after;
    Some(digest)
}
