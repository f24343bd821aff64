//! The first expansion: the program for the runtime's machine, as instructions in prefix order.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Write;

use cau_syntax::listing::{Content, Entry};
use cau_syntax::{
    Arms, Bounds, Connective, Instruction, MAX_INSTRUCTIONS, Op, Opcode, Stage, fuel,
};
use proc_macro2::{Ident, Span};

use crate::resolve::Names;
use crate::syntax::{
    Binding, Block, Chain, Constant, Form, HostCall, Item, Lambda, Literal, Meter, Pattern,
    PatternShape, Program, Term, member_name, plain,
};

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
        self.lambdas.push(is_lambda);
        self.count += 1;
        self.size += 1;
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
                op, at, operands, ..
            } => self.form(Opcode::Op, operands.len(), op.name(), *at, operands),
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
        for name in &names {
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
                        Opcode::Open
                    } else {
                        Opcode::Let
                    },
                    0,
                    &plain(&name),
                    at,
                    [&statement.value],
                ),
                None => {
                    self.form(Opcode::Match, 1, "", at, [&statement.value]);
                    self.arm(pattern, false);
                }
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
            match (link.sum, link.hint.as_ref().map(|hint| hint.name())) {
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

    /// Writes an arm up to its guard or body, and says how many variables it binds.
    fn arm(&mut self, pattern: &Pattern, has_guard: bool) -> usize {
        let names: Vec<String> = pattern.names().iter().map(plain).collect();
        self.put(
            Opcode::Arm,
            has_guard.into(),
            &names.join(" "),
            pattern.extent.start,
        );
        self.pattern(pattern, &names);
        names.len()
    }

    fn pattern(&mut self, pattern: &Pattern, names: &[String]) {
        let (at, parts) = (pattern.extent.start, pattern.children());
        let mut constants: Vec<&Constant> = Vec::new();
        match &pattern.shape {
            PatternShape::Any => self.put(Opcode::AnyPattern, 0, "", at),
            PatternShape::Rest => self.put(Opcode::RestPattern, 0, "", at),
            PatternShape::Bind(name, _) => self.put(
                Opcode::BindPattern,
                names
                    .iter()
                    .position(|own| *own == plain(name))
                    .unwrap_or(0),
                "",
                at,
            ),
            PatternShape::Is(constant) => {
                self.put(Opcode::IsPattern, 0, "", at);
                constants.push(constant);
            }
            PatternShape::Range {
                start,
                end,
                inclusive,
            } => {
                let bounds = Bounds::new(start.is_some(), end.is_some(), *inclusive);
                self.put(Opcode::RangePattern, 0, bounds.map_or("", Bounds::name), at);
                constants.extend(start.iter().chain(end));
            }
            PatternShape::Tuple(_) => self.put(Opcode::TuplePattern, parts.len(), "", at),
            PatternShape::List(_) => self.put(Opcode::ListPattern, parts.len(), "", at),
            PatternShape::Variant(path, _) => {
                self.put(Opcode::VariantPattern, parts.len(), &path.name(), at)
            }
            PatternShape::Fields(path, fields, _) => self.put(
                Opcode::FieldsPattern,
                0,
                &joined(
                    path.name(),
                    fields.iter().map(|field| member_name(&field.0)),
                ),
                at,
            ),
            PatternShape::Either(_) => self.put(Opcode::EitherPattern, parts.len(), "", at),
        }
        for constant in constants {
            match constant {
                Constant::Literal(literal, _) => self.literal(literal, at),
                Constant::Named(_, index) => self.put(Opcode::Input, *index, "", at),
            }
        }
        parts.into_iter().for_each(|part| self.pattern(part, names));
    }
}
