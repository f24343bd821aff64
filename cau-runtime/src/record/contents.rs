//! What the lines of a file have defined so far, with every digest and the chain of entries checked.

use std::cell::RefCell;
use std::sync::Arc;

use super::ahead::{Prepared, Preparer, Programs};
use super::canonical::{hash_run, program_digest, run_digest};
use super::capacity::{BYTES_PER_TOKEN, Capacity};
use super::earlier::{Earlier, changed};
use super::held::{Amount, Held, HeldRun, PASSING_BYTES};
use super::json::Json;
use super::line::{Entry, Line, ProgramLine, RunLine, SnapshotLine, check_digest};
use super::text::{Object, Text};
use super::unreached::{Statement, Unreached};
use super::write::Additions;
use super::{Digest, malformed, version};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limits;
use crate::machine::Detail;
use crate::program::Program;
use crate::run::{Code, Loaded, Origin, Run, RunRef, Subject, Tape};

pub(crate) struct Contents {
    pub limits: Limits,
    /// `None` before the header.
    pub version: Option<u32>,
    /// Whether lines have been read that no entry has followed yet.
    pub awaits_entry: bool,
    pub head: Digest,
    /// What the lines have added to the file, if a writer asks.
    pub(super) additions: Option<Additions>,
    programs: Programs,
    program_bytes: u64,
    held: Held,
    /// The run that room was last made for.
    latest: Digest,
    earlier: Earlier,
    unreached: Unreached,
    scratch: Vec<u8>,
}

