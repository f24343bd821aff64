//! Finds out whether a run's outcome follows from the rest of its tape, and no more than that.

use std::sync::atomic::Ordering;

use super::replay::Conditions;
use super::room::Room;
use super::{Run, RunRef, Token};
use crate::base::fault::Fallible;
use crate::machine::{self, Audience, Detail};
use crate::ops::integer::Unboxed;

impl RunRef {
    pub(crate) fn verify(&self) -> Fallible<()> {
        if self.is_verified() || self.agrees_directly().is_some() {
            return Ok(());
        }
        self.verify_sources()?;
        self.check(Detail::Values).map(drop)
    }

    /// Replays the runs that this one draws on.
    pub(crate) fn verify_sources(&self) -> Fallible<()> {
        let mut room: Room<'_> = Room::of(self);
        self.tape.sources().iter().try_for_each(|source| {
            let verified: Fallible<()> = source.run.keep_replay(Detail::Values, &mut room);
            verified.map_err(|mut fault| {
                if !source.is_snapshot() {
                    fault.message = format!("in a contributing unit, {}", fault.message);
                }
                fault
            })
        })
    }
}

impl Run {
    /// Whether [`verify_ahead`](Self::verify_ahead) has found it to agree.
    pub(crate) fn is_verified(&self) -> bool {
        (self.cache.get()).is_some_and(|cache| cache.is_verified.load(Ordering::Relaxed))
    }

    /// Spares a later `verify` its work, if it draws on nothing and agrees in the standard dialect.
    pub(crate) fn verify_ahead(&self) {
        let replay =
            |detail: Detail| self.perform(Conditions::standard(detail), &mut Audience::default());
        let agrees: bool = self.tape.sources().is_empty()
            && (self.agrees_directly().is_some()
                || self.with_enough_detail(Detail::Values, replay).is_ok());
        self.cache().is_verified.store(agrees, Ordering::Relaxed);
    }

    /// For a tape that is integers and flags as inputs, and a unit of one as the outcome.
    fn agrees_directly(&self) -> Option<()> {
        let (program, outcome) = (self.program().ok()?, self.outcome);
        let is_plain: bool = outcome == program.inputs.len()
            && self.tape.len() == outcome + 2
            && self.tape.get(outcome) == Some(Token::Unit);
        // No call is made here, so the block must have made none.
        (is_plain && self.tape.calls == Default::default()).then_some(())?;
        self.tape.starts_unboxed(outcome).then_some(())?;
        let input = |index: u32| self.tape.unboxed(index as usize);
        let recorded: Unboxed = self.tape.unboxed(outcome + 1)?;
        (machine::value_in_unit(program, input, self.limits())? == recorded).then_some(())
    }
}
