//! Shortcuts: the same steps as the frames would take, for the terms that most programs are made of.

use super::frame::Frame;
use super::operands::field;
use super::{Machine, Next};
use crate::fault::Fallible;
use crate::ops::WRONG_TYPES;
use crate::program::{IntOp, IntOperand, Kind, Program, Shortcut, Term, TermId};
use crate::trail::{Builder, Node, Rule};
use crate::value::{Env, Val};

#[inline(always)]
fn result(op: IntOp, int: i64) -> Val {
    if op.compares() {
        Val::Bool(int != 0)
    } else {
        Val::Int(int)
    }
}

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
                    match self.start_application(program, id, env)? {
                        Next::Eval(next, inner) if self.scope.address() == scope => {
                            (id, env) = (next, inner)
                        }
                        next => return Ok(next),
                    }
                }
                Shortcut::None => return self.eval(program, id, env),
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
                Shortcut::FlatFirst => {
                    let value = self.flat_value(program, program.child(id, 0), &env)?;
                    let next = match (&term.kind, &value) {
                        (Kind::If, &Val::Bool(condition)) => 2 - usize::from(condition),
                        (Kind::If, _) => {
                            return Err(super::operands::not_a_condition(&value, program, id));
                        }
                        _ => {
                            env = self.spares.bind(env, value);
                            1
                        }
                    };
                    self.add_shortcut_trail(program, id, term);
                    id = program.child(id, next);
                }
                Shortcut::Call(lambda) => {
                    let mut parameters = Env::EMPTY;
                    for &argument in &program.children(id)[1..] {
                        let value = self.flat_value(program, argument, &env)?;
                        parameters = self.spares.bind(parameters, value);
                    }
                    self.add_shortcut_trail(program, id, term);
                    self.spares.retire(std::mem::replace(&mut env, parameters));
                    id = self.start_body(program, lambda, &env)?;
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
    fn fixed_trail(&mut self, term: &Term, build: impl FnOnce(&mut Builder) -> Node) -> Node {
        // The run keeps every program that has flat terms alive, so an address stays one term's.
        self.unit
            .builder
            .fixed(std::ptr::from_ref(term).addr(), build)
    }

    /// Goes on with a binary operator whose left operand has come to the integer `left`.
    #[inline(always)]
    pub(super) fn right_operand(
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
            && let Some(int) = op.apply(left, right)
        {
            self.contract(outer, spine, Rule::Delta);
            return Ok(Next::Return(result(op, int)));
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
            && let Some(int) = self.int_operation(program, op, operands, env)
        {
            return Ok(result(op, int));
        }
        match self.atom(term, env) {
            Some(&Val::Int(int)) => Ok(Val::Int(int)),
            Some(value) => Ok(value.clone()),
            None => self.flat_operation(program, id, env),
        }
    }

    #[inline(always)]
    fn atom<'v>(&'v self, term: &'v Term, env: &'v Env) -> Option<&'v Val> {
        match &term.kind {
            Kind::Const(value) => Some(value),
            Kind::Var { index, .. } => Some(&env.get(*index).value),
            Kind::Input(index) => Some(&self.scope.inputs[*index as usize]),
            _ => None,
        }
    }

    /// `None` unless all is integers and nothing fails. It changes nothing, so it can be given up.
    #[inline(always)]
    fn int_operation(
        &self,
        program: &Program,
        op: IntOp,
        operands: [IntOperand; 2],
        env: &Env,
    ) -> Option<i64> {
        op.apply(
            self.int_operand(program, operands[0], env)?,
            self.int_operand(program, operands[1], env)?,
        )
    }

    #[inline(always)]
    fn int_operand(&self, program: &Program, operand: IntOperand, env: &Env) -> Option<i64> {
        match operand {
            IntOperand::Const(int) => Some(int.into()),
            IntOperand::Var(index) => {
                if let Val::Int(int) = env.get(index).value {
                    Some(int)
                } else {
                    None
                }
            }
            IntOperand::Other(id) => self.int(program, id, env),
        }
    }

    fn int(&self, program: &Program, id: TermId, env: &Env) -> Option<i64> {
        let term = program.term(id);
        match (term.shortcut, self.atom(term, env)) {
            (_, Some(&Val::Int(int))) => Some(int),
            (Shortcut::Int(op, operands), _) if !op.compares() => {
                self.int_operation(program, op, operands, env)
            }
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
            (Kind::Op(op), Some(right)) => op.run(&self.budget, &[&left, right]),
            (Kind::Op(op), None) => op.run(&self.budget, &[&left]),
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
