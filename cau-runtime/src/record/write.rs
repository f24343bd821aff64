//! Records as lines, and the digests that name programs and runs.

use std::cell::RefCell;
use std::convert::Infallible;
use std::io::Write;

use rustc_hash::FxHashSet;

use super::value_out::{Output, Spelled};
use super::{Digest, HEADER, io_error};
use crate::base::fault::Fallible;
use crate::program::Program;
use crate::run::{Run, RunRef, Subject, Token};

/// Lines are handed on once there are this many bytes of them.
pub(super) const BUFFER_BYTES: usize = 64 << 10;

fn output(bytes: &mut Vec<u8>, for_digest: bool) -> Output<'_> {
    Output {
        bytes,
        for_digest,
        differs: false,
    }
}

fn code(program: &Program) -> impl Iterator<Item = Spelled<'_>> {
    (program.instructions.iter()).map(|own| (own.opcode.name(), own.number, &*own.text))
}

fn program_members<'t>(out: &mut Output<'_>, instructions: impl Iterator<Item = Spelled<'t>>) {
    out.raw("\"code\":[").code(instructions);
    out.raw("]");
}

pub(super) fn digest_of_code<'t>(instructions: impl Iterator<Item = Spelled<'t>>) -> Digest {
    let mut bytes = b"{".to_vec();
    program_members(&mut output(&mut bytes, true), instructions);
    bytes.push(b'}');
    Digest::of(&bytes)
}

fn digest_of_program(program: &Program) -> Digest {
    Digest(
        *program
            .digest
            .get_or_init(|| digest_of_code(code(program)).0),
    )
}

/// A program that the runtime refuses has no digest of its own, and cannot be written.
pub(crate) fn program_digest(run: &Run) -> Digest {
    run.program()
        .map_or(Digest::START, |program| digest_of_program(program))
}

fn run_members(out: &mut Output<'_>, run: &Run) {
    let (tape, inputs) = (
        &run.tape,
        run.program().map_or(0, |program| program.inputs.len()),
    );
    let answers = (0..inputs).fold(0, |index, _| tape.skip(index));
    if answers < run.outcome {
        out.raw("\"answers\":[").values(tape, answers..run.outcome);
        out.raw("],");
    }
    let failure = tape
        .get(run.outcome)
        .filter(|token| matches!(token, Token::Failed(_) | Token::Exceeded(..)));
    match failure {
        Some(Token::Failed(kind)) => out.raw("\"error\":{\"kind\":").kind(kind).raw("},"),
        Some(Token::Exceeded(limit, setting)) => out
            .raw("\"error\":{\"kind\":\"Limit\",\"limit\":")
            .text(limit.name())
            .raw(",\"setting\":\"")
            .number(setting)
            .raw("\"},"),
        _ => out,
    };
    out.raw("\"inputs\":[").values(tape, 0..answers);
    out.raw("],\"program\":").digest(program_digest(run));
    if failure.is_none() {
        out.raw(",\"result\":")
            .values(tape, run.outcome..tape.len());
    }
}

/// Leaves the text that was hashed in `scratch`, and says whether a file's text differs from it.
/// The run's sources must have their digests.
pub(super) fn hash_run(run: &Run, scratch: &mut Vec<u8>) -> (Digest, bool) {
    scratch.clear();
    let mut out = output(scratch, true);
    run_members(out.raw("{"), run);
    let differs = out.raw("}").differs;
    (Digest::of(scratch), differs)
}

fn known_digest(run: &Run) -> Option<Digest> {
    run.cache().digest.get().copied().map(Digest)
}

pub(crate) fn run_digest(run: &RunRef) -> Digest {
    let mut scratch: Vec<u8> = Vec::new();
    let Ok(()) = run.after_sources(
        |run| known_digest(run).is_some(),
        |run| -> Result<(), Infallible> {
            run.cache()
                .digest
                .get_or_init(|| hash_run(run, &mut scratch).0.0);
            Ok(())
        },
    );
    known_digest(run).expect("the run itself was visited last")
}

/// Writes a file that holds this one record.
pub(crate) fn write_file(record: &Subject, mut writer: impl Write) -> Fallible<()> {
    let mut lines = Lines::default();
    lines.buffer.extend(HEADER.as_bytes());
    let mut written = Ok(());
    lines.append(record, |full| {
        written = std::mem::replace(&mut written, Ok(())).and_then(|()| writer.write_all(full));
        full.clear();
    })?;
    let written = written
        .and_then(|()| writer.write_all(&lines.buffer))
        .and_then(|()| writer.flush());
    written.map_err(|error| io_error("write the record", error))
}

/// The lines of one file, and what it has so far.
pub(super) struct Lines {
    pub buffer: Vec<u8>,
    scratch: Vec<u8>,
    /// The programs and runs that stand in the file.
    pub written: FxHashSet<Digest>,
    /// The last entry.
    pub head: Digest,
}

impl Default for Lines {
    fn default() -> Self {
        Self {
            buffer: Vec::new(),
            scratch: Vec::new(),
            written: FxHashSet::default(),
            head: Digest::START,
        }
    }
}

impl Lines {
    /// Adds an entry, after whatever it needs that is not there yet. `drain` may take lines out of
    /// the buffer on the way.
    pub fn append(
        &mut self,
        record: &Subject,
        mut drain: impl FnMut(&mut Vec<u8>),
    ) -> Fallible<()> {
        let lines = RefCell::new(&mut *self);
        for source in record.run.tape.sources() {
            source.run.after_sources(
                |run| {
                    known_digest(run).is_some_and(|digest| lines.borrow().written.contains(&digest))
                },
                |run| -> Fallible<()> {
                    let mut lines = lines.borrow_mut();
                    let digest = lines.run(run, None)?;
                    run.cache().digest.get_or_init(|| digest.0);
                    if lines.buffer.len() >= BUFFER_BYTES {
                        drain(&mut lines.buffer);
                    }
                    Ok(())
                },
            )?;
        }
        self.run(&record.run, Some(record)).map(drop)
    }

    /// An entry shares the line of its run, unless that stands in the file already.
    fn run(&mut self, run: &Run, entry: Option<&Subject>) -> Fallible<Digest> {
        let program = run.program()?;
        if self.written.insert(digest_of_program(program)) {
            let mut out = output(&mut self.buffer, false);
            program_members(out.raw("{"), code(program));
            out.raw(",\"program\":")
                .digest(digest_of_program(program))
                .raw("}\n");
        }
        let (digest, differs) = hash_run(run, &mut self.scratch);
        let is_new = self.written.insert(digest);
        if !is_new && entry.is_none() {
            return Ok(digest);
        }
        let mut out = output(&mut self.buffer, false);
        out.raw("{");
        if let Some(record) = entry {
            self.head = self.head.then(Digest::of_record(digest, record.part));
            out.raw("\"entry\":").digest(self.head).raw(",");
            if let Some(part) = record.part {
                out.raw("\"part\":").number(part).raw(",");
            }
        }
        out.raw("\"run\":").digest(digest);
        match (is_new, differs) {
            (false, _) => {}
            (true, false) => out
                .raw(",")
                .bytes
                .extend_from_slice(&self.scratch[1..self.scratch.len() - 1]),
            (true, true) => run_members(out.raw(","), run),
        }
        out.raw("}\n");
        Ok(digest)
    }
}
