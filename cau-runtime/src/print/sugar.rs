//! Recognises what the macro has made of the forms that have no instruction.
//!
//! A program does not say which form its author wrote. Each is recognised only where it means the
//! same as the instructions, so the printed rule is always the one that runs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::program::{Kind, Literal, Pattern, Program, TermId, shape};
use crate::value::Scope;

/// The variable that the macro makes up.
const MADE_UP: &str = "it";
const MAX_PARAMETERS: usize = 16;

/// The chains that a run has seen to start from an `Option`, or else from a `Result`.
#[derive(Default)]
pub(crate) struct Receivers(FxHashMap<(usize, TermId), bool>);

impl Receivers {
    pub fn note(&mut self, scope: &Scope, chain: TermId, shape: &str) {
        if let shape::SOME | shape::NONE | shape::OK | shape::ERR = shape {
            let is_option: bool = matches!(shape, shape::SOME | shape::NONE);
            self.0.insert(Self::key(scope, chain), is_option);
        }
    }

    pub(super) fn is_option(&self, scope: &Scope, chain: TermId) -> Option<bool> {
        self.0.get(&Self::key(scope, chain)).copied()
    }

    fn key(scope: &Scope, chain: TermId) -> (usize, TermId) {
        (Arc::as_ptr(&scope.program).addr(), chain)
    }
}

/// A λ, and the pattern that its argument is taken apart by.
pub(crate) type Parameter = (TermId, Option<TermId>);

/// What a `match` stands for.
#[derive(Clone, Copy)]
pub(crate) enum Sugar {
    /// `let` with a pattern.
    Let,
    /// A parameter with a pattern.
    Parameter,
    Matches,
    /// A method that takes a closure, with that closure's parameter and body.
    Method(&'static str, Option<TermId>, TermId),
}

/// The parameters of the function that begins with this λ, and its body.
pub(crate) fn parameters(program: &Program, first: TermId) -> (Vec<Parameter>, TermId) {
    let (mut all, mut body): (Vec<Parameter>, TermId) = (Vec::new(), first);
    while let Kind::Lam(lambda) = program.kind(body) {
        all.push((body, None));
        body = program.child(body, 0);
        if lambda.completes.is_some() || all.len() == MAX_PARAMETERS {
            break;
        }
    }
    while let Some(own) =
        taken_apart(program, body).and_then(|lambda| all.iter_mut().find(|own| own.0 == lambda))
    {
        let arm: TermId = program.child(body, 1);
        (own.1, body) = (Some(program.child(arm, 0)), program.child(arm, 1));
    }
    (all, body)
}

/// The λs whose arguments are taken apart as the body of this one starts, each with its pattern.
pub(crate) fn patterns(program: &Program, last: TermId) -> Vec<(TermId, TermId)> {
    let (mut all, mut body): (Vec<(TermId, TermId)>, TermId) = (Vec::new(), program.child(last, 0));
    while let Some(lambda) = taken_apart(program, body).filter(|_| all.len() < MAX_PARAMETERS) {
        let arm: TermId = program.child(body, 1);
        all.push((lambda, program.child(arm, 0)));
        body = program.child(arm, 1);
    }
    all
}

/// The λ whose made-up parameter serves only this `match` of one arm.
fn taken_apart(program: &Program, term: TermId) -> Option<TermId> {
    let (Kind::Match, &[scrutinee, arm]) = (program.kind(term), program.children(term)) else {
        return None;
    };
    let Kind::Var { name, binder, .. } = program.kind(scrutinee) else {
        return None;
    };
    let is_parameter: bool = matches!(program.kind(*binder), Kind::Lam(_))
        && &**name == MADE_UP
        && program.labels().uses(*binder) == 1;
    (is_parameter && program.children(arm).len() == 2).then_some(*binder)
}

pub(crate) fn of(program: &Program, term: TermId) -> Option<Sugar> {
    let Kind::Match = program.kind(term) else {
        return None;
    };
    let (first, second): (&[TermId], &[TermId]) = match *program.children(term) {
        [_, _] if taken_apart(program, term).is_some() => return Some(Sugar::Parameter),
        [_, arm] => return (program.children(arm).len() == 2).then_some(Sugar::Let),
        [_, first, second] => (program.children(first), program.children(second)),
        _ => return None,
    };
    let &[other, fallback] = second else {
        return None;
    };
    let is = |term: TermId, truth: bool| matches!(program.kind(term), Kind::Literal(Literal::Bool(own)) if *own == truth);
    if matches!(program.kind(other), Kind::Pattern(Pattern::Any)) {
        return (is(*first.last()?, true) && is(fallback, false)).then_some(Sugar::Matches);
    }
    let &[pattern, kept] = first else {
        return None;
    };
    let (present, content): (&str, Option<TermId>) = variant(program, pattern)?;
    let (absent, parameter): (&str, Option<TermId>) = variant(program, other)?;
    let (wrapper, kept): (&str, TermId) = wrapped(program, kept).unwrap_or(("", kept));
    let binds_all: bool = content.is_some_and(|own| {
        matches!(program.kind(own), Kind::Pattern(Pattern::Bind(_, name)) if &**name == MADE_UP)
            && matches!(
                program.kind(program.child(own, 0)),
                Kind::Pattern(Pattern::Any)
            )
    });
    let is_passed_on: bool = binds_all && matches!(program.kind(kept), Kind::Var { index: 0, .. });
    let is_total: bool = matches!(
        (present, absent, parameter),
        ("Some", "None", None) | ("Ok", "Err", Some(_))
    );
    let error: Option<(&str, TermId)> = wrapped(program, fallback).filter(|own| own.0 == "Err");
    let (name, body): (&str, TermId) = match (present, wrapper, error) {
        _ if !(is_passed_on && is_total) => return None,
        (_, "", _) => ("unwrap_or_else", fallback),
        ("Some", "Ok", Some((_, error))) => ("ok_or_else", error),
        ("Ok", "Ok", Some((_, error))) => ("map_err", error),
        _ if present == wrapper => ("or_else", fallback),
        _ => return None,
    };
    Some(Sugar::Method(name, parameter, body))
}

/// The name in a pattern of a variant with at most one field, and that field's pattern.
fn variant(program: &Program, pattern: TermId) -> Option<(&str, Option<TermId>)> {
    match (program.kind(pattern), program.children(pattern)) {
        (Kind::Pattern(Pattern::Variant(name)), inner @ ([] | [_])) => {
            Some((name, inner.first().copied()))
        }
        _ => None,
    }
}

/// The name of the `Some`, `Ok` or `Err` that the term makes, and its content.
fn wrapped(program: &Program, term: TermId) -> Option<(&str, TermId)> {
    match (program.kind(term), program.children(term)) {
        (Kind::New(new), &[content]) => [shape::SOME, shape::OK, shape::ERR]
            .contains(&&*new.written)
            .then(|| (shape::constructor(&new.written), content)),
        _ => None,
    }
}
