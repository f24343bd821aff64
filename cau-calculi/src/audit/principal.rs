//! Section 2.1: the principal contractions of CAU⁻.

use super::syntax::Contraction::{self, Beta, BetaBang, Delta, Ti};
use super::syntax::{Congruence, Cursor, Node::*, Rewrite, Tree, after};
use crate::error::{Error, ErrorKind, Result};
use crate::primitive::Constant::Bool;

/// Contracts the redex in the hole of a τ-normal term.
pub(super) fn contract(place: &Cursor) -> Result<Rewrite> {
    let (rule, contractum) = match place.focus.node() {
        // β
        App(function, argument) => match function.node() {
            Lam(_, body) => (Beta, body.substitute(argument)?),
            _ => return Ok(None),
        },
        // β!
        LetBang(_, unit, body) => match unit.node() {
            Bang(q, contents) => (BetaBang, body.substitute(&after(q, contents))?),
            _ => return Ok(None),
        },
        // ti
        Inspect(arms) => match nearest_bang(place) {
            Some((_, history)) => (Ti, recurse_on(history, arms)),
            None => return Ok(None),
        },
        _ => return delta(&place.focus),
    };
    Ok(recorded(rule, &contractum))
}

/// δ: an operator on constants, or a branch on one.
pub(super) fn delta(term: &Tree) -> Result<Rewrite> {
    let contractum = match term.node() {
        Op(operator, left, right) => match (left.constant(), right.constant()) {
            (left @ Some(_), right @ Some(_)) => Const(operator.apply(left, right)?).into(),
            _ => return Ok(None),
        },
        If(condition, yes, _) if condition.constant() == Some(Bool(true)) => yes.clone(),
        If(condition, _, no) if condition.constant() == Some(Bool(false)) => no.clone(),
        _ => return Ok(None),
    };
    Ok(recorded(Delta, &contractum))
}

pub(super) fn recorded(rule: Contraction, contractum: &Tree) -> Rewrite {
    Some((rule.name(), after(&Did(rule).into(), contractum)))
}

/// The innermost bang around the hole: its place in the context, and its trail.
pub(super) fn nearest_bang(place: &Cursor) -> Option<(usize, &Tree)> {
    place
        .context
        .iter()
        .enumerate()
        .rev()
        .find_map(|(level, (ancestor, _))| match ancestor.node() {
            Bang(history, _) => Some((level, history)),
            _ => None,
        })
}

/// Definition 1: `qϑ`, the term that folds the arms over a trail.
pub(super) fn recurse_on(trail: &Tree, arms: &[Tree]) -> Tree {
    let apply_arm = |folded: Tree| {
        let arm = match folded.node() {
            Trans(..) => 1,
            Did(Beta | Delta) => 2,
            Did(BetaBang) => 3,
            Did(Ti) => 4,
            Cong(Congruence::Lam, _) => 5,
            Cong(Congruence::App, _) => 6,
            Cong(Congruence::LetBang, _) => 7,
            Cong(Congruence::Tb, _) => 8,
            // A normal trail has no other form but `r`.
            _ => 0,
        };
        folded
            .children()
            .into_iter()
            .fold(arms[arm].clone(), |f, a| App(f, a).into())
    };
    trail.rebuild(|_, _| None, apply_arm)
}

/// Why a term whose operands are values is no redex.
pub(super) fn stuck(term: &Tree) -> Error {
    match term.node() {
        App(..) => Error::not_a_function(),
        LetBang(..) => Error::new(ErrorKind::NotAUnit, "`let!` can only open an audited unit"),
        Inspect(_) => Error::new(
            ErrorKind::InspectionLocked,
            "an inspection ran outside every audited unit",
        ),
        If(..) => Error::new(ErrorKind::Type, "the condition of `if` is not a Boolean"),
        _ => Error::new(ErrorKind::Type, "an operand is not a constant"),
    }
}
