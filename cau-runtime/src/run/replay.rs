//! Runs a program again on the machine, with the answers from its tape, and checks the outcome.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::reader::Reader;
use super::room::Room;
use super::values::{self, Parts};
use super::{Origin, Run, RunRef, Tape, Token};
use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap;
use crate::base::limits::{Limit, Limits};
use crate::machine::{self, Answers, Audience, Detail};
use crate::print::brief;
use crate::program::{Alias, Program};
use crate::value::sketch::Sketch;
use crate::value::{Influence, Table, Val};

/// What later runs need of one that has been replayed.
pub(crate) struct Replayed {
    pub parts: Parts,
    /// Set for a snapshot, which has no parts.
    pub table: Option<Arc<Table>>,
    /// Whether its parts may hold unevaluated arguments.
    pub suspends: bool,
    pub detail: Detail,
    /// What the result depends on, outside every unit.
    pub influence: Influence,
    pub aliases: Vec<Alias>,
    /// Set if the run ended in this, as was recorded. Then it has no parts.
    pub failure: Option<Box<(ErrorKind, String)>>,
    /// The memory that it keeps.
    pub bytes: u64,
}

/// How one replay runs.
#[derive(Clone, Copy)]
pub(crate) struct Conditions {
    dialect: Dialect,
    detail: Detail,
    /// The share of the memory limit that kept replays have taken.
    taken: u64,
}

#[cfg(feature = "records")]
impl Conditions {
    /// For a run that draws on nothing.
    pub(super) fn standard(detail: Detail) -> Self {
        Self {
            dialect: Dialect::STANDARD,
            detail,
            taken: 0,
        }
    }
}

struct Journal<'r> {
    run: &'r Run,
    program: &'r Program,
    reader: Reader,
    conditions: Conditions,
    has_open_zero: bool,
}

impl Answers for Journal<'_> {
    fn answer(&mut self, name: &str, site: u32, arguments: &[Val]) -> Fallible<(Val, Influence)> {
        if self.reader.cursor >= self.run.outcome {
            return Err(mismatch(format!(
                "the program calls `{name}`, and no answer for it was recorded"
            )));
        }
        self.reader
            .answer(name, Sketch::of_call(site, arguments), &self.run.tape)
    }

    fn may_suspend(&self) -> bool {
        self.reader.suspends
    }

    fn aliases(&self) -> Option<&[Alias]> {
        self.program.sees_influence.then_some(&self.program.aliases)
    }

    fn dialect(&self) -> Dialect {
        self.conditions.dialect
    }

    fn saw_open_zero(&mut self) {
        self.has_open_zero = true;
    }

    fn ends_at_overflow(&self, is_whole_run: bool) -> bool {
        self.run.ends_at_overflow(is_whole_run)
    }

    fn memory_taken(&self) -> u64 {
        // A run that ended at the memory limit needs all of it to get there again.
        let outcome: Option<Token<'_>> = self.run.tape.get(self.run.outcome);
        let needs_all: bool = matches!(outcome, Some(Token::Exceeded(Limit::Memory, _)));
        if needs_all { 0 } else { self.conditions.taken }
    }
}

impl Replayed {
    /// What decided that this part, and no other, stands at its place in the result.
    pub(super) fn what_chose(&self, origin: &Origin) -> Influence {
        let (run, mut influence) = (&origin.run, self.influence.clone());
        // For each unit that is still open: its part, and how many values were missing after it.
        let (mut around, mut missing, mut part): (Vec<(usize, usize)>, usize, usize) =
            (Vec::new(), 1, 0);
        for token in run.tape.tokens(run.outcome) {
            while around.pop_if(|unit| unit.1 >= missing).is_some() {}
            if matches!(token, Token::Unit | Token::Function) {
                if part == origin.part as usize {
                    break;
                }
                around.push((part, missing - 1));
                part += 1;
            }
            missing = missing + token.children() - 1;
        }
        for (part, _) in around {
            if let Some(Val::Unit(unit)) = self.parts.get(part)
                && let Some(own) = unit.influence.get()
            {
                influence.add(&own.of_value);
            }
        }
        influence
    }

