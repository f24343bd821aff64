//! `if` and `match`, and the parts of Rust that a block cannot have.

use cau_syntax::Precedence;
use proc_macro2::{Delimiter, Span};

use super::cursor::{Parsed, Parser};
use crate::syntax::{Arm, Form, Pattern, Sugar, Term};

/// `if condition { then }`, or `if let pattern = condition && guard { then }`.
struct Branch {
    start: Span,
    pattern: Option<Pattern>,
    condition: Term,
    guard: Option<Term>,
    then: Term,
}

impl Parser<'_> {
    /// A loop, since a chain of `else if` may be far longer than other terms are deep.
    pub(super) fn conditional(&mut self) -> Parsed<Term> {
        let mut branches = vec![self.branch()?];
        let mut term = loop {
            match self.eat_word("else") {
                true if self.is_word("if") => branches.push(self.branch()?),
                true => break self.braced("`{` or `if` after `else`")?,
                false => break Term::nothing(self.from(branches[branches.len() - 1].start)),
            }
        };
        for Branch {
            start,
            pattern,
            condition,
            guard,
            then,
        } in branches.into_iter().rev()
        {
            let form = match pattern {
                Some(pattern) => Form::Sugar(Box::new(Sugar::IfLet {
                    pattern,
                    scrutinee: condition,
                    guard,
                    branches: Some([then, term]),
                })),
                None => Form::If(Box::new([condition, then, term])),
            };
            term = self.bounded(Term::new(form, self.from(start)))?;
        }
        Ok(term)
    }

    fn branch(&mut self) -> Parsed<Branch> {
        let start = self.span();
        self.skip(1);
        let pattern = if self.eat_word("let") {
            Some(self.pattern()?)
        } else {
            None
        };
        if pattern.is_some() {
            self.expect("=", "`=` after the pattern")?;
        }
        let condition = self.before_brace(if pattern.is_some() {
            Precedence::And.tighter()
        } else {
            Precedence::Open
        })?;
        let guard = if pattern.is_some() && self.eat("&&") {
            Some(self.before_brace(Precedence::Open)?)
        } else {
            None
        };
        let then = self.braced("`{` after the condition")?;
        Ok(Branch {
            start,
            pattern,
            condition,
            guard,
            then,
        })
    }

    pub(super) fn match_expression(&mut self) -> Parsed<Term> {
        let start = self.span();
        self.skip(1);
        let scrutinee = self.before_brace(Precedence::Open)?;
        let has_arms = self.is_group(0, Delimiter::Brace);
        match self.inside(Delimiter::Brace, "`{` with the arms", Self::arms) {
            Ok(arms) => Ok(Term::new(
                Form::Match(Box::new(scrutinee), arms),
                self.from(start),
            )),
            Err(_) if has_arms => Ok(Term::new(Form::Error(vec![scrutinee]), self.from(start))),
            Err(reported) => Err(reported),
        }
    }

    fn arms(&mut self) -> Parsed<Vec<Arm>> {
        let mut arms: Vec<Arm> = Vec::new();
        while !self.at_end() {
            let pattern = self.pattern()?;
            let guard = if self.eat_word("if") {
                Some(self.expression()?)
            } else {
                None
            };
            self.expect("=>", "`=>` after the pattern")?;
            let body = self.arm_body();
            arms.push(Arm {
                pattern,
                guard,
                body,
            });
        }
        Ok(arms)
    }

    /// An arm's body and the comma after it, which a block does not need.
    pub(super) fn arm_body(&mut self) -> Term {
        let (start, is_block) = (self.span(), self.starts_with_block());
        let continues = matches!(self.peek(1), Some(proc_macro2::TokenTree::Punct(next)) if ".?+*/%<>=^".contains(next.as_char()));
        let body = if self.is_group(0, Delimiter::Brace) && !continues {
            self.braced("")
        } else {
            self.expression()
        };
        let body = body.and_then(|body| {
            if self.eat(",") || self.at_end() || is_block {
                Ok(body)
            } else {
                self.expected("`,` after the arm")
            }
        });
        body.unwrap_or_else(|_| {
            self.skip_to(',');
            self.skip(1);
            Term::error(start)
        })
    }

    /// Says what to write instead of the keyword at the cursor.
    pub(super) fn unsupported(&mut self, keyword: &str) -> Parsed<Term> {
        let start = self.span();
        let message = match keyword {
            "for" => {
                "`cau!` has no `for`; go through the items with `.map(…)`, `.filter(…)`, `.sum()` or `.fold(…)`, or write a function with `#[cau::audited]`"
            }
            "while" => {
                "`cau!` has no `while`; write a `fn` that calls itself last, which runs in constant space, or a function with `#[cau::audited]`"
            }
            "loop" | "break" | "continue" => {
                "`cau!` has no `loop`; write a `fn` that calls itself last, which runs in constant space, or a function with `#[cau::audited]`"
            }
            "return" => {
                "`cau!` has no `return`; make the value the last expression, with `if … else` for an early exit, or write a function with `#[cau::audited]`"
            }
            "async" | "unsafe" => {
                "only pure code can stand in `cau!`; do this outside the block, or in a host function"
            }
            "const" | "static" => {
                "`cau!` declares no constants; write `let`, or move this outside the block"
            }
            "struct" | "enum" | "impl" | "trait" | "use" | "mod" | "extern" | "pub" => {
                "only plain `fn` items can be declared in `cau!`; move this outside the block"
            }
            "let" if !self.structs => {
                "`let` stands only first in a condition; `match` on a tuple, or put a second `if let` inside the first"
            }
            "let" => {
                "`let` stands only at the start of a statement, or of an `if`; put braces around it: `{ let x = …; … }`"
            }
            _ => return self.expected("an expression"),
        };
        if matches!(
            keyword,
            "struct" | "enum" | "impl" | "trait" | "use" | "mod" | "extern" | "pub"
        ) {
            // What follows may use the names that this declares.
            self.rest();
        }
        if !matches!(keyword, "for" | "while" | "loop") {
            return self.fail(start, message);
        }
        self.report(start, message);
        while !self.at_end() && !self.is_group(0, Delimiter::Brace) {
            self.skip(1);
        }
        self.skip(1);
        Ok(Term::error(start))
    }
}
