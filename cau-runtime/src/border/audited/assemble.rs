//! Puts a routine, and all routines and constants that it reaches, into one program.

use std::sync::{Arc, PoisonError};

use cau_syntax::{Form, Instruction, Opcode};

use super::routine::{Action, Linked, Routine};
use super::statics::Inputs;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::program::{Program, shape};
use crate::run::{Origin, Tape, Token};

/// A root routine keeps the programs of this many variants.
const KEPT_PROGRAMS: usize = 64;

/// What only a run can tell of its program.
#[derive(Clone, Default)]
pub(crate) struct Variant {
    /// The calls that went elsewhere than their types say: a routine's node, and what it entered.
    pub(super) calls: Vec<(&'static Routine, usize, Option<&'static Routine>)>,
    /// Whether an error in the result is recorded by its message.
    pub describes_error: bool,
}

impl Variant {
    pub(super) fn entered(
        &self,
        routine: &Routine,
        node: usize,
    ) -> Option<Option<&'static Routine>> {
        self.calls
            .iter()
            .find(|own| std::ptr::eq(own.0, routine) && own.1 == node)
            .map(|own| own.2)
    }

    fn is_same(&self, other: &Self) -> bool {
        let address = |own: Option<&Routine>| own.map(std::ptr::from_ref);
        let is_in_other = |own: &(&Routine, usize, Option<&Routine>)| {
            other.entered(own.0, own.1).map(address) == Some(address(own.2))
        };
        self.describes_error == other.describes_error
            && self.calls.len() == other.calls.len()
            && self.calls.iter().all(is_in_other)
    }
}

/// A program, and the snapshots that are its inputs after the parameters.
pub(super) type Assembled = (Arc<Program>, Option<Arc<[Origin]>>);

enum Definition {
    Routine(&'static Routine),
    Constant(&'static str, &'static Tape),
}

#[derive(Default)]
pub(super) struct Assembly {
    definitions: Vec<Definition>,
    names: Vec<String>,
    pub code: Vec<Instruction<'static>>,
    pub sites: Vec<u32>,
    pub inputs: Inputs,
}

impl Routine {
    pub(super) fn program(&'static self, variant: &Variant) -> Fallible<Arc<Program>> {
        self.assembled(variant).map(|own| own.0)
    }

    pub(super) fn assembled(&'static self, variant: &Variant) -> Fallible<Assembled> {
        let mut known = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, program)) = known.iter().find(|own| own.0.is_same(variant)) {
            return Ok(program.clone());
        }
        let program: Assembled = self.assemble(variant)?;
        known.truncate(KEPT_PROGRAMS - 1);
        known.push((variant.clone(), program.clone()));
        Ok(program)
    }

    fn assemble(&'static self, variant: &Variant) -> Fallible<Assembled> {
        let count: u32 = self.listing.nodes[0].1 - 1;
        let name = |index: u32| {
            self.nodes[index as usize + 1]
                .text
                .iter()
                .flat_map(|own| own.split(' ').next())
                .collect::<String>()
        };
        let mut assembly: Assembly = Assembly::default();
        assembly.inputs.names.extend((0..count).map(name));
        assembly.index(Definition::Routine(self));
        assembly.complete(variant)?;
        let Inputs { names, snapshots } = assembly.inputs;
        let flag: &str = if variant.describes_error { "error" } else { "" };
        let mut code: Vec<Instruction<'_>> = vec![
            Instruction::new(Opcode::Unit, 0, ""),
            Instruction::new(Opcode::Routine, count, flag),
        ];
        code.extend((0..count).map(|index| Instruction::new(Opcode::Input, index, "")));
        code.extend(
            names
                .into_iter()
                .map(|own| Instruction::new(Opcode::Name, 0, own)),
        );
        code.extend(assembly.code);
        let mut program: Program = Program::build(code, Vec::new())?;
        program.routines.set_sites(assembly.sites);
        Ok((
            Arc::new(program),
            (!snapshots.is_empty()).then(|| snapshots.into()),
        ))
    }
}

impl Assembly {
    /// Gives its path in the program.
    pub fn add(&mut self, routine: &'static Routine) -> String {
        let index: usize = self.index(Definition::Routine(routine));
        self.names[index].clone()
    }

