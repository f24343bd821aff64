//! The conditions in a trace.

use rustc_hash::FxHashMap;

use super::Trace;
use super::wording::{Role, shown};
use crate::machine::watch::Site;
use crate::value::Val;
use crate::value::mark::Mark;

/// How a condition has come out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum State {
    Holds(bool),
    /// The body of the arm that was taken.
    Arm(Site),
    /// Whether `?` has ended its function.
    Leaves(bool),
}

/// One evaluation that stands for all of its code.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub step: Mark,
    /// How many came out as it did, and how many there were.
    pub alike: usize,
    pub all: usize,
}

impl Trace {
    /// `None` if the step is no condition.
    pub(super) fn state(&self, step: Mark) -> Option<State> {
        let truth: Option<State> = if let Some(Val::Bool(own)) = self.step(step).value {
            Some(State::Holds(own))
        } else {
            None
        };
        match self.role(step) {
            Role::Operator | Role::Operation | Role::Answer => truth,
            Role::Read => truth.filter(|_| {
                let around: Role = self.role(self.step(step).parent);
                matches!(around, Role::If | Role::Connective | Role::Operation)
                    && self.graph.source_of(self.origin(step)).is_some()
            }),
            Role::Match => self
                .graph
                .children(step)
                .skip(1)
                .last()
                .and_then(|body| Some(State::Arm(self.step(body).key?.1))),
            Role::Try => self
                .graph
                .children(step)
                .next()
                .and_then(|own| self.step(own).value.as_ref())
                .map(|_| State::Leaves(self.step(step).value.is_none())),
            Role::Connective | Role::If | Role::Note | Role::Literal | Role::Other => None,
        }
    }

    /// The step whose value a condition tests.
    pub(super) fn subject(&self, step: Mark) -> Mark {
        let chooses: bool = matches!(self.role(step), Role::Match | Role::Try);
        self.graph
            .children(step)
            .next()
            .filter(|_| chooses)
            .unwrap_or(step)
    }

    /// The sources that a condition looks at.
    pub(super) fn tested(&self, step: Mark) -> Vec<Mark> {
        let subject: Mark = self.subject(step);
        let mut sources: Vec<Mark> = self.direct_sources(subject);
        // Of a tuple that is matched, its items.
        let parts = self
            .operands(subject)
            .into_iter()
            .filter(|_| subject != step && self.role(subject) == Role::Other);
        parts.for_each(|own| {
            sources.extend(
                self.direct_sources(own)
                    .into_iter()
                    .chain([self.step(own).outline]),
            )
        });
        sources.extend((subject != step).then_some(self.step(subject).outline));
        sources.retain(|&own| own != Mark::NONE);
        sources
    }

    /// Those that the result depends on, the latest last. Of many evaluations, the odd one out.
    pub(super) fn conditions(&self) -> Vec<Condition> {
        let mut groups: FxHashMap<(u32, Site), Vec<(Mark, State)>> = FxHashMap::default();
        for step in (0..self.graph.steps.len() as u32).map(Mark) {
            if let Some((run, site, _)) = self.step(step).key
                && self.is_reached[self.subject(step).index()]
                && let Some(state) = self.state(step).filter(|&own| own != State::Leaves(false))
            {
                groups.entry((run, site)).or_default().push((step, state));
            }
        }
        let chosen = |all: Vec<(Mark, State)>| {
            let mut counts: FxHashMap<State, usize> = FxHashMap::default();
            all.iter()
                .for_each(|own| *counts.entry(own.1).or_default() += 1);
            let &(step, state) = all.iter().rev().min_by_key(|own| counts[&own.1])?;
            Some(Condition {
                step,
                alike: counts[&state],
                all: all.len(),
            })
        };
        let mut found: Vec<Condition> = groups.into_values().filter_map(chosen).collect();
        found.sort_unstable_by_key(|own| (self.subject_end(own.step), std::cmp::Reverse(own.step)));
        found
    }

    /// When it was decided.
    pub(super) fn subject_end(&self, step: Mark) -> Mark {
        self.step(self.subject(step)).end
    }

    /// Whether it is the whole condition of an `if` whose branch is taken.
    pub(super) fn takes_branch(&self, mut step: Mark) -> bool {
        while self.role(self.step(step).parent) == Role::Connective {
            step = self.step(step).parent;
        }
        self.role(self.step(step).parent) == Role::If
            && matches!(self.step(step).value, Some(Val::Bool(true)))
    }

    /// The condition as it has come out.
    pub(super) fn told(&self, step: Mark) -> String {
        let subject: Mark = self.subject(step);
        match (self.state(step), self.place(step)) {
            (Some(State::Arm(body)), Some((scope, site))) => {
                let program = &scope.program;
                let pattern: Option<Site> = match (site, body) {
                    (Site::Term(_), Site::Term(body)) => {
                        Some(Site::Term(program.child(program.term(body).parent, 0)))
                    }
                    (Site::Node(own), _) => {
                        let arms = program.routines.node(own).children[1..]
                            .iter()
                            .map(|&arm| program.routines.node(arm));
                        arms.into_iter()
                            .find(|arm| Site::Node(arm.last_child()) == body)
                            .map(|arm| Site::Node(arm.children[0]))
                    }
                    (Site::Term(_), Site::Node(_)) => None,
                };
                let pattern: String =
                    pattern.map_or_else(String::new, |own| self.code_at(scope, own, &[]));
                let value: String = self
                    .step(subject)
                    .value
                    .as_ref()
                    .map_or_else(String::new, shown);
                let verdict: String = if pattern == "_" {
                    ", which no other arm matches".into()
                } else if pattern == value {
                    String::new()
                } else {
                    format!(", which matches {pattern}")
                };
                format!("{} → {value}{verdict}", self.code(subject))
            }
            (Some(State::Leaves(leaves)), _) => format!(
                "{}{}",
                self.working(subject, false, None),
                if leaves { ", so `?` ends the call" } else { "" }
            ),
            _ => self.working(step, false, None),
        }
    }
}
