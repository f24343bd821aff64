//! What one line after the header says, apart from the others.

use std::sync::Arc;

use cau_syntax::Instruction;

use super::canonical::digest_of_code;
use super::capacity::Capacity;
use super::json::Json;
use super::value_in::{self, Input};
use super::value_out::Spelled;
use super::{Digest, capacity, malformed};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::{Limit, Limits};
use crate::print::quoted;
use crate::program::Program;
use crate::run::{Origin, Run, RunRef, Tape, Token};

pub(super) enum Line<'j> {
    Program(ProgramLine<'j>),
    Snapshot(SnapshotLine<'j>),
    /// A run, perhaps with an entry for it.
    Run(RunLine<'j>, Option<Entry<'j>>),
    /// An entry for a run that stands on an earlier line.
    Entry(Digest, Entry<'j>),
}

pub(super) struct ProgramLine<'j> {
    code: Vec<Spelled<'j>>,
    stated: &'j Json<'j>,
}

pub(super) struct SnapshotLine<'j> {
    pub stated: &'j Json<'j>,
    table: &'j Json<'j>,
}

pub(super) struct RunLine<'j> {
    pub stated: &'j Json<'j>,
    pub program: Digest,
    inputs: &'j Json<'j>,
    answers: Option<&'j Json<'j>>,
    result: Option<&'j Json<'j>>,
    error: Option<&'j Json<'j>>,
}

pub(super) struct Entry<'j> {
    pub stated: &'j Json<'j>,
    pub part: Option<u32>,
}

impl<'j> Line<'j> {
    pub fn of(json: &'j Json<'j>) -> Fallible<Self> {
        if json.get("format").is_some() {
            return Err(malformed(
                "a second file starts here; files cannot be joined, so append their records to one log",
            ));
        }
        if let (Some(stated), Some(table)) = (json.get("snapshot"), json.get("table")) {
            members(json, ["snapshot", "table"])?;
            return Ok(Self::Snapshot(SnapshotLine { stated, table }));
        }
        let keys: [&str; 9] = [
            "answers", "code", "entry", "error", "inputs", "part", "program", "result", "run",
        ];
        let [
            answers,
            code,
            entry,
            error,
            inputs,
            part,
            program,
            result,
            run,
        ] = members(json, keys)?;
        let part: Option<u32> = part.map(value_in::count).transpose()?;
        let entry: Option<Entry<'j>> = entry.map(|stated| Entry { stated, part });
        let is_bare: bool = [answers, error, inputs, result].iter().all(Option::is_none);
        match (code, program, run, inputs, entry) {
            (Some(code), Some(stated), None, _, None) if is_bare && part.is_none() => {
                let code = items(code, "code")?.iter().map(value_in::instruction);
                let code: Vec<Spelled<'j>> = code.collect::<Fallible<_>>()?;
                Ok(Self::Program(ProgramLine { code, stated }))
            }
            (None, Some(program), Some(stated), Some(inputs), entry)
                if part.is_none() || entry.is_some() =>
            {
                let program: Digest = value_in::digest(program)?;
                Ok(Self::Run(
                    RunLine {
                        stated,
                        program,
                        inputs,
                        answers,
                        result,
                        error,
                    },
                    entry,
                ))
            }
            (None, None, Some(run), _, Some(entry)) if is_bare => {
                Ok(Self::Entry(value_in::digest(run)?, entry))
            }
            _ => Err(malformed(
                "this is neither a program, a run nor an entry: a key is missing or out of place",
            )),
        }
    }
}

impl ProgramLine<'_> {
    pub fn bytes(&self) -> u64 {
        capacity::program_bytes(self.code.iter().map(|instruction| instruction.2))
    }

    pub fn checked_digest(&self) -> Fallible<Digest> {
        let digest: Digest = digest_of_code(self.code.iter().copied());
        let problem: &str = "the program does not match its digest: it was altered";
        check_digest(digest, self.stated, problem).map(|()| digest)
    }

    pub fn build(&self) -> Fallible<Arc<Program>> {
        let instructions = self
            .code
            .iter()
            .enumerate()
            .map(|(index, &(opcode, number, text))| {
                Ok(Instruction::new(
                    Program::opcode(index, opcode)?,
                    number,
                    text.to_owned(),
                ))
            });
        Program::build(instructions.collect::<Fallible<_>>()?, Vec::new()).map(Arc::new)
    }
}

