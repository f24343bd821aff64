//! The ten rules of figure 5.
//!
//! | the figure | here |
//! | --- | --- |
//! | the top tuple `(q, M, e)` | `self.trail`, with `Next::Eval(M, e)` |
//! | the value `q ▷ C` on top of the dump | `self.trail`, with `Next::Return(C)` |
//! | the tuples beneath, each with its `q` as `outer` | `self.frames` |
//! | the values beneath | `self.values`, with their trails in the frames |
//!
//! The figure stacks all of a term's children at once. Here the frame starts each in its turn.

use super::frame::Frame;
use super::inspect::Inspection;
use super::{Machine, Next};
use crate::base::fault::Fallible;
use crate::program::{Kind, Program, Splices, TermId, extension};
use crate::trail::{Node, Rule};
use crate::value::{Env, Val};

impl Machine<'_, '_> {
    /// The rules that have a term on top of the stack.
    #[inline(never)]
    pub(super) fn eval(&mut self, program: &Program, term: TermId, env: Env) -> Fallible<Next> {
        self.start(program, term);
        match program.kind(term) {
            Kind::Apply => Ok(self.rule_1(program, term, env)),
            // Rule 3: `(q, λM, e)` gives `q ▷ ⌊(λM)[e]⌋`.
            Kind::Lam(_) => Ok(Next::Return(Val::Function(self.close(term, env)))),
            Kind::Open(..) => Ok(self.rule_4(program, term, env)),
            Kind::Unit(splices) => self.rule_6(program, term, splices, env),
            Kind::Inspect(arms) => self.rule_8(program, Inspection::new(term, *arms, env)),
            // Rule 10: `(q, n, e)` gives `q ▷ C`, where entry n of e is `q' ▷ C`.
            Kind::Var { index, .. } => {
                let value = self.variable(&env, *index);
                self.demand(value)
            }

            Kind::Literal(literal) => Ok(Next::Return(literal.into())),
            Kind::Input(index) => {
                let value = self.input(*index);
                self.demand(value)
            }
            Kind::Item(index) => Ok(Next::Return(self.item(program, *index))),
            Kind::Let(_) => self.start_let(program, term, env),
            Kind::History => self.query_history(program, term),
            Kind::Delay(delay, _) => self.start_delay(*delay, term, env),
            Kind::Observe(label) => Ok(self.start_observing(label, program.child(term, 0), env)),
            Kind::Fit(_) => {
                self.frames.push(Frame::Fit(term));
                Ok(Next::Eval(program.child(term, 0), env))
            }
            extension!() => self.start_extension(program, term, env),
            Kind::Arm(_) | Kind::Pattern(_) => Err(super::out_of_place(program, term)),
        }
    }

    /// The rules that have a value on top of the dump, and a frame that waits for it.
    #[inline(never)]
    pub(super) fn resume(&mut self, program: &Program, frame: Frame, value: Val) -> Fallible<Next> {
        match frame {
            Frame::Function {
                term,
                env,
                index,
                outer,
            } => self.start_argument(program, term, env, index, outer, value),
            Frame::Argument {
                term,
                env,
                index,
                outer,
                spine,
            } => {
                let function = self.pop_value();
                let outer = self.keep_later_arguments(program, term, env, index, outer);
                self.rule_2(program, term, [outer, spine, self.trail], function, value)
            }
            Frame::Open { term, env, outer } => self.rule_5(program, term, env, outer, value),
            Frame::Unit { term, outer } => self.rule_7(program, term, outer, value),
            Frame::Arms(inspection) => self.next_arm(program, inspection, Some(value)),

            Frame::Let { term, env, outer } => Ok(self.bind(program, term, env, outer, value)),
            Frame::Operand {
                term,
                env,
                index,
                outer,
                spine,
            } => {
                self.values.push(value);
                let spine = self.unit.builder.app(spine, self.trail);
                self.operands(program, term, env, index + 1, outer, spine)
            }
            Frame::RightOperand {
                term,
                left,
                outer,
                spine,
            } => self.finish_operator(program, term, left, value, outer, spine),
            Frame::Aside { outer } => Ok(self.finish_aside(outer, value)),
            Frame::SecondArgument { term } => {
                let (trails, argument) = ([Node::REFL, self.trail, Node::REFL], self.pop_value());
                self.rule_2(program, term, trails, value, argument)
            }
            Frame::Match(matching) => self.resume_match(program, matching, value),
            Frame::Chain(chain) => self.resume_chain(program, chain, value),
            Frame::Compare {
                term,
                mut comparison,
            } => {
                comparison.supply(value);
                self.compare(program, term, comparison)
            }
            Frame::Fit(term) => self.fit(program, term, &value),
            Frame::Remember(cell) => Ok(self.remember(cell, value)),
            Frame::Scope(scope) => Ok(self.return_to(scope, value)),
            Frame::Observe(port) => Ok(self.finish_observing(port, value)),
        }
    }

