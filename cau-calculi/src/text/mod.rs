//! What the parsers and printers of all the calculi share.

mod lexer;
mod parser;
mod printer;

pub(crate) use lexer::Token;
pub(crate) use parser::Parser;
pub(crate) use printer::{Form, Level, Print, Scope, form, separated};
