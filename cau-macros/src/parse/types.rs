//! Types, read only as far as is needed to say what the fast path holds for them.

use proc_macro2::{Delimiter, TokenTree};

use super::cursor::{Parsed, Parser};
use crate::syntax::{Path, Type, TypeShape};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested_shape(
            "type",
            "give a part of it a name with `type`, outside the block",
            |parser| {
                let start = parser.span();
                while parser.eat_char('&') {
                    parser.eat_lifetime();
                    if parser.eat_word("mut") {
                        parser.report(
                            parser.from(start),
                            "`cau!` has no `&mut`; take the value, and return the new one",
                        );
                    }
                }
                Ok(Type {
                    shape: parser.type_shape()?,
                    extent: parser.from(start),
                })
            },
        )
    }

    fn eat_lifetime(&mut self) -> bool {
        let found = self.eat_char('\'');
        self.skip(found.into());
        found
    }

    fn type_shape(&mut self) -> Parsed<TypeShape> {
        match self.peek(0).cloned() {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => self
                .inside(Delimiter::Bracket, "", |parser| {
                    let item = parser.ty()?;
                    if parser.eat(";") {
                        parser.rest();
                    }
                    Ok(TypeShape::List(Box::new(item)))
                }),
            Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::Brace => {
                let (mut parts, comma) =
                    self.inside(group.delimiter(), "", |parser| parser.separated(Self::ty))?;
                Ok(if parts.len() == 1 && !comma {
                    parts.remove(0).shape
                } else {
                    TypeShape::Tuple(parts)
                })
            }
            _ if self.eat_word("_") => Ok(TypeShape::Inferred),
            _ if self.eat_word("fn") => self.function_type(),
            _ if self.eat_word("impl") || self.eat_word("dyn") => match self.eat_word("Fn") {
                true => self.function_type(),
                false => self.expected("`Fn`, the only trait that can be a type in `cau!`"),
            },
            _ => {
                let mark = self.mark();
                self.eat("::");
                let mut segments = vec![self.segment("a type")?];
                while self.operator() == "::" && !self.is_punct(2, '<') {
                    self.skip(2);
                    segments.push(self.segment("a type")?);
                }
                let path = Path {
                    tokens: self.since(mark).iter().cloned().collect(),
                    segments,
                };
                // After `as i64`, `<` compares.
                let is_generic = path.is_capitalised()
                    && path.name() != "Decimal"
                    && (self.eat("::") || self.is_punct(0, '<'));
                let arguments = if is_generic {
                    self.type_arguments()?
                } else {
                    Vec::new()
                };
                Ok(TypeShape::Named(
                    self.since(mark).iter().cloned().collect(),
                    path,
                    arguments,
                ))
            }
        }
    }

    fn function_type(&mut self) -> Parsed<TypeShape> {
        let at = self.span();
        let (parameters, _) = self.inside(
            Delimiter::Parenthesis,
            "`(` with the parameters' types",
            |parser| parser.separated(Self::ty),
        )?;
        let nothing = || Type {
            shape: TypeShape::Tuple(Vec::new()),
            extent: at.into(),
        };
        let result = if self.eat("->") {
            self.ty()?
        } else {
            nothing()
        };
        Ok(TypeShape::Function(
            if parameters.is_empty() {
                vec![nothing()]
            } else {
                parameters
            },
            Box::new(result),
        ))
    }

    /// `<…>`, of which only the types are kept.
    pub(super) fn type_arguments(&mut self) -> Parsed<Vec<Type>> {
        let mut types: Vec<Type> = Vec::new();
        if !self.eat_char('<') {
            return self.expected("`<`");
        }
        while !self.eat_char('>') {
            if self.is_literal() {
                self.literal_value()?;
            } else if self.is_group(0, Delimiter::Brace) {
                self.skip(1);
            } else if !self.eat_lifetime() {
                types.push(self.ty()?);
            }
            if !self.eat(",") && !self.is_punct(0, '>') {
                return self.expected("`,` or `>`");
            }
        }
        Ok(types)
    }
}
