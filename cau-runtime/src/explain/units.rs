//! What the units that contributed are called, and which of them are told first.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::dependence::Paths;
use super::inputs::Given;
use super::line::{Ending, Line, Role};
use crate::print::step_to;
use crate::program::{Kind, Program, spelled};
use crate::value::Val;

/// How many values of one run's inputs are searched for units, and how deep.
const MAX_SEARCHED: usize = 10_000;
const MAX_DEPTH: usize = 8;
const KEY_BYTES: usize = 40;

/// What the stories so far have shown of the other runs, by their numbers.
#[derive(Default)]
pub(super) struct Units {
    /// The variable that each came through, or the host function that gave it.
    names: FxHashMap<usize, String>,
    /// Those that are known to have mattered, and are not told yet.
    urgent: BTreeSet<usize>,
    told: BTreeSet<usize>,
}

impl Units {
    /// The audited function that made it says more than where it was used.
    pub fn name(&self, number: usize, program: &Program) -> Option<String> {
        let is_call: bool = program
            .ids()
            .any(|id| matches!(program.kind(id), Kind::Routine(_)));
        let function = program.routines.definition(0).filter(|_| is_call);
        (function.map(|own| own.1.path.to_string())).or_else(|| self.names.get(&number).cloned())
    }

    pub fn learn_inputs(
        &mut self,
        inputs: &[Given],
        paths: Option<&Paths>,
        number: &dyn Fn(&Val) -> Option<usize>,
    ) {
        let mut waiting: VecDeque<(String, &Val, usize)> = inputs
            .iter()
            .map(|own| (own.name.to_string(), &own.value, 0))
            .collect();
        let mut room: usize = MAX_SEARCHED;
        while let Some((path, value, depth)) = waiting.pop_front() {
            if let Some(number) = number(value) {
                let matters: bool =
                    paths.is_some_and(|all| all.has(&path) || all.within(&path).next().is_some());
                self.urgent
                    .extend((matters && !self.told.contains(&number)).then_some(number));
                self.names.entry(number).or_insert(path);
            } else if depth < MAX_DEPTH && value.snapshot_label().is_none() {
                let children: &[Val] = &value.children()[..value.children().len().min(room)];
                room -= children.len();
                for (index, child) in children.iter().enumerate() {
                    let step: Option<String> = step_to(value, index, KEY_BYTES);
                    waiting.extend(step.map(|step| (format!("{path}{step}"), child, depth + 1)));
                }
            }
        }
    }

    pub fn learn_steps(&mut self, lines: &[Line], number: &dyn Fn(&Val) -> Option<usize>) {
        for shown in lines.iter().filter_map(Line::shown) {
            let Ending::Value(value) = &shown.ending else {
                continue;
            };
            let Some(number) = number(value) else {
                continue;
            };
            let matters: bool = shown.role == Role::Opened && shown.is_used != Some(false);
            self.urgent
                .extend((matters && !self.told.contains(&number)).then_some(number));
            if let Kind::Host { path, .. } = shown.kind() {
                self.names
                    .entry(number)
                    .or_insert_with(|| spelled(path).into());
            }
        }
    }

    pub fn set_told(&mut self, number: usize) {
        self.told.insert(number);
        self.urgent.remove(&number);
    }

    /// The nearest run that is known to have mattered, and is not told yet.
    pub fn next_urgent(&self) -> Option<usize> {
        self.urgent.first().copied()
    }

    /// The first of these that is not told yet.
    pub fn untold(&self, mut numbers: impl Iterator<Item = usize>) -> Option<usize> {
        numbers.find(|own| !self.told.contains(own))
    }
}
