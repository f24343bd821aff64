//! Where two runs part.

#![allow(
    clippy::wildcard_enum_match_arm,
    reason = "any other step is told by its value"
)]

use super::Trace;
use super::wording::{Role, shown};
use crate::value::mark::Mark;

/// How many steps of each run are aligned at a time, where their code differs.
const LOOKAHEAD: usize = 12;

/// The first step at which they differ, as each has it.
pub struct Parting {
    /// Its code in the second run, or else in the first.
    pub code: String,
    /// `None` if the first run has no such step.
    pub old: Option<String>,
    /// The same for the second.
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

/// A step of the old run and one of the new. Either may lack its own.
type Pair = (Option<Mark>, Option<Mark>);

struct Event {
    code: String,
    verdict: Option<String>,
}

impl Event {
    fn of(trace: &Trace, step: Mark) -> Self {
        Self {
            code: trace.code(trace.subject(step)),
            verdict: trace.verdict(step),
        }
    }

    /// How likely both are one step of the rule. An edit mostly leaves the first operand as it was.
    fn likeness(&self, other: &Self) -> u32 {
        if self.code == other.code {
            4
        } else if self.code.split(' ').next() == other.code.split(' ').next() {
            2 + u32::from(self.verdict == other.verdict)
        } else {
            0
        }
    }
}

/// The first pair of the best alignment; of equal ones, the later, which is nearer to the outcome.
fn first_match(olds: &[Event], news: &[Event]) -> Option<(usize, usize)> {
    let mut best: [[u32; LOOKAHEAD + 1]; LOOKAHEAD + 1] = Default::default();
    let mut first: Option<(u32, usize, usize)> = None;
    for (i, one) in olds.iter().enumerate().rev() {
        for (j, other) in news.iter().enumerate().rev() {
            let likeness: u32 = one.likeness(other);
            let paired: u32 = likeness + best[i + 1][j + 1];
            best[i][j] = paired.max(best[i + 1][j]).max(best[i][j + 1]);
            if likeness > 0 && first.is_none_or(|own| paired > own.0) {
                first = Some((paired, i, j));
            }
        }
    }
    first.map(|own| (own.1, own.2))
}

/// The first steps that both runs have and that differ, and those before them that only one has.
fn align(old: &Trace, new: &Trace, are_conditions: bool) -> (Option<Pair>, Vec<Pair>) {
    let (olds, news): (Vec<Mark>, Vec<Mark>) =
        (old.events(are_conditions), new.events(are_conditions));
    let (mut before, mut after): (&[Mark], &[Mark]) = (&olds, &news);
    let mut lone: Vec<Pair> = Vec::new();
    let ahead = |trace: &Trace, steps: &[Mark]| -> Vec<Event> {
        steps
            .iter()
            .take(LOOKAHEAD)
            .map(|&step| Event::of(trace, step))
            .collect()
    };
    while let (Some(&one), Some(&other)) = (before.first(), after.first()) {
        let (i, j): (usize, usize) =
            match old.code(old.subject(one)) == new.code(new.subject(other)) {
                true => (0, 0),
                false => first_match(&ahead(old, before), &ahead(new, after)).unwrap_or_default(),
            };
        lone.extend(before[..i].iter().map(|&own| (Some(own), None)));
        lone.extend(after[..j].iter().map(|&own| (None, Some(own))));
        if old.verdict(before[i]) != new.verdict(after[j]) {
            return (Some((Some(before[i]), Some(after[j]))), lone);
        }
        (before, after) = (&before[i + 1..], &after[j + 1..]);
    }
    lone.extend(before.first().map(|&own| (Some(own), None)));
    lone.extend(after.first().map(|&own| (None, Some(own))));
    (None, lone)
}

/// A condition that comes out another way; one that only one rule has, and that held; the first
/// value that differs; or any other step that only one has. `None` if there is none of those, or if
/// either run could not be traced.
pub(crate) fn parting(old: &Trace, new: &Trace) -> Option<Parting> {
    (old.is_whole() && new.is_whole()).then_some(())?;
    let (differing, lone): (Option<Pair>, Vec<Pair>) = align(old, new, true);
    let has_held = |&(one, other): &Pair| {
        let verdict = one
            .and_then(|own| old.verdict(own))
            .or_else(|| new.verdict(other?));
        verdict.as_deref() != Some("false")
    };
    let (one, other): Pair = differing
        .or_else(|| lone.iter().copied().find(has_held))
        .or_else(|| {
            let (value, lone_values): (Option<Pair>, Vec<Pair>) = align(old, new, false);
            value.or(lone.last().or(lone_values.first()).copied())
        })?;
    let code: String = other
        .map(|own| new.code(new.subject(own)))
        .or(one.map(|own| old.code(old.subject(own))))?;
    Some(Parting {
        code,
        old: one.map(|own| old.told(own)),
        new: other.map(|own| new.told(own)),
    })
}
