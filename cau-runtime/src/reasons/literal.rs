//! A value as a person types it: Rust's literals, read as the type of the value that they replace.

use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::foreign::Foreign;
use crate::print::{brief, escaped};
use crate::program::{name, shape};
use crate::run::{Tape, Token};
use crate::value::{Val, Wide};

const MAX_DEPTH: usize = 32;

struct Parser<'t>(&'t str);

/// The variants that the text names go to `names`.
pub(crate) fn literal(text: &str, old: &Val, names: &mut Vec<String>) -> Fallible<Tape> {
    let text: &str = text.trim();
    let is_option: bool = text == "None" || text.starts_with("Some(");
    let old: Option<&Val> = match old.shape() {
        shape::SOME | shape::NONE if !is_option => old.children().first(),
        _ => Some(old),
    };
    if matches!(old, Some(Val::Text(_))) && !text.starts_with('"') {
        return Ok(single(Token::Text(text)));
    }
    let mut parser: Parser<'_> = Parser(text);
    let value: Option<Tape> = parser.value(old, 0).filter(|_| parser.0.trim().is_empty());
    let value: Tape = value.ok_or_else(|| {
        let like: String = old.map_or_else(String::new, |own| format!(" like `{}`", brief(own)));
        let message: String = format!("`{}` is no value{like}", escaped(text, 200));
        Fault::new(ErrorKind::Type, message)
    })?;
    for token in value.tokens(0) {
        if let Token::Data(own, _) = token {
            names.push(shape::constructor(own).into());
        }
    }
    Ok(value)
}

fn single(token: Token<'_>) -> Tape {
    container(token, &[])
}

fn container(head: Token<'_>, children: &[Tape]) -> Tape {
    let mut tape: Tape = Tape::default();
    tape.push(head);
    for child in children {
        tape.append(child, 0..child.len());
    }
    tape
}

impl<'t> Parser<'t> {
    fn take(&mut self, prefix: &str) -> bool {
        let rest: Option<&'t str> = self.0.trim_start().strip_prefix(prefix);
        rest.map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self, is_part: impl Fn(char) -> bool) -> &'t str {
        let text: &'t str = self.0.trim_start();
        let (word, rest) = text.split_at(text.find(|own| !is_part(own)).unwrap_or(text.len()));
        self.0 = rest;
        word
    }

    fn name(&mut self) -> &'t str {
        self.word(|letter| letter == '_' || letter.is_alphanumeric())
    }

    /// Items with commas between them, up to `close`.
    fn items<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self, usize) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut all: Vec<T> = Vec::new();
        while !self.take(close) {
            all.push(item(self, all.len())?);
            if !self.take(",") {
                return self.take(close).then_some(all);
            }
        }
        Some(all)
    }

    fn quoted(&mut self, quote: char) -> Option<String> {
        let (mut text, mut letters): (String, std::str::Chars<'t>) =
            (String::new(), self.0.chars());
        loop {
            text.push(match letters.next()? {
                letter if letter == quote => break,
                '\\' => match letters.next()? {
                    'n' => '\n',
                    't' => '\t',
                    'r' => '\r',
                    own @ ('\\' | '"' | '\'') => own,
                    _ => return None,
                },
                letter => letter,
            });
        }
        self.0 = letters.as_str();
        Some(text)
    }

    fn value(&mut self, old: Option<&Val>, depth: usize) -> Option<Tape> {
        (depth < MAX_DEPTH).then_some(())?;
        let children: &[Val] = old.map_or(&[], Val::children);
        if let Some(Val::Foreign(own)) = old {
            let text: &str = match depth {
                0 => std::mem::take(&mut self.0),
                _ => self.word(|letter| !",)]} ".contains(letter)),
            };
            Some(single(Token::Foreign(&Foreign::parse(own.tag(), text)?)))
        } else if self.take("\"") {
            Some(single(Token::Text(&self.quoted('"')?)))
        } else if self.take("'") {
            Some(single(Token::Char(self.quoted('\'')?.parse().ok()?)))
        } else if self.take("[") {
            let all: Vec<Tape> =
                self.items("]", |own, _| own.value(children.first(), depth + 1))?;
            Some(container(Token::List(all.len() as u32), &all))
        } else if self.take("(") {
            let all: Vec<Tape> =
                self.items(")", |own, at| own.value(children.get(at), depth + 1))?;
            Some(container(Token::Tuple(all.len() as u32), &all))
        } else if self.take("dec!(") {
            let digits: Token<'_> = decimal(self.word(|letter| letter != ')'))?;
            self.take(")").then(|| single(digits))
        } else if self
            .0
            .trim_start()
            .starts_with(|own: char| own == '-' || own.is_ascii_digit())
        {
            let digits: &str = self.word(|own| own.is_ascii_alphanumeric() || "+-._".contains(own));
            number(&digits.replace('_', ""), old).map(single)
        } else {
            self.named(old, depth)
        }
    }

    /// A struct or a variant. With the old one's name it must have the old one's fields.
    fn named(&mut self, old: Option<&Val>, depth: usize) -> Option<Tape> {
        let mut constructor: &str = self.name();
        while self.take("::") {
            constructor = self.name();
        }
        if let Ok(flag) = constructor.parse::<bool>() {
            return Some(single(Token::Bool(flag)));
        }
        name::is_identifier(constructor).then_some(())?;
        let old: Option<&Val> = old.filter(|own| shape::constructor(own.shape()) == constructor);
        let field = |parser: &mut Self, field: String| {
            let like: Option<&Val> = old.and_then(|own| {
                let place: usize = shape::fields(own.shape()).position(|own| own == field)?;
                own.children().get(place)
            });
            Some((field, parser.value(like, depth + 1)?))
        };
        let mut fields: Vec<(String, Tape)> = if self.take("(") {
            self.items(")", |own, at| field(own, at.to_string()))?
        } else if self.take("{") {
            self.items("}", |own, _| {
                let name: &str = own.name();
                own.take(":").then(|| field(own, name.into()))?
            })?
        } else {
            Vec::new()
        };
        fields.sort_by(|a, b| shape::field_order(&a.0).cmp(&shape::field_order(&b.0)));
        let (names, values): (Vec<String>, Vec<Tape>) = fields.into_iter().unzip();
        let new: String = names
            .iter()
            .fold(constructor.into(), |all, own| all + " " + own);
        (shape::is_sound(&new) && old.is_none_or(|own| own.shape() == new))
            .then(|| container(Token::Data(&new, values.len() as u32), &values))
    }
}

fn number(digits: &str, old: Option<&Val>) -> Option<Token<'static>> {
    #[cfg(feature = "decimal")]
    if let Some(Val::Decimal(_)) = old {
        return decimal(digits);
    }
    let float = || digits.parse().ok().map(Token::float);
    if let Some(Val::Float(_)) = old {
        return float();
    }
    let integer: Option<Token<'static>> = digits.parse().ok().map(Token::Int);
    (integer.or_else(|| Wide::parse(digits).map(Token::Wide))).or_else(float)
}

#[cfg(feature = "decimal")]
fn decimal(digits: &str) -> Option<Token<'static>> {
    let exact = rust_decimal::Decimal::from_str_exact(digits.trim());
    exact.ok().map(Token::decimal)
}

#[cfg(not(feature = "decimal"))]
fn decimal(_: &str) -> Option<Token<'static>> {
    None
}
