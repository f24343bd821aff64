//! What a thread notes while `audit!` runs a function.
//!
//! A tap comes after its call, so it cannot stop an audited function inside a host call from
//! writing. Instead it takes off the tape all that was written since the tap before it.

use std::cell::Cell;
use std::sync::Arc;
use std::thread::Result as Outcome;

use super::assemble::Variant;
use super::callee::Callee;
use super::resolve::is_called;
use super::routine::{Action, Routine};
use super::slate::{QuietRun, Slate, is_recording, slate};
use super::type_name::TypeName;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::border::data::Encoder;
use crate::program::Program;
use crate::run::Tape;
use crate::value::sketch::Sketch;

thread_local! {
    static JOURNAL: Cell<Option<Box<Journal>>> = const { Cell::new(None) };
}

/// What is unwound with, to stop a function that cannot be audited before it has run.
pub(crate) struct Refused;

/// The state of one function or closure that is running.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The tape's length and calls at its last tap.
    pub(super) mark: (usize, Sketch),
    /// How many functions it has entered since, and the last of them.
    pub(super) entered: (u32, Option<&'static Routine>),
}

/// A function or closure that has begun.
pub(super) struct Running {
    /// The frame that it interrupted.
    pub outer: Frame,
    /// `None` for a closure.
    pub routine: Option<&'static Routine>,
    pub is_root: bool,
}

#[derive(Default)]
pub(crate) struct Journal {
    pub(super) callee: Callee,
    pub encoder: Encoder,
    pub(super) root: Option<&'static Routine>,
    pub variant: Variant,
    pub(super) frame: Frame,
    /// The functions and closures that are running, outermost first.
    pub(super) running: Vec<Running>,
    /// The marks of the frames that a panic has left, innermost first.
    pub(super) unwound: Vec<(usize, Sketch)>,
    pub(super) fault: Option<Box<Fault>>,
    /// Set once a macro has returned from a function, until the result is recorded.
    pub is_left: bool,
    /// Set for a call from a block, whose program is fixed already and has the arguments.
    pub(super) is_in_block: bool,
    /// Set while a future is first polled that is known to be an audited function's.
    pub(super) awaits_routine: bool,
}

pub(super) fn install(journal: Option<Box<Journal>>) -> Option<Box<Journal>> {
    let stood_for: Option<Box<Journal>> = slate(|own| own.make_way(journal.is_some()));
    let before: Option<Box<Journal>> = JOURNAL.try_with(|own| own.replace(journal)).ok().flatten();
    before.or(stood_for)
}

/// The journal is out of reach meanwhile, since recording an error runs its `Display`.
pub(super) fn with<T>(work: impl FnOnce(&mut Journal) -> T) -> Option<T> {
    let mut journal: Box<Journal> = is_recording().then(|| install(None))??;
    let result: T = work(&mut journal);
    install(Some(journal));
    Some(result)
}

/// Notes the function that `audit!` is about to call.
#[inline]
pub fn called<F>(function: &F) -> &F {
    let callee: Callee = Callee::of(function);
    if slate(Slate::is_open) {
        slate(|own| own.name(callee));
    } else {
        with(|journal| journal.callee = callee);
    }
    function
}

pub(super) fn is_at_root() -> bool {
    slate(Slate::is_open) || with(|journal| journal.running.is_empty()).unwrap_or(false)
}

/// How one call ended, with what was noted of it.
pub(crate) enum Ended<T> {
    Quietly(T, QuietRun),
    WithJournal(Outcome<T>, Box<Journal>),
}

impl<T> Ended<T> {
    /// Runs the work, and notes what audited functions do in it.
    #[inline(always)]
    pub fn after(callee: Callee, work: impl FnOnce() -> Outcome<T>) -> Self {
        if !slate(|own| own.open(callee)) {
            let (outcome, journal): (Outcome<T>, Box<Journal>) = within_another(callee, work);
            return Self::WithJournal(outcome, journal);
        }
        let outcome: Outcome<T> = match work() {
            Ok(value) => match QuietRun::ended() {
                Some(run) => return Self::Quietly(value, run),
                None => Ok(value),
            },
            panicked => panicked,
        };
        Self::WithJournal(outcome, taken())
    }
}

#[inline(never)]
fn taken() -> Box<Journal> {
    install(None).unwrap_or_default()
}

#[cold]
#[inline(never)]
fn within_another<T>(callee: Callee, work: impl FnOnce() -> T) -> (T, Box<Journal>) {
    Journal::of(callee).resume(work)
}

