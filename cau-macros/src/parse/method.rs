//! Method calls, each turned into an operation, a stage of a chain, or simpler forms.

use std::cell::Cell;

use proc_macro2::{Ident, Span, TokenTree};

use super::cursor::{Parsed, Parser};
use super::{advice, optional};
use crate::syntax::{Chain, Extent, Form, Literal, Stage, Term, Type, TypeShape, is_integer_type};

/// The operations that are methods, by their number of arguments. The runtime's `ops` defines them.
const OPERATIONS: [&str; 3] = [
    "abs signum is_positive is_negative isqrt sqrt cbrt exp exp2 ln log2 log10 sin cos tan asin acos atan sinh cosh tanh \
     floor ceil round round_ties_even trunc fract recip to_degrees to_radians is_nan is_finite is_infinite normalize is_zero \
     trim trim_start trim_end to_lowercase to_uppercase to_ascii_lowercase to_ascii_uppercase chars split_whitespace \
     is_alphabetic is_numeric is_alphanumeric is_ascii_digit is_whitespace is_uppercase is_lowercase \
     len is_empty first last keys values rev flatten is_some is_none is_ok is_err unwrap ok",
    "pow min max rem_euclid div_euclid abs_diff checked_add checked_mul checked_div powf powi atan2 hypot log round_dp \
     starts_with ends_with eq_ignore_ascii_case split repeat strip_prefix strip_suffix \
     contains get contains_key zip chain join expect unwrap_or ok_or or then_some",
    "clamp mul_add replace",
];

/// Values have no identity, and every list is its own iterator.
const NO_EFFECT: &str =
    "clone cloned copied to_owned to_vec into iter into_iter as_str as_slice as_ref as_deref";

/// Each stage's name, its arguments, its function's parameters, and whether it ends a chain.
const STAGES: [(&str, usize, Option<usize>, bool); 22] = [
    ("map", 1, Some(1), false),
    ("filter", 1, Some(1), false),
    ("filter_map", 1, Some(1), false),
    ("take_while", 1, Some(1), false),
    ("take", 1, None, false),
    ("skip", 1, None, false),
    ("enumerate", 0, None, false),
    ("collect", 0, None, true),
    ("sum", 0, None, true),
    ("product", 0, None, true),
    ("count", 0, None, true),
    ("fold", 2, Some(2), true),
    ("any", 1, Some(1), true),
    ("all", 1, Some(1), true),
    ("find", 1, Some(1), true),
    ("position", 1, Some(1), true),
    ("next", 0, None, true),
    ("min", 0, None, true),
    ("max", 0, None, true),
    ("min_by_key", 1, Some(1), true),
    ("max_by_key", 1, Some(1), true),
    ("map_or", 2, Some(1), true),
];

/// Methods that are another one, perhaps followed by a second, with their number of arguments.
const COMPOSED: [(&str, usize, &str, Option<&str>); 9] = [
    ("and_then", 1, "map", Some("flatten")),
    ("flat_map", 1, "map", Some("flatten")),
    ("find_map", 1, "filter_map", Some("next")),
    ("nth", 1, "skip", Some("next")),
    ("is_some_and", 1, "any", None),
    ("is_ok_and", 1, "any", None),
    ("is_none_or", 1, "all", None),
    ("into_keys", 0, "keys", None),
    ("into_values", 0, "values", None),
];

const ROUNDING: &str = "MidpointNearestEven MidpointAwayFromZero MidpointTowardZero ToZero AwayFromZero ToNegativeInfinity ToPositiveInfinity";

fn has(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|entry| entry == name)
}

impl Parser<'_> {
    pub(super) fn method_call(&mut self, receiver: Term, name: Ident, start: Span) -> Parsed<Term> {
        let hint = if self.eat("::") {
            self.type_arguments()?.into_iter().next()
        } else {
            None
        };
        let is_borrowed = matches!(self.peek(0), Some(TokenTree::Group(group)) if group.stream().into_iter().next().is_some_and(|first| matches!(first, TokenTree::Punct(punct) if punct.as_char() == '&')));
        let Ok(arguments) = self.arguments() else {
            return Ok(Term::new(Form::Error(vec![receiver]), self.from(start)));
        };
        let extent = self.from(start);
        if let Form::Name(path) = &receiver.form
            && let Some(history) = path
                .as_ident()
                .filter(|ident| *ident == "history" && !is_borrowed)
            && (name == "contains" || name == "since")
        {
            if arguments.len() != if name == "since" { 2 } else { 1 } {
                return self.fail(
                    extent,
                    "the queries are `history.contains(name)` and `history.since(name, other)`",
                );
            }
            return Ok(Term::new(Form::History(history.clone(), arguments), extent));
        }
        let mut term = call(receiver, &name, arguments, extent).unwrap_or_else(|message| {
            self.report(name.span(), message);
            Term::error(extent)
        });
        expect_type(&mut term, hint.as_ref());
        Ok(term)
    }
}

