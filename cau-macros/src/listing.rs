//! The first expansion: the program for the runtime's machine, as instructions in prefix order.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Write;

use proc_macro2::{Ident, Span};

use crate::resolve::Names;
use crate::syntax::{
    Binding, Block, Chain, Constant, Form, HostCall, Item, Lambda, Literal, Meter, Pattern,
    PatternShape, Program, Term, member_name, plain,
};

// The runtime works out a body's cost from the same numbers, and refuses larger programs.
const TERMS_PER_CALL: u64 = 64;
const BINDERS_PER_TERM: usize = 16;
const MAX_INSTRUCTIONS: u32 = 200_000;

#[derive(Default)]
pub struct Listing<'p> {
    pub text: String,
    /// The host calls, in the order in which the runtime numbers them.
    pub host_calls: Vec<&'p HostCall>,
    count: u32,
    size: u64,
    /// Whether each instruction is a λ.
    lambdas: Vec<bool>,
    /// The `fn` items met and not written yet.
    items: BTreeMap<usize, &'p Item>,
    untyped: bool,
}

/// Also fills in the meters of the syntax tree.
pub fn write<'p>(program: &'p Program, names: &Names, errors: &mut Vec<syn::Error>) -> Listing<'p> {
    let mut listing = Listing {
        untyped: program.untyped,
        ..Listing::default()
    };
    listing.term(&program.main);
    while let Some((_, item)) = listing.items.pop_first() {
        listing.put(
            "define",
            item.lambda.parameters.len(),
            &plain(&item.name),
            item.name.span(),
        );
        listing.lambda(&item.lambda, item.name.span());
    }
    for input in &names.inputs {
        listing.put(
            "name",
            0,
            &input.text().replace('$', ""),
            input.extent().start,
        );
    }
    if let Some(strategy) = &program.strategy {
        listing.put("strategy", 0, &strategy.to_string(), strategy.span());
    }
    if listing.count > MAX_INSTRUCTIONS {
        errors.push(syn::Error::new(
            Span::call_site(),
            format!("this block has more than {MAX_INSTRUCTIONS} terms; split it into several"),
        ));
    }
    listing
}

fn joined(first: String, rest: impl Iterator<Item = String>) -> String {
    [first]
        .into_iter()
        .chain(rest)
        .collect::<Vec<String>>()
        .join(" ")
}

impl<'p> Listing<'p> {
    fn put(&mut self, op: &str, number: usize, text: &str, at: Span) {
        let place = at.start();
        // Writing to a string cannot fail.
        let _ = write!(
            self.text,
            "{op} {number} {} {} {} {text}",
            place.line,
            place.column + 1,
            text.len()
        );
        self.lambdas.push(op == "lam");
        self.count += 1;
        self.size += 1;
    }

    fn form(
        &mut self,
        op: &str,
        number: usize,
        text: &str,
        at: Span,
        children: impl IntoIterator<Item = &'p Term>,
    ) {
        self.put(op, number, text, at);
        children.into_iter().for_each(|child| self.term(child));
    }

    fn variable(&mut self, index: usize, at: Span) {
        self.put("var", index, "", at);
        self.size += (index / BINDERS_PER_TERM) as u64;
    }

    fn literal(&mut self, literal: &Literal, at: Span) {
        match literal {
            Literal::Int(int) => self.put("int", 0, &int.to_string(), at),
            Literal::Float(float) => self.put("float", 0, &format!("{float:?}"), at),
            Literal::Bool(flag) => self.put("bool", (*flag).into(), "", at),
            Literal::Char(letter) => self.put("char", 0, &letter.to_string(), at),
            Literal::Text(text) => self.put("str", 0, text, at),
            Literal::Decimal(mantissa, scale) => {
                let mut digits = format!("{:01$}", mantissa.unsigned_abs(), *scale as usize + 1);
                if *scale > 0 {
                    digits.insert(digits.len() - *scale as usize, '.');
                }
                self.put(
                    "dec",
                    0,
                    &format!("{}{digits}", if *mantissa < 0 { "-" } else { "" }),
                    at,
                );
            }
        }
    }

