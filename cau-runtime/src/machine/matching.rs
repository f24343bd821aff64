//! `match`: arms in order, and within a guarded arm its alternatives in order, as in Rust.

use std::cmp::Ordering;

use cau_syntax::fuel::FREE_TEXT;
use smallvec::{SmallVec, smallvec};

use super::frame::Frame;
use super::influence::Tracker;
use super::watch::Event;
use super::{Machine, Next, stuck};
use crate::base::fault::{ErrorKind, Fallible};
use crate::base::limits::Budget;
use crate::ops::Trap;
use crate::ops::equal::{equal, order};
use crate::print::brief;
use crate::program::shape;
use crate::program::{Kind, Pattern, Program, TermId};
use crate::value::{Env, Scope, Val};

/// A `match` that may have to wait for a guard or for a field.
pub(super) struct Matching {
    term: TermId,
    env: Env,
    scrutinee: Val,
    /// The child of `term` being tried, and which of its alternatives.
    arm: usize,
    alternative: usize,
    /// Unevaluated fields and what they came to. The last may still be waiting.
    forced: Vec<(Val, Val)>,
    /// The arm's environment, while its guard runs.
    guarded: Option<Env>,
}

enum Pause {
    Needs(Val),
    Trap(Trap),
}

struct Matcher<'m> {
    scope: &'m Scope,
    budget: &'m Budget,
    forced: &'m [(Val, Val)],
    slots: SmallVec<[Val; 4]>,
}

impl Machine<'_, '_> {
    pub(super) fn start_match(
        &mut self,
        program: &Program,
        term: TermId,
        env: Env,
    ) -> Fallible<Next> {
        let scrutinee = self.pop_value();
        self.try_arms(
            program,
            Matching {
                term,
                env,
                scrutinee,
                arm: 1,
                alternative: 0,
                forced: Vec::new(),
                guarded: None,
            },
        )
    }

    #[expect(
        clippy::boxed_local,
        reason = "it comes out of a frame, which must stay small"
    )]
    pub(super) fn resume_match(
        &mut self,
        program: &Program,
        mut matching: Box<Matching>,
        value: Val,
    ) -> Fallible<Next> {
        self.other_bytes -= size_of::<Matching>();
        let arm = program.child(matching.term, matching.arm);
        match (matching.guarded.take(), &value, matching.forced.last_mut()) {
            (Some(env), Val::Bool(true), _) => return Ok(self.take_arm(program, arm, env)),
            (Some(_), Val::Bool(false), _) => matching.alternative += 1,
            (None, _, Some(waiting)) => waiting.1 = value,
            _ => {
                return Err(stuck(
                    ErrorKind::Type,
                    format!("the guard `{}` is not a `bool`", brief(&value)),
                    program,
                    arm,
                ));
            }
        }
        self.try_arms(program, *matching)
    }

    fn try_arms(&mut self, program: &Program, mut matching: Matching) -> Fallible<Next> {
        while let Some(&arm) = program.children(matching.term).get(matching.arm) {
            let (Kind::Arm(names), parts) = (program.kind(arm), program.children(arm)) else {
                break;
            };
            let is_either = matches!(program.kind(parts[0]), Kind::Pattern(Pattern::Either));
            let alternatives = if is_either {
                program.children(parts[0])
            } else {
                &parts[..1]
            };
            let Some(&pattern) = alternatives.get(matching.alternative) else {
                (matching.arm, matching.alternative) = (matching.arm + 1, 0);
                continue;
            };
            let slots = smallvec![Val::Nothing; names.len()];
            let mut matcher = Matcher {
                scope: &self.scope,
                budget: &self.budget,
                forced: &matching.forced,
                slots,
            };
            let (outcome, slots) = (
                matcher.matches(pattern, &matching.scrutinee),
                { matcher }.slots,
            );
            match outcome {
                Ok(false) => matching.alternative += 1,
                Ok(true) => {
                    let env = slots.into_iter().fold(matching.env.clone(), |env, value| {
                        let mut env = env.bind(value);
                        self.track(|tracker| tracker.bind(&mut env));
                        env
                    });
                    // One pattern alone is a `let`, and chooses nothing.
                    if program.children(matching.term).len() == 2 && parts.len() == 2 {
                        self.track(Tracker::hand_on);
                    }
                    let &[_, guard, _] = parts else {
                        return Ok(self.take_arm(program, arm, env));
                    };
                    matching.guarded = Some(env.clone());
                    let frame = self.pause_match(matching);
                    self.step_aside(frame);
                    return Ok(Next::Eval(guard, env));
                }
                Err(Pause::Needs(field)) => {
                    matching.forced.push((field.clone(), Val::Nothing));
                    let frame = self.pause_match(matching);
                    return self.demand_aside(field, frame);
                }
                Err(Pause::Trap(trap)) => return Err(self.trapped(trap, program, pattern, &[])),
            }
        }
        let message = format!("no arm matches `{}`", brief(&matching.scrutinee));
        Err(stuck(ErrorKind::Type, message, program, matching.term))
    }

    fn pause_match(&mut self, matching: Matching) -> Frame {
        self.other_bytes += size_of::<Matching>();
        Frame::Match(Box::new(matching))
    }

    fn take_arm(&mut self, program: &Program, arm: TermId, env: Env) -> Next {
        self.report(Event::Arm(arm, &env));
        Next::Eval(program.child(arm, program.children(arm).len() - 1), env)
    }
}

