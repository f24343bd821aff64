//! Runs a `fn` item on integers directly: the same steps and trail as the frames would give, on the
//! native stack and without environments.
//!
//! Such a function has no effects. So at anything else, an error or a limit, the attempt is undone
//! and the frames take over for the rest of the run.

use cau_syntax::fuel::TICKS_PER_CALL;

use super::Machine;
use super::call::CALLS_PER_CHECK;
use crate::base::heap::stack_address;
use crate::base::limits::Limit;
use crate::ops::integer::{self, Unboxed};
use crate::program::{IntOperand, Kind, Literal, Program, Shortcut, TermId};
use crate::trail::{Node, Rule};
use crate::value::{Env, Val};

const STACK_BYTES: usize = 32 << 10;
/// More than frames would take for a recursion that fits in that stack.
const FRAME_BYTES: usize = 1 << 20;

struct Attempt<'a, 'r, 'w> {
    machine: &'a mut Machine<'r, 'w>,
    program: &'a Program,
    /// The variables of all the calls under way, the innermost last.
    locals: Vec<Unboxed>,
    stack_end: usize,
}

fn unboxed(value: &Val) -> Option<Unboxed> {
    if let Val::Int(int) = *value {
        Some(Unboxed::Int(int))
    } else if let Val::Bool(flag) = *value {
        Some(Unboxed::Bool(flag))
    } else {
        None
    }
}

impl Machine<'_, '_> {
    /// The value of a body whose call has begun. After `None`, nothing has changed.
    #[inline(never)]
    pub(super) fn run_directly(
        &mut self,
        program: &Program,
        body: TermId,
        env: &Env,
    ) -> Option<Val> {
        self.may_run_directly = false;
        let mut locals: Vec<Unboxed> = env
            .bindings()
            .map(|own| unboxed(&own.value))
            .collect::<Option<_>>()?;
        locals.reverse();
        let before = (
            self.budget.clone(),
            self.calls_made,
            self.unit.builder.mark(),
        );
        let (trail, depth): (Node, u64) = (
            self.trail,
            self.limits.get(Limit::Depth) - self.calls.len() as u64,
        );
        self.other_bytes += FRAME_BYTES;
        let stack_end: usize = stack_address().saturating_sub(STACK_BYTES);
        let mut attempt: Attempt<'_, '_, '_> = Attempt {
            machine: self,
            program,
            locals,
            stack_end,
        };
        let outcome: Option<(Unboxed, Node)> = attempt.eval(body, trail, 0, depth, true);
        self.other_bytes -= FRAME_BYTES;
        // The named steps stay: the frames take the same ones again, in the same order.
        let Some((value, trail)) = outcome else {
            (self.budget, self.calls_made) = (before.0, before.1);
            self.unit.builder.undo(before.2);
            return None;
        };
        (self.trail, self.may_run_directly) = (trail, true);
        Some(value.into())
    }
}

