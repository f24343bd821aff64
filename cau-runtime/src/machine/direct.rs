//! Runs terms on integers and flags directly: the same steps and trail as the frames would give, on
//! the native stack and without environments.
//!
//! Such a term has no effects. So at anything else, an error or a limit, the attempt is undone
//! and the frames take over for the rest of the run.

use cau_syntax::fuel::TICKS_PER_CALL;

use super::Machine;
use super::call::CALLS_PER_CHECK;
use crate::base::heap::stack_address;
use crate::base::limits::{Budget, Limit};
use crate::ops::integer::{self, Unboxed};
use crate::program::{IntOperand, Kind, Lambda, Literal, Program, Shortcut, Term, TermId};
use crate::trail::{Builder, Node, Rule};
use crate::value::{Env, Val};

const STACK_BYTES: usize = 32 << 10;
/// More than frames would take for a recursion that fits in that stack.
const FRAME_BYTES: usize = 1 << 20;

/// The run that an attempt is part of.
trait Setting {
    fn budget(&self) -> &Budget;

    fn input(&self, index: u32) -> Option<Unboxed>;

    /// Lets `build` add to the trail, if there is one.
    fn trail(&mut self, build: impl FnOnce(&mut Builder) -> Node) -> Node;

    /// Notes a call that has been paid for.
    fn count(&mut self, lambda: &Lambda) -> Option<()>;
}

struct Attempt<'a, S> {
    setting: &'a mut S,
    program: &'a Program,
    /// The variables of all the calls under way, the innermost last.
    locals: Vec<Unboxed>,
    /// That of the term which has last come to a value.
    trail: Node,
    stack_end: usize,
}

fn unboxed(value: &Val) -> Option<Unboxed> {
    if let Val::Int(int) = *value {
        Some(int.into())
    } else if let Val::Bool(flag) = *value {
        Some(flag.into())
    } else {
        None
    }
}

impl Setting for Machine<'_, '_> {
    #[inline(always)]
    fn budget(&self) -> &Budget {
        &self.budget
    }

    fn input(&self, index: u32) -> Option<Unboxed> {
        unboxed(&self.scope.inputs[index as usize])
    }

    #[inline(always)]
    fn trail(&mut self, build: impl FnOnce(&mut Builder) -> Node) -> Node {
        build(&mut self.unit.builder)
    }

    #[inline(always)]
    fn count(&mut self, lambda: &Lambda) -> Option<()> {
        self.calls_made += 1;
        if self.calls_made.is_multiple_of(CALLS_PER_CHECK) {
            self.check_space().ok()?;
        }
        self.unit.history.record(lambda.completes.as_ref()?);
        Some(())
    }
}

/// The value in the unit that is this program's main term, if that takes no machine and no limit
/// is near.
#[cfg(feature = "records")]
pub(crate) fn value_in_unit(
    program: &Program,
    inputs: &[Unboxed],
    limits: &crate::base::limits::Limits,
) -> Option<Unboxed> {
    struct Alone<'i>(Budget, &'i [Unboxed]);

    impl Setting for Alone<'_> {
        #[inline(always)]
        fn budget(&self) -> &Budget {
            &self.0
        }

        #[inline(always)]
        fn input(&self, index: u32) -> Option<Unboxed> {
            self.1.get(index as usize).copied()
        }

        #[inline(always)]
        fn trail(&mut self, _: impl FnOnce(&mut Builder) -> Node) -> Node {
            Node::REFL
        }

        #[inline(always)]
        fn count(&mut self, _: &Lambda) -> Option<()> {
            Some(())
        }
    }

    let is_plain: bool = matches!(program.kind(Program::MAIN), Kind::Unit(_))
        && program.strategy == cau_syntax::Strategy::Value
        && !(program.inspects || program.sees_influence)
        && limits.get(Limit::Memory) >= 64 * FRAME_BYTES as u64;
    is_plain.then_some(())?;
    let mut alone: Alone<'_> = Alone(Budget::new(limits), inputs);
    let body: TermId = program.child(Program::MAIN, 0);
    Attempt::new(&mut alone, program, Vec::with_capacity(8)).eval(
        body,
        Node::REFL,
        0,
        limits.get(Limit::Depth),
        false,
    )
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
        let mut attempt: Attempt<'_, Self> = Attempt::new(self, program, locals);
        let outcome: Option<(Unboxed, Node)> = attempt
            .eval(body, trail, 0, depth, true)
            .zip(Some(attempt.trail));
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

impl<'a, S: Setting> Attempt<'a, S> {
    #[inline(always)]
    fn new(setting: &'a mut S, program: &'a Program, locals: Vec<Unboxed>) -> Self {
        let stack_end: usize = stack_address().saturating_sub(STACK_BYTES);
        Self {
            setting,
            program,
            locals,
            trail: Node::REFL,
            stack_end,
        }
    }

