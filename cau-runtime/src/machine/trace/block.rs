//! Evaluates a strict block on marked values.

use cau_syntax::Strategy;
use rustc_hash::FxHashMap;

use super::{CLOSURE, Open, Tracer, UNIT, untraceable};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::{self, Shared};
use crate::base::limits::Budget;
use crate::machine::Machine;
use crate::machine::routine::entry::failed;
use crate::machine::watch::Site;
use crate::program::{Construction, Delay, Kind, Program, TermId, shape};
use crate::value::mark;
use crate::value::{Datum, Scope, Tag, Val};

/// The last of a chain of bindings.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Env(u32);

impl Env {
    pub const EMPTY: Self = Self(u32::MAX);
}

/// Bindings and closures, which last as long as the trace does, as its steps do.
#[derive(Default)]
pub(super) struct Closures {
    bindings: Vec<(Datum, Env)>,
    made: Vec<(u32, TermId, Env)>,
}

pub(super) struct Evaluator<'e, 'r, 'w> {
    machine: &'e mut Machine<'r, 'w>,
    /// What the current unit's lazy values have come to.
    forced: FxHashMap<usize, Datum>,
}

pub(super) fn stuck(kind: ErrorKind) -> Box<Fault> {
    Fault::new(kind, "the block is stuck")
}

impl<'e, 'r, 'w> Evaluator<'e, 'r, 'w> {
    pub fn new(machine: &'e mut Machine<'r, 'w>) -> Self {
        Self {
            machine,
            forced: FxHashMap::default(),
        }
    }

