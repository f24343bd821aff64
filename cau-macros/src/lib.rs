//! The macros of [`cau`](https://docs.rs/cau). Depend on that crate, not on this one.

#[cfg(feature = "audited")]
mod audited;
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
/// | on a field | effect |
/// | --- | --- |
/// | `#[cau(skip)]` | it is never recorded, need not be `Data`, and may only be handed to a host call |
/// | `#[cau(with = module)]` | it is recorded as `module::to_data(&field)`, and read by `module::from_data`, which gives an `Option` |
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

/// Expands `$crate; call`. Only `audit!` calls it.
#[cfg(feature = "audited")]
#[doc(hidden)]
#[proc_macro]
pub fn expand_audit(input: TokenStream) -> TokenStream {
    audited::audit(input.into())
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Lets an ordinary function, or every function of an `impl` block, account for itself.
///
/// A plain call runs as before and records nothing. A call in `audit!` gives a unit. Audited
/// callees are part of its program, and the result of any other call is recorded as an answer.
///
/// | option | effect |
/// | --- | --- |
/// | `skip(db, …)` | these parameters are not recorded; what is read from them is |
/// | `crate = path::to::cau` | only needed where the attribute's own path does not lead to the crate |
#[cfg(feature = "audited")]
#[proc_macro_attribute]
pub fn audited(arguments: TokenStream, item: TokenStream) -> TokenStream {
    audited::attribute(arguments.into(), item.into()).into()
}
