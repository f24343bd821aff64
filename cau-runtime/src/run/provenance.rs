//! How a unit holds its run. A small one stays inside the unit until something asks for it, so that
//! a result which nobody asks about allocates nothing.

use std::sync::OnceLock;

use super::tape::Packed;
use super::{Code, Origin, Run, RunRef, Tape};
use crate::base::limits::Limits;
use crate::program::Site;

/// A unit's part of a run.
pub struct Provenance(Held);

enum Held {
    Shared(Origin),
    /// A run under the default limits, whose result is one unit.
    Inline {
        site: &'static Site,
        /// With the place of its outcome.
        tape: Packed,
        shared: OnceLock<RunRef>,
    },
}

impl Provenance {
    /// That of a run's only unit. It takes the tape's contents. `None` stands for the default limits.
    #[inline(always)]
    pub(crate) fn of(
        site: &'static Site,
        limits: Option<&Limits>,
        tape: &mut Tape,
        outcome: usize,
    ) -> Self {
        if tape.is_small() && limits.is_none() {
            let (tape, shared) = (Packed::of(tape, outcome), OnceLock::new());
            Self(Held::Inline { site, tape, shared })
        } else {
            let run: RunRef = share(site, limits.unwrap_or(&Limits::DEFAULT), tape, outcome);
            Origin { run, part: 0 }.into()
        }
    }

    /// The same run at every call.
    pub(crate) fn origin(&self) -> Origin {
        match &self.0 {
            Held::Shared(origin) => origin.clone(),
            Held::Inline { site, tape, shared } => {
                let run: &RunRef = shared.get_or_init(|| {
                    let (mut tape, outcome): (Tape, usize) = tape.unpacked();
                    share(site, &Limits::DEFAULT, &mut tape, outcome)
                });
                Origin {
                    run: run.clone(),
                    part: 0,
                }
            }
        }
    }
}

#[inline(never)]
fn share(site: &'static Site, limits: &Limits, tape: &mut Tape, outcome: usize) -> RunRef {
    Run::shared(Code::Compiled(site), limits, tape, outcome)
}

impl From<Origin> for Provenance {
    #[inline(always)]
    fn from(origin: Origin) -> Self {
        Self(Held::Shared(origin))
    }
}

impl Clone for Provenance {
    /// A copy is of the same run, and not of a second one like it.
    fn clone(&self) -> Self {
        self.origin().into()
    }
}
