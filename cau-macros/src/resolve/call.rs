//! What a free name means in call position: a built-in form, a constructor or a host function.

use cau_syntax::{IntType, Op};
use proc_macro2::{Delimiter, Ident, Span};

use super::scope::{Source, same_path};
use super::{Resolver, SharedHost};
use crate::lower::method;
use crate::syntax::{
    Binder, Construction, Extent, Form, HostCall, Literal, Path, Pattern, Term, hidden, plain,
};

impl Resolver<'_> {
    pub(super) fn application(&mut self, term: Term) -> Form {
        let Form::Apply {
            mut head,
            mut arguments,
            grouped,
        } = term.form
        else {
            return term.form;
        };
        if let Form::Name(path) = &head.form
            && !self.scope.binds(path)
        {
            let path = path.clone();
            if let Some(form) = built_in(&path, &mut arguments, grouped) {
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
        match head.form {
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
        }
    }

    fn free_call(&mut self, path: Path, mut arguments: Vec<Term>, extent: Extent) -> Form {
        let mut term = match standard(&path, &mut arguments, extent) {
            Some(Ok(term)) => term,
            Some(Err(message)) => return self.report(path.extent(), message),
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
                return self.report(path.extent(), "an untyped block has no host functions; call this outside it, or remove `#![untyped]`");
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
        term.form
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

    pub(super) fn query(&mut self, term: Term) -> Form {
        let Form::History(history, mut names) = term.form else {
            return term.form;
        };
        if names.len() == 1 && self.scope.find(&history).is_some() {
            let at = history.span();
            let mut contains = Term::op(
                Op::Contains,
                at,
                vec![Term::name(Path::single(history)), names.remove(0)],
                term.extent,
            );
            self.term(&mut contains);
            return contains.form;
        }
        self.require_unit(term.extent);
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
    let name = path.as_ident()?;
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

/// The functions of the standard library that are part of the language.
fn standard(
    path: &Path,
    arguments: &mut Vec<Term>,
    extent: Extent,
) -> Option<Result<Term, String>> {
    if path
        .as_ident()
        .is_some_and(|name| name == "note" || name == "observe")
        && arguments.len() == 2
    {
        return Some(Err(format!(
            "the label must be a string literal, as in `{}(\"label\", value)`",
            path.name()
        )));
    }
    let [.., owner, name] = &path.segments[..] else {
        return None;
    };
    let owner = owner.to_string();
    let is_number = IntType::named(&owner).is_some() || owner == "f64";
    Some(Ok(
        match (owner.as_str(), name.to_string().as_str(), arguments.len()) {
            ("Box" | "Rc" | "Arc", "new", 1) | ("String", "from", 1) => arguments.remove(0),
            ("String", "new", 0) => Term::literal(Literal::Text(String::new()), extent),
            ("Default", "default", 0) => {
                return Some(Err("name the type here, as in `Order::default()`".into()));
            }
            ("Vec", "new", 0) => Term::new(Form::List(Vec::new()), extent),
            (_, "from", 1) if is_number || owner == "Decimal" => {
                method::cast(arguments.remove(0), &owner, name.span(), extent)?
            }
            (_, method, 1..)
                if (is_number || ["str", "String", "char", "cmp"].contains(&owner.as_str()))
                    && method::is_known(method, arguments.len() - 1) =>
            {
                return Some(method::call(
                    arguments.remove(0),
                    name,
                    std::mem::take(arguments),
                    extent,
                ));
            }
            _ => return None,
        },
    ))
}