impl Journal {
    pub(super) fn of(callee: Callee) -> Box<Self> {
        Box::new(Self {
            callee,
            ..Self::default()
        })
    }

    /// Takes over a quiet function's run, with its inputs.
    pub(super) fn ran_quietly(&mut self, root: &'static Routine, inputs: Encoder, is_unfit: bool) {
        (self.root, self.encoder) = (Some(root), inputs);
        self.write(None, |_| (!is_unfit).then_some(()));
        self.unwound.push(self.frame.mark);
    }

    /// Runs the work with this journal. `work` must not unwind.
    pub(super) fn resume<T>(self: Box<Self>, work: impl FnOnce() -> T) -> (T, Box<Self>) {
        let outer: Option<Box<Self>> = install(Some(self));
        let result: T = work();
        (result, install(outer).unwrap_or_default())
    }

    /// The program of the run, unless it could not be recorded.
    pub fn program(&mut self) -> Fallible<Arc<Program>> {
        let not_audited = || {
            let message: String = format!(
                "`{}` is not audited; put `#[audited]` on it, and remove any `const` or `unsafe`",
                TypeName::parse(self.callee.name()).last()
            );
            Fault::new(ErrorKind::Type, message)
        };
        let root: Fallible<&Routine> = self.root.ok_or_else(not_audited);
        self.fault.take().map_or(root, Err)?.program(&self.variant)
    }

    /// Whether the run's function handles a type with a skipped field.
    pub fn has_secrets(&self) -> bool {
        self.root.is_some_and(|own| own.has_secrets) || self.encoder.has_skipped()
    }

    /// The tapes that a run which panicked may have had, the longest first.
    pub fn tapes_at_panic(&self) -> impl Iterator<Item = Tape> {
        let mut marks: Vec<(usize, Sketch)> = self.unwound.clone();
        marks.dedup();
        marks.into_iter().map(|(length, calls)| {
            let mut tape: Tape = self.encoder.tape.clone();
            tape.truncate(length);
            tape.calls = calls;
            tape
        })
    }

    pub(super) fn commit(&mut self) {
        self.frame = Frame {
            mark: (self.encoder.tape.len(), self.encoder.tape.calls),
            ..Frame::default()
        };
    }

    /// Adds an answer, or for `None` an input.
    pub fn write(&mut self, site: Option<u32>, record: impl FnOnce(&mut Encoder) -> Option<()>) {
        let calls: &mut Sketch = &mut self.encoder.tape.calls;
        *calls = site.map_or(*calls, |site| calls.then(Sketch::of_call(site, &[])));
        if record(&mut self.encoder).is_none() {
            let unfit = || Fault::new(ErrorKind::Type, "a value cannot be recorded");
            self.fault = self
                .fault
                .take()
                .or(self.encoder.fault.take())
                .or_else(|| Some(unfit()));
        }
        self.commit();
    }

    pub(super) fn answer(&mut self, site: u32, record: impl FnOnce(&mut Encoder) -> Option<()>) {
        self.encoder.tape.truncate(self.frame.mark.0);
        self.encoder.tape.calls = self.frame.mark.1;
        self.write(Some(site), record);
    }

    /// Whether the call at this node was a host call, given what it entered.
    pub(super) fn was_host(&mut self, routine: &'static Routine, node: usize) -> bool {
        let entered: Option<&Routine> = self.frame.entered.1.filter(|_| self.frame.entered.0 == 1);
        let (linked, found): (Option<&Routine>, Option<&Routine>) =
            match &routine.nodes[node].action {
                Action::Keep => return false,
                Action::Answer => return true,
                Action::Host(_) if self.is_in_block => return true,
                Action::Call(listing) => (
                    Some(listing.routine()),
                    entered.filter(|own| std::ptr::eq(own.listing, *listing)),
                ),
                Action::Host(callee) => {
                    let written: Option<&str> = routine.nodes[node]
                        .text
                        .as_ref()
                        .and_then(|own| own.rsplit([' ', ':']).next());
                    let is_meant = |own: &&Routine| {
                        let is_named: bool = Some(own.listing.name)
                            == callee.1.as_ref().map(TypeName::last).or(written);
                        own.listing.description().is_none()
                            && own.refusal.is_none()
                            && is_named
                            && is_called(&own.name, callee.0.as_ref(), callee.1.as_ref())
                    };
                    (None, entered.filter(is_meant))
                }
            };
        if linked.is_some() {
            routine.nodes[node].confirmation.note(found.is_some());
        }
        if linked.is_some() != found.is_some() && self.variant.entered(routine, node).is_none() {
            self.variant.calls.push((routine, node, found));
        }
        found.is_none()
    }
}
