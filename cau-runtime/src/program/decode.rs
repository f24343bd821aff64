//! What each instruction means on its own.

use super::{Construction, Delay, Instruction, Kind, Lambda, Name, Pattern, Stage, TermId};
use crate::ops::Op;
use crate::value::shape::{self, Shape};
use crate::value::{NamedStep, Val};

/// Reads an instruction and notes which of its fields were used, so that no program can carry
/// content that its printed form hides.
pub(super) struct Decoder<'i> {
    instruction: &'i Instruction,
    used_number: bool,
    used_text: bool,
}

impl<'i> Decoder<'i> {
    pub fn new(instruction: &'i Instruction) -> Self {
        Self {
            instruction,
            used_number: false,
            used_text: false,
        }
    }

    pub fn number(&mut self) -> usize {
        self.used_number = true;
        self.instruction.number as usize
    }

    pub fn text(&mut self) -> &'i str {
        self.used_text = true;
        &self.instruction.text
    }

    pub fn name(&mut self) -> Option<Name> {
        Some(self.text())
            .filter(|text| shape::is_name(text))
            .map(Name::from)
    }

    fn names(&mut self) -> Option<Vec<&'i str>> {
        let names = self.text().split_terminator(' ');
        let tidy = !self.text().ends_with(' ') && names.clone().all(shape::is_name);
        tidy.then(|| names.collect())
    }

    fn flag(&mut self) -> Option<bool> {
        (self.number() <= 1).then(|| self.number() == 1)
    }

    fn count(&mut self, least: usize) -> Option<usize> {
        Some(self.number()).filter(|&count| count >= least)
    }

    pub fn is_exhausted(&self) -> bool {
        (self.used_number || self.instruction.number == 0)
            && (self.used_text || self.instruction.text.is_empty())
    }

    /// The form and its number of children. Variables are resolved by the caller.
    pub fn term(&mut self) -> Option<(Kind, usize)> {
        Some(match &*self.instruction.op {
            "int" => (Kind::Const(Val::Int(self.text().parse().ok()?)), 0),
            "float" => (Kind::Const(Val::Float(self.text().parse().ok()?)), 0),
            "bool" => (Kind::Const(Val::Bool(self.flag()?)), 0),
            "char" => (Kind::Const(Val::Char(self.text().parse().ok()?)), 0),
            "str" => (Kind::Const(Val::text(self.text())), 0),
            #[cfg(feature = "decimal")]
            "dec" => {
                let decimal = rust_decimal::Decimal::from_str_exact(self.text()).ok()?;
                (Kind::Const(Val::Decimal(decimal)), 0)
            }
            "var" => {
                let index = self.number() as u32;
                (
                    Kind::Var {
                        index,
                        name: Name::default(),
                        binder: TermId(0),
                    },
                    0,
                )
            }
            "input" => (Kind::Input(self.number() as u32), 0),
            "item" => (Kind::Item(self.number() as u32), 0),
            "lam" => (
                Kind::Lam(Box::new(Lambda {
                    parameter: self.name()?,
                    completes: None,
                })),
                1,
            ),
            "apply" => (Kind::Apply, self.count(1)? + 1),
            "let" => (Kind::Let(self.name()?), 2),
            "open" => (Kind::Open(self.name()?, Box::default()), 2),
            "unit" => (Kind::Unit(Box::default()), 1),
            "inspect" => {
                let arms = self.number();
                let has_r_and_t = arms & 0b11 == 0b11 && arms < 1 << 10;
                has_r_and_t.then_some((Kind::Inspect(arms as u16), arms.count_ones() as usize))?
            }
            "if" => (Kind::If, 3),
            "and" => (Kind::ShortCircuit { decides: false }, 2),
            "or" => (Kind::ShortCircuit { decides: true }, 2),
            "match" => (Kind::Match, self.number() + 1),
            "arm" => {
                let names = self.names()?.into_iter().map(Name::from).collect();
                (Kind::Arm(names), 2 + usize::from(self.flag()?))
            }
            "op" => (
                Kind::Op(Op::named(self.text(), self.number())?),
                self.number(),
            ),
            "field" => (Kind::Field(self.name()?), 1),
            "tuple" if self.number() == 0 => (Kind::Const(Val::Nothing), 0),
            "tuple" => (Kind::Tuple, self.number()),
            "list" => (Kind::List, self.number()),
            "new" => self.construction()?,
            op @ ("host" | "host?") => {
                let path = self.name()?;
                let step = NamedStep {
                    name: path.rsplit("::").next()?.into(),
                    is_note: false,
                };
                (
                    Kind::Host {
                        path,
                        step: Box::new(step),
                        site: 0,
                        tried: op == "host?",
                    },
                    self.number(),
                )
            }
            "note" => (
                Kind::Note(NamedStep {
                    name: self.text().into(),
                    is_note: true,
                }),
                1,
            ),
            "history" => (Kind::History, self.count(1).filter(|&names| names <= 2)?),
            "chain" => {
                let stages: Option<Box<[Stage]>> =
                    self.text().split(' ').map(Stage::named).collect();
                let stages = stages?;
                let ends = stages.iter().position(|stage| stage.ends_chain())?;
                let operands: usize = stages.iter().map(|stage| stage.operands()).sum();
                (ends + 1 == stages.len() && ends < 256)
                    .then_some((Kind::Chain(stages), operands + 1))?
            }
            "thunk" => self.delay(Delay::Thunk)?,
            "lazy" => self.delay(Delay::Lazy)?,
            "rec" => (Kind::Delay(Delay::ByName, Some(self.name()?)), 1),
            "force" => (Kind::Force, 1),
            "observe" => (Kind::Observe(self.text().into()), 1),
            _ => self
                .pattern()
                .map(|(pattern, children)| (Kind::Pattern(pattern), children))?,
        })
    }

    fn pattern(&mut self) -> Option<(Pattern, usize)> {
        Some(match &*self.instruction.op {
            "p.any" => (Pattern::Any, 0),
            "p.rest" => (Pattern::Rest, 0),
            "p.bind" => (Pattern::Bind(self.number() as u32, Name::default()), 1),
            "p.is" => (Pattern::Is, 1),
            "p.range" => {
                let (has_start, has_end, inclusive) = match self.text() {
                    "a.." => (true, false, false),
                    "..b" => (false, true, false),
                    "..=b" => (false, true, true),
                    "a..b" => (true, true, false),
                    "a..=b" => (true, true, true),
                    _ => return None,
                };
                let bounds = usize::from(has_start) + usize::from(has_end);
                (
                    Pattern::Range {
                        has_start,
                        has_end,
                        inclusive,
                    },
                    bounds,
                )
            }
            "p.tuple" => (Pattern::Tuple, self.number()),
            "p.list" => (Pattern::List, self.number()),
            "p.variant" => (Pattern::Variant(self.name()?), self.number()),
            "p.fields" => (
                Pattern::Fields(self.text().into()),
                self.names()?.len().checked_sub(1)?,
            ),
            "p.either" => (Pattern::Either, self.count(2)?),
            _ => return None,
        })
    }

    fn delay(&mut self, delay: Delay) -> Option<(Kind, usize)> {
        let own_name = if self.text().is_empty() {
            None
        } else {
            Some(self.name()?)
        };
        Some((Kind::Delay(delay, own_name), 1))
    }

    fn construction(&mut self) -> Option<(Kind, usize)> {
        let names = self.names()?;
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
