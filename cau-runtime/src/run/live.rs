//! A first run on the machine: it takes the answers so far from the tape, then calls the host.

use super::replay::{Reader, failure_token};
use super::{Code, Replayed, Run, RunRef, Tape, values};
use crate::base::fault::{Fallible, Fault};
use crate::base::heap;
use crate::base::limits::Limits;
use crate::machine::{self, Answers, Audience, Detail};
use crate::program::{Program, Site};
use crate::value::Val;

/// Calls the host function at a site, and writes one answer or failure on the tape.
pub(crate) type Host<'h> = dyn FnMut(u32, &[Val], &mut Tape, Detail) -> Fallible<()> + 'h;

struct Live<'l, 'h> {
    tape: &'l mut Tape,
    reader: Reader,
    host: &'l mut Host<'h>,
    /// Set when the fault is not this run's own, so that no record of it could verify.
    interrupted: bool,
}

impl Answers for Live<'_, '_> {
    fn answer(&mut self, name: &str, site: u32, arguments: &[Val]) -> Fallible<Val> {
        if self.reader.cursor == self.tape.len() {
            heap::uncounted(|| (self.host)(site, arguments, self.tape, self.reader.detail))?;
        }
        let is_failure = matches!(
            self.tape.get(self.reader.cursor),
            Some(super::Token::Failed(_))
        );
        let answer = self.reader.answer(name, self.tape);
        self.interrupted = answer.is_err() && !is_failure;
        answer
    }

    fn may_suspend(&self) -> bool {
        self.reader.suspends
    }
}

/// A failure, with the run that it ended if there is one to record.
pub(crate) type Failure = (Box<Fault>, Option<RunRef>);

/// Gives the run, its value, and the detail that the value has.
pub(crate) fn run_live(
    site: &'static Site,
    limits: &Limits,
    mut tape: Tape,
    least: Detail,
    host: &mut Host<'_>,
) -> Result<(RunRef, Val, Detail), Failure> {
    let program = site.program().map_err(|fault| (fault, None))?;
    let mut detail = if program.inspects {
        Detail::Trails
    } else {
        least
    };
    let (result, reader) = loop {
        let mut reader = Reader {
            cursor: 0,
            detail,
            suspends: false,
        };
        let scope = reader
            .scope(program, &tape)
            .map_err(|fault| (fault, None))?;
        let mut live = Live {
            tape: &mut tape,
            reader,
            host,
            interrupted: false,
        };
        match machine::run(scope, *limits, detail, &mut live, &mut Audience::default()) {
            Err(fault) if fault.needs_trails => detail = Detail::Trails,
            Err(fault) if live.interrupted => return Err((fault, None)),
            result => break (result, live.reader),
        }
    };
    // The machine can stop short of the fast path, at a limit that only it has.
    let outcome = reader.cursor;
    tape.truncate(outcome);
    let written = result.and_then(|value| {
        Ok((
            values::outcome(&value, limits, |token| tape.push(token))?,
            value,
        ))
    });
    if let Err(fault) = &written {
        tape.truncate(outcome);
        tape.push(failure_token(fault));
    }
    let run = Run::shared(Code::Compiled(site), limits, &mut tape, outcome);
    match written {
        Ok((parts, value)) => {
            let suspends = reader.suspends;
            run.remember(Replayed {
                parts,
                suspends,
                detail,
            });
            Ok((run, value, detail))
        }
        Err(fault) => Err((fault.at(program.position(Program::MAIN)), Some(run))),
    }
}
