//! The memory limit of a whole verification: the replays that are kept count against the next one.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::{Cache, Run};
use crate::base::dialect::Dialect;
use crate::base::fault::Fallible;
use crate::base::limits::Limit;

thread_local! {
    /// The bytes that this thread has added to records from files, beyond the lines that it came to:
    /// the replays that it has kept, and the runs that it has read again.
    static ADDED: Cell<u64> = const { Cell::new(0) };
}

#[cfg(feature = "records")]
pub(crate) fn added_bytes() -> u64 {
    ADDED.get()
}

pub(crate) fn note_added(bytes: u64) {
    ADDED.set(ADDED.get().wrapping_add(bytes));
}

/// What the replays of the runs from one file have come to.
#[derive(Default)]
pub(crate) struct Ledger {
    bytes: AtomicU64,
    /// The first that any of them needed.
    pub former_dialect: OnceLock<Dialect>,
}

/// Threads that make many runs each have their own count of them.
pub(crate) type LedgerRef = triomphe::Arc<Arc<Ledger>>;

impl Ledger {
    /// In the replays that are kept.
    pub fn bytes(&self) -> u64 {
        self.bytes.load(Ordering::Relaxed)
    }

    pub(super) fn add(&self, bytes: u64) {
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
        note_added(bytes);
    }
}

impl Cache {
    fn replay_bytes(&self) -> u64 {
        let replays = self.replays.iter().filter_map(|replay| replay.get());
        replays.map(|replay| replay.bytes).sum()
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        if let (Some(ledger), bytes @ 1..) = (self.ledger.get(), self.replay_bytes()) {
            ledger.bytes.fetch_sub(bytes, Ordering::Relaxed);
        }
    }
}

impl Run {
    /// `None` unless it is from a file.
    pub(crate) fn ledger(&self) -> Option<&Ledger> {
        self.cache.get()?.ledger.get().map(|ledger| &***ledger)
    }

    /// What its kept replays hold, if it is from a file.
    pub(crate) fn replay_bytes(&self) -> u64 {
        self.ledger().map_or(0, |_| self.cache().replay_bytes())
    }
}

/// The replays of one run and of all that it draws on.
pub(super) struct Room<'r> {
    root: &'r Run,
    /// How much of the ledger is known to belong to other records.
    unrelated: u64,
}

impl<'r> Room<'r> {
    pub fn of(root: &'r Run) -> Self {
        Self { root, unrelated: 0 }
    }

    /// Tells `replay` how many bytes are taken. The ledger bounds that in constant time, and the
    /// true amount is only counted if the bound leaves too little.
    pub fn fit<T>(&mut self, run: &Run, mut replay: impl FnMut(u64) -> Fallible<T>) -> Fallible<T> {
        let all: u64 = run.ledger().map_or(0, Ledger::bytes);
        let bound: u64 = all.saturating_sub(self.unrelated);
        let outcome: Fallible<T> = replay(bound);
        if let Err(fault) = &outcome
            && let Some((Limit::Memory, _)) = fault.exceeded
            && let taken = self.taken()
            && taken < bound
        {
            self.unrelated = all - taken;
            return replay(taken);
        }
        outcome
    }

    fn taken(&self) -> u64 {
        let (mut seen, mut bytes): (FxHashSet<usize>, u64) = Default::default();
        let mut waiting: Vec<&Run> = vec![self.root];
        while let Some(run) = waiting.pop() {
            bytes += run.replay_bytes();
            let sources = run.tape.sources().iter().map(|source| &source.run);
            waiting.extend(
                sources
                    .filter(|own| seen.insert(own.address()))
                    .map(|own| &**own),
            );
        }
        bytes
    }
}
