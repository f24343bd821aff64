//! A cursor over token trees.
//!
//! syn's own sees through the invisible groups that `macro_rules!` puts around `$e`, which would
//! lose their precedence.

use std::fmt::Display;

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};

use super::{MAX_ELSE_IFS, MAX_SHAPE_NESTING};
use crate::syntax::{Extent, Guess, MAX_NESTING, Term, too_deep};

/// An error that is in the list already.
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

/// Longest first.
const OPERATORS: [&str; 23] = [
    "..=", "<<=", ">>=", "..", "::", "=>", "->", "==", "!=", "<=", ">=", "&&", "||", "<<", ">>",
    "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=",
];

/// Those in use and those reserved.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for if impl in let loop macro match mod move mut override priv pub ref return static struct \
    trait true try type typeof unsafe unsized use virtual where while yield";

pub fn is_keyword(ident: &Ident) -> bool {
    let word = ident.to_string();
    KEYWORDS.split_whitespace().any(|keyword| keyword == word)
}

/// Whether it can name a field, a function or a variable.
pub fn is_name(ident: &Ident) -> bool {
    !is_keyword(ident)
        && !["_", "self", "Self", "super", "crate"]
            .iter()
            .any(|word| ident == word)
}

pub struct Parser<'e> {
    tokens: Vec<TokenTree>,
    at: usize,
    /// What to blame when a token is missing at the end.
    close: Span,
    /// How many steps that can recurse are open, and how many of them are operands.
    depth: usize,
    operand_depth: usize,
    /// How many patterns or types are open.
    shape_depth: usize,
    /// Whether a brace after a name starts a struct literal, and not the body of an `if`.
    pub structs: bool,
    /// Set when the nesting limit is passed; nothing more is reported then.
    pub gave_up: bool,
    /// Variables whose declaration has been reported for allowing assignment.
    pub assignable: Vec<Ident>,
    pub guesses: Vec<Guess>,
    errors: &'e mut Vec<syn::Error>,
}

/// Opens the invisible groups that precedence does not need.
fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let (mut tokens, mut pending): (Vec<TokenTree>, Vec<TokenTree>) =
        (Vec::new(), stream.into_iter().collect());
    pending.reverse();
    while let Some(token) = pending.pop() {
        if let TokenTree::Group(group) = &token
            && group.delimiter() == Delimiter::None
        {
            let inner: Vec<TokenTree> = group.stream().into_iter().collect();
            let is_path = inner
                .iter()
                .all(|token| matches!(token, TokenTree::Ident(_)) || token.to_string() == ":");
            let is_statement = matches!(inner.first(), Some(TokenTree::Ident(word)) if word == "let" || word == "fn");
            if inner.len() <= 1
                || is_statement
                || is_path && matches!(inner[1], TokenTree::Punct(_))
            {
                pending.extend(inner.into_iter().rev());
                continue;
            }
        }
        tokens.push(token);
    }
    tokens
}