    fn term(&mut self, term: &'p Term) {
        let at = term.extent.start;
        match &term.form {
            Form::Literal(literal) => self.literal(literal, at),
            Form::Name(_) | Form::Try(_) | Form::Error(_) => self.put("tuple", 0, "", at),
            Form::Local { index, .. } => self.variable(*index, at),
            Form::Input(index) => self.put("input", *index, "", at),
            Form::Item(index) => self.put("item", *index, "", at),
            Form::Lambda(lambda) => self.lambda(lambda, at),
            Form::Apply {
                head, arguments, ..
            } => self.form(
                "apply",
                arguments.len(),
                "",
                at,
                [&**head].into_iter().chain(arguments),
            ),
            Form::Host(call) => {
                self.host_calls.push(call);
                let op = if call.tried { "host?" } else { "host" };
                self.form(
                    op,
                    call.arguments.len(),
                    &call.path.text().replace('$', ""),
                    at,
                    &call.arguments,
                );
            }
            Form::Unit(body) => self.form("unit", 0, "", at, [&**body]),
            Form::Block(block) => self.block(block),
            Form::Inspect(arms) => self.form(
                "inspect",
                arms.iter().map(|arm| 1 << arm.0).sum(),
                "",
                at,
                arms.iter().map(|arm| &arm.1),
            ),
            Form::If(parts) => self.form("if", 0, "", at, &**parts),
            Form::ShortCircuit { decides, operands } => {
                self.form(if *decides { "or" } else { "and" }, 0, "", at, &**operands)
            }
            Form::Match(scrutinee, arms) => {
                self.form("match", arms.len(), "", at, [&**scrutinee]);
                for arm in arms {
                    self.arm(&arm.pattern, arm.guard.is_some());
                    arm.guard
                        .iter()
                        .chain([&arm.body])
                        .for_each(|part| self.term(part));
                }
            }
            Form::Op { name, operands, .. } => self.form(
                "op",
                operands.len(),
                &name.to_string(),
                name.span(),
                operands,
            ),
            Form::Format(template, operands) => {
                self.put("op", operands.len() + 1, "format", at);
                self.form("str", 0, template, at, operands);
            }
            Form::Field(object, member) => self.form(
                "field",
                0,
                &member_name(member),
                term.extent.end,
                [&**object],
            ),
            Form::Tuple(parts) => self.form("tuple", parts.len(), "", at, parts),
            Form::List(items) => self.form("list", items.len(), "", at, items),
            Form::New(new) => {
                let written = joined(
                    new.path.name(),
                    new.fields.iter().map(|field| member_name(&field.0)),
                );
                self.form(
                    "new",
                    new.base.is_some().into(),
                    &written,
                    at,
                    new.fields.iter().map(|field| &field.1).chain(&new.base),
                );
            }
            Form::Note(label, value) => self.form("note", 0, label, at, [&**value]),
            Form::Observe(label, value) => self.form("observe", 0, label, at, [&**value]),
            Form::History(_, names) => self.form("history", names.len(), "", at, names),
            Form::Chain(chain) => self.chain(chain),
            Form::Delay(delay) => {
                self.put(
                    delay.keyword,
                    0,
                    &delay.own_name.as_ref().map(plain).unwrap_or_default(),
                    at,
                );
                self.metered(&delay.meter, false, |listing| listing.term(&delay.body));
            }
            Form::Force(delayed) => self.form("force", 0, "", at, [&**delayed]),
        }
    }

    /// Writes the body of the last instruction, and notes what running it costs.
    fn metered(&mut self, meter: &Cell<Meter>, is_function: bool, body: impl FnOnce(&mut Self)) {
        let (first, size) = (self.count, self.size);
        body(self);
        let waits_for_more = is_function && self.lambdas[first as usize];
        meter.set(Meter {
            at: first - 1,
            cost: if waits_for_more {
                0
            } else {
                1 + (self.size - size) / TERMS_PER_CALL
            },
        });
    }

    fn lambda(&mut self, lambda: &'p Lambda, at: Span) {
        let names: Vec<Option<Ident>> = lambda
            .parameters
            .iter()
            .map(|binder| binder.pattern.simple_name())
            .collect();
        for name in &names {
            self.put(
                "lam",
                0,
                &name.as_ref().map_or_else(|| "it".into(), plain),
                at,
            );
        }
        self.metered(&lambda.meter, true, |listing| {
            let mut bound = 0;
            for (index, binder) in lambda
                .parameters
                .iter()
                .enumerate()
                .filter(|(index, _)| names[*index].is_none())
            {
                listing.put("match", 1, "", binder.pattern.extent.start);
                listing.variable(names.len() - 1 - index + bound, at);
                bound += listing.arm(&binder.pattern, false);
            }
            listing.term(&lambda.body);
        });
    }

