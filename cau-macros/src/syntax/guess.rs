//! What the macro takes a name to mean without seeing its declaration. rustc confirms each.

use proc_macro2::{Ident, TokenStream};

use super::Path;

pub enum Guess {
    /// The standard `vec!`, `format!` or `matches!`.
    Macro(Path),
    /// A standard type, or the module `cmp`.
    Owner(Path),
    /// A function of a primitive type.
    Primitive(Path),
    /// Nothing around the block is called `note` or `observe`.
    BuiltIn(Ident),
    /// No value around the block is called `history`.
    History(Ident),
    /// A name in a pattern is no variable.
    Constant(Ident),
    /// No trait of the user's gives this part of an input a method of this name and arity.
    Method(TokenStream, Ident, usize),
}
