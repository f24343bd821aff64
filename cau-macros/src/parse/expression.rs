//! Operators, applications and what else follows an operand, with Rust's precedence.

use cau_syntax::{Connective, Notation, Op, Precedence};
use proc_macro2::{Delimiter, Ident, Span, TokenTree};

use super::cursor::{Parsed, Parser, is_keyword, is_name};
use crate::syntax::{Extent, Form, Literal, MethodCall, Sugar, Term};

#[derive(Clone, Copy)]
enum Infix {
    Op(Op),
    Connective(Connective),
}

fn infix(symbol: &str) -> Option<(Infix, Precedence)> {
    if let Some(connective) = Connective::named(symbol) {
        return Some((Infix::Connective(connective), connective.precedence()));
    }
    let op = Op::written(|notation| matches!(notation, Notation::Infix(own, _) if own == symbol))?;
    Some((Infix::Op(op), op.precedence()?))
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Term> {
        let term = self.above(Precedence::Open)?;
        let (operator, start) = (self.operator(), self.span());
        if !operator.ends_with('=') {
            return Ok(term);
        }
        self.skip(operator.len());
        if !self.is_assignable(&term) {
            self.report(self.from(start), "`cau!` has no assignment; bind the new value with `let`, or accumulate with `.fold(…)`");
        }
        let value = self.above(Precedence::Open)?;
        let extent = term.extent.to(value.extent);
        Ok(Term::new(Form::Error(vec![term, value]), extent))
    }

    fn is_assignable(&self, place: &Term) -> bool {
        match &place.form {
            Form::Name(path) => self.assignable.contains(path.last()),
            Form::Field(object, _) => self.is_assignable(object),
            Form::Op {
                op: Op::Index,
                operands,
                ..
            } => self.is_assignable(&operands[0]),
            _ => false,
        }
    }

    /// An expression before a brace that belongs to `if` or `match`.
    pub(super) fn before_brace(&mut self, least: Precedence) -> Parsed<Term> {
        let outer = std::mem::replace(&mut self.structs, false);
        let term = if least == Precedence::Open {
            self.expression()
        } else {
            self.above(least)
        };
        self.structs = outer;
        term
    }

    /// An expression whose operators all have at least this precedence.
    fn above(&mut self, least: Precedence) -> Parsed<Term> {
        self.nested(|parser| {
            let is_block = parser.starts_with_block();
            let (mut left, mut last) = (parser.prefixed()?, Precedence::Open);
            if is_block && parser.is_statement(&left) {
                return Ok(left);
            }
            loop {
                let (symbol, at) = (parser.operator(), parser.span());
                if least <= Precedence::Cast && parser.eat_word("as") {
                    left = parser.cast(left, at)?;
                    continue;
                }
                let Some((operator, precedence)) = infix(&symbol).filter(|own| own.1 >= least)
                else {
                    return Ok(left);
                };
                parser.skip(symbol.len());
                parser.check_operator(precedence, last, at)?;
                let right = parser.above(precedence.tighter())?;
                let extent = left.extent.to(right.extent);
                last = precedence;
                left = parser.bounded(match operator {
                    Infix::Op(op) => Term::op(op, at, vec![left, right], extent),
                    Infix::Connective(own) => {
                        Term::new(Form::ShortCircuit(own, Box::new([left, right])), extent)
                    }
                })?;
            }
        })
    }

    fn check_operator(&mut self, own: Precedence, last: Precedence, at: Span) -> Parsed<()> {
        if own == last && !own.chains() {
            return self.fail(self.from(at), "these operators cannot be chained; join two comparisons with `&&`, or add parentheses");
        }
        let has_ended = self.at_end() || self.is_punct(0, ';') || self.is_punct(0, ',');
        if own == Precedence::Range && has_ended {
            return self.fail(self.from(at), "a range needs an end here, as in `0..n`");
        }
        Ok(())
    }

    fn cast(&mut self, operand: Term, keyword: Span) -> Parsed<Term> {
        let target = self.ty()?;
        let extent = operand.extent.to(target.extent);
        self.bounded(
            Sugar::Cast {
                operand,
                keyword,
                target,
            }
            .into_term(extent),
        )
    }

    fn prefixed(&mut self) -> Parsed<Term> {
        let at = self.span();
        // Values have no identity, so these change nothing.
        while self.eat_char('&') || self.eat_char('*') {
            if self.eat_word("mut") {
                self.report(
                    self.from(at),
                    "`cau!` has no `&mut`; let the function return the new value",
                );
            }
        }
        let is_unit = self.is_group(1, Delimiter::Brace)
            || self.is_group(1, Delimiter::Bracket) && self.is_group(2, Delimiter::Brace);
        let symbol = self.operator();
        let prefix =
            Op::written(|notation| matches!(notation, Notation::Prefix(own) if own == symbol));
        let Some(op) = prefix.filter(|&op| !(op == Op::Not && is_unit)) else {
            return self.nested_operand(Self::postfixed);
        };
        self.skip(symbol.len());
        let operand = self.nested(Self::prefixed)?;
        let extent = Extent::from(at).to(operand.extent);
        self.bounded(match (op, &operand.form) {
            (Op::Neg, Form::Literal(Literal::Int(int))) => Term {
                erased: operand.erased,
                ..Term::literal(Literal::Int(-int), extent)
            },
            (Op::Neg, Form::Literal(Literal::Float(float))) => {
                Term::literal(Literal::Float(-float), extent)
            }
            _ => Term::op(op, at, vec![operand], extent),
        })
    }

    fn postfixed(&mut self) -> Parsed<Term> {
        // As in Rust, a name after `if … { … }` starts the next statement.
        let mut takes_words = !self.starts_with_block();
        let (start, mut term) = (self.span(), self.atom()?);
        if !takes_words && self.is_statement(&term) {
            return Ok(term);
        }
        loop {
            let at = self.span();
            term = match self.peek(0) {
                _ if self.is_group(0, Delimiter::Parenthesis) => match self.arguments() {
                    Ok(arguments) => {
                        apply(term, Some(arguments.len()), arguments, at, self.from(start))
                    }
                    Err(_) => Term::error(self.from(start)),
                },
                _ if self.is_group(0, Delimiter::Bracket) => {
                    self.inside(Delimiter::Bracket, "", |parser| {
                        parser.index(term, Extent { start, end: at })
                    })?
                }
                Some(TokenTree::Ident(word))
                    if takes_words && word.to_string().starts_with('λ') =>
                {
                    return self.fail(at, "put a λ that is an argument in parentheses");
                }
                _ if takes_words && self.is_argument() => {
                    let argument = if self.is_literal() {
                        self.literal()?
                    } else if self.is_group(0, Delimiter::None) {
                        self.atom()?
                    } else {
                        Term::name(self.path()?)
                    };
                    apply(term, None, vec![argument], at, self.from(start))
                }
                _ if self.operator() == "?" => {
                    self.skip(1);
                    Term::new(Form::Try(Box::new(term)), self.from(start))
                }
                _ if self.operator() == "." => self.member(term, start)?,
                _ => return Ok(term),
            };
            term = self.bounded(term)?;
            takes_words = true;
        }
    }

    pub(super) fn starts_with_block(&self) -> bool {
        self.is_group(0, Delimiter::Brace)
            || ["if", "match", "for", "while", "loop"]
                .iter()
                .any(|word| self.is_word(word))
    }

    /// Whether an `if`, a `match` or a block plainly gives `()`, and what follows it can start the
    /// next statement.
    fn is_statement(&self, term: &Term) -> bool {
        let may_start = matches!(self.peek(0), Some(TokenTree::Group(_)))
            || matches!(
                self.operator().as_str(),
                "-" | "*" | "&" | "&&" | "|" | "||"
            );
        let mut endings: Vec<&Term> = Vec::from_iter(may_start.then_some(term));
        while let Some(ending) = endings.pop() {
            match &ending.form {
                Form::Tuple(parts) if parts.is_empty() => return true,
                Form::If(parts) => endings.extend(&parts[1..]),
                Form::Match(_, arms) => endings.extend(arms.iter().map(|arm| &arm.body)),
                Form::Block(block) => endings.push(&block.tail),
                Form::Sugar(sugar) => {
                    if let Sugar::IfLet { branches, .. } = &**sugar {
                        endings.extend(branches.iter().flatten());
                    }
                }
                _ => {}
            }
        }
        false
    }

    fn is_argument(&self) -> bool {
        self.is_literal()
            || self.is_group(0, Delimiter::None)
            || self.word(0).is_some_and(|word| !is_keyword(word))
    }

    pub(super) fn arguments(&mut self) -> Parsed<Vec<Term>> {
        self.inside(Delimiter::Parenthesis, "`(`", |parser| {
            Ok(parser.separated(Self::expression)?.0)
        })
    }

    /// The inside of `[…]` after an operand.
    fn index(&mut self, container: Term, extent: Extent) -> Parsed<Term> {
        let at = extent.end;
        let start = if self.operator().starts_with("..") {
            None
        } else {
            Some(self.above(Precedence::Range.tighter())?)
        };
        let is_inclusive = self.eat("..=");
        if !is_inclusive && !self.eat("..") {
            return Ok(Term::op(
                Op::Index,
                at,
                [container].into_iter().chain(start).collect(),
                extent,
            ));
        }
        let has_end = is_inclusive || !self.at_end();
        let end = has_end
            .then(|| self.above(Precedence::Range.tighter()))
            .transpose()?;
        Ok(Sugar::Slice {
            container,
            start,
            end,
            is_inclusive,
        }
        .into_term(extent))
    }

    fn method_call(&mut self, receiver: Term, name: Ident, start: Span) -> Parsed<Term> {
        let hint = if self.eat("::") {
            self.type_arguments()?.into_iter().next()
        } else {
            None
        };
        let borrows = matches!(self.peek(0), Some(TokenTree::Group(group))
            if matches!(group.stream().into_iter().next(), Some(TokenTree::Punct(first)) if first.as_char() == '&'));
        let Ok(arguments) = self.arguments() else {
            return Ok(Term::new(Form::Error(vec![receiver]), self.from(start)));
        };
        let extent = self.from(start);
        let call = MethodCall {
            name,
            hint,
            arguments,
            borrows,
            extent,
        };
        let mut term = receiver;
        if let Form::Sugar(sugar) = &mut term.form
            && let Sugar::Methods(_, calls) = &mut **sugar
        {
            calls.push(call);
            return Ok(Term::new(term.form, extent));
        }
        Ok(Sugar::Methods(term, vec![call]).into_term(extent))
    }

    /// A field or a method call.
    fn member(&mut self, receiver: Term, start: Span) -> Parsed<Term> {
        let dot = self.span();
        self.skip(1);
        let at = self.span();
        let field = |object: Term, member: syn::Member| {
            Term::new(
                Form::Field(Box::new(object), member),
                Extent { start, end: at },
            )
        };
        match self.peek(0).cloned() {
            // `t.0.1` comes as `t`, `.` and `0.1`.
            Some(TokenTree::Literal(literal))
                if literal
                    .to_string()
                    .split('.')
                    .all(|index| index.parse::<u32>().is_ok()) =>
            {
                self.skip(1);
                let indices: Vec<u32> = literal
                    .to_string()
                    .split('.')
                    .flat_map(str::parse)
                    .collect();
                Ok(indices.into_iter().fold(receiver, |object, index| {
                    field(object, syn::Index { index, span: at }.into())
                }))
            }
            Some(TokenTree::Ident(name)) if is_name(&name) => {
                self.skip(1);
                if self.is_group(0, Delimiter::Parenthesis) || self.operator() == "::" {
                    self.method_call(receiver, name, start)
                } else {
                    Ok(field(receiver, name.into()))
                }
            }
            _ if self.eat_word("await") => {
                self.report(at, "a `cau!` block cannot wait; `.await` the future before the block, and use its result as an input");
                Ok(Term::error(self.from(start)))
            }
            _ => {
                self.report(dot, "expected a field or a method after `.`");
                // A word that cannot be a name is part of this mistake.
                self.skip(self.word(0).is_some_and(|word| !is_keyword(word)).into());
                // The receiver stays in the expansion, so that an editor can complete it.
                Ok(Term::new(Form::Error(vec![receiver]), self.from(start)))
            }
        }
    }
}

/// Applications group to the left, so one of an application joins it.
fn apply(
    head: Term,
    grouped: Option<usize>,
    mut more: Vec<Term>,
    at: Span,
    extent: Extent,
) -> Term {
    if more.is_empty() {
        more.push(Term::nothing(at));
    }
    let form = match head.form {
        Form::Apply {
            head,
            mut arguments,
            grouped,
        } => {
            arguments.append(&mut more);
            Form::Apply {
                head,
                arguments,
                grouped,
            }
        }
        _ => Form::Apply {
            head: Box::new(head),
            arguments: more,
            grouped,
        },
    };
    Term::new(form, extent)
}
