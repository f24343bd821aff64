//! The syntax tree. The parser gives it as it was written. Then `lower` replaces its `Sugar`, and
//! `resolve` its names, in place.

mod guess;
mod name;
mod pattern;
mod sugar;
mod term;
mod types;

use cau_syntax::Strategy;
use proc_macro2::{Ident, Span, TokenStream};

pub use guess::*;
pub use name::*;
pub use pattern::*;
pub use sugar::*;
pub use term::*;
pub use types::*;

pub struct Program {
    pub untyped: bool,
    /// `None` for call by value.
    pub strategy: Option<(Strategy, Span)>,
    pub limits: Option<TokenStream>,
    pub main: Term,
    pub guesses: Vec<Guess>,
}

/// The first and the last token of something.
#[derive(Clone, Copy)]
pub struct Extent {
    pub start: Span,
    pub end: Span,
}

impl Extent {
    pub fn to(self, other: Self) -> Self {
        Self {
            start: self.start,
            end: other.end,
        }
    }

    /// An error that underlines all of it.
    pub fn error(self, message: impl std::fmt::Display) -> syn::Error {
        let marker = |span: Span| Ident::new("marker", span);
        let (start, end) = (marker(self.start), marker(self.end));
        syn::Error::new_spanned(quote::quote!(#start #end), message)
    }
}

impl From<Span> for Extent {
    fn from(span: Span) -> Self {
        Self {
            start: span,
            end: span,
        }
    }
}

#[derive(Clone)]
pub enum Literal {
    Int(i128),
    Float(f64),
    Bool(bool),
    Char(char),
    Text(String),
    /// A mantissa and a scale.
    Decimal(i128, u32),
}

/// rustc recurses on the expansion, so terms nest no deeper than this.
pub const MAX_NESTING: usize = 128;

pub fn too_deep() -> String {
    format!("this is nested more than {MAX_NESTING} levels deep; name some of its parts with `let`")
}

pub const TOO_LARGE: &str = "this number does not fit in `i64`, which every integer in `cau!` is";