    pub(super) fn part(&self, origin: &Origin) -> Fallible<Val> {
        if let Some(table) = &self.table {
            return Ok(table.value.clone());
        }
        let missing = || mismatch(format!("a run's result has no part {}", origin.part));
        self.parts
            .get(origin.part as usize)
            .cloned()
            .ok_or_else(missing)
    }
}

impl Origin {
    pub fn value(&self, detail: Detail) -> Fallible<Val> {
        self.run.replayed(detail)?.part(self)
    }
}

/// A replay that agrees with its tape: the result, or the failure that was recorded.
pub(crate) type VerifiedOutcome = Fallible<Replayed>;

impl RunRef {
    /// Replays this run and those that it draws on, each at most once.
    pub(crate) fn replayed(&self, detail: Detail) -> Fallible<&Replayed> {
        if self.cached(detail).is_none() {
            self.keep_replay(detail, &mut Room::of(self))?;
        }
        let replayed: &Replayed = self
            .cached(detail)
            .expect("the run itself was visited last");
        let failure = replayed.failure.as_deref();
        failure.map_or(Ok(replayed), |(kind, message)| {
            Err(Fault::new(*kind, message))
        })
    }

    pub(super) fn keep_replay(&self, least: Detail, room: &mut Room<'_>) -> Fallible<()> {
        let is_kept = |run: &RunRef| run.cached(least).is_some();
        self.after_sources(is_kept, |run| {
            let replay = || -> Fallible<Box<Replayed>> {
                let (detail, verified) = match run.is_snapshot() {
                    true => (least, Ok(room.fit(run, |taken| run.decoded(taken))?)),
                    false => run.replay_in(least, room, |conditions| run.weighed(conditions))?,
                };
                let replayed: Replayed = verified.unwrap_or_else(|fault| Replayed {
                    failure: Some(Box::new((fault.kind, fault.message))),
                    ..Reader::new(detail).finish(Parts::new(), Influence::default())
                });
                run.ledger().inspect(|ledger| ledger.add(replayed.bytes));
                Ok(Box::new(replayed))
            };
            // A table serves every detail, and is known by its address, so there must be only one.
            let place: usize = if run.is_snapshot() { 0 } else { least as usize };
            run.cache().replays[place].get_or_try_init(replay).map(drop)
        })
    }

    /// The whole result, with the trails of the units in it.
    pub(crate) fn result_with_trails(&self) -> Fallible<Val> {
        let parts = &self.replayed(Detail::Trails)?.parts;
        let mut outermost = Tape::default();
        let (mut index, mut part) = (self.outcome, 0);
        while let Some(token) = self.tape.get(index) {
            let end = if token == Token::Unit {
                self.tape.skip(index)
            } else {
                index + 1
            };
            match self.parts_between(index, end) {
                0 => outermost.push(token),
                count => {
                    outermost.push_source(Origin {
                        run: self.clone(),
                        part,
                    });
                    part += count;
                }
            }
            index = end;
        }
        values::read(&outermost, &mut 0, |origin| {
            Ok(parts[origin.part as usize].clone())
        })
    }
}

impl Run {
    fn cached(&self, least: Detail) -> Option<&Replayed> {
        let mut replays = self.cache.get()?.replays.iter().filter_map(OnceCell::get);
        replays
            .find(|replay| replay.detail.has(least))
            .map(Box::as_ref)
    }

    /// Keeps what the first run came to, as if it had been replayed.
    pub(super) fn remember(&self, replayed: Replayed) {
        self.cache().replays[replayed.detail as usize].get_or_init(|| Box::new(replayed));
    }

    pub(crate) fn check(&self, detail: Detail) -> Fallible<(Detail, VerifiedOutcome)> {
        self.replay_with(detail, |conditions| {
            self.perform(conditions, &mut Audience::default())
        })
    }

    /// Fails if this process made the run, and the machine would make other host calls than it made.
    /// A file cannot show that.
    #[cfg(feature = "records")]
    pub(crate) fn check_calls(&self) -> Fallible<()> {
        let has_routines: bool = !self.program()?.routines.definitions.is_empty() && self.is_own();
        let has_calls: bool = self.tape.calls != Sketch::default() || has_routines;
        if !has_calls
            || self.cached(Detail::Values).is_some()
            || self.cache().has_same_calls.get().is_some()
        {
            return Ok(());
        }
        match self.check(Detail::Values) {
            Err(fault) if fault.kind == ErrorKind::Mismatch => Err(fault),
            Ok(_) | Err(_) => {
                self.cache().has_same_calls.get_or_init(|| ());
                Ok(())
            }
        }
    }

