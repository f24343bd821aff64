//! Method calls, each turned into an operation, a stage of a chain, or simpler forms.

use std::cell::Cell;

use cau_syntax::foreign::method_arities;
use cau_syntax::{IntType, Notation, Op, Rounding, Stage};
use proc_macro2::{Ident, Span};

use super::{advice, optional};
use crate::syntax::{Chain, Erased, Extent, Form, Link, Literal, Term, Type, TypeShape};

/// A longer row of stages is split into several chains.
const MAX_LINKS: usize = 32;

/// Values have no identity, and every list is its own iterator.
const COPIES: &str = "clone to_owned as_ref as_deref";
const COPIES_OF_STANDARD_TYPES: &str = "cloned copied";
const ITEMS: &str = "iter into_iter to_vec as_slice";

fn has_no_effect(name: &str) -> bool {
    ["into", "as_str"].contains(&name)
        || [COPIES, COPIES_OF_STANDARD_TYPES, ITEMS]
            .iter()
            .any(|list| has(list, name))
}

/// One step of a method.
#[derive(Clone, Copy)]
enum Step {
    Op(Op),
    Stage(Stage),
}

/// Methods that are another one, perhaps followed by a second, with their number of arguments.
const COMPOSED: [(&str, usize, Step, Option<Step>); 9] = [
    (
        "and_then",
        1,
        Step::Stage(Stage::Map),
        Some(Step::Op(Op::Flatten)),
    ),
    (
        "flat_map",
        1,
        Step::Stage(Stage::Map),
        Some(Step::Op(Op::Flatten)),
    ),
    (
        "find_map",
        1,
        Step::Stage(Stage::FilterMap),
        Some(Step::Stage(Stage::Next)),
    ),
    (
        "nth",
        1,
        Step::Stage(Stage::Skip),
        Some(Step::Stage(Stage::Next)),
    ),
    ("is_some_and", 1, Step::Stage(Stage::Any), None),
    ("is_ok_and", 1, Step::Stage(Stage::Any), None),
    ("is_none_or", 1, Step::Stage(Stage::All), None),
    ("into_keys", 0, Step::Op(Op::Keys), None),
    ("into_values", 0, Step::Op(Op::Values), None),
];

fn has(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|entry| entry == name)
}

/// What a method of this name can stand for, each with its number of arguments.
fn meanings(name: &str) -> impl Iterator<Item = (usize, Step, Option<Step>)> {
    let op = Op::method(name).map(|(op, arguments)| (arguments, Step::Op(op), None));
    let stage = Stage::method(name).map(|stage| (stage.arguments(), Step::Stage(stage), None));
    let composed = COMPOSED.iter().find(|method| method.0 == name);
    let composed = composed.map(|&(_, arguments, first, second)| (arguments, first, second));
    [op, stage, composed].into_iter().flatten()
}

fn take(step: Step, receiver: Term, mut operands: Vec<Term>, at: Span, extent: Extent) -> Term {
    let stage = match step {
        Step::Stage(stage) => stage,
        Step::Op(op) => {
            operands.insert(0, receiver);
            return Term::op(op, at, operands, extent);
        }
    };
    let follows_iter = receiver.has(|own| matches!(own, Erased::Iter));
    let mut chain = match receiver.form {
        Form::Chain(mut chain) if chain.links.len() < MAX_LINKS && !chain.has_end() => {
            chain.eager = chain.eager.or(follows_iter.then_some(chain.links.len()));
            chain
        }
        _ => Box::new(Chain {
            source: receiver,
            links: Vec::new(),
            eager: None,
            meter: Cell::default(),
        }),
    };
    chain.links.push(Link {
        stage,
        at,
        operands,
        hint: None,
        sum: None,
    });
    Term::new(Form::Chain(chain), extent)
}

/// What `receiver.name(arguments)` stands for.
pub fn call(
    receiver: Term,
    name: &Ident,
    mut arguments: Vec<Term>,
    extent: Extent,
) -> Result<Term, String> {
    let (text, at, count) = (name.to_string(), name.span(), arguments.len());
    if Op::named(&text) == Some(Op::RoundDpWithStrategy) {
        return rounding(receiver, arguments, at, extent);
    }
    if let Some((_, first, second)) = meanings(&text).find(|meaning| meaning.0 == count) {
        let term = take(first, receiver, arguments, at, extent);
        return Ok(second
            .into_iter()
            .fold(term, |term, step| take(step, term, Vec::new(), at, extent)));
    }
    Ok(match (text.as_str(), &mut arguments[..]) {
        (_, []) if has_no_effect(&text) => {
            let (mut term, gives_items) = (Term { extent, ..receiver }, has(ITEMS, &text));
            term.erased.extend((text == "into").then_some(Erased::Into));
            term.erased
                .extend((text == "as_str").then_some(Erased::AsStr(at)));
            term.erased.extend(gives_items.then_some(Erased::Iter));
            let is_standard = gives_items || has(COPIES_OF_STANDARD_TYPES, &text);
            term.erased
                .extend(is_standard.then_some(Erased::StandardOnly(at)));
            term
        }
        ("to_string", []) if matches!(receiver.form, Form::Literal(Literal::Text(_))) => receiver,
        ("to_string", []) => Term::new(Form::Format("{}".into(), vec![receiver]), extent),
        ("concat", []) => {
            Term::op(Op::Join, at, vec![receiver, Term::text("", at)], extent).with(Erased::Concat)
        }
        _ if is_foreign(&text, count) => {
            arguments.insert(0, receiver);
            Term::new(Form::Foreign(name.clone(), arguments), extent)
        }
        _ => {
            return optional::call(receiver, &text, &mut arguments, at, extent)
                .ok_or_else(|| advice::for_method(&text, arity(&text)));
        }
    })
}

