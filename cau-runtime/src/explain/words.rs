//! Puts lines into words. All text comes from the program that was replayed, and is escaped.

use std::ops::Range;

use cau_syntax::Op;

use super::line::{Content, Ending, Hidden, Line, Role, ShownStep};
use super::{Sentence, Step, StepKind};
use crate::machine::watch::{LONGEST_CHOICE, Topic, refusals};
use crate::print::sugar;
use crate::print::{
    Receivers, difference, operand, operand_bytes, quoted, readable, source_knowing,
};
use crate::program::{Kind, Pattern, Program, TermId};
use crate::value::Val;

pub(super) struct Wording<'w> {
    /// The most that one value or expression takes.
    pub bytes: usize,
    /// The number of the run that a unit came from.
    pub unit_number: &'w dyn Fn(&Val) -> Option<usize>,
    pub receivers: &'w Receivers,
}

pub(super) fn number(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        number(count),
        if count == 1 { "" } else { "s" }
    )
}

pub(super) fn times(count: u64) -> String {
    if count == 1 {
        "once".into()
    } else {
        counted(count, "time")
    }
}

impl Wording<'_> {
    /// `feeders` has an entry for each line that is shown, or none.
    pub fn steps(&self, lines: &[Line], feeders: Vec<Vec<Range<usize>>>) -> Vec<Step> {
        let (mut steps, mut feeders) = (Vec::<Step>::new(), feeders.into_iter());
        // The level of the idle step whose details these are.
        let mut idle_at: Option<usize> = None;
        for line in lines {
            let step = |(kind, sentence): (StepKind, Sentence)| Step {
                level: line.level,
                time: line.time,
                kind,
                sentence,
                is_idle: line.is_idle(),
                fed_by: Vec::new(),
            };
            idle_at = idle_at.filter(|&level| level < line.level);
            match &line.content {
                Content::Shown(shown) => {
                    let is_remarked: bool =
                        line.is_idle() && idle_at.is_none() && is_worth_remark(shown);
                    let sentence: Sentence = Sentence {
                        label: shown.label().map(|own| quoted(own, self.bytes)),
                        ..self.sentence(shown).and(if is_remarked {
                            " (did not matter)"
                        } else {
                            ""
                        })
                    };
                    idle_at = idle_at.or(line.is_idle().then_some(line.level));
                    steps.push(Step {
                        fed_by: feeders.next().unwrap_or_default(),
                        ..step((kind(shown), sentence))
                    });
                }
                Content::Hidden(hidden) => steps.extend(self.hidden(hidden).into_iter().map(step)),
            }
        }
        steps
    }

    fn hidden(&self, hidden: &Hidden) -> Vec<(StepKind, Sentence)> {
        let mut all: Vec<(StepKind, Sentence)> =
            Vec::from_iter(summary(hidden).map(|text| (StepKind::Hidden, Sentence::of([text]))));
        let last_of = |count: u64| {
            if count > 1 {
                format!(" (the last of {})", number(count))
            } else {
                String::new()
            }
        };
        for (warning, (count, detail)) in &hidden.warnings {
            let text: String = if detail.is_empty() {
                format!("{warning} ({})", times(*count))
            } else {
                format!("{warning}{detail}{}", last_of(*count))
            };
            all.push((StepKind::Note, Sentence::of([text])));
        }
        for (label, (count, last)) in &hidden.notes {
            let label: String = quoted(label, self.bytes);
            let value = last.iter().map(|last| self.value(last));
            let mut note: Sentence =
                Sentence::of([format!("note {label}")].into_iter().chain(value));
            note.label = Some(label);
            all.push((StepKind::Note, note.and(&last_of(*count))));
        }
        all
    }

    fn source(&self, shown: &ShownStep, term: TermId, replaced: &[(TermId, Val)]) -> String {
        source_knowing(
            &shown.scope,
            term,
            replaced,
            Some(self.receivers),
            self.bytes,
        )
    }

    /// A unit is shown as its value.
    pub fn value(&self, value: &Val) -> String {
        let shown = readable(
            if let Val::Unit(unit) = value {
                &unit.value
            } else {
                value
            },
            self.bytes,
        );
        match ((self.unit_number)(value), value) {
            (Some(number), _) => format!("{shown} (from unit {number})"),
            (None, Val::Unit(_)) => format!("{shown} (a unit)"),
            (None, _) => shown,
        }
    }

    /// The source of an expression, but of a long choice only what it depends on.
    fn outline(&self, shown: &ShownStep, term: TermId) -> String {
        let (program, whole): (&Program, String) =
            (&shown.scope.program, self.source(shown, term, &[]));
        let first = || self.source(shown, program.child(term, 0), &[]);
        match (program.kind(term), sugar::of(program, term)) {
            _ if whole.len() <= LONGEST_CHOICE => whole,
            (Kind::If, _) => format!("if {} {{ … }} else {{ … }}", first()),
            (Kind::Match, None) => format!("match {} {{ … }}", first()),
            (Kind::Let(_) | Kind::Open(..), _) => "{ … }".into(),
            _ => whole,
        }
    }

    /// The expression, then the same on its operands' values, then its value.
    fn working(&self, shown: &ShownStep, term: TermId) -> Sentence {
        let mut stages: Vec<String> = vec![self.outline(shown, term)];
        let is_whole: bool = matches!(shown.operands[..], [(only, _)] if only == term);
        if !shown.operands.is_empty() && !is_whole {
            stages.push(self.source(shown, term, &shown.operands));
        }
        stages.extend(self.ending(shown));
        Sentence::of(stages).and(&self.where_they_part(shown, term).unwrap_or_default())
    }

    /// For `==` and `!=`, if an operand is cut.
    fn where_they_part(&self, shown: &ShownStep, term: TermId) -> Option<String> {
        let (program, bytes): (&Program, usize) = (&shown.scope.program, operand_bytes(self.bytes));
        let (Kind::Op(op @ (Op::Eq | Op::Ne)), &[left, right]) =
            (program.kind(term), program.children(term))
        else {
            return None;
        };
        let value = |side: TermId| {
            let known: Option<&(TermId, Val)> = shown.operands.iter().find(|own| own.0 == side);
            known
                .map(|own| own.1.clone())
                .or_else(|| program.kind(side).text().map(Val::text))
        };
        let sides: [Val; 2] = [value(left)?, value(right)?];
        let is_cut: bool = sides.iter().any(|own| operand(own, bytes).len() > bytes);
        let are_unequal: bool = shown.turn().1 == Some(*op == Op::Ne);
        (is_cut && are_unequal).then(|| difference(&sides[0], &sides[1], bytes))?
    }

    fn ending(&self, shown: &ShownStep) -> Option<String> {
        match &shown.ending {
            Ending::Unfinished => Some("failed".into()),
            Ending::Value(Val::Function(closure) | Val::Delayed(_, closure))
                if closure.term == shown.term =>
            {
                None
            }
            Ending::Value(value) => Some(self.value(value)),
            Ending::Continued | Ending::Worded(_) => None,
        }
    }

    fn sentence(&self, shown: &ShownStep) -> Sentence {
        if let Ending::Worded(told) = &shown.ending {
            return Sentence::of(told.working.clone())
                .after(&told.lead)
                .and(&told.remark);
        }
        let program: &Program = &shown.scope.program;
        let above = program.term(shown.term).parent;
        let (own, parent) = (program.kind(shown.term), program.kind(above));
        let truth = if let Ending::Value(Val::Bool(truth)) = shown.ending {
            Some(truth)
        } else {
            None
        };
        let working = || {
            let answered = matches!(
                (own, &shown.ending),
                (Kind::Host { routine: None, .. }, Ending::Value(_))
            );
            let remark = if answered { " (the host's answer)" } else { "" };
            match shown.label() {
                Some(label) => self
                    .working(shown, program.child(shown.term, 0))
                    .after(format!("note {}: ", quoted(label, self.bytes))),
                None => self.working(shown, shown.term).and(remark),
            }
        };
        let code = |term: TermId| self.source(shown, term, &[]);
        let binding = || {
            let (Kind::Let(_) | Kind::Open(..)) = parent else {
                return working();
            };
            working().after(format!("{} = ", program.labels().of(above)))
        };
        match shown.role {
            Role::Opened if !program.is_used(above) => {
                binding().and("; it is never used, so its history is left out")
            }
            Role::Bound | Role::Opened => binding(),
            Role::Condition => working().after("if ").and(match truth {
                Some(true) => ", so the first branch is taken",
                Some(false) => ", so the else branch is taken",
                None => "",
            }),
            Role::Guard => {
                working().after(format!("the arm {} if ", code(program.child(above, 0))))
            }
            Role::Conjunct(decides) if truth == Some(decides) => {
                working().and(", which decides it")
            }
            Role::Conjunct(_) | Role::Routine(_) | Role::Result | Role::Inner | Role::Note => {
                working()
            }
            Role::Scrutinee if program.children(above).len() == 2 => {
                let pattern = program.child(program.child(above, 1), 0);
                working().after(format!("{} = ", code(pattern)))
            }
            Role::Scrutinee => working().after("match "),
            Role::Call if matches!(shown.ending, Ending::Continued) => {
                Sentence::of([self.call(shown)]).and(", continued by the next call")
            }
            Role::Call => Sentence {
                value: self.ending(shown),
                ..Sentence::of([self.call(shown)])
            },
            Role::Arm => self.arm(shown),
            Role::Forced => self.working(shown, shown.term).after("forced "),
            Role::Reused => Sentence::of([code(shown.term)]).after("reused "),
        }
    }

    fn arm(&self, shown: &ShownStep) -> Sentence {
        let program: &Program = &shown.scope.program;
        let head = |arm: TermId| match *program.children(arm) {
            [pattern, guard, _] => format!(
                "{} if {}",
                self.source(shown, pattern, &[]),
                self.source(shown, guard, &[])
            ),
            _ => self.source(shown, program.child(arm, 0), &[]),
        };
        let arms: &[TermId] = &program.children(program.term(shown.term).parent)[1..];
        if let &[pattern, _] = program.children(shown.term)
            && matches!(program.kind(pattern), Kind::Pattern(Pattern::Any))
            && arms[0] != shown.term
        {
            let earlier = arms.iter().take_while(|&&own| own != shown.term);
            return Sentence::of([refusals(earlier.map(|&own| head(own)), self.bytes)])
                .and(", so the `_` or else branch is taken");
        }
        let names = program.labels().all(shown.term);
        let values = (0..names.len() as u32)
            .rev()
            .map(|index| self.value(&shown.env.get(index).value));
        let bound: String = names
            .iter()
            .zip(values)
            .take(8)
            .map(|(name, value)| format!(", {name} = {value}"))
            .collect();
        Sentence::of([head(shown.term)])
            .after("the arm ")
            .and(" is taken")
            .and(&bound)
    }

    /// `name(arguments)`, or for a closure without a name, `for parameter = argument`.
    fn call(&self, shown: &ShownStep) -> String {
        let program: &Program = &shown.scope.program;
        let (mut first, mut arguments): (TermId, Vec<(String, String)>) = (shown.term, Vec::new());
        let patterns: Vec<(TermId, TermId)> = sugar::patterns(program, shown.term);
        while let Kind::Lam(_) = program.kind(first) {
            let value = &shown.env.get(arguments.len() as u32).value;
            let pattern = patterns.iter().find(|own| own.0 == first);
            arguments.push((
                pattern.map_or_else(
                    || program.labels().of(first).to_string(),
                    |own| self.source(shown, own.1, &[]),
                ),
                operand(value, self.bytes),
            ));
            let parent = program.term(first).parent;
            if parent == first
                || !matches!(program.kind(parent), Kind::Lam(_))
                || arguments.len() == 16
            {
                break;
            }
            first = parent;
        }
        arguments.reverse();
        let item = program.items.binary_search_by_key(&first, |item| item.1);
        let (labels, above) = (program.labels(), program.term(first).parent);
        let name = (program.name_of(first).map(|_| labels.of(above)))
            .or(item.ok().map(|index| labels.items[index].clone()));
        let (values, bindings): (Vec<String>, Vec<String>) = (arguments.into_iter())
            .map(|(parameter, value)| {
                (
                    value.clone(),
                    if parameter == "_" || parameter == value {
                        value
                    } else {
                        format!("{parameter} = {value}")
                    },
                )
            })
            .unzip();
        match name {
            Some(name) if values == ["()"] => format!("{name}()"),
            Some(name) => format!("{name}({})", values.join(", ")),
            None => format!(
                "{}for {}",
                stage_of(program, first).map_or_else(String::new, |name| format!("{name} ")),
                bindings.join(", ")
            ),
        }
    }
}

