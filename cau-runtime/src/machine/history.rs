//! Named steps, and the queries on them. A query needs only the order of last occurrences.

use std::collections::BTreeMap;
use std::sync::Arc;

use cau_syntax::fuel::{FREE_NAMES, TICKS_PER_CALL};

use super::{Machine, Next, stuck};
use crate::base::fault::{ErrorKind, Fallible, Fault, Need};
use crate::base::limits::{Budget, Limit};
use crate::program::name::is_path;
use crate::program::{Alias, NamedStep, Program, TermId};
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

    /// Whether one of `wanted` has occurred, and none of `cancelling` after it.
    fn has(&mut self, wanted: &[&str], cancelling: &[&str]) -> bool {
        self.file_latest();
        let last = |names: &[&str]| {
            names
                .iter()
                .filter_map(|&name| Some(self.earlier.get(name)?.0))
                .max()
        };
        last(wanted).is_some() && last(wanted) >= last(cancelling)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.earlier.len() * 64
    }

    pub fn finish(mut self) -> Box<[NamedStep]> {
        if self.earlier.is_empty() {
            return self.latest.into_iter().collect();
        }
        self.so_far()
    }

    /// Each name once, in the order of last occurrence.
    fn so_far(&mut self) -> Box<[NamedStep]> {
        self.file_latest();
        let mut steps: Vec<(&Arc<str>, &(u64, bool))> = self.earlier.iter().collect();
        steps.sort_unstable_by_key(|step| step.1.0);
        let step = |(name, &(_, is_note)): (&Arc<str>, &(u64, bool))| NamedStep {
            name: name.clone(),
            is_note,
        };
        steps.into_iter().map(step).collect()
    }
}

impl Machine<'_, '_> {
    #[inline(always)]
    pub(super) fn named_step(&mut self, step: &NamedStep) {
        self.unit.history.record(step);
        self.track(|tracker| tracker.step(step));
    }

    /// For a value that may depend on anything that the unit has done.
    pub(super) fn depend_on_unit(&mut self) {
        if let Some(tracker) = &mut self.tracker {
            tracker.depend_on_unit(&self.unit.history.so_far());
        }
    }

    pub(super) fn query_history(&mut self, program: &Program, term: TermId) -> Fallible<Next> {
        self.require_unit(program, term)?;
        let name = |index: usize| program.kind(*program.children(term).get(index)?).text();
        let (wanted, cancelling) = (name(0), name(1));
        let by_trail = self
            .unit
            .history
            .has(wanted.as_slice(), cancelling.as_slice());
        self.depend_on_unit();
        self.within(self.check_work(), program, term)?;
        let answer = match (self.answers.aliases(), &self.tracker) {
            (None, _) => by_trail,
            (Some(_), None) => return Err(Fault::needs(Need::Influence)),
            (Some(aliases), Some(tracker)) => {
                let [wanted, cancelling] =
                    [wanted, cancelling].map(|name| spellings(name, aliases));
                self.unit.history.has(&wanted, &cancelling)
                    || tracker.beyond_trail().has(&wanted, &cancelling)
            }
        };
        self.answers.saw_query(answer);
        if answer != by_trail {
            self.answers.saw_influence();
        }
        self.trail = self.unit.builder.step(self.trail, Rule::Inspect);
        Ok(Next::Return(Val::Bool(answer)))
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

/// The names of the steps that a query means by this one.
fn spellings<'n>(name: Option<&'n str>, aliases: &'n [Alias]) -> Vec<&'n str> {
    // A host call goes by the last segment of its path.
    let last = name
        .filter(|name| is_path(name))
        .and_then(|path| path.rsplit("::").next());
    let mut names: Vec<&str> = name.into_iter().chain(last).collect();
    // From a name to the function that it stands for, and from there to its other names.
    for (from, to) in [(0, 1), (1, 0)] {
        let known = aliases
            .iter()
            .filter(|alias| names.contains(&&*alias[from]));
        names.extend(known.map(|alias| &*alias[to]).collect::<Vec<&str>>());
    }
    names
}
