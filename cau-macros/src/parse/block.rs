//! Blocks: `let`, `let!`, `fn` items and a last expression.

use std::cell::Cell;

use proc_macro2::{Delimiter, Ident, Span, TokenTree};

use super::atom::no_parameter;
use super::cursor::{Parsed, Parser, Reported, is_name};
use crate::syntax::{
    Binder, Binding, Block, Form, Item, Lambda, Path, Pattern, PatternShape, Statement, Term,
};

impl Parser<'_> {
    pub(super) fn braced(&mut self, what: &str) -> Parsed<Term> {
        self.inside(Delimiter::Brace, what, |parser| Ok(parser.block_body()))
    }

    /// Reads to the end. A block with nothing but a last expression is that expression.
    pub(super) fn block_body(&mut self) -> Term {
        let start = self.span();
        let mut block = Block {
            items: Vec::new(),
            statements: Vec::new(),
            tail: Term::nothing(start),
        };
        while !self.at_end() {
            let (mark, at) = (self.mark(), self.span());
            block.tail = Term::nothing(at);
            if let Err(Reported) = self.nested_statement(&mut block) {
                self.skip_to(';');
                block
                    .statements
                    .extend(names_meant(self.since(mark)).into_iter().map(|name| {
                        let binder = Binder {
                            pattern: Pattern::binding(name),
                            annotation: None,
                        };
                        Statement {
                            kind: Binding::Let,
                            binder,
                            value: Term::error(at),
                        }
                    }));
                block.tail = Term::error(at);
                self.skip(1);
            }
        }
        if block.items.is_empty() && block.statements.is_empty() {
            block.tail
        } else {
            Term::new(Form::Block(Box::new(block)), self.from(start))
        }
    }

    fn nested_statement(&mut self, block: &mut Block) -> Parsed<()> {
        if self.is_word("fn") {
            self.nested_operand(|parser| parser.statement(block))
        } else {
            self.statement(block)
        }
    }

    fn statement(&mut self, block: &mut Block) -> Parsed<()> {
        let start = self.span();
        if self.eat(";") {
            return Ok(());
        }
        if self.is_punct(0, '#') {
            let is_comment = matches!(self.peek(1), Some(TokenTree::Group(attribute)) if attribute.stream().to_string().starts_with("doc"));
            self.skip(if self.is_punct(1, '!') { 3 } else { 2 });
            if !is_comment {
                self.report(self.from(start), "attributes stand only at the top of a block: `#![untyped]`, `#![strategy(…)]`, `#![limits(…)]`");
            }
            return Ok(());
        }
        if self.eat_word("fn") {
            block.items.extend(self.item(&mut block.statements)?);
            return Ok(());
        }
        if self.eat_word("let") {
            let statement = self.binding(start)?;
            if self.at_end() {
                let keyword = if statement.kind == Binding::Open {
                    "let!"
                } else {
                    "let"
                };
                self.report(self.from(start), format!("a `{keyword}` needs a term after it that gives the block's value, as in `{keyword} x = …; x`"));
                block.tail = Term::error(start);
            }
            block.statements.push(statement);
            return Ok(());
        }
        let is_block = self.starts_with_block();
        let value = self.expression()?;
        if self.at_end() {
            block.tail = value;
        } else if self.eat(";") || is_block {
            let binder = Binder {
                pattern: Pattern::new(PatternShape::Any, start),
                annotation: None,
            };
            block.statements.push(Statement {
                kind: Binding::Let,
                binder,
                value,
            });
        } else {
            return self.expected("an operator, `;` or the end of the block");
        }
        Ok(())
    }

    fn binding(&mut self, start: Span) -> Parsed<Statement> {
        let kind = match () {
            () if self.eat_char('!') => Binding::Open,
            () if self.word(1).is_some() && self.eat_word("rec") => Binding::Recursive,
            () => Binding::Let,
        };
        let example = ["let x = …;", "let! x = unit;", "let rec x = lazy { … };"][kind as usize];
        if self.at_end() || self.is_punct(0, '=') {
            return self.fail(
                self.from(start),
                format!("this needs a name, as in `{example}`"),
            );
        }
        let binder = self.parameter()?;
        if kind != Binding::Let && binder.pattern.simple_name().is_none() {
            return self.fail(binder.pattern.extent, format!("this binds one name, as in `{example}`; take the value apart in a `let` after it"));
        }
        if self.is_punct(0, ';') {
            self.assignable.extend(binder.pattern.names());
        }
        self.expect("=", &format!("`=` and a value, as in `{example}`"))?;
        let value = self.expression()?;
        if self.is_word("else") {
            return self.fail(
                self.span(),
                "`cau!` has no `let … else`; write `if let` or `match`",
            );
        }
        if !self.at_end()
            && self
                .expect(";", &format!("`;`, as in `{example}`"))
                .is_err()
            && !self.is_word("let")
            && !self.is_word("fn")
        {
            return Err(Reported);
        }
        Ok(Statement {
            kind,
            binder,
            value,
        })
    }

    /// If the signature is broken, its name is bound to an error in `statements` instead.
    fn item(&mut self, statements: &mut Vec<Statement>) -> Parsed<Option<Item>> {
        let name = self.ident("the function's name")?;
        if let Ok(lambda) = self.item_after_name(name.span()) {
            return Ok(Some(Item {
                name,
                index: 0,
                lambda,
            }));
        }
        while !self.at_end() && !self.is_group(0, Delimiter::Brace) {
            self.skip(1);
        }
        self.skip(1);
        let value = Term::error(name.span());
        statements.insert(
            0,
            Statement {
                kind: Binding::Let,
                binder: Binder {
                    pattern: Pattern::binding(name),
                    annotation: None,
                },
                value,
            },
        );
        Ok(None)
    }

    fn item_after_name(&mut self, name: Span) -> Parsed<Lambda> {
        if self.eat_char('<') {
            while !self.eat_char('>') {
                if !self.eat_char('\'') {
                    return self.fail(self.span(), "a `fn` in `cau!` cannot be generic; write it for the types it is used with");
                }
                self.skip(1);
                self.eat(",");
            }
        }
        let (mut parameters, _) = self.inside(
            Delimiter::Parenthesis,
            "`(` with the parameters",
            |parser| parser.separated(Self::parameter),
        )?;
        if parameters.is_empty() {
            parameters.push(no_parameter(name));
        }
        let result = if self.eat("->") {
            Some(self.ty()?)
        } else {
            None
        };
        let mut body = self.braced("`{` with the function's body")?;
        // A `fn` counts twice, since its expansion nests twice as deep as any other form's.
        body.height += 1;
        let body = self.bounded(body)?;
        Ok(Lambda {
            parameters,
            result,
            body,
            meter: Cell::default(),
        })
    }
}

/// The names that a broken `let` or a `const` was going to bind, so that their uses are no further errors.
fn names_meant(statement: &[TokenTree]) -> Vec<Ident> {
    if !matches!(statement.first(), Some(TokenTree::Ident(word)) if word == "let") {
        return match statement {
            [TokenTree::Ident(word), TokenTree::Ident(name), ..]
                if (word == "const" || word == "static") && is_name(name) =>
            {
                vec![name.clone()]
            }
            _ => Vec::new(),
        };
    }
    let is_end = |token: &&TokenTree| matches!(token, TokenTree::Punct(punct) if "=:".contains(punct.as_char()));
    let mut pending: Vec<TokenTree> = statement
        .iter()
        .take_while(|token| !is_end(token))
        .cloned()
        .collect();
    let mut names: Vec<Ident> = Vec::new();
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Ident(name) if is_variable(&name) => names.push(name),
            _ => {}
        }
    }
    names
}

fn is_variable(name: &Ident) -> bool {
    is_name(name) && !Path::single(name.clone()).is_capitalised()
}
