//! Quiet functions: those that reach no host call. Their arguments fix their run, so they run with
//! nothing recorded, and `audit!` needs no journal for one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};

use cau_syntax::Form;
use rustc_hash::FxHashSet;

use super::assemble::Variant;
use super::callee::Callee;
use super::listing::Node;
use super::routine::{Action, Linked, Routine};
use crate::program::Site;

/// How often a run has confirmed a call for the first time.
static CONFIRMATIONS: AtomicU64 = AtomicU64::new(1);

/// Whether a call goes to the audited function that its types name.
#[derive(Default)]
pub(super) struct Confirmation(AtomicU8);

impl Confirmation {
    const CONFIRMED: u8 = 1;
    const REFUTED: u8 = 2;

    /// For a call that names a free function by its whole path.
    pub fn by_path() -> Self {
        Self(AtomicU8::new(Self::CONFIRMED))
    }

    /// Notes what a run has found.
    pub fn note(&self, holds: bool) {
        let found: u8 = if holds {
            Self::CONFIRMED
        } else {
            Self::REFUTED
        };
        if self.0.load(Ordering::Relaxed) & found == 0 {
            self.0.fetch_or(found, Ordering::Relaxed);
            CONFIRMATIONS.fetch_add(1, Ordering::Release);
        }
    }

    fn holds(&self) -> bool {
        self.0.load(Ordering::Relaxed) == Self::CONFIRMED
    }
}

/// A quiet function that `audit!` can call without a journal.
#[derive(Clone, Copy)]
pub(super) struct Quiet {
    pub routine: &'static Routine,
    /// What `audit!` first called it.
    pub callee: Callee,
    /// Without and with an error's message.
    programs: [&'static Site; 2],
}

impl Quiet {
    #[inline(always)]
    pub fn program(&self, describes_error: bool) -> &'static Site {
        self.programs[usize::from(describes_error)]
    }
}

/// What runs have taught of a routine.
pub(super) struct Quietness {
    is_known: AtomicBool,
    quiet: OnceLock<Quiet>,
    /// Set once a program of it has been tried for that.
    is_tried: AtomicBool,
    /// The count of confirmations when it was last looked at.
    examined: AtomicU64,
}

impl Quietness {
    pub const fn new() -> Self {
        Self {
            is_known: AtomicBool::new(false),
            quiet: OnceLock::new(),
            is_tried: AtomicBool::new(false),
            examined: AtomicU64::new(0),
        }
    }
}

/// Whether it is a macro that may return from the function with a value that has to be recorded.
fn may_return(&Node(form, _, text, _): &Node) -> bool {
    form == Form::Macro && !text.starts_with("format ")
        || form == Form::Assert && text.split(' ').any(|own| own == "host")
}

impl Routine {
    /// Whether runs have shown it to be quiet.
    pub(super) fn is_quiet(&self) -> bool {
        self.quietness.is_known.load(Ordering::Relaxed)
    }

    #[inline]
    pub(super) fn as_quiet(&self) -> Option<&Quiet> {
        self.quietness.quiet.get()
    }

    /// Learns what it can, after a run of it. It has a `callee` if `audit!` called it.
    pub(super) fn examine(&'static self, callee: Option<Callee>) {
        let Quietness {
            is_known,
            quiet,
            is_tried,
            examined,
        } = &self.quietness;
        let count: u64 = CONFIRMATIONS.load(Ordering::Acquire);
        if examined.load(Ordering::Relaxed) != count {
            examined.store(count, Ordering::Relaxed);
            is_known.store(self.reaches_no_host(), Ordering::Relaxed);
        }
        let program = |describes_error: bool| {
            let variant: Variant = Variant {
                describes_error,
                ..Variant::default()
            };
            let (program, snapshots) = self.assembled(&variant).ok()?;
            snapshots.is_none().then_some(program)
        };
        if let Some(callee) = callee
            && self.is_quiet()
            && !is_tried.load(Ordering::Relaxed)
        {
            if let (Some(plain), Some(describing)) = (program(false), program(true)) {
                let own: &Quiet = quiet.get_or_init(|| Quiet {
                    routine: self,
                    callee,
                    programs: [plain, describing].map(|own| &*Box::leak(Site::of(own))),
                });
                if self.listing.description().is_some() {
                    self.listing.quiet.get_or_init(|| *own);
                }
            }
            is_tried.store(true, Ordering::Relaxed);
        }
    }

    fn reaches_no_host(&'static self) -> bool {
        let (mut waiting, mut seen): (Vec<&Routine>, FxHashSet<*const Routine>) =
            (vec![self], FxHashSet::default());
        while let Some(routine) = waiting.pop() {
            let is_quiet = |(node, written): (&Linked, &Node)| {
                !may_return(written)
                    && !node.is_ordered
                    && match &node.action {
                        Action::Keep => true,
                        Action::Answer | Action::Host(_) => false,
                        Action::Call(listing) => {
                            waiting
                                .extend(seen.insert(listing.routine()).then(|| listing.routine()));
                            node.confirmation.holds()
                        }
                    }
            };
            if routine.listing.is_async
                || !routine
                    .nodes
                    .iter()
                    .zip(routine.listing.nodes)
                    .all(is_quiet)
            {
                return false;
            }
        }
        true
    }
}
