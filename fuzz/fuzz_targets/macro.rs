//! Expands a block. Whatever the tokens, the result must be a Rust expression.
#![no_main]
#![allow(dead_code, reason = "the derive is left out")]

// A proc-macro crate cannot be linked, so its phases are compiled in.
#[path = "../../cau-macros/src/block.rs"]
mod block;
#[path = "../../cau-macros/src/fast_path/mod.rs"]
mod fast_path;
#[path = "../../cau-macros/src/listing/mod.rs"]
mod listing;
#[path = "../../cau-macros/src/lower/mod.rs"]
mod lower;
#[path = "../../cau-macros/src/parse/mod.rs"]
mod parse;
#[path = "../../cau-macros/src/resolve/mod.rs"]
mod resolve;
#[path = "../../cau-macros/src/syntax/mod.rs"]
mod syntax;

libfuzzer_sys::fuzz_target!(|source: &str| {
    if let Ok(block) = source.parse::<proc_macro2::TokenStream>() {
        let expansion = block::expand(quote::quote!(::cau; #block));
        // The expression in `#![limits(…)]` is Rust, and left to rustc.
        if let Err(error) = syn::parse2::<syn::Expr>(expansion.clone())
            && !source.contains("limits")
        {
            panic!("{error} in {expansion}");
        }
    }
    // Otherwise every source ever parsed stays in memory, for its spans.
    proc_macro2::extra::invalidate_current_thread_spans();
});
