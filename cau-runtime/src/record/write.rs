//! Records as lines. A record is checked whole before any of it is written.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical::{
    digest_of_program, hash_run, known_digest, output, program_line, run_digest, run_members,
};
use super::capacity::{Capacity, program_bytes, run_bytes, token_bytes};
use super::index::Index;
use super::value_out::Output;
use super::walk::each_source;
use super::{Digest, io_error, malformed, version};
use crate::base::fault::Fallible;
use crate::base::limits::Limits;
use crate::print::quoted;
use crate::program::{Program, shape};
use crate::run::{Run, RunRef, Sources, Subject, Token};

/// Lines are handed on once there are this many bytes of them.
pub const BUFFER_BYTES: usize = 64 << 10;
/// Tables that are emptied for every entry shrink back to this size.
const USUAL_ADDITIONS: usize = 16;

const TOO_LARGE: &str = "this record is not added, since it would be too large to read back";

/// Writes a file that holds this one record.
pub(crate) fn write_file(record: &Subject, mut writer: impl Write) -> Fallible<()> {
    let mut lines: Lines = Lines::new(None);
    let mut written: io::Result<()> = Ok(());
    lines.append(record, |full| {
        written = std::mem::replace(&mut written, Ok(())).and_then(|()| writer.write_all(full));
        full.clear();
    })?;
    let written: io::Result<()> = written
        .and_then(|()| writer.write_all(&lines.buffer))
        .and_then(|()| writer.flush());
    written.map_err(|error| io_error("write the record", error))
}

/// The programs and runs that come with one entry, and the bytes that a reader needs for them.
#[derive(Default)]
pub(super) struct Additions {
    programs: FxHashMap<Digest, u64>,
    /// Each with at least the bytes that it takes with all that it draws on.
    runs: FxHashMap<Digest, u64>,
    run_bytes: u64,
}

impl Additions {
    pub fn add_program(&mut self, digest: Digest, bytes: u64) {
        self.programs.insert(digest, bytes);
    }

    pub fn add_run(&mut self, digest: Digest, own_bytes: u64, bound: u64) {
        self.runs.insert(digest, bound);
        self.run_bytes += own_bytes;
    }

    fn clear(&mut self) {
        self.programs.clear();
        self.runs.clear();
        self.runs.shrink_to(USUAL_ADDITIONS);
        self.run_bytes = 0;
    }
}

/// What a record needs that the file lacks.
#[derive(Default)]
struct Plan {
    additions: Additions,
    version: u32,
    /// The line that was checked last, which in the end is the entry's.
    line: Vec<u8>,
    scratch: Vec<u8>,
}

/// The lines of one file, and what it has so far.
pub(crate) struct Lines {
    pub buffer: Vec<u8>,
    /// The last entry.
    pub head: Digest,
    /// `None` before the header.
    pub version: Option<u32>,
    /// What the file's reader can take, where that is known.
    capacity: Option<Capacity>,
    programs: FxHashSet<Digest>,
    program_bytes: u64,
    /// As in [`Additions`].
    runs: Index,
    run_bytes: u64,
    /// Kept for its allocations.
    plan: Option<Plan>,
}

impl Lines {
    pub(super) fn new(capacity: Option<Capacity>) -> Self {
        Self {
            buffer: Vec::new(),
            head: Digest::START,
            version: None,
            capacity,
            programs: FxHashSet::default(),
            program_bytes: 0,
            runs: Index::default(),
            run_bytes: 0,
            plan: None,
        }
    }

    /// For a file whose header and entries are the caller's.
    pub fn without_header(limits: &Limits) -> Self {
        Self {
            version: Some(version::NEWEST),
            ..Self::new(Some(Capacity::of(limits)))
        }
    }

    /// Makes the file one of at least this version.
    pub fn raise_version(&mut self, needed: u32) {
        let line: String = match self.version {
            None => version::header_line(needed),
            Some(current) if current < needed => version::upgrade_line(needed),
            Some(_) => return,
        };
        self.buffer.extend(line.as_bytes());
        self.version = Some(needed);
    }

    /// Takes over what a reader found in the file, which may repeat runs.
    pub(super) fn adopt(&mut self, found: &mut Additions) {
        self.programs.extend(found.programs.keys());
        self.take_runs(found);
    }

    fn take_runs(&mut self, added: &mut Additions) {
        for (&digest, &bound) in &added.runs {
            self.runs.insert(digest, bound);
        }
        self.program_bytes += added.programs.values().sum::<u64>();
        self.run_bytes += added.run_bytes;
        added.clear();
    }

