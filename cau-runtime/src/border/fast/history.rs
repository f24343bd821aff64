//! History queries on the fast path. Each is one bit, which the steps that it names set and clear.
//!
//! The macro allows this only in a block that is one unit. There the trail's answer is the whole
//! answer, unless a function has another name or a step may have come by another route.

use cau_syntax::fuel::FREE_NAMES;

use super::Cx;
use crate::machine::Detail;
use crate::run::{Origin, Replayed, Tape, Token};
use crate::value::{Unit, Val};

/// The replay of a source that is a unit, and that unit.
fn unit_of(source: &Origin) -> Option<(&Replayed, &Unit)> {
    let replayed: &Replayed = source.run.replayed(Detail::Influence).ok()?;
    if let Val::Unit(unit) = replayed.parts.get(source.part as usize)? {
        Some((replayed, unit))
    } else {
        None
    }
}

/// Whether a step of this name may have influenced the source. `None` if it knows of other names.
fn may_have(source: &Origin, wanted: &str) -> Option<bool> {
    if let Some(has_it) = source.run.has_step(wanted) {
        return Some(has_it);
    }
    let (replayed, unit): (&Replayed, &Unit) = unit_of(source)?;
    // A unit or function within it has a history of its own.
    let is_plain: bool =
        replayed.aliases.is_empty() && !replayed.suspends && replayed.parts.len() == 1;
    let whole = &unit.influence.get()?.whole;
    is_plain.then(|| {
        [whole, &replayed.influence]
            .iter()
            .any(|own| own.has(&[wanted], &[]))
    })
}

/// The queries that the source's history meets and cancels, unless that depends on an order.
fn without_replay(source: &Origin, queries: &[&[&str]]) -> Option<(u64, u64)> {
    let (mut met, mut cancelled): (u64, u64) = (0, 0);
    for (index, names) in queries.iter().enumerate() {
        let has = |place: usize| {
            names
                .get(place)
                .map_or(Some(false), |own| source.run.has_step(own))
        };
        met |= u64::from(has(0)?) << index;
        cancelled |= u64::from(has(1)?) << index;
    }
    (met & cancelled == 0).then_some((met, cancelled))
}

impl Cx {
    /// A named step has occurred, which meets and cancels these queries.
    #[inline(always)]
    pub fn step(&self, met: u64, cancelled: u64) {
        self.queries.set(self.queries.get() & !cancelled | met);
    }

    /// The history of this input joins. A query is its wanted name, and then any that cancels it.
    pub fn join(&self, input: usize, queries: &[&[&str]]) -> Option<()> {
        let tape: &Tape = &self.encoder.borrow().tape;
        let Token::Source(source) = tape.get((0..input).fold(0, |index, _| tape.skip(index)))?
        else {
            return None;
        };
        let source: &Origin = &tape.sources()[source as usize];
        if let Some((met, cancelled)) = without_replay(source, queries) {
            self.step(met, cancelled);
            return Some(());
        }
        let steps = &unit_of(source)?.1.named_steps;
        // More would cost fuel.
        (steps.len() <= FREE_NAMES).then_some(())?;
        for step in steps {
            let bits = |place: usize| -> u64 {
                let has_it = |own: &(&&[&str], u32)| own.0.get(place) == Some(&&*step.name);
                queries
                    .iter()
                    .zip(0..)
                    .filter(has_it)
                    .map(|own| 1 << own.1)
                    .sum()
            };
            self.step(bits(0), bits(1));
        }
        Some(())
    }

    /// The answer to the query at this place.
    #[inline(always)]
    pub fn query(&self, index: usize, wanted: &str) -> Option<bool> {
        // A refined program has other steps: those in audited functions, and none for some calls.
        self.refinement
            .get()
            .is_none_or(|own| own.program.is_none())
            .then_some(())?;
        let (tape, answer): (&Tape, bool) = (
            &self.encoder.borrow().tape,
            self.queries.get() >> index & 1 == 1,
        );
        tape.aliases().is_empty().then_some(())?;
        (tape.sources().is_empty() || stands(answer, wanted, tape.sources())).then_some(answer)
    }
}

/// Whether the trail's answer holds beside these sources. A run with many goes to the machine, so
/// that a query in a loop takes constant time.
fn stands(answer: bool, wanted: &str, sources: &[Origin]) -> bool {
    const MOST_SOURCES: usize = 16;
    let agrees = |source: &Origin| {
        source.is_snapshot() || may_have(source, wanted).is_some_and(|may| answer || !may)
    };
    sources.len() <= MOST_SOURCES && sources.iter().all(agrees)
}