    /// Writes the code of those that were added, and of all that they reach.
    pub fn complete(&mut self, variant: &Variant) -> Fallible<()> {
        let mut next: usize = 0;
        while let Some(definition) = self.definitions.get(next) {
            match *definition {
                Definition::Routine(routine) => self.routine(routine, next, variant)?,
                Definition::Constant(name, value) => {
                    self.put(Form::Constant, 1, &self.names[next].clone(), 0);
                    self.value(name, value);
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Two that have one name are told apart by a number before it.
    fn index(&mut self, new: Definition) -> usize {
        let is_same = |own: &Definition| match (own, &new) {
            (Definition::Routine(own), Definition::Routine(new)) => std::ptr::eq(*own, *new),
            (Definition::Constant(name, own), Definition::Constant(other, new)) => {
                let runs = |tape: &'static Tape| tape.sources().iter().map(|own| own.run.address());
                name == other && own.tokens(0).eq(new.tokens(0)) && runs(own).eq(runs(new))
            }
            (Definition::Routine(_), Definition::Constant(..))
            | (Definition::Constant(..), Definition::Routine(_)) => false,
        };
        self.definitions
            .iter()
            .position(is_same)
            .unwrap_or_else(|| {
                let plain: &str = match new {
                    Definition::Routine(own) => &own.path,
                    Definition::Constant(name, _) => name,
                };
                let numbered = (2..).map(|number| format!("_{number}::{plain}"));
                let name: Option<String> = std::iter::once(plain.into())
                    .chain(numbered)
                    .find(|own| !self.names.contains(own));
                self.names.extend(name);
                self.definitions.push(new);
                self.definitions.len() - 1
            })
    }

    fn put(&mut self, form: Form, children: u32, text: &str, site: u32) {
        let text: String = if text.is_empty() {
            form.name().into()
        } else {
            format!("{} {text}", form.name())
        };
        self.code
            .push(Instruction::new(Opcode::Rust, children, text));
        self.sites.push(site);
    }

    fn routine(
        &mut self,
        routine: &'static Routine,
        index: usize,
        variant: &Variant,
    ) -> Fallible<()> {
        if let Some(refusal) = &routine.refusal {
            return Err(Fault::new(ErrorKind::Type, refusal));
        }
        for (
            node,
            Linked {
                text,
                children,
                action,
                constant,
                ..
            },
        ) in routine.nodes.iter().enumerate()
        {
            let (Some(text), form) = (text, routine.listing.nodes[node].0) else {
                continue;
            };
            let linked: Option<&Routine> = if let Action::Call(listing) = action {
                Some(listing.routine())
            } else {
                None
            };
            let text: String = match (variant.entered(routine, node).unwrap_or(linked), constant) {
                (Some(callee), _) => {
                    let written: &str = text.rsplit([' ', ':']).next().unwrap_or_default();
                    format!("def {} {written}", self.index(Definition::Routine(callee)))
                }
                (None, Some(value)) if text.is_empty() => {
                    self.value(text, value);
                    continue;
                }
                (None, Some(value)) => format!(
                    "def {} {text}",
                    self.index(Definition::Constant(text, value))
                ),
                (None, None) if node == 0 => self.names[index].clone(),
                (None, None) => text.clone(),
            };
            self.put(form, *children, &text, routine.site(node));
        }
        Ok(())
    }

    fn value(&mut self, constant: &str, value: &Tape) {
        for token in value.tokens(0) {
            let (form, text): (Form, String) = match token {
                Token::Int(own) => (Form::Literal, format!("int {own}")),
                Token::Wide(own) => (Form::Literal, format!("int {own}")),
                Token::Foreign(own) => (Form::Literal, format!("{} {own}", own.tag())),
                Token::Float(bits) => (Form::Literal, format!("f64 {:?}", f64::from_bits(bits))),
                Token::Bool(own) => (Form::Literal, format!("bool {own}")),
                Token::Char(own) => (Form::Literal, format!("char {own}")),
                Token::Text(own) => (Form::Literal, format!("str {own}")),
                #[cfg(feature = "decimal")]
                Token::Decimal {
                    mantissa,
                    scale,
                    negative,
                } => (
                    Form::Literal,
                    format!("dec {}", Token::to_decimal(mantissa, scale, negative)),
                ),
                Token::List(_) => (Form::Array, String::new()),
                Token::Tuple(_) => (Form::Tuple, String::new()),
                Token::Map(_) => (Form::Map, String::new()),
                Token::Data(name, 0) => (Form::Path, format!("new {name}")),
                Token::Data(names, _) if shape::is_positional(names) => {
                    (Form::Call, format!("new {}", shape::constructor(names)))
                }
                Token::Data(names, _) => (Form::Struct, names.into()),
                Token::Source(index) if value.sources()[index as usize].is_snapshot() => {
                    let name: String = self.inputs.add(constant, &value.sources()[index as usize]);
                    (Form::Literal, format!("input {name}"))
                }
                // A constant holds no unit.
                Token::Unit
                | Token::Function
                | Token::Source(_)
                | Token::Failed(_)
                | Token::Causes(_)
                | Token::Exceeded(..) => (Form::Literal, "opaque".into()),
            };
            self.put(form, token.children() as u32, &text, 0);
        }
    }
}
