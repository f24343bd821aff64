//! The lines of a story before they are put into words, and what stands for hidden ones.

use std::collections::BTreeMap;
use std::ops::Range;

use cau_syntax::Notation;

use crate::base::heap::Shared;
use crate::machine::watch::{Site, Told, Topic, turn_of};
use crate::print::sugar::{self, Sugar};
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
    /// Whether a step can have any number of these.
    pub fn is_repeated(self) -> bool {
        matches!(
            self,
            Self::Call | Self::Forced | Self::Routine(Topic::Call | Topic::Round)
        )
    }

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
            Kind::Match if is_first && !is_written_as_call(program, parent) => {
                // A parameter's pattern is told with the call.
                return (!matches!(sugar::of(program, parent), Some(Sugar::Parameter)))
                    .then_some(Self::Scrutinee);
            }
            Kind::Arm(_) if siblings.last() != Some(&term) => return Some(Self::Guard),
            // Nobody wrote the arms of such a `match`, so they are no results.
            Kind::Arm(_) if is_written_as_call(program, program.term(parent).parent) => {
                matches!(sugar::of(program, program.term(parent).parent), Some(Sugar::Method(_, _, body)) if body == term)
            }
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
            Kind::Match if is_written_as_call(program, term) => is_tail.then_some(Self::Result),
            // The call's own line has only the values of its arguments.
            Kind::Apply if has_arithmetic(program, term) => is_tail.then_some(Self::Result),
            Kind::Note(_) => Some(Self::Note),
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
            | Kind::Delay(..)
            | Kind::Force
            | Kind::Routine(_)
            | Kind::Observe(_) => None,
        }
    }
}

/// Whether the term is the `match` behind `matches!`, or behind a method of `Option` or `Result`.
pub(super) fn is_written_as_call(program: &Program, term: TermId) -> bool {
    matches!(
        sugar::of(program, term),
        Some(Sugar::Matches | Sugar::Method(..))
    )
}

pub(super) fn is_operator(kind: &Kind) -> bool {
    use Notation::{Cast, Infix, IntegerCast, Prefix};
    matches!(kind, Kind::Op(op) if matches!(op.notation(), Infix(..) | Prefix(_) | Cast(_) | IntegerCast))
        || matches!(kind, Kind::TypedOp(own) if own.is_arithmetic())
}

/// Whether the term is a call that works out an argument before it starts.
pub(super) fn has_arithmetic(program: &Program, term: TermId) -> bool {
    let mut arguments = program.children(term).iter().skip(1);
    matches!(program.kind(term), Kind::Apply)
        && program.strategy == cau_syntax::Strategy::Value
        && arguments.any(|&own| is_operator(program.kind(own)))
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
    /// The evaluations that it stands for, if they are of the run's own program.
    pub sites: Vec<(Site, u32)>,
    /// Whether the result depends on anything that happened in it. `None` if that is not known.
    pub is_used: Option<bool>,
}

impl ShownStep {
    pub fn kind(&self) -> &Kind {
        self.scope.program.kind(self.term)
    }

    /// Its place in the program, and which way it went there.
    pub fn turn(&self) -> (Option<Site>, Option<bool>) {
        match &self.ending {
            Ending::Worded(told) => (told.turn.0.map(Site::Node), told.turn.1),
            Ending::Value(value) => (Some(Site::Term(self.term)), turn_of(value)),
            Ending::Unfinished | Ending::Continued => (Some(Site::Term(self.term)), None),
        }
    }

    /// The label of the note that it is.
    pub fn label(&self) -> Option<&Name> {
        match (&self.ending, self.role, self.kind()) {
            (Ending::Worded(told), ..) => told.note.as_ref().map(|own| &own.0),
            (_, Role::Forced | Role::Reused | Role::Routine(_), _) => None,
            (_, _, Kind::Note(step)) => Some(&step.name),
            _ => None,
        }
    }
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

impl Line {
    pub fn shown(&self) -> Option<&ShownStep> {
        if let Content::Shown(shown) = &self.content {
            Some(shown)
        } else {
            None
        }
    }

    /// Whether the result is known not to depend on it.
    pub fn is_idle(&self) -> bool {
        self.shown().is_some_and(|own| own.is_used == Some(false))
    }

    pub fn counts_idle(&self) -> bool {
        matches!(&self.content, Content::Hidden(hidden) if hidden.idle > 0)
    }
}

/// Each of the lines at this level, with its details.
pub(super) fn subtrees(lines: &[Line], level: usize) -> impl Iterator<Item = Range<usize>> {
    let mut end: usize = 0;
    lines
        .chunk_by(move |_, next| next.level > level)
        .map(move |own| {
            end += own.len();
            end - own.len()..end
        })
}

/// Steps that are only counted. Their notes stay visible.
#[derive(Default)]
pub(super) struct Hidden {
    pub calls: u64,
    pub rounds: u64,
    pub answers: u64,
    pub others: u64,
    /// Steps that did not matter, without their details.
    pub idle: u64,
    /// For each label, how often it occurred and its last value.
    pub notes: BTreeMap<Name, (u64, Option<Val>)>,
    /// How often each was given, and what it was about the last time.
    pub warnings: BTreeMap<Name, (u64, String)>,
}

impl Hidden {
    pub fn is_empty(&self) -> bool {
        self.calls + self.rounds + self.answers + self.others + self.idle == 0
            && self.notes.is_empty()
            && self.warnings.is_empty()
    }

