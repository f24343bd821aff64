//! Puts lines into words. All text comes from the program that was replayed, and is escaped.

use super::line::{Content, Ending, Hidden, Line, Role, Told};
use super::{Step, StepKind};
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
            let mut add = |kind: StepKind, text: String| {
                steps.push(Step {
                    level: *level,
                    time: *time,
                    kind,
                    text,
                })
            };
            match content {
                Content::Told(told) => add(kind(told), self.sentence(told)),
                Content::Hidden(hidden) => {
                    summary(hidden)
                        .into_iter()
                        .for_each(|text| add(StepKind::Hidden, text));
                    for (label, (count, last)) in &hidden.notes {
                        let value = last
                            .as_ref()
                            .map_or_else(String::new, |last| format!(" → {}", self.value(last)));
                        let repeats = if *count > 1 {
                            format!(" (the last of {})", number(*count))
                        } else {
                            String::new()
                        };
                        add(
                            StepKind::Note,
                            format!("note {}{value}{repeats}", quoted(label, self.bytes)),
                        );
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

    /// The expression, then the same on its operands' values, then its value; none said twice.
    fn working(&self, told: &Told, term: TermId) -> String {
        let mut stages: Vec<String> = vec![source(&told.scope, term, &[], self.bytes)];
        if !told.operands.is_empty() {
            stages.push(source(&told.scope, term, &told.operands, self.bytes));
        }
        stages.extend(self.ending(told));
        stages.dedup();
        stages.join(" → ")
    }

    fn ending(&self, told: &Told) -> Option<String> {
        match &told.ending {
            Ending::Unfinished => Some("failed".into()),
            Ending::Value(Val::Function(closure) | Val::Delayed(_, closure))
                if closure.term == told.term =>
            {
                None
            }
            Ending::Value(value) => Some(self.value(value)),
            Ending::Continued => None,
        }
    }

    fn sentence(&self, told: &Told) -> String {
        let program: &Program = &told.scope.program;
        let above = program.term(told.term).parent;
        let (own, parent) = (program.kind(told.term), program.kind(above));
        let truth = if let Ending::Value(Val::Bool(truth)) = told.ending {
            Some(truth)
        } else {
            None
        };
        let working = || {
            let answered = matches!((own, &told.ending), (Kind::Host { .. }, Ending::Value(_)));
            self.working(told, told.term) + if answered { " (the host's answer)" } else { "" }
        };
        match (told.role, own, parent) {
            (Role::Opened, _, Kind::Open(name, _)) if !program.is_used(above) => {
                format!(
                    "{name} = {}; it is never used, so its history is left out",
                    working()
                )
            }
            (Role::Scrutinee, ..) if program.children(above).len() == 2 => {
                let pattern = program.child(program.child(above, 1), 0);
                format!(
                    "{} = {}",
                    source(&told.scope, pattern, &[], self.bytes),
                    working()
                )
            }
            (Role::Arm, ..)
                if matches!(
                    program.kind(program.child(told.term, 0)),
                    Kind::Pattern(Pattern::Any)
                ) =>
            {
                "no earlier pattern matches, so the `_` or else branch is taken".into()
            }
            (Role::Bound | Role::Opened, _, Kind::Let(name) | Kind::Open(name, _)) => {
                format!("{name} = {}", working())
            }
            (Role::Condition, ..) => {
                let branch = truth.map_or("", |truth| {
                    if truth {
                        ", so the first branch is taken"
                    } else {
                        ", so the else branch is taken"
                    }
                });
                format!("if {}{branch}", working())
            }
            (Role::Guard, ..) => format!("guard {}", working()),
            (Role::Conjunct(decides), ..) if truth == Some(decides) => {
                format!("{}, which decides it", working())
            }
            (Role::Scrutinee, ..) => format!("match {}", working()),
            (Role::Note, Kind::Note(step), _) => {
                format!(
                    "note {}: {}",
                    quoted(&step.name, self.bytes),
                    self.working(told, program.child(told.term, 0))
                )
            }
            (Role::Call, ..) if matches!(told.ending, Ending::Continued) => {
                format!("{}, continued by the next call", self.call(told))
            }
            (Role::Call, ..) => [self.call(told)]
                .into_iter()
                .chain(self.ending(told))
                .collect::<Vec<String>>()
                .join(" → "),
            (Role::Arm, Kind::Arm(names), _) => {
                let values = (0..names.len() as u32)
                    .rev()
                    .map(|index| self.value(&told.env.get(index).value));
                let bound: String = names
                    .iter()
                    .zip(values)
                    .take(8)
                    .map(|(name, value)| format!(", {name} = {value}"))
                    .collect();
                format!(
                    "the arm {} is taken{bound}",
                    source(&told.scope, program.child(told.term, 0), &[], self.bytes)
                )
            }
            (Role::Forced, ..) => format!("forced {}", self.working(told, told.term)),
            (Role::Reused, ..) => {
                format!("reused {}", source(&told.scope, told.term, &[], self.bytes))
            }
            _ => working(),
        }
    }

    /// `name(arguments)`, or for a closure without a name, `for parameter = argument`.
    fn call(&self, told: &Told) -> String {
        let program: &Program = &told.scope.program;
        let (mut first, mut arguments): (TermId, Vec<(String, String)>) = (told.term, Vec::new());
        while let Kind::Lam(lambda) = program.kind(first) {
            let value = &told.env.get(arguments.len() as u32).value;
            arguments.push((lambda.parameter.to_string(), readable(value, self.bytes)));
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
        let parent = program.term(first).parent;
        let name = match program.kind(parent) {
            Kind::Let(name) if program.child(parent, 0) == first => Some(name),
            _ => program
                .items
                .binary_search_by_key(&first, |item| item.1)
                .ok()
                .map(|index| &program.items[index].0),
        };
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

fn kind(told: &Told) -> StepKind {
    match (told.role, told.scope.program.kind(told.term)) {
        (Role::Note, _) => StepKind::Note,
        (Role::Call | Role::Forced | Role::Reused, _) => StepKind::Call,
        (_, Kind::Host { .. }) => StepKind::Answer,
        (Role::Bound | Role::Opened, _) => StepKind::Binding,
        (Role::Result | Role::Inner, _) => StepKind::Expression,
        _ => StepKind::Decision,
    }
}

fn summary(hidden: &Hidden) -> Option<String> {
    let counts = [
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
