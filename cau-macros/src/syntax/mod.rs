//! The syntax tree. The parser leaves names unresolved, and `resolve` replaces them in place.

mod name;
mod pattern;
mod term;
mod types;

use proc_macro2::{Ident, Span, TokenStream};

pub use name::*;
pub use pattern::*;
pub use term::*;
pub use types::*;

pub struct Program {
    pub untyped: bool,
    /// `name` or `need`.
    pub strategy: Option<Ident>,
    pub limits: Option<TokenStream>,
    pub main: Term,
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
pub const TOO_LARGE: &str = "this number does not fit in `i64`, which every integer in `cau!` is";
