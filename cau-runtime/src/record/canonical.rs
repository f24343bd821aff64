//! The text of programs and runs, and the digests that name them.

use std::convert::Infallible;

use super::Digest;
use super::value_out::{Output, Spelled};
use crate::program::{Program, name};
use crate::run::{Run, RunRef, Token};

pub(super) fn output(bytes: &mut Vec<u8>, for_digest: bool) -> Output<'_> {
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

pub(super) fn digest_of_program(program: &Program) -> Digest {
    Digest(
        *program
            .digest
            .get_or_init(|| digest_of_code(code(program)).0),
    )
}

pub(super) fn program_line(bytes: &mut Vec<u8>, program: &Program) {
    let mut out: Output<'_> = output(bytes, false);
    program_members(out.raw("{"), code(program));
    out.raw(",\"program\":")
        .digest(digest_of_program(program))
        .raw("}\n");
}

/// A program that the runtime refuses has no digest of its own, and cannot be written.
pub(crate) fn program_digest(run: &Run) -> Digest {
    run.program()
        .map_or(Digest::START, |program| digest_of_program(program))
}

pub(super) fn run_members(out: &mut Output<'_>, run: &Run) {
    if run.is_snapshot() {
        return out.raw("\"table\":").values(&run.tape, 0..run.tape.len());
    }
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

/// Appends the text that its digest is taken of, and says whether a file's text differs from it.
pub(super) fn canonical_run(run: &Run, bytes: &mut Vec<u8>) -> bool {
    let mut out: Output<'_> = output(bytes, true);
    run_members(out.raw("{"), run);
    out.raw("}").differs
}

/// Leaves the text that was hashed in `scratch`, and says whether a file's text differs from it.
/// The run's sources must have their digests.
pub(super) fn hash_run(run: &Run, scratch: &mut Vec<u8>) -> (Digest, bool) {
    scratch.clear();
    let differs: bool = canonical_run(run, scratch);
    (Digest::of(scratch), differs)
}

pub(super) fn known_digest(run: &Run) -> Option<Digest> {
    run.cache().digest.get().copied().map(Digest)
}

pub(crate) fn run_digest(run: &RunRef) -> Digest {
    if let Some(digest) = known_digest(run) {
        return digest;
    }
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

/// Covers the run's program and the values of its constants.
pub(crate) fn rule_digest(run: &Run) -> Digest {
    let fixed = |program: &Program| {
        let has_constants = || program.inputs.iter().any(|own| name::is_constant(own));
        *(program.rule_digest).get_or_init(|| (!has_constants()).then(|| hash_rule(run).0))
    };
    let known: Option<[u8; 32]> = run.program().ok().and_then(|own| fixed(own));
    known.map_or_else(|| hash_rule(run), Digest)
}

fn hash_rule(run: &Run) -> Digest {
    let mut bytes: Vec<u8> = Vec::new();
    let mut out: Output<'_> = output(&mut bytes, true);
    let (mut start, mut separator): (usize, &str) = (0, "");
    out.raw("{\"constants\":[");
    for input in run.program().iter().flat_map(|program| &program.inputs) {
        let end: usize = run.tape.skip(start);
        if name::is_constant(input) {
            out.raw(separator).values(&run.tape, start..end);
            separator = ",";
        }
        start = end;
    }
    out.raw("],\"program\":")
        .digest(program_digest(run))
        .raw("}");
    Digest::of(&bytes)
}