/// What `receiver.name(arguments)` stands for.
pub fn call(
    receiver: Term,
    name: &Ident,
    mut arguments: Vec<Term>,
    extent: Extent,
) -> Result<Term, String> {
    let (text, at, count) = (name.to_string(), name.span(), arguments.len());
    let constant = |text: &str| Term::literal(Literal::Text(text.into()), at);
    if OPERATIONS.get(count).is_some_and(|names| has(names, &text)) {
        arguments.insert(0, receiver);
        return Ok(Term::op(&text, at, arguments, extent));
    }
    if let Some(&(_, _, parameters, ends_chain)) = STAGES
        .iter()
        .find(|stage| stage.0 == text && stage.1 == count)
    {
        let stage = Stage {
            name: name.clone(),
            operands: arguments,
            parameters,
            ends_chain,
            hint: None,
            sum: None,
        };
        let mut chain = match receiver.form {
            Form::Chain(chain)
                if chain.stages.len() < 32
                    && chain.stages.iter().all(|stage| !stage.ends_chain) =>
            {
                chain
            }
            _ => Box::new(Chain {
                source: receiver,
                stages: Vec::new(),
                meter: Cell::default(),
            }),
        };
        chain.stages.push(stage);
        return Ok(Term::new(Form::Chain(chain), extent));
    }
    if let Some(&(_, _, first, second)) = COMPOSED
        .iter()
        .find(|method| method.0 == text && method.1 == count)
    {
        let term = call(receiver, &Ident::new(first, at), arguments, extent)?;
        return match second {
            Some(second) => call(term, &Ident::new(second, at), Vec::new(), extent),
            None => Ok(term),
        };
    }
    Ok(match (text.as_str(), &mut arguments[..]) {
        (_, []) if has(NO_EFFECT, &text) => Term { extent, ..receiver },
        ("to_string", []) if matches!(receiver.form, Form::Literal(Literal::Text(_))) => receiver,
        ("to_string", []) => Term::new(Form::Format("{}".into(), vec![receiver]), extent),
        ("concat", []) => Term::op("join", at, vec![receiver, constant("")], extent),
        (
            "round_dp_with_strategy",
            [
                places,
                Term {
                    form: Form::Name(path),
                    ..
                },
            ],
        ) if has(ROUNDING, &path.name()) => {
            let operands = vec![receiver, places.take(), constant(&path.name())];
            Term::new(
                Form::Op {
                    name: name.clone(),
                    operands,
                    mention: Some(path.clone()),
                },
                extent,
            )
        }
        _ => {
            return optional::call(receiver, &text, &mut arguments, at, extent)
                .ok_or_else(|| advice::for_method(&text, arity(&text)));
        }
    })
}

/// How many arguments a method takes, if there is one of this name.
fn arity(name: &str) -> Option<usize> {
    let stages = STAGES.iter().map(|stage| (stage.0, stage.1));
    let composed = COMPOSED.iter().map(|method| (method.0, method.1));
    let others = [("to_string", 0), ("concat", 0)]
        .into_iter()
        .chain(optional::METHODS);
    let listed = stages
        .chain(composed)
        .chain(others)
        .find(|method| method.0 == name);
    (OPERATIONS.iter().position(|names| has(names, name)))
        .or(listed.map(|method| method.1))
        .or(has(NO_EFFECT, name).then_some(0))
}

/// `operand as target`, if the target is one that `as` converts to.
pub fn cast(operand: Term, target: &str, at: Span, extent: Extent) -> Option<Term> {
    Some(match target {
        _ if is_integer_type(target) => Term::op(
            "as_integer",
            at,
            vec![operand, Term::literal(Literal::Text(target.into()), at)],
            extent,
        ),
        "f64" | "char" | "Decimal" => Term::op(
            &format!("as_{}", target.to_lowercase()),
            at,
            vec![operand],
            extent,
        ),
        _ => return None,
    })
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
            let Some(last) = chain.stages.last_mut().filter(|last| last.hint.is_none()) else {
                return;
            };
            last.hint = Some(hint.clone());
            let (at, extent) = (last.name.span(), term.extent);
            match hint.name() {
                _ if last.name != "collect" => {}
                "String" => {
                    *term = Term::op(
                        "join",
                        at,
                        vec![term.take(), Term::literal(Literal::Text(String::new()), at)],
                        extent,
                    )
                }
                "HashMap" | "BTreeMap" => *term = Term::op("to_map", at, vec![term.take()], extent),
                _ => {}
            }
        }
        _ => {}
    }
}

/// Whether `Type::name(receiver, …)` is one of the methods here, and not a host function.
pub fn is_known(name: &str, arguments: usize) -> bool {
    OPERATIONS
        .get(arguments)
        .is_some_and(|names| has(names, name))
        || arguments == 0 && (has(NO_EFFECT, name) || name == "to_string")
}
