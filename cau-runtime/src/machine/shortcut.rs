//! Shortcuts: the same steps as the frames would take, for the terms that most programs are made of.

use cau_syntax::Op;

use super::extension::{branch, field};
use super::frame::Frame;
use super::{Machine, Next};
use crate::base::fault::Fallible;
use crate::ops::integer::{self, Unboxed};
use crate::ops::{self, WRONG_TYPES};
use crate::program::{IntOperand, Kind, Literal, Program, Shortcut, Term, TermId};
use crate::trail::{Builder, Node, Rule};
use crate::value::{Env, Val};

impl Machine<'_, '_> {
    /// Takes shortcuts from `id` on, for as long as there are any.
    #[inline(always)]
    pub(super) fn take_shortcuts(
        &mut self,
        program: &Program,
        mut id: TermId,
        mut env: Env,
    ) -> Fallible<Next> {
        let scope = self.scope.address();
        loop {
            let term = program.term(id);
            if term.flat_height > 0 {
                let (value, trail) = self.flat(program, id, &env)?;
                self.trail = self.unit.builder.then(self.trail, trail);
                if self.calls_made > 0 {
                    self.spares.retire(env);
                }
                return Ok(Next::Return(value));
            }
            match term.shortcut {
                Shortcut::None if matches!(term.kind, Kind::Apply) => {
                    match self.rule_1(program, id, env) {
                        Next::Eval(function, inner) => (id, env) = (function, inner),
                        next @ Next::Return(_) => return Ok(next),
                    }
                }
                Shortcut::None => return self.eval(program, id, env),
                Shortcut::ApplyVariable(index) => {
                    let (outer, function) = (self.set_trail_aside(), env.get(index).value.clone());
                    match self.start_argument(program, id, env, 1, outer, function)? {
                        Next::Eval(next, inner) if self.scope.address() == scope => {
                            (id, env) = (next, inner)
                        }
                        next @ (Next::Eval(..) | Next::Return(_)) => return Ok(next),
                    }
                }
                Shortcut::Int(..) => {
                    let outer = self.set_trail_aside();
                    self.frames.push(Frame::Operand {
                        term: id,
                        env: env.clone(),
                        index: 0,
                        outer,
                        spine: Node::REFL,
                    });
                    id = program.child(id, 0);
                }
                Shortcut::If([first, ..]) => {
                    let next = branch(&self.flat_value(program, first, &env)?, program, id)?;
                    self.add_shortcut_trail(program, id, term);
                    id = next;
                }
                Shortcut::Let([first, body]) => {
                    let value = self.flat_value(program, first, &env)?;
                    env = self.spares.bind(env, value);
                    self.add_shortcut_trail(program, id, term);
                    id = body;
                }
                Shortcut::Call(lambda, _) => {
                    let mut parameters = Env::EMPTY;
                    for &argument in &program.children(id)[1..] {
                        let value = self.flat_value(program, argument, &env)?;
                        parameters = self.spares.bind(parameters, value);
                    }
                    self.add_shortcut_trail(program, id, term);
                    self.spares.retire(std::mem::replace(&mut env, parameters));
                    id = self.start_body(program, lambda, &env)?;
                    // A body of one step gains nothing.
                    if self.may_run_directly
                        && program.term(id).flat_height == 0
                        && let Some(value) = self.run_directly(program, id, &env)
                    {
                        self.spares.retire(env);
                        return Ok(Next::Return(value));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add_shortcut_trail(&mut self, program: &Program, id: TermId, term: &Term) {
        let steps = self.fixed_trail(term, |builder| program.shortcut_trail(id, builder));
        self.trail = self.unit.builder.then(self.trail, steps);
    }

    #[inline(always)]
    pub(super) fn fixed_trail(
        &mut self,
        term: &Term,
        build: impl FnOnce(&mut Builder) -> Node,
    ) -> Node {
        self.unit.builder.fixed(term.key(), build)
    }

    /// Hands a value to the frame that waits for it, at once if that is an integer operator's.
    #[inline(always)]
    pub(super) fn resume_quickly(
        &mut self,
        program: &Program,
        frame: Frame,
        value: Val,
    ) -> Fallible<Next> {
        match (frame, &value) {
            (
                Frame::Operand {
                    term,
                    env,
                    index: 0,
                    outer,
                    ..
                },
                &Val::Int(left),
            ) if matches!(program.term(term).shortcut, Shortcut::Int(..)) => {
                Ok(self.right_operand(program, term, env, outer, left))
            }
            (
                Frame::RightOperand {
                    term,
                    left,
                    outer,
                    spine,
                },
                _,
            ) => self.finish_operator(program, term, left, value, outer, spine),
            (frame, _) => self.resume(program, frame, value),
        }
    }

    /// Goes on with a binary operator whose left operand has come to the integer `left`.
    #[inline(always)]
    fn right_operand(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
        outer: Node,
        left: i64,
    ) -> Next {
        let inner = self.set_trail_aside();
        let spine = self.unit.builder.app(Node::REFL, inner);
        self.frames.push(Frame::RightOperand {
            term,
            left,
            outer,
            spine,
        });
        Next::Eval(program.child(term, 1), env)
    }

    #[inline(always)]
    pub(super) fn finish_operator(
        &mut self,
        program: &Program,
        term: TermId,
        left: i64,
        right: Val,
        outer: Node,
        spine: Node,
    ) -> Fallible<Next> {
        let spine = self.unit.builder.app(spine, self.trail);
        if let (Shortcut::Int(op, _), &Val::Int(right)) = (program.term(term).shortcut, &right)
            && let Some(result) = integer::unboxed(op, &self.budget, left, right)
        {
            self.contract(outer, spine, Rule::Delta);
            return Ok(Next::Return(result.into()));
        }
        self.values.extend([Val::Int(left), right]);
        self.operands(program, term, Env::EMPTY, 2, outer, spine)
    }

    /// A flat term's value and trail.
    #[inline(always)]
    pub(super) fn flat(
        &mut self,
        program: &Program,
        id: TermId,
        env: &Env,
    ) -> Fallible<(Val, Node)> {
        let (term, value) = (program.term(id), self.flat_value(program, id, env)?);
        let trail = if term.flat_height == 1 {
            Node::REFL
        } else {
            self.fixed_trail(term, |builder| program.flat_trail(id, builder))
        };
        Ok((value, trail))
    }

    #[inline(always)]
    fn flat_value(&self, program: &Program, id: TermId, env: &Env) -> Fallible<Val> {
        let term = program.term(id);
        if let Shortcut::Int(op, operands) = term.shortcut
            && let Some(result) = self.int_operation(program, op, operands, env)
        {
            return Ok(result.into());
        }
        match self.look_up(term, env) {
            Some(&Val::Int(int)) => Ok(Val::Int(int)),
            Some(value) => Ok(value.clone()),
            None => {
                if let Kind::Literal(literal) = &term.kind {
                    Ok(literal.into())
                } else {
                    self.flat_operation(program, id, env)
                }
            }
        }
    }

    /// The value of a variable or an input.
    #[inline(always)]
    fn look_up<'v>(&'v self, term: &Term, env: &'v Env) -> Option<&'v Val> {
        if let Kind::Var { index, .. } = term.kind {
            Some(&env.get(index).value)
        } else if let Kind::Input(index) = term.kind {
            Some(&self.scope.inputs[index as usize])
        } else {
            None
        }
    }

    /// `None` unless all is integers and nothing fails. It changes nothing, so it can be given up.
    #[inline(always)]
    fn int_operation(
        &self,
        program: &Program,
        op: Op,
        operands: [IntOperand; 2],
        env: &Env,
    ) -> Option<Unboxed> {
        integer::unboxed(
            op,
            &self.budget,
            self.int_operand(program, operands[0], env)?,
            self.int_operand(program, operands[1], env)?,
        )
    }

    #[inline(always)]
    fn int_operand(&self, program: &Program, operand: IntOperand, env: &Env) -> Option<i64> {
        let value: &Val = match operand {
            IntOperand::Const(int) => return Some(int.into()),
            IntOperand::Var(index) => &env.get(index).value,
            IntOperand::Input(index) => &self.scope.inputs[index as usize],
            IntOperand::Other(id) => return self.int(program, id, env),
        };
        if let Val::Int(int) = *value {
            Some(int)
        } else {
            None
        }
    }

    fn int(&self, program: &Program, id: TermId, env: &Env) -> Option<i64> {
        let term = program.term(id);
        match (term.shortcut, &term.kind) {
            (Shortcut::Int(op, operands), _) => {
                self.int_operation(program, op, operands, env)?.int()
            }
            (_, &Kind::Literal(Literal::Int(int))) => Some(int),
            _ => None,
        }
    }

    /// Recursion is bounded by `flat_height`.
    #[inline(never)]
    fn flat_operation(&self, program: &Program, id: TermId, env: &Env) -> Fallible<Val> {
        let left = self.flat_value(program, program.child(id, 0), env)?;
        let right = program
            .children(id)
            .get(1)
            .map(|&right| self.flat_value(program, right, env))
            .transpose()?;
        let result = match (program.kind(id), &right) {
            (Kind::Op(op), Some(right)) => ops::run(*op, &self.budget, &[&left, right]),
            (Kind::Op(op), None) => ops::run(*op, &self.budget, &[&left]),
            (Kind::Field(name), _) => field(&left, name),
            _ => Err(WRONG_TYPES),
        };
        let value = result.map_err(|trap| {
            self.trapped(
                trap,
                program,
                id,
                &[left].into_iter().chain(right).collect::<Vec<Val>>(),
            )
        })?;
        self.check_made(&value, program, id)?;
        Ok(value)
    }
}
