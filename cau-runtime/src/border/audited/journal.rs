//! What a thread notes while `audit!` runs a function.
//!
//! A tap comes after its call, so it cannot stop an audited function inside a host call from
//! writing. Instead it takes off the tape all that was written since the tap before it.

use std::cell::Cell;
use std::sync::Arc;

use super::assemble::Variant;
use super::link::{Action, Routine};
use super::resolve::is_called;
use super::select::{Extent, Recorder, Witness, option};
use super::type_name::TypeName;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::border::data::Encoder;
use crate::program::Program;
use crate::run::{Tape, Token};
use crate::value::sketch::Sketch;

thread_local! {
    static IS_RECORDING: Cell<bool> = const { Cell::new(false) };
    static JOURNAL: Cell<Option<Box<Journal>>> = const { Cell::new(None) };
}

/// What is unwound with, to stop a function that cannot be audited before it has run.
pub(crate) struct Refused;

/// The state of one function or closure that is running.
#[derive(Clone, Copy, Default)]
struct Frame {
    /// The tape's length and calls at its last tap.
    mark: (usize, Sketch),
    /// How many functions it has entered since, and the last of them.
    entered: (u32, Option<&'static Routine>),
}

#[derive(Default)]
pub(crate) struct Journal {
    /// The method, or the type of the function, that `audit!` calls.
    callee: &'static str,
    pub encoder: Encoder,
    root: Option<&'static Routine>,
    pub variant: Variant,
    frame: Frame,
    depth: usize,
    /// The marks of the frames that a panic has left, innermost first.
    unwound: Vec<(usize, Sketch)>,
    fault: Option<Box<Fault>>,
}

/// Whether `audit!` is running on this thread.
#[inline(always)]
pub fn is_recording() -> bool {
    IS_RECORDING.get()
}

fn install(journal: Option<Box<Journal>>) -> Option<Box<Journal>> {
    IS_RECORDING.set(journal.is_some());
    JOURNAL.try_with(|own| own.replace(journal)).ok().flatten()
}

/// The journal is out of reach meanwhile, since recording an error runs its `Display`.
fn with<T>(work: impl FnOnce(&mut Journal) -> T) -> Option<T> {
    let mut journal: Box<Journal> = is_recording().then(|| install(None))??;
    let result: T = work(&mut journal);
    install(Some(journal));
    Some(result)
}

pub(super) fn is_at_root() -> bool {
    with(|journal| journal.depth == 0).unwrap_or(false)
}

impl Journal {
    /// Runs the work with a journal of its own. `work` must not unwind.
    pub fn keep<T>(callee: &'static str, work: impl FnOnce() -> T) -> (T, Box<Self>) {
        let outer: Option<Box<Self>> = install(Some(Box::new(Self {
            callee,
            ..Self::default()
        })));
        let result: T = work();
        (result, install(outer).unwrap_or_default())
    }

    /// The program of the run, unless it could not be recorded.
    pub fn program(&mut self) -> Fallible<Arc<Program>> {
        let not_audited = || {
            let message: String = format!(
                "`{}` is not audited; put `#[audited]` on it",
                TypeName::parse(self.callee).last()
            );
            Fault::new(ErrorKind::Type, message)
        };
        let root: Fallible<&Routine> = self.root.ok_or_else(not_audited);
        self.fault.take().map_or(root, Err)?.program(&self.variant)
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

    fn commit(&mut self) {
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

    fn answer(&mut self, site: u32, record: impl FnOnce(&mut Encoder) -> Option<()>) {
        self.encoder.tape.truncate(self.frame.mark.0);
        self.encoder.tape.calls = self.frame.mark.1;
        self.write(Some(site), record);
    }

    /// Whether the call at this node was a host call, given what it entered.
    fn was_host(&mut self, routine: &'static Routine, node: usize) -> bool {
        let entered: Option<&Routine> = self.frame.entered.1.filter(|_| self.frame.entered.0 == 1);
        let (linked, found): (Option<&Routine>, Option<&Routine>) =
            match &routine.nodes[node].action {
                Action::Keep => return false,
                Action::Answer => return true,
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
        if linked.is_some() != found.is_some() && self.variant.entered(routine, node).is_none() {
            self.variant.calls.push((routine, node, found));
        }
        found.is_none()
    }
}

/// A function or a closure that is running.
pub struct Activation {
    /// `None` if nothing is recorded.
    outer: Option<Frame>,
    routine: Option<&'static Routine>,
    is_root: bool,
}

impl Activation {
    /// Records a parameter, if `audit!` called this function.
    pub fn input<T, R: Recorder<T>>(&self, _: Witness<R>, value: &T) {
        if self.is_root {
            with(|journal| journal.write(None, |out| R::record(value, out)));
        }
    }
}

impl Drop for Activation {
    fn drop(&mut self) {
        let Some(outer) = self.outer else { return };
        with(|journal| {
            if std::thread::panicking() {
                journal.unwound.push(journal.frame.mark);
            } else {
                journal.unwound.clear();
            }
            let entered = self.routine.map_or(outer.entered, |own| {
                (outer.entered.0.saturating_add(1), Some(own))
            });
            (journal.frame, journal.depth) =
                (Frame { entered, ..outer }, journal.depth.saturating_sub(1));
        });
    }
}

/// What `?` can follow.
#[diagnostic::on_unimplemented(
    message = "in an audited function, `?` can only follow an `Option` or a `Result`"
)]
pub trait Tried {
    #[allow(missing_docs)]
    fn is_error(&self) -> bool;
}

impl<T> Tried for Option<T> {
    fn is_error(&self) -> bool {
        false
    }
}

impl<T, E> Tried for Result<T, E> {
    fn is_error(&self) -> bool {
        self.is_err()
    }
}

impl Routine {
    /// Begins a call of this function.
    pub fn enter(&'static self) -> Activation {
        let mut is_root: bool = false;
        let is_refused: Option<bool> = with(|journal| {
            if journal.depth == 0 {
                // An earlier one only computed an argument.
                *journal = Journal {
                    callee: journal.callee,
                    ..Journal::default()
                };
                is_root = self.is_called_as(journal.callee);
                journal.root = is_root.then_some(self);
                journal.fault = is_root
                    .then(|| self.program(&Variant::default()).err())
                    .flatten();
            }
            is_root && journal.fault.is_some()
        });
        if is_refused == Some(true) && cfg!(panic = "unwind") {
            std::panic::resume_unwind(Box::new(Refused));
        }
        let mut activation: Activation = self.closure();
        (activation.routine, activation.is_root) = (Some(self), is_root);
        activation
    }

