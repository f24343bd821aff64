//! The named steps that may have influenced a value.

use crate::base::heap::{Shared, Weigh};
use crate::program::{Name, NamedStep};

/// Each name, with those that came after it by every route. Both are sorted. That is all that
/// `history.contains` and `history.since` need, so it does not grow with the length of a run.
struct Steps(Vec<(Name, Vec<Name>)>);

impl Steps {
    fn size(&self) -> usize {
        self.0.iter().map(|step| 2 + step.1.len()).sum()
    }
}

impl Weigh for Steps {
    fn owned_bytes(&self) -> usize {
        self.size() * size_of::<Name>()
    }
}

#[derive(Clone)]
pub(crate) struct Influence(Shared<Steps>);

impl Default for Influence {
    fn default() -> Self {
        Self(Shared::EMPTY)
    }
}

impl Influence {
    /// That of a history, which has each name once, in the order of last occurrence.
    pub fn of_history(history: &[NamedStep]) -> Self {
        let step = |(index, own): (usize, &NamedStep)| {
            let mut later: Vec<Name> = history[index + 1..]
                .iter()
                .map(|it| it.name.clone())
                .collect();
            later.sort_unstable();
            (own.name.clone(), later)
        };
        let mut steps: Vec<(Name, Vec<Name>)> = history.iter().enumerate().map(step).collect();
        steps.sort_unstable();
        Self::of(steps)
    }

    fn of(steps: Vec<(Name, Vec<Name>)>) -> Self {
        if steps.is_empty() {
            Self::default()
        } else {
            Self(Shared::new(Steps(steps)))
        }
    }

    fn steps(&self) -> &[(Name, Vec<Name>)] {
        self.0.get().map_or(&[], |steps| &steps.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.get().is_none()
    }

    /// Adds another route, and gives the work that this took.
    pub fn add(&mut self, other: &Self) -> usize {
        if self.is_empty() || other.is_empty() || self.0.address() == other.0.address() {
            if self.is_empty() {
                self.clone_from(other);
            }
            return 0;
        }
        let mut steps: Vec<(Name, Vec<Name>)> = [self.steps(), other.steps()].concat();
        steps.sort_by(|a, b| a.0.cmp(&b.0));
        steps.dedup_by(|second, first| {
            let is_same = first.0 == second.0;
            if is_same {
                first.1.retain(|name| second.1.binary_search(name).is_ok());
            }
            is_same
        });
        let work = self.0.size() + other.0.size();
        if steps != self.steps() {
            *self = Self::of(steps);
        }
        work
    }

    /// Notes that a step of this name has come after all these, and gives the work that this took.
    pub fn precede(&mut self, name: &Name) -> usize {
        let place =
            |step: &(Name, Vec<Name>)| step.1.binary_search(name).err().filter(|_| step.0 != *name);
        if self.steps().iter().all(|step| place(step).is_none()) {
            return self.steps().len();
        }
        let mut steps = self.steps().to_vec();
        for step in &mut steps {
            if let Some(place) = place(step) {
                step.1.insert(place, name.clone());
            }
        }
        *self = Self::of(steps);
        self.0.size()
    }

    /// Whether one of `wanted` is here, by a route on which none of `cancelling` came after it.
    pub fn has(&self, wanted: &[&str], cancelling: &[&str]) -> bool {
        let stands = |later: &[Name]| !later.iter().any(|name| cancelling.contains(&&**name));
        self.steps()
            .iter()
            .any(|(name, later)| wanted.contains(&&**name) && stands(later))
    }
}

/// What influenced a variable's value.
pub(crate) struct Bound {
    /// For a `let!` variable, only what chose its unit.
    pub influence: Influence,
    /// The unit that it was bound in, which has seen that already.
    pub unit: u64,
}

/// What influenced a unit.
#[derive(Default)]
pub(crate) struct UnitInfluence {
    /// What reached it by another route than its trail.
    pub beyond_trail: Influence,
    /// That, and its own history.
    pub whole: Influence,
    /// What its value depends on, and so any unit or function in that value.
    pub of_value: Influence,
}

impl Weigh for Bound {}
impl Weigh for UnitInfluence {}
