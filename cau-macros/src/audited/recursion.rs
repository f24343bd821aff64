//! Lets a function call itself without asking each time whether `audit!` is running. If it was not
//! at the first call, it is not at the others.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Block, FnArg, Ident, ItemFn, Pat, Signature, Stmt};

use super::{mentions, own};

/// Any other might wrap the function, and must see each call.
const INERT_ATTRIBUTES: [&str; 6] = ["allow", "deny", "doc", "inline", "must_use", "warn"];

/// Whether it calls itself, and an inner function of the same name would change nothing else.
pub(super) fn is_plain(function: &ItemFn) -> bool {
    let ItemFn {
        attrs, sig, block, ..
    } = function;
    let is_inert = |own: &syn::Attribute| {
        INERT_ATTRIBUTES
            .iter()
            .any(|name| own.path().is_ident(name))
    };
    let is_name = |input: &FnArg| matches!(input, FnArg::Typed(own) if own.attrs.is_empty() && matches!(&*own.pat, Pat::Ident(own) if own.to_token_stream().into_iter().count() == 1));
    let name: String = sig.ident.to_string();
    attrs.iter().all(is_inert)
        && sig.abi.is_none()
        && sig.inputs.iter().all(is_name)
        && !mentions(sig.inputs.to_token_stream(), &name)
        && !block.stmts.iter().any(|own| matches!(own, Stmt::Item(_)))
        && mentions(block.to_token_stream(), &name)
        && is_only_called(block.to_token_stream(), &sig.ident)
}

/// A macro might do anything with the name.
fn is_only_called(tokens: TokenStream, name: &Ident) -> bool {
    let all: Vec<TokenTree> = tokens.into_iter().collect();
    (0..all.len()).all(|index| match &all[index..] {
        [
            TokenTree::Ident(_),
            TokenTree::Punct(mark),
            TokenTree::Group(_),
            ..,
        ] if mark.as_char() == '!' => false,
        [TokenTree::Ident(own), rest @ ..] if own == name => {
            matches!(rest, [TokenTree::Group(own), ..] if own.delimiter() == Delimiter::Parenthesis)
        }
        [TokenTree::Group(own), ..] => is_only_called(own.stream(), name),
        _ => true,
    })
}

/// The body as that inner function, and a call of it.
pub(super) fn inner(signature: &Signature, names: &[&Ident], body: &Block) -> TokenStream {
    let name: &Ident = &signature.ident;
    own!({ #signature #body #name(#(#names),*) })
}
