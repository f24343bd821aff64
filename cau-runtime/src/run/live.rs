//! A first run on the machine: it takes the answers so far from the tape, then calls the host.

use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::reader::Reader;
use super::replay::{failure_token, other_calls};
use super::{Code, Run, RunRef, Tape, Token, values};
use crate::base::fault::{ErrorKind, Fallible, Fault, Need};
use crate::base::heap;
use crate::base::limits::{Budget, Limits};
use crate::machine::{self, Answers, Audience, Detail};
use crate::ops::typed;
use crate::program::refine::Refinement;
use crate::program::rust_type::{Head, RustType};
use crate::program::{Alias, Program, Site};
use crate::value::sketch::Sketch;
use crate::value::{Influence, Val, walk};

/// Calls the host function at a site, and writes one answer or failure on the tape.
pub(crate) type Host<'h> = dyn FnMut(u32, &[Val], &mut Tape, Detail) -> Fallible<()> + 'h;

/// A failure, with the run that it ended if there is one to record.
pub(crate) type Failure = (Box<Fault>, Option<RunRef>);

/// A block that is running.
pub(crate) struct Block<'b> {
    pub site: &'static Site,
    pub refinement: Option<&'b Refinement>,
    pub limits: &'b Limits,
}

struct Live<'l, 'h> {
    block: &'l Block<'l>,
    tape: &'l mut Tape,
    /// `None` for a run that only follows the answers of another program's.
    host: Option<&'l mut Host<'h>>,
    progress: Progress,
}

struct Progress {
    reader: Reader,
    /// All that the host was given, if the block has two programs.
    arguments: DefaultHasher,
    saw_influence: bool,
    /// Set when the fault is not this run's own, so that no record of it could verify.
    is_interrupted: bool,
}

/// What one program came to.
struct Attempt {
    progress: Progress,
    result: Fallible<(Val, Influence)>,
}

impl Live<'_, '_> {
    fn next_answer(&mut self, site: u32, arguments: &[Val], call: Sketch) -> Fallible<()> {
        let reader = &mut self.progress.reader;
        if reader.cursor < self.tape.len() {
            return Ok(());
        }
        let host = self
            .host
            .as_mut()
            .filter(|_| reader.calls == self.tape.calls)
            .ok_or_else(other_calls)?;
        // An audited function adds its own calls after this one.
        self.tape.calls = reader.calls.then(call);
        let answered: Fallible<()> =
            heap::uncounted(|| host(site, arguments, self.tape, reader.detail));
        answered.inspect_err(|_| self.tape.calls = reader.calls)?;
        reader.learn(self.tape.aliases());
        Ok(())
    }

    /// A host that takes a set cannot tell in what order the block held its items.
    fn hash_arguments(&mut self, site: u32, arguments: &[Val], parameters: &[RustType]) {
        let (hasher, budget) = (&mut self.progress.arguments, Budget::new(&Limits::DEFAULT));
        site.hash(hasher);
        for (argument, wanted) in arguments.iter().zip(parameters) {
            let as_set = wanted
                .has(|head| head.is(Head::Set))
                .then(|| typed::fit(argument, wanted, &budget).ok());
            let Ok(()) = walk(
                as_set.flatten().as_ref().unwrap_or(argument),
                |inner| -> Result<(), Infallible> {
                    values::token(inner).hash(hasher);
                    Ok(())
                },
            );
        }
    }
}

impl Answers for Live<'_, '_> {
    fn answer(&mut self, name: &str, site: u32, arguments: &[Val]) -> Fallible<(Val, Influence)> {
        let call = Sketch::of_call(site, arguments);
        self.progress.is_interrupted = true;
        self.next_answer(site, arguments, call)?;
        let is_failure = matches!(
            self.tape.get(self.progress.reader.cursor),
            Some(Token::Failed(_))
        );
        let refinement = self
            .block
            .refinement
            .filter(|own| own.program.is_some() && !is_failure);
        if let Some(parameters) = refinement.and_then(|own| own.parameters.get(site as usize)) {
            self.hash_arguments(site, arguments, parameters);
        }
        let answer = self.progress.reader.answer(name, call, self.tape);
        self.progress.is_interrupted = answer.is_err() && !is_failure;
        answer
    }

    fn may_suspend(&self) -> bool {
        self.progress.reader.suspends
    }

    fn aliases(&self) -> Option<&[Alias]> {
        Some(&self.progress.reader.aliases)
    }

    fn saw_influence(&mut self) {
        self.progress.saw_influence = true;
    }
}

impl Attempt {
    /// Whether a record could not tell the two apart, but for their programs.
    fn agrees_with(&self, other: &Self, limits: &Limits) -> bool {
        let summary = |own: &Self| {
            let mut outcome = Tape::default();
            own.write_outcome(&mut outcome, limits).ok();
            let Progress {
                reader, arguments, ..
            } = &own.progress;
            (outcome, (reader.cursor, arguments.finish()))
        };
        let (own, other) = (summary(self), summary(other));
        own.1 == other.1 && own.0.tokens(0).eq(other.0.tokens(0))
    }