    pub fn tracer(&mut self) -> Fallible<&mut Tracer<'w>> {
        self.machine.tracer.as_deref_mut().ok_or_else(untraceable)
    }

    pub fn budget(&self) -> &Budget {
        &self.machine.budget
    }

    pub fn scope(&mut self) -> Fallible<Shared<Scope>> {
        self.tracer()
            .map(|own| own.graph.runs[own.run as usize].scope.clone())
    }

    /// All of it counts as read.
    pub fn whole(&self, value: &Datum) -> Val {
        value.to_val(&mut { usize::MAX }, self.budget())
    }

    pub fn bind(&mut self, env: Env, value: Datum) -> Fallible<Env> {
        let bindings: &mut Vec<(Datum, Env)> = &mut self.tracer()?.graph.closures.bindings;
        bindings.push((value, env));
        Ok(Env(bindings.len() as u32 - 1))
    }

    pub fn eval(&mut self, term: TermId, env: Env) -> Fallible<Datum> {
        self.step(term, |own, program| own.eval_kind(program, term, env))
    }

    pub fn step(
        &mut self,
        term: TermId,
        work: impl FnOnce(&mut Self, &Program) -> Fallible<Datum>,
    ) -> Fallible<Datum> {
        let (scope, open): (Shared<Scope>, Open) =
            (self.scope()?, self.tracer()?.open(Site::Term(term))?);
        let outcome: Fallible<Datum> = heap::deeper(|| work(self, &scope.program));
        let outcome: Fallible<Datum> = outcome.and_then(|value| {
            self.budget()
                .check(self.machine.check_space())
                .map(|()| value)
        });
        let (tracer, budget) = (
            self.machine.tracer.as_deref_mut().ok_or_else(untraceable)?,
            &self.machine.allowance,
        );
        match outcome {
            Ok(value) => Ok(tracer.close(open, value, budget)),
            Err(fault) => {
                tracer.abandon(open, true);
                Err(fault)
            }
        }
    }

    fn each(&mut self, terms: &[TermId], env: Env) -> Fallible<Vec<Datum>> {
        terms.iter().map(|&own| self.eval(own, env)).collect()
    }

    fn eval_kind(&mut self, program: &Program, term: TermId, env: Env) -> Fallible<Datum> {
        let all: &[TermId] = program.children(term);
        (program.strategy == Strategy::Value)
            .then_some(())
            .ok_or_else(untraceable)?;
        match program.kind(term) {
            Kind::Literal(literal) => Datum::of(&literal.into(), self.budget()),
            Kind::Var { index, .. } => {
                let bindings: &[(Datum, Env)] = &self.tracer()?.graph.closures.bindings;
                let mut chain = std::iter::successors(bindings.get(env.0 as usize), |own| {
                    bindings.get(own.1.0 as usize)
                });
                chain
                    .nth(*index as usize)
                    .map(|own| own.0.clone())
                    .ok_or_else(untraceable)
            }
            Kind::Input(index) => self
                .tracer()?
                .input(*index as usize)
                .ok_or_else(untraceable),
            Kind::Item(index) => self.close(program.items[*index as usize].1, Env::EMPTY),
            Kind::Lam(_) | Kind::Delay(..) => self.close(term, env),
            Kind::Apply => {
                all[1..]
                    .iter()
                    .try_fold(self.eval(all[0], env)?, |function, &argument| {
                        let argument: Datum = self.eval(argument, env)?;
                        self.apply(&function, argument)
                    })
            }
            Kind::Let(_) => {
                let value: Datum = self.eval(all[0], env)?;
                self.bind(env, value).and_then(|env| self.eval(all[1], env))
            }
            Kind::Open(..) => {
                let (unit, start): (Datum, usize) = (self.eval(all[0], env)?, mark::noted());
                let (UNIT, [value]) = (unit.shape(), unit.items()) else {
                    return Err(stuck(ErrorKind::NotAUnit));
                };
                mark::take_noted(start);
                let value: Datum = self.tracer()?.link(value.clone(), unit.via());
                self.bind(env, value).and_then(|env| self.eval(all[1], env))
            }
            Kind::Unit(_) => {
                let outer: FxHashMap<usize, Datum> = std::mem::take(&mut self.forced);
                let value: Fallible<Datum> = self.eval(all[0], env);
                self.forced = outer;
                Ok(Datum::data(UNIT, vec![value?]))
            }
            Kind::If => {
                let holds: bool = self.eval(all[0], env)?.truth()?;
                self.eval(all[2 - usize::from(holds)], env)
            }
            Kind::ShortCircuit(connective) => {
                let left: bool = self.eval(all[0], env)?.truth()?;
                Ok(if left == connective.decided_by() {
                    left
                } else {
                    self.eval(all[1], env)?.truth()?
                }
                .into())
            }
            Kind::Match => self.choose_arm(program, all, env),
            Kind::Op(op) => self
                .each(all, env)
                .and_then(|operands| self.operate(*op, &operands)),
            Kind::TypedOp(typed) => self
                .each(all, env)
                .and_then(|operands| self.operate_at(typed, &operands)),
            Kind::Fit(wanted) => self
                .eval(all[0], env)
                .and_then(|value| self.fit(value, wanted)),
            Kind::Field(name) => {
                let object: Datum = self.eval(all[0], env)?;
                let index: Option<usize> = shape::fields(object.bare().shape())
                    .position(|own| own == &**name)
                    .or(name.parse().ok());
                index
                    .and_then(|index| object.through().items().get(index).cloned())
                    .ok_or_else(|| stuck(ErrorKind::Type))
            }
            Kind::Tuple => self.each(all, env).map(Datum::tuple),
            Kind::List => self.each(all, env).map(Datum::list),
            Kind::New(new) => self
                .each(all, env)
                .and_then(|values| self.construct(new, values)),
            Kind::Host {
                path,
                routine: None,
                ..
            } => {
                let arguments: Vec<Datum> = self.each(all, env)?;
                let arguments: Vec<Val> = arguments.iter().map(|own| self.whole(own)).collect();
                self.tracer()?.answer(path, &arguments, true)
            }
            Kind::Host {
                path,
                routine: Some(index),
                tried,
                ..
            } => {
                let arguments: Vec<Datum> = self.each(all, env)?;
                let result: Datum = self.machine.trace_routine(
                    &program.routines,
                    *index as usize,
                    &arguments,
                    None,
                )?;
                if *tried {
                    result.split()?.map_err(|_| failed(path))
                } else {
                    Ok(result)
                }
            }
            Kind::Routine(describes_error) => {
                let arguments: Vec<Datum> = self.each(all, env)?;
                self.machine
                    .trace_routine(&program.routines, 0, &arguments, Some(*describes_error))
            }
            Kind::Note(_) | Kind::Observe(_) => self.eval(all[0], env),
            // Anything that has been read may have decided which steps were taken.
            Kind::History => {
                let tracer: &mut Tracer<'_> = self.tracer()?;
                mark::note(tracer.graph.all_read);
                tracer.feed.query().map(Datum::from).ok_or_else(untraceable)
            }
            Kind::Chain(stages) => self
                .each(all, env)
                .and_then(|operands| self.chain(stages, &operands)),
            Kind::Force => self
                .eval(all[0], env)
                .and_then(|delayed| self.force(&delayed)),
            Kind::Inspect(_) | Kind::Arm(_) | Kind::Pattern(_) => Err(untraceable()),
        }
    }

    fn construct(&self, new: &Construction, mut values: Vec<Datum>) -> Fallible<Datum> {
        let Some(base) = values.pop_if(|_| new.has_base) else {
            let mut fields: Vec<Datum> = vec![Datum::NOTHING; values.len()];
            new.places
                .iter()
                .zip(values)
                .for_each(|(&place, value)| fields[place] = value);
            return Ok(Datum::group(Tag::Data(new.shape.clone()), fields));
        };
        let mut object: Datum = base.through().clone();
        for (name, value) in shape::fields(&new.written).zip(values) {
            let index: Option<usize> = shape::fields(object.shape()).position(|own| own == name);
            *object
                .items_mut(self.budget())?
                .get_mut(index.unwrap_or(usize::MAX))
                .ok_or_else(untraceable)? = value;
        }
        Ok(object)
    }

    fn close(&mut self, term: TermId, env: Env) -> Fallible<Datum> {
        let tracer: &mut Tracer<'_> = self.tracer()?;
        let made: &mut Vec<(u32, TermId, Env)> = &mut tracer.graph.closures.made;
        made.push((tracer.run, term, env));
        Ok(Datum::data(
            CLOSURE,
            vec![Datum::Int(made.len() as i128 - 1)],
        ))
    }

    /// Does the work in the run that made the closure.
    fn within(
        &mut self,
        closure: &Datum,
        work: impl FnOnce(&mut Self, &Program, TermId, Env) -> Fallible<Datum>,
    ) -> Fallible<Datum> {
        let (CLOSURE, [number]) = (closure.shape(), closure.items()) else {
            return Err(stuck(ErrorKind::NotAFunction));
        };
        let tracer: &mut Tracer<'_> = self.tracer()?;
        let &(run, term, env) = tracer
            .graph
            .closures
            .made
            .get(number.index()?)
            .ok_or_else(untraceable)?;
        let (outer, scope): (u32, Shared<Scope>) =
            (std::mem::replace(&mut tracer.run, run), self.scope()?);
        let result: Fallible<Datum> = work(self, &scope.program, term, env);
        self.tracer()?.run = outer;
        result
    }

    pub fn apply(&mut self, function: &Datum, argument: Datum) -> Fallible<Datum> {
        self.within(function, |own, program, term, env| {
            matches!(program.kind(term), Kind::Lam(_))
                .then_some(())
                .ok_or_else(|| stuck(ErrorKind::NotAFunction))?;
            own.bind(env, argument)
                .and_then(|env| own.eval(program.child(term, 0), env))
        })
    }

    fn force(&mut self, delayed: &Datum) -> Fallible<Datum> {
        self.within(delayed, |own, program, term, env| {
            let (Kind::Delay(delay, name), [number]) = (program.kind(term), delayed.items()) else {
                return Err(stuck(ErrorKind::Type));
            };
            let number: usize = number.index()?;
            if let Some(known) = own.forced.get(&number) {
                return Ok(known.clone());
            }
            let env: Env = if name.is_some() {
                own.bind(env, delayed.clone())?
            } else {
                env
            };
            let value: Datum = own.eval(program.child(term, 0), env)?;
            own.forced
                .extend((*delay == Delay::Lazy).then(|| (number, value.clone())));
            Ok(value)
        })
    }
}
