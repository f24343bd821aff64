//! The programs and runs that nothing has named yet. The chain of entries does not cover them.
//!
//! A line names only earlier ones. So once each is named by another, an entry reaches them all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Digest;

#[derive(Clone, Copy)]
pub(super) struct Statement {
    pub line: u64,
    /// What the line states.
    pub noun: &'static str,
    /// Where the run stands among the earlier lines. `None` for a program.
    pub place: Option<u64>,
}

#[derive(Default)]
pub(super) struct Unreached {
    /// Those since the last entry.
    fresh: FxHashMap<Digest, Statement>,
    /// Those that an entry has passed over. A later one may still reach them.
    passed: FxHashMap<Digest, Statement>,
    /// Those among `passed` that are named since the last entry. That counts only once the next
    /// entry is whole, since a torn end is taken off.
    claimed: FxHashSet<Digest>,
}

impl Unreached {
    pub fn len(&self) -> usize {
        self.fresh.len() + self.passed.len()
    }

    pub fn state(&mut self, digest: Digest, statement: Statement) {
        if !self.passed.contains_key(&digest) {
            self.fresh.entry(digest).or_insert(statement);
        }
    }

    pub fn name(&mut self, digest: Digest) {
        if self.fresh.remove(&digest).is_none() && self.passed.contains_key(&digest) {
            self.claimed.insert(digest);
        }
    }

    pub fn end_entry(&mut self) {
        if !self.claimed.is_empty() {
            for digest in std::mem::take(&mut self.claimed) {
                self.passed.remove(&digest);
            }
        }
        if !self.fresh.is_empty() {
            self.passed.extend(std::mem::take(&mut self.fresh));
        }
    }

    /// Those before the last entry, in the order of their lines.
    pub fn passed_over(&self) -> Vec<(Digest, Statement)> {
        let mut all: Vec<(Digest, Statement)> = (self.passed.iter())
            .map(|(&digest, &statement)| (digest, statement))
            .collect();
        all.sort_unstable_by_key(|own| own.1.line);
        all
    }
}
