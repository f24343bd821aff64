//! A cursor over tokens, with the pieces of grammar that every language has.

use std::sync::Arc;

use super::Level;
use super::lexer::{Token, tokens};
use crate::error::{Error, ErrorKind, Position, Result};
use crate::limits::check_depth;
use crate::primitive::Operator;
use crate::tree::{Hint, Shape, Tree};

pub(crate) struct Parser<'a> {
    tokens: Vec<(Token<'a>, Position)>,
    next: usize,
    depth: usize,
    keywords: &'static [&'static str],
    occurrences: Vec<(Arc<str>, Position)>,
}

impl<'a> Parser<'a> {
    /// Parses all of `text` with `rule`.
    pub(crate) fn whole<T>(
        text: &'a str,
        keywords: &'static [&'static str],
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut parser = Self {
            tokens: tokens(text)?,
            next: 0,
            depth: 0,
            keywords,
            occurrences: Vec::new(),
        };
        let parsed = rule(&mut parser)?;
        match parser.peek() {
            Token::End => Ok(parsed),
            _ => Err(parser.expected("the end of the text")),
        }
    }

    pub(crate) fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    pub(crate) fn position(&self) -> Position {
        self.tokens[self.next].1
    }

    pub(crate) fn skip(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// The next token if it is a word or a symbol, and otherwise the empty string.
    pub(crate) fn spelling(&self) -> &'a str {
        match self.peek() {
            Token::Word(text) | Token::Symbol(text) => text,
            _ => "",
        }
    }

    pub(crate) fn eat(&mut self, spelling: &str) -> bool {
        let found = self.spelling() == spelling;
        if found {
            self.skip();
        }
        found
    }

    pub(crate) fn eat_any(&mut self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.eat(spelling))
    }

    pub(crate) fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.eat(spelling) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{spelling}`")))
        }
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.position())
    }

    pub(crate) fn expected(&self, wanted: &str) -> Error {
        self.error(match self.peek() {
            Token::End => format!("expected {wanted}, but the text ends"),
            Token::Label(_) => format!("expected {wanted}, found a label"),
            Token::Word(text) | Token::Digits(text) | Token::Symbol(text) => {
                format!("expected {wanted}, found `{text}`")
            }
        })
    }

    /// Every cycle in a grammar passes through here, which bounds the stack.
    pub(crate) fn nested<N: Shape>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<Tree<N>>,
    ) -> Result<Tree<N>> {
        let start = self.position();
        self.depth += 1;
        check_depth(self.depth).map_err(|error| error.at(start))?;
        let tree = rule(self)?;
        self.depth -= 1;
        tree.bounded().map_err(|error| error.at(start))
    }

    /// `rule`, and then the token that closes it.
    pub(crate) fn until<T>(
        &mut self,
        closer: &str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let parsed = rule(self)?;
        self.expect(closer)?;
        Ok(parsed)
    }

    pub(crate) fn at_name(&self) -> bool {
        matches!(self.peek(), Token::Word(word) if !self.keywords.contains(&word))
    }

    pub(crate) fn at_digits(&self) -> bool {
        matches!(self.peek(), Token::Digits(_))
    }

    pub(crate) fn name(&mut self) -> Result<Hint> {
        if !self.at_name() {
            return Err(self.expected("a name"));
        }
        let name = self.spelling().into();
        self.skip();
        Ok(name)
    }

    /// A name that is used as a variable, remembered for `unbound`.
    pub(crate) fn occurrence(&mut self) -> Result<Arc<str>> {
        let position = self.position();
        let name = self.name()?.0;
        self.occurrences.push((name.clone(), position));
        Ok(name)
    }

    /// The error for an occurrence that no binder has claimed.
    pub(crate) fn unbound(&self, name: &Arc<str>) -> Error {
        let occurrence = self
            .occurrences
            .iter()
            .find(|(other, _)| Arc::ptr_eq(name, other));
        let position = occurrence.map_or(self.position(), |(_, position)| *position);
        Error::new(ErrorKind::Unbound, format!("nothing binds `{name}`")).at(position)
    }

    /// An integer, with its sign.
    pub(crate) fn integer(&mut self) -> Result<i64> {
        let sign = if self.eat("-") { "-" } else { "" };
        let Token::Digits(digits) = self.peek() else {
            return Err(self.expected("a number"));
        };
        let number = format!("{sign}{digits}").parse();
        let number = number.map_err(|_| self.error("this number does not fit in an i64"))?;
        self.skip();
        Ok(number)
    }

    /// Operands joined by binary operators, which group to the left with Rust's precedence.
    pub(crate) fn operators<T>(
        &mut self,
        operators: &[Operator],
        mut operand: impl FnMut(&mut Self) -> Result<T>,
        combine: impl Fn(Operator, T, T) -> Result<T>,
    ) -> Result<T> {
        let mut waiting: Vec<(T, Operator)> = Vec::new();
        loop {
            let mut right = operand(self)?;
            let next = operators
                .iter()
                .copied()
                .find(|operator| self.eat(operator.symbol()));
            let level = next.map_or(Level::Open, Level::of);
            while let Some((left, operator)) = waiting.pop_if(|(_, o)| Level::of(*o) >= level) {
                right = combine(operator, left, right)?;
            }
            match next {
                Some(operator) => waiting.push((right, operator)),
                None => return Ok(right),
            }
        }
    }
}
