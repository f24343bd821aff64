//! What each instruction means on its own.

use cau_syntax::{Arms, Bounds, Connective, Instruction, Op, Opcode, Stage, Strategy};

use super::name::{is_binder, is_constructor_with_fields, is_field, is_identifier, is_path};
use super::rust_type::RustType;
use super::shape::{self, Shape};
use super::typed::Typed;
use super::{Alias, Construction, Delay, Kind, Lambda, Literal, Name, NamedStep, Pattern, TermId};
use crate::base::heap::Shared;

/// The most stages that one chain may have.
const MAX_STAGES: usize = 256;

pub(super) enum Meaning {
    /// A form and its number of children. Variables are resolved by the caller.
    Term(Kind, usize),
    /// A `fn` item and its number of parameters.
    Item(Name, usize),
    Input(Name),
    Strategy(Strategy),
    Influence,
    Alias(Alias),
}

/// `None` if the instruction is malformed.
pub(super) fn meaning(instruction: &Instruction<'_>) -> Option<Meaning> {
    let mut reader = InstructionReader {
        instruction,
        used_number: false,
        used_text: false,
    };
    reader.meaning().filter(|_| reader.is_exhausted())
}

/// Reads an instruction and notes which of its fields were used, so that no program can carry
/// content that its printed form hides.
struct InstructionReader<'i> {
    instruction: &'i Instruction<'i>,
    used_number: bool,
    used_text: bool,
}

impl<'i> InstructionReader<'i> {
    fn number(&mut self) -> usize {
        self.used_number = true;
        self.instruction.number as usize
    }