impl SnapshotLine<'_> {
    pub fn build(&self, limits: &Limits) -> Fallible<RunRef> {
        let mut input: Input<'_> = Input {
            tape: Tape::default(),
            capacity: Capacity::of(limits),
            sources: None,
        };
        input.value(self.table)?;
        let snapshot: RunRef = Run::snapshot(input.tape, None, limits);
        match snapshot.parts_between(0, snapshot.tape.len()) {
            0 => Ok(snapshot),
            _ => Err(malformed("a snapshot's table holds no unit or function")),
        }
    }
}

impl RunLine<'_> {
    /// The run's tape, and where its outcome starts. `find` gives the parts of other runs.
    pub fn tape(
        &self,
        program: &Program,
        capacity: Capacity,
        find: &dyn Fn(Digest, u32) -> Fallible<Origin>,
    ) -> Fallible<(Tape, usize)> {
        let mut input: Input<'_> = Input {
            tape: Tape::default(),
            capacity,
            sources: Some(find),
        };
        let inputs: &[Json<'_>] = items(self.inputs, "inputs")?;
        if inputs.len() != program.inputs.len() {
            return Err(malformed(format!(
                "the run has {} inputs, and its program {}",
                inputs.len(),
                program.inputs.len()
            )));
        }
        inputs.iter().try_for_each(|value| input.value(value))?;
        self.answers
            .map_or(Ok(&[][..]), |answers| items(answers, "answers"))?
            .iter()
            .try_for_each(|answer| input.answer(answer))?;
        let outcome: usize = input.tape.len();
        input.sources = None;
        match (self.result, self.error) {
            (Some(result), None) => input.value(result)?,
            (None, Some(error)) => input.tape.push(failure(error)?),
            _ => return Err(malformed("a run has either a `result` or an `error`")),
        }
        Ok((input.tape, outcome))
    }
}

/// The members of an object, which may have no others.
pub fn members<'j, const N: usize>(
    json: &'j Json<'j>,
    keys: [&str; N],
) -> Fallible<[Option<&'j Json<'j>>; N]> {
    let Json::Object(members) = json else {
        return Err(malformed("this is not a JSON object"));
    };
    let mut found = [None; N];
    for (key, value) in members {
        // Comparing the first bytes spares most calls.
        let is_it = |known: &&str| known.bytes().next() == key.bytes().next() && known == key;
        let place = keys.iter().position(is_it);
        found[place.ok_or_else(|| {
            malformed(format!("the key {} does not belong here", quoted(key, 40)))
        })?] = Some(value);
    }
    Ok(found)
}

fn items<'j>(json: &'j Json<'j>, key: &str) -> Fallible<&'j [Json<'j>]> {
    if let Json::Array(items) = json {
        Ok(items)
    } else {
        Err(malformed(format!("`{key}` must be an array")))
    }
}

pub(super) fn check_digest(found: Digest, stated: &Json<'_>, problem: &str) -> Fallible<()> {
    if found == value_in::digest(stated)? {
        Ok(())
    } else {
        Err(Fault::new(ErrorKind::Mismatch, problem))
    }
}

fn failure(json: &Json<'_>) -> Fallible<Token<'static>> {
    let [kind, limit, setting] = members(json, ["kind", "limit", "setting"])?;
    let token = match (
        kind.map(value_in::failure_kind).transpose()?,
        limit,
        setting,
    ) {
        (Some(kind), None, None) => Some(Token::Failed(kind)),
        (Some(ErrorKind::Limit), Some(Json::Text(name)), Some(Json::Text(setting))) => Limit::ALL
            .into_iter()
            .find(|limit| limit.name() == name)
            .zip(setting.parse().ok())
            .map(|(limit, setting)| Token::Exceeded(limit, setting)),
        _ => None,
    };
    token.ok_or_else(|| malformed("the run's `error` is malformed"))
}
