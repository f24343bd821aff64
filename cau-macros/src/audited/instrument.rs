//! Finds a function's own body in what `#[tracing::instrument]` has made of it.

use std::cell::RefCell;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Block;

use super::replaced;

/// `instrument` binds this name in a block of its own, just before the body.
const LANDMARK: &str = "__tracing_attr_fake_return";

/// Rewrites the body as it was written, or else the whole.
pub(super) fn within(
    whole: &mut Block,
    rewrite: &impl Fn(&mut Block) -> syn::Result<()>,
) -> syn::Result<()> {
    let outcome: RefCell<Option<syn::Result<()>>> = RefCell::new(None);
    let tokens: TokenStream = replaced(whole.to_token_stream(), &|tokens| {
        let [TokenTree::Group(before), body @ TokenTree::Group(_), ..] = tokens else {
            return None;
        };
        let name: TokenTree = before.stream().into_iter().nth(1)?;
        (name.to_string() == LANDMARK).then_some(())?;
        let mut body: Block = syn::parse2(body.to_token_stream()).ok()?;
        outcome.replace(Some(rewrite(&mut body)));
        Some((2, quote!(#before #body)))
    });
    match outcome.into_inner() {
        Some(outcome) => outcome
            .and_then(|()| syn::parse2(tokens))
            .map(|own| *whole = own),
        None => rewrite(whole),
    }
}