    /// `(q, M N, e)` becomes `(r, M, e), (r, N, e), (q, @)`.
    #[inline(always)]
    pub(super) fn rule_1(&mut self, program: &Program, term: TermId, env: Env) -> Next {
        let (outer, function) = (
            self.set_trail_aside(),
            Next::Eval(program.child(term, 0), env.clone()),
        );
        self.frames.push(Frame::Function {
            term,
            env,
            index: 1,
            outer,
        });
        function
    }

    /// `(q, @)` on `q' ▷ C` and `q'' ▷ ⌊(λM)[e]⌋` becomes `(q; app(q'', q'); β, M, (r ▷ C)·e)`.
    #[inline(always)]
    pub(super) fn rule_2(
        &mut self,
        program: &Program,
        site: TermId,
        trails @ [outer, of_function, of_argument]: [Node; 3],
        function: Val,
        argument: Val,
    ) -> Fallible<Next> {
        let Val::Function(closure) = &function else {
            return self.apply_other(program, site, trails, function, argument);
        };
        let congruence = self.unit.builder.app(of_function, of_argument);
        self.contract(outer, congruence, Rule::Beta);
        self.switch_to(&closure.scope);
        let mut env = self.spares.bind(closure.env.clone(), argument);
        self.track(|tracker| tracker.call(&mut env));
        let body = self.start_body(&closure.scope.program, closure.term, &env)?;
        Ok(Next::Eval(body, env))
    }

    /// `(q, let!(M, N), e)` becomes `(r, M, e), (q, let!(N), e)`.
    fn rule_4(&mut self, program: &Program, term: TermId, env: Env) -> Next {
        let (outer, unit) = (
            self.set_trail_aside(),
            Next::Eval(program.child(term, 0), env.clone()),
        );
        self.frames.push(Frame::Open { term, env, outer });
        unit
    }

    /// `(q, let!(N), e)` on `q' ▷ !V` becomes `(q; let!(q', r); β!; X, N, V·e)`.
    fn rule_5(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        outer: Node,
        value: Val,
    ) -> Fallible<Next> {
        let (Val::Unit(unit), Kind::Open(_, splices)) = (&value, program.kind(term)) else {
            return Err(super::unit::not_a_unit(&value, program, term));
        };
        let congruence = self.unit.builder.let_bang(self.trail, Node::REFL);
        self.contract(outer, congruence, Rule::BetaBang);
        let (body, env) = (
            program.child(term, 1),
            self.marked(env.bind_opened(unit.clone())),
        );
        let extracted = self.splice(program, body, splices, &env)?;
        self.trail = self.unit.builder.then(self.trail, extracted);
        Ok(Next::Eval(body, env))
    }

    /// `(q, !M, e)` becomes `(⌈M[e]⌉, M, e), (q, !)`. A unit in the source has no trail of its own.
    fn rule_6(
        &mut self,
        program: &Program,
        term: TermId,
        splices: &Splices,
        env: Env,
    ) -> Fallible<Next> {
        let (outer, body) = (self.set_trail_aside(), program.child(term, 0));
        self.frames.push(Frame::Unit { term, outer });
        self.enter_unit();
        self.trail = self.splice(program, body, splices, &env)?;
        Ok(Next::Eval(body, env))
    }

    /// `(q, !)` on `V` gives `q ▷ !V`.
    fn rule_7(
        &mut self,
        program: &Program,
        term: TermId,
        outer: Node,
        value: Val,
    ) -> Fallible<Next> {
        self.within(self.check_space(), program, term)?;
        let inner = std::mem::replace(&mut self.trail, outer);
        Ok(Next::Return(self.leave_unit(inner, value)))
    }

    /// `(q, ι(M1…M9), e)` becomes `(r, M1, e) … (r, M9, e), (q, ι)`.
    fn rule_8(&mut self, program: &Program, mut inspection: Box<Inspection>) -> Fallible<Next> {
        inspection.outer = self.set_trail_aside();
        self.other_bytes += size_of::<Inspection>();
        self.next_arm(program, inspection, None)
    }

    /// `(q, ι)` on `q9 ▷ C9 … q1 ▷ C1` becomes `(q; tb(q1…q9); ti, J, (r ▷ C1)·…·(r ▷ C9))`.
    pub(super) fn rule_9(&mut self, program: &Program, inspection: &Inspection) -> Fallible<Next> {
        let branches = inspection.branches(Node::REFL, &mut self.unit.builder);
        let so_far = self.unit.builder.then(inspection.outer, branches);
        let (reading, root) = self.read_history(program, inspection.term, so_far)?;
        self.trail = self.unit.builder.step(so_far, Rule::Inspect);
        // The arms are the inputs of J, and not its variables.
        let scope = self.with_arms(reading, inspection);
        self.switch_to(&scope);
        Ok(Next::Eval(root, Env::EMPTY))
    }
}
