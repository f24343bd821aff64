//! Lists whatever may call code: functions, methods and operators. Each gets a tap.

use cau_syntax::{Form, OPERATORS, ORDERED_METHODS, is_comparison};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Lit};

use super::expression::{Use, is_place, literal};
use super::tap::{Changeable, bare, root};
use super::walker::Walker;
use super::{disguise, own};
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
    /// With `awaited`, the call is the future of this `.await`, and the tap follows that.
    pub fn call(&mut self, expr: &mut Expr, awaited: Option<syn::Token![await]>) -> usize {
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
                |walker, node| {
                    changeable.extend(walker.changeable(0, &own.receiver, true));
                    let receiver: Expr = (*own.receiver).clone();
                    walker.typed(&mut own.receiver, Use::Place);
                    let place: Option<&Expr> = root(&receiver).map(|_| &receiver);
                    if ORDERED_METHODS.iter().any(|name| own.method == name)
                        && (place.is_some() || !is_place(&receiver))
                    {
                        walker.note_order(node, &mut own.receiver, place);
                    }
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
                let is_constructor: bool = awaited.is_none()
                    && name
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
                            let witness: Option<syn::Ident> =
                                (!walker.is_live()).then(|| walker.witness(callee));
                            *own.func = disguise::as_callee(witness, &own.func);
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
                    if !is_box
                        && !["Some", "Ok", "Err"]
                            .iter()
                            .any(|own| name.as_deref() == Some(own))
                    {
                        self.name_type(expr, node, false);
                    }
                    return node;
                }
                node
            }
            _ => unreachable!("the caller has matched it"),
        };
        awaited
            .into_iter()
            .for_each(|word| self.wait(expr, node, word));
        let before: TokenStream = std::mem::take(&mut self.hoisted);
        self.tap(expr, node, &before, &changeable, is_assigned);
        node
    }

    fn wait(&self, future: &mut Expr, node: usize, word: syn::Token![await]) {
        *future = Expr::Verbatim(if self.is_live() {
            own!(_routine.awaited(#node, #future).#word)
        } else {
            own!((#future).#word)
        });
    }

    /// A future that is not awaited where it is made is the host's.
    pub fn awaiting(&mut self, expr: &mut Expr) -> usize {
        let Expr::Await(syn::ExprAwait {
            base, await_token, ..
        }) = expr
        else {
            unreachable!("the caller has matched it")
        };
        let (mut future, word): (Expr, syn::Token![await]) = (bare(base).clone(), *await_token);
        let is_call: bool = matches!(future, Expr::Call(_) | Expr::MethodCall(_));
        let node: usize = self.node(
            Form::Await,
            if is_call { "" } else { "await" },
            word.span,
            |own, node| {
                if is_call {
                    own.call(&mut future, Some(word));
                } else {
                    own.typed(&mut future, Use::Value);
                    own.wait(&mut future, node, word);
                    own.tap(&mut future, node, &TokenStream::new(), &[], false);
                }
            },
        );
        *expr = future;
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