    /// What follows a binding is its last child, so a block needs no recursion.
    fn block(&mut self, block: &'p Block) {
        self.items
            .extend(block.items.iter().map(|item| (item.index, item)));
        for statement in &block.statements {
            let (pattern, at) = (&statement.binder.pattern, statement.value.extent.start);
            match pattern.simple_name() {
                Some(name) => self.form(
                    if statement.kind == Binding::Open {
                        "open"
                    } else {
                        "let"
                    },
                    0,
                    &plain(&name),
                    at,
                    [&statement.value],
                ),
                None => {
                    self.form("match", 1, "", at, [&statement.value]);
                    self.arm(pattern, false);
                }
            }
        }
        self.term(&block.tail);
    }

    fn chain(&mut self, chain: &'p Chain) {
        let mut names: Vec<String> = chain
            .stages
            .iter()
            .map(|stage| stage.name.to_string())
            .collect();
        if chain.stages.iter().all(|stage| !stage.ends_chain) {
            names.push("rebuild".into());
        }
        chain.meter.set(Meter {
            at: self.count,
            cost: 1,
        });
        self.form(
            "chain",
            0,
            &names.join(" "),
            chain.stages[chain.stages.len() - 1].name.span(),
            [&chain.source],
        );
        for stage in &chain.stages {
            let (one, at) = (i8::from(stage.name == "product"), stage.name.span());
            match (stage.sum, stage.hint.as_ref().map(|hint| hint.name())) {
                (None, _) => stage.operands.iter().for_each(|operand| self.term(operand)),
                (Some(index), _) if !self.untyped => {
                    self.put("identity", index, &stage.name.to_string(), at)
                }
                (_, Some("f64")) => {
                    self.literal(&Literal::Float(if one == 1 { 1.0 } else { -0.0 }), at)
                }
                (_, Some("Decimal")) => self.literal(&Literal::Decimal(one.into(), 0), at),
                _ => self.literal(&Literal::Int(one.into()), at),
            }
        }
    }

    /// Writes an arm up to its guard or body, and says how many variables it binds.
    fn arm(&mut self, pattern: &Pattern, has_guard: bool) -> usize {
        let names: Vec<String> = pattern.names().iter().map(plain).collect();
        self.put(
            "arm",
            has_guard.into(),
            &names.join(" "),
            pattern.extent.start,
        );
        self.pattern(pattern, &names);
        names.len()
    }

    fn pattern(&mut self, pattern: &Pattern, names: &[String]) {
        let (at, parts) = (pattern.extent.start, pattern.parts());
        let mut constants: Vec<&Constant> = Vec::new();
        match &pattern.shape {
            PatternShape::Any => self.put("p.any", 0, "", at),
            PatternShape::Rest => self.put("p.rest", 0, "", at),
            PatternShape::Bind(name, _) => self.put(
                "p.bind",
                names
                    .iter()
                    .position(|own| *own == plain(name))
                    .unwrap_or(0),
                "",
                at,
            ),
            PatternShape::Is(constant) => {
                self.put("p.is", 0, "", at);
                constants.push(constant);
            }
            PatternShape::Range {
                start,
                end,
                inclusive,
            } => {
                let written = [
                    (start.is_some(), "a"),
                    (true, ".."),
                    (*inclusive, "="),
                    (end.is_some(), "b"),
                ];
                self.put(
                    "p.range",
                    0,
                    &written
                        .iter()
                        .filter(|piece| piece.0)
                        .map(|piece| piece.1)
                        .collect::<String>(),
                    at,
                );
                constants.extend(start.iter().chain(end));
            }
            PatternShape::Tuple(_) => self.put("p.tuple", parts.len(), "", at),
            PatternShape::List(_) => self.put("p.list", parts.len(), "", at),
            PatternShape::Variant(path, _) => self.put("p.variant", parts.len(), &path.name(), at),
            PatternShape::Fields(path, fields, _) => self.put(
                "p.fields",
                0,
                &joined(
                    path.name(),
                    fields.iter().map(|field| member_name(&field.0)),
                ),
                at,
            ),
            PatternShape::Either(_) => self.put("p.either", parts.len(), "", at),
        }
        for constant in constants {
            match constant {
                Constant::Literal(literal, _) => self.literal(literal, at),
                Constant::Named(_, index) => self.put("input", *index, "", at),
            }
        }
        parts.into_iter().for_each(|part| self.pattern(part, names));
    }
}
