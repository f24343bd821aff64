//! Section 2.1: the permutation reductions τ, which carry trails to the nearest bang.

use super::syntax::{Congruence, Node::*, Rewrite, Tree, after, refl, trans};

/// Every τ rule that applies at the root.
pub(super) fn rules(tree: &Tree) -> impl Iterator<Item = Rewrite> {
    let fixed = [unit_law, nesting, fusion]
        .into_iter()
        .map(|rule| rule(tree));
    let subterms = match tree.node() {
        Lam(..) | App(..) | LetBang(..) | Inspect(_) | Op(..) | If(..) => tree.children(),
        _ => Vec::new(),
    };
    fixed.chain((0..subterms.len()).map(move |position| permutation(tree, &subterms, position)))
}

fn unit_law(tree: &Tree) -> Rewrite {
    Some(match tree.node() {
        After(q, term) if matches!(**q, Refl) => ("τ r-▷", term.clone()),
        Trans(q, r) if matches!(**r, Refl) => ("τ t-r", q.clone()),
        Trans(r, q) if matches!(**r, Refl) => ("τ r-t", q.clone()),
        Cong(former, parts) if parts.iter().all(|q| matches!(**q, Refl)) => match former {
            Congruence::Lam => ("τ lam-r", refl()),
            Congruence::App => ("τ app-r", refl()),
            Congruence::LetBang => ("τ let!-r", refl()),
            Congruence::Tb => ("τ tb-r", refl()),
        },
        _ => return None,
    })
}

fn nesting(tree: &Tree) -> Rewrite {
    let (After(left, right) | Bang(left, right) | Trans(left, right)) = tree.node() else {
        return None;
    };
    Some(match (tree.node(), left.node(), right.node()) {
        (After(..), _, After(q, term)) => ("τ ▷-▷", after(&trans(left, q), term)),
        (Bang(..), _, After(q, term)) => ("τ !-▷", Bang(trans(left, q), term.clone()).into()),
        (Trans(..), Trans(q1, q2), _) => ("τ t-t", trans(q1, &trans(q2, right))),
        _ => return None,
    })
}

/// Two like congruences in a row become one, whether or not more of the trail follows them.
fn fusion(tree: &Tree) -> Rewrite {
    let Trans(first, rest) = tree.node() else {
        return None;
    };
    let (second, tail) = match rest.node() {
        Trans(second, tail) => (second, Some(tail)),
        _ => (rest, None),
    };
    let (Cong(former, earlier), Cong(next, later)) = (first.node(), second.node()) else {
        return None;
    };
    if former != next {
        return None;
    }
    let fused = Cong(
        *former,
        earlier
            .iter()
            .zip(later)
            .map(|(a, b)| trans(a, b))
            .collect(),
    )
    .into();
    Some(match (former, tail) {
        (Congruence::Lam, None) => ("τ lam-lam", fused),
        (Congruence::Lam, Some(q)) => ("τ lam-lam-t", trans(&fused, q)),
        (Congruence::App, None) => ("τ app-app", fused),
        (Congruence::App, Some(q)) => ("τ app-app-t", trans(&fused, q)),
        (Congruence::LetBang, None) => ("τ let!-let!", fused),
        (Congruence::LetBang, Some(q)) => ("τ let!-let!-t", trans(&fused, q)),
        (Congruence::Tb, None) => ("τ tb-tb", fused),
        (Congruence::Tb, Some(q)) => ("τ tb-tb-t", trans(&fused, q)),
    })
}

/// A subterm's trail moves out, inside the congruence that says where it was.
fn permutation(term: &Tree, subterms: &[Tree], position: usize) -> Rewrite {
    let After(q, inner) = subterms[position].node() else {
        return None;
    };
    let name = match (term.node(), position) {
        (Lam(..), _) => "τ λ-▷",
        (App(..), 0) => "τ function-▷",
        (App(..), _) => "τ argument-▷",
        (LetBang(..), 0) => "τ unit-▷",
        (LetBang(..), _) => "τ body-▷",
        (Inspect(_), _) => "τ arm-▷",
        _ => "τ operand-▷",
    };
    let mut parts = vec![refl(); subterms.len()];
    parts[position] = q.clone();
    Some((
        name,
        after(&term.congruence(parts), &term.with_child(position, inner)),
    ))
}