/// A run or a snapshot that is not held, with which of the two it should be.
type Missing = (Digest, &'static str);

/// A run, or those of its sources that must be read again first.
type Assembled = Result<RunRef, Vec<Missing>>;

impl Contents {
    pub(super) fn new(earlier: Earlier) -> Self {
        Self {
            limits: Limits::default(),
            version: None,
            awaits_entry: false,
            head: Digest::START,
            additions: None,
            programs: Programs::default(),
            program_bytes: 0,
            held: Held::default(),
            latest: Digest::START,
            earlier,
            unreached: Unreached::default(),
            scratch: Vec::new(),
        }
    }

    fn capacity(&self) -> Capacity {
        Capacity::of(&self.limits)
    }

    /// Takes the next line, which may complete a record.
    pub(super) fn line(&mut self, object: &Object<'_>) -> Fallible<Option<Subject>> {
        let Some(version) = self.version else {
            self.version = Some(version::of_header(object.json)?);
            return Ok(None);
        };
        self.awaits_entry = true;
        self.held.settle();
        if let Some(raised) = version::of_upgrade(object.json, version)? {
            self.version = Some(raised);
            return Ok(None);
        }
        let (digest, entry): (Digest, Option<Entry<'_>>) = match Line::of(object.json)? {
            Line::Program(line) => return self.program(&line, object, version).map(|()| None),
            Line::Snapshot(line) => (self.snapshot(&line, object, version)?, None),
            Line::Run(line, entry) => (self.run(&line, object, version)?, entry),
            Line::Entry(digest, entry) => (digest, Some(entry)),
        };
        let Some(Entry { stated, part }) = entry else {
            return self.make_room(digest).map(|()| None);
        };
        let run: HeldRun = self.run_of_entry(digest)?;
        self.head = self.head.then(Digest::of_record(digest, part));
        let problem: &str =
            "this entry does not follow the one before it: an entry was removed, moved or altered";
        check_digest(self.head, stated, problem)?;
        self.end_entry(digest, run, part).map(Some)
    }

    pub(super) fn preparer(&self) -> Preparer {
        Preparer::new(self.programs.clone(), &self.held.ledger, self.limits)
    }

    /// Whether [`line`](Self::line) would have nothing to say against this one.
    #[inline]
    pub(super) fn fits(&self, line: &Prepared) -> bool {
        Some(line.version.into()) <= self.version
            && line.entry.as_ref().is_none_or(|entry| {
                entry.follows && entry.before == self.head
                    || entry.stated == self.head.then(Digest::of_record(line.digest, entry.part))
            })
    }

    /// Does what [`line`](Self::line) does, for one that [`fits`](Self::fits).
    #[inline]
    pub(super) fn prepared(&mut self, line: Prepared, text: Text<'_>) -> Fallible<Option<Subject>> {
        let Prepared {
            run, digest, entry, ..
        } = line;
        self.awaits_entry = true;
        if let Some(entry) = entry
            && !self.has_unreached()
            && line.bytes <= PASSING_BYTES
        {
            self.earlier.add(digest, text, self.capacity())?;
            let bytes: u64 = line.bytes.into();
            (self.additions.iter_mut()).for_each(|own| own.add_run(digest, bytes, bytes));
            self.held.pass(digest, &run);
            (self.head, self.awaits_entry) = (entry.stated, false);
            self.make_room(digest)?;
            self.capacity().hold(self.program_bytes + bytes)?;
            return Ok(Some(Subject {
                run,
                part: entry.part,
            }));
        }
        self.held.settle();
        self.unreached.name(program_digest(&run));
        self.hold(digest, run, text)?;
        let Some(entry) = entry else {
            return self.make_room(digest).map(|()| None);
        };
        self.head = entry.stated;
        self.take_entry(digest, entry.part).map(Some)
    }

    #[inline]
    pub fn has_unreached(&self) -> bool {
        self.unreached.len() > 0
    }

    /// The record of an entry whose chain is the caller's.
    pub fn take_entry(&mut self, digest: Digest, part: Option<u32>) -> Fallible<Subject> {
        self.held.settle();
        let run: HeldRun = self.run_of_entry(digest)?;
        self.end_entry(digest, run, part)
    }

    fn program(
        &mut self,
        line: &ProgramLine<'_>,
        object: &Object<'_>,
        version: u32,
    ) -> Fallible<()> {
        let digest: Digest = line.checked_digest()?;
        if self.programs.get(digest).is_some() {
            return Ok(());
        }
        self.program_bytes += line.bytes();
        self.capacity().hold(self.program_bytes)?;
        let program: Arc<Program> = line.build()?;
        version::require(program.format_version(), version)?;
        program.digest.get_or_init(|| digest.0);
        self.programs.insert(digest, program);
        if let Some(additions) = &mut self.additions {
            additions.add_program(digest, line.bytes());
        }
        let (line, noun, place): (u64, &str, Option<u64>) = (object.text.line, "program", None);
        self.unreached
            .state(digest, Statement { line, noun, place });
        Ok(())
    }

    fn snapshot(
        &mut self,
        line: &SnapshotLine<'_>,
        object: &Object<'_>,
        version: u32,
    ) -> Fallible<Digest> {
        version::require(version::OF_SNAPSHOTS, version)?;
        let problem: &str = "the snapshot does not match its digest: its table was altered";
        self.state(
            line.build(&self.limits)?,
            line.stated,
            problem,
            object,
            version,
        )
    }

    fn run(&mut self, line: &RunLine<'_>, object: &Object<'_>, version: u32) -> Fallible<Digest> {
        let run: RunRef = loop {
            match self.assemble(line)? {
                Ok(run) => break run,
                Err(missing) => self.read_again(missing)?,
            }
        };
        let problem: &str =
            "the run does not match its digest: an input, an answer or the result was altered";
        let digest: Digest = self.state(run, line.stated, problem, object, version)?;
        self.unreached.name(line.program);
        Ok(digest)
    }

    /// Takes the run or snapshot of a line, if it has the digest that is stated.
    fn state(
        &mut self,
        run: RunRef,
        stated: &Json<'_>,
        problem: &str,
        object: &Object<'_>,
        version: u32,
    ) -> Fallible<Digest> {
        version::require(version::of_tape(&run.tape), version)?;
        let (digest, _): (Digest, bool) = hash_run(&run, &mut self.scratch);
        check_digest(digest, stated, problem)?;
        self.earlier.note_layout(object.text);
        self.hold(digest, run, object.text).map(|()| digest)
    }

    fn hold(&mut self, digest: Digest, run: RunRef, text: Text<'_>) -> Fallible<()> {
        for source in run.tape.sources() {
            self.unreached.name(run_digest(&source.run));
        }
        let place: Option<u64> = Some(self.earlier.add(digest, text, self.capacity())?);
        let (line, noun): (u64, &str) = (
            text.line,
            if run.is_snapshot() { "snapshot" } else { "run" },
        );
        self.unreached
            .state(digest, Statement { line, noun, place });
        let held: &HeldRun = self.held.add(digest, run);
        if let Some(additions) = &mut self.additions {
            additions.add_run(digest, held.run.tape.bytes() as u64, held.bound);
        }
        Ok(())
    }

    fn run_of_entry(&mut self, digest: Digest) -> Fallible<HeldRun> {
        let held: HeldRun = match self.held.take_up(digest) {
            Some(held) => held,
            None => {
                self.read_again(vec![(digest, "run")])?;
                self.held.take_up(digest).ok_or_else(changed)?
            }
        };
        if held.run.is_snapshot() {
            return Err(malformed("the entry names a snapshot in place of a run"));
        }
        Ok(held)
    }

    fn end_entry(&mut self, digest: Digest, held: HeldRun, part: Option<u32>) -> Fallible<Subject> {
        let HeldRun { run, parts, .. } = held;
        if part.is_some_and(|part| part >= parts) {
            return Err(malformed(
                "the entry names a part that its run's result does not have",
            ));
        }
        self.unreached.name(digest);
        self.unreached.end_entry();
        self.awaits_entry = false;
        self.make_room(digest).map(|()| Subject { run, part })
    }

    fn assemble(&self, line: &RunLine<'_>) -> Fallible<Assembled> {
        let digest: Digest = line.program;
        let program: Loaded = self.programs.get(digest).ok_or_else(|| {
            malformed(format!(
                "the program {digest:.12}… stands on no earlier line"
            ))
        })?;
        let shared = |(mut tape, outcome): (Tape, usize)| {
            Run::shared(
                Code::Loaded(program.clone()),
                &self.limits,
                &mut tape,
                outcome,
            )
        };
        let missing: RefCell<Vec<Missing>> = RefCell::default();
        let find = |digest: Digest, part: u32| {
            let run: RunRef = match self.held.get(digest) {
                Some(held) if held.run.is_snapshot() != (part == Origin::TABLE) => {
                    return Err(malformed(
                        "a value names a run as a snapshot, or a snapshot as a run",
                    ));
                }
                Some(held) if part < held.parts || part >= Origin::TABLE => held.run.clone(),
                Some(_) => {
                    return Err(malformed(
                        "a value names a part that its run's result does not have",
                    ));
                }
                // An empty run stands in, so that one pass finds all that are missing.
                None => {
                    let noun: &str = if part == Origin::TABLE {
                        "snapshot"
                    } else {
                        "run"
                    };
                    missing.borrow_mut().push((digest, noun));
                    shared((Tape::default(), 0))
                }
            };
            Ok(Origin { run, part })
        };
        let run: RunRef = shared(line.tape(&program, self.capacity(), &find)?);
        let missing: Vec<Missing> = missing.into_inner();
        Ok(if missing.is_empty() {
            Ok(run)
        } else {
            Err(missing)
        })
    }

    /// Makes these runs held, with all that they draw on.
    fn read_again(&mut self, wanted: Vec<Missing>) -> Fallible<()> {
        let (before, capacity): (Amount, Capacity) = (self.held.amount, self.capacity());
        // Each with the place that it must stand before, which rules out cycles.
        let mut stack: Vec<(Missing, u64)> =
            wanted.into_iter().map(|run| (run, u64::MAX)).collect();
        while let Some(&((digest, noun), end)) = stack.last() {
            if self.held.get(digest).is_some() {
                stack.pop();
                continue;
            }
            let place: Option<u64> = self.earlier.first_place(digest, capacity)?;
            let place: u64 = place.filter(|&place| place < end).ok_or_else(|| {
                malformed(format!("the {noun} {digest:.12}… stands on no earlier line: it was removed, or the runs form a cycle"))
            })?;
            let assembled: Assembled =
                self.earlier
                    .read(place, capacity, |json| match Line::of(json)? {
                        Line::Run(line, _) => self.assemble(&line),
                        Line::Snapshot(line) => line.build(&self.limits).map(Ok),
                        Line::Program(_) | Line::Entry(..) => Err(changed()),
                    })?;
            match assembled {
                Err(missing) => stack.extend(missing.into_iter().map(|run| (run, place))),
                Ok(run) if hash_run(&run, &mut self.scratch).0 == digest => {
                    self.held.add(digest, run);
                    capacity.hold(self.held.amount.bytes - before.bytes)?;
                }
                Ok(_) => return Err(changed()),
            }
        }
        self.held.note_miss(before);
        Ok(())
    }

    #[inline]
    fn room(&self) -> u64 {
        self.capacity().memory.saturating_sub(self.program_bytes)
    }

    /// In the replays that are kept of its runs, by whomever.
    #[inline]
    pub(super) fn replay_bytes(&self) -> u64 {
        self.held.ledger.bytes()
    }

    pub(super) fn let_go(&mut self) {
        if self.held.is_due(self.room()) {
            self.held.sweep(self.latest, self.room());
        }
    }

    /// Lets runs go. Only the programs and `current`, with all that it draws on, must fit.
    #[inline]
    fn make_room(&mut self, current: Digest) -> Fallible<()> {
        let capacity: Capacity = self.capacity();
        let room: u64 = self.room();
        self.latest = current;
        if self.held.amount.bytes > room || !self.awaits_entry && self.held.is_due(room) {
            self.held.sweep(current, room);
        }
        capacity.hold(self.program_bytes + self.held.amount.bytes)?;
        // Each would add this to the record that reaches it.
        capacity.hold(self.unreached.len() as u64 * 2 * BYTES_PER_TOKEN)
    }

    /// Release 0.1.0 left a record's units in the log when it could not write its program. Nothing
    /// tells those from true runs that were put in, so readers refuse them, but a writer goes on.
    fn may_be_left_over(&mut self, digest: Digest) -> Fallible<bool> {
        self.read_again(vec![(digest, "run")])?;
        self.make_room(digest)?;
        let held: Option<&HeldRun> = self.held.get(digest);
        Ok(held.is_some_and(|held| {
            !held.run.is_snapshot() && held.run.replayed(Detail::Values).is_ok()
        }))
    }

    /// The first line before the last entry that no entry reaches, and its refusal.
    pub fn first_unreached(&mut self) -> Fallible<Option<(u64, Box<Fault>)>> {
        self.held.settle();
        for (digest, Statement { line, noun, place }) in self.unreached.passed_over() {
            // If the run stood earlier too, it was reached there.
            if place.is_some() && self.earlier.first_place(digest, self.capacity())? != place {
                continue;
            }
            if place.is_some() && self.additions.is_some() && self.may_be_left_over(digest)? {
                continue;
            }
            let message: String = format!(
                "no entry reaches this {noun}, so nothing vouches for it: it was put in, or left by an append that failed. Taking the line out changes no digest"
            );
            return Ok(Some((line, Fault::new(ErrorKind::Mismatch, message))));
        }
        Ok(None)
    }
}
