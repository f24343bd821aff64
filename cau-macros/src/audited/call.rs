//! Lists whatever may call code: functions, methods and operators. Each gets a tap.

use cau_syntax::{Form, OPERATORS, is_comparison};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Lit};

use super::expression::{Use, literal};
use super::tap::{Changeable, bare};
use super::walker::Walker;
use crate::syntax::plain;

/// Without any generic arguments.
pub(super) fn written(path: &syn::Path) -> String {
    Vec::from_iter(path.segments.iter().map(|own| plain(&own.ident))).join("::")
}

/// Whether rustc gives this operand of a cast the type that it is cast to.
fn takes_any_type(operand: &Expr) -> bool {
    let has_suffix = |own: &Expr| matches!(bare(own), Expr::Lit(own) if matches!(&own.lit, Lit::Int(_) | Lit::Float(_)) && !own.lit.suffix().is_empty());
    let number: &Expr = if let Expr::Unary(own) = bare(operand) {
        &own.expr
    } else {
        operand
    };
    literal(operand).is_some_and(|own| own.starts_with("number ")) && !has_suffix(number)
}

impl Walker<'_> {
    pub fn call(&mut self, expr: &mut Expr) -> usize {
        let (span, mut changeable): (Span, Vec<Changeable>) = (expr.span(), Vec::new());
        let mut is_assigned: bool = false;
        let node: usize = match expr {
            Expr::Binary(own) => {
                let symbol: String = own.op.to_token_stream().to_string();
                let find = |symbol: &str| {
                    OPERATORS
                        .iter()
                        .find(|own| own.1 == symbol)
                        .map(|own| own.0)
                };
                let plain: Option<&str> = find(&symbol);
                is_assigned = plain.is_none();
                let (form, name, uses): (Form, String, [Use; 2]) = match plain {
                    Some(name) => (
                        Form::Infix,
                        name.into(),
                        [if is_comparison(name) {
                            Use::Shared
                        } else {
                            Use::Value
                        }; 2],
                    ),
                    None => (
                        Form::Compound,
                        format!(
                            "{}_assign",
                            find(&symbol[..symbol.len() - 1]).unwrap_or_default()
                        ),
                        [Use::Assigned, Use::Value],
                    ),
                };
                self.node(form, name, span, |walker, _| {
                    changeable.extend(
                        walker
                            .changeable(0, &own.left, true)
                            .filter(|_| is_assigned),
                    );
                    walker.typed(&mut own.left, uses[0]);
                    walker.typed(&mut own.right, uses[1]);
                })
            }
            Expr::Unary(own) => {
                let name: &str = if let syn::UnOp::Neg(_) = own.op {
                    "neg"
                } else {
                    "not"
                };
                self.node(Form::Prefix, name, span, |walker, _| {
                    _ = walker.typed(&mut own.expr, Use::Value)
                })
            }
            Expr::Cast(own) => self.node(Form::Cast, "cast", span, |walker, _| {
                match literal(&own.expr).filter(|_| takes_any_type(&own.expr)) {
                    Some(text) => _ = walker.leaf(Form::Literal, text, span),
                    None => _ = walker.typed(&mut own.expr, Use::Value),
                }
            }),
            Expr::MethodCall(own) => self.node(
                Form::Method,
                plain(&own.method),
                own.method.span(),
                |walker, _| {
                    changeable.extend(walker.changeable(0, &own.receiver, true));
                    walker.typed(&mut own.receiver, Use::Place);
                    walker.arguments(
                        &mut own.args,
                        1,
                        plain(&own.method).ends_with("_key"),
                        &mut changeable,
                    );
                },
            ),
            Expr::Call(own) => {
                let is_local = |path: &syn::ExprPath| {
                    path.path
                        .get_ident()
                        .is_some_and(|name| self.find(name).is_some())
                };
                let name: Option<String> = if let Expr::Path(path) = bare(&own.func) {
                    (!is_local(path)).then(|| written(&path.path))
                } else {
                    None
                };
                let is_constructor: bool = name
                    .as_ref()
                    .and_then(|own| own.rsplit("::").next())
                    .is_some_and(|own| own.starts_with(char::is_uppercase));
                let is_box: bool = name.as_deref() == Some("Box::new");
                let node: usize = self.node(
                    if name.is_some() {
                        Form::Call
                    } else {
                        Form::Apply
                    },
                    "",
                    span,
                    |walker, _| {
                        if let Some(name) = &name {
                            let callee: usize = walker.leaf(Form::Path, name, span);
                            walker.name_type(&mut own.func, callee, false);
                        } else {
                            walker.typed(&mut own.func, Use::Place);
                        }
                        if is_constructor || is_box {
                            own.args
                                .iter_mut()
                                .for_each(|argument| _ = walker.expr(argument, Use::Value));
                        } else {
                            walker.arguments(
                                &mut own.args,
                                name.is_none().into(),
                                false,
                                &mut changeable,
                            );
                        }
                    },
                );
                // A tap would hide from their arguments what type is expected.
                if is_constructor || is_box {
                    self.nodes[node].text = if is_box { "Box" } else { "new" }.into();
                    return node;
                }
                node
            }
            _ => unreachable!("the caller has matched it"),
        };
        let before: TokenStream = std::mem::take(&mut self.hoisted);
        self.tap(expr, node, &before, &changeable, is_assigned);
        node
    }

    fn arguments(
        &mut self,
        all: &mut Punctuated<Expr, syn::Token![,]>,
        first: usize,
        gives_key: bool,
        changeable: &mut Vec<Changeable>,
    ) {
        for (operand, argument) in (first..).zip(all) {
            changeable.extend(self.changeable(operand, argument, false));
            match argument {
                Expr::Closure(own) if gives_key => self.closure(own, true),
                other => self.typed(other, Use::Value),
            };
        }
    }
}