impl Attempt<'_, '_, '_> {
    /// Goes on from `trail`. The locals from `own` on end with the term. `depth` more calls may wait,
    /// and `is_tail` says that one here would take the place of one that does.
    fn eval(
        &mut self,
        mut id: TermId,
        mut trail: Node,
        own: usize,
        mut depth: u64,
        mut is_tail: bool,
    ) -> Option<(Unboxed, Node)> {
        (stack_address() > self.stack_end).then_some(())?;
        let program: &Program = self.program;
        let value: Unboxed = loop {
            let (term, children) = (program.term(id), program.children(id));
            let steps: Node = match (term.shortcut, &term.kind) {
                _ if term.flat_height == 1 => break self.flat(id)?,
                _ if term.flat_height > 1 => {
                    let steps: Node = self
                        .machine
                        .fixed_trail(term, |builder| program.flat_trail(id, builder));
                    trail = self.machine.unit.builder.then(trail, steps);
                    break self.flat(id)?;
                }
                (Shortcut::FlatFirst, kind) => {
                    let steps: Node = self
                        .machine
                        .fixed_trail(term, |builder| program.shortcut_trail(id, builder));
                    let first: Unboxed = self.flat(children[0])?;
                    id = self.go_on(kind, children, first)?;
                    steps
                }
                (Shortcut::Call(lambda), _) => {
                    let steps: Node = self
                        .machine
                        .fixed_trail(term, |builder| program.shortcut_trail(id, builder));
                    (depth, is_tail) = (depth.checked_sub((!is_tail).into())?, true);
                    id = self.call(lambda, &children[1..], own)?;
                    steps
                }
                (Shortcut::Int(op, _), _) => {
                    let (left, spine) = self.operand(children[0], Node::REFL, depth)?;
                    let (right, spine) = self.operand(children[1], spine, depth)?;
                    trail = self.step(trail, spine, 0, Rule::Delta);
                    break integer::unboxed(op, &self.machine.budget, left.int()?, right.int()?)?;
                }
                (_, Kind::ShortCircuit(connective)) => {
                    let (mut result, mut spine) = self.operand(children[0], Node::REFL, depth)?;
                    let is_decided: bool = result.flag()? == connective.decided_by();
                    if !is_decided {
                        (result, spine) = self.operand(children[1], spine, depth)?;
                    }
                    trail = self.step(trail, spine, is_decided.into(), Rule::Delta);
                    break Unboxed::Bool(result.flag()?);
                }
                (_, kind @ (Kind::If | Kind::Let(_))) => {
                    let (first, spine) = self.operand(children[0], Node::REFL, depth)?;
                    let (idle, rule) = if let Kind::If = kind {
                        (2, Rule::Delta)
                    } else {
                        (0, Rule::Beta)
                    };
                    trail = self.step(trail, spine, idle, rule);
                    id = self.go_on(kind, children, first)?;
                    continue;
                }
                _ => return None,
            };
            trail = self.machine.unit.builder.then(trail, steps);
        };
        self.locals.truncate(own);
        Some((value, trail))
    }

    /// Its value, and the spine with its trail.
    #[inline(always)]
    fn operand(&mut self, id: TermId, spine: Node, depth: u64) -> Option<(Unboxed, Node)> {
        let (value, trail) = self.eval(id, Node::REFL, self.locals.len(), depth, false)?;
        Some((value, self.machine.unit.builder.app(spine, trail)))
    }

    /// The step after the operands, of which the last `idle` have not moved.
    #[inline(always)]
    fn step(&mut self, outer: Node, spine: Node, idle: usize, rule: Rule) -> Node {
        let builder = &mut self.machine.unit.builder;
        let spine: Node = builder.app_idle(spine, idle);
        let before: Node = builder.then(outer, spine);
        builder.step(before, rule)
    }

    /// What follows the first part of an `if` or a `let`.
    #[inline(always)]
    fn go_on(&mut self, kind: &Kind, children: &[TermId], first: Unboxed) -> Option<TermId> {
        if let Kind::If = kind {
            return Some(children[2 - usize::from(first.flag()?)]);
        }
        self.locals.push(first);
        Some(children[1])
    }

    /// Puts the arguments in the place of the locals from `own` on, pays, and gives the body.
    #[inline(always)]
    fn call(&mut self, lambda: TermId, arguments: &[TermId], own: usize) -> Option<TermId> {
        let top: usize = self.locals.len();
        for &argument in arguments {
            let value: Unboxed = self.flat_below(argument, top)?;
            self.locals.push(value);
        }
        if own < top {
            self.locals.drain(own..top);
        }
        let (machine, body) = (&mut *self.machine, self.program.child(lambda, 0));
        machine
            .budget
            .spend(u64::from(self.program.term(body).cost) * TICKS_PER_CALL)
            .ok()?;
        machine.calls_made += 1;
        if machine.calls_made.is_multiple_of(CALLS_PER_CHECK) {
            machine.check_space().ok()?;
        }
        if let Kind::Lam(details) = self.program.kind(lambda) {
            machine.unit.history.record(details.completes.as_ref()?);
        }
        Some(body)
    }

    #[inline(always)]
    fn flat(&self, id: TermId) -> Option<Unboxed> {
        self.flat_below(id, self.locals.len())
    }

    /// A flat term, whose variables are the locals below `top`.
    #[inline(always)]
    fn flat_below(&self, id: TermId, top: usize) -> Option<Unboxed> {
        let term = self.program.term(id);
        let local = |index: u32| {
            self.locals
                .get(top.wrapping_sub(1 + index as usize))
                .copied()
        };
        let int = |operand: IntOperand| match operand {
            IntOperand::Const(int) => Some(int.into()),
            IntOperand::Var(index) => local(index)?.int(),
            IntOperand::Other(id) => self.deeper(id, top)?.int(),
        };
        match (term.shortcut, &term.kind) {
            (Shortcut::Int(op, [left, right]), _) => {
                integer::unboxed(op, &self.machine.budget, int(left)?, int(right)?)
            }
            (_, &Kind::Var { index, .. }) => local(index),
            (_, &Kind::Literal(Literal::Int(int))) => Some(Unboxed::Int(int)),
            (_, &Kind::Literal(Literal::Bool(flag))) => Some(Unboxed::Bool(flag)),
            (_, &Kind::Input(index)) => unboxed(&self.machine.scope.inputs[index as usize]),
            _ => None,
        }
    }

    /// Recursion is bounded by `flat_height`.
    #[inline(never)]
    fn deeper(&self, id: TermId, top: usize) -> Option<Unboxed> {
        self.flat_below(id, top)
    }
}
