//! Application and `let`: rules 1 and 2.

use super::frame::Frame;
use super::watch::Event;
use super::{Machine, Next, stuck};
use crate::fault::{ErrorKind, Fallible};
use crate::limits::{Limit, TICKS_PER_CALL};
use crate::print::brief;
use crate::program::{Kind, Program, TermId};
use crate::trail::{Node, Rule};
use crate::value::{Env, Val};

/// Space is checked this often. In between it can grow only by what that many bodies hold.
const CALLS_PER_CHECK: u64 = 16;

/// An application whose argument `index` has just become a value.
pub(super) struct Redex {
    pub term: TermId,
    pub env: Env,
    pub index: u32,
    pub outer: Node,
    /// The trails of the function and of that argument.
    pub spine: Node,
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub(super) fn start_application(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
    ) -> Fallible<Next> {
        let (head, outer) = (program.child(term, 0), self.set_trail_aside());
        if let (true, Kind::Var { index, .. }) = (self.shortcuts, program.kind(head)) {
            let function = env.get(*index).value.clone();
            return self.argument(program, term, env, 1, outer, function);
        }
        self.frames.push(Frame::Function {
            term,
            env: env.clone(),
            index: 1,
            outer,
        });
        Ok(Next::Eval(head, env))
    }

    /// Evaluates argument `index`, now that `function` is a value.
    #[inline(always)]
    pub(super) fn argument(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        index: u32,
        outer: Node,
        function: Val,
    ) -> Fallible<Next> {
        let spine = self.set_trail_aside();
        let child = program.child(term, index as usize);
        match self.immediate(program, child, &env)? {
            Some((value, trail)) => {
                let spine = self.unit.builder.app(spine, trail);
                self.apply(
                    program,
                    Redex {
                        term,
                        env,
                        index,
                        outer,
                        spine,
                    },
                    function,
                    value,
                )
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

    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        program: &Program,
        redex: Redex,
        function: Val,
        argument: Val,
    ) -> Fallible<Next> {
        let Redex {
            term,
            env,
            index,
            outer,
            spine,
        } = redex;
        if index as usize + 1 < program.children(term).len() {
            self.frames.push(Frame::Function {
                term,
                env,
                index: index + 1,
                outer,
            });
            self.trail = spine;
        } else {
            self.trail = self.unit.builder.then(outer, spine);
        }
        self.enter(program, term, function, argument)
    }

    /// The β step itself. `site` is blamed if `function` is none.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        program: &Program,
        site: TermId,
        mut function: Val,
        mut argument: Val,
    ) -> Fallible<Next> {
        while let Val::Observed(observed) = &function {
            argument = self.observe_call(observed.port, argument);
            function = observed.value.clone();
        }
        let Val::Function(closure) = &function else {
            let advice = if let Val::Unit(_) = function {
                "; open the unit with `let!` first"
            } else {
                ""
            };
            let message = format!("`{}` is not a function{advice}", brief(&function));
            return Err(stuck(ErrorKind::NotAFunction, message, program, site));
        };
        self.trail = self.unit.builder.step(self.trail, Rule::Beta);
        self.switch_to(&closure.scope);
        let env = closure.env.clone().bind(argument);
        Ok(Next::Eval(
            self.start_body(&closure.scope.program, closure.term, &env)?,
            env,
        ))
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
            self.unit.history.record(step);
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
        Next::Eval(program.child(term, 1), env.bind(value))
    }
}