impl<'m> Matcher<'m> {
    /// Recursion is bounded, since programs with deep patterns are refused.
    fn matches(&mut self, id: TermId, value: &Val) -> Result<bool, Pause> {
        let program: &'m Program = &self.scope.program;
        let (Kind::Pattern(pattern), children) = (program.kind(id), program.children(id)) else {
            return Ok(false);
        };
        let forced = self.forced;
        let value = if value.is_suspended() && pattern.looks_at_value() {
            let known = forced
                .iter()
                .find(|field| field.0.address() == value.address());
            &known.ok_or_else(|| Pause::Needs(value.clone()))?.1
        } else {
            value
        };
        Ok(match pattern {
            Pattern::Any | Pattern::Rest => true,
            Pattern::Bind(slot, _) => {
                self.slots[*slot as usize] = value.clone();
                self.matches(children[0], value)?
            }
            Pattern::Either => {
                for &alternative in children {
                    if self.matches(alternative, value)? {
                        return Ok(true);
                    }
                }
                false
            }
            Pattern::Is => self.is(children[0], value).map_err(Pause::Trap)?,
            Pattern::Range(bounds) => {
                let against =
                    |bound: usize| order(value, &self.constant(children[bound])).flatten();
                let is_below =
                    |order: Ordering| order.is_lt() || bounds.is_inclusive() && order.is_eq();
                (!bounds.has_start() || against(0).is_some_and(Ordering::is_ge))
                    && (!bounds.has_end() || against(children.len() - 1).is_some_and(is_below))
            }
            Pattern::Tuple => {
                matches!(value, Val::Tuple(_) | Val::Nothing) && self.sequence(children, value)?
            }
            Pattern::List => matches!(value, Val::List(_)) && self.sequence(children, value)?,
            Pattern::Variant(name) => {
                shape::variant(value.shape()) == &**name && self.sequence(children, value)?
            }
            Pattern::Fields(written) => self.fields(written, children, value)?,
        })
    }

    fn is(&self, constant: TermId, value: &Val) -> Result<bool, Trap> {
        let literal = self.scope.program.kind(constant).text();
        if let (Some(literal), Val::Text(text)) = (literal, value)
            && literal.len() <= FREE_TEXT
        {
            return Ok(literal == text.as_str());
        }
        Ok(match (&self.constant(constant), value) {
            (Val::Data(constant), _) if constant.fields.is_empty() => {
                constant.shape.text() == value.shape()
            }
            (Val::Text(constant), Val::Text(text)) if constant.len() <= FREE_TEXT => {
                **constant == **text
            }
            (constant, _) => equal(constant, value, self.budget)?,
        })
    }

    fn fields(&mut self, written: &str, patterns: &[TermId], value: &Val) -> Result<bool, Pause> {
        let Val::Data(object) = value else {
            return Ok(false);
        };
        if shape::constructor(written) != shape::variant(value.shape()) {
            return Ok(false);
        }
        for (name, &pattern) in shape::fields(written).zip(patterns) {
            match object.index_of(name) {
                Some(index) if self.matches(pattern, &object.fields[index])? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn sequence(&mut self, patterns: &[TermId], value: &Val) -> Result<bool, Pause> {
        let program: &'m Program = &self.scope.program;
        let (items, rest) = (value.children(), program.rest_among(patterns));
        let fits = if rest.is_some() {
            items.len() + 1 >= patterns.len()
        } else {
            items.len() == patterns.len()
        };
        if !fits {
            return Ok(false);
        }
        for (index, &pattern) in patterns.iter().enumerate() {
            let from_end = items.len() + index - patterns.len().min(items.len() + index);
            let matched = match (rest.map(|rest| index.cmp(&rest)), value) {
                (None | Some(Ordering::Less), _) => self.matches(pattern, &items[index])?,
                (Some(Ordering::Greater), _) => self.matches(pattern, &items[from_end])?,
                (Some(Ordering::Equal), Val::List(list)) => {
                    let middle = list.slice(index, items.len() + index + 1 - patterns.len());
                    self.matches(pattern, &middle.unwrap_or(Val::Nothing))?
                }
                (Some(Ordering::Equal), _) => true,
            };
            if !matched {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The value of a literal or an input.
    fn constant(&self, id: TermId) -> Val {
        self.scope.constant(id).unwrap_or(Val::Nothing)
    }
}
