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

impl Trace {
    /// The steps that made the numbers in the result, the latest first, with their values.
    fn figures(&self) -> Vec<(Mark, String)> {
        let (mut waiting, mut found): (Vec<&Datum>, Vec<(Mark, String)>) =
            (self.result.iter().collect(), Vec::new());
        for _ in 0..64 {
            let Some(value) = waiting.pop() else { break };
            waiting.extend(value.bare().items().iter().take(16));
            let own: Val = mark::unread(|| value.to_val(&mut 2, &free()));
            let step: Mark = self.origin(value.via());
            found.extend(
                (magnitude(&own).is_some() && self.is_computed(step)).then(|| (step, shown(&own))),
            );
        }
        found.sort_unstable_by_key(|own| std::cmp::Reverse(self.step(own.0).end));
        found
    }

    fn is_computed(&self, step: Mark) -> bool {
        matches!(self.role(step), Role::Operator | Role::Operation)
    }

    /// Each line, with the steps whose sources it rests on.
    pub(super) fn formula(&self) -> Vec<(String, Vec<Mark>)> {
        let mut waiting: std::collections::VecDeque<(Mark, String, String)> = self
            .figures()
            .into_iter()
            .take(1)
            .map(|(step, value)| (step, String::new(), value))
            .collect();
        let (mut lines, mut told): (Vec<(String, Vec<Mark>)>, Vec<Mark>) = Default::default();
        while let Some((step, name, value)) =
            waiting.pop_front().filter(|_| lines.len() < MOST_LINES)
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
            let is_chosen: bool = self
                .graph
                .source_of(self.origin(self.step(step).from))
                .is_some()
                && self.role(step) == Role::Operation;
            let item: String = if is_chosen {
                self.item_of(&[self.origin(self.step(step).from)])
            } else {
                String::new()
            };
            lines.push((
                format!("{name}{}{item}", self.working(step, true, Some(value))),
                vec![step],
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
                waiting.push_back((
                    self.origin(leaf),
                    name,
                    self.step(leaf)
                        .value
                        .as_ref()
                        .map_or_else(String::new, shown),
                ));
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
