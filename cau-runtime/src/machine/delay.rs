//! Delayed work: `thunk`, `lazy`, and arguments under call by name and call by need.
//!
//! A delayed value never changes. What a shared one came to is kept by the unit that forced it,
//! so each unit's history stands alone and no cycle of pointers can form.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::watch::Event;
use super::{Machine, Next, stuck};
use crate::base::fault::{ErrorKind, Fallible};
use crate::base::heap::Shared;
use crate::print::brief;
use crate::program::{Delay, Kind, Program, TermId, extension};
use crate::trail::Rule;
use crate::value::{Closure, Env, Val};

/// The shared values that one unit has forced; `None` while one is running.
#[derive(Default)]
pub(super) struct Forced {
    cells: FxHashMap<usize, (Shared<Closure>, Option<Val>)>,
    sweep_at: usize,
}

impl Forced {
    #[inline]
    pub fn bytes(&self) -> usize {
        self.cells.capacity() * 48
    }

    fn set(&mut self, cell: Shared<Closure>, value: Option<Val>) {
        if self.cells.len() > self.sweep_at {
            // Nothing can force a cell that only this table still holds.
            self.cells.retain(|_, entry| !entry.0.is_unique());
            self.sweep_at = self.cells.len() * 2 + 1024;
        }
        self.cells.insert(cell.address(), (cell, value));
    }
}

impl Machine<'_, '_> {
    pub(super) fn start_delay(&mut self, delay: Delay, term: TermId, env: Env) -> Fallible<Next> {
        let delayed = self.delay(delay, term, env);
        self.demand(delayed)
    }

    fn delay(&mut self, delay: Delay, term: TermId, env: Env) -> Val {
        let cell = self.close(term, env);
        self.report(Event::Delay(&cell));
        Val::Delayed(delay, cell)
    }

    /// The argument as it is passed without being evaluated, unless the program is strict.
    #[inline]
    pub(super) fn suspend(&mut self, program: &Program, term: TermId, env: &Env) -> Option<Val> {
        let delay = Delay::of_arguments(program.strategy)?;
        Some(match program.kind(term) {
            Kind::Literal(literal) => literal.into(),
            Kind::Var { index, .. } => self.variable(env, *index),
            Kind::Input(index) => self.input(*index),
            Kind::Lam(_) => Val::Function(self.close(term, env.clone())),
            Kind::Item(index) => self.item(program, *index),
            Kind::Delay(own, _) => self.delay(*own, term, env.clone()),
            Kind::Apply
            | Kind::Let(_)
            | Kind::Open(..)
            | Kind::Unit(_)
            | Kind::Inspect(_)
            | Kind::History
            | Kind::Observe(_)
            | Kind::Fit(_)
            | Kind::Arm(_)
            | Kind::Pattern(_)
            | extension!() => self.delay(delay, term, env.clone()),
        })
    }

    /// Returns the value, evaluating it in place if it is an unevaluated argument.
    #[inline]
    pub(super) fn demand(&mut self, mut value: Val) -> Fallible<Next> {
        while value.is_suspended() {
            if let Val::Delayed(delay, cell) = &value {
                return self.run_cell(*delay, cell);
            }
            value = self.unwrap_observed(value);
        }
        Ok(Next::Return(value))
    }

    /// Demands a field on behalf of `then`.
    pub(super) fn demand_aside(&mut self, field: Val, then: Frame) -> Fallible<Next> {
        // A field that only an observation holds back is a value already, and takes no step.
        if field.unobserved().is_suspended() {
            self.step_aside(then);
        } else {
            self.frames.push(then);
        }
        self.demand(field)
    }

    pub(super) fn force(&mut self, program: &Program, term: TermId) -> Fallible<Next> {
        let mut value = self.pop_value();
        while let Val::Observed(_) = value {
            value = self.unwrap_observed(value);
        }
        let Val::Delayed(delay, cell) = &value else {
            let message = format!(
                "`force` needs a `thunk` or a `lazy`, and `{}` is neither",
                brief(&value)
            );
            return Err(stuck(ErrorKind::Type, message, program, term));
        };
        self.run_cell(*delay, cell)
    }

    fn run_cell(&mut self, delay: Delay, cell: &Shared<Closure>) -> Fallible<Next> {
        let program: &Program = &cell.scope.program;
        if matches!(delay, Delay::Lazy | Delay::ByNeed) {
            match self
                .unit
                .forced
                .cells
                .get(&cell.address())
                .map(|entry| entry.1.clone())
            {
                Some(Some(value)) => {
                    // `force` has taken its `δ` already.
                    if delay == Delay::ByNeed {
                        self.trail = self.unit.builder.step(self.trail, Rule::Delta);
                    }
                    self.report(Event::Force {
                        delay,
                        cell,
                        reused: true,
                    });
                    self.depend_on_unit();
                    return Ok(Next::Return(value));
                }
                Some(None) => {
                    let message = "this lazy value needs itself, so it can never be computed";
                    return Err(stuck(ErrorKind::Limit, message.into(), program, cell.term));
                }
                None => self.unit.forced.set(cell.clone(), None),
            }
            self.frames.push(Frame::Remember(cell.clone()));
        }
        self.switch_to(&cell.scope);
        self.report(Event::Force {
            delay,
            cell,
            reused: false,
        });
        let (mut body, mut env) = (cell.term, cell.env.clone());
        if let Kind::Delay(_, own_name) = program.kind(cell.term) {
            body = program.child(cell.term, 0);
            if own_name.is_some() {
                env = env.bind(Val::Delayed(delay, cell.clone()));
            }
        }
        self.count_call(program, cell.term, body)?;
        Ok(Next::Eval(body, env))
    }

    pub(super) fn remember(&mut self, cell: Shared<Closure>, value: Val) -> Next {
        self.unit.forced.set(cell, Some(value.clone()));
        Next::Return(value)
    }
}
