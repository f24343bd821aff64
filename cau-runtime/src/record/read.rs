//! Lines to records, checking every digest and the chain of entries.

use std::io::Read;
use std::sync::Arc;

use cau_syntax::Instruction;
use rustc_hash::{FxHashMap, FxHashSet};

use super::json::Json;
use super::text::Objects;
use super::value_in::{self, Input};
use super::write::{digest_of_code, hash_run};
use super::{Digest, VERSION, malformed};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::{Limit, Limits};
use crate::print::quoted;
use crate::program::Program;
use crate::run::{Code, Origin, Run, RunRef, Subject, Tape, Token};

/// What one term of a program is taken to cost in memory.
const BYTES_PER_TERM: u64 = 200;

/// The entries of a file, one at a time. The first error ends them.
pub(crate) struct Reader<R> {
    pub(super) objects: Objects<R>,
    pub(super) file: Contents,
    has_ended: bool,
}

/// What the lines so far have defined.
pub(super) struct Contents {
    limits: Limits,
    pub has_header: bool,
    /// Whether lines have been read that no entry has followed yet.
    pub awaits_entry: bool,
    head: Digest,
    programs: FxHashMap<Digest, Arc<Program>>,
    /// Each run that a later line may name, with its number of units and functions.
    runs: FxHashMap<Digest, (RunRef, u32)>,
    /// The runs that later lines do name, if that is known.
    pub wanted: Option<FxHashSet<Digest>>,
    /// Every program and run, if a writer asks.
    pub all: Option<FxHashSet<Digest>>,
    kept_bytes: u64,
    scratch: Vec<u8>,
}

impl<R> Reader<R> {
    /// The line that the last object starts on.
    pub fn line(&self) -> u64 {
        self.objects.line
    }
}

impl<R: Read> Reader<R> {
    pub fn new(reader: R) -> Self {
        let limits = Limits::default();
        let file = Contents {
            limits,
            has_header: false,
            awaits_entry: false,
            head: Digest::START,
            programs: FxHashMap::default(),
            runs: FxHashMap::default(),
            wanted: None,
            all: None,
            kept_bytes: 0,
            scratch: Vec::new(),
        };
        Self {
            objects: Objects::new(reader, limits.get(Limit::Memory)),
            file,
            has_ended: false,
        }
    }

    pub fn limits(mut self, limits: Limits) -> Self {
        (self.file.limits, self.objects.memory) = (limits, limits.get(Limit::Memory));
        self
    }

    pub fn head(&self) -> Digest {
        self.file.head
    }

    /// How many bytes have been read, counted as UTF-8.
    pub fn offset(&self) -> u64 {
        self.objects.offset
    }

    /// Whether reading stopped because the file ends within an entry.
    pub fn is_torn(&self) -> bool {
        self.objects.is_torn
    }

    /// Reads the next line, which may complete a record.
    pub(super) fn step(&mut self) -> Fallible<Option<Option<Subject>>> {
        let mut problem = match self.objects.next(|json| self.file.line(json)) {
            Ok(None) if !self.file.has_header => malformed("the file is empty"),
            Ok(None) if self.file.awaits_entry => {
                self.objects.is_torn = true;
                malformed(
                    "the file is cut short after this line, before the entry that it belongs to",
                )
            }
            Ok(step) => return Ok(step),
            Err(fault) => fault,
        };
        problem.message = format!("line {}: {}", self.line(), problem.message);
        let source = self.objects.io_error.take();
        Err(problem.caused_by(source.map(|error| Arc::new(error) as _)))
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Fallible<Subject>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.has_ended {
            match self.step() {
                Ok(Some(None)) => {}
                Ok(Some(Some(record))) => return Some(Ok(record)),
                ended => {
                    self.has_ended = true;
                    return ended.err().map(Err);
                }
            }
        }
        None
    }
}

