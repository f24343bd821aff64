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
use crate::program::{IntOperand, Kind, Literal, NamedStep, Program, Shortcut, Term, TermId};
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
    fn count(&mut self) -> Option<()>;

    fn record(&mut self, step: &NamedStep);
}

struct Attempt<'a, S> {
    setting: &'a mut S,
    program: &'a Program,
    /// The variables of all the calls under way, the innermost last, and then stale ones.
    locals: Vec<Unboxed>,
    /// What a term goes on from, and then its trail.
    trail: Node,
    /// The λ whose step is the latest in the history, or else the main term.
    last_called: TermId,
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

    #[inline(always)]
    fn input(&self, index: u32) -> Option<Unboxed> {
        unboxed(&self.scope.inputs[index as usize])
    }

    #[inline(always)]
    fn trail(&mut self, build: impl FnOnce(&mut Builder) -> Node) -> Node {
        build(&mut self.unit.builder)
    }

    #[inline(always)]
    fn count(&mut self) -> Option<()> {
        self.calls_made += 1;
        if self.calls_made.is_multiple_of(CALLS_PER_CHECK) {
            self.has_space()?;
        }
        Some(())
    }

    fn record(&mut self, step: &NamedStep) {
        self.unit.history.record(step);
    }
}

/// The value in the unit that is this program's main term, if that takes no machine and no limit
/// is near.
#[cfg(feature = "records")]
pub(crate) fn value_in_unit(
    program: &Program,
    input: impl Fn(u32) -> Option<Unboxed>,
    limits: &crate::base::limits::Limits,
) -> Option<Unboxed> {
    struct Alone<I>(Budget, I);

    impl<I: Fn(u32) -> Option<Unboxed>> Setting for Alone<I> {
        #[inline(always)]
        fn budget(&self) -> &Budget {
            &self.0
        }

        #[inline(always)]
        fn input(&self, index: u32) -> Option<Unboxed> {
            (self.1)(index)
        }

        #[inline(always)]
        fn trail(&mut self, _: impl FnOnce(&mut Builder) -> Node) -> Node {
            Node::REFL
        }

        #[inline(always)]
        fn count(&mut self) -> Option<()> {
            Some(())
        }

        fn record(&mut self, _: &NamedStep) {}
    }

    let is_plain: bool = matches!(program.kind(Program::MAIN), Kind::Unit(_))
        && program.strategy == cau_syntax::Strategy::Value
        && !(program.inspects || program.sees_influence)
        && limits.get(Limit::Memory) >= 64 * FRAME_BYTES as u64;
    is_plain.then_some(())?;
    let mut alone: Alone<_> = Alone(Budget::new(limits), input);
    let body: TermId = program.child(Program::MAIN, 0);
    Attempt::new(&mut alone, program, Vec::with_capacity(8), Node::REFL).eval(
        body,
        0,
        limits.get(Limit::Depth),
    )
}

impl Machine<'_, '_> {
    #[cold]
    #[inline(never)]
    fn has_space(&self) -> Option<()> {
        self.check_space().ok()
    }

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
        let top: usize = locals.len();
        let mut attempt: Attempt<'_, Self> = Attempt::new(self, program, locals, trail);
        let outcome: Option<(Unboxed, Node)> =
            attempt.eval(body, top, depth).zip(Some(attempt.trail));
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
    fn new(setting: &'a mut S, program: &'a Program, locals: Vec<Unboxed>, trail: Node) -> Self {
        let stack_end: usize = stack_address().saturating_sub(STACK_BYTES);
        Self {
            setting,
            program,
            locals,
            trail,
            last_called: Program::MAIN,
            stack_end,
        }
    }

