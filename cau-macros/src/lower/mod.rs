//! Rewrites the forms that have no instruction of their own into those that have.
//!
//! What a form becomes is part of a program's digest, and so cannot change.

mod advice;
mod arms;
pub mod method;
mod optional;

use std::cell::Cell;

use cau_syntax::{Op, Opcode};

use crate::syntax::{
    Binding, Delay, Erased, Extent, Form, Guess, Lambda, Literal, MAX_NESTING, MethodCall, Program,
    Statement, Sugar, Term, Type, TypeShape, too_deep,
};
use method::expect_type;

struct Lowering<'e> {
    errors: &'e mut Vec<syn::Error>,
    guesses: &'e mut Vec<Guess>,
    /// Set when the nesting limit is passed; nothing more is reported then.
    gave_up: bool,
}

pub fn program(program: &mut Program, errors: &mut Vec<syn::Error>) {
    let mut lowering = Lowering {
        errors,
        guesses: &mut program.guesses,
        gave_up: false,
    };
    lowering.term(&mut program.main);
    if lowering.gave_up {
        program.main.take();
    }
}

impl Lowering<'_> {
    fn report(&mut self, extent: impl Into<Extent>, message: impl std::fmt::Display) {
        if !self.gave_up {
            self.errors.push(extent.into().error(message));
        }
    }

    fn term(&mut self, term: &mut Term) {
        term.form
            .children()
            .into_iter()
            .for_each(|child| self.term(child));
        self.rewrite(term);
    }

    /// Its children are lowered already. Apart from `term`, whose frame must stay small.
    #[inline(never)]
    fn rewrite(&mut self, term: &mut Term) {
        let Term {
            mut form,
            extent,
            erased,
            ..
        } = term.take();
        if let Form::Match(_, arms) = &mut form {
            arms.iter_mut()
                .for_each(|arm| self.spread_alternatives(arm));
        } else if let Form::Lambda(lambda) = &mut form {
            expect_result(lambda);
        } else if let Form::Block(block) = &mut form {
            for item in &mut block.items {
                expect_result(&mut item.lambda);
            }
            block.statements.iter_mut().for_each(statement);
        }
        let lowered = match form {
            Form::Sugar(sugar) => self.sugar(*sugar, extent),
            other => Term {
                erased,
                ..Term::new(other, extent)
            },
        };
        *term = self.bounded(lowered);
    }

    fn bounded(&mut self, term: Term) -> Term {
        if term.height <= MAX_NESTING {
            return term;
        }
        self.report(term.extent.end, too_deep());
        self.gave_up = true;
        Term::error(term.extent)
    }

    fn sugar(&mut self, sugar: Sugar, extent: Extent) -> Term {
        if let Sugar::Cast { target, .. } = &sugar {
            self.confirm_type(target);
        }
        match sugar {
            Sugar::Methods(receiver, calls) => {
                calls.into_iter().fold(receiver, |receiver, call| {
                    let term = self.method(receiver, call);
                    self.bounded(term)
                })
            }
            Sugar::Cast {
                operand,
                keyword,
                target,
            } => method::cast(operand, &target.name(), keyword, extent).unwrap_or_else(|| {
                self.report(
                    target.extent,
                    "`as` converts to an integer type, `f64`, `char` or `Decimal`",
                );
                Term::error(extent)
            }),
            Sugar::Slice {
                container,
                start,
                end,
                is_inclusive,
            } => slice(container, start, end, is_inclusive, extent),
            Sugar::IfLet {
                pattern,
                scrutinee,
                guard,
                branches,
            } => {
                let truth = |truth: bool| Term::literal(Literal::Bool(truth), extent);
                let branches = branches.unwrap_or_else(|| [true, false].map(truth));
                let arms = self.two_arms(pattern, guard, branches);
                Term::new(Form::Match(Box::new(scrutinee), arms), extent)
            }
        }
    }

    /// A cast and a turbofish go by the type's name alone.
    fn confirm_type(&mut self, written: &Type) {
        if let TypeShape::Named(_, path, _) = &written.shape
            && (matches!(written.name().as_str(), "Vec" | "String")
                || written.name() == "Decimal" && cfg!(feature = "decimal"))
        {
            self.guesses.push(Guess::Owner(path.clone()));
        }
    }

    fn method(&mut self, receiver: Term, call: MethodCall) -> Term {
        let MethodCall {
            name,
            hint,
            arguments,
            borrows,
            extent,
        } = call;
        if let Form::Name(path) = &receiver.form
            && path
                .built_in_name()
                .is_some_and(|(own, _)| own == "history" && !borrows)
            && (name == "contains" || name == "since")
        {
            if arguments.len() == if name == "since" { 2 } else { 1 } {
                return Term::new(Form::History(path.clone(), arguments), extent);
            }
            self.report(
                extent,
                "the queries are `history.contains(name)` and `history.since(name, other)`",
            );
            return Term::error(extent);
        }
        let is_index = name == "get"
            && !borrows
            && matches!(
                &arguments[..],
                [Term {
                    form: Form::Literal(_),
                    ..
                }]
            );
        let receiver = receiver.with(Erased::Receives(name.clone(), arguments.len()));
        let mut term = method::call(receiver, &name, arguments, extent).unwrap_or_else(|message| {
            self.report(name.span(), message);
            Term::error(extent)
        });
        term.erased.extend(is_index.then_some(Erased::Index));
        let is_result = matches!(term.form, Form::Chain(_))
            && ["collect", "sum", "product"].iter().any(|own| name == own);
        if let Some(hint) = hint {
            expect_type(&mut term, Some(&hint));
            self.confirm_type(&hint);
            term.erased.extend(is_result.then_some(Erased::Type(hint)));
        }
        term
    }
}

fn expect_result(lambda: &mut Lambda) {
    expect_type(&mut lambda.body, lambda.result.as_ref());
}

/// The value of `let rec` becomes a delayed one that knows its own name.
fn statement(
    Statement {
        kind,
        binder,
        value,
    }: &mut Statement,
) {
    expect_type(value, binder.annotation.as_ref());
    if *kind != Binding::Recursive {
        return;
    }
    let (extent, body) = (value.extent, value.take());
    let mut delay = if let Form::Delay(delay) = body.form {
        delay
    } else {
        Box::new(Delay {
            opcode: Opcode::Rec,
            own_name: None,
            body,
            meter: Cell::default(),
        })
    };
    delay.own_name = binder.pattern.simple_name();
    *value = Term::new(Form::Delay(delay), extent);
}

fn slice(
    container: Term,
    start: Option<Term>,
    end: Option<Term>,
    is_inclusive: bool,
    extent: Extent,
) -> Term {
    let at = extent.end;
    let number = |int: i128| Term::literal(Literal::Int(int), at);
    match (start, end) {
        (None, None) => container,
        (Some(start), None) => Term::op(Op::SliceFrom, at, vec![container, start], extent),
        (start, Some(mut end)) => {
            if is_inclusive {
                end = Term::op(Op::Add, at, vec![end, number(1)], at.into());
            }
            let start = start.unwrap_or_else(|| number(0));
            Term::op(Op::Slice, at, vec![container, start, end], extent)
        }
    }
}
