//! The runs that a reader has in memory.
//!
//! A run is held together with all that it draws on. So a digest stands for one `Run` throughout a
//! record, however often the file repeats it or the reader has read it again.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Digest;
use super::canonical::run_digest;
use crate::run::{LedgerRef, RunRef, note_added};

/// What a run takes in memory besides its tape, with its place here and a small replay.
const OVERHEAD: u64 = 512;
/// How much is kept beyond the current record at first.
const FIRST_SPARE: u64 = 2 << 10;
/// Each miss adds a little to that, up to a point.
const SPARE_PER_MISS: u64 = 64;
const USUAL_SPARE: u64 = 1 << 20;
/// A miss that reads this much again adds all of it.
const COSTLY: u64 = 16 << 10;
/// The replays of other runs than the current record's may take one part in this many of the room.
const REPLAY_SHARE: u64 = 32;
/// The same for other snapshots, with their decoded tables.
const SNAPSHOT_SHARE: u64 = 4;
/// So many snapshots are kept however long ago they were used, since each is costly to read again.
const LASTING_SNAPSHOTS: usize = 8;

/// So many runs are held in passing, each of at most so many bytes.
const PASSING_RUNS: usize = 4;
pub(super) const PASSING_BYTES: u32 = 4 << 10;

/// The bytes that a sweep may still keep.
struct Allowance {
    replays: u64,
    snapshots: u64,
}

impl Allowance {
    /// Says whether the run fits.
    fn take(&mut self, held: &HeldRun) -> bool {
        let (left, bytes): (&mut u64, u64) = match held.run.is_snapshot() {
            true => (&mut self.snapshots, held.bytes + held.run.replay_bytes()),
            false => (&mut self.replays, held.run.replay_bytes()),
        };
        left.checked_sub(bytes).map(|rest| *left = rest).is_some()
    }
}

#[derive(Clone)]
pub(super) struct HeldRun {
    pub run: RunRef,
    /// How many units and functions its result has.
    pub parts: u32,
    /// At least the bytes of the run with all that it draws on.
    pub bound: u64,
    bytes: u64,
    last_use: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Amount {
    runs: u64,
    /// Of their tapes.
    pub bytes: u64,
    /// The share of snapshots in that.
    table_bytes: u64,
}

impl Amount {
    fn add(&mut self, run: &HeldRun) {
        self.runs += 1;
        self.bytes += run.bytes;
        self.table_bytes += if run.run.is_snapshot() { run.bytes } else { 0 };
    }

    fn weight(self) -> u64 {
        self.bytes + self.runs * OVERHEAD
    }
}

#[derive(Default)]
pub(super) struct Held {
    runs: FxHashMap<Digest, HeldRun>,
    /// The latest entries' runs, which draw on nothing. Most are never named again, so they join
    /// `runs` only when a line comes that may name them.
    passing: VecDeque<(Digest, RunRef)>,
    pub amount: Amount,
    /// What the last sweep left.
    kept: Amount,
    /// What misses have added to `FIRST_SPARE`.
    earned: u64,
    clock: u64,
    pub ledger: LedgerRef,
    /// The least that the ledger has shown since the last sweep.
    kept_replays: u64,
}

impl Held {
    pub fn get(&self, digest: Digest) -> Option<&HeldRun> {
        self.runs.get(&digest)
    }

    #[inline]
    pub fn pass(&mut self, digest: Digest, run: &RunRef) {
        if self.passing.len() == PASSING_RUNS {
            self.passing.pop_front();
        }
        self.passing.push_back((digest, run.clone()));
    }

    /// Makes the runs that are held in passing known to the other methods.
    pub fn settle(&mut self) {
        while let Some((digest, run)) = self.passing.pop_front() {
            self.add(digest, run);
        }
    }

    /// Adds a run whose sources are held, unless it is held already.
    pub fn add(&mut self, digest: Digest, run: RunRef) -> &HeldRun {
        let sources = run.tape.sources().iter();
        let drawn_on: u64 = sources
            .filter_map(|source| self.get(run_digest(&source.run)))
            .fold(0, |sum, source| sum.saturating_add(source.bound));
        for snapshot in run.tape.snapshots() {
            self.take_up(run_digest(snapshot));
        }
        self.clock += 1;
        let held: &mut HeldRun = self.runs.entry(digest).or_insert_with(|| {
            run.cache().digest.get_or_init(|| digest.0);
            run.cache().ledger.get_or_init(|| self.ledger.clone());
            let bytes: u64 = run.tape.bytes() as u64;
            let held: HeldRun = HeldRun {
                parts: run.parts_between(run.outcome, run.tape.len()),
                bound: drawn_on.saturating_add(bytes),
                last_use: 0,
                run,
                bytes,
            };
            self.amount.add(&held);
            held
        });
        held.last_use = self.clock;
        held
    }

