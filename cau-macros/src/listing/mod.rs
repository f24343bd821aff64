//! The first expansion: the program for the runtime's machine, as instructions in prefix order.

mod hints;
mod pattern;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Write;

use cau_syntax::listing::{Content, Entry, Hint};
use cau_syntax::{Arms, Connective, Instruction, MAX_INSTRUCTIONS, Op, Opcode, Stage, fuel};
use proc_macro2::{Ident, Span};

use crate::resolve::Names;
use crate::syntax::{
    Binding, Block, Chain, Form, HostCall, Item, Lambda, Literal, Meter, Program, Term,
    member_name, plain,
};

pub use hints::{Wanted, may_be_foreign};

#[derive(Default)]
pub struct Listing<'p> {
    pub text: String,
    /// The host calls, in the order in which the runtime numbers them.
    pub host_calls: Vec<&'p HostCall>,
    pub wanted: Vec<Wanted<'p>>,
    /// Whether the runtime must be told those types.
    pub needs_types: bool,
    /// The number of each shared host function's signature.
    signatures: BTreeMap<usize, usize>,
    inputs: usize,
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
        inputs: names.inputs.len(),
        ..Listing::default()
    };
    listing.term(&program.main);
    while let Some((_, item)) = listing.items.pop_first() {
        listing.put(
            Opcode::Define,
            item.lambda.parameters.len(),
            &plain(&item.name),
            item.name.span(),
        );
        listing.lambda(&item.lambda, item.name.span());
    }
    for input in &names.inputs {
        listing.put(
            Opcode::Name,
            0,
            &input.text().replace('$', ""),
            input.extent().start,
        );
    }
    if let Some((strategy, at)) = program.strategy {
        listing.put(Opcode::Strategy, 0, strategy.name(), at);
    }
    if listing.count as usize > MAX_INSTRUCTIONS {
        errors.push(syn::Error::new(
            Span::call_site(),
            format!("this block has more than {MAX_INSTRUCTIONS} terms; split it into several"),
        ));
    }
    listing.needs_types &= !program.untyped && errors.is_empty();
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
    fn put(&mut self, opcode: Opcode, number: usize, text: &str, at: Span) {
        let instruction = Instruction::new(opcode, number as u32, text);
        self.entry(Content::Instruction(instruction), at);
    }

    fn entry(&mut self, content: Content<'_>, at: Span) {
        let is_lambda = matches!(&content, Content::Instruction(own) if own.opcode == Opcode::Lam);
        self.write(content, at);
        self.lambdas.push(is_lambda);
        self.count += 1;
        self.size += 1;
    }

    fn write(&mut self, content: Content<'_>, at: Span) {
        let (line, column) = (at.start().line as u32, at.start().column as u32 + 1);
        // Writing to a string cannot fail.
        let _ = write!(
            self.text,
            "{}",
            Entry {
                content,
                line,
                column
            }
        );
    }

    fn form(
        &mut self,
        opcode: Opcode,
        number: usize,
        text: &str,
        at: Span,
        children: impl IntoIterator<Item = &'p Term>,
    ) {
        self.put(opcode, number, text, at);
        children.into_iter().for_each(|child| self.term(child));
    }

    fn variable(&mut self, index: usize, at: Span) {
        self.put(Opcode::Var, index, "", at);
        self.size += fuel::lookup_size(index as u64);
    }

    fn literal(&mut self, literal: &Literal, at: Span) {
        match literal {
            Literal::Int(int) => self.put(Opcode::Int, 0, &int.to_string(), at),
            Literal::Float(float) => self.put(Opcode::Float, 0, &format!("{float:?}"), at),
            Literal::Bool(flag) => self.put(Opcode::Bool, (*flag).into(), "", at),
            Literal::Char(letter) => self.put(Opcode::Char, 0, &letter.to_string(), at),
            Literal::Text(text) => self.put(Opcode::Str, 0, text, at),
            Literal::Decimal(mantissa, scale) => {
                let mut digits = format!("{:01$}", mantissa.unsigned_abs(), *scale as usize + 1);
                if *scale > 0 {
                    digits.insert(digits.len() - *scale as usize, '.');
                }
                self.put(
                    Opcode::Decimal,
                    0,
                    &format!("{}{digits}", if *mantissa < 0 { "-" } else { "" }),
                    at,
                );
            }
        }
    }

    fn term(&mut self, term: &'p Term) {
        let at = term.extent.start;
        self.hints(term);
        match &term.form {
            Form::Literal(literal) => self.literal(literal, at),
            Form::Sugar(_) | Form::Name(_) | Form::Try(_) | Form::Error(_) => {
                self.put(Opcode::Tuple, 0, "", at)
            }
            Form::Local { index, .. } => self.variable(*index, at),
            Form::Input(index) => self.put(Opcode::Input, *index, "", at),
            Form::Item(index) => self.put(Opcode::Item, *index, "", at),
            Form::Lambda(lambda) => self.lambda(lambda, at),
            Form::Apply {
                head, arguments, ..
            } => self.form(
                Opcode::Apply,
                arguments.len(),
                "",
                at,
                [&**head].into_iter().chain(arguments),
            ),
            Form::Host(call) => {
                self.host_calls.push(call);
                let opcode = if call.tried {
                    Opcode::TriedHost
                } else {
                    Opcode::Host
                };
                self.form(
                    opcode,
                    call.arguments.len(),
                    &call.path.text().replace('$', ""),
                    at,
                    &call.arguments,
                );
            }
            Form::Unit(body) => self.form(Opcode::Unit, 0, "", at, [&**body]),
            Form::Block(block) => self.block(block),
            Form::Inspect(arms) => {
                let written: Arms = arms.iter().map(|arm| arm.0).collect();
                self.form(
                    Opcode::Inspect,
                    written.number() as usize,
                    "",
                    at,
                    arms.iter().map(|arm| &arm.1),
                );
            }
            Form::If(parts) => self.form(Opcode::If, 0, "", at, &**parts),
            Form::ShortCircuit(Connective::And, operands) => {
                self.form(Opcode::And, 0, "", at, &**operands)
            }
            Form::ShortCircuit(Connective::Or, operands) => {
                self.form(Opcode::Or, 0, "", at, &**operands)
            }
            Form::Match(scrutinee, arms) => {
                self.form(Opcode::Match, arms.len(), "", at, [&**scrutinee]);
                for arm in arms {
                    self.arm(&arm.pattern, arm.guard.is_some());
                    arm.guard
                        .iter()
                        .chain([&arm.body])
                        .for_each(|part| self.term(part));
                }
            }
            Form::Op {
                op,
                at,
                operands,
                index,
                ..
            } => {
                index.set(self.count);
                self.form(Opcode::Op, operands.len(), op.name(), *at, operands);
            }
            Form::Foreign(name, operands) => {
                let text: String = format!("_ {name}");
                self.form(
                    Opcode::TypedOp,
                    operands.len(),
                    &text,
                    name.span(),
                    operands,
                );
            }
            Form::Format(template, operands) => {
                self.put(Opcode::Op, operands.len() + 1, Op::Format.name(), at);
                self.form(Opcode::Str, 0, template, at, operands);
            }
            Form::Field(object, member) => self.form(
                Opcode::Field,
                0,
                &member_name(member),
                term.extent.end,
                [&**object],
            ),
            Form::Tuple(parts) => self.form(Opcode::Tuple, parts.len(), "", at, parts),
            Form::List(items) => self.form(Opcode::List, items.len(), "", at, items),
            Form::New(new) => {
                let written = joined(
                    new.path.name(),
                    new.fields.iter().map(|field| member_name(&field.0)),
                );
                self.form(
                    Opcode::New,
                    new.base.is_some().into(),
                    &written,
                    at,
                    new.fields.iter().map(|field| &field.1).chain(&new.base),
                );
            }
            Form::Note(label, value) => self.form(Opcode::Note, 0, label, at, [&**value]),
            Form::Observe(label, value) => self.form(Opcode::Observe, 0, label, at, [&**value]),
            Form::History(_, names) => self.form(Opcode::History, names.len(), "", at, names),
            Form::Chain(chain) => self.chain(chain),
            Form::Delay(delay) => {
                self.put(
                    delay.opcode,
                    0,
                    &delay.own_name.as_ref().map(plain).unwrap_or_default(),
                    at,
                );
                self.metered(&delay.meter, false, |listing| listing.term(&delay.body));
            }
            Form::ToSet(list) => {
                self.form(Opcode::Fit, 0, "Set<_>", at, [&**list]);
                // It costs no fuel.
                self.size -= 1;
            }
            Form::Force(delayed) => self.form(Opcode::Force, 0, "", at, [&**delayed]),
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
                fuel::body_cost(self.size - size)
            },
        });
    }

    fn lambda(&mut self, lambda: &'p Lambda, at: Span) {
        let names: Vec<Option<Ident>> = lambda
            .parameters
            .iter()
            .map(|binder| binder.pattern.simple_name())
            .collect();
        for (name, binder) in names.iter().zip(&lambda.parameters) {
            self.annotation(Hint::Parameter, binder.annotation.as_ref());
            self.put(
                Opcode::Lam,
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
                listing.put(Opcode::Match, 1, "", binder.pattern.extent.start);
                listing.variable(names.len() - 1 - index + bound, at);
                bound += listing.arm(&binder.pattern, false);
            }
            listing.annotation(Hint::Type, lambda.result.as_ref());
            listing.term(&lambda.body);
        });
    }

    /// What follows a binding is its last child, so a block needs no recursion.
    fn block(&mut self, block: &'p Block) {
        self.items
            .extend(block.items.iter().map(|item| (item.index, item)));
        for statement in &block.statements {
            let (pattern, at) = (&statement.binder.pattern, statement.value.extent.start);
            let name = pattern.simple_name();
            match (&name, statement.kind) {
                (Some(name), Binding::Open) => self.put(Opcode::Open, 0, &plain(name), at),
                (Some(name), _) => self.put(Opcode::Let, 0, &plain(name), at),
                (None, _) => self.put(Opcode::Match, 1, "", at),
            }
            // That of a `let!` is the variable's type, and the unit has it too.
            let annotation = statement.binder.annotation.as_ref();
            self.annotation(
                Hint::Type,
                annotation.filter(|_| statement.kind != Binding::Open),
            );
            self.term(&statement.value);
            if name.is_none() {
                self.arm(pattern, false);
            }
        }
        self.term(&block.tail);
    }

    fn chain(&mut self, chain: &'p Chain) {
        let stages = chain.links.iter().map(|link| link.stage);
        let stages = stages.chain((!chain.has_end()).then_some(Stage::Rebuild));
        let names: Vec<&str> = stages.map(Stage::name).collect();
        chain.meter.set(Meter {
            at: self.count,
            cost: 1,
        });
        let at = chain.links[chain.links.len() - 1].at;
        self.form(Opcode::Chain, 0, &names.join(" "), at, [&chain.source]);
        for link in &chain.links {
            let (one, at) = (i8::from(link.stage == Stage::Product), link.at);
            match (
                link.sum,
                link.hint.as_ref().map(|hint| hint.name()).as_deref(),
            ) {
                (None, _) => link.operands.iter().for_each(|operand| self.term(operand)),
                (Some(index), _) if !self.untyped => {
                    self.entry(Content::Identity(index as u32, link.stage), at)
                }
                (_, Some("f64")) => {
                    self.literal(&Literal::Float(if one == 1 { 1.0 } else { -0.0 }), at)
                }
                (_, Some("Decimal")) => self.literal(&Literal::Decimal(one.into(), 0), at),
                _ => self.literal(&Literal::Int(one.into()), at),
            }
        }
    }
}
