//! The macros that a block may use: `vec!`, `format!`, `matches!` and `dec!`.

use cau_syntax::MAX_PLACES;
use proc_macro2::{Delimiter, Ident, Span, TokenTree};

use super::cursor::{Parsed, Parser};
use crate::syntax::{Extent, Form, Guess, Literal, Path, Sugar, Term};

impl Parser<'_> {
    pub(super) fn macro_call(&mut self, path: &Path) -> Parsed<Term> {
        self.skip(1);
        let extent = Extent {
            start: path.extent().start,
            end: self.span(),
        };
        let delimiter = if let Some(TokenTree::Group(group)) = self.peek(0) {
            group.delimiter()
        } else {
            Delimiter::None
        };
        if matches!(path.name().as_str(), "vec" | "format" | "matches") {
            self.guesses.push(Guess::Macro(path.clone()));
        }
        self.inside(delimiter, "", |parser| match path.name().as_str() {
            "vec" => parser.list(extent),
            "format" => parser.format(extent),
            "matches" => parser.matches(extent),
            "dec" if cfg!(feature = "decimal") => parser.decimal(extent),
            "dec" => parser.fail(path.extent(), "`dec!` needs the feature `decimal` of `cau`; turn it on in Cargo.toml"),
            name @ ("panic" | "unreachable" | "todo" | "unimplemented" | "assert" | "assert_eq" | "assert_ne" | "debug_assert") => parser.fail(path.extent(), format!("`{name}!` cannot be used in `cau!`; give an `Option` or a `Result`, or end the run with `?` on a host call that fails")),
            name if delimiter == Delimiter::Brace => parser.fail(extent, format!("put a unit that is an argument in parentheses: `{name}(!{{ … }})`")),
            name => parser.fail(path.extent(), format!("`{name}!` cannot be used in `cau!`, which has `vec!`, `format!`, `matches!` and `dec!`; put it in a host function")),
        })
    }

    fn matches(&mut self, extent: Extent) -> Parsed<Term> {
        let scrutinee = self.expression()?;
        self.expect(",", "`,` and a pattern")?;
        let pattern = self.pattern()?;
        let guard = if self.eat_word("if") {
            Some(self.expression()?)
        } else {
            None
        };
        self.eat(",");
        let sugar = Sugar::IfLet {
            pattern,
            scrutinee,
            guard,
            branches: None,
        };
        Ok(sugar.into_term(extent))
    }

    fn decimal(&mut self, extent: Extent) -> Parsed<Term> {
        let text: String = self.rest().to_string().replace([' ', '_'], "");
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let mantissa = format!("{whole}{fraction}")
            .parse::<i128>()
            .ok()
            .filter(|mantissa| mantissa.unsigned_abs() < 1 << 96);
        match mantissa.filter(|_| fraction.len() <= MAX_PLACES as usize) {
            Some(mantissa) => Ok(Term::literal(
                Literal::Decimal(mantissa, fraction.len() as u32),
                extent,
            )),
            None => self.fail(
                extent,
                "`dec!` takes a plain number of at most 28 digits, such as `dec!(0.20)`",
            ),
        }
    }

    fn format(&mut self, extent: Extent) -> Parsed<Term> {
        let at = self.span();
        let Literal::Text(written) = (if self.is_literal() {
            self.literal_value()?
        } else {
            Literal::Bool(false)
        }) else {
            return self.fail(
                at,
                "`format!` starts with a string literal, as in `format!(\"{}\", value)`",
            );
        };
        if !self.at_end() {
            self.expect(",", "`,`")?;
        }
        let (arguments, _) = self.separated(|parser| match parser.word(0) {
            Some(name) if parser.is_punct(1, '=') && !parser.is_punct(2, '=') => {
                let message = format!(
                    "`format!` in `cau!` has no named arguments; write `let {name} = …;` before it"
                );
                parser.fail(parser.span(), message)
            }
            _ => parser.expression(),
        })?;
        match template(&written, at, arguments) {
            Ok((template, operands)) => Ok(Term::new(Form::Format(template, operands), extent)),
            Err(message) => self.fail(at, message),
        }
    }
}

/// The template with only `{}` and `{:.N}` left in it, and one operand for each of those.
fn template(
    mut rest: &str,
    at: Span,
    arguments: Vec<Term>,
) -> Result<(String, Vec<Term>), &'static str> {
    let (mut template, mut operands, mut arguments) =
        (String::new(), Vec::new(), arguments.into_iter());
    while let Some(brace) = rest.find(['{', '}']) {
        let doubled = rest[brace..].starts_with("{{") || rest[brace..].starts_with("}}");
        let before;
        (before, rest) = rest.split_at(if doubled { brace + 2 } else { brace });
        template.push_str(before);
        if doubled {
            continue;
        }
        let inner;
        (inner, rest) = rest
            .strip_prefix('{')
            .and_then(|rest| rest.split_once('}'))
            .ok_or("a brace is unmatched here; write `{{` or `}}` for a plain one")?;
        let (name, places) = inner
            .split_once(":.")
            .map_or((inner, None), |(name, places)| (name, Some(places)));
        let is_name = !name.contains(|letter: char| !letter.is_alphanumeric() && letter != '_')
            && syn::parse_str::<Ident>(name).is_ok();
        if !(name.is_empty() || is_name)
            || places
                .is_some_and(|places| !places.parse().is_ok_and(|places: u32| places <= MAX_PLACES))
        {
            return Err(
                "`format!` in `cau!` has `{}`, `{name}` and `{:.2}` (up to 28 places); for other formats, call a host function",
            );
        }
        template += &places.map_or_else(|| "{}".into(), |places| format!("{{:.{places}}}"));
        let named = is_name.then(|| Term::name(Path::single(Ident::new(name, at))));
        operands.push(named.or_else(|| arguments.next()).ok_or(
            "this has more `{}` than arguments; add an argument, or name one as in `{total}`",
        )?);
    }
    match arguments.next() {
        Some(_) => Err("this has more arguments than `{}`; add a `{}` for each"),
        None => Ok((template + rest, operands)),
    }
}