/// The members of an object, which may have no others.
fn members<'j, const N: usize>(
    json: &'j Json<'j>,
    keys: [&str; N],
) -> Fallible<[Option<&'j Json<'j>>; N]> {
    let Json::Object(members) = json else {
        return Err(malformed("this is not a JSON object"));
    };
    let mut found = [None; N];
    for (key, value) in members {
        let place = keys.iter().position(|known| known == key);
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

fn check_digest(found: Digest, stated: &Json<'_>, problem: &str) -> Fallible<()> {
    if found == value_in::digest(stated)? {
        Ok(())
    } else {
        Err(Fault::new(ErrorKind::Mismatch, problem))
    }
}

fn header(json: &Json<'_>) -> Fallible<()> {
    let member = |wanted: &str| {
        if let Json::Object(all) = json {
            all.iter()
                .find(|member| member.0 == wanted)
                .map(|member| &member.1)
        } else {
            None
        }
    };
    match (member("format"), member("version")) {
        (Some(Json::Text(format)), Some(&Json::Int(version)))
            if format == "cau" && version > VERSION =>
        {
            Err(malformed(format!(
                "the file has format version {version}, and this release of cau reads up to version {VERSION}; upgrade cau"
            )))
        }
        (Some(Json::Text(format)), Some(Json::Int(VERSION))) if format == "cau" => {
            members(json, ["format", "version"]).map(drop)
        }
        _ if matches!(json, Json::Array(_)) => Err(malformed(
            "this is a JSON array, and a record or log is one object after another; `jq -c '.[]'` takes it apart",
        )),
        _ => Err(malformed(format!(
            "this is not a cau record or log, which starts with {}",
            super::HEADER.trim_end()
        ))),
    }
}

impl Contents {
    fn line(&mut self, json: &Json<'_>) -> Fallible<Option<Subject>> {
        if !self.has_header {
            header(json)?;
            self.has_header = true;
            return Ok(None);
        }
        if matches!(json, Json::Object(members) if members.first().is_some_and(|member| member.0 == "format"))
        {
            return Err(malformed(
                "a second file starts here; files cannot be joined, so append their records to one log",
            ));
        }
        self.awaits_entry = true;
        let keys = [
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
        let (digest, (run, parts)) = match (code, program, run, inputs) {
            (Some(code), Some(stated), None, None)
                if [answers, entry, error, part, result]
                    .iter()
                    .all(Option::is_none) =>
            {
                return self.program(code, stated).map(|()| None);
            }
            (None, Some(program), Some(stated), Some(inputs))
                if part.is_none() || entry.is_some() =>
            {
                let (mut tape, outcome, program) =
                    self.tape(program, inputs, answers, result, error)?;
                self.run(
                    Run::shared(Code::Loaded(program), &self.limits, &mut tape, outcome),
                    stated,
                )?
            }
            (None, None, Some(run), None)
                if entry.is_some() && [answers, error, result].iter().all(Option::is_none) =>
            {
                let digest = value_in::digest(run)?;
                (digest, self.find(digest)?.clone())
            }
            _ => {
                return Err(malformed(
                    "this is neither a program, a run nor an entry: a key is missing or out of place",
                ));
            }
        };
        let Some(entry) = entry else { return Ok(None) };
        let part = part.map(value_in::count).transpose()?;
        self.head = self.head.then(Digest::of_record(digest, part));
        check_digest(
            self.head,
            entry,
            "this entry does not follow the one before it: an entry was removed, moved or altered",
        )?;
        if part.is_some_and(|part| part >= parts) {
            return Err(malformed(
                "the entry names a part that its run's result does not have",
            ));
        }
        self.awaits_entry = false;
        Ok(Some(Subject { run, part }))
    }

    fn program(&mut self, code: &Json<'_>, stated: &Json<'_>) -> Fallible<()> {
        let instructions = items(code, "code")?
            .iter()
            .map(value_in::instruction)
            .collect::<Fallible<Vec<_>>>()?;
        let text: usize = instructions
            .iter()
            .map(|instruction| instruction.2.len())
            .sum();
        self.keep(instructions.len() as u64 * BYTES_PER_TERM + 2 * text as u64)?;
        let digest = digest_of_code(instructions.iter().copied());
        check_digest(
            digest,
            stated,
            "the program does not match its digest: it was altered",
        )?;
        let instructions =
            instructions
                .into_iter()
                .enumerate()
                .map(|(index, (opcode, number, text))| {
                    Ok(Instruction::new(
                        Program::opcode(index, opcode)?,
                        number,
                        text.to_owned(),
                    ))
                });
        let program = Program::build(instructions.collect::<Fallible<_>>()?, Vec::new())?;
        program.digest.get_or_init(|| digest.0);
        self.all.iter_mut().for_each(|all| all.extend([digest]));
        self.programs.insert(digest, Arc::new(program));
        Ok(())
    }

    fn find(&self, run: Digest) -> Fallible<&(RunRef, u32)> {
        self.runs.get(&run).ok_or_else(|| malformed(format!("the run {run:.12}… stands on no earlier line: it was removed, or the runs form a cycle")))
    }

    fn tape(
        &self,
        program: &Json<'_>,
        inputs: &Json<'_>,
        answers: Option<&Json<'_>>,
        result: Option<&Json<'_>>,
        error: Option<&Json<'_>>,
    ) -> Fallible<(Tape, usize, Arc<Program>)> {
        let digest = value_in::digest(program)?;
        let program = self.programs.get(&digest).ok_or_else(|| {
            malformed(format!(
                "the program {digest:.12}… stands on no earlier line"
            ))
        })?;
        let find = |run: Digest, part: u32| match self.find(run)? {
            (run, parts) if part < *parts => Ok(Origin {
                run: run.clone(),
                part,
            }),
            _ => Err(malformed(
                "a value names a part that its run's result does not have",
            )),
        };
        let mut input = Input {
            tape: Tape::default(),
            sources: Some(&find),
        };
        let inputs = items(inputs, "inputs")?;
        if inputs.len() != program.inputs.len() {
            return Err(malformed(format!(
                "the run has {} inputs, and its program {}",
                inputs.len(),
                program.inputs.len()
            )));
        }
        inputs.iter().try_for_each(|value| input.value(value))?;
        answers
            .map_or(Ok(&[][..]), |answers| items(answers, "answers"))?
            .iter()
            .try_for_each(|answer| input.answer(answer))?;
        let outcome = input.tape.len();
        input.sources = None;
        match (result, error) {
            (Some(result), None) => input.value(result)?,
            (None, Some(error)) => input.tape.push(failure(error)?),
            _ => return Err(malformed("a run has either a `result` or an `error`")),
        }
        Ok((input.tape, outcome, program.clone()))
    }

    fn run(&mut self, run: RunRef, stated: &Json<'_>) -> Fallible<(Digest, (RunRef, u32))> {
        let (digest, _) = hash_run(&run, &mut self.scratch);
        check_digest(
            digest,
            stated,
            "the run does not match its digest: an input, an answer or the result was altered",
        )?;
        let parts = run.parts_between(run.outcome, run.tape.len());
        self.all.iter_mut().for_each(|all| all.extend([digest]));
        if self
            .wanted
            .as_ref()
            .is_none_or(|wanted| wanted.contains(&digest))
        {
            self.keep(run.tape.bytes() as u64)?;
            run.cache().digest.get_or_init(|| digest.0);
            self.runs.insert(digest, (run.clone(), parts));
        }
        Ok((digest, (run, parts)))
    }

    fn keep(&mut self, bytes: u64) -> Fallible<()> {
        self.kept_bytes += bytes;
        let memory = self.limits.get(Limit::Memory);
        if self.kept_bytes > memory {
            Err(Fault::exceeded(Limit::Memory, memory))
        } else {
            Ok(())
        }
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
