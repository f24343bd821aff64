//! The methods of `Option`, `Result` and `bool` that may skip a function, as `match` and `if`.

use proc_macro2::{Delimiter, Span};

use crate::syntax::{Arm, Construction, Extent, Form, Path, Pattern, PatternShape, Term, hidden};

/// Each with its number of arguments.
pub const METHODS: [(&str, usize); 6] = [
    ("then", 1),
    ("unwrap_or_else", 1),
    ("or_else", 1),
    ("ok_or_else", 1),
    ("map_err", 1),
    ("map_or_else", 2),
];

/// What `receiver.name(arguments)` stands for, if it is one of these methods.
pub fn call(
    receiver: Term,
    name: &str,
    arguments: &mut [Term],
    at: Span,
    extent: Extent,
) -> Option<Term> {
    let content = || Term::name(Path::single(hidden("it", at)));
    let wrapped = |name: &str, content: Term| variant(name, Some(content), at);
    let (present, value, absent) = match (name, arguments) {
        ("then", [function]) => {
            let branches = [
                receiver,
                wrapped("Some", run(function.take())),
                variant("None", None, at),
            ];
            return Some(Term::new(Form::If(Box::new(branches)), extent));
        }
        ("unwrap_or_else", [function]) => {
            let (present, absent) = fallback(function.take(), at);
            (present, content(), absent)
        }
        ("or_else", [function]) => {
            let (present, absent) = fallback(function.take(), at);
            (present, wrapped(present, content()), absent)
        }
        ("map_or_else", [default, function]) => {
            let (present, absent) = fallback(default.take(), at);
            let (pattern, value) = applied(function.take(), at);
            let arms = vec![arm(present, Some(pattern), value, at), absent];
            return Some(Term::new(Form::Match(Box::new(receiver), arms), extent));
        }
        ("ok_or_else", [function]) => {
            let absent = arm("None", None, wrapped("Err", run(function.take())), at);
            ("Some", wrapped("Ok", content()), absent)
        }
        ("map_err", [function]) => {
            let (pattern, error) = applied(function.take(), at);
            (
                "Ok",
                wrapped("Ok", content()),
                arm("Err", Some(pattern), wrapped("Err", error), at),
            )
        }
        _ => return None,
    };
    let arms = vec![
        arm(present, Some(Pattern::binding(hidden("it", at))), value, at),
        absent,
    ];
    Some(Term::new(Form::Match(Box::new(receiver), arms), extent))
}

/// The variant that holds a value, and the arm for the other. A closure with a parameter says
/// that the receiver is a `Result`.
fn fallback(function: Term, at: Span) -> (&'static str, Arm) {
    if takes_one_value(&function) {
        let (pattern, body) = applied(function, at);
        ("Ok", arm("Err", Some(pattern), body, at))
    } else {
        ("Some", arm("None", None, run(function), at))
    }
}

fn takes_one_value(function: &Term) -> bool {
    matches!(&function.form, Form::Lambda(lambda)
        if matches!(&lambda.parameters[..], [only] if !matches!(&only.pattern.shape, PatternShape::Tuple(parts) if parts.is_empty())))
}

/// A pattern for the function's argument, and its result in that pattern's scope.
fn applied(function: Term, at: Span) -> (Pattern, Term) {
    let (is_in_place, extent) = (takes_one_value(&function), function.extent);
    match function.form {
        Form::Lambda(mut lambda) if is_in_place => {
            (lambda.parameters.remove(0).pattern, lambda.body)
        }
        _ => {
            let arguments = vec![Term::name(Path::single(hidden("it", at)))];
            let call = Form::Apply {
                head: Box::new(function),
                arguments,
                grouped: Some(1),
            };
            (Pattern::binding(hidden("it", at)), Term::new(call, extent))
        }
    }
}

fn arm(variant: &str, content: Option<Pattern>, body: Term, at: Span) -> Arm {
    let shape = PatternShape::Variant(built_in(variant, at), content.map(|content| vec![content]));
    Arm {
        pattern: Pattern::new(shape, at),
        guard: None,
        body,
    }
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
