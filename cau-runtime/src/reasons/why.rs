//! The reasons for a result, in about a dozen lines.

use rustc_hash::FxHashSet;

use super::conditions::{Condition, State};
use super::formula::magnitude;
use super::given::{LINE_BYTES, given, packed};
use super::search::{Search, changed};
use super::trace::free;
use super::wording::{Role, shown};
use super::{Supposed, Trace, World};
use crate::base::fault::{ErrorKind, Fallible};
use crate::machine::Detail;
use crate::machine::trace::{Key, Outline, Source};
use crate::print::readable;
use crate::program::shape;
use crate::run::{RunRef, values};
use crate::value::mark::{self, Mark};
use crate::value::{Val, walk};

const LINES: usize = 13;
const MOST_FAILED: usize = 6;
const MOST_CONDITIONS: usize = 4;
/// How many of the latest conditions are tried.
const MOST_TRIED: usize = 12;
const MOST_SOURCES: usize = 4;

/// A heading, or `""` under the one before, and a line.
pub(crate) type Line = (&'static str, String);

/// A result in three degrees of detail.
#[derive(Clone, PartialEq)]
struct Verdict {
    /// Its first variant that is no `Ok` or `Some`.
    head: String,
    /// All but its numbers.
    kind: String,
    whole: String,
}

impl Verdict {
    fn of(result: Result<&Val, ErrorKind>) -> Self {
        let Ok(mut value) = result else {
            let text: String = format!("{:?}", result.err());
            return Self {
                head: text.clone(),
                kind: text.clone(),
                whole: text,
            };
        };
        let (mut kind, mut whole): (String, String) = Default::default();
        _ = walk(value, |inner| -> Result<(), ()> {
            let text: String = format!("{:?} ", values::token(inner));
            kind += if magnitude(inner).is_some() {
                "# "
            } else {
                &text
            };
            whole += &text;
            Ok(())
        });
        while let (shape::OK | shape::SOME, [content]) = (value.shape(), value.children()) {
            value = content;
        }
        Self {
            head: if value.shape().is_empty() {
                kind.clone()
            } else {
                value.shape().into()
            },
            kind,
            whole,
        }
    }
}

impl Trace {
    fn verdict_of_run(&self) -> Verdict {
        let value = self
            .result
            .as_ref()
            .map(|own| mark::unread(|| own.to_val(&mut 10_000, &free())));
        Verdict::of(value.as_ref().map_err(|fault| fault.kind))
    }

    fn variables(&self, condition: Mark) -> Vec<Mark> {
        let mut sources: Vec<Mark> = self.tested(condition);
        sources.retain(|&own| {
            self.graph
                .source_of(own)
                .is_some_and(|source| !source.is_constant)
        });
        sources
    }

    /// The latest conditions that an input or an answer has a say in, the last first.
    fn candidates(&self) -> Vec<Condition> {
        let matters = |own: &Condition| {
            !self.variables(own.step).is_empty()
                || self.role(own.step) == Role::Operation && self.operands(own.step).is_empty()
        };
        self.conditions()
            .into_iter()
            .rev()
            .take(20 * MOST_TRIED)
            .filter(matters)
            .take(MOST_TRIED)
            .collect()
    }
}

/// A condition, in the run's own trace or in one in which those before it were forced.
struct Reason {
    trace: usize,
    condition: Condition,
}

struct Inquiry<'i> {
    search: Search<'i>,
    traces: Vec<Trace>,
    verdict: Verdict,
    /// The conditions of which each is enough for the result, and then the others that have decided.
    failed: Vec<Reason>,
    others: Vec<Reason>,
    /// Whether the run comes to something else once all of `failed` are forced.
    is_turned: bool,
}

