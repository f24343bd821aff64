//! Where the machine hands over to a routine, and takes its result back.

use super::Evaluator;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limit;
use crate::machine::{Asking, Machine};
use crate::ops::library::{Operands, is_identical};
use crate::program::routine::Routines;
use crate::program::shape;
use crate::trail;
use crate::value::{Datum, Val, unfit};

impl Machine<'_, '_> {
    /// Calls the first routine. With `describes_error`, a last answer stands for any error in its result.
    pub(in crate::machine) fn call_routine(
        &mut self,
        code: &Routines,
        first: usize,
        describes_error: bool,
    ) -> Fallible<Val> {
        self.with_evaluator(code, first, |evaluator, arguments| {
            evaluator.run_whole(arguments, describes_error)
        })
    }

    /// Calls a routine for a block, which has recorded the result as it does a host function's.
    pub(in crate::machine) fn call_from_block(
        &mut self,
        code: &Routines,
        index: usize,
        first: usize,
        tried: bool,
    ) -> Fallible<Val> {
        let path: &str = code.definition(index).map_or("", |own| &own.1.path);
        self.with_evaluator(code, first, |evaluator, arguments| {
            let result: Datum = evaluator
                .enter(index, arguments, false)?
                .loaded(evaluator.budget())?;
            let result: Result<Datum, Datum> = if tried { result.split()? } else { Ok(result) };
            let asking: Asking = evaluator.machine.answers.asking();
            if asking == Asking::ByArguments {
                let value: Option<Val> = result
                    .as_ref()
                    .ok()
                    .map(|own| own.to_val(&mut { usize::MAX }, evaluator.budget()));
                evaluator
                    .machine
                    .answers
                    .supply(value.as_ref().ok_or(ErrorKind::Host));
                return result.map_err(|_| failed(path));
            }
            (evaluator.site, evaluator.question) = (0, None);
            match (
                result,
                evaluator.take_answer(if asking == Asking::InOrder { path } else { "" }),
            ) {
                (Ok(own), Ok(recorded)) if is_identical(&own, &recorded, evaluator.budget())? => {
                    Ok(own)
                }
                (Err(_), Err(fault)) => Err(fault),
                (_, Err(fault)) if fault.kind != ErrorKind::Host => Err(fault),
                _ => Err(Fault::new(
                    ErrorKind::Mismatch,
                    format!("a replay of `{path}` does not give its recorded result"),
                )),
            }
        })
    }

    /// Calls a routine in a traced run: the run's own with `describes_error`, or else a block's.
    pub(in crate::machine) fn trace_routine(
        &mut self,
        code: &Routines,
        index: usize,
        arguments: &[Datum],
        describes_error: Option<bool>,
    ) -> Fallible<Datum> {
        let mut evaluator: Evaluator<'_, '_, '_> = Evaluator::new(self, code);
        match describes_error {
            Some(describes_error) => evaluator.run_whole(arguments, describes_error),
            None => evaluator.enter(index, arguments, false),
        }
    }

    /// The arguments are the values from `first` on.
    fn with_evaluator(
        &mut self,
        code: &Routines,
        first: usize,
        work: impl FnOnce(&mut Evaluator<'_, '_, '_>, &[Datum]) -> Fallible<Datum>,
    ) -> Fallible<Val> {
        let given: Vec<Val> = self.values.split_off(first);
        let mut evaluator: Evaluator<'_, '_, '_> = Evaluator::new(self, code);
        let arguments: Fallible<Operands> = given
            .iter()
            .map(|own| Datum::of(own, evaluator.budget()))
            .collect();
        let result: Fallible<Datum> =
            arguments.and_then(|arguments| work(&mut evaluator, &arguments));
        let mut room: usize = self.limits.get(Limit::Memory) as usize / (4 * size_of::<Val>());
        let value: Fallible<Val> = result.and_then(|result| {
            let value: Val = result.to_val(&mut room, &self.budget);
            if room == 0 {
                Err(self.budget.exceeded(Limit::Memory))
            } else {
                Ok(value)
            }
        });
        value.map_err(|fault| {
            fault.exceeded.map_or(fault, |(limit, _)| {
                Fault::exceeded(limit, self.limits.get(limit))
            })
        })
    }
}

pub(in crate::machine) fn failed(path: &str) -> Box<Fault> {
    Fault::new(ErrorKind::Host, format!("the call of `{path}` failed"))
}

impl<'e, 'r, 'w> Evaluator<'e, 'r, 'w> {
    fn new(machine: &'e mut Machine<'r, 'w>, code: &'e Routines) -> Self {
        Self {
            is_told: machine.audience.watcher.is_some(),
            is_whole_run: false,
            machine,
            code,
            frame: Vec::new(),
            spine: trail::Node::REFL,
            calls: 0,
            site: 0,
            constants: vec![None; code.definitions.len()],
            open: Vec::new(),
            lead: String::new(),
            question: None,
            is_writing: false,
            has_closures: false,
        }
    }

    fn run_whole(&mut self, arguments: &[Datum], describes_error: bool) -> Fallible<Datum> {
        self.is_whole_run = true;
        let result: Datum = self.enter(0, arguments, true)?;
        if !describes_error || result.bare().shape() != shape::ERR {
            return Ok(result);
        }
        const NAME: &str = "the error's message";
        self.site = 0;
        self.ask(NAME, result.items());
        let error: Datum = result.items().first().cloned().ok_or_else(unfit)?;
        let described: Datum = Err::<Datum, Datum>(self.answer_or_own(NAME, &error)?).into();
        Ok(if self.is_traced() {
            described.marked(result.via(), result.outline())
        } else {
            described
        })
    }
}
