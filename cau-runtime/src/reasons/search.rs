//! Looks for the nearest value of a source that turns a condition.

use super::conditions::State;
use super::{Trace, World};
use crate::foreign::{Foreign, Moment};
use crate::machine::trace::{Key, Outline, Source};
use crate::machine::watch::Site;
use crate::program::routine::{Meaning, NodeId};
use crate::program::shape::{self, Shape};
use crate::program::{Kind, Pattern, TermId};
use crate::run::{Tape, values};
use crate::value::mark::Mark;
use crate::value::{Val, walk};

/// All the traces for one question may take this many steps, and this many for each of the run's own.
const STEPS: (usize, usize) = (1_500_000, 60);
const MOST_DOUBLINGS: u32 = 50;
const MOST_CANDIDATES: usize = 12;

pub(super) struct Search<'s> {
    pub world: &'s World,
    steps_left: usize,
    /// What a trace that was given up is taken to have cost.
    steps_each: usize,
}

pub(super) fn changed(world: &World, path: &str, value: &Val) -> Option<World> {
    let mut tape: Tape = Tape::default();
    walk(value, |inner| -> Result<(), ()> {
        tape.push(values::token(inner));
        Ok(())
    })
    .ok()?;
    world.with(path, &|_| Ok(tape.clone())).ok()
}

/// The value so many of its own smallest steps away: a unit, a last digit or a day.
fn moved(value: &Val, by: i64) -> Option<Val> {
    #[cfg(feature = "decimal")]
    if let Val::Decimal(own) = value {
        let mantissa: i128 = own
            .mantissa()
            .checked_add(by.into())
            .filter(|&new| new >= 0 || own.is_sign_negative())?;
        return rust_decimal::Decimal::try_from_i128_with_scale(mantissa, own.scale())
            .ok()
            .map(Val::Decimal);
    }
    if let Val::Float(own) = value {
        let is_narrow: bool = f64::from(*own as f32) == *own && format!("{own:?}").len() > 12;
        let text: String = if is_narrow {
            format!("{:?}", *own as f32)
        } else {
            format!("{own:?}")
        };
        let digits: usize = text
            .split_once('.')
            .map_or(2, |parts| parts.1.len().clamp(2, 9));
        let new: f64 = format!("{:.digits$}", own + by as f64 / 10f64.powi(digits as i32))
            .parse()
            .ok()?;
        (new.is_finite() && (new >= 0.0 || *own < 0.0)).then_some(Val::Float(if is_narrow {
            f64::from(new as f32)
        } else {
            new
        }))
    } else if let Val::Foreign(own) = value {
        let Foreign::Date(date) = &**own else {
            return None;
        };
        Some(Val::foreign(Foreign::Date(Moment::of_day(
            date.day().checked_add(by).filter(|_| by.abs() < 40_000)?,
        )?)))
    } else {
        // A file does not say whether its type has a sign.
        let own: i128 = value.to_integer()?;
        Val::integer(
            own.checked_add(by.into())
                .filter(|&new| new >= 0 || own < 0)?,
        )
    }
}

/// How many steps lie between two values.
fn distance(from: &Val, to: &Val) -> Option<i64> {
    let (from, to): (i128, i128) = (from.to_integer()?, to.to_integer()?);
    to.checked_sub(from)?.try_into().ok()
}

impl<'s> Search<'s> {
    pub fn new(world: &'s World, trace: &Trace) -> Self {
        let steps_each: usize = trace.graph.steps.len() - trace.graph.sources.len();
        Self {
            world,
            steps_left: STEPS
                .0
                .max(steps_each.saturating_mul(STEPS.1).min(8 * STEPS.0)),
            steps_each,
        }
    }

    /// `None` once the budget is spent.
    pub fn trace(&mut self, world: &World, forced: &[Key], has_sources: bool) -> Option<Trace> {
        self.steps_left = self
            .steps_left
            .checked_sub(self.steps_each + world.run.outcome)?;
        let trace: Trace = Trace::new(
            world,
            forced,
            has_sources,
            Some(self.steps_each * 4 + 10_000),
        )
        .ok()?;
        self.steps_left = self
            .steps_left
            .saturating_sub(trace.graph.steps.len().saturating_sub(self.steps_each));
        Some(trace)
    }

    /// `None` if the run does not get that far.
    fn state(&mut self, path: &str, value: &Val, forced: &[Key], key: Key) -> Option<State> {
        let trace: Trace = self.trace(&changed(self.world, path, value)?, forced, false)?;
        let step: Mark = trace.step_of(key)?;
        trace
            .state(step)
            .or(if let Some(Val::Bool(own)) = trace.step(step).value {
                Some(State::Holds(own))
            } else {
                None
            })
    }

