//! Puts lines into words. All text comes from the program that was replayed, and is escaped.

use super::line::{Content, Ending, Hidden, Line, Role, ShownStep};
use super::{Sentence, Step, StepKind};
use crate::machine::watch::Topic;
use crate::print::{quoted, readable, source};
use crate::program::{Kind, Pattern, Program, TermId};
use crate::value::Val;

pub(super) struct Wording<'w> {
    /// The most that one value or expression takes.
    pub bytes: usize,
    /// The number of the run that a unit came from.
    pub unit_number: &'w dyn Fn(&Val) -> Option<usize>,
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
    pub fn steps(&self, lines: &[Line]) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        for Line {
            level,
            time,
            content,
        } in lines
        {
            let mut add = |kind: StepKind, sentence: Sentence| {
                steps.push(Step {
                    level: *level,
                    time: *time,
                    kind,
                    sentence,
                })
            };
            match content {
                Content::Shown(shown) => add(kind(shown), self.sentence(shown)),
                Content::Hidden(hidden) => {
                    summary(hidden)
                        .into_iter()
                        .for_each(|text| add(StepKind::Hidden, Sentence::of([text])));
                    for (warning, &count) in &hidden.warnings {
                        add(
                            StepKind::Note,
                            Sentence::of([format!("{warning} ({})", times(count))]),
                        );
                    }
                    for (label, (count, last)) in &hidden.notes {
                        let label = quoted(label, self.bytes);
                        let value = last.iter().map(|last| self.value(last));
                        let mut note =
                            Sentence::of([format!("note {label}")].into_iter().chain(value));
                        note.label = Some(label);
                        let repeats = if *count > 1 {
                            format!(" (the last of {})", number(*count))
                        } else {
                            String::new()
                        };
                        add(StepKind::Note, note.and(&repeats));
                    }
                }
            }
        }
        steps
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

    /// The expression, then the same on its operands' values, then its value.
    fn working(&self, shown: &ShownStep, term: TermId) -> Sentence {
        let mut stages: Vec<String> = vec![source(&shown.scope, term, &[], self.bytes)];
        if !shown.operands.is_empty() {
            stages.push(source(&shown.scope, term, &shown.operands, self.bytes));
        }
        stages.extend(self.ending(shown));
        Sentence::of(stages)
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
            self.working(shown, shown.term).and(remark)
        };
        let code = |term: TermId| source(&shown.scope, term, &[], self.bytes);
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
            Role::Guard => working().after("guard "),
            Role::Conjunct(decides) if truth == Some(decides) => {
                working().and(", which decides it")
            }
            Role::Conjunct(_) | Role::Routine(_) | Role::Result | Role::Inner => working(),
            Role::Scrutinee if program.children(above).len() == 2 => {
                let pattern = program.child(program.child(above, 1), 0);
                working().after(format!("{} = ", code(pattern)))
            }
            Role::Scrutinee => working().after("match "),
            Role::Note => {
                let Kind::Note(step) = own else {
                    return working();
                };
                let label = quoted(&step.name, self.bytes);
                let note = self.working(shown, program.child(shown.term, 0));
                let note = note.after(format!("note {label}: "));
                Sentence {
                    label: Some(label),
                    ..note
                }
            }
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
        let pattern = program.child(shown.term, 0);
        let is_wildcard = matches!(program.kind(pattern), Kind::Pattern(Pattern::Any));
        let (Kind::Arm(_), false) = (program.kind(shown.term), is_wildcard) else {
            return Sentence::default()
                .after("no earlier pattern matches, so the `_` or else branch is taken");
        };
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
        let pattern = Sentence::of([source(&shown.scope, pattern, &[], self.bytes)]);
        pattern.after("the arm ").and(" is taken").and(&bound)
    }

    /// `name(arguments)`, or for a closure without a name, `for parameter = argument`.
    fn call(&self, shown: &ShownStep) -> String {
        let program: &Program = &shown.scope.program;
        let (mut first, mut arguments): (TermId, Vec<(String, String)>) = (shown.term, Vec::new());
        while let Kind::Lam(_) = program.kind(first) {
            let value = &shown.env.get(arguments.len() as u32).value;
            arguments.push((
                program.labels().of(first).to_string(),
                readable(value, self.bytes),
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
                    if parameter == "_" {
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

fn kind(shown: &ShownStep) -> StepKind {
    match (shown.role, shown.scope.program.kind(shown.term)) {
        (Role::Note, _) => StepKind::Note,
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
    let parts: Vec<String> = counts
        .into_iter()
        .filter(|count| count.0 > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    (!parts.is_empty()).then(|| format!("… hidden: {}", parts.join(", ")))
}
