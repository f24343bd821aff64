//! Named steps, and the queries on them. A query needs only the order of last occurrences.

use std::collections::BTreeMap;
use std::sync::Arc;

use cau_syntax::fuel::{FREE_NAMES, TICKS_PER_CALL};

use super::{Machine, Next, stuck};
use crate::base::fault::{ErrorKind, Fallible};
use crate::base::limits::{Budget, Limit};
use crate::program::{NamedStep, Program, TermId};
use crate::trail::Rule;
use crate::value::Val;

#[derive(Default)]
pub(super) struct History {
    /// The latest step stays out of the map, so that a loop on one function never touches it.
    latest: Option<NamedStep>,
    /// When each name last occurred, and whether it was ever a note's.
    earlier: BTreeMap<Arc<str>, (u64, bool)>,
    clock: u64,
}

impl History {
    #[inline]
    pub fn record(&mut self, step: &NamedStep) {
        if !self
            .latest
            .as_ref()
            .is_some_and(|latest| Arc::ptr_eq(&latest.name, &step.name))
        {
            self.file_latest();
            self.latest = Some(step.clone());
        }
    }

    fn file_latest(&mut self) {
        if let Some(NamedStep { name, is_note }) = self.latest.take() {
            self.clock += 1;
            let entry = self.earlier.entry(name).or_default();
            *entry = (self.clock, entry.1 || is_note);
        }
    }

    pub fn join(&mut self, steps: &[NamedStep], budget: &Budget) -> Result<(), Limit> {
        budget.spend(steps.len().saturating_sub(FREE_NAMES) as u64 * TICKS_PER_CALL)?;
        steps.iter().for_each(|step| self.record(step));
        Ok(())
    }

    fn last_time(&mut self, name: &str) -> Option<u64> {
        self.file_latest();
        self.earlier.get(name).map(|entry| entry.0)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.earlier.len() * 64
    }

    pub fn finish(mut self) -> Box<[NamedStep]> {
        if self.earlier.is_empty() {
            return self.latest.into_iter().collect();
        }
        self.file_latest();
        let mut steps: Vec<(Arc<str>, (u64, bool))> = self.earlier.into_iter().collect();
        steps.sort_unstable_by_key(|step| step.1.0);
        steps
            .into_iter()
            .map(|(name, (_, is_note))| NamedStep { name, is_note })
            .collect()
    }
}

impl Machine<'_, '_> {
    pub(super) fn query_history(&mut self, program: &Program, term: TermId) -> Fallible<Next> {
        self.require_unit(program, term)?;
        let mut times = program
            .children(term)
            .iter()
            .map(|&name| self.unit.history.last_time(program.kind(name).text()?));
        let (wanted, cancelled) = (times.next().flatten(), times.next().flatten());
        self.trail = self.unit.builder.step(self.trail, Rule::Inspect);
        Ok(Next::Return(Val::Bool(
            wanted.is_some() && wanted >= cancelled,
        )))
    }

    pub(super) fn require_unit(&self, program: &Program, term: TermId) -> Fallible<()> {
        if self.outer_units.is_empty() {
            let message = "there is no history to inspect outside a unit; run this inside `!{ … }`";
            return Err(stuck(
                ErrorKind::InspectionLocked,
                message.into(),
                program,
                term,
            ));
        }
        Ok(())
    }
}
