//! Text to tokens.

use crate::error::{Error, ErrorKind, Position, Result};
use crate::limits::check_size;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token<'a> {
    Word(&'a str),
    Digits(&'a str),
    /// The text between double quotes.
    Label(&'a str),
    Symbol(&'a str),
    End,
}

const LONG_SYMBOLS: [&str; 8] = ["=>", "->", "==", "!=", "<=", ">=", "::", "|>"];

/// The last token is always `End`.
pub(super) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Position)>> {
    let mut tokens = Vec::new();
    let mut position = Position { line: 1, column: 1 };
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (token, length) = split(rest, first).map_err(|error| error.at(position))?;
        tokens.extend(token.map(|token| (token, position)));
        // No printed node takes more tokens than this.
        check_size(tokens.len() / 8).map_err(|error| error.at(position))?;
        for passed in rest[..length].chars() {
            position = match passed {
                '\n' => Position {
                    line: position.line + 1,
                    column: 1,
                },
                _ => Position {
                    column: position.column + 1,
                    ..position
                },
            };
        }
        rest = &rest[length..];
    }
    tokens.push((Token::End, position));
    Ok(tokens)
}

/// The token that starts `rest`, or none for white space, and its length in bytes.
fn split(rest: &str, first: char) -> Result<(Option<Token<'_>>, usize)> {
    let prefix = |keep: fn(char) -> bool| &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
    Ok(match first {
        '0'..='9' => {
            let digits = prefix(|c| c.is_ascii_digit());
            (Some(Token::Digits(digits)), digits.len())
        }
        'a'..='z' | 'A'..='Z' | '_' => {
            let word = prefix(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'');
            (Some(Token::Word(word)), word.len())
        }
        '"' => match rest[1..].split_once('"') {
            Some((label, _)) => (Some(Token::Label(label)), label.len() + 2),
            None => {
                return Err(Error::new(
                    ErrorKind::Syntax,
                    "this label has no closing quote",
                ));
            }
        },
        _ if first.is_whitespace() => (None, first.len_utf8()),
        _ => {
            let long = LONG_SYMBOLS
                .into_iter()
                .find(|symbol| rest.starts_with(symbol));
            let symbol = long.unwrap_or(&rest[..first.len_utf8()]);
            (Some(Token::Symbol(symbol)), symbol.len())
        }
    })
}
