use std::fmt;

use crate::upkeep::erase::ErasurePlan;

/// What [`Archive::erase`](crate::Archive::erase) has done.
pub struct Erasure(pub(super) ErasurePlan);

impl Erasure {
    /// The numbers of the entries that lost their content. One that had none is not among them.
    pub fn entries(&self) -> impl Iterator<Item = u64> {
        self.0.entries.iter()
    }

    /// Other entries that still need a run or a snapshot of those, in ascending order: for each that
    /// stays, the first entry with it. Erase these too if that must go, and ask again.
    pub fn still_needed_by(&self) -> Vec<u64> {
        std::collections::BTreeSet::from_iter(self.0.kept.values().copied())
            .into_iter()
            .collect()
    }
}

impl fmt::Debug for Erasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Erasure")
            .field("entries", &format_args!("[{}]", self.0.entries))
            .field("still_needed_by", &self.still_needed_by())
            .finish()
    }
}
