//! The phases of `cau!`, in order.

use proc_macro2::{TokenStream, TokenTree};

use crate::{fast_path, listing, lower, parse, resolve};

/// `input` is the path of the `cau` crate, a semicolon, and the block.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let is_semicolon =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
    let krate: TokenStream = tokens
        .by_ref()
        .take_while(|token| !is_semicolon(token))
        .collect();
    let mut errors: Vec<syn::Error> = Vec::new();
    let mut program = parse::program(tokens.collect(), &mut errors);
    lower::program(&mut program, &mut errors);
    let names = resolve::program(&mut program, &mut errors);
    let listing = listing::write(&program, &names, &mut errors);
    fast_path::expansion(&krate, &program, &names, &listing, &errors)
}
