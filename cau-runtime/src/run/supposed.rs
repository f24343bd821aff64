//! Runs a transcript that has been changed. The result is a run like any other, but for its record.

use std::convert::Infallible;
use std::sync::Arc;

use super::reader::Reader;
use super::replay::failure_token;
use super::transcript::{labelled, labelled_scope};
use super::{Code, FailedCall, Lookup, Run, RunRef, Tape, Token, Transcript, values};
use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible, Fault, Need};
use crate::machine::{self, Answers, Asking, Audience, Detail};
use crate::program::routine::OPAQUE;
use crate::program::{Alias, Program};
use crate::value::sketch::Sketch;
use crate::value::{Influence, Val, walk};

struct Supposing<'s> {
    transcript: &'s Transcript,
    lookup: Lookup,
    tape: Tape,
    reader: Reader,
    saw_influence: bool,
}

/// Writes tokens, but not the child that tells one unrecorded value from another.
fn unlabelled(tape: &mut Tape) -> impl FnMut(Token<'_>) {
    let mut is_label: bool = false;
    move |token| {
        if !std::mem::replace(&mut is_label, token == Token::Data(OPAQUE, 1)) {
            tape.push(token);
        }
    }
}

impl Answers for Supposing<'_> {
    fn answer(&mut self, name: &str, _: u32, arguments: &[Val]) -> Fallible<(Val, Influence)> {
        let asked = &self.transcript.answers[self.lookup.take(name, arguments)?];
        self.reader.cursor = self.tape.len();
        self.tape.append(&asked.answer, 0..asked.answer.len());
        let (value, chosen) = self.reader.answer(
            name.lines().next().unwrap_or_default(),
            Sketch::default(),
            &self.tape,
        )?;
        Ok((labelled(value, &asked.label), chosen))
    }

    fn supply(&mut self, answer: Result<&Val, ErrorKind>) {
        match answer {
            Ok(value) => {
                let mut push = unlabelled(&mut self.tape);
                let Ok(()) = walk(value, |inner| -> Result<(), Infallible> {
                    push(values::token(inner));
                    Ok(())
                });
            }
            Err(kind) => self.tape.push_failed_call(&FailedCall {
                kind,
                message: "its message is unknown",
                causes: Vec::new(),
                inner: None,
            }),
        }
    }

    fn may_suspend(&self) -> bool {
        self.reader.suspends
    }

    fn aliases(&self) -> Option<&[Alias]> {
        Some(&self.transcript.program.aliases)
    }

    fn saw_influence(&mut self) {
        self.saw_influence = true;
    }

    fn asking(&self) -> Asking {
        Asking::ByArguments
    }

    fn ends_at_overflow(&self, _: bool) -> bool {
        !self.transcript.terms.wraps
    }

    fn dialect(&self) -> Dialect {
        self.transcript.terms.dialect
    }
}

impl Transcript {
    /// The run, and the failure that it has ended in.
    ///
    /// An error says that it has no outcome: it lacks an answer, or a value does not suit the program.
    pub fn suppose(&self) -> Fallible<(RunRef, Option<Box<Fault>>)> {
        let mut detail: Detail = Detail::Values;
        loop {
            let mut own: Supposing<'_> = Supposing {
                transcript: self,
                lookup: Lookup::new(self),
                tape: Tape::default(),
                reader: Reader::new(detail),
                saw_influence: false,
            };
            self.inputs
                .iter()
                .for_each(|input| own.tape.append(input, 0..input.len()));
            let scope = labelled_scope(&mut own.reader, &self.program, &own.tape)?;
            let result: Fallible<Val> = machine::run(
                scope,
                self.terms.limits,
                detail,
                &mut own,
                &mut Audience::default(),
            )
            .map(|own| own.0);
            match result {
                Err(fault)
                    if matches!(fault.need, Some(Need::Trails)) && !detail.has(Detail::Trails) =>
                {
                    detail = detail.and(Detail::Trails)
                }
                Err(fault)
                    if matches!(fault.need, Some(Need::Influence))
                        && !detail.has(Detail::Influence) =>
                {
                    detail = detail.and(Detail::Influence)
                }
                Err(fault) if fault.kind == ErrorKind::Mismatch => {
                    return Err(Fault::new(
                        ErrorKind::Type,
                        "a value does not have the type that the rule needs",
                    ));
                }
                Err(fault)
                    if matches!(
                        fault.kind,
                        ErrorKind::Unknown | ErrorKind::Format | ErrorKind::Type
                    ) =>
                {
                    return Err(fault);
                }
                result => return self.finish(own, result),
            }
        }
    }

    fn finish(
        &self,
        Supposing {
            mut tape,
            saw_influence,
            ..
        }: Supposing<'_>,
        result: Fallible<Val>,
    ) -> Fallible<(RunRef, Option<Box<Fault>>)> {
        let outcome: usize = tape.len();
        let failure: Option<Box<Fault>> = result
            .and_then(|value| values::outcome(&value, &self.terms.limits, unlabelled(&mut tape)))
            .err();
        if let Some(fault) = &failure {
            tape.truncate(outcome);
            tape.push(failure_token(fault));
        }
        let program: Arc<Program> = match saw_influence && !self.program.sees_influence {
            true => Arc::new(self.program.seeing_influence(&[])?),
            false => self.program.clone(),
        };
        Ok((
            Run::shared(
                Code::Supposed(program),
                &self.terms.limits,
                &mut tape,
                outcome,
            ),
            failure,
        ))
    }
}
