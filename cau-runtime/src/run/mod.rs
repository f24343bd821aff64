//! Runs. Evaluation is deterministic, so a program and a tape fix everything else.

mod dialect;
mod failed_call;
mod live;
mod provenance;
mod reader;
mod replay;
mod room;
#[cfg(feature = "audited")]
pub(crate) mod settle;
mod snapshot;
mod sources;
mod supposed;
mod tape;
mod token;
mod transcript;
#[cfg(feature = "records")]
mod upgrade;
pub(crate) mod values;
#[cfg(feature = "records")]
mod verify;

use std::sync::{Arc, OnceLock};

use once_cell::sync::OnceCell;

pub(crate) use failed_call::FailedCall;
pub(crate) use live::{Block, Failure};
pub(crate) use provenance::Provenance;
pub(crate) use replay::{Replayed, VerifiedOutcome};
pub(crate) use room::LedgerRef;
#[cfg(feature = "records")]
pub(crate) use room::{added_bytes, note_added};
pub(crate) use snapshot::Original;
pub(crate) use sources::Sources;
pub use tape::Appender;
pub(crate) use tape::Tape;
pub(crate) use token::Token;
pub(crate) use transcript::{Lookup, Transcript, path_step};
#[cfg(feature = "audited")]
pub(crate) use {provenance::Stub, tape::Parked};

use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limits;
use crate::machine::Detail;
use crate::program::{Program, Site};
use crate::value::sketch::SITES;

pub(crate) enum Code {
    Compiled(&'static Site),
    /// Made in this process: a block's program, refined or with other queries, or an upgrade.
    Amended(Arc<Program>),
    /// A run that never took place, and so can have no record.
    Supposed(Arc<Program>),
    #[cfg(feature = "records")]
    Loaded(Loaded),
    /// No program: the outcome is a snapshot's table.
    Snapshot(Option<Box<Original>>),
}

/// A program from a file. Threads that make many runs of one each have their own count of them.
#[cfg(feature = "records")]
pub(crate) type Loaded = triomphe::Arc<Arc<Program>>;

/// One execution of a block.
pub struct Run {
    code: Code,
    /// `None` for the default ones.
    limits: Option<Box<Limits>>,
    pub(crate) tape: Tape,
    /// Where on the tape the answers end and the outcome starts.
    pub(crate) outcome: usize,
    cache: OnceCell<Box<Cache>>,
}

/// A shared run. It has no weak count, which spares every result an atomic write.
#[derive(Clone)]
pub struct RunRef(triomphe::Arc<Run>);

impl std::ops::Deref for RunRef {
    type Target = Run;

    #[inline]
    fn deref(&self) -> &Run {
        &self.0
    }
}

/// What is worked out on demand, apart from the run so that an unasked one stays small.
#[derive(Default)]
pub(crate) struct Cache {
    /// By the `Detail` that was asked for.
    replays: [OnceCell<Box<Replayed>>; Detail::ALL.len()],
    /// Set once the run has failed to replay in the standard dialect, and has replayed in this one.
    former_dialect: OnceLock<Dialect>,
    /// Set for a run from a file.
    pub ledger: OnceCell<LedgerRef>,
    #[cfg(feature = "records")]
    pub digest: OnceCell<[u8; 32]>,
    /// Set if a replay has agreed before anyone asked.
    #[cfg(feature = "records")]
    is_verified: std::sync::atomic::AtomicBool,
    /// Set once a replay has made the same host calls.
    #[cfg(feature = "records")]
    has_same_calls: OnceLock<()>,
}

/// A unit or function in a run's outcome, counted in the order of its tokens; or a snapshot.
#[derive(Clone)]
pub(crate) struct Origin {
    pub run: RunRef,
    pub part: u32,
}

/// What a record is of: one unit of a run's result, or for `None` the run as a whole.
#[cfg(feature = "records")]
#[derive(Clone)]
pub(crate) struct Subject {
    pub run: RunRef,
    pub part: Option<u32>,
}

impl Run {
    #[inline(always)]
    pub(crate) fn shared(code: Code, limits: &Limits, tape: &mut Tape, outcome: usize) -> RunRef {
        Self::with_cache(code, limits, tape, outcome, OnceCell::new())
    }

