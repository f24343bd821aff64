//! Makes the record of a run that panicked.
//!
//! The run cannot tell whether the panic came from a routine or from a host call under way, so a
//! replay finds out. If that asks for one more answer, the answer is the panic.

use std::sync::Arc;

use super::reader::Reader;
use super::replay::other_calls;
use super::{Code, FailedCall, Run, RunRef, Tape, Token};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limits;
use crate::machine::{self, Answers, Audience, Detail};
use crate::program::{Alias, Program};
use crate::value::sketch::Sketch;
use crate::value::{Influence, Val};

/// The panics that a build without overflow checks does not have.
const OVERFLOWS: [&str; 6] = [
    "add",
    "subtract",
    "multiply",
    "negate",
    "shift left",
    "shift right",
];

struct Settling<'s> {
    tape: Tape,
    reader: Reader,
    message: &'s str,
    ends_at_overflow: bool,
}

impl Answers for Settling<'_> {
    fn answer(&mut self, name: &str, site: u32, arguments: &[Val]) -> Fallible<(Val, Influence)> {
        let call: Sketch = Sketch::of_call(site, arguments);
        if self.reader.cursor == self.tape.len() {
            (self.reader.calls == self.tape.calls)
                .then_some(())
                .ok_or_else(other_calls)?;
            let (kind, message, causes, inner) = (ErrorKind::Panic, self.message, Vec::new(), None);
            self.tape.push_failed_call(&FailedCall {
                kind,
                message,
                causes,
                inner,
            });
            self.tape.calls = self.tape.calls.then(call);
        }
        self.reader.answer(name, call, &self.tape)
    }

    fn may_suspend(&self) -> bool {
        false
    }

    fn aliases(&self) -> Option<&[Alias]> {
        None
    }

    fn ends_at_overflow(&self, _: bool) -> bool {
        self.ends_at_overflow
    }
}

/// Whether overflow checks panic in these words. So do the `strict_` methods, in any build.
pub(crate) fn is_overflow(message: &str) -> bool {
    let verb: Option<&str> =
        (message.strip_prefix("attempt to ")).and_then(|own| own.strip_suffix(" with overflow"));
    verb.is_some_and(|own| OVERFLOWS.contains(&own))
}

/// `None` unless a replay takes every answer on the tape, and then panics too.
pub(crate) fn panicked(
    program: &Arc<Program>,
    tape: Tape,
    message: &str,
    ends_at_overflow: bool,
) -> Option<(Box<Fault>, RunRef)> {
    let mut settling: Settling<'_> = Settling {
        tape,
        reader: Reader::new(Detail::Values),
        message,
        ends_at_overflow,
    };
    let scope = settling.reader.scope(program, &settling.tape).ok()?;
    let fault: Box<Fault> = machine::run(
        scope,
        Limits::DEFAULT,
        Detail::Values,
        &mut settling,
        &mut Audience::default(),
    )
    .err()?;
    let Settling {
        mut tape, reader, ..
    } = settling;
    let is_panic: bool = matches!(
        fault.kind,
        ErrorKind::Panic | ErrorKind::Overflow | ErrorKind::DivisionByZero | ErrorKind::Index
    );
    let outcome: usize = tape.len();
    tape.push(Token::Failed(fault.kind));
    (is_panic && reader.cursor == outcome && reader.calls == tape.calls).then(|| {
        (
            fault,
            Run::shared(
                Code::Amended(program.clone()),
                &Limits::DEFAULT,
                &mut tape,
                outcome,
            ),
        )
    })
}
