//! What a free name means in call position: a built-in form, a constructor or a host function.

use cau_syntax::Op;
use proc_macro2::{Delimiter, Ident, Span};

use super::scope::{Source, same_path};
use super::standard::standard;
use super::{Resolver, SharedHost};
use crate::syntax::{
    Binder, Construction, Extent, Form, Guess, HostCall, Literal, Path, Pattern, Term, hidden,
    plain,
};

impl Resolver<'_> {
    pub(super) fn application(&mut self, term: Term) -> Term {
        let Form::Apply {
            mut head,
            mut arguments,
            grouped,
        } = term.form
        else {
            return term;
        };
        if let Form::Name(path) = &head.form
            && !self.scope.binds(path)
        {
            let path = path.clone();
            if let Some(form) = built_in(&path, &mut arguments, grouped) {
                let shadowable = path.as_ident().filter(|_| !matches!(form, Form::Force(_)));
                self.names
                    .guesses
                    .extend(shadowable.cloned().map(Guess::BuiltIn));
                // Any arguments that are left go to the form's value.
                *head = Term::new(form, term.extent);
            } else if path.is_capitalised() || !self.untyped || path.as_ident().is_none() {
                if grouped == Some(0) {
                    arguments.remove(0);
                }
                return self.free_call(path, arguments, term.extent);
            }
        }
        self.term(&mut head);
        arguments
            .iter_mut()
            .for_each(|argument| self.term(argument));
        let form = match head.form {
            _ if arguments.is_empty() => head.form,
            Form::Unit(_) => self.report(
                head.extent,
                "a unit cannot be applied; open it first, as in `let! f = unit; f(x)`",
            ),
            _ => Form::Apply {
                head,
                arguments,
                grouped,
            },
        };
        Term::new(form, term.extent)
    }

    fn free_call(&mut self, path: Path, mut arguments: Vec<Term>, extent: Extent) -> Term {
        let mut term = match standard(&path, &mut arguments, extent) {
            Some(Ok((term, guess))) => {
                self.names.guesses.push(guess);
                term
            }
            Some(Err(message)) => return Term::new(self.report(path.extent(), message), extent),
            None if path.is_capitalised() => {
                let fields = arguments
                    .into_iter()
                    .enumerate()
                    .map(|(index, value)| (index.into(), value))
                    .collect();
                Term::new(
                    Form::New(Box::new(Construction {
                        path,
                        delimiter: Some(Delimiter::Parenthesis),
                        fields,
                        base: None,
                    })),
                    extent,
                )
            }
            None if self.untyped => {
                let message = "an untyped block has no host functions; call this outside it, or remove `#![untyped]`";
                return Term::new(self.report(path.extent(), message), extent);
            }
            None => {
                let is_in_item = self.scope.is_in_item();
                let shared = (!is_in_item && path.as_ident().is_some())
                    .then(|| self.host(&path, arguments.len(), extent.end));
                Term::new(
                    Form::Host(Box::new(HostCall {
                        path,
                        arguments,
                        tried: false,
                        end: extent.end,
                        is_in_item,
                        shared,
                    })),
                    extent,
                )
            }
        };
        self.term(&mut term);
        term
    }

    fn host(&mut self, path: &Path, arguments: usize, end: Span) -> usize {
        let hosts = &mut self.names.hosts;
        hosts
            .iter()
            .position(|host| host.arguments == arguments && same_path(&host.path, path))
            .unwrap_or_else(|| {
                hosts.push(SharedHost {
                    path: path.clone(),
                    arguments,
                    end,
                });
                hosts.len() - 1
            })
    }

    pub(super) fn tried(&mut self, mut operand: Term, extent: Extent) -> Form {
        self.term(&mut operand);
        match &mut operand.form {
            Form::Host(call) if !call.tried => call.tried = true,
            Form::Error(_) => {}
            _ => {
                self.report(extent.end.into(), "`?` stands only right after a host call; here, use `match`, `if let` or `.unwrap_or(…)`");
                return Form::Error(vec![operand]);
            }
        }
        operand.form
    }

    /// Turns `.map(f)` into `.map(|it| f(it))` if `f` is free, so that it is called like any other.
    pub(super) fn expand_free_function(&mut self, function: &mut Term, parameters: usize) {
        let Form::Name(path) = &function.form else {
            return;
        };
        if self.scope.binds(path) || self.untyped && !path.is_capitalised() {
            return;
        }
        let extent = function.extent;
        let names: Vec<Ident> = ["result", "it"][2 - parameters..]
            .iter()
            .map(|name| hidden(name, extent.start))
            .collect();
        let arguments = names
            .iter()
            .map(|name| Term::name(Path::single(name.clone())))
            .collect();
        let body = Term::new(
            Form::Apply {
                head: Box::new(function.take()),
                arguments,
                grouped: Some(parameters),
            },
            extent,
        );
        let parameters = names
            .into_iter()
            .map(|name| Binder {
                pattern: Pattern::binding(name),
                annotation: None,
            })
            .collect();
        *function = Term::lambda(parameters, None, body, extent);
    }

    pub(super) fn query(&mut self, history: Path, mut names: Vec<Term>, extent: Extent) -> Form {
        if names.len() == 1 && self.scope.binds(&history) {
            let (at, operands) = (
                history.last().span(),
                vec![Term::name(history), names.remove(0)],
            );
            let mut contains = Term::op(Op::Contains, at, operands, extent);
            self.term(&mut contains);
            return contains.form;
        }
        self.require_unit(extent);
        // Of a string or a set of strings, this is Rust. No value has a function in it.
        if let (
            [
                Term {
                    form: Form::Literal(Literal::Text(_)),
                    ..
                },
            ],
            Some(name),
        ) = (&names[..], history.as_ident())
        {
            self.names.guesses.push(Guess::History(name.clone()));
        }
        for name in &mut names {
            let found = if let Form::Name(path) = &name.form {
                path.as_ident().and_then(|ident| self.scope.find(ident))
            } else {
                None
            };
            let text = match (&name.form, found) {
                (Form::Literal(Literal::Text(_)), _) => continue,
                (_, Some(found)) if matches!(found.source, Source::Item(_)) => plain(&found.binder),
                (Form::Name(path), None) => {
                    self.names.queried.push(path.clone());
                    path.name()
                }
                _ => return self.report(name.extent, "a history query takes a string literal, or the name of a `fn` or a host function"),
            };
            name.form = Form::Literal(Literal::Text(text));
        }
        Form::History(history, names)
    }
}

/// `force(t)`, `note("label", M)` and `observe("label", M)`, which take their arguments off the list.
fn built_in(path: &Path, arguments: &mut Vec<Term>, grouped: Option<usize>) -> Option<Form> {
    let (name, _) = path.built_in_name()?;
    if name == "force" && grouped.is_none_or(|count| count == 1) {
        return Some(Form::Force(Box::new(arguments.remove(0))));
    }
    let [
        Term {
            form: Form::Literal(Literal::Text(label)),
            ..
        },
        _,
        ..,
    ] = &arguments[..]
    else {
        return None;
    };
    let form = match name.to_string().as_str() {
        _ if grouped.is_some_and(|count| count > 2) => return None,
        "note" => Form::Note,
        "observe" => Form::Observe,
        _ => return None,
    };
    let label = label.clone();
    arguments.remove(0);
    Some(form(label, Box::new(arguments.remove(0))))
}