impl Inquiry<'_> {
    fn key(&self, reason: &Reason) -> Option<Key> {
        self.traces[reason.trace].step(reason.condition.step).key
    }

    /// Forces the last condition, and sees whether another then gives the same refusal.
    fn find_failed(&mut self, first: Condition) {
        let world: &World = self.search.world;
        let mut known: FxHashSet<Key> = self.traces[0]
            .reached()
            .filter_map(|own| self.traces[0].step(own).key)
            .collect();
        let mut next: Option<Reason> = Some(Reason {
            trace: 0,
            condition: first,
        });
        while let Some(reason) = next.take().filter(|_| self.failed.len() < MOST_FAILED) {
            let was_taken: bool = self.traces[reason.trace].takes_branch(reason.condition.step);
            let can_force: bool = matches!(
                self.traces[reason.trace].state(reason.condition.step),
                Some(State::Holds(_))
            );
            self.failed.push(reason);
            let forced: Vec<Key> = self.failed.iter().filter_map(|own| self.key(own)).collect();
            let Some(trace) = can_force
                .then(|| self.search.trace(world, &forced, true))
                .flatten()
            else {
                return;
            };
            let (own, Verdict { head, kind, whole }): (Verdict, &Verdict) =
                (trace.verdict_of_run(), &self.verdict);
            let is_alike: bool = own.whole == *whole || own.head == *head && own.kind != *kind;
            let is_new = |own: &Condition| {
                trace
                    .step(own.step)
                    .key
                    .is_some_and(|key| !known.contains(&key))
            };
            let paths = |trace: &Trace, step: Mark| {
                Vec::from_iter(
                    trace
                        .variables(step)
                        .iter()
                        .filter_map(|&own| Some(trace.graph.source_of(own)?.path.clone())),
                )
            };
            let is_next_refusal = |own: &Condition| {
                let is_apart = |earlier: &Reason| {
                    paths(&self.traces[earlier.trace], earlier.condition.step)
                        != paths(&trace, own.step)
                };
                was_taken && trace.takes_branch(own.step) && self.failed.iter().all(is_apart)
            };
            // A run that lacks an answer may still have met a condition that fails.
            let found: Option<Condition> = trace
                .candidates()
                .into_iter()
                .next()
                .filter(is_new)
                .filter(|next| {
                    is_alike || own.kind != *kind && trace.result.is_ok() && is_next_refusal(next)
                });
            self.is_turned = !is_alike;
            known.extend(trace.reached().filter_map(|own| trace.step(own).key));
            next = found.map(|condition| Reason {
                trace: self.traces.len(),
                condition,
            });
            self.traces.push(trace);
        }
    }

    /// A check that was passed on the way to a refusal is no reason for it.
    fn decides(&mut self, condition: Condition) -> bool {
        let (world, trace): (&World, &Trace) = (self.search.world, &self.traces[0]);
        let (Some(State::Holds(_)), Some(key)) =
            (trace.state(condition.step), trace.step(condition.step).key)
        else {
            return true;
        };
        let last: Option<Key> = self.failed.first().and_then(|own| self.key(own));
        self.search.trace(world, &[key], false).is_none_or(|other| {
            let own: Verdict = other.verdict_of_run();
            let comes_first: bool = last.is_some_and(|last| other.step_of(last).is_none());
            own != self.verdict
                && !(comes_first && own.head == self.verdict.head && own.kind != self.verdict.kind)
                || condition.all > 1
        })
    }

    fn told(&self, Reason { trace, condition }: &Reason) -> String {
        let (trace, Condition { step, alike, all }): (&Trace, Condition) =
            (&self.traces[*trace], *condition);
        let times: String = match (alike, all) {
            (_, 1) => String::new(),
            _ if alike == all => format!(" (as in all {all})"),
            _ => format!(" ({alike} of {all})"),
        };
        let item: String = if all > 1 {
            trace.item_of(&trace.tested(step))
        } else {
            String::new()
        };
        format!("{}{item}{times}", trace.told(step))
    }

    /// For each of its first sources, the nearest value that turns a condition.
    fn turns(&mut self, reason: &Reason, forced: &[Key]) -> Vec<(String, Val)> {
        let (trace, step): (&Trace, Mark) = (&self.traces[reason.trace], reason.condition.step);
        let sources = trace
            .variables(step)
            .into_iter()
            .filter_map(|own| trace.graph.source_of(own));
        let mut sources: Vec<&Source> = sources
            .filter(|own| matches!(own.outline, Outline::Value | Outline::Variant))
            .collect();
        sources.sort_by_key(|own| own.path.contains('['));
        // Of many items, no one is to blame.
        if sources.len() > MOST_SOURCES {
            sources.retain(|own| !own.path.contains('['));
        }
        let nearest = |source: &Source| {
            Some((
                source.path.clone(),
                self.search.nearest(trace, step, source, forced)?,
            ))
        };
        sources
            .into_iter()
            .take(MOST_SOURCES)
            .filter_map(nearest)
            .collect()
    }

    /// What a replay gives after these changes, unless that is what was recorded.
    fn confirmed(&self, changes: &[(String, Val)]) -> Option<(String, Option<Verdict>)> {
        let world: World = changes
            .iter()
            .try_fold(self.search.world.clone(), |world, (path, value)| {
                changed(&world, path, value)
            })?;
        let supposed: Vec<String> = changes
            .iter()
            .map(|(path, value)| format!("{path} were {}", shown(value)))
            .collect();
        let supposed: String = supposed.join(" and ");
        match world.suppose() {
            Ok(Supposed {
                world,
                failure: None,
            }) => {
                let value: Val = world.result()?;
                let verdict: Verdict = Verdict::of(Ok(&value));
                (verdict != self.verdict).then(|| {
                    (
                        format!("would be {} if {supposed}", shown(&value)),
                        Some(verdict),
                    )
                })
            }
            Err(fault) if fault.kind == ErrorKind::Unknown => {
                Some((format!("if {supposed}, {}", fault.message), None))
            }
            Ok(_) | Err(_) => None,
        }
    }

    fn what_if(&mut self) -> Vec<String> {
        let (failed, others): (Vec<Reason>, Vec<Reason>) = (
            std::mem::take(&mut self.failed),
            std::mem::take(&mut self.others),
        );
        let keys: Vec<Key> = failed.iter().filter_map(|own| self.key(own)).collect();
        if failed.len() > 1 {
            let mut changes: Vec<(String, Val)> = Vec::new();
            for (index, reason) in failed.iter().enumerate() {
                let turns: Vec<(String, Val)> = self.turns(reason, &keys[..index.min(keys.len())]);
                changes.extend(
                    turns
                        .into_iter()
                        .find(|own| changes.iter().all(|known| known.0 != own.0)),
                );
            }
            if let Some((line, _)) = self.confirmed(&changes).filter(|own| {
                own.1
                    .as_ref()
                    .is_none_or(|own| own.head != self.verdict.head || !self.is_turned)
            }) {
                return vec![line];
            }
        }
        let (mut lines, mut paths): (Vec<(bool, String)>, Vec<String>) = Default::default();
        for reason in failed.iter().take(1).chain(&others) {
            for change in self.turns(reason, &[]) {
                if !paths.contains(&change.0)
                    && let Some((line, verdict)) = self.confirmed(std::slice::from_ref(&change))
                {
                    paths.push(change.0);
                    lines.push((verdict.is_none(), line));
                }
            }
        }
        lines.sort_by_key(|own| own.0);
        lines.into_iter().map(|own| own.1).collect()
    }
}