impl<'e> Parser<'e> {
    pub fn new(stream: TokenStream, errors: &'e mut Vec<syn::Error>) -> Self {
        let tokens = flatten(stream);
        let close = tokens.last().map_or_else(Span::call_site, TokenTree::span);
        Self {
            tokens,
            at: 0,
            close,
            depth: 0,
            operand_depth: 0,
            shape_depth: 0,
            structs: true,
            gave_up: false,
            assignable: Vec::new(),
            guesses: Vec::new(),
            errors,
        }
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.at + ahead)
    }

    pub fn at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub fn skip(&mut self, count: usize) {
        self.at = (self.at + count).min(self.tokens.len());
    }

    pub fn mark(&self) -> usize {
        self.at
    }

    pub fn since(&self, mark: usize) -> &[TokenTree] {
        &self.tokens[mark..self.at]
    }

    pub fn rest(&mut self) -> TokenStream {
        let mark = std::mem::replace(&mut self.at, self.tokens.len());
        self.since(mark).iter().cloned().collect()
    }

    /// The next token's span.
    pub fn span(&self) -> Span {
        self.peek(0).map_or(self.close, TokenTree::span)
    }

    /// From `start` to the last token taken.
    pub fn from(&self, start: Span) -> Extent {
        Extent {
            start,
            end: self.tokens[..self.at].last().map_or(start, TokenTree::span),
        }
    }

    pub fn is_punct(&self, ahead: usize, wanted: char) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
    }

    pub fn is_group(&self, ahead: usize, delimiter: Delimiter) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
    }

    pub fn word(&self, ahead: usize) -> Option<&Ident> {
        if let TokenTree::Ident(ident) = self.peek(ahead)? {
            Some(ident)
        } else {
            None
        }
    }

    pub fn is_word(&self, wanted: &str) -> bool {
        self.word(0).is_some_and(|word| word == wanted)
    }

    /// The longest operator at the cursor, or nothing.
    pub fn operator(&self) -> String {
        let mut joined = String::new();
        while let Some(TokenTree::Punct(punct)) = self.peek(joined.len()) {
            joined.push(punct.as_char());
            if punct.spacing() == Spacing::Alone || joined.len() == 3 {
                break;
            }
        }
        joined.truncate(
            OPERATORS
                .iter()
                .find(|known| joined.starts_with(**known))
                .map_or(1, |known| known.len()),
        );
        joined
    }

    fn take_if(&mut self, found: bool, count: usize) -> bool {
        self.skip(if found { count } else { 0 });
        found
    }

    pub fn eat(&mut self, operator: &str) -> bool {
        self.take_if(self.operator() == operator, operator.len())
    }

    /// Takes one character, even out of a longer operator.
    pub fn eat_char(&mut self, wanted: char) -> bool {
        self.take_if(self.is_punct(0, wanted), 1)
    }

    pub fn eat_word(&mut self, wanted: &str) -> bool {
        self.take_if(self.is_word(wanted), 1)
    }

    pub fn expect(&mut self, operator: &str, what: &str) -> Parsed<()> {
        if self.eat(operator) {
            Ok(())
        } else {
            self.expected(what)
        }
    }

    pub fn ident(&mut self, what: &str) -> Parsed<Ident> {
        self.word_if(is_name, what)
    }

    /// A part of a path, which may also be `self`, `Self`, `super` or `crate`.
    pub fn segment(&mut self, what: &str) -> Parsed<Ident> {
        self.word_if(|word| !is_keyword(word) && word != "_", what)
    }

    fn word_if(&mut self, suits: fn(&Ident) -> bool, what: &str) -> Parsed<Ident> {
        let Some(ident) = self.word(0).filter(|ident| suits(ident)).cloned() else {
            return self.expected(what);
        };
        self.skip(1);
        Ok(ident)
    }

    pub fn report(&mut self, extent: impl Into<Extent>, message: impl Display) {
        if !self.gave_up {
            self.errors.push(extent.into().error(message));
        }
    }

    pub fn fail<T>(&mut self, extent: impl Into<Extent>, message: impl Display) -> Parsed<T> {
        self.report(extent, message);
        Err(Reported)
    }

    pub fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let found = match self.peek(0) {
            None => String::new(),
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Parenthesis => ", found `(`".into(),
                Delimiter::Bracket => ", found `[`".into(),
                Delimiter::Brace => ", found `{`".into(),
                Delimiter::None => ", found a macro's fragment".into(),
            },
            Some(TokenTree::Punct(_)) => format!(", found `{}`", self.operator()),
            Some(token) => format!(", found `{token}`"),
        };
        // All of an operator is underlined.
        let last = self.peek(self.operator().len().saturating_sub(1));
        let extent = Extent {
            start: self.span(),
            end: last.map_or(self.close, TokenTree::span),
        };
        self.fail(extent, format!("expected {what}{found}"))
    }

    /// Reads all of the next group with `parse`. The cursor passes the group even if that fails.
    pub fn inside<T>(
        &mut self,
        delimiter: Delimiter,
        what: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let group = match self.peek(0) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => group.clone(),
            _ => return self.expected(what),
        };
        let tokens = std::mem::replace(&mut self.tokens, flatten(group.stream()));
        let outer = (self.at + 1, self.close, self.structs);
        (self.at, self.close, self.structs) = (0, group.span_close(), true);
        let parsed = parse(self).and_then(|parsed| {
            if self.at_end() {
                Ok(parsed)
            } else {
                self.expected("nothing more here")
            }
        });
        (self.tokens, (self.at, self.close, self.structs)) = (tokens, outer);
        parsed
    }

    /// Reads items with commas between them up to the end, and says whether a comma came last.
    pub fn separated<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Vec<T>, bool)> {
        let (mut items, mut comma) = (Vec::new(), false);
        while !self.at_end() {
            items.push(item(self)?);
            comma = self.eat(",");
            if !comma && !self.at_end() {
                return self.expected("`,`");
            }
        }
        Ok((items, comma))
    }

    /// Skips up to the next `stop` outside any group, or to the end.
    pub fn skip_to(&mut self, stop: char) {
        while !self.at_end() && !self.is_punct(0, stop) {
            self.skip(1);
        }
    }

    /// Runs a step of the parser that can recurse.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        // A level of a term can take two steps here, as in `a + (…)`.
        if self.depth > 2 * MAX_NESTING + 1 || self.gave_up {
            return self.too_deep(self.span());
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Reads an operand or a `fn`. These take most of the stack, so each counts as a whole level.
    pub fn nested_operand<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.operand_depth > MAX_NESTING {
            return self.too_deep(self.span());
        }
        self.operand_depth += 1;
        let parsed = parse(self);
        self.operand_depth -= 1;
        parsed
    }

    /// Reads a level of a pattern or a type. `fix` says what to do about too many.
    pub fn nested_shape<T>(
        &mut self,
        kind: &str,
        fix: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.shape_depth == MAX_SHAPE_NESTING {
            return self.give_up(
                self.span(),
                format!("this {kind} is nested more than {MAX_SHAPE_NESTING} levels deep; {fix}"),
            );
        }
        self.shape_depth += 1;
        let parsed = parse(self);
        self.shape_depth -= 1;
        parsed
    }

    /// Passes on a term that is within the limits.
    pub fn bounded(&mut self, term: Term) -> Parsed<Term> {
        if term.height > MAX_NESTING {
            self.too_deep(term.extent.end)
        } else if term.alternatives > MAX_ELSE_IFS {
            self.give_up(term.extent.start, format!("more than {MAX_ELSE_IFS} `else if`s follow this; use `match`, or look the answer up in a list"))
        } else {
            Ok(term)
        }
    }

    fn too_deep<T>(&mut self, at: Span) -> Parsed<T> {
        self.give_up(at, too_deep())
    }

    fn give_up<T>(&mut self, at: Span, message: String) -> Parsed<T> {
        self.report(at, message);
        self.gave_up = true;
        Err(Reported)
    }
}