    /// Adds the result to the tape and gives its parts, or adds the failure.
    fn write_outcome(&self, tape: &mut Tape, limits: &Limits) -> Fallible<values::Parts> {
        let start = tape.len();
        let value = self.result.as_ref().map_err(Clone::clone);
        let parts =
            value.and_then(|(value, _)| values::outcome(value, limits, |token| tape.push(token)));
        parts.inspect_err(|fault| {
            tape.truncate(start);
            tape.push(failure_token(fault));
        })
    }

    fn gives_function(&self, limits: &Limits) -> bool {
        let parts = self.write_outcome(&mut Tape::default(), limits);
        parts.is_ok_and(|parts| parts.iter().any(|part| !matches!(part, Val::Unit(_))))
    }
}

impl Block<'_> {
    /// Runs a program, and starts over whenever it needs more detail.
    fn attempt(
        &self,
        program: &Arc<Program>,
        tape: &mut Tape,
        mut detail: Detail,
        mut host: Option<&mut Host<'_>>,
    ) -> Fallible<Attempt> {
        loop {
            let mut reader = Reader::new(detail);
            let scope = reader.scope(program, tape)?;
            let progress = Progress {
                reader,
                arguments: DefaultHasher::new(),
                saw_influence: false,
                is_interrupted: false,
            };
            let mut live = Live {
                block: self,
                tape,
                host: host.as_deref_mut(),
                progress,
            };
            let result = machine::run(
                scope,
                *self.limits,
                detail,
                &mut live,
                &mut Audience::default(),
            );
            match (result.as_ref().err().and_then(|fault| fault.need), result) {
                (Some(Need::Trails), _) => detail = detail.and(Detail::Trails),
                (Some(Need::Influence), _) => detail = detail.and(Detail::Influence),
                (None, Err(fault)) if live.progress.is_interrupted => return Err(fault),
                (None, result) => {
                    return Ok(Attempt {
                        progress: live.progress,
                        result,
                    });
                }
            }
        }
    }

    /// Runs the refined program if there is one, and keeps the plain one's run if that agrees.
    fn choose(
        &self,
        tape: &mut Tape,
        mut detail: Detail,
        host: &mut Host<'_>,
    ) -> Fallible<(Option<Arc<Program>>, Attempt)> {
        let plain = self.site.program()?;
        for (is_needed, more) in [
            (plain.inspects, Detail::Trails),
            (plain.has_queries, Detail::Influence),
        ] {
            detail = if is_needed { detail.and(more) } else { detail };
        }
        let refined = self.refinement.and_then(|own| own.program.as_ref());
        let first = self.attempt(refined.unwrap_or(plain), tape, detail, Some(host))?;
        let Reader {
            cursor,
            calls,
            detail,
            ..
        } = first.progress.reader;
        // The machine can stop short of the fast path, at a limit that only it has.
        let is_cut_short = first
            .result
            .as_ref()
            .is_err_and(|fault| fault.kind == ErrorKind::Limit);
        let has_same_calls = if cursor == tape.len() {
            calls == tape.calls
        } else {
            is_cut_short
        };
        if !has_same_calls {
            return Err(other_calls());
        }
        tape.truncate(cursor);
        let may_be_plain = |own: &Refinement| {
            own.program.is_some()
                && !own.is_required
                && !(own.is_in_function && first.gives_function(self.limits))
        };
        if self.refinement.is_some_and(may_be_plain)
            && let Ok(second) = self.attempt(plain, tape, detail, None)
            && second.agrees_with(&first, self.limits)
        {
            return Ok((None, second));
        }
        Ok((refined.cloned(), first))
    }

    /// Gives the run, its value, and the detail that the value has.
    pub fn run(
        &self,
        mut tape: Tape,
        least: Detail,
        host: &mut Host<'_>,
    ) -> Result<(RunRef, Val, Detail), Failure> {
        let unrecorded = |fault: Box<Fault>| (fault, None);
        let (mut amended, attempt) = self.choose(&mut tape, least, host).map_err(unrecorded)?;
        let (plain, reader) = (
            self.site.program().map_err(unrecorded)?,
            &attempt.progress.reader,
        );
        let saw_influence = attempt.progress.saw_influence;
        if saw_influence {
            let program = amended
                .as_ref()
                .unwrap_or(plain)
                .seeing_influence(&reader.aliases);
            amended = Some(Arc::new(program.map_err(unrecorded)?));
        }
        let (outcome, detail) = (tape.len(), reader.detail);
        tape.calls = reader.calls;
        let parts = attempt.write_outcome(&mut tape, self.limits);
        let code = amended.map_or(Code::Compiled(self.site), Code::Amended);
        let run = Run::shared(code, self.limits, &mut tape, outcome);
        // An alias may have become known only after a query that it bears on.
        if saw_influence && !reader.aliases.is_empty() {
            drop(run.check(detail).map_err(unrecorded)?);
        }
        match (parts, attempt.result) {
            (Ok(parts), Ok((value, influence))) => {
                run.remember(attempt.progress.reader.finish(parts, influence));
                Ok((run, value, detail))
            }
            (Err(fault), _) | (_, Err(fault)) => {
                Err((fault.at(plain.position(Program::MAIN)), Some(run)))
            }
        }
    }
}