    /// Gives a held run, and counts that as a use.
    pub fn take_up(&mut self, digest: Digest) -> Option<HeldRun> {
        self.clock += 1;
        let held: &mut HeldRun = self.runs.get_mut(&digest)?;
        held.last_use = self.clock;
        Some(held.clone())
    }

    /// Learns from the runs that had to be read again since `before`. Long histories that take
    /// turns would otherwise push each other out at every entry.
    pub fn note_miss(&mut self, before: Amount) {
        let missed: u64 = self.amount.weight() - before.weight();
        note_added(missed);
        self.earned = self.earned.saturating_add(match missed {
            1..COSTLY if self.earned < USUAL_SPARE => SPARE_PER_MISS,
            0..COSTLY => 0,
            COSTLY.. => missed,
        });
    }

    pub fn is_due(&mut self, room: u64) -> bool {
        let replays: u64 = self.ledger.bytes();
        self.kept_replays = self.kept_replays.min(replays);
        // Keeping a table costs a sweep no more than keeping a small run, so it puts none off.
        let tables: u64 = self.kept.table_bytes;
        self.amount.weight() - tables > 2 * (self.kept.weight() - tables + FIRST_SPARE)
            || replays - self.kept_replays > room / REPLAY_SHARE
    }

    /// Keeps `current`, and the snapshots and runs that were used last as far as they fit in half of `room`.
    pub fn sweep(&mut self, current: Digest, room: u64) {
        self.settle();
        let mut order: Vec<(Reverse<u64>, Digest)> = (self.runs.iter())
            .map(|(&digest, held)| (Reverse(held.last_use), digest))
            .collect();
        order.sort_unstable_by_key(|run| run.0);
        let mut others: FxHashMap<Digest, HeldRun> = std::mem::take(&mut self.runs);
        self.amount = Amount::default();
        let (replays, snapshots): (u64, u64) = (u64::MAX, u64::MAX);
        self.keep(
            current,
            &mut others,
            u64::MAX,
            &mut Allowance { replays, snapshots },
        );
        let mut allowance: Allowance = Allowance {
            replays: room / REPLAY_SHARE,
            snapshots: room / SNAPSHOT_SHARE,
        };
        let is_snapshot =
            |digest: &Digest| others.get(digest).is_some_and(|own| own.run.is_snapshot());
        let lasting = order.iter().map(|own| own.1).filter(is_snapshot);
        for digest in Vec::from_iter(lasting.take(LASTING_SNAPSHOTS)) {
            // One that does not fit stays among the others, or a run could be kept without it.
            if let Entry::Occupied(held) = others.entry(digest)
                && self.amount.bytes + held.get().bytes <= room / 2
                && allowance.take(held.get())
            {
                self.amount.add(held.get());
                self.runs.insert(digest, held.remove());
            }
        }
        let spare: u64 = FIRST_SPARE.saturating_add(self.earned).min(room / 4);
        let enough: u64 = self.amount.weight() + spare;
        for (_, digest) in order {
            if self.amount.weight() >= enough
                || !self.keep(digest, &mut others, room / 2, &mut allowance)
            {
                break;
            }
        }
        drop(others);
        (self.kept, self.kept_replays) = (self.amount, self.ledger.bytes());
    }

    /// Takes a run over from `others`, after its sources. Says whether all fitted in `most` bytes,
    /// and in the allowance.
    fn keep(
        &mut self,
        digest: Digest,
        others: &mut FxHashMap<Digest, HeldRun>,
        most: u64,
        allowance: &mut Allowance,
    ) -> bool {
        let Some(run) = others.get(&digest).map(|held| held.run.clone()) else {
            return true;
        };
        let others = RefCell::new(others);
        let kept: Result<(), ()> = run.after_sources(
            |run| !others.borrow().contains_key(&run_digest(run)),
            |run| {
                let digest: Digest = run_digest(run);
                let held: HeldRun = others.borrow_mut().remove(&digest).ok_or(())?;
                if self.amount.bytes + held.bytes > most || !allowance.take(&held) {
                    return Err(());
                }
                self.amount.add(&held);
                self.runs.insert(digest, held);
                Ok(())
            },
        );
        kept.is_ok()
    }
}