    fn text(&mut self) -> &'i str {
        self.used_text = true;
        &self.instruction.text
    }

    fn name(&mut self, is_valid: fn(&str) -> bool) -> Option<Name> {
        Some(self.text())
            .filter(|text| is_valid(text))
            .map(Name::from)
    }

    fn names(&mut self, are_valid: fn(&str) -> bool) -> Option<Vec<&'i str>> {
        let text = self.text();
        (text.is_empty() || are_valid(text)).then(|| text.split_terminator(' ').collect())
    }

    fn flag(&mut self) -> Option<bool> {
        (self.number() <= 1).then(|| self.number() == 1)
    }

    fn count(&mut self, least: usize) -> Option<usize> {
        Some(self.number()).filter(|&count| count >= least)
    }

    fn is_exhausted(&self) -> bool {
        (self.used_number || self.instruction.number == 0)
            && (self.used_text || self.instruction.text.is_empty())
    }

    fn meaning(&mut self) -> Option<Meaning> {
        let literal = |literal: Literal| (Kind::Literal(literal), 0);
        let pattern = |pattern: Pattern, children: usize| (Kind::Pattern(pattern), children);
        let (kind, children): (Kind, usize) = match self.instruction.opcode {
            Opcode::Int => literal(Literal::Int(self.text().parse().ok()?)),
            Opcode::Float => literal(Literal::Float(self.text().parse().ok()?)),
            Opcode::Bool => literal(Literal::Bool(self.flag()?)),
            Opcode::Char => literal(Literal::Char(self.text().parse().ok()?)),
            Opcode::Str => literal(Literal::Text(Shared::new(self.text().into()))),
            #[cfg(feature = "decimal")]
            Opcode::Decimal => literal(Literal::decimal(self.text())?),
            #[cfg(not(feature = "decimal"))]
            Opcode::Decimal => return None,
            Opcode::Var => {
                let (index, name, binder) = (self.number() as u32, Name::default(), TermId(0));
                (
                    Kind::Var {
                        index,
                        name,
                        binder,
                    },
                    0,
                )
            }
            Opcode::Lam => {
                let lambda = Lambda {
                    parameter: self.name(is_binder)?,
                    completes: None,
                };
                (Kind::Lam(Box::new(lambda)), 1)
            }
            Opcode::Apply => (Kind::Apply, self.count(1)? + 1),
            Opcode::Open => (Kind::Open(self.name(is_binder)?, Box::default()), 2),
            Opcode::Unit => (Kind::Unit(Box::default()), 1),
            Opcode::Inspect => {
                let arms = Arms::from_number(self.number() as u32)?;
                (Kind::Inspect(arms), arms.iter().count())
            }
            Opcode::Input => (Kind::Input(self.number() as u32), 0),
            Opcode::Item => (Kind::Item(self.number() as u32), 0),
            Opcode::Let => (Kind::Let(self.name(is_binder)?), 2),
            Opcode::If => (Kind::If, 3),
            Opcode::And => (Kind::ShortCircuit(Connective::And), 2),
            Opcode::Or => (Kind::ShortCircuit(Connective::Or), 2),
            Opcode::Match => (Kind::Match, self.number() + 1),
            Opcode::Arm => {
                let names = self.names(|text| text.split(' ').all(is_binder))?;
                let names = names.into_iter().map(Name::from).collect();
                (Kind::Arm(names), 2 + usize::from(self.flag()?))
            }
            Opcode::Op => self.operation()?,
            Opcode::Field => (Kind::Field(self.name(is_field)?), 1),
            Opcode::Tuple => match self.number() {
                0 => literal(Literal::Nothing),
                items => (Kind::Tuple, items),
            },
            Opcode::List => (Kind::List, self.number()),
            Opcode::New => self.construction()?,
            Opcode::Host => self.host(false)?,
            Opcode::TriedHost => self.host(true)?,
            Opcode::Note => {
                let (name, is_note) = (self.text().into(), true);
                (Kind::Note(NamedStep { name, is_note }), 1)
            }
            Opcode::History => (Kind::History, self.count(1).filter(|&names| names <= 2)?),
            Opcode::Chain => self.chain()?,
            Opcode::Thunk => self.delay(Delay::Thunk)?,
            Opcode::Lazy => self.delay(Delay::Lazy)?,
            Opcode::Rec => (Kind::Delay(Delay::ByName, Some(self.name(is_binder)?)), 1),
            Opcode::Force => (Kind::Force, 1),
            Opcode::Observe => (Kind::Observe(self.text().into()), 1),
            Opcode::AnyPattern => pattern(Pattern::Any, 0),
            Opcode::RestPattern => pattern(Pattern::Rest, 0),
            Opcode::BindPattern => pattern(Pattern::Bind(self.number() as u32, Name::default()), 1),
            Opcode::IsPattern => pattern(Pattern::Is, 1),
            Opcode::RangePattern => {
                let bounds = Bounds::named(self.text())?;
                let children = usize::from(bounds.has_start()) + usize::from(bounds.has_end());
                pattern(Pattern::Range(bounds), children)
            }
            Opcode::TuplePattern => pattern(Pattern::Tuple, self.number()),
            Opcode::ListPattern => pattern(Pattern::List, self.number()),
            Opcode::VariantPattern => {
                pattern(Pattern::Variant(self.name(is_identifier)?), self.number())
            }
            Opcode::FieldsPattern => {
                let fields = self
                    .names(is_constructor_with_fields)?
                    .len()
                    .checked_sub(1)?;
                pattern(Pattern::Fields(self.text().into()), fields)
            }
            Opcode::EitherPattern => pattern(Pattern::Either, self.count(2)?),
            Opcode::Fit => (Kind::Fit(Box::new(RustType::parse(self.text())?)), 1),
            Opcode::TypedOp => {
                let operands: usize = self.number();
                let typed: Typed = Typed::parse(self.text(), operands)?;
                (Kind::TypedOp(Box::new(typed)), operands)
            }
            Opcode::Routine => self.routine()?,
            Opcode::Rust => return None,
            Opcode::Influence => return Some(Meaning::Influence),
            Opcode::Alias => {
                let names: [&str; 2] = self
                    .names(|text| text.split(' ').all(is_identifier))?
                    .try_into()
                    .ok()?;
                return Some(Meaning::Alias(names.map(Name::from)));
            }
            Opcode::Define => return Some(Meaning::Item(self.name(is_identifier)?, self.number())),
            Opcode::Name => return self.name(is_path).map(Meaning::Input),
            Opcode::Strategy => {
                let stated = Strategy::named(self.text()).filter(|&own| own != Strategy::Value);
                return stated.map(Meaning::Strategy);
            }
        };
        Some(Meaning::Term(kind, children))
    }

    fn operation(&mut self) -> Option<(Kind, usize)> {
        let (op, operands) = (Op::named(self.text())?, self.number());
        let is_built = cfg!(feature = "decimal") || !op.needs_decimals();
        (is_built && op.takes(operands)).then_some((Kind::Op(op), operands))
    }

    fn host(&mut self, tried: bool) -> Option<(Kind, usize)> {
        let path: Name = self.name(is_path)?;
        self.host_at(path, tried, None)
    }

    fn routine(&mut self) -> Option<(Kind, usize)> {
        let text: &str = self.text();
        let Some(call) = text.strip_prefix("call ") else {
            let describes_error: bool = ["", "error"].iter().position(|own| *own == text)? == 1;
            return Some((Kind::Routine(describes_error), self.number()));
        };
        let path: &str = call.strip_suffix('?').unwrap_or(call);
        self.host_at(is_path(path).then(|| path.into())?, path != call, Some(0))
    }

    fn host_at(&mut self, path: Name, tried: bool, routine: Option<u32>) -> Option<(Kind, usize)> {
        let (name, is_note) = (path.rsplit("::").next()?.into(), false);
        let step = Box::new(NamedStep { name, is_note });
        Some((
            Kind::Host {
                path,
                step,
                site: 0,
                tried,
                routine,
            },
            self.number(),
        ))
    }

    fn chain(&mut self) -> Option<(Kind, usize)> {
        let stages: Box<[Stage]> = self
            .text()
            .split(' ')
            .map(Stage::named)
            .collect::<Option<_>>()?;
        let last = stages.iter().position(|stage| stage.ends_chain())?;
        let operands: usize = stages.iter().map(|stage| stage.operands()).sum();
        (last + 1 == stages.len() && last < MAX_STAGES)
            .then_some((Kind::Chain(stages), operands + 1))
    }

    fn delay(&mut self, delay: Delay) -> Option<(Kind, usize)> {
        let own_name = if self.text().is_empty() {
            None
        } else {
            Some(self.name(is_binder)?)
        };
        Some((Kind::Delay(delay, own_name), 1))
    }

    fn construction(&mut self) -> Option<(Kind, usize)> {
        let names = self.names(is_constructor_with_fields)?;
        let (constructor, written) = names.split_first()?;
        let mut sorted = written.to_vec();
        sorted.sort_by_key(|field| shape::field_order(field));
        sorted.dedup();
        let place = |field: &&str| {
            sorted.binary_search_by_key(&shape::field_order(field), |f| shape::field_order(f))
        };
        let places = written
            .iter()
            .map(place)
            .collect::<Result<Vec<usize>, _>>()
            .ok()?;
        let text = [&[*constructor], &sorted[..]].concat().join(" ");
        let has_base = self.flag()?;
        let construction = Construction {
            shape: Shape::Shared(text.into()),
            written: self.text().into(),
            places,
            has_base,
        };
        let operands = written.len() + usize::from(has_base);
        (sorted.len() == written.len()).then_some((Kind::New(Box::new(construction)), operands))
    }
}
