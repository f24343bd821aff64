use std::collections::BTreeSet;

use super::*;
use crate::focus::syntax::Tree;
use crate::focus::translate::{from_ljq, from_ljt};

/// Whether λκ takes `from` to `to` in at least one and at most `steps` steps near the root.
fn reaches(from: &Tree, to: &Tree, steps: u32) -> bool {
    let reducts = from.reducts(|place| {
        Ok([if place.context.len() <= 2 {
            LambdaKappa.rule(&place.focus)?
        } else {
            None
        }])
    });
    steps > 0
        && reducts
            .flatten()
            .any(|(_, next)| next == *to || reaches(&next, to, steps - 1))
}

/// The translations are compositional, so it is enough to look at each redex by itself.
fn assert_simulated(language: Language, translate: fn(&Tree) -> Tree) {
    let mut used = BTreeSet::new();
    for redex in terms(language, 250).flat_map(|term| term.tree.subtrees()) {
        if let Some((rule, contractum)) = language.rule(&redex).unwrap() {
            assert!(
                reaches(&translate(&redex), &translate(&contractum), 4),
                "{rule}: {}",
                redex.print()
            );
            used.insert(rule);
        }
    }
    assert_eq!(used.len(), 9, "{used:?}");
}

#[test]
fn theorem_3_3_lambda_kappa_simulates_ljt() {
    assert_simulated(Ljt, from_ljt);
}

#[test]
fn theorem_3_7_lambda_kappa_simulates_ljq() {
    assert_simulated(Ljq, from_ljq);
}

#[test]
fn substitution_captures_no_variable() {
    for (language, term, normal) in [
        (
            LambdaKappa,
            "thunk { y ε } to x. λy. x (y :: ε)",
            "λz. y (z :: ε)",
        ),
        (Ljt, "(λy. x (y ε :: ε))[y ε/x]", "λz. y (z ε :: ε)"),
        (
            Ljq,
            "y to x. return (λy. return x)",
            "return (λz. return y)",
        ),
    ] {
        let found = parse(language, term).normal_form(100).unwrap();
        assert_eq!(parse(language, &found.to_string()), parse(language, normal));
    }
}
