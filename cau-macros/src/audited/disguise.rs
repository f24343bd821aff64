//! Gives rewritten code the span of what was written.
//!
//! Each copy of a body has the body's mistakes, and rustc drops a report only if it equals an earlier
//! one in every word and span.

use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Expr;
use syn::visit_mut::VisitMut;

use crate::syntax::Extent;

pub(super) fn extent(expr: &Expr) -> Extent {
    let mut spans = expr.to_token_stream().into_iter().map(|token| token.span());
    let start: Span = spans.next().unwrap_or_else(Span::call_site);
    Extent {
        start,
        end: spans.last().unwrap_or(start),
    }
}

fn parenthesised(inner: TokenStream, span: Span) -> Group {
    let mut group: Group = Group::new(Delimiter::Parenthesis, inner);
    group.set_span(span);
    group
}

/// No expected type reaches `value`, so a mismatch is reported where the body has it.
pub(super) fn as_value(value: &impl ToTokens, Extent { start, end }: Extent) -> Expr {
    let none: Group = parenthesised(TokenStream::new(), end);
    Expr::Verbatim(quote_spanned!(start=> __cau::Passed(#value).on #none))
}

/// A field binds as tightly as a variable, so rustc suggests the same parentheses.
pub(super) fn as_place(witness: &syn::Ident, place: &Expr, Extent { start, end }: Extent) -> Expr {
    let argument: Group = parenthesised(super::own!(#witness, &(#place)), end);
    let field: syn::Index = syn::Index {
        index: 0,
        span: end,
    };
    let inner: TokenStream = quote_spanned!(start=> __cau::Witness::place #argument.#field);
    Expr::Verbatim(parenthesised(inner, end).into_token_stream())
}

/// The function of a call, whose type any witness takes.
pub(super) fn as_callee(witness: Option<syn::Ident>, function: &Expr) -> Expr {
    let own: Extent = extent(function);
    let named: Option<Expr> =
        witness.map(|witness| as_value(&super::own!(#witness.value(#function)), own));
    let inner: TokenStream = named.as_ref().unwrap_or(function).to_token_stream();
    Expr::Verbatim(parenthesised(inner, own.start).into_token_stream())
}

/// The same as `as_value`, with the precedence of the operator that `written` ends in.
pub(super) fn as_result(value: &TokenStream, written: &Expr, extent: Extent) -> Expr {
    let Extent { start, end } = extent;
    let inner: TokenStream = match written {
        Expr::Binary(_) | Expr::Cast(_) => {
            let none: Group = parenthesised(TokenStream::new(), end);
            quote_spanned!(start=> __cau::Passed(#value) + #none)
        }
        Expr::Unary(_) => {
            let argument: Group = parenthesised(value.clone(), end);
            quote_spanned!(start=> !__cau::Passed #argument)
        }
        _ => return as_value(value, extent),
    };
    Expr::Verbatim(parenthesised(inner, end).into_token_stream())
}

/// One copy names each function without calling it, and rustc would report an unknown one there as
/// a value. In parentheses it is one in every copy.
pub(super) struct CalleesAsValues;

impl VisitMut for CalleesAsValues {
    fn visit_expr_call_mut(&mut self, call: &mut syn::ExprCall) {
        if let Expr::Path(_) = &*call.func {
            *call.func = as_callee(None, &call.func);
        }
        syn::visit_mut::visit_expr_call_mut(self, call);
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
