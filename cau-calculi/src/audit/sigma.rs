//! Section 3 and figure 2: the σ rules for explicit substitutions, erasure and extraction.

use super::syntax::{Node::*, Rewrite, Tree};
use super::syntax::{after, closure, compose, cons, erase, extract, lift, refl, trans};
use super::tau;
use crate::error::Result;
use crate::tree::Variable::Bound;

/// `στ(M)`, which on a term of CAU⁻ is `τ(M)`.
pub(super) fn normal_form(tree: &Tree) -> Result<Tree> {
    tree.normalise(|tree| rule(tree).or_else(|| tau::rules(tree).flatten().next()))
}

/// The σ rule that applies at the root. No two apply at one place.
pub(super) fn rule(tree: &Tree) -> Rewrite {
    match tree.node() {
        Closure(term, s) => substitution(term, s),
        Compose(s, t) => composition(s, t),
        Erase(term) => erasure(term),
        Extract(term) => extraction(term),
        _ => None,
    }
}

fn substitution(term: &Tree, s: &Tree) -> Rewrite {
    let inward = || {
        term.map(|_, child, binders| match binders {
            0 => closure(child, s),
            _ => closure(child, &lift(s)),
        })
    };
    Some(match (term.node(), s.node()) {
        (Var(Bound(0)), Id) => ("σ 1-id", term.clone()),
        (Var(Bound(0)), Cons(head, _)) => ("σ 1-cons", head.clone()),
        // The paper writes index n + 1 as 1[↑ⁿ]. These two arms fold and unfold that notation.
        (Var(Bound(0)), _) => ("σ index", Tree::bound(count_shifts(s)?)),
        (Var(Bound(n)), _) => {
            let shifts = (1..*n).fold(Shift.into(), |rest, _| compose(&Shift.into(), &rest));
            ("σ closure", closure(&Tree::bound(0), &compose(&shifts, s)))
        }
        (Closure(inner, first), _) => ("σ closure", closure(inner, &compose(first, s))),
        (Lam(..), _) => ("σ λ", inward()),
        (App(..), _) => ("σ app", inward()),
        (LetBang(..), _) => ("σ let!", inward()),
        (Inspect(_), _) => ("σ ι", inward()),
        (Bang(q, body), _) => ("σ !", Bang(q.clone(), closure(body, s)).into()),
        (After(q, body), _) => ("σ ▷", after(q, &closure(body, s))),
        (Var(_) | Const(_) | Op(..) | If(..), _) => ("σ primitive", inward()),
        _ => return None,
    })
}

/// The `n` of `↑ⁿ`.
fn count_shifts(mut s: &Tree) -> Option<usize> {
    let mut count = 1;
    loop {
        match s.node() {
            Shift => return Some(count),
            Compose(first, rest) if matches!(**first, Shift) => (s, count) = (rest, count + 1),
            _ => return None,
        }
    }
}

fn composition(s: &Tree, t: &Tree) -> Rewrite {
    Some(match (s.node(), t.node()) {
        (Id, _) => ("σ id-∘", t.clone()),
        (Shift, Id) => ("σ ↑-id", s.clone()),
        (Shift, Cons(_, tail)) => ("σ ↑-cons", tail.clone()),
        (Cons(head, tail), _) => ("σ cons-∘", cons(&closure(head, t), &compose(tail, t))),
        (Compose(s1, s2), _) => ("σ ∘-∘", compose(s1, &compose(s2, t))),
        _ => return None,
    })
}

fn erasure(term: &Tree) -> Rewrite {
    let inward = || term.map(|_, child, _| erase(child));
    Some(match term.node() {
        Var(_) => ("σ ⌊var⌋", term.clone()),
        Lam(..) => ("σ ⌊λ⌋", inward()),
        App(..) => ("σ ⌊app⌋", inward()),
        Bang(..) => ("σ ⌊!⌋", term.clone()),
        LetBang(..) => ("σ ⌊let!⌋", inward()),
        After(_, body) => ("σ ⌊▷⌋", erase(body)),
        Inspect(_) => ("σ ⌊ι⌋", inward()),
        Const(_) | Op(..) | If(..) => ("σ ⌊primitive⌋", inward()),
        _ => return None,
    })
}

fn extraction(term: &Tree) -> Rewrite {
    let inward = || term.congruence(term.children().iter().map(extract).collect());
    Some(match term.node() {
        Var(_) => ("σ ⌈var⌉", refl()),
        Lam(..) => ("σ ⌈λ⌉", inward()),
        App(..) => ("σ ⌈app⌉", inward()),
        Bang(..) => ("σ ⌈!⌉", refl()),
        LetBang(..) => ("σ ⌈let!⌉", inward()),
        After(q, body) => ("σ ⌈▷⌉", trans(q, &extract(body))),
        Inspect(_) => ("σ ⌈ι⌉", inward()),
        Const(_) | Op(..) | If(..) => ("σ ⌈primitive⌉", inward()),
        _ => return None,
    })
}