    /// `trace` has the condition, and was made with those that are `forced`.
    pub fn nearest(
        &mut self,
        trace: &Trace,
        condition: Mark,
        source: &Source,
        forced: &[Key],
    ) -> Option<Val> {
        let (key, before): (Key, State) = (trace.step(condition).key?, trace.state(condition)?);
        let (path, old): (&str, &Val) = (&source.path, &source.value);
        let others: Vec<Val> = trace.compared_with(condition);
        if source.outline == Outline::Variant || moved(old, 1).is_none() {
            let flipped: Option<Val> = if let Val::Bool(own) = old {
                Some(Val::Bool(!own))
            } else {
                None
            };
            let mut candidates = flipped
                .into_iter()
                .chain((old.shape() == "Some").then(|| Val::option(None)))
                .chain(others);
            return candidates.find(|value| {
                self.state(path, value, forced, key)
                    .is_some_and(|own| own != before)
            });
        }
        // An equality holds in one place only, which doubling would jump over.
        let gaps = others
            .iter()
            .flat_map(|own| {
                [
                    distance(old, own),
                    others.first().and_then(|first| distance(first, own)),
                ]
            })
            .flatten();
        let guesses: Vec<i64> = gaps.flat_map(|gap| [gap, gap.saturating_neg()]).collect();
        let mut best: Option<i64> = None;
        for sign in [1, -1] {
            let mut sizes: Vec<i64> = (0..MOST_DOUBLINGS)
                .step_by(2)
                .map(|power| 1 << power)
                .chain(
                    guesses
                        .iter()
                        .map(|own| own.saturating_mul(sign))
                        .filter(|&own| own > 0),
                )
                .collect();
            sizes.sort_unstable();
            let mut state = |size: i64| {
                moved(old, size * sign).and_then(|value| self.state(path, &value, forced, key))
            };
            let mut near: i64 = 0;
            for mut far in sizes {
                if best.is_some_and(|own| near >= own.abs()) {
                    break;
                }
                let mut found: Option<State> = state(far);
                if found == Some(before) {
                    near = far;
                    continue;
                }
                while far - near > 1 {
                    let (middle, own): (i64, Option<State>) =
                        (near.midpoint(far), state(near.midpoint(far)));
                    if own == Some(before) {
                        near = middle
                    } else {
                        (far, found) = (middle, own)
                    }
                }
                best = if found.is_some() && best.is_none_or(|own| far < own.abs()) {
                    Some(far * sign)
                } else {
                    best
                };
                break;
            }
        }
        moved(old, best?)
    }
}

impl Trace {
    /// The values of a condition's operands, and those that its patterns name.
    fn compared_with(&self, condition: Mark) -> Vec<Val> {
        let mut values: Vec<Val> = self
            .operands(condition)
            .iter()
            .filter_map(|&own| self.step(own).value.clone())
            .collect();
        values.extend(
            values
                .iter()
                .flat_map(|own| {
                    if let Val::List(_) = own {
                        own.children()
                    } else {
                        &[]
                    }
                })
                .cloned()
                .collect::<Vec<Val>>(),
        );
        let variant = |name: &str| Val::data(Shape::Shared(name.into()), Vec::new());
        match self.place(condition) {
            Some((scope, Site::Term(term))) => {
                let (program, mut waiting) =
                    (&scope.program, scope.program.children(term).to_vec());
                while let Some(id) = waiting.pop() {
                    let (kind, children): (&Kind, &[TermId]) =
                        (program.kind(id), program.children(id));
                    if let (Kind::Pattern(Pattern::Variant(name)), []) = (kind, children) {
                        values.push(variant(name));
                    } else if let Kind::Literal(own) = kind {
                        values.push(own.into());
                    } else if let Kind::Input(index) = kind {
                        let input = self.step(condition).key.and_then(|key| {
                            self.graph.runs[key.0 as usize].inputs.get(*index as usize)
                        });
                        values.extend(input.map(|own| {
                            crate::value::mark::unread(|| own.to_val(&mut 4, &super::trace::free()))
                        }));
                    }
                    waiting.extend(children.iter().take(if let Kind::Pattern(_) = kind {
                        usize::MAX
                    } else {
                        matches!(kind, Kind::Arm(_)).into()
                    }));
                }
            }
            Some((scope, Site::Node(id))) => {
                let (code, mut waiting): (_, Vec<NodeId>) = (
                    &scope.program.routines,
                    scope.program.routines.node(id).children.clone(),
                );
                while let Some(node) = waiting.pop().map(|own| code.node(own)) {
                    if node.form == cau_syntax::Form::VariantPattern && node.children.is_empty() {
                        values.push(variant(&node.text));
                    } else if let Meaning::Literal(own) = &node.meaning {
                        values.push(own.into());
                    }
                    waiting.extend(node.children.iter().take(if node.form.is_pattern() {
                        usize::MAX
                    } else {
                        (node.form == cau_syntax::Form::Arm).into()
                    }));
                }
            }
            None => {}
        }
        // A value that was cut short is not the real one.
        values.retain(|own| {
            own.children().is_empty()
                && !own.shape().starts_with(['…', '<', '_'])
                && !matches!(own, Val::List(_))
                || own.shape() == shape::SOME && own.children()[0].children().is_empty()
        });
        values.truncate(MOST_CANDIDATES);
        values
    }
}
