//! How the figures in a result were worked out.

use super::Trace;
use super::trace::free;
use super::wording::{Role, shown};
use crate::machine::watch::Site;
use crate::value::mark::{self, Mark};
use crate::value::{Datum, Val};

const MOST_LINES: usize = 4;
/// A sum of more terms is told by its largest.
const FEW_TERMS: usize = 3;

pub(super) fn magnitude(value: &Val) -> Option<f64> {
    #[cfg(feature = "decimal")]
    if let Val::Decimal(own) = value {
        return Some((own.mantissa() as f64 / 10f64.powi(own.scale() as i32)).abs());
    }
    if let Val::Float(own) = value {
        Some(own.abs())
    } else {
        value.to_integer::<i128>().map(|own| (own as f64).abs())
    }
}

/// A step that is still to be told.
struct Part {
    step: Mark,
    /// What stands before it.
    name: String,
    value: String,
    chosen: Option<Mark>,
}

impl Trace {
    /// The step that made the latest number in the result, or that failed.
    fn figure(&self) -> Option<Part> {
        let Ok(result) = &self.result else {
            let step: Mark = self
                .reached()
                .rfind(|&own| self.step(own).key.is_some() && self.step(own).value.is_none())?;
            return (self.is_computed(step) || self.role(step) == Role::Read).then(|| Part {
                step,
                name: String::new(),
                value: "failed".into(),
                chosen: None,
            });
        };
        let (mut waiting, mut found): (Vec<(&Datum, Mark)>, Vec<Part>) =
            (vec![(result, Mark::NONE)], Vec::new());
        for _ in 0..64 {
            let Some((value, around)) = waiting.pop() else {
                break;
            };
            let (own, step): (Val, Mark) = (
                mark::unread(|| value.to_val(&mut 2, &free())),
                self.origin(value.via()),
            );
            waiting.extend(
                value
                    .bare()
                    .items()
                    .iter()
                    .take(16)
                    .map(|item| (item, if self.is_computed(step) { step } else { around })),
            );
            // An operation such as `max` only chooses among what was given.
            let chosen: Option<Mark> = self.graph.source_of(step).map(|_| step);
            let step: Mark = if chosen.is_some() { around } else { step };
            found.extend(
                (magnitude(&own).is_some() && self.is_computed(step)).then(|| Part {
                    step,
                    name: String::new(),
                    value: shown(&own),
                    chosen,
                }),
            );
        }
        found.into_iter().max_by_key(|own| self.step(own.step).end)
    }

    fn is_computed(&self, step: Mark) -> bool {
        matches!(self.role(step), Role::Operator | Role::Operation)
    }

    /// Each line, with the steps whose sources it rests on.
    pub(super) fn formula(&self) -> Vec<(String, Vec<Mark>)> {
        let mut waiting: std::collections::VecDeque<Part> = self.figure().into_iter().collect();
        let (mut lines, mut told): (Vec<(String, Vec<Mark>)>, Vec<Mark>) = Default::default();
        while let Some(Part {
            step,
            name,
            value,
            chosen,
        }) = waiting.pop_front().filter(|_| lines.len() < MOST_LINES)
        {
            if told.contains(&step) {
                continue;
            }
            told.push(step);
            let terms: Vec<Mark> = self.terms(step);
            let size = |own: &Mark| {
                self.step(*own)
                    .value
                    .as_ref()
                    .and_then(magnitude)
                    .unwrap_or(0.0)
            };
            if let Some(&largest) = terms
                .iter()
                .max_by(|a, b| size(a).total_cmp(&size(b)))
                .filter(|_| terms.len() > FEW_TERMS)
            {
                let count: usize = terms.iter().filter(|own| size(own) > 0.0).count();
                lines.push((
                    format!(
                        "{name}{} → {value}, of {} terms",
                        self.code(step),
                        terms.len()
                    ),
                    vec![step],
                ));
                let (lead, origin): (&str, Mark) = (
                    if count == 1 {
                        "the only one that counts"
                    } else {
                        "the largest"
                    },
                    self.origin(largest),
                );
                let text: String = self.working(
                    if self.is_computed(origin) {
                        origin
                    } else {
                        largest
                    },
                    true,
                    None,
                );
                lines.push((
                    format!(
                        "{lead}: {text}{}",
                        self.item_of(&self.direct_sources(largest))
                    ),
                    vec![largest],
                ));
                continue;
            }
            let passed: Mark = self.origin(self.step(step).from);
            let chosen: Option<Mark> = chosen.or(self.graph.source_of(passed).map(|_| passed));
            let item: String = self.item_of(chosen.as_slice());
            lines.push((
                format!("{name}{}{item}", self.working(step, true, Some(value))),
                chosen.into_iter().chain([step]).collect(),
            ));
            let mut named: Vec<Mark> = self.leaves(step, true);
            named.sort_by(|a, b| size(b).total_cmp(&size(a)));
            for leaf in named
                .into_iter()
                .filter(|&own| self.is_computed(self.origin(own)) && size(&own) > 0.0)
            {
                let name: String = if self.origin(leaf) == leaf {
                    String::new()
                } else {
                    format!("{} = ", self.code(leaf))
                };
                let name: String = if self
                    .code(self.origin(leaf))
                    .starts_with(&name.replace(" = ", " "))
                {
                    String::new()
                } else {
                    name
                };
                waiting.push_back(Part {
                    step: self.origin(leaf),
                    name,
                    value: self
                        .step(leaf)
                        .value
                        .as_ref()
                        .map_or_else(String::new, shown),
                    chosen: None,
                });
            }
        }
        lines
    }

    /// What a sum adds up: by one operation, or by the same one again and again.
    fn terms(&self, step: Mark) -> Vec<Mark> {
        let site = |own: Mark| -> Option<Site> { self.step(own).key.map(|key| key.1) };
        let is_number = |own: &Mark| {
            self.graph
                .source_of(*own)
                .map(|source| &source.value)
                .or(self.step(*own).value.as_ref())
                .and_then(magnitude)
                .is_some()
        };
        if self.role(step) == Role::Operation {
            let is_sum: bool = self.is_sum(step);
            return self
                .graph
                .reads_of(step)
                .iter()
                .copied()
                .filter(|own| {
                    is_sum
                        && is_number(own)
                        && self.role(*own) != Role::Literal
                        && self.step(*own).key.is_some()
                })
                .collect();
        }
        let (mut terms, mut next): (Vec<Mark>, Option<Mark>) = (
            Vec::new(),
            Some(step).filter(|&own| self.code(own).contains('+')),
        );
        while let Some(own) = next {
            let (earlier, added): (Vec<Mark>, Vec<Mark>) = self
                .operands(own)
                .into_iter()
                .partition(|&operand| site(self.origin(operand)) == site(step));
            terms.extend(
                added
                    .into_iter()
                    .filter(is_number)
                    .max_by_key(|&own| site(own)),
            );
            next = earlier
                .first()
                .map(|&own| self.origin(own))
                .filter(|&earlier| earlier < own);
        }
        terms
    }

    /// Says which item of a list these sources are in, if they are in one.
    pub(super) fn item_of(&self, sources: &[Mark]) -> String {
        let paths = sources
            .iter()
            .filter_map(|&own| self.graph.source_of(own))
            .map(|own| &own.path);
        let mut items: Vec<&str> = paths
            .filter_map(|path| path.rfind(']').map(|end| &path[..=end]))
            .collect();
        items.dedup();
        if let [only] = items[..] {
            format!(", for {only}")
        } else {
            String::new()
        }
    }
}