    #[inline(always)]
    fn with_cache(
        code: Code,
        limits: &Limits,
        tape: &mut Tape,
        outcome: usize,
        cache: OnceCell<Box<Cache>>,
    ) -> RunRef {
        let limits = (!limits.is_default()).then(|| Box::new(*limits));
        RunRef(triomphe::Arc::new(Self {
            code,
            limits,
            tape: tape.take(),
            outcome,
            cache,
        }))
    }

    /// A run from a file, with its digest and the ledger of that file.
    #[cfg(feature = "records")]
    #[inline(always)]
    pub(crate) fn checked(
        code: Code,
        limits: &Limits,
        tape: &mut Tape,
        outcome: usize,
        (digest, ledger): ([u8; 32], LedgerRef),
    ) -> RunRef {
        let mut cache: Box<Cache> = Box::default();
        (cache.digest, cache.ledger) = (OnceCell::with_value(digest), OnceCell::with_value(ledger));
        Self::with_cache(code, limits, tape, outcome, OnceCell::with_value(cache))
    }

    pub(crate) fn program(&self) -> Fallible<&Arc<Program>> {
        match &self.code {
            Code::Compiled(site) => site.program(),
            Code::Amended(program) | Code::Supposed(program) => Ok(program),
            #[cfg(feature = "records")]
            Code::Loaded(program) => Ok(program),
            Code::Snapshot(_) => Err(Fault::new(ErrorKind::Format, "a snapshot has no program")),
        }
    }

    /// Whether this process ran it, and so knows which calls its answers are to.
    fn is_own(&self) -> bool {
        matches!(
            self.code,
            Code::Compiled(_) | Code::Amended(_) | Code::Snapshot(Some(_))
        )
    }

    fn ends_at_overflow(&self, is_whole_run: bool) -> bool {
        (is_whole_run || self.is_supposed())
            && self.tape.get(self.outcome) == Some(Token::Failed(ErrorKind::Overflow))
    }

    /// Whether its result's one unit has a step of this name, if that shows without a replay. Then
    /// no other step has influenced it.
    pub(crate) fn has_step(&self, name: &str) -> Option<bool> {
        let Self {
            code: Code::Compiled(site),
            tape,
            outcome,
            ..
        } = self
        else {
            return None;
        };
        let is_alone: bool =
            tape.sources().iter().all(Origin::is_snapshot) && tape.aliases().is_empty();
        // A part within the unit has a history of its own.
        let is_one_part = || {
            tape.len() == outcome + 2 && tape.get(outcome + 1) != Some(Token::Function)
                || self.parts_between(*outcome, tape.len()) == 1
        };
        (is_alone && is_one_part()).then_some(())?;
        site.program()
            .ok()?
            .has_step(name, tape.calls.sites(), SITES - 1)
    }

    pub(crate) fn is_supposed(&self) -> bool {
        matches!(self.code, Code::Supposed(_))
    }

    pub(crate) fn limits(&self) -> &Limits {
        self.limits.as_deref().unwrap_or(&Limits::DEFAULT)
    }

    pub(crate) fn cache(&self) -> &Cache {
        self.cache.get_or_init(Box::default)
    }
}

impl RunRef {
    /// Tells this run from every other live one.
    pub(crate) fn address(&self) -> usize {
        std::ptr::from_ref::<Run>(self).addr()
    }

    #[cfg(feature = "records")]
    pub(crate) fn is_unique(&self) -> bool {
        self.0.is_unique()
    }

    /// Visits this run and the runs it draws on, each after its own sources, and passes over any
    /// that is `done`. `visit` must make its run `done`.
    pub(crate) fn after_sources<E>(
        &self,
        done: impl Fn(&RunRef) -> bool,
        mut visit: impl FnMut(&RunRef) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut stack: smallvec::SmallVec<[(&RunRef, usize); 4]> = smallvec::SmallVec::new();
        stack.extend((!done(self)).then_some((self, 0)));
        while let Some((run, next)) = stack.pop() {
            match run.tape.sources().get(next) {
                Some(source) => {
                    stack.push((run, next + 1));
                    stack.extend((!done(&source.run)).then_some((&source.run, 0)));
                }
                None => visit(run)?,
            }
        }
        Ok(())
    }
}
