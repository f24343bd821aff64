//! Contraction with explicit substitutions: the naive β of section 3 and the Beta of section 4.1.

use super::principal::{delta, nearest_bang, recorded, recurse_on};
use super::sigma::normal_form;
use super::syntax::Contraction::{Beta, BetaBang, Ti};
use super::syntax::{Congruence, Cursor, Node::*, Rewrite, Tree};
use super::syntax::{after, close_over, erase, extract, refl, trans};
use crate::error::Result;

/// Section 3. A trail in the argument is copied, and ends up after the β that it preceded.
pub(super) fn naive(place: &Cursor) -> Result<Rewrite> {
    if !is_evaluation_context(place) {
        return Ok(None);
    }
    let operand = place.focus.children().into_iter().next();
    Ok(match (place.focus.node(), operand.as_deref()) {
        // β
        (App(_, argument), Some(Lam(_, body))) => recorded(Beta, &close_over(body, argument)),
        // β!
        (LetBang(_, _, body), Some(Bang(q, contents))) => {
            recorded(BetaBang, &close_over(body, &after(q, contents)))
        }
        // ti
        (Inspect(arms), _) => match inspected_unit(place) {
            Some((history, _)) => recorded(Ti, &recurse_on(&normal_form(history)?, arms)),
            None => None,
        },
        _ => delta(&place.focus)?,
    })
}

/// Section 4.1. The trails that lie in the redex are recorded before the contraction.
pub(super) fn lazy(place: &Cursor) -> Result<Rewrite> {
    if !is_evaluation_context(place) {
        return Ok(None);
    }
    let operand = place.focus.children().into_iter().next();
    let then = |earlier, rule| trans(&Tree::new(earlier), &Did(rule).into());
    Ok(Some(match (place.focus.node(), operand.as_deref()) {
        (App(_, argument), Some(Lam(_, body))) => {
            let function = Cong(Congruence::Lam, vec![extract(body)]).into();
            let trail = then(
                Cong(Congruence::App, vec![function, extract(argument)]),
                Beta,
            );
            (
                "Beta β",
                after(&trail, &close_over(&erase(body), &erase(argument))),
            )
        }
        (LetBang(_, _, body), Some(Bang(q, contents))) => {
            let trail = then(
                Cong(Congruence::LetBang, vec![refl(), extract(body)]),
                BetaBang,
            );
            (
                "Beta β!",
                after(&trail, &close_over(&erase(body), &after(q, contents))),
            )
        }
        (Inspect(arms), _) => {
            let Some((q, body)) = inspected_unit(place) else {
                return Ok(None);
            };
            let history = normal_form(&trans(q, &extract(body)))?;
            (
                "Beta ti",
                after(&Did(Ti).into(), &recurse_on(&history, arms)),
            )
        }
        (If(_, yes, no), Some(Const(_))) => {
            let erased = place
                .focus
                .with_child(1, &erase(yes))
                .with_child(2, &erase(no));
            let Some((_, branch)) = delta(&erased)? else {
                return Ok(None);
            };
            ("Beta δ", after(&extract(&place.focus), &branch))
        }
        _ => return Ok(delta(&place.focus)?.map(|(_, result)| ("Beta δ", result))),
    }))
}

/// Definition 2: the hole is in neither an erasure nor a trail.
fn is_evaluation_context(place: &Cursor) -> bool {
    // Most places hold no redex, and need not pay for the walk to the root.
    matches!(
        *place.focus,
        App(..) | LetBang(..) | Inspect(_) | Op(..) | If(..)
    ) && place
        .context
        .iter()
        .all(|(ancestor, _)| !matches!(**ancestor, Erase(_) | Extract(_)))
}

/// The `q` and `F[ι]` of `!q F[ι]`, where `F` does not enter a substitution.
fn inspected_unit(place: &Cursor) -> Option<(&Tree, &Tree)> {
    let (level, _) = nearest_bang(place)?;
    let enters = |(ancestor, position): &(Tree, usize)| {
        matches!((ancestor.node(), position), (Closure(..), 1))
    };
    match place.context[level].0.node() {
        Bang(q, body) if !place.context[level..].iter().any(enters) => Some((q, body)),
        _ => None,
    }
}

/// Beta, but only where it agrees with CAU⁻. Theorem 3 claims that it always does, but a trail can
/// still arrive from an enclosing substitution, and the third rule does not extract from its arms.
pub(super) fn orderly(place: &Cursor) -> Result<Rewrite> {
    let is_substituted = |(ancestor, position): &(Tree, usize)| {
        matches!((ancestor.node(), position), (Closure(..) | Compose(..), 0))
    };
    let too_early = match place.focus.node() {
        _ if !is_evaluation_context(place) || place.context.iter().any(is_substituted) => true,
        Inspect(_) => !matches!(*normal_form(&extract(&place.focus))?, Refl),
        _ => false,
    };
    if too_early { Ok(None) } else { lazy(place) }
}
