//! `audit!`.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Expr, Ident};

use super::tap::bare;
use super::{mentions, own};
use crate::syntax::{hidden, plain};

/// Expands `$crate; call`.
pub fn audit(input: TokenStream) -> syn::Result<TokenStream> {
    let parts = |input: ParseStream<'_>| {
        let (krate, _): (TokenTree, syn::Token![;]) = (input.parse()?, input.parse()?);
        let (call, _): (Expr, Option<syn::Token![,]>) = (input.parse()?, input.parse()?);
        Ok((krate, call))
    };
    let (krate, whole): (TokenTree, Expr) = parts.parse2(input)?;
    let (mut call, is_awaited): (Expr, bool) = match bare(&whole) {
        Expr::Await(own) => (bare(&own.base).clone(), true),
        other => (other.clone(), false),
    };
    let (callee, name, operands): (TokenStream, TokenStream, Vec<&mut Expr>) = match &mut call {
        // Named inside the closure, since its type may borrow from a temporary there.
        Expr::Call(own) if !is_awaited => {
            let function: &Expr = &own.func;
            *own.func = Expr::Verbatim(own!((*#krate::audited::called(&#function))));
            (
                own!(()),
                own!(#krate::audited::Callee::UNKNOWN),
                own.args.iter_mut().collect(),
            )
        }
        Expr::Call(own) => {
            let function: Expr = std::mem::replace(&mut own.func, Expr::Verbatim(own!(_callee)));
            (
                function.into_token_stream(),
                own!(#krate::audited::Callee::of(&_callee)),
                own.args.iter_mut().collect(),
            )
        }
        Expr::MethodCall(own) => {
            let operands: Vec<&mut Expr> = std::iter::once(&mut *own.receiver)
                .chain(&mut own.args)
                .collect();
            let name: String = plain(&own.method);
            (own!(()), own!(#krate::audited::Callee(|| #name)), operands)
        }
        other => {
            let message: &str = "`audit!` takes one call of an audited function or method, as in `audit!(total(&order))` or `audit!(total(&order).await)`";
            return Err(syn::Error::new(other.span(), message));
        }
    };
    let (names, values): (Vec<Ident>, Vec<Expr>) = if is_awaited {
        Default::default()
    } else {
        hoisted(operands)
    };
    let run: TokenStream = match is_awaited {
        true => own!(#krate::audited::Call::awaited(#name, _result, #call).await),
        false => own!(#krate::audited::Call::run(#name, _result, || #call)),
    };
    let checks: TokenStream = own!({
        static CHECKS: #krate::audited::OverflowChecks =
            #krate::audited::OverflowChecks::new(::core::cfg!(debug_assertions), |number| ::core::ops::Add::add(number, 1));
        &CHECKS
    });
    let finish: TokenStream = quote::quote_spanned!(Span::mixed_site().located_at(whole.span())=>
        _call.finish(_result.probe().result_recorder(), &(::core::file!(), ::core::line!(), ::core::column!()), #checks)
    );
    Ok(own!({
        let _result = #krate::audited::Witness::NEW;
        match (#callee, #(#values,)*) { (_callee, #(#names,)*) => match #run { _call => #finish } }
    }))
}

/// The call runs in a closure, so an operand that may jump or wait comes first, with those before it.
fn hoisted(mut operands: Vec<&mut Expr>) -> (Vec<Ident>, Vec<Expr>) {
    fn has_question_mark(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(own) => has_question_mark(own.stream()),
            other => other.to_string() == "?",
        })
    }
    let may_leave = |own: &&mut Expr| {
        let tokens: TokenStream = own.to_token_stream();
        ["await", "return", "break", "continue"]
            .iter()
            .any(|word| mentions(tokens.clone(), word))
            || has_question_mark(tokens)
    };
    // Moving these would lose a borrow or a type that is inferred, and they have no effects.
    operands
        .retain(|own| !matches!(bare(own), Expr::Closure(_)) && super::tap::root(own).is_none());
    operands.truncate(
        operands
            .iter()
            .rposition(may_leave)
            .map_or(0, |last| last + 1),
    );
    let taken = |(index, operand): (usize, &mut Expr)| {
        let name: Ident = hidden(&format!("_operand{index}"), operand.span());
        let value: Expr = std::mem::replace(operand, Expr::Verbatim(name.to_token_stream()));
        (name, value)
    };
    operands.into_iter().enumerate().map(taken).unzip()
}
