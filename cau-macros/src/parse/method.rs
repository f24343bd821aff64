//! Method calls, each turned into an operation, a stage of a chain, or simpler forms.

use std::cell::Cell;

use proc_macro2::{Delimiter, Ident, Span, TokenTree};

use super::cursor::{Parsed, Parser};
use crate::syntax::{
    Arm, Chain, Construction, Extent, Form, Literal, Path, Pattern, PatternShape, Stage, Term,
    Type, TypeShape, hidden, is_integer_type,
};

/// The operations that are methods, by their number of arguments. The runtime's `ops` defines them.
const OPERATIONS: [&str; 3] = [
    "abs signum is_positive is_negative isqrt sqrt cbrt exp exp2 ln log2 log10 sin cos tan asin acos atan sinh cosh tanh \
     floor ceil round round_ties_even trunc fract recip to_degrees to_radians is_nan is_finite is_infinite normalize is_zero \
     trim trim_start trim_end to_lowercase to_uppercase to_ascii_lowercase to_ascii_uppercase chars split_whitespace \
     is_alphabetic is_numeric is_alphanumeric is_ascii_digit is_whitespace is_uppercase is_lowercase \
     len is_empty first last keys values rev flatten is_some is_none is_ok is_err unwrap ok",
    "pow min max rem_euclid div_euclid abs_diff checked_add checked_mul checked_div powf powi atan2 hypot log round_dp \
     starts_with ends_with eq_ignore_ascii_case split repeat strip_prefix strip_suffix \
     contains get contains_key zip chain join unwrap_or ok_or or then_some",
    "clamp mul_add replace",
];

/// Values have no identity, and every list is its own iterator.
const NO_EFFECT: &str =
    "clone cloned copied to_owned to_vec iter into_iter as_str as_slice as_ref as_deref";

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
            "expect",
            [
                Term {
                    form: Form::Literal(_),
                    ..
                },
            ],
        ) => Term::op("unwrap", at, vec![receiver], extent),
        ("then", [function]) => {
            let branches = [
                variant("Some", Some(run(function.take())), at),
                variant("None", None, at),
            ];
            let [then, otherwise] = branches;
            Term::new(Form::If(Box::new([receiver, then, otherwise])), extent)
        }
        ("unwrap_or_else", [function]) => unwrap_or_else(receiver, function.take(), at, extent),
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
        _ => return Err(advice(&text)),
    })
}

fn advice(name: &str) -> String {
    let operation = OPERATIONS.iter().position(|names| has(names, name));
    let stage = STAGES
        .iter()
        .find(|stage| stage.0 == name)
        .map(|stage| stage.1);
    let composed = COMPOSED
        .iter()
        .find(|method| method.0 == name)
        .map(|method| method.1);
    let instead = match (name, operation.or(stage).or(composed)) {
        (_, Some(1)) => return format!("`.{name}` takes one argument"),
        (_, Some(count)) => return format!("`.{name}` takes {count} arguments"),
        ("round_dp_with_strategy", _) => return "name the strategy in place, as in `.round_dp_with_strategy(2, RoundingStrategy::ToZero)`".into(),
        ("into" | "try_into", _) => "values convert by themselves at the border, so remove it, or use `as` between numbers",
        ("saturating_sub" | "checked_sub" | "wrapping_sub", _) => "every integer is an `i64` here, so write `(a - b).max(0)`, or compare first",
        ("unwrap_or_default", _) => "write `.unwrap_or(…)` with the default",
        ("push" | "insert" | "remove" | "pop" | "sort" | "iter_mut" | "push_str" | "extend" | "retain", _) => {
            "values cannot change, so make a new one with `.chain(…)`, `.filter(…)` or `+`, or in a host function"
        }
        _ => return format!("`cau!` does not know the method `{name}`; call it as a host function, as in `Type::{name}(&value)`, and its answer is recorded"),
    };
    format!("`cau!` does not know the method `{name}`; {instead}")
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

fn built_in(name: &str, at: Span) -> Path {
    Path::single(hidden(name, at))
}

fn variant(name: &str, content: Option<Term>, at: Span) -> Term {
    let delimiter = content.is_some().then_some(Delimiter::Parenthesis);
    let fields = content
        .into_iter()
        .map(|content| (0.into(), content))
        .collect();
    Term::new(
        Form::New(Box::new(Construction {
            path: built_in(name, at),
            delimiter,
            fields,
            base: None,
        })),
        at,
    )
}

/// `function()`, or just the body of a closure that is written in place.
fn run(function: Term) -> Term {
    let extent = function.extent;
    match function.form {
        Form::Lambda(lambda) if matches!(&lambda.parameters[..], [only] if matches!(&only.pattern.shape, PatternShape::Tuple(parts) if parts.is_empty())) => {
            lambda.body
        }
        _ => Term::new(
            Form::Apply {
                head: Box::new(function),
                arguments: vec![Term::nothing(extent)],
                grouped: Some(0),
            },
            extent,
        ),
    }
}

fn unwrap_or_else(receiver: Term, function: Term, at: Span, extent: Extent) -> Term {
    let pattern = |name: &str, content: Option<Pattern>| {
        Pattern::new(
            PatternShape::Variant(built_in(name, at), content.map(|content| vec![content])),
            at,
        )
    };
    let (present, absent, fallback) = match function.form {
        Form::Lambda(mut lambda)
            if lambda.parameters.len() == 1
                && !matches!(&lambda.parameters[0].pattern.shape, PatternShape::Tuple(parts) if parts.is_empty()) =>
        {
            (
                "Ok",
                pattern("Err", Some(lambda.parameters.remove(0).pattern)),
                lambda.body,
            )
        }
        _ => ("Some", pattern("None", None), run(function)),
    };
    let content = hidden("it", at);
    let arms = vec![
        Arm {
            pattern: pattern(present, Some(Pattern::binding(content.clone()))),
            guard: None,
            body: Term::name(Path::single(content)),
        },
        Arm {
            pattern: absent,
            guard: None,
            body: fallback,
        },
    ];
    Term::new(Form::Match(Box::new(receiver), arms), extent)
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