    /// Finds the conditions under which `replay` agrees with the tape.
    pub(crate) fn replay_with(
        &self,
        least: Detail,
        replay: impl FnMut(Conditions) -> Fallible<VerifiedOutcome>,
    ) -> Fallible<(Detail, VerifiedOutcome)> {
        self.replay_in(least, &mut Room::of(self), replay)
    }

    fn replay_in(
        &self,
        least: Detail,
        room: &mut Room<'_>,
        mut replay: impl FnMut(Conditions) -> Fallible<VerifiedOutcome>,
    ) -> Fallible<(Detail, VerifiedOutcome)> {
        self.in_its_dialect(least, |dialect, detail| {
            self.replay_sources(detail, room)?;
            room.fit(self, |taken| {
                replay(Conditions {
                    dialect,
                    detail,
                    taken,
                })
            })
        })
    }

    fn replay_sources(&self, detail: Detail, room: &mut Room<'_>) -> Fallible<()> {
        let mut sources = self.tape.sources().iter();
        sources.try_for_each(|source| source.run.keep_replay(detail, room))
    }

    /// A replay that is to be kept, and so must fit beside the others.
    fn weighed(&self, conditions: Conditions) -> Fallible<VerifiedOutcome> {
        let (start, memory): (isize, u64) = (heap::held(), self.limits().get(Limit::Memory));
        let mut verified: VerifiedOutcome = self.perform(conditions, &mut Audience::default())?;
        if let Ok(replayed) = &mut verified {
            replayed.bytes = heap::held().wrapping_sub(start).max(0) as u64;
            if !self.is_own() && conditions.taken + replayed.bytes > memory {
                return Err(Fault::exceeded(Limit::Memory, memory));
            }
        }
        Ok(verified)
    }
    /// Replays without trails where that may do, and with them where it turns out not to.
    pub(super) fn with_enough_detail(
        &self,
        least: Detail,
        mut replay: impl FnMut(Detail) -> Fallible<VerifiedOutcome>,
    ) -> Fallible<(Detail, VerifiedOutcome)> {
        let exceeded = |wanted: Limit| matches!(self.tape.get(self.outcome), Some(Token::Exceeded(limit, _)) if limit == wanted);
        let program = self.program()?;
        let least = if program.sees_influence {
            least.and(Detail::Influence)
        } else {
            least
        };
        let (most, may_go_without) = (
            least.and(Detail::Trails),
            !program.inspects && !exceeded(Limit::TrailSize),
        );
        // It may have been the trail that filled the memory.
        let (first, second) = match may_go_without && least != most {
            false => return Ok((most, replay(most)?)),
            true if exceeded(Limit::Memory) => (most, least),
            true => (least, most),
        };
        match replay(first) {
            Err(fault) if fault.need.is_some() || first == most => Ok((second, replay(second)?)),
            verified => Ok((first, verified?)),
        }
    }

    /// The limits that a replay runs under. A run that ended at a limit is held to it again, but
    /// never allowed more than its reader allows.
    pub(super) fn replay_limits(&self) -> Limits {
        let limits = *self.limits();
        match self.tape.get(self.outcome) {
            Some(Token::Exceeded(limit, setting)) => {
                limits.with(limit, setting.min(limits.get(limit)))
            }

            _ => limits,
        }
    }

