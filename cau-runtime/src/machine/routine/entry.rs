//! Where the machine hands over to a routine, and takes its result back.

use super::Evaluator;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limit;
use crate::machine::Machine;
use crate::ops::library::{Operands, is_identical};
use crate::program::routine::Routines;
use crate::program::shape;
use crate::trail;
use crate::value::{Datum, Val};

impl Machine<'_, '_> {
    /// Calls the first routine. With `describes_error`, a last answer stands for any error in its result.
    pub(in crate::machine) fn call_routine(
        &mut self,
        code: &Routines,
        first: usize,
        describes_error: bool,
    ) -> Fallible<Val> {
        self.with_evaluator(code, first, |evaluator, arguments| {
            evaluator.is_whole_run = true;
            let result: Datum = evaluator
                .enter(0, arguments, true)?
                .loaded(evaluator.budget())?;
            if !describes_error || result.shape() != shape::ERR {
                return Ok(result);
            }
            evaluator.site = 0;
            Ok(Err::<Datum, Datum>(evaluator.take_answer("the error's message")?).into())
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
            evaluator.site = 0;
            match (result, evaluator.take_answer(path)) {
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

    /// The arguments are the values from `first` on.
    fn with_evaluator(
        &mut self,
        code: &Routines,
        first: usize,
        work: impl FnOnce(&mut Evaluator<'_, '_, '_>, &[Datum]) -> Fallible<Datum>,
    ) -> Fallible<Val> {
        let given: Vec<Val> = self.values.split_off(first);
        let mut evaluator: Evaluator<'_, '_, '_> = Evaluator {
            is_told: self.audience.watcher.is_some(),
            is_whole_run: false,
            machine: self,
            code,
            frame: Vec::new(),
            spine: trail::Node::REFL,
            calls: 0,
            site: 0,
            constants: vec![None; code.definitions.len()],
            open: Vec::new(),
            lead: String::new(),
        };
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
