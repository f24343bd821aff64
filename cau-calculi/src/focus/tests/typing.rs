use std::collections::BTreeSet;

use super::*;
use crate::error::ErrorKind;
use crate::focus::Typing;
use crate::focus::types::{Formula::*, Type};

fn typed(terms: impl Iterator<Item = Term>) -> Vec<(Term, Typing)> {
    let typed: Vec<_> = terms
        .filter_map(|term| term.infer().ok().map(|typing| (term, typing)))
        .collect();
    assert!(typed.len() >= 100, "{}", typed.len());
    typed
}

/// Replaces each implication, and then wraps the assumptions and the conclusion.
fn translate(
    typing: &Typing,
    implication: fn(Type, Type) -> Type,
    wrap: [fn(Type) -> Type; 2],
) -> Typing {
    let node = |ty: Type| match ty.node() {
        Implies(a, b) => implication(a.clone(), b.clone()),
        _ => ty,
    };
    let formula = |ty: &Type| ty.rebuild(|_, _| None, node);
    Typing {
        context: typing
            .context
            .iter()
            .map(|(x, ty)| (x.clone(), wrap[0](formula(ty))))
            .collect(),
        conclusion: wrap[1](formula(&typing.conclusion)),
    }
}

fn down(ty: Type) -> Type {
    Down(ty).into()
}

fn up(ty: Type) -> Type {
    Up(ty).into()
}

fn assert_has(term: &Term, typing: &Typing) {
    assert_eq!(term.check(typing), Ok(()), "{term} : {typing}");
}

#[test]
fn checkers_accept_and_refuse() {
    for (language, term, typing, accepted) in [
        (
            LambdaKappa,
            "f (x :: κy. return y)",
            "f: ↓(a ⊃ ↑b), x: a ⊢ ↑b",
            true,
        ),
        (
            LambdaKappa,
            "f (x :: κy. return y)",
            "f: ↓(a ⊃ ↑b), x: b ⊢ ↑b",
            false,
        ),
        (
            LambdaKappa,
            "f (x :: κy. return x)",
            "f: ↓(a ⊃ ↑b), x: a ⊢ ↑b",
            false,
        ),
        (LambdaKappa, "f ε", "f: down (a -> b) => a -> b", false),
        (
            LambdaKappa,
            "λx. f (x :: ε)",
            "f: down (a -> b) => a -> b",
            true,
        ),
        (
            LambdaKappa,
            "case s { inl x. return (inr x) | inr y. return (inl y) }",
            "s: a ∨ b ⊢ ↑(b ∨ a)",
            true,
        ),
        (
            LambdaKappa,
            "case s { inl x. return (inl x) | inr y. return (inl y) }",
            "s: a ∨ b ⊢ ↑(b ∨ a)",
            false,
        ),
        (LambdaKappa, "return x", "x: ↑a ⊢ ↑↑a", false),
        (LambdaKappa, "return x", "⊢ ↑a", false),
        (Ljt, "λf. λx. f (x ε :: ε)", "⊢ (a ⊃ b) ⊃ a ⊃ b", true),
        (Ljt, "λf. f ε", "⊢ (a ⊃ b) ⊃ a ⊃ b", false),
        (Ljq, "return (λf. return f)", "⊢ (a ⊃ b) ⊃ a ⊃ b", true),
        (Ljq, "(return z)[z = f x]", "f: a ⊃ b, x: a ⊢ a", false),
        (
            Cbpv,
            "force f x to y. y + 1",
            "f: ↓(a ⊃ ↑int), x: a ⊢ ↑int",
            true,
        ),
        (
            Cbpv,
            "force f x to y. x + 1",
            "f: ↓(a ⊃ ↑int), x: a ⊢ ↑int",
            false,
        ),
        (Cbpv, "force f", "f: ↓(a ⊃ b) ⊢ a ⊃ b", false),
    ] {
        let verdict = parse(language, term).check(&Typing::parse(typing).unwrap());
        let expected = if accepted {
            Ok(())
        } else {
            Err(ErrorKind::IllTyped)
        };
        assert_eq!(
            verdict.map_err(|error| error.kind()),
            expected,
            "{term} : {typing}"
        );
    }
    assert_eq!(
        parse(Cbpv, "λx. force x x").infer().unwrap_err().kind(),
        ErrorKind::IllTyped
    );
}

