//! The macros of [`cau`](https://docs.rs/cau). Depend on that crate, not on this one.

mod block;
mod derive;
mod fast_path;
mod listing;
mod lower;
mod parse;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;

use proc_macro::TokenStream;

/// Expands `$crate; tokens`. Only `cau!` calls it.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    block::expand(input.into()).into()
}

/// Lets a struct or enum cross into and out of `cau!` blocks.
///
/// Every field must be `Data` too. No `Clone`, `PartialEq` or `Debug` is needed, and none that the
/// type has is ever called.
///
/// The impl names the trait by the path that the derive was written with, so a renamed or
/// re-exported `cau` needs nothing more. Where that path is not the trait's as well, give the
/// crate's: `#[cau(crate = path::to::cau)]`.
#[proc_macro_derive(Data, attributes(cau))]
pub fn derive_data(input: TokenStream) -> TokenStream {
    derive::expand(input.into())
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
