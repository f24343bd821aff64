//! What surrounds rules 1 and 2: several arguments, `let`, and the account of calls.

use cau_syntax::fuel::TICKS_PER_CALL;

use super::frame::Frame;
use super::influence::Tracker;
use super::watch::Event;
use super::{Machine, Next, stuck};
use crate::base::fault::{ErrorKind, Fallible};
use crate::base::limits::Limit;
use crate::print::brief;
use crate::program::{Kind, Program, TermId};
use crate::trail::{Node, Rule};
use crate::value::{Env, Val};

/// Space is checked this often. In between it can grow only by what that many bodies hold.
pub(super) const CALLS_PER_CHECK: u64 = 16;

impl Machine<'_, '_> {
    /// Evaluates argument `index`, now that `function` is a value.
    #[inline(always)]
    pub(super) fn start_argument(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        index: u32,
        outer: Node,
        function: Val,
    ) -> Fallible<Next> {
        self.track(Tracker::choose_function);
        let spine = self.set_trail_aside();
        let child = program.child(term, index as usize);
        match self.immediate(program, child, &env)? {
            Some((argument, trail)) => {
                let outer = self.keep_later_arguments(program, term, env, index, outer);
                self.rule_2(program, term, [outer, spine, trail], function, argument)
            }
            None => {
                self.values.push(function);
                let is_last = index as usize + 1 == program.children(term).len();
                let kept = if is_last { Env::EMPTY } else { env.clone() };
                self.frames.push(Frame::Argument {
                    term,
                    env: kept,
                    index,
                    outer,
                    spine,
                });
                Ok(Next::Eval(child, env))
            }
        }
    }

    /// An argument and its trail, if they need no frame: it stays unevaluated, or it is flat.
    #[inline(always)]
    pub(super) fn immediate(
        &mut self,
        program: &Program,
        term: TermId,
        env: &Env,
    ) -> Fallible<Option<(Val, Node)>> {
        Ok(if self.shortcuts && program.term(term).flat_height > 0 {
            Some(self.flat(program, term, env)?)
        } else {
            self.suspend(program, term, env)
                .map(|value| (value, Node::REFL))
        })
    }

    /// `f(a, b)` is `(f a) b`. Gives the `q` of the application to argument `index`.
    #[inline(always)]
    pub(super) fn keep_later_arguments(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        index: u32,
        outer: Node,
    ) -> Node {
        let index = index + 1;
        if index as usize == program.children(term).len() {
            return outer;
        }
        self.frames.push(Frame::Function {
            term,
            env,
            index,
            outer,
        });
        Node::REFL
    }

    /// A `fn` item as a value.
    pub(super) fn item(&self, program: &Program, index: u32) -> Val {
        Val::Function(self.close(program.items[index as usize].1, Env::EMPTY))
    }

    /// Rule 2 on a function under observation. Anything else is stuck, and `site` is blamed.
    #[cold]
    #[inline(never)]
    pub(super) fn apply_other(
        &mut self,
        program: &Program,
        site: TermId,
        trails: [Node; 3],
        mut function: Val,
        mut argument: Val,
    ) -> Fallible<Next> {
        while let Val::Observed(observed) = &function {
            argument = self.observe_call(observed.port, argument);
            function = observed.value.clone();
        }
        if let Val::Function(_) = function {
            return self.rule_2(program, site, trails, function, argument);
        }
        let is_unit = matches!(function, Val::Unit(_));
        let advice = if is_unit {
            "; open the unit with `let!` first"
        } else {
            ""
        };
        let message = format!("`{}` is not a function{advice}", brief(&function));
        Err(stuck(ErrorKind::NotAFunction, message, program, site))
    }

    #[inline(always)]
    pub(super) fn start_body(
        &mut self,
        program: &Program,
        lambda: TermId,
        env: &Env,
    ) -> Fallible<TermId> {
        let body = program.child(lambda, 0);
        // A function of several parameters is called once, when it has them all.
        if !matches!(program.kind(body), Kind::Lam(_)) {
            self.report(Event::Call(lambda, env));
            self.count_call(program, lambda, body)?;
        }
        if let Kind::Lam(details) = program.kind(lambda)
            && let Some(step) = &details.completes
        {
            self.named_step(step);
        }
        Ok(body)
    }

    /// Pays for running `body`, and checks every limit that a loop could run into.
    #[inline(always)]
    pub(super) fn count_call(
        &mut self,
        program: &Program,
        site: TermId,
        body: TermId,
    ) -> Fallible<()> {
        if self.calls.last() != Some(&self.height()) {
            self.calls.push(self.height());
        }
        self.calls_made += 1;
        let check = match self
            .budget
            .spend(u64::from(program.term(body).cost) * TICKS_PER_CALL)
        {
            Ok(()) if self.calls.len() as u64 > self.limits.get(Limit::Depth) => Err(Limit::Depth),
            Ok(()) if self.calls_made.is_multiple_of(CALLS_PER_CHECK) => self.check_space(),
            spent => spent,
        };
        self.within(check, program, site)
    }

    #[inline(always)]
    pub(super) fn start_let(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
    ) -> Fallible<Next> {
        let (outer, bound) = (self.set_trail_aside(), program.child(term, 0));
        if let Some(value) = self.suspend(program, bound, &env) {
            return Ok(self.bind(program, term, env, outer, value));
        }
        self.frames.push(Frame::Let {
            term,
            env: env.clone(),
            outer,
        });
        Ok(Next::Eval(bound, env))
    }

    /// `let x = V; N` steps as `(λx. N) V` does.
    #[inline(always)]
    pub(super) fn bind(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        outer: Node,
        value: Val,
    ) -> Next {
        let spine = self.unit.builder.app(Node::REFL, self.trail);
        self.contract(outer, spine, Rule::Beta);
        Next::Eval(program.child(term, 1), self.marked(env.bind(value)))
    }
}