    /// Goes on from `trail`. The locals from `own` on end with the term. `depth` more calls may wait,
    /// and `is_tail` says that one here would take the place of one that does.
    fn eval(
        &mut self,
        mut id: TermId,
        mut trail: Node,
        own: usize,
        mut depth: u64,
        mut is_tail: bool,
    ) -> Option<Unboxed> {
        (stack_address() > self.stack_end).then_some(())?;
        let program: &Program = self.program;
        let value: Unboxed = loop {
            let term: &Term = program.term(id);
            if term.flat_height > 0 {
                if term.flat_height > 1 {
                    trail = self.then_fixed(trail, term, |builder| program.flat_trail(id, builder));
                }
                break self.flat(id, self.locals.len())?;
            }
            let children: &[TermId] = program.children(id);
            match (term.shortcut, &term.kind) {
                (Shortcut::FlatFirst, kind) => {
                    trail =
                        self.then_fixed(trail, term, |builder| program.shortcut_trail(id, builder));
                    let first: Unboxed = self.flat(children[0], self.locals.len())?;
                    id = self.go_on(kind, children, first)?;
                }
                (Shortcut::Call(lambda, body), _) => {
                    trail =
                        self.then_fixed(trail, term, |builder| program.shortcut_trail(id, builder));
                    (depth, is_tail) = (depth.checked_sub((!is_tail).into())?, true);
                    self.call(lambda, body, &children[1..], own)?;
                    id = body;
                }
                (Shortcut::Int(op, _), _) => {
                    let (left, spine) = self.operand(children[0], Node::REFL, depth)?;
                    let (right, spine) = self.operand(children[1], spine, depth)?;
                    trail = self.step(trail, spine, 0, Rule::Delta);
                    break integer::unboxed(op, self.setting.budget(), left.int()?, right.int()?)?;
                }
                (_, Kind::ShortCircuit(connective)) => {
                    let (mut result, mut spine) = self.operand(children[0], Node::REFL, depth)?;
                    let is_decided: bool = result.flag()? == connective.decided_by();
                    if !is_decided {
                        (result, spine) = self.operand(children[1], spine, depth)?;
                    }
                    trail = self.step(trail, spine, is_decided.into(), Rule::Delta);
                    break result.flag()?.into();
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
                }
                _ => return None,
            }
        };
        self.locals.truncate(own);
        self.trail = trail;
        Some(value)
    }

    /// `before`, and then the steps that this term always takes.
    #[inline(always)]
    fn then_fixed(
        &mut self,
        before: Node,
        term: &Term,
        build: impl FnOnce(&mut Builder) -> Node,
    ) -> Node {
        self.setting.trail(
            #[inline(always)]
            |builder| {
                let steps: Node = builder.fixed(term.key(), build);
                builder.then(before, steps)
            },
        )
    }

    /// Its value, and the spine with its trail.
    #[inline(always)]
    fn operand(&mut self, id: TermId, spine: Node, depth: u64) -> Option<(Unboxed, Node)> {
        let value: Unboxed = self.eval(id, Node::REFL, self.locals.len(), depth, false)?;
        let trail: Node = self.trail;
        Some((
            value,
            self.setting.trail(
                #[inline(always)]
                |builder| builder.app(spine, trail),
            ),
        ))
    }

    /// The step after the operands, of which the last `idle` have not moved.
    #[inline(always)]
    fn step(&mut self, outer: Node, spine: Node, idle: usize, rule: Rule) -> Node {
        self.setting.trail(
            #[inline(always)]
            |builder| {
                let spine: Node = builder.app_idle(spine, idle);
                let before: Node = builder.then(outer, spine);
                builder.step(before, rule)
            },
        )
    }

    /// What follows the first part of an `if` or a `let`.
    #[inline(always)]
    fn go_on(&mut self, kind: &Kind, children: &[TermId], first: Unboxed) -> Option<TermId> {
        if let Kind::If = kind {
            return if first.flag()? {
                children.get(1).copied()
            } else {
                children.last().copied()
            };
        }
        self.locals.push(first);
        Some(children[1])
    }

    /// Puts the arguments in the place of the locals from `own` on, and pays.
    #[inline(always)]
    fn call(
        &mut self,
        lambda: TermId,
        body: TermId,
        arguments: &[TermId],
        own: usize,
    ) -> Option<()> {
        let top: usize = self.locals.len();
        for &argument in arguments {
            let value: Unboxed = self.flat(argument, top)?;
            self.locals.push(value);
        }
        if own < top {
            self.locals.drain(own..top);
        }

        let ticks: u64 = u64::from(self.program.term(body).cost) * TICKS_PER_CALL;
        self.setting.budget().spend(ticks).ok()?;
        if let Kind::Lam(details) = self.program.kind(lambda) {
            self.setting.count(details)?;
        }
        Some(())
    }

    /// A flat term, whose variables are the locals below `top`.
    #[inline(always)]
    fn flat(&self, id: TermId, top: usize) -> Option<Unboxed> {
        let term: &Term = self.program.term(id);
        match (term.shortcut, &term.kind) {
            (Shortcut::Int(op, [left, right]), _) => integer::unboxed(
                op,
                self.setting.budget(),
                self.int(left, top)?,
                self.int(right, top)?,
            ),
            (_, &Kind::Var { index, .. }) => self.local(index, top),
            (_, &Kind::Literal(Literal::Int(int))) => Some(int.into()),
            (_, &Kind::Literal(Literal::Bool(flag))) => Some(flag.into()),
            (_, &Kind::Input(index)) => self.setting.input(index),
            _ => None,
        }
    }

    #[inline(always)]
    fn local(&self, index: u32, top: usize) -> Option<Unboxed> {
        self.locals
            .get(top.wrapping_sub(1 + index as usize))
            .copied()
    }

    #[inline(always)]
    fn int(&self, operand: IntOperand, top: usize) -> Option<i64> {
        match operand {
            IntOperand::Const(int) => Some(int.into()),
            IntOperand::Var(index) => self.local(index, top)?.int(),
            IntOperand::Other(id) => self.deeper(id, top)?.int(),
        }
    }

    /// Recursion is bounded by `flat_height`.
    #[inline(never)]
    fn deeper(&self, id: TermId, top: usize) -> Option<Unboxed> {
        self.flat(id, top)
    }
}
