//! Patterns.

use proc_macro2::{Delimiter, TokenTree};

use super::MAX_SHAPE_NESTING;
use super::cursor::{Parsed, Parser};
use crate::syntax::{Constant, Literal, Path, Pattern, PatternShape};

const TOO_DEEP_FIX: &str = "match in two steps";

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let pattern = self.alternatives()?;
        self.within_depth(pattern)
    }

    /// The pattern of a `let` or a parameter, where a single name is a variable in any case.
    pub(super) fn binding_pattern(&mut self) -> Parsed<Pattern> {
        let pattern = self.one_pattern()?;
        match &pattern.shape {
            PatternShape::Is(Constant::Named(path, _)) if path.as_ident().is_some() => {
                Ok(Pattern::binding(path.last().clone()))
            }
            _ => self.within_depth(pattern),
        }
    }

    /// Alternatives and variables are levels for the machine, though not for the parser.
    fn within_depth(&mut self, pattern: Pattern) -> Parsed<Pattern> {
        fn depth(pattern: &Pattern) -> usize {
            pattern.children().into_iter().map(depth).max().unwrap_or(0) + 1
        }
        if depth(&pattern) > MAX_SHAPE_NESTING {
            return self.fail(
                pattern.extent,
                format!(
                    "this pattern is nested more than {MAX_SHAPE_NESTING} levels deep; {TOO_DEEP_FIX}"
                ),
            );
        }
        Ok(pattern)
    }

    fn alternatives(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        self.eat("|");
        let mut alternatives = vec![self.one_pattern()?];
        while self.eat("|") {
            alternatives.push(self.one_pattern()?);
        }
        Ok(if alternatives.len() == 1 {
            alternatives.remove(0)
        } else {
            Pattern::new(PatternShape::Either(alternatives), self.from(start))
        })
    }

    fn one_pattern(&mut self) -> Parsed<Pattern> {
        self.nested_shape("pattern", TOO_DEEP_FIX, |parser| {
            let start = parser.span();
            while parser.eat_char('&') || parser.eat_word("ref") {}
            let at = parser.span();
            if parser.eat_word("mut") {
                parser.assignable.extend(parser.word(0).cloned());
                parser.report(at, "variables in `cau!` cannot change; remove `mut` and bind each new value with another `let`, or write a function with `#[cau::audited]`");
            }
            Ok(Pattern::new(parser.pattern_shape()?, parser.from(start)))
        })
    }

    fn pattern_shape(&mut self) -> Parsed<PatternShape> {
        if let Some(TokenTree::Group(group)) = self.peek(0) {
            let (delimiter, at) = (group.delimiter(), self.span());
            let (mut parts, comma) = self.patterns(delimiter)?;
            return match (delimiter, &parts[..]) {
                (Delimiter::Brace, _) => self.fail(at, "expected a pattern"),
                (Delimiter::Bracket, _) => Ok(PatternShape::List(parts)),
                (_, [only]) if !comma && !matches!(only.shape, PatternShape::Rest) => {
                    Ok(parts.remove(0).shape)
                }
                _ => Ok(PatternShape::Tuple(parts)),
            };
        }
        if self.eat_word("_") {
            return Ok(PatternShape::Any);
        }
        if self.operator().starts_with("..") {
            return self.range_pattern(None);
        }
        let path = match self.constant()? {
            start if self.operator().starts_with("..") => return self.range_pattern(Some(start)),
            literal @ Constant::Literal(..) => return Ok(PatternShape::Is(literal)),
            Constant::Named(path, _) => path,
        };
        match path.as_ident() {
            _ if self.is_group(0, Delimiter::Parenthesis) => Ok(PatternShape::Variant(
                path,
                Some(self.patterns(Delimiter::Parenthesis)?.0),
            )),
            _ if self.is_group(0, Delimiter::Brace) && path.is_capitalised() => {
                self.inside(Delimiter::Brace, "", |parser| parser.field_patterns(path))
            }
            Some(name) if !path.is_capitalised() && self.eat("@") => Ok(PatternShape::Bind(
                name.clone(),
                Box::new(self.one_pattern()?),
            )),
            Some(name) if name == "self" || name == "crate" || name == "super" => self.fail(
                name.span(),
                format!("`{name}` cannot be bound here; choose another name"),
            ),
            Some(name) if !path.is_capitalised() => Ok(Pattern::binding(name.clone()).shape),
            _ if path.is_unit_variant() => Ok(PatternShape::Variant(path, None)),
            _ => Ok(PatternShape::Is(Constant::Named(path, 0))),
        }
    }

    fn patterns(&mut self, delimiter: Delimiter) -> Parsed<(Vec<Pattern>, bool)> {
        self.inside(delimiter, "", |parser| parser.separated(Self::alternatives))
    }

    fn constant(&mut self) -> Parsed<Constant> {
        if self.is_group(0, Delimiter::None) {
            return self.inside(Delimiter::None, "", |parser| parser.nested(Self::constant));
        }
        let (at, negative) = (self.span(), self.eat("-"));
        if !negative && !self.is_literal() {
            return if self.word(0).is_some() || self.operator() == "::" {
                Ok(Constant::Named(self.path()?, 0))
            } else {
                self.expected("a pattern")
            };
        }
        let literal = match (negative, self.literal_value()?) {
            (false, literal) => literal,
            (true, Literal::Int(int)) => Literal::Int(-int),
            (true, Literal::Float(float)) => Literal::Float(-float),
            _ => return self.fail(at, "expected a number after `-`"),
        };
        Ok(Constant::Literal(literal, at))
    }

    fn range_pattern(&mut self, start: Option<Constant>) -> Parsed<PatternShape> {
        let inclusive = self.eat("..=") || !self.eat("..");
        let has_end = inclusive
            || self.is_literal()
            || self.is_punct(0, '-')
            || self.word(0).is_some_and(|word| word != "if");
        Ok(
            match (
                start,
                if has_end {
                    Some(self.constant()?)
                } else {
                    None
                },
            ) {
                (None, None) => PatternShape::Rest,
                (start, end) => PatternShape::Range {
                    start,
                    end,
                    inclusive,
                },
            },
        )
    }

    fn field_patterns(&mut self, path: Path) -> Parsed<PatternShape> {
        let (fields, _) = self.separated(|parser| {
            if parser.eat("..") {
                return if parser.at_end() {
                    Ok(None)
                } else {
                    parser.expected("nothing after `..`")
                };
            }
            if parser.is_punct(1, ':') {
                let name = parser.ident("a field's name")?;
                parser.skip(1);
                return Ok(Some((name.into(), parser.alternatives()?)));
            }
            let pattern = parser.one_pattern()?;
            match pattern.simple_name().filter(|name| name != "_") {
                Some(name) => Ok(Some((name.into(), pattern))),
                None => parser.fail(pattern.extent, "expected a field's name"),
            }
        })?;
        let has_rest = fields.last().is_some_and(Option::is_none);
        Ok(PatternShape::Fields(
            path,
            fields.into_iter().flatten().collect(),
            has_rest,
        ))
    }
}