    fn is_called_as(&self, callee: &'static str) -> bool {
        callee == self.listing.name || self.callee.get() == Some(&callee) || {
            let name: TypeName = TypeName::parse(callee);
            let is_own: bool = name.last() == self.listing.name
                && is_called(&self.name, name.owner().as_ref(), Some(&name));
            is_own.then(|| self.callee.get_or_init(|| callee)).is_some()
        }
    }

    /// Begins a call of a closure in this function.
    pub fn closure(&self) -> Activation {
        let outer: Option<Frame> = with(|journal| {
            let outer: Frame = journal.frame;
            journal.depth += 1;
            journal.commit();
            outer
        });
        Activation {
            outer,
            routine: None,
            is_root: false,
        }
    }

    /// Whether the node's value is recorded at all.
    #[inline]
    pub fn is_tapped(&self, node: usize) -> bool {
        !matches!(self.nodes[node].action, Action::Keep)
    }

    /// Whether `?` is about to call a conversion that must be noted.
    pub fn converts(&self, node: usize, value: &impl Tried) -> bool {
        self.is_tapped(node) && value.is_error()
    }

    /// The tap after a call. Says whether it was a host call, whose changes must follow.
    #[inline]
    pub fn after<T, R: Recorder<T>>(&'static self, node: usize, _: Witness<R>, value: &T) -> bool {
        !self.nodes[node].is_silent && self.note(node, &|out| R::record(value, out))
    }

    fn note(&'static self, node: usize, record: &dyn Fn(&mut Encoder) -> Option<()>) -> bool {
        let was_host: Option<bool> = with(|journal| {
            let was_host: bool = journal.was_host(self, node);
            if was_host {
                journal.answer(self.site(node), record)
            } else {
                journal.commit()
            }
            was_host
        });
        was_host == Some(true)
            && self.nodes[node]
                .text
                .as_ref()
                .is_some_and(|own| own.starts_with("host+"))
    }

    /// The tap at the start of a `for` loop's round.
    pub fn round<T, R: Recorder<T>>(&'static self, node: usize, _: Witness<R>, item: &T) {
        self.note(node, &|out| option(Some(item), out, R::record));
    }

    /// The tap after a `for` loop.
    pub fn end(&'static self, node: usize) {
        self.note(node, &|out| out.value(&None::<()>));
    }

    /// Begins the list of the operands that a host call may have changed.
    pub fn changes(&self, node: usize, are_read: &[bool]) {
        let count: u32 = are_read.iter().map(|&own| u32::from(own)).sum();
        with(|journal| journal.write(Some(self.site(node)), |out| out.token(Token::List(count))));
    }

    /// One of those.
    pub fn changed<T, R: Recorder<T>>(&self, operand: u32, _: Witness<R>, value: &T) {
        let record = |out: &mut Encoder| {
            out.token(Token::Tuple(2))
                .and(out.value(&operand))
                .and_then(|()| R::record(value, out))
        };
        with(|journal| journal.write(None, record));
    }
}

impl<R> Witness<R> {
    /// Whether this recorder keeps anything of the type that the other stands for.
    pub fn keeps<T>(self, _: Witness<T>) -> bool
    where
        R: Recorder<T>,
    {
        R::EXTENT != Extent::Nothing
    }
}
