//! Where two runs part.

#![allow(
    clippy::wildcard_enum_match_arm,
    reason = "any other step is told by its value"
)]

use super::Trace;
use super::wording::{Role, shown};
use crate::value::mark::Mark;

/// How many steps one rule may have added or dropped in a row.
const LOOKAHEAD: usize = 8;

/// The first step at which they differ, as each has it.
pub(crate) struct Parting {
    /// Its code in the second run, or else in the first.
    pub code: String,
    pub old: Option<String>,
    pub new: Option<String>,
}

impl Trace {
    /// The conditions, or else the operations, in the order in which they ended.
    fn events(&self, are_conditions: bool) -> Vec<Mark> {
        let is_event = |&step: &Mark| match are_conditions {
            true => self.state(step).is_some(),
            false => matches!(
                self.role(step),
                Role::Operator | Role::Operation | Role::Answer
            ),
        };
        let mut steps: Vec<Mark> = (0..self.graph.steps.len() as u32)
            .map(Mark)
            .filter(is_event)
            .collect();
        steps.sort_unstable_by_key(|&own| (self.subject_end(own), std::cmp::Reverse(own)));
        steps
    }

    fn verdict(&self, step: Mark) -> Option<String> {
        match self.role(step) {
            Role::Match | Role::Try => Some(
                self.told(step)
                    .rsplit_once(", ")
                    .map_or_else(|| self.told(step), |own| own.1.into()),
            )
            .filter(|own| self.role(step) == Role::Match || own.contains('?')),
            _ => self.step(step).value.as_ref().map(shown),
        }
    }
}

/// A condition that comes out another way, or else the first value that differs. Two rules are
/// matched by their code. `None` if nothing differs, or if either run could not be traced.
pub(crate) fn parting(old: &Trace, new: &Trace) -> Option<Parting> {
    (old.is_whole() && new.is_whole()).then_some(())?;
    [true, false].into_iter().find_map(|are_conditions| {
        let (olds, news): (Vec<Mark>, Vec<Mark>) =
            (old.events(are_conditions), new.events(are_conditions));
        let (mut before, mut after): (&[Mark], &[Mark]) = (&olds, &news);
        // Code that only one of them has is where they part, unless a later step says more.
        let mut unmatched: Option<(Option<Mark>, Option<Mark>)> = None;
        let found: Option<(Option<Mark>, Option<Mark>)> = loop {
            let (Some(&one), Some(&other)) = (before.first(), after.first()) else {
                break (before.len() + after.len() > 0)
                    .then(|| (before.first().copied(), after.first().copied()))
                    .map(|rest| unmatched.unwrap_or(rest));
            };
            let is_alike =
                |one: Mark, other: Mark| old.code(old.subject(one)) == new.code(new.subject(other));
            let ahead = |own: &[Mark], is_it: &dyn Fn(Mark) -> bool| {
                own.iter().take(LOOKAHEAD).position(|&step| is_it(step))
            };
            match (
                ahead(after, &|own| is_alike(one, own)),
                ahead(before, &|own| is_alike(own, other)),
            ) {
                (Some(added @ 1..), _) => {
                    (after, unmatched) = (&after[added..], unmatched.or(Some((None, Some(other)))))
                }
                (None, Some(dropped)) => {
                    (before, unmatched) =
                        (&before[dropped..], unmatched.or(Some((Some(one), None))))
                }
                _ if old.verdict(one) != new.verdict(other) => {
                    break Some((Some(one), Some(other)));
                }
                (Some(_), _) | (None, None) => (before, after) = (&before[1..], &after[1..]),
            }
        };
        let (one, other) = found.or(unmatched)?;
        let code: String = other
            .map(|own| new.code(new.subject(own)))
            .or(one.map(|own| old.code(old.subject(own))))?;
        Some(Parting {
            code,
            old: one.map(|own| old.told(own)),
            new: other.map(|own| new.told(own)),
        })
    })
}
