//! The lines of a story before they are put into words, and what stands for hidden ones.

use std::collections::BTreeMap;

use crate::base::heap::Shared;
use crate::machine::watch::{Told, Topic};
use crate::program::{Kind, Name, Program, TermId};
use crate::value::{Env, Scope, Val};

/// Why a term is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Bound,
    Opened,
    Condition,
    Guard,
    /// One of the conditions joined by `&&` or `||`; the value says which result ends them.
    Conjunct(bool),
    Scrutinee,
    Result,
    Note,
    /// A host call, chain, query, inspection or nested unit in the middle of an expression.
    Inner,
    Call,
    Arm,
    Forced,
    Reused,
    /// A step of a routine, which brings its own words.
    Routine(Topic),
}

impl Role {
    /// The role that a term has because of where it stands.
    pub fn of_place(program: &Program, term: TermId) -> Option<Self> {
        let parent = program.term(term).parent;
        let (kind, siblings) = (program.kind(term), program.children(parent));
        let is_first = siblings.first() == Some(&term);
        let is_tail = match program.kind(parent) {
            _ if parent == term => true,
            Kind::Let(_) if is_first => return Some(Self::Bound),
            Kind::Open(..) if is_first => return Some(Self::Opened),
            Kind::If if is_first => return Some(Self::Condition),
            Kind::Match if is_first => return Some(Self::Scrutinee),
            Kind::Arm(_) if siblings.last() != Some(&term) => return Some(Self::Guard),
            Kind::ShortCircuit(connective) => {
                let continues = matches!(kind, Kind::ShortCircuit(own) if own == connective);
                return (!continues).then_some(Self::Conjunct(connective.decided_by()));
            }
            Kind::Let(_)
            | Kind::Open(..)
            | Kind::If
            | Kind::Arm(_)
            | Kind::Unit(_)
            | Kind::Lam(_)
            | Kind::Delay(..) => true,
            Kind::Literal(_)
            | Kind::Var { .. }
            | Kind::Input(_)
            | Kind::Item(_)
            | Kind::Apply
            | Kind::Inspect(_)
            | Kind::History
            | Kind::Observe(_)
            | Kind::Pattern(_)
            | Kind::Match
            | Kind::Op(_)
            | Kind::TypedOp(..)
            | Kind::Fit(_)
            | Kind::Field(_)
            | Kind::Tuple
            | Kind::List
            | Kind::New(_)
            | Kind::Host { .. }
            | Kind::Note(_)
            | Kind::Chain(_)
            | Kind::Routine(_)
            | Kind::Force => false,
        };
        match kind {
            Kind::Op(_)
            | Kind::TypedOp(..)
            | Kind::Fit(_)
            | Kind::Field(_)
            | Kind::ShortCircuit(_) => is_tail.then_some(Self::Result),
            Kind::Tuple | Kind::List | Kind::New(_) => {
                (is_tail && !program.children(term).is_empty()).then_some(Self::Result)
            }
            Kind::Unit(_) if term == Program::MAIN => None,
            Kind::Host { .. }
            | Kind::Chain(_)
            | Kind::History
            | Kind::Inspect(_)
            | Kind::Unit(_) => Some(Self::Inner),
            // These have nothing to tell, or are told by their children and calls.
            Kind::Literal(_)
            | Kind::Var { .. }
            | Kind::Input(_)
            | Kind::Item(_)
            | Kind::Lam(_)
            | Kind::Apply
            | Kind::Let(_)
            | Kind::Open(..)
            | Kind::If
            | Kind::Match
            | Kind::Arm(_)
            | Kind::Pattern(_)
            | Kind::Note(_)
            | Kind::Delay(..)
            | Kind::Force
            | Kind::Routine(_)
            | Kind::Observe(_) => None,
        }
    }
}

pub(super) enum Ending {
    /// The run failed while this was under way.
    Unfinished,
    Value(Val),
    /// A tail call took over.
    Continued,
    Worded(Told),
}

pub(super) struct ShownStep {
    pub role: Role,
    pub scope: Shared<Scope>,
    pub term: TermId,
    /// For a call or an arm, its variables.
    pub env: Env,
    /// The values that the expression was worked out from.
    pub operands: Vec<(TermId, Val)>,
    pub ending: Ending,
}

pub(super) enum Content {
    Shown(ShownStep),
    Hidden(Hidden),
}