    /// The value of a term whose variables are the locals below `own`. `depth` more calls may wait.
    fn eval(&mut self, mut id: TermId, own: usize, mut depth: u64) -> Option<Unboxed> {
        (stack_address() > self.stack_end).then_some(())?;
        let (program, terms): (&Program, &[Term]) = (self.program, self.program.terms());
        // A second call here takes the place of the first.
        let (mut trail, mut top, mut has_called): (Node, usize, bool) = (self.trail, own, false);
        let value: Unboxed = loop {
            let term: &Term = &terms[id.index()];
            if term.flat_height > 0 {
                if term.flat_height > 1 {
                    trail = self
                        .then_fixed(trail, term, move |builder| program.flat_trail(id, builder));
                }
                break self.flat(term, top)?;
            }
            let shortcut = move |builder: &mut Builder| program.shortcut_trail(id, builder);
            match term.shortcut {
                Shortcut::If([first, yes, no]) => {
                    trail = self.then_fixed(trail, term, shortcut);
                    id = if self.flat(&terms[first.index()], top)?.flag()? {
                        yes
                    } else {
                        no
                    };
                }
                Shortcut::Let([first, body]) => {
                    trail = self.then_fixed(trail, term, shortcut);
                    (top, id) = (self.bind(top, self.flat(&terms[first.index()], top)?), body);
                }
                Shortcut::Call(lambda, body) => {
                    trail = self.then_fixed(trail, term, shortcut);
                    (depth, has_called) = (depth.checked_sub((!has_called).into())?, true);
                    let arguments = program.children_of(term).iter().skip(1);
                    top = self.pass(arguments.map(|own| &terms[own.index()]), own, top)?;
                    self.pay(lambda, &terms[body.index()])?;
                    id = body;
                }
                Shortcut::Int(op, _) => {
                    let &[left, right] = program.children_of(term) else {
                        return None;
                    };
                    let (left, spine) = self.operand(left, Node::REFL, top, depth)?;
                    let (right, spine) = self.operand(right, spine, top, depth)?;
                    trail = self.step(trail, spine, 0, Rule::Delta);
                    break integer::unboxed(op, self.setting.budget(), left.int()?, right.int()?)?;
                }
                Shortcut::None | Shortcut::ApplyVariable(_) => {
                    match (&term.kind, program.children_of(term)) {
                        (Kind::ShortCircuit(connective), &[left, right]) => {
                            let (mut result, mut spine) =
                                self.operand(left, Node::REFL, top, depth)?;
                            let is_decided: bool = result.flag()? == connective.decided_by();
                            if !is_decided {
                                (result, spine) = self.operand(right, spine, top, depth)?;
                            }
                            trail = self.step(trail, spine, is_decided.into(), Rule::Delta);
                            break result.flag()?.into();
                        }
                        (Kind::If, &[first, yes, no]) => {
                            let (first, spine) = self.operand(first, Node::REFL, top, depth)?;
                            trail = self.step(trail, spine, 2, Rule::Delta);
                            id = if first.flag()? { yes } else { no };
                        }
                        (Kind::Let(_), &[first, body]) => {
                            let (first, spine) = self.operand(first, Node::REFL, top, depth)?;
                            trail = self.step(trail, spine, 0, Rule::Beta);
                            (top, id) = (self.bind(top, first), body);
                        }
                        _ => return None,
                    }
                }
            }
        };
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
    fn operand(
        &mut self,
        id: TermId,
        spine: Node,
        top: usize,
        depth: u64,
    ) -> Option<(Unboxed, Node)> {
        self.trail = Node::REFL;
        let value: Unboxed = self.eval(id, top, depth)?;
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

    /// Makes it the local at `top`, and gives the new top.
    #[inline(always)]
    fn bind(&mut self, top: usize, value: Unboxed) -> usize {
        match self.locals.get_mut(top) {
            Some(stale) => *stale = value,
            None => self.locals.push(value),
        }
        top + 1
    }

    /// Puts the arguments in the place of the locals from `own` to `top`, and gives the new top.
    #[inline(always)]
    fn pass(
        &mut self,
        arguments: impl Iterator<Item = &'a Term>,
        own: usize,
        top: usize,
    ) -> Option<usize> {
        let mut end: usize = top;
        for argument in arguments {
            end = self.bind(end, self.flat(argument, top)?);
        }
        if own < top {
            self.locals.copy_within(top..end, own);
        }
        Some(own + (end - top))
    }

    #[inline(always)]
    fn pay(&mut self, lambda: TermId, body: &Term) -> Option<()> {
        let ticks: u64 = u64::from(body.cost) * TICKS_PER_CALL;
        self.setting.budget().spend(ticks).ok()?;
        self.setting.count()?;
        if self.last_called != lambda {
            self.name(lambda)?;
        }
        Some(())
    }

    #[inline(never)]
    fn name(&mut self, lambda: TermId) -> Option<()> {
        let Kind::Lam(details) = self.program.kind(lambda) else {
            return None;
        };
        self.setting.record(details.completes.as_ref()?);
        self.last_called = lambda;
        Some(())
    }

    /// A flat term, whose variables are the locals below `top`.
    #[inline(always)]
    fn flat(&self, term: &Term, top: usize) -> Option<Unboxed> {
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
            IntOperand::Input(index) => self.setting.input(index)?.int(),
            IntOperand::Other(id) => self.deeper(id, top)?.int(),
        }
    }

    /// Recursion is bounded by `flat_height`.
    #[inline(never)]
    fn deeper(&self, id: TermId, top: usize) -> Option<Unboxed> {
        self.flat(self.program.term(id), top)
    }
}
