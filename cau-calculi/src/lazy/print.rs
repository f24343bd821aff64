//! Normalised expressions as text.

use super::syntax::{Alternative, Node, Node::*, Port, Tag, Tree};
use crate::steps::EXCERPT_BYTES;
use crate::text::Level::{Application, Atom, Comparison, List, Open};
use crate::text::{Form, Print, Scope, form, separated};
use crate::tree::Shape;

/// A constructor with its fields. Lists are written with `:` and `[]`.
pub(super) fn data<N: Shape>(tag: &Tag, fields: &[crate::tree::Tree<N>]) -> Form<N> {
    match (tag, fields) {
        (Tag::Constant(constant), _) => Form::constant(*constant),
        (Tag::Named(name), []) if &**name == "Nil" => form![Atom; "[]"],
        (Tag::Named(name), []) => form![Atom; &**name],
        (Tag::Named(name), [head, tail]) if &**name == "Cons" => {
            form![List; (head, Comparison), " : ", (tail, List)]
        }
        (Tag::Named(name), _) => {
            form![Application; &**name, " ", separated(" ", fields.iter().map(|field| (field, Atom)))]
        }
    }
}

/// The start of an expression.
pub(super) fn excerpt(tree: &Tree) -> String {
    tree.print_in(Scope::around(tree, &[]), EXCERPT_BYTES)
}

fn alternative(case: &Alternative, scope: &Scope) -> Form<Node> {
    let names = scope.fresh_names(&case.fields);
    let fields: Vec<Tree> = names.iter().map(|name| Tree::free(name)).collect();
    let pattern = case
        .tag
        .as_ref()
        .map_or_else(|| form![Atom; "_"], |tag| data(tag, &fields));
    form![Open; pattern, " -> ", (names, &case.body)]
}

impl Print for Node {
    fn form(&self, scope: &Scope) -> Form<Self> {
        match self {
            Var(variable) => form![Atom; scope.name(variable)],
            Ptr(pointer) => form![Atom; format!("&{pointer}")],
            Lam(hint, body) => {
                let x = scope.fresh(hint);
                form![Open; format!("λ{x}. "), (vec![x], body)]
            }
            // Without the parentheses a constructor would take the argument as a field.
            App(f, x) if matches!(**f, Con(..)) => form![Application; "(", f, ") ", x],
            App(f, x) => form![Application; (f, Application), " ", x],
            Letrec(hints, definitions, body) => {
                let names = scope.fresh_names(hints);
                let define = |(name, e)| form![Open; format!("{name} = "), (e, List)];
                let definitions = separated("; ", names.iter().zip(definitions).map(define));
                form![Open; (names, form![Open; "letrec ", definitions, " in ", body])]
            }
            Con(tag, fields) => data(tag, fields),
            Case(subject, cases) => {
                let cases = separated("; ", cases.iter().map(|case| alternative(case, scope)));
                form![Open; "case ", subject, " of { ", cases, " }"]
            }
            Op(operator, left, right) => Form::operation(*operator, left, right),
            Observe(label, x) => form![Application; format!("observe \"{label}\" "), x],
            Observed(Port { line, child }, subject) | Watched(Port { line, child }, subject) => {
                form![Atom; (subject, Atom), format!("@({line},{child})")]
            }
        }
    }
}