/// Whether it is a method that only dates, ids or JSON have.
fn is_foreign(name: &str, arguments: usize) -> bool {
    // The tables also have operators and casts, under the names of their instructions.
    let is_method: bool = name == "as_f64" || Op::named(name).is_none() && name != "cast";
    is_method && method_arities(name).any(|own| own == arguments)
}

/// The strategy is no value of a block, and becomes a string.
fn rounding(
    receiver: Term,
    mut arguments: Vec<Term>,
    at: Span,
    extent: Extent,
) -> Result<Term, String> {
    let [
        places,
        Term {
            form: Form::Name(path),
            ..
        },
    ] = &mut arguments[..]
    else {
        return Err(advice::ROUNDING.into());
    };
    let strategy = Rounding::named(&path.name()).ok_or(advice::ROUNDING)?;
    let operands = vec![receiver, places.take(), Term::text(strategy.name(), at)];
    let (op, mention) = (Op::RoundDpWithStrategy, Some(path.clone()));
    Ok(Term::new(
        Form::Op {
            op,
            at,
            operands,
            mention,
            index: Cell::default(),
        },
        extent,
    ))
}

/// How many arguments a method takes, if there is one of this name.
fn arity(name: &str) -> Option<usize> {
    let mut others = [("to_string", 0), ("concat", 0)]
        .into_iter()
        .chain(optional::METHODS);
    (meanings(name).next().map(|meaning| meaning.0))
        .or(others
            .find(|method| method.0 == name)
            .map(|method| method.1))
        .or(has_no_effect(name).then_some(0))
}

/// `operand as target`, if the target is one that `as` converts to.
pub fn cast(operand: Term, target: &str, at: Span, extent: Extent) -> Option<Term> {
    if IntType::named(target).is_some() {
        let operands = vec![operand, Term::text(target, at)];
        return Some(Term::op(Op::AsInteger, at, operands, extent));
    }
    let op = Op::written(|notation| matches!(notation, Notation::Cast(own) if own == target))?;
    Some(Term::op(op, at, vec![operand], extent))
}

/// Tells any `sum`, `product` or `collect` that gives this term's value what type it has.
pub fn expect_type(term: &mut Term, expected: Option<&Type>) {
    let Some(hint) = expected.filter(|hint| !matches!(hint.shape, TypeShape::Inferred)) else {
        return;
    };
    match &mut term.form {
        Form::Block(block) => expect_type(&mut block.tail, expected),
        Form::If(parts) => parts[1..]
            .iter_mut()
            .for_each(|branch| expect_type(branch, expected)),
        Form::Match(_, arms) => arms
            .iter_mut()
            .for_each(|arm| expect_type(&mut arm.body, expected)),
        Form::Chain(chain) => {
            let Some(last) = chain.links.last_mut().filter(|last| last.hint.is_none()) else {
                return;
            };
            last.hint = Some(hint.clone());
            let (at, extent) = (last.at, term.extent);
            match hint.name().as_str() {
                _ if last.stage != Stage::Collect => {}
                "String" => {
                    *term = Term::op(Op::Join, at, vec![term.take(), Term::text("", at)], extent)
                }
                "HashMap" | "BTreeMap" => {
                    *term = Term::op(Op::ToMap, at, vec![term.take()], extent)
                }
                "HashSet" | "BTreeSet" => {
                    *term = Term::new(Form::ToSet(Box::new(term.take())), extent)
                }
                _ => {}
            }
        }
        _ => {}
    }
}

/// Whether `Type::name(receiver, …)` is one of the methods here, and not a host function.
pub fn is_known(name: &str, arguments: usize) -> bool {
    Op::method(name).is_some_and(|(op, own)| own == arguments && op != Op::RoundDpWithStrategy)
        || arguments == 0 && (has_no_effect(name) || name == "to_string")
}
