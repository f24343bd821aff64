//! Delayed work: `thunk`, `lazy`, and arguments under call by name and call by need.
//!
//! A delayed value never changes. What a shared one came to is kept by the unit that forced it,
//! so each unit's history stands alone and no cycle of pointers can form.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::watch::Event;
use super::{Machine, Next, stuck};
use crate::fault::{ErrorKind, Fallible};
use crate::heap::Shared;
use crate::print::brief;
use crate::program::{Delay, Kind, Program, Strategy, TermId};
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
    pub(super) fn delay(&mut self, delay: Delay, term: TermId, env: Env) -> Val {
        let cell = self.close(term, env);
        self.report(Event::Delay(&cell));
        Val::Delayed(delay, cell)
    }

    /// The argument as it is passed without being evaluated, unless the program is strict.
    #[inline]
    pub(super) fn suspend(&mut self, program: &Program, term: TermId, env: &Env) -> Option<Val> {
        let delay = match program.strategy {
            Strategy::Value => return None,
            Strategy::Name => Delay::ByName,
            Strategy::Need => Delay::ByNeed,
        };
        Some(match program.kind(term) {
            Kind::Const(value) => value.clone(),
            Kind::Var { index, .. } => env.get(*index).value.clone(),
            Kind::Input(index) => self.scope.inputs[*index as usize].clone(),
            Kind::Lam(_) => Val::Function(self.close(term, env.clone())),
            Kind::Item(index) => {
                Val::Function(self.close(program.items[*index as usize].1, Env::EMPTY))
            }
            Kind::Delay(own, _) => self.delay(*own, term, env.clone()),
            _ => self.delay(delay, term, env.clone()),
        })
    }

    /// Returns the value, evaluating it in place if it is an unevaluated argument.
    #[inline]
    pub(super) fn demand(&mut self, mut value: Val) -> Fallible<Next> {
        while value.is_suspended() {
            value = match &value {
                Val::Delayed(delay, cell) => return self.run_cell(*delay, cell),
                _ => self.unwrap_observed(value),
            };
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

    pub(super) fn force(
        &mut self,
        program: &Program,
        term: TermId,
        mut value: Val,
    ) -> Fallible<Next> {
        while let Val::Observed(_) = value {
            value = self.unwrap_observed(value);
        }
        match &value {
            Val::Delayed(delay, cell) => self.run_cell(*delay, cell),
            _ => {
                let message = format!(
                    "`force` needs a `thunk` or a `lazy`, and `{}` is neither",
                    brief(&value)
                );
                Err(stuck(ErrorKind::Type, message, program, term))
            }
        }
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
        let (body, env) = match program.kind(cell.term) {
            Kind::Delay(_, None) => (program.child(cell.term, 0), cell.env.clone()),
            Kind::Delay(..) => (
                program.child(cell.term, 0),
                cell.env.clone().bind(Val::Delayed(delay, cell.clone())),
            ),
            _ => (cell.term, cell.env.clone()),
        };
        self.count_call(program, cell.term, body)?;
        Ok(Next::Eval(body, env))
    }

    pub(super) fn remember(&mut self, cell: Shared<Closure>, value: Val) -> Next {
        self.unit.forced.set(cell, Some(value.clone()));
        Next::Return(value)
    }
}
