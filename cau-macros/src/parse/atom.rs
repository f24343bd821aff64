//! Operands: literals, names, groups, units, functions and struct literals.

use std::cell::Cell;

use cau_syntax::{IntType, Op, Opcode};
use proc_macro2::{Delimiter, Ident, Span, TokenTree};

use super::cursor::{Parsed, Parser, is_keyword};
use crate::syntax::{
    Binder, Construction, Delay, Erased, Extent, Form, Literal, Path, Pattern, PatternShape,
    TOO_LARGE, Term, Type,
};

type Field = (syn::Member, Term);

impl Parser<'_> {
    pub(super) fn atom(&mut self) -> Parsed<Term> {
        let (start, before_brace) = (self.span(), self.is_group(1, Delimiter::Brace));
        let word = self.word(0).map(Ident::to_string).unwrap_or_default();
        let term = match (self.peek(0), word.as_str()) {
            _ if self.is_literal() => self.literal()?,
            (Some(TokenTree::Group(group)), _) => self
                .group(group.delimiter())
                .unwrap_or_else(|_| Term::error(start)),
            _ if self.is_punct(0, '!') => self.unit()?,
            _ if self.is_punct(0, '|') || word == "move" => self.closure()?,
            _ if word.starts_with('λ') => self.lambda()?,
            (_, "if") => self.conditional()?,
            (_, "match") => self.match_expression()?,
            (_, "inspect" | "ι") if before_brace => self.inspection(),
            (_, "ι") => return self.fail(
                start,
                "an inspection needs its arms in braces: `inspect { r => …, t(a, b) => …, .. }`",
            ),
            (_, "thunk" | "lazy") if before_brace && self.structs => {
                self.skip(1);
                let opcode = if word == "lazy" {
                    Opcode::Lazy
                } else {
                    Opcode::Thunk
                };
                let delay = Delay {
                    opcode,
                    own_name: None,
                    body: self.braced("")?,
                    meter: Cell::default(),
                };
                Term::new(Form::Delay(Box::new(delay)), self.from(start))
            }
            (Some(TokenTree::Ident(ident)), _) if is_keyword(ident) || word == "_" => {
                self.unsupported(&word)?
            }
            (Some(TokenTree::Ident(_)), _) => self.named()?,
            _ if self.operator() == "::" => self.named()?,
            _ => return self.expected("an expression"),
        };
        self.bounded(term)
    }

    pub(super) fn is_literal(&self) -> bool {
        matches!(self.peek(0), Some(TokenTree::Literal(_)))
            || self.is_word("true")
            || self.is_word("false")
    }

    pub(super) fn literal(&mut self) -> Parsed<Term> {
        let span = self.span();
        let suffix = match self.peek(0) {
            Some(TokenTree::Literal(token)) => match syn::Lit::new(token.clone()) {
                syn::Lit::Byte(_) => Some(IntType::U8),
                other => IntType::named(other.suffix()),
            },
            _ => None,
        };
        let mut term = Term::literal(self.literal_value()?, span);
        term.erased.extend(suffix.map(Erased::Int));
        Ok(term)
    }

    pub(super) fn literal_value(&mut self) -> Parsed<Literal> {
        let (span, is_true) = (self.span(), self.is_word("true"));
        let token = self.peek(0).cloned();
        self.skip(1);
        let Some(TokenTree::Literal(token)) = token else {
            return Ok(Literal::Bool(is_true));
        };
        let float = |digits: &str| {
            digits
                .parse()
                .ok()
                .filter(|float: &f64| float.is_finite())
                .map(Literal::Float)
                .ok_or("this number does not fit in `f64`")
        };
        let literal = match syn::Lit::new(token) {
            syn::Lit::Int(int) if int.suffix() == "f64" => float(int.base10_digits()),
            syn::Lit::Int(int)
                if int.suffix().is_empty() || IntType::named(int.suffix()).is_some() =>
            {
                int.base10_parse().map(Literal::Int).or(Err(TOO_LARGE))
            }
            syn::Lit::Float(number) if matches!(number.suffix(), "" | "f64") => {
                float(number.base10_digits())
            }
            syn::Lit::Int(_) | syn::Lit::Float(_) => {
                Err("numbers in `cau!` are `i64` or `f64`; remove this suffix")
            }
            syn::Lit::Str(text) => Ok(Literal::Text(text.value())),
            syn::Lit::Char(letter) => Ok(Literal::Char(letter.value())),
            syn::Lit::Byte(byte) => Ok(Literal::Int(byte.value().into())),
            _ => Err("`cau!` has no byte strings; use a string, or a list of integers"),
        };
        literal.or_else(|message| self.fail(span, message))
    }

    fn group(&mut self, delimiter: Delimiter) -> Parsed<Term> {
        let span = self.span();
        match delimiter {
            Delimiter::Brace => self.braced(""),
            Delimiter::Bracket => self.inside(delimiter, "", |parser| parser.list(span.into())),
            Delimiter::None => self.inside(delimiter, "", Self::expression),
            Delimiter::Parenthesis => {
                let (mut items, comma) =
                    self.inside(delimiter, "", |parser| parser.separated(Self::expression))?;
                Ok(if items.len() == 1 && !comma {
                    items.remove(0)
                } else {
                    Term::new(Form::Tuple(items), span)
                })
            }
        }
    }

    /// The inside of `[a, b]` or `[item; count]`.
    pub(super) fn list(&mut self, extent: Extent) -> Parsed<Term> {
        let mut items: Vec<Term> = Vec::new();
        if !self.at_end() {
            items.push(self.expression()?);
            if self.eat(";") {
                items.push(self.expression()?);
                return Ok(Term::op(Op::Filled, extent.end, items, extent));
            }
            if !self.at_end() {
                self.expect(",", "`,`")?;
            }
        }
        items.extend(self.separated(Self::expression)?.0);
        Ok(Term::new(Form::List(items), extent))
    }

    fn unit(&mut self) -> Parsed<Term> {
        let start = self.span();
        self.skip(1);
        if self.is_group(0, Delimiter::Bracket) {
            self.report(
                self.span(),
                "a trail cannot be written, only earned; remove `[…]` and write `!{ … }`",
            );
            self.skip(1);
        }
        if matches!(self.peek(0), Some(TokenTree::Group(body)) if body.stream().is_empty()) {
            self.skip(1);
            self.report(
                self.from(start),
                "this unit is empty; put a term in it, as in `!{ 1 + 1 }`",
            );
            return Ok(Term::error(self.from(start)));
        }
        let body = self.braced("`{` after `!`")?;
        Ok(Term::new(Form::Unit(Box::new(body)), self.from(start)))
    }

    fn closure(&mut self) -> Parsed<Term> {
        let start = self.span();
        self.eat_word("move");
        if !self.eat_char('|') {
            return self.expected("`|` after `move`");
        }
        let mut parameters: Vec<Binder> = Vec::new();
        while !self.eat_char('|') {
            parameters.push(self.parameter()?);
            if !self.eat(",") && !self.is_punct(0, '|') {
                return self
                    .expected("`,` or the `|` that ends the parameters, as in `|x, y| x + y`");
            }
        }
        let result = if self.eat("->") {
            Some(self.ty()?)
        } else {
            None
        };
        self.function_body(parameters, result, start, "|x| x + 1")
    }

    /// `λx. M`, with more parameters or a type if wanted. `λx` comes as one identifier.
    fn lambda(&mut self) -> Parsed<Term> {
        let start = self.span();
        let joined = self
            .word(0)
            .map(|word| word.to_string().split_off('λ'.len_utf8()))
            .unwrap_or_default();
        self.skip(1);
        let mut first = match syn::parse_str::<Ident>(&joined) {
            _ if joined.is_empty() => None,
            _ if joined == "_" => Some(Ident::new("_", start)),
            Ok(_) => Some(Ident::new(&joined, start)),
            Err(_) => {
                return self.fail(
                    start,
                    format!("`{joined}` cannot name a parameter; write `λx. …`"),
                );
            }
        };
        let mut parameters: Vec<Binder> = Vec::new();
        loop {
            if first.is_none() && self.eat_word("_") {
                first = Some(Ident::new("_", self.from(start).end));
            }
            let name = first
                .take()
                .map_or_else(|| self.ident("a parameter after `λ`, as in `λx. x`"), Ok)?;
            let pattern = if name == "_" {
                Pattern::new(PatternShape::Any, name.span())
            } else {
                Pattern::binding(name)
            };
            parameters.push(Binder {
                pattern,
                annotation: self.annotation()?,
            });
            if self.eat_char('.') {
                return self.function_body(parameters, None, start, "λx. x + 1");
            }
            if !self.eat(",") {
                return self.fail(
                    self.from(start),
                    "a λ needs a `.` after its parameter, as in `λx. x + 1`",
                );
            }
        }
    }

    fn function_body(
        &mut self,
        mut parameters: Vec<Binder>,
        result: Option<Type>,
        start: Span,
        example: &str,
    ) -> Parsed<Term> {
        if self.at_end() || self.is_punct(0, ';') || self.is_punct(0, ',') {
            return self.fail(
                self.from(start),
                format!("this function has no body; write one, as in `{example}`"),
            );
        }
        if parameters.is_empty() {
            parameters.push(no_parameter(start));
        }
        let body = self.expression()?;
        let extent = self.from(start);
        // `λa. λb. M` is `|a, b| M`.
        let joins = result.is_none()
            && parameters
                .iter()
                .all(|binder| binder.pattern.simple_name().is_some());
        match body.form {
            Form::Lambda(mut inner) if joins && parameters.len() + inner.parameters.len() <= 16 => {
                parameters.append(&mut inner.parameters);
                Ok(Term::lambda(parameters, inner.result, inner.body, extent))
            }
            _ => Ok(Term::lambda(parameters, result, body, extent)),
        }
    }

    pub(super) fn parameter(&mut self) -> Parsed<Binder> {
        Ok(Binder {
            pattern: self.binding_pattern()?,
            annotation: self.annotation()?,
        })
    }

    pub(super) fn annotation(&mut self) -> Parsed<Option<Type>> {
        if self.eat(":") {
            self.ty().map(Some)
        } else {
            Ok(None)
        }
    }

    pub(super) fn path(&mut self) -> Parsed<Path> {
        let (mark, mut segments) = (self.mark(), Vec::new());
        self.eat("::");
        loop {
            segments.push(self.segment("a name")?);
            if self.operator() == "::" && self.is_punct(2, '<') {
                self.skip(2);
                self.type_arguments()?;
            }
            if !self.eat("::") {
                return Ok(Path {
                    tokens: self.since(mark).iter().cloned().collect(),
                    segments,
                });
            }
        }
    }

    fn named(&mut self) -> Parsed<Term> {
        let (start, path) = (self.span(), self.path()?);
        if self.operator() == "!" && matches!(self.peek(1), Some(TokenTree::Group(_))) {
            return Ok(self
                .macro_call(&path)
                .unwrap_or_else(|_| Term::error(self.from(start))));
        }
        if !(self.structs && self.is_group(0, Delimiter::Brace)) {
            return Ok(Term::name(path));
        }
        if !path.is_capitalised() {
            return self.fail(
                self.span(),
                format!(
                    "put an argument in parentheses, as in `{}({{ … }})`",
                    path.text()
                ),
            );
        }
        let fields = self.inside(Delimiter::Brace, "", Self::struct_fields);
        let Ok((fields, base)) = fields else {
            return Ok(Term::error(self.from(start)));
        };
        let construction = Construction {
            path,
            delimiter: Some(Delimiter::Brace),
            fields,
            base,
        };
        Ok(Term::new(
            Form::New(Box::new(construction)),
            self.from(start),
        ))
    }

    fn struct_fields(&mut self) -> Parsed<(Vec<Field>, Option<Term>)> {
        let mut fields: Vec<Field> = Vec::new();
        while !self.at_end() {
            if self.eat("..") {
                return Ok((fields, Some(self.expression()?)));
            }
            let name = self.ident("a field's name")?;
            if fields.iter().any(|field| field.0 == name.clone().into()) {
                return self.fail(
                    name.span(),
                    format!("the field `{name}` is given twice; remove one"),
                );
            }
            let value = if self.eat(":") {
                self.expression()?
            } else {
                Term::name(Path::single(name.clone()))
            };
            fields.push((name.into(), value));
            if !self.at_end() {
                self.expect(",", "`,`")?;
            }
        }
        Ok((fields, None))
    }
}

/// A function without parameters takes `()`.
pub(super) fn no_parameter(at: Span) -> Binder {
    Binder {
        pattern: Pattern::new(PatternShape::Tuple(Vec::new()), at),
        annotation: None,
    }
}