    /// One replay. The outer error says that it disagrees or could not be finished.
    pub(crate) fn perform(
        &self,
        conditions: Conditions,
        audience: &mut Audience<'_>,
    ) -> Fallible<VerifiedOutcome> {
        let (limits, detail) = (self.replay_limits(), conditions.detail);
        let (program, reader) = (self.program()?, Reader::new(detail));
        let mut journal = Journal {
            run: self,
            program,
            reader,
            conditions,
            has_open_zero: false,
        };
        let scope = journal.reader.scope(program, &self.tape)?;
        let mut influence = Influence::default();
        let result =
            machine::run(scope, limits, detail, &mut journal, audience).map(|(value, own)| {
                influence = own;
                value
            });
        let (cursor, calls) = (journal.reader.cursor, journal.reader.calls);
        if self.is_own() && cursor == self.outcome && calls != self.tape.calls {
            return Err(other_calls());
        }
        let (mut recorded, mut agrees) = (self.tape.tokens(self.outcome), true);
        let parts = (result.as_ref().map_err(Clone::clone)).and_then(|value| {
            values::outcome(value, &limits, |token| {
                let is_zero = |own: Token<'_>| matches!(own, Token::Float(bits) if bits << 1 == 0);
                agrees &= recorded.next().is_some_and(|own| {
                    own == token || journal.has_open_zero && is_zero(own) && is_zero(token)
                });
            })
        });
        let verified = match (parts, result) {
            (Ok(parts), _) if agrees => Ok(journal.reader.finish(parts, influence)),
            (Ok(_), Ok(value)) => {
                return Err(self.disagreement(format!(
                    "gives `{}`",
                    brief(if let Val::Unit(unit) = &value {
                        &unit.value
                    } else {
                        &value
                    })
                )));
            }
            (Err(fault), _) | (_, Err(fault)) => match fault {
                _ if fault.need.is_some()
                    || matches!(fault.kind, ErrorKind::Mismatch | ErrorKind::Format) =>
                {
                    return Err(fault);
                }
                _ if self.tape.get(self.outcome) == Some(failure_token(&fault)) => Err(fault),
                _ if fault.exceeded.is_some() => return Err(fault),
                _ => return Err(self.disagreement(format!("fails: {}", fault.message))),
            },
        };
        // Where the memory runs out depends on who is watching, and so how many calls came first.
        let inexact = verified
            .as_ref()
            .is_err_and(|fault| matches!(fault.exceeded, Some((Limit::Memory, _))));
        if cursor != self.outcome && !inexact {
            return Err(mismatch(
                "more host answers were recorded than the program asks for".into(),
            ));
        }
        Ok(verified)
    }

    pub(crate) fn parts_between(&self, start: usize, end: usize) -> u32 {
        self.tape
            .tokens(start)
            .take(end - start)
            .filter(|token| matches!(token, Token::Unit | Token::Function))
            .count() as u32
    }

    /// Where on the tape this unit or function of the outcome starts.
    pub(crate) fn part_start(&self, part: u32) -> Option<usize> {
        let is_part =
            |&index: &usize| matches!(self.tape.get(index), Some(Token::Unit | Token::Function));
        (self.outcome..self.tape.len())
            .filter(is_part)
            .nth(part as usize)
    }

    /// The recorded result, or the value in one of its units, without trails or functions.
    pub(crate) fn recorded(&self, part: Option<u32>) -> Val {
        let mut start = part
            .and_then(|part| self.part_start(part))
            .unwrap_or(self.outcome);
        start += usize::from(self.tape.get(start) == Some(Token::Unit));
        values::read(&self.tape, &mut start, |_| Ok(Val::Nothing)).unwrap_or(Val::Nothing)
    }

    fn disagreement(&self, replay: String) -> Box<Fault> {
        let recorded = match self.tape.get(self.outcome) {
            Some(Token::Failed(kind)) => format!("an error of kind {kind:?}"),
            Some(Token::Exceeded(limit, _)) => {
                format!("that the {} limit was exceeded", limit.name())
            }
            _ => format!("`{}`", brief(&self.recorded(None))),
        };
        mismatch(format!(
            "the recorded result is {recorded}, but a replay {replay}"
        ))
    }
}

pub(super) fn failure_token(fault: &Fault) -> Token<'static> {
    fault
        .exceeded
        .map_or(Token::Failed(fault.kind), |(limit, setting)| {
            Token::Exceeded(limit, setting)
        })
}

fn mismatch(message: String) -> Box<Fault> {
    Fault::new(ErrorKind::Mismatch, message)
}

pub(super) fn other_calls() -> Box<Fault> {
    mismatch("the machine makes other host calls than the block made, so their answers do not hold for it".into())
}