#[test]
fn corollary_2_4_reduction_keeps_types() {
    for (language, rules) in [(LambdaKappa, 27), (Ljt, 9), (Ljq, 9)] {
        let mut used = BTreeSet::new();
        for (mut term, typing) in typed(terms(language, 500)) {
            assert_eq!(Typing::parse(&typing.to_string()).as_ref(), Ok(&typing));
            let mut rng = Rng::with_seed(0);
            for _ in 0..8 {
                let Some(reduct) = term.reducts().take(rng.usize(1..4)).last() else {
                    break;
                };
                let rule;
                (rule, term) = reduct.unwrap();
                used.insert(rule);
                assert_has(&term, &typing);
            }
        }
        assert_eq!(used.len(), rules, "{used:?}");
    }
}

#[test]
fn corollary_2_5_typed_terms_reach_cut_free_forms() {
    use crate::focus::syntax::Node::{Append, Apply, To};
    for (term, _) in typed(terms(LambdaKappa, 500).filter(|term| !term.to_string().contains('+'))) {
        let normal = term.normal_form(10_000).unwrap();
        let has_cut = normal
            .tree
            .subtrees()
            .any(|part| matches!(*part, Apply(..) | To(..) | Append(..)));
        assert!(!has_cut, "{term} stops at {normal}");
    }
}

#[test]
fn corollary_2_5_needs_a_rule_for_a_returned_value_and_the_empty_list() {
    let cut = parse(LambdaKappa, "(return x) ε");
    assert_eq!(cut.infer().unwrap().to_string(), "x: a ⊢ ↑a");
    assert_eq!(
        cut.reducts()
            .map(|reduct| reduct.unwrap().0)
            .collect::<Vec<_>>(),
        ["return-ε"]
    );
}

#[test]
fn theorem_3_2_ljt_keeps_types() {
    for (term, typing) in typed(terms(Ljt, 300)) {
        let typing = translate(&typing, |a, b| Implies(down(a), b).into(), [down, |ty| ty]);
        assert_has(&term.translate(LambdaKappa).unwrap(), &typing);
    }
}

/// The theorem omits the `↑` of the conclusion, without which it is not a sequent of LJF.
#[test]
fn theorem_3_6_ljq_keeps_types() {
    for (term, typing) in typed(terms(Ljq, 300)) {
        let typing = translate(
            &typing,
            |a, b| down(Implies(a, up(b)).into()),
            [|ty| ty, up],
        );
        assert_has(&term.translate(LambdaKappa).unwrap(), &typing);
    }
}

#[test]
fn theorem_5_1_cbpv_keeps_types() {
    for (term, typing) in typed(terms(Cbpv, 500)) {
        assert_has(&term.translate(LambdaKappa).unwrap(), &typing);
        let delayed = translate(&typing, |p, n| up(down(Implies(p, n).into())), [|ty| ty; 2]);
        assert_has(&term.delay_functions().unwrap(), &delayed);
    }
}

#[test]
fn theorem_5_4_lambda_kappa_keeps_types_up_to_eta() {
    let mut exact = 0;
    for (term, typing) in typed(generate(LambdaKappa, true, 3, 600)) {
        match term.translate(Cbpv).unwrap().check(&typing) {
            Ok(()) => exact += 1,
            // This error is raised only after every other rule has been satisfied.
            Err(error) => assert!(error.to_string().starts_with("rule mt"), "{term}: {error}"),
        }
    }
    assert!(exact >= 100, "{exact}");
}

#[test]
fn theorem_5_4_fails_for_a_value_cut_at_a_function_type() {
    let term = parse(LambdaKappa, "c to x. λy. return x");
    let typing = Typing::parse("c: a ⊢ b ⊃ ↑a").unwrap();
    assert_has(&term, &typing);
    let error = term.translate(Cbpv).unwrap().check(&typing).unwrap_err();
    assert_eq!(
        error.to_string(),
        "rule mt does not hold at `b ⊃ ↑a`: η-expand the term"
    );
}
