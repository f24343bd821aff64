//! The programs, rules and limits in the records of a file, contributing runs included.

use std::collections::{BTreeMap, BTreeSet};

use super::Digest;
use super::canonical::{program_digest, rule_digest, run_digest};
use super::index::Index;
use super::walk::each_source;
use crate::base::fault::Fallible;
use crate::base::limits::{Limit, Limits};
use crate::run::{Run, RunRef, Token};

/// A constant that differs from run to run makes a rule of each, so only this many are listed, and
/// as many snapshots.
const LISTED: usize = 100;

/// How often something was met.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tally {
    /// As the run of an entry.
    pub entries: u64,
    /// As a run that another drew on. Each counts once.
    pub contributing: u64,
}

/// The runs that ended at one limit, which their writer had set below its default.
pub struct Lowered {
    /// The default.
    pub default: u64,
    /// The lowest and the highest setting.
    pub settings: (u64, u64),
    /// How many there are.
    pub tally: Tally,
}

/// A run whose rule is not among the allowed ones.
#[derive(Clone, Copy)]
pub struct Stranger {
    /// Its rule's digest.
    pub rule: Digest,
    /// Whether the entry only draws on it.
    pub is_contributing: bool,
}

/// What the records so far hold. Nothing here is replayed.
#[derive(Default)]
pub struct Census {
    /// Every program.
    pub programs: BTreeMap<Digest, Tally>,
    /// The first rules that were met.
    pub rules: BTreeMap<Digest, Tally>,
    /// The runs of all further rules.
    pub other_rules: Tally,
    /// The first snapshots that were met, each with the runs that name it.
    pub snapshots: BTreeMap<Digest, Tally>,
    /// The runs that name any further snapshot.
    pub other_snapshots: Tally,
    /// How many entries are failures.
    pub failures: u64,
    /// By the limit's name.
    pub lowered: BTreeMap<&'static str, Lowered>,
    allowed: Vec<Digest>,
    /// For each contributing run, its place in `strangers`, or one beyond all if it has none.
    seen: Index,
    /// The rules that contributing runs should not have had.
    strangers: Vec<Digest>,
}

impl Census {
    /// Without any `allowed` rules, all are.
    pub fn new(allowed: &[Digest]) -> Self {
        Self {
            allowed: allowed.to_vec(),
            ..Self::default()
        }
    }

    /// Counts an entry's run and those that it draws on, and gives one with a rule that is not allowed.
    pub(crate) fn add(&mut self, run: &Run) -> Fallible<Option<Stranger>> {
        let outcome: Option<Token<'_>> = run.tape.get(run.outcome);
        self.failures += u64::from(matches!(
            outcome,
            Some(Token::Failed(_) | Token::Exceeded(..))
        ));
        // A snapshot is an input, and has no rule.
        let is_seen = |own: &Self, run: &RunRef| {
            Ok(run.is_snapshot() || own.seen.get(run_digest(run))?.is_some())
        };
        each_source(run, self, is_seen, Self::add_source)?;
        if let Some(rule) = self.count(run, |tally| tally.entries += 1) {
            return Ok(Some(Stranger {
                rule,
                is_contributing: false,
            }));
        }
        let stranger: Option<&Digest> = self.stranger(self.inherited(run)?);
        Ok(stranger.map(|&rule| Stranger {
            rule,
            is_contributing: true,
        }))
    }

    fn add_source(&mut self, run: &RunRef) -> Fallible<()> {
        let mut place: u64 = self.inherited(run)?;
        if let Some(rule) = self.count(run, |tally| tally.contributing += 1) {
            if self.strangers.last() != Some(&rule) {
                self.strangers.push(rule);
            }
            place = self.strangers.len() as u64 - 1;
        }
        self.seen.insert(run_digest(run), place);
        Ok(())
    }

    /// The first place in `strangers` that any of the run's sources has.
    fn inherited(&self, run: &Run) -> Fallible<u64> {
        run.tape
            .sources()
            .iter()
            .try_fold(u64::MAX, |first, source| {
                let place: Option<u64> = self.seen.get(run_digest(&source.run))?;
                Ok(place.map_or(first, |place| place.min(first)))
            })
    }

    fn stranger(&self, place: u64) -> Option<&Digest> {
        self.strangers.get(usize::try_from(place).ok()?)
    }

    /// Gives the run's rule if that is not allowed.
    fn count(&mut self, run: &Run, count: impl Fn(&mut Tally)) -> Option<Digest> {
        count(self.programs.entry(program_digest(run)).or_default());
        if let Some(Token::Exceeded(limit, setting)) = run.tape.get(run.outcome)
            && setting < Limits::DEFAULT.get(limit)
        {
            count(&mut self.note_lowered(limit, setting).tally);
        }
        let mut has_others: bool = false;
        for snapshot in BTreeSet::from_iter(run.tape.snapshots().map(run_digest)) {
            if self.snapshots.len() < LISTED || self.snapshots.contains_key(&snapshot) {
                count(self.snapshots.entry(snapshot).or_default());
            } else {
                has_others = true;
            }
        }
        if has_others {
            count(&mut self.other_snapshots);
        }
        let rule: Digest = rule_digest(run);
        if self.rules.len() < LISTED || self.rules.contains_key(&rule) {
            count(self.rules.entry(rule).or_default());
        } else {
            count(&mut self.other_rules);
        }
        (!self.allowed.is_empty() && !self.allowed.contains(&rule)).then_some(rule)
    }

    fn note_lowered(&mut self, limit: Limit, setting: u64) -> &mut Lowered {
        let lowered: &mut Lowered = self.lowered.entry(limit.name()).or_insert(Lowered {
            default: Limits::DEFAULT.get(limit),
            settings: (setting, setting),
            tally: Tally::default(),
        });
        let (lowest, highest): (u64, u64) = lowered.settings;
        lowered.settings = (lowest.min(setting), highest.max(setting));
        lowered
    }
}