fn headed(heading: &'static str, lines: Vec<String>) -> impl Iterator<Item = Line> {
    lines
        .into_iter()
        .enumerate()
        .map(move |(index, line)| (if index == 0 { heading } else { "" }, line))
}

pub(crate) fn why(run: &RunRef, part: Option<u32>) -> Fallible<Vec<Line>> {
    let world: World = World::of(run, part);
    let trace: Trace = Trace::recorded(&world)?;
    let mut lines: Vec<Line> = vec![match world.result() {
        Some(value) => ("Result", readable(&value, 2 * LINE_BYTES)),
        None => (
            "Failed",
            run.check(Detail::Values)?
                .1
                .err()
                .map_or_else(String::new, |fault| fault.message),
        ),
    }];
    if let Some(everything) = &trace.everything {
        lines.push((
            "Because",
            "this run is too large to follow, or is lazy, inspects its trail or gives a function"
                .into(),
        ));
        lines.extend(headed("Given", packed(everything, 4)));
        return Ok(lines);
    }
    let (candidates, formula): (Vec<Condition>, Vec<(String, Vec<Mark>)>) =
        (trace.candidates(), trace.formula());
    let (search, verdict): (Search<'_>, Verdict) =
        (Search::new(&world, &trace), trace.verdict_of_run());
    let mut inquiry: Inquiry<'_> = Inquiry {
        search,
        verdict,
        traces: vec![trace],
        failed: Vec::new(),
        others: Vec::new(),
        is_turned: false,
    };
    // What `any` has found says more than that it found something.
    let has_hit_within = |outer: &Condition| {
        candidates.iter().any(|inner| {
            outer.step < inner.step
                && inner.step < inquiry.traces[0].step(outer.step).end
                && inner.alike < inner.all
                && inquiry.traces[0].role(outer.step) == Role::Operation
        })
    };
    let candidates: Vec<Condition> = candidates
        .iter()
        .filter(|own| !has_hit_within(own))
        .copied()
        .collect();
    candidates
        .first()
        .into_iter()
        .for_each(|&first| inquiry.find_failed(first));
    for &condition in candidates.iter().skip(1) {
        if inquiry.failed.len() + inquiry.others.len() < MOST_CONDITIONS
            && inquiry.decides(condition)
        {
            inquiry.others.push(Reason {
                trace: 0,
                condition,
            });
        }
    }
    let reasons: Vec<&Reason> = inquiry.others.iter().rev().chain(&inquiry.failed).collect();
    let because = reasons.iter().map(|own| {
        format!(
            "{}{}",
            if own.trace == 0 { "" } else { "also " },
            inquiry.told(own)
        )
    });
    lines.extend(headed("Because", because.collect()));
    let own: &Trace = &inquiry.traces[0];
    let mut behind: Vec<(&Trace, Vec<Mark>)> = reasons
        .iter()
        .map(|reason| {
            (
                &inquiry.traces[reason.trace],
                inquiry.traces[reason.trace].tested(reason.condition.step),
            )
        })
        .collect();
    behind.extend(
        formula
            .iter()
            .flat_map(|line| &line.1)
            .map(|&step| (own, own.direct_sources(step))),
    );
    let passed_on = own
        .result
        .iter()
        .filter(|_| formula.is_empty())
        .flat_map(|result| std::iter::once(result).chain(result.bare().items().iter().take(8)));
    behind.extend(passed_on.map(|value| (own, own.direct_sources(value.via()))));
    behind
        .extend((own.result.is_err() && behind.is_empty()).then(|| (own, own.reached().collect())));
    let groups = behind.into_iter().map(|(trace, steps)| {
        steps
            .into_iter()
            .filter_map(|step| trace.graph.source_of(step))
            .collect()
    });
    let given: Vec<String> = packed(&given(&groups.collect::<Vec<Vec<&Source>>>()), 2);
    let notes = (0..own.graph.steps.len() as u32)
        .map(Mark)
        .rev()
        .filter(|&step| own.role(step) == Role::Note)
        .take(2);
    let mut notes: Vec<String> = notes.map(|step| own.note(step)).collect();
    notes.reverse();
    let what_if: Vec<String> = inquiry.what_if();
    let mut room: usize = LINES.saturating_sub(lines.len() + given.len() + notes.len());
    let kept: usize = what_if
        .len()
        .min(room.saturating_sub(formula.len().min(2)))
        .clamp(what_if.len().min(1), 4);
    room = room.saturating_sub(kept);
    lines.extend(headed(
        "Formula",
        formula
            .into_iter()
            .take(room.max(1))
            .map(|own| own.0)
            .collect(),
    ));
    lines.extend(
        headed("Given", given)
            .chain(headed("Note", notes))
            .chain(headed("What if", what_if.into_iter().take(kept).collect())),
    );
    Ok(lines)
}