pub(super) struct Line {
    pub level: usize,
    /// The narrator's clock when the step began.
    pub time: u64,
    pub content: Content,
}

/// Steps that are only counted. Their notes stay visible.
#[derive(Default)]
pub(super) struct Hidden {
    pub calls: u64,
    pub rounds: u64,
    pub answers: u64,
    pub others: u64,
    /// For each label, how often it occurred and its last value.
    pub notes: BTreeMap<Name, (u64, Option<Val>)>,
    /// How often each was given.
    pub warnings: BTreeMap<Name, u64>,
}

impl Hidden {
    pub fn is_empty(&self) -> bool {
        self.calls + self.rounds + self.answers + self.others == 0
            && self.notes.is_empty()
            && self.warnings.is_empty()
    }

    pub fn note(&mut self, label: &Name, times: u64, last: Option<Val>) {
        let entry = self.notes.entry(label.clone()).or_default();
        *entry = (entry.0 + times, last);
    }

    /// A note with its value, or a warning.
    pub fn mark(&mut self, label: &Name, value: Option<Val>) {
        match value {
            Some(_) => self.note(label, 1, value),
            None => *self.warnings.entry(label.clone()).or_default() += 1,
        }
    }

    pub fn count(&mut self, topic: Topic) {
        *match topic {
            Topic::Call => &mut self.calls,
            Topic::Round => &mut self.rounds,
            Topic::Answer => &mut self.answers,
            Topic::Binding | Topic::Decision | Topic::Expression | Topic::Loop => &mut self.others,
        } += 1;
    }

    pub fn absorb(&mut self, content: Content) {
        match content {
            Content::Hidden(other) => {
                self.calls += other.calls;
                self.rounds += other.rounds;
                for (warning, times) in other.warnings {
                    *self.warnings.entry(warning).or_default() += times;
                }
                self.answers += other.answers;
                self.others += other.others;
                other
                    .notes
                    .into_iter()
                    .for_each(|(label, (times, last))| self.note(&label, times, last));
            }
            Content::Shown(shown) => match (shown.role, shown.scope.program.kind(shown.term)) {
                (Role::Call | Role::Forced, _) => self.calls += 1,
                (Role::Routine(topic), _) => self.count(topic),
                (Role::Note, Kind::Note(step)) => {
                    self.note(
                        &step.name,
                        1,
                        if let Ending::Value(value) = shown.ending {
                            Some(value)
                        } else {
                            None
                        },
                    );
                }
                (_, Kind::Host { .. }) => self.answers += 1,
                _ => self.others += 1,
            },
        }
    }
}

/// Hides the deepest levels, and then the middle, until about `most` lines remain.
pub(super) fn fit(mut lines: Vec<Line>, most: usize) -> Vec<Line> {
    while lines.len() > most {
        let deepest = lines
            .iter()
            .filter(|line| matches!(line.content, Content::Shown(_)))
            .map(|line| line.level)
            .max();
        let Some(deepest) = deepest.filter(|&level| level > 0) else {
            let middle = most / 2..lines.len() - most / 4;
            return hide(lines, |index, _| middle.contains(&index).then_some(0));
        };
        lines = hide(lines, |_, line| (line.level >= deepest).then_some(deepest));
    }
    lines
}

/// Replaces each stretch of the lines for which `level` gives one by a count at that level.
fn hide(lines: Vec<Line>, level: impl Fn(usize, &Line) -> Option<usize>) -> Vec<Line> {
    let mut kept: Vec<Line> = Vec::new();
    for (index, line) in lines.into_iter().enumerate() {
        let Some(level) = level(index, &line) else {
            kept.push(line);
            continue;
        };
        hidden_at_end(&mut kept, level, line.time).absorb(line.content);
    }
    kept
}

/// The count that the lines end with, added if they do not.
pub(super) fn hidden_at_end(lines: &mut Vec<Line>, level: usize, time: u64) -> &mut Hidden {
    if !matches!(lines.last(), Some(Line { level: own, content: Content::Hidden(_), .. }) if *own == level)
    {
        lines.push(Line {
            level,
            time,
            content: Content::Hidden(Hidden::default()),
        });
    }
    match lines.last_mut() {
        Some(Line {
            content: Content::Hidden(hidden),
            ..
        }) => hidden,
        _ => unreachable!("one was just added"),
    }
}
