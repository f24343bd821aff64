//! The four languages as text.

use super::syntax::{Node, Node::*, Side, Tree};
use crate::primitive::Constant;
use crate::text::Level::{Application, Atom, Comparison, Open};
use crate::text::{Form, Print, Scope, form};
use crate::tree::Hint;

impl Print for Node {
    fn form(&self, scope: &Scope) -> Form<Self> {
        let binder = |hint: &Hint, body: &Tree| {
            let x = scope.fresh(hint);
            form![Open; format!("{x}. "), (vec![x], body)]
        };
        match self {
            Var(variable) => form![Atom; scope.name(variable)],
            Int(n) => Form::constant(Constant::Int(*n)),
            Thunk(term) => form![Atom; "thunk { ", term, " }"],
            Inject(Side::Left, value) => form![Application; "inl ", (value, Atom)],
            Inject(Side::Right, value) => form![Application; "inr ", (value, Atom)],
            Lam(x, body) => form![Open; "λ", binder(x, body)],
            Return(value) => form![Application; "return ", (value, Atom)],
            Force(value) => form![Application; "force ", (value, Atom)],
            App(function, argument) => {
                form![Application; (function, Application), " ", (argument, Atom)]
            }
            Call(head, list) | Apply(head, list) => {
                form![Application; (head, Atom), " ", (list, Atom)]
            }
            To(first, x, body) | Bind(first, x, body) => {
                form![Open; (first, Comparison), " to ", binder(x, body)]
            }
            Case(subject, [(y, left), (z, right)]) => {
                let branches = form![Open; "inl ", binder(y, left), " | inr ", binder(z, right)];
                form![Atom; "case ", subject, " { ", branches, " }"]
            }
            Op(operator, left, right) => Form::operation(*operator, left, right),
            Nil => form![Atom; "ε"],
            Push(head, tail) => form![Open; (head, Comparison), " :: ", tail],
            Kappa(x, body) => form![Open; "κ", binder(x, body)],
            Append(first, second) => form![Open; (first, Comparison), " @ ", second],
            Subst(term, hint, body) => {
                let x = scope.fresh(hint);
                form![Atom; (vec![x.clone()], (body, Atom)), "[", term, format!("/{x}]")]
            }
            LetCall(function, argument, hint, body) => {
                let z = scope.fresh(hint);
                let call = form![Open; function, " ", (argument, Atom)];
                form![Atom; (vec![z.clone()], (body, Atom)), format!("[{z} = "), call, "]"]
            }
        }
    }
}
