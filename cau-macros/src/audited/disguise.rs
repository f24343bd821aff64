//! Gives rewritten code the span of what was written.
//!
//! Each copy of a body has the body's mistakes, and rustc drops a report only if it equals an earlier
//! one in every word and span.

use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Expr;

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

/// The function of a call, whose type the witness takes.
pub(super) fn as_callee(witness: &syn::Ident, function: &Expr) -> Expr {
    let own: Extent = extent(function);
    let named: Expr = as_value(&super::own!(#witness.value(#function)), own);
    Expr::Verbatim(parenthesised(named.into_token_stream(), own.start).into_token_stream())
}
