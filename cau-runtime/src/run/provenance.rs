//! How a unit holds its run. A small one stays inside the unit until something asks for it, so that
//! a result which nobody asks about allocates nothing.

use once_cell::race::OnceBox;

use super::tape::Packed;
use super::{Code, Origin, Run, Tape};
use crate::base::limits::Limits;
use crate::program::Site;

/// A unit's part of a run.
pub struct Provenance {
    /// `None` if the run was shared from the start.
    inline: Option<Inline>,
    shared: OnceBox<Origin>,
}

/// A run under the default limits, whose result is one unit.
struct Inline {
    site: &'static Site,
    /// With the place of its outcome.
    tape: Packed,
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
            let tape: Packed = Packed::of(tape, outcome);
            Self {
                inline: Some(Inline { site, tape }),
                shared: OnceBox::new(),
            }
        } else {
            let shared: Box<Origin> =
                share(site, limits.unwrap_or(&Limits::DEFAULT), tape, outcome);
            Self {
                inline: None,
                shared: OnceBox::with_value(shared),
            }
        }
    }

    /// The same run at every call.
    pub(crate) fn origin(&self) -> &Origin {
        self.shared.get_or_init(|| {
            let Inline { site, tape } = self
                .inline
                .as_ref()
                .expect("a run is inline until it is shared");
            let (mut tape, outcome): (Tape, usize) = tape.unpacked();
            share(site, &Limits::DEFAULT, &mut tape, outcome)
        })
    }
}

#[inline(never)]
fn share(site: &'static Site, limits: &Limits, tape: &mut Tape, outcome: usize) -> Box<Origin> {
    Box::new(Origin {
        run: Run::shared(Code::Compiled(site), limits, tape, outcome),
        part: 0,
    })
}

impl From<Origin> for Provenance {
    #[inline]
    fn from(origin: Origin) -> Self {
        Self {
            inline: None,
            shared: OnceBox::with_value(Box::new(origin)),
        }
    }
}

impl Clone for Provenance {
    /// A copy is of the same run, and not of a second one like it.
    fn clone(&self) -> Self {
        self.origin().clone().into()
    }
}
