//! The start and the end of a function or closure under `audit!`.

use std::mem::ManuallyDrop;

use super::assemble::Variant;
use super::journal::{Frame, Journal, Refused, Running, install, with};
use super::listing::Listing;
use super::quiet::Quiet;
use super::resolve::is_called;
use super::routine::{Routine, UNTAPPED};
use super::select::{Recorder, Witness};
use super::slate::{Slate, keep_inputs, slate};
use super::type_name::TypeName;
use crate::border::data::Encoder;
use crate::run::Parked;

/// A function or a closure that is running. It fits in two registers.
pub struct Activation {
    role: Role,
    /// The journal, while a quiet function runs without it.
    paused: ManuallyDrop<Option<Box<Journal>>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unrecorded,
    /// The function that `audit!` calls, if that is quiet and if it is not.
    QuietRoot,
    Root,
    Inner,
}

impl Activation {
    #[inline(always)]
    fn of(role: Role) -> Self {
        Self {
            role,
            paused: ManuallyDrop::new(None),
        }
    }

    /// Records the parameters, if `audit!` called this function.
    #[inline(always)]
    pub fn inputs(&self) -> Inputs {
        Inputs {
            role: self.role,
            out: const { ManuallyDrop::new(Encoder::EMPTY) },
            is_unfit: false,
        }
    }

    /// What the taps of this function call.
    #[inline(always)]
    pub fn taps(&self, routine: &'static Routine) -> &'static Routine {
        let is_tapped: bool =
            matches!(self.role, Role::Root | Role::Inner) && self.paused.is_none();
        if is_tapped { routine } else { &UNTAPPED }
    }
}

/// A function's parameters so far. Nothing takes its address, so a few numbers stay in registers.
pub struct Inputs {
    role: Role,
    /// For a quiet function.
    out: ManuallyDrop<Encoder>,
    is_unfit: bool,
}

impl Inputs {
    /// The next one.
    #[inline(always)]
    pub fn add<T, R: Recorder<T>>(&mut self, _: Witness<R>, value: &T) {
        match self.role {
            Role::QuietRoot => self.is_unfit |= R::record(value, &mut self.out).is_none(),
            Role::Root => _ = with(|journal| journal.write(None, |out| R::record(value, out))),
            Role::Inner | Role::Unrecorded => {}
        }
    }

    /// After the last one.
    #[inline(always)]
    pub fn end(&mut self) {
        if self.role != Role::QuietRoot {
            return;
        }
        if !self.is_unfit && !self.out.owns_memory() && Parked::takes(&self.out.tape) {
            slate(
                #[inline(always)]
                |own| own.parked.put(&self.out.tape),
            );
        } else {
            keep_inputs(std::mem::take(&mut *self.out), self.is_unfit);
        }
    }
}

impl Drop for Activation {
    #[inline(always)]
    fn drop(&mut self) {
        match self.role {
            Role::Unrecorded => {}
            Role::QuietRoot => slate(Slate::reopen),
            Role::Root | Role::Inner => leave(self.paused.take()),
        }
    }
}

/// Says whether there is a journal.
#[inline(never)]
fn begin(routine: Option<&'static Routine>, is_root: bool) -> bool {
    let begun: Option<()> = with(|journal| {
        journal.running.push(Running {
            outer: journal.frame,
            routine,
            is_root,
        });
        journal.commit();
    });
    begun.is_some()
}

#[inline(never)]
fn leave(paused: Option<Box<Journal>>) {
    if paused.is_some() {
        install(paused);
    }
    with(|journal| {
        let Running {
            outer,
            routine,
            is_root,
        } = journal.running.pop()?;
        if std::thread::panicking() {
            journal.unwound.push(journal.frame.mark);
        } else {
            journal.unwound.clear();
        }
        let entered = routine.map_or(outer.entered, |own| {
            (outer.entered.0.saturating_add(1), Some(own))
        });
        journal.frame = Frame { entered, ..outer };
        routine.map(|own| own.examine(is_root.then_some(journal.callee)))
    });
}

#[inline(always)]
fn is_admitted(quiet: Option<&'static Quiet>) -> bool {
    quiet.is_some_and(|quiet| slate(|own| own.expects(quiet)))
}

impl Listing {
    /// Lets its function run without taps, if it is quiet and `audit!` has just called it.
    #[inline(always)]
    pub fn is_admitted(&'static self) -> bool {
        is_admitted(self.quiet.get())
    }

    /// Begins a call of its function, with the answer to that.
    #[inline(always)]
    pub fn enter(&'static self, is_admitted: bool) -> (&'static Routine, Activation) {
        if is_admitted {
            return (&UNTAPPED, Activation::of(Role::QuietRoot));
        }
        let routine: &Routine = self.routine();
        (routine, routine.enter_journal())
    }
}

impl Routine {
    /// Begins a call of this function.
    #[inline(always)]
    pub fn enter(&'static self) -> Activation {
        if is_admitted(self.as_quiet()) {
            Activation::of(Role::QuietRoot)
        } else if self.has_taps() {
            self.enter_journal()
        } else {
            Activation::of(Role::Unrecorded)
        }
    }

    /// Begins a call of a closure in this function.
    #[inline(always)]
    pub fn closure(&self) -> Activation {
        let has_begun: bool = self.has_taps() && begin(None, false);
        Activation::of(if has_begun {
            Role::Inner
        } else {
            Role::Unrecorded
        })
    }

    #[inline(never)]
    fn enter_journal(&'static self) -> Activation {
        if self
            .as_quiet()
            .is_some_and(|quiet| slate(|own| own.admits(quiet)))
        {
            return Activation::of(Role::QuietRoot);
        }
        let mut is_root: bool = false;
        let is_refused: Option<bool> = with(|journal| {
            if journal.running.is_empty() && !journal.is_in_block {
                // An earlier one only computed an argument.
                *journal = Journal {
                    callee: journal.callee,
                    ..Journal::default()
                };
                is_root = self.is_called_as(journal.callee.name());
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
        // It was one of the arguments that needed the journal.
        if is_root
            && let Some(quiet) = self.as_quiet()
            && slate(Slate::is_free)
            && let Some(journal) = install(None)
        {
            slate(|own| own.open(journal.callee) && own.admits(quiet));
            return Activation::of(Role::QuietRoot);
        }
        match (begin(Some(self), is_root), is_root) {
            (false, _) => Activation::of(Role::Unrecorded),
            (true, true) => Activation::of(Role::Root),
            (true, false) => Activation {
                role: Role::Inner,
                paused: ManuallyDrop::new(
                    (self.is_quiet() && self.takes_data)
                        .then(|| install(None))
                        .flatten(),
                ),
            },
        }
    }

    pub(super) fn is_called_as(&self, callee: &'static str) -> bool {
        callee == self.listing.name || self.callee.get() == Some(&callee) || {
            let name: TypeName = TypeName::parse(callee);
            let is_own: bool = name.last() == self.listing.name
                && is_called(&self.name, name.owner().as_ref(), Some(&name));
            is_own.then(|| self.callee.get_or_init(|| callee)).is_some()
        }
    }
}
