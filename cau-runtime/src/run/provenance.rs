//! How a unit holds its run. A small one stays inside the unit until something asks for it, so that
//! a result which nobody asks about allocates nothing.

use once_cell::sync::OnceCell;

use super::tape::Packed;
#[cfg(feature = "audited")]
use super::tape::{Parked, Remainder};
use super::{Code, Origin, Run, RunRef, Tape};
use crate::base::limits::Limits;
use crate::program::Site;

/// A unit's part of a run. As an enum it would be built in memory and then copied, which costs a
/// small rule more than its work.
pub struct Provenance {
    /// For a run under the default limits whose result is one unit: its block, and its tape with the
    /// place of its outcome. For any other, only the part.
    site: &'static Site,
    tape: Packed,
    shared: OnceCell<RunRef>,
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
            Self {
                site,
                tape: Packed::of(tape, outcome),
                shared: OnceCell::new(),
            }
        } else {
            let run: RunRef = share(site, limits.unwrap_or(&Limits::DEFAULT), tape, outcome);
            Origin { run, part: 0 }.into()
        }
    }

    /// The same run at every call.
    pub(crate) fn origin(&self) -> Origin {
        let run: &RunRef = self.shared.get_or_init(|| {
            let (mut tape, outcome): (Tape, usize) = self.tape.unpacked();
            share(self.site, &Limits::DEFAULT, &mut tape, outcome)
        });
        Origin {
            run: run.clone(),
            part: self.tape.place_alone(),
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
        static NO_SITE: Site = Site::new("", "");
        Self {
            site: &NO_SITE,
            tape: Packed::of_place(origin.part),
            shared: OnceCell::with_value(origin.run),
        }
    }
}

impl Clone for Provenance {
    /// A copy is of the same run, and not of a second one like it.
    fn clone(&self) -> Self {
        self.origin().into()
    }
}

/// An audited function's provenance, but for what is parked. It fits in registers, so the short way
/// through `audit!` does not pay for meeting the long ones.
#[cfg(feature = "audited")]
pub(crate) struct Stub {
    site: &'static Site,
    tape: Remainder,
    shared: OnceCell<RunRef>,
}

#[cfg(feature = "audited")]
impl Stub {
    /// That of the parked inputs and this outcome, if it fits.
    #[inline(always)]
    pub fn of(site: &'static Site, inputs: &Parked, outcome: &Tape) -> Option<Self> {
        Some(Self {
            site,
            tape: Remainder::of(inputs, outcome)?,
            shared: OnceCell::new(),
        })
    }

    /// For a run that is shared, or has no host calls.
    #[inline(always)]
    pub fn parking(Provenance { site, tape, shared }: Provenance) -> (Self, Parked) {
        let (tape, parked): (Remainder, Parked) = Remainder::parking(tape);
        (Self { site, tape, shared }, parked)
    }

    #[inline(always)]
    pub fn with(self, parked: &Parked) -> Provenance {
        Provenance {
            site: self.site,
            tape: self.tape.with(parked),
            shared: self.shared,
        }
    }
}