    pub fn note(&mut self, label: &Name, times: u64, last: Option<Val>) {
        let entry = self.notes.entry(label.clone()).or_default();
        *entry = (entry.0 + times, last);
    }

    pub fn warn(&mut self, warning: &Name, times: u64, last: String) {
        let entry = self.warnings.entry(warning.clone()).or_default();
        *entry = (entry.0 + times, last);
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
        match &content {
            Content::Hidden(other) => {
                self.calls += other.calls;
                self.rounds += other.rounds;
                self.answers += other.answers;
                self.others += other.others;
                self.idle += other.idle;
            }
            Content::Shown(shown) => match (shown.role, shown.kind()) {
                _ if shown.label().is_some() => {}
                (Role::Call | Role::Forced, _) => self.calls += 1,
                (Role::Routine(topic), _) => self.count(topic),
                (_, Kind::Host { .. }) => self.answers += 1,
                _ => self.others += 1,
            },
        }
        self.absorb_marks(content);
    }

    /// A line of an idle step at this level. Its details are not counted.
    pub fn absorb_idle(&mut self, line: Line, level: usize) {
        match &line.content {
            // A count that only follows the step is none of its details.
            Content::Hidden(_) if line.level == level => return self.absorb(line.content),
            Content::Shown(_) if line.level == level => self.idle += 1,
            Content::Hidden(_) | Content::Shown(_) => {}
        }
        self.absorb_marks(line.content);
    }

    /// Only its notes and warnings.
    fn absorb_marks(&mut self, content: Content) {
        match content {
            Content::Hidden(other) => {
                for (warning, (times, last)) in other.warnings {
                    self.warn(&warning, times, last);
                }
                for (label, (times, last)) in other.notes {
                    self.note(&label, times, last);
                }
            }
            Content::Shown(shown) => {
                let Some(label) = shown.label().cloned() else {
                    return;
                };
                let value: Option<Val> = match shown.ending {
                    Ending::Value(value) => Some(value),
                    Ending::Worded(told) => told.note.map(|own| own.1),
                    Ending::Unfinished | Ending::Continued => None,
                };
                self.note(&label, 1, value);
            }
        }
    }
}

/// Leaves out the details of each step that did not matter, and counts those that stand in a row.
pub(super) fn focus(lines: Vec<Line>) -> Vec<Line> {
    // For each line that goes: the level of its count, and that of the steps which are counted.
    let mut fates: Vec<Option<(usize, usize)>> = Vec::with_capacity(lines.len());
    while let Some(line) = lines.get(fates.len()) {
        let (level, rest): (usize, &[Line]) = (line.level, &lines[fates.len()..]);
        let is_of_row = |own: &Line| own.level == level && (own.is_idle() || own.counts_idle());
        let row: Vec<Range<usize>> = match is_of_row(line) {
            true => subtrees(rest, level)
                .take_while(|own| is_of_row(&rest[own.start]))
                .collect(),
            false => Vec::new(),
        };
        match &row[..] {
            [] => fates.push(None),
            [only] => fates.extend(
                only.clone()
                    .map(|own| (own > 0).then_some((level + 1, level))),
            ),
            [.., last] => fates.resize(fates.len() + last.end, Some((level, level))),
        }
    }
    let mut kept: Vec<Line> = Vec::new();
    for (line, fate) in lines.into_iter().zip(fates) {
        match fate {
            Some((level, counted)) => {
                hidden_at_end(&mut kept, level, line.time).absorb_idle(line, counted)
            }
            None => kept.push(line),
        }
    }
    kept.retain(|own| !matches!(&own.content, Content::Hidden(hidden) if hidden.is_empty()));
    kept
}

/// Hides the deepest levels, and then the middle, until about `most` lines remain.
pub(super) fn fit(mut lines: Vec<Line>, most: usize) -> Vec<Line> {
    while lines.len() > most {
        let levels = lines.iter().filter(|own| own.shown().is_some());
        let deepest: usize = levels.map(|own| own.level).max().unwrap_or(0);
        let (middle, all): (Range<usize>, Vec<Line>) =
            (most / 2..lines.len() - most / 4, std::mem::take(&mut lines));
        if deepest == 0 {
            hide(&mut lines, all, |index, _| {
                middle.contains(&index).then_some(0)
            });
            break;
        }
        hide(&mut lines, all, |_, line| {
            (line.level >= deepest).then_some(deepest)
        });
    }
    lines
}

/// Adds the lines to `kept`. Each stretch of those for which `level` gives one becomes a count at
/// that level.
pub(super) fn hide(
    kept: &mut Vec<Line>,
    lines: Vec<Line>,
    level: impl Fn(usize, &Line) -> Option<usize>,
) {
    for (index, line) in lines.into_iter().enumerate() {
        match level(index, &line) {
            Some(level) => hidden_at_end(kept, level, line.time).absorb(line.content),
            None => kept.push(line),
        }
    }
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
