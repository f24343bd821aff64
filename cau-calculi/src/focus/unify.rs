//! Unification. Terms carry no annotations, so the checkers must find the formula of each cut.

use super::types::{Formula, Formula::*, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Work;

#[derive(Default)]
pub(super) struct Solver {
    solutions: Vec<Option<Type>>,
    work: Work,
}

pub(super) fn ill_typed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::IllTyped, message)
}

impl Solver {
    pub(super) fn fresh(&mut self) -> Type {
        self.solutions.push(None);
        Unknown(self.solutions.len() - 1).into()
    }

    /// The operand of `ty`, which must be this shift.
    pub(super) fn unshift(&mut self, shift: fn(Type) -> Formula, ty: &Type) -> Result<Type> {
        let operand = self.fresh();
        self.unify(&shift(operand.clone()).into(), ty)
            .map(|()| operand)
    }

    /// The operands of `ty`, which must have this connective.
    pub(super) fn split(
        &mut self,
        connective: fn(Type, Type) -> Formula,
        ty: &Type,
    ) -> Result<[Type; 2]> {
        let (left, right) = (self.fresh(), self.fresh());
        self.unify(&connective(left.clone(), right.clone()).into(), ty)
            .map(|()| [left, right])
    }

    /// Follows solutions until the root of `ty` is a connective, an atom or unsolved.
    pub(super) fn root<'a>(&'a self, mut ty: &'a Type) -> Type {
        while let Unknown(number) = ty.node()
            && let Some(solution) = &self.solutions[*number]
        {
            ty = solution;
        }
        ty.clone()
    }

    pub(super) fn unify(&mut self, found: &Type, expected: &Type) -> Result<()> {
        let mut pending = vec![(found.clone(), expected.clone())];
        while let Some((left, right)) = pending.pop() {
            self.work.spend(1)?;
            let (left, right) = (self.root(&left), self.root(&right));
            match (left.node(), right.node()) {
                (Unknown(_) | Named(_), _) if left == right => {}
                (Unknown(number), _) => self.solve(*number, &right)?,
                (_, Unknown(number)) => self.solve(*number, &left)?,
                (Down(_), Down(_))
                | (Up(_), Up(_))
                | (Implies(..), Implies(..))
                | (Or(..), Or(..)) => {
                    pending.extend(left.children().into_iter().zip(right.children()));
                }
                _ => {
                    let (found, expected) = (
                        self.resolve(found)?.print(),
                        self.resolve(expected)?.print(),
                    );
                    return Err(ill_typed(format!("`{found}` does not match `{expected}`")));
                }
            }
        }
        Ok(())
    }

    fn solve(&mut self, number: usize, ty: &Type) -> Result<()> {
        let ty = self.resolve(ty)?;
        if ty.subtrees().any(|part| *part == Unknown(number)) {
            return Err(ill_typed("a type would have to contain itself"));
        }
        self.solutions[number] = Some(ty);
        Ok(())
    }

    /// `ty` with every solved unknown replaced.
    pub(super) fn resolve(&mut self, ty: &Type) -> Result<Type> {
        let mut ty = ty.clone();
        loop {
            self.work.spend(ty.size())?;
            let solution = |part: &Type, _| matches!(**part, Unknown(_)).then(|| self.root(part));
            let next = ty.rebuild(solution, |part| part).bounded()?;
            if next == ty {
                return Ok(ty);
            }
            ty = next;
        }
    }
}