    /// Adds an entry, after whatever it needs that is not there yet; after an error, nothing is
    /// added. `drain` may take lines out of the buffer on the way.
    pub fn append(&mut self, record: &Subject, drain: impl FnMut(&mut Vec<u8>)) -> Fallible<()> {
        let mut head: Digest = self.head;
        let entry = |out: &mut Output<'_>, digest: Digest| {
            head = head.then(Digest::of_record(digest, record.part));
            out.raw("\"entry\":").digest(head).raw(",");
            if let Some(part) = record.part {
                out.raw("\"part\":").number(part).raw(",");
            }
        };
        self.add(&record.run, Some(entry), drain)?;
        self.head = head;
        Ok(())
    }

    /// The same without an entry. Gives the run's digest.
    pub fn state(&mut self, run: &RunRef, drain: impl FnMut(&mut Vec<u8>)) -> Fallible<Digest> {
        self.add(run, None::<fn(&mut Output<'_>, Digest)>, drain)
    }

    fn add(
        &mut self,
        run: &RunRef,
        entry: Option<impl FnOnce(&mut Output<'_>, Digest)>,
        drain: impl FnMut(&mut Vec<u8>),
    ) -> Fallible<Digest> {
        let mut plan: Plan = self.plan.take().unwrap_or_default();
        let sources: Vec<RunRef> = self.prepare_sources(run, &mut plan)?;
        let digest: Digest = self.prepare_last_line(run, entry, &mut plan)?;
        self.commit(&sources, run, &mut plan, drain);
        // One large record must not keep its memory for good.
        self.plan = (plan.line.capacity() <= 16 * BUFFER_BYTES).then_some(plan);
        Ok(digest)
    }

    /// Gives the new runs that this one draws on, each after its own sources.
    fn prepare_sources(&self, run: &Run, plan: &mut Plan) -> Fallible<Vec<RunRef>> {
        plan.version = version::FIRST;
        let mut sources: Vec<RunRef> = Vec::new();
        let is_there = |plan: &Plan, run: &RunRef| match known_digest(run) {
            Some(digest) => Ok(self.bound(digest, &plan.additions)?.is_some()),
            None => Ok(false),
        };
        each_source(run, plan, is_there, |plan, run| {
            let (digest, differs): (Digest, bool) = hash_run(run, &mut plan.scratch);
            run.cache().digest.get_or_init(|| digest.0);
            if !is_there(plan, run)? {
                plan.line.clear();
                source_line(&mut plan.line, run, (!differs).then_some(&plan.scratch));
                self.check_line(&plan.line)?;
                self.prepare_run(digest, run, plan)?;
                sources.push(run.clone());
            }
            Ok(())
        })?;
        Ok(sources)
    }

    /// Gives the run's digest. `entry` writes an entry's members.
    fn prepare_last_line(
        &self,
        run: &RunRef,
        entry: Option<impl FnOnce(&mut Output<'_>, Digest)>,
        plan: &mut Plan,
    ) -> Fallible<Digest> {
        let ((digest, differs), has_entry): ((Digest, bool), bool) =
            (hash_run(run, &mut plan.scratch), entry.is_some());
        self.runs.expect(&digest);
        plan.line.clear();
        let mut out: Output<'_> = output(&mut plan.line, false);
        out.raw("{");
        entry.into_iter().for_each(|write| write(&mut out, digest));
        out.raw("\"run\":").digest(digest);
        // An entry shares the line of its run, unless that stands in the file already.
        let bound: u64 = match self.bound(digest, &plan.additions)? {
            Some(bound) => {
                if has_entry {
                    _ = out.raw("}\n")
                } else {
                    out.bytes.clear()
                }
                bound
            }
            None => {
                end_line(&mut out, run, (!differs).then_some(&plan.scratch));
                self.prepare_run(digest, run, plan)?
            }
        };
        self.check_line(&plan.line)?;
        self.check_weight(digest, run, bound, &mut plan.additions)?;
        Ok(digest)
    }

    /// Every run passes here once, before it is first written. Gives its bound.
    fn prepare_run(&self, digest: Digest, run: &Run, plan: &mut Plan) -> Fallible<u64> {
        if run.is_snapshot() {
            plan.version = plan.version.max(version::OF_SNAPSHOTS);
        } else {
            self.prepare_program(run.program()?, plan)?;
            run.check_calls()?;
        }
        let mut bytes: u64 = 0;
        for token in run.tape.tokens(0) {
            bytes += token_bytes(token);
            plan.version = plan.version.max(token.format_version());
            check_names(token)?;
        }
        let mut bound: u64 = bytes;
        for source in run.tape.sources() {
            let drawn_on: Option<u64> = self.bound(run_digest(&source.run), &plan.additions)?;
            bound = bound.saturating_add(drawn_on.unwrap_or(u64::MAX));
        }
        plan.additions.add_run(digest, bytes, bound);
        Ok(bound)
    }

    fn prepare_program(&self, program: &Program, plan: &mut Plan) -> Fallible<()> {
        let digest: Digest = digest_of_program(program);
        if self.programs.contains(&digest) || plan.additions.programs.contains_key(&digest) {
            return Ok(());
        }
        plan.version = plan.version.max(program.format_version());
        let texts = program.instructions.iter().map(|own| &*own.text);
        plan.additions.add_program(digest, program_bytes(texts));
        plan.scratch.clear();
        program_line(&mut plan.scratch, program);
        self.check_line(&plan.scratch)
    }

    /// `None` if the run is neither in the file nor about to be.
    fn bound(&self, run: Digest, additions: &Additions) -> Fallible<Option<u64>> {
        match additions.runs.get(&run) {
            Some(&bound) => Ok(Some(bound)),
            None => self.runs.get(run),
        }
    }

    fn check_line(&self, line: &[u8]) -> Fallible<()> {
        let too_small: Option<Capacity> = self.capacity.filter(|own| !own.takes_line(line));
        too_small.map_or(Ok(()), |capacity| Err(capacity.exceeded(TOO_LARGE)))
    }

    /// A reader must hold every program, and this run with all that it draws on.
    fn check_weight(
        &self,
        digest: Digest,
        run: &RunRef,
        bound: u64,
        added: &mut Additions,
    ) -> Fallible<()> {
        let Some(capacity) = self.capacity else {
            return Ok(());
        };
        let programs: u64 = self.program_bytes + added.programs.values().sum::<u64>();
        let room: u64 = capacity.memory.saturating_sub(programs);
        if bound.min(self.run_bytes + added.run_bytes) <= room {
            return Ok(());
        }
        // The bound counts a run once for each way to it.
        let mut seen: FxHashSet<Digest> = FxHashSet::default();
        let mut exact: u64 = 0;
        for run in Sources::of(run).runs {
            if seen.insert(run_digest(run)) {
                exact += run_bytes(run);
            }
            // A snapshot draws on nothing, so its bound is exact.
            for table in run.tape.snapshots().map(run_digest) {
                if seen.insert(table) {
                    exact = exact.saturating_add(self.bound(table, added)?.unwrap_or(u64::MAX));
                }
            }
        }
        added.runs.entry(digest).and_modify(|bound| *bound = exact);
        if exact > room {
            return Err(capacity.exceeded(TOO_LARGE));
        }
        Ok(())
    }

    /// Nothing here can fail.
    fn commit(
        &mut self,
        sources: &[RunRef],
        own: &Run,
        plan: &mut Plan,
        mut drain: impl FnMut(&mut Vec<u8>),
    ) {
        self.raise_version(plan.version);
        for run in sources {
            self.put_program(run);
            source_line(&mut self.buffer, run, None);
            if self.buffer.len() >= BUFFER_BYTES {
                drain(&mut self.buffer);
            }
        }
        self.put_program(own);
        self.buffer.extend_from_slice(&plan.line);
        self.take_runs(&mut plan.additions);
    }

    fn put_program(&mut self, run: &Run) {
        if let Ok(program) = run.program()
            && self.programs.insert(digest_of_program(program))
        {
            program_line(&mut self.buffer, program);
        }
    }
}

/// A compiler may know letters that are newer than a reader's tables.
fn check_names(token: Token<'_>) -> Fallible<()> {
    if let Token::Data(names, _) = token
        && !names.is_ascii()
        && !shape::is_sound(names)
    {
        return Err(malformed(format!(
            "the names {} could not be read back; update the crate `unicode-ident`",
            quoted(names, 80)
        )));
    }
    Ok(())
}

fn source_line(bytes: &mut Vec<u8>, run: &RunRef, hashed: Option<&[u8]>) {
    let mut out: Output<'_> = output(bytes, false);
    let start: &str = if run.is_snapshot() {
        "{\"snapshot\":"
    } else {
        "{\"run\":"
    };
    end_line(out.raw(start).digest(run_digest(run)), run, hashed);
}

/// Writes the run's members. `hashed` is its canonical text, if a file has the same.
fn end_line(out: &mut Output<'_>, run: &Run, hashed: Option<&[u8]>) {
    match hashed {
        Some(text) => (out.raw(",").bytes).extend_from_slice(&text[1..text.len() - 1]),
        None => run_members(out.raw(","), run),
    }
    out.raw("}\n");
}