/// The method of a chain that this closure is written in.
fn stage_of(program: &Program, closure: TermId) -> Option<&'static str> {
    let chain = program.term(closure).parent;
    let Kind::Chain(stages) = program.kind(chain) else {
        return None;
    };
    let names = stages
        .iter()
        .flat_map(|stage| std::iter::repeat_n(stage.name(), stage.operands()));
    names
        .zip(&program.children(chain)[1..])
        .find(|(_, operand)| **operand == closure)
        .map(|(name, _)| name)
}

/// A condition that held on the way is read as a check, and a note is there for its own sake.
fn is_worth_remark(shown: &ShownStep) -> bool {
    let says_so: bool = shown.role == Role::Opened;
    kind(shown) == StepKind::Binding && !says_so
}

fn kind(shown: &ShownStep) -> StepKind {
    match (shown.role, shown.kind()) {
        _ if shown.label().is_some() => StepKind::Note,
        (Role::Routine(Topic::Binding), _) => StepKind::Binding,
        (Role::Routine(Topic::Expression), _) => StepKind::Expression,
        (Role::Routine(Topic::Call | Topic::Round), _) => StepKind::Call,
        (Role::Routine(Topic::Answer), _) => StepKind::Answer,
        (Role::Call | Role::Forced | Role::Reused, _) => StepKind::Call,
        (_, Kind::Host { routine: None, .. }) => StepKind::Answer,
        (Role::Bound | Role::Opened, _) => StepKind::Binding,
        (Role::Result | Role::Inner, _) => StepKind::Expression,
        _ => StepKind::Decision,
    }
}

fn summary(hidden: &Hidden) -> Option<String> {
    let counts = [
        (hidden.rounds, "round"),
        (hidden.calls, "call"),
        (hidden.answers, "host answer"),
        (hidden.others, "step"),
    ];
    let mut parts: Vec<String> = counts
        .into_iter()
        .filter(|count| count.0 > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    parts.extend((hidden.idle > 0).then(|| counted(hidden.idle, "step") + " that did not matter"));
    (!parts.is_empty()).then(|| format!("… hidden: {}", parts.join(", ")))
}
