//! What a thread has in place of a journal, from the start of `audit!` until something needs one.
//! For a quiet function nothing does, and the call allocates nothing.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use super::journal::{Journal, set_recording};
use super::routine::Routine;
use crate::border::data::Encoder;
use crate::program::Site;
use crate::run::{Parked, Provenance, Tape, Token};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Free,
    /// It stands for the journal.
    Open,
    /// A quiet function is running, or its result is being written. Any `audit!` within has a journal.
    Busy,
}

pub(super) struct Slate {
    phase: Cell<Phase>,
    callee: Cell<&'static str>,
    root: Cell<Option<&'static Routine>>,
    is_unfit: Cell<bool>,
    /// The inputs, if they are few. Otherwise the encoder has them.
    pub parked: Parked,
    /// Each call empties it, so the thread needs no destructor.
    encoder: ManuallyDrop<RefCell<Encoder>>,
}

thread_local! {
    static SLATE: Slate = const {
        Slate {
            phase: Cell::new(Phase::Free),
            callee: Cell::new(""),
            root: Cell::new(None),
            is_unfit: Cell::new(false),
            parked: Parked::new(),
            encoder: ManuallyDrop::new(RefCell::new(Encoder::EMPTY)),
        }
    };
}

#[inline(always)]
pub(super) fn slate<T>(work: impl FnOnce(&Slate) -> T) -> T {
    // `with` is not inlined, which doubles the cost of a small `audit!`.
    SLATE.try_with(work).expect("it has no destructor")
}

impl Slate {
    #[inline(always)]
    pub fn is_free(&self) -> bool {
        self.phase.get() == Phase::Free
    }

    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.phase.get() == Phase::Open
    }

    /// Begins an `audit!` on a thread that has no journal.
    #[inline(always)]
    pub fn open(&self, callee: &'static str) {
        self.callee.set(callee);
        self.root.set(None);
        self.reopen();
    }

    #[inline(always)]
    pub fn reopen(&self) {
        self.phase.set(Phase::Open);
        set_recording(true);
    }

    #[inline(always)]
    pub fn name(&self, callee: &'static str) {
        self.callee.set(callee);
    }

    /// Lets this quiet function run, if it is the one that `audit!` calls.
    #[inline(always)]
    pub fn admits(&self, routine: &'static Routine) -> bool {
        let is_root: bool = self.is_open() && routine.is_called_as(self.callee.get());
        if is_root {
            // An earlier one only computed an argument.
            if self.root.replace(Some(routine)).is_some() {
                self.wipe();
            }
            self.hold();
        }
        is_root
    }

    #[inline(always)]
    fn hold(&self) {
        self.phase.set(Phase::Busy);
        set_recording(false);
    }

    #[cold]
    fn wipe(&self) {
        self.is_unfit.set(false);
        self.parked.clear();
        self.encoder.take();
    }

    /// Leaves all inputs to the encoder.
    #[inline]
    fn unpark(&self) {
        self.parked.copy_to(&mut self.encoder.borrow_mut().tape);
        self.parked.clear();
    }

    /// The run, if it was a quiet function's.
    #[inline(always)]
    pub fn close(&self) -> Option<QuietRun> {
        let root: &Routine = self.root.get().filter(|_| self.is_open())?;
        self.hold();
        Some(QuietRun(root))
    }

    /// Adds the result and says where it starts, unless anything cannot be recorded.
    #[inline(always)]
    fn end(&self, record: impl FnOnce(&mut Encoder) -> Option<()>) -> Option<usize> {
        (!self.is_unfit.get()).then_some(())?;
        self.unpark();
        let out: &mut Encoder = &mut self.encoder.borrow_mut();
        let outcome: usize = out.tape.len();
        out.parts = Some(1);
        let written: Option<()> = out.token(Token::Unit).and_then(|()| record(out));
        out.parts = None;
        if written.is_none() {
            out.tape.truncate(outcome);
            out.fault = None;
            return None;
        }
        out.hidden = None;
        self.phase.set(Phase::Free);
        Some(outcome)
    }

    /// The journal that it stands for.
    #[inline(never)]
    pub fn to_journal(&self) -> Box<Journal> {
        let mut journal: Box<Journal> = Journal::of(self.callee.get());
        self.phase.set(Phase::Free);
        if let Some(root) = self.root.take() {
            self.unpark();
            journal.ran_quietly(root, self.encoder.take(), self.is_unfit.take());
        }
        journal
    }
}

#[inline(never)]
pub(super) fn keep_inputs(inputs: Encoder, is_unfit: bool) {
    slate(|own| {
        own.encoder.replace(inputs);
        own.is_unfit.set(is_unfit);
    });
}

/// A quiet function's run, whose inputs are on the slate.
pub(crate) struct QuietRun(&'static Routine);

impl QuietRun {
    /// As [`finish`](Self::finish), if the inputs and the result are a few numbers.
    #[inline(always)]
    pub fn finish_small(
        self,
        describes_error: bool,
        record: impl FnOnce(&mut Encoder) -> Option<()>,
    ) -> Result<Provenance, Self> {
        let Some(programs) = self.0.quiet_programs() else {
            return Err(self);
        };
        // Nothing takes their addresses, so they stay in registers.
        let mut inputs: ManuallyDrop<Tape> = const { ManuallyDrop::new(Tape::EMPTY) };
        let mut out: ManuallyDrop<Encoder> = const { ManuallyDrop::new(Encoder::EMPTY) };
        if !slate(
            #[inline(always)]
            |own| own.parked.copy_to(&mut inputs),
        ) {
            return Err(self);
        }
        out.tape.follow(&inputs);
        out.parts = Some(1);
        let written: Option<()> = out.token(Token::Unit).and_then(|()| record(&mut out));
        if out.owns_memory() || written.is_none() {
            drop(ManuallyDrop::into_inner(out));
            return Err(self);
        }
        let Some(joined) =
            Provenance::joined(&programs[usize::from(describes_error)], &inputs, &out.tape)
        else {
            return Err(self);
        };
        std::mem::forget(self);
        slate(|own| {
            own.parked.clear();
            own.phase.set(Phase::Free);
        });
        Ok(joined)
    }

    /// Adds the result. If anything cannot be recorded, a journal has to say why.
    #[inline(always)]
    pub fn finish(
        self,
        describes_error: bool,
        record: impl FnOnce(&mut Encoder) -> Option<()>,
    ) -> Result<Provenance, Self> {
        let Some(programs) = self.0.quiet_programs() else {
            return Err(self);
        };
        let Some(outcome) = slate(|own| own.end(record)) else {
            return Err(self);
        };
        std::mem::forget(self);
        let site: &Site = &programs[usize::from(describes_error)];
        Ok(slate(|own| {
            Provenance::of(site, None, &mut own.encoder.borrow_mut().tape, outcome)
        }))
    }

    pub fn into_journal(self) -> Box<Journal> {
        std::mem::forget(self);
        slate(Slate::to_journal)
    }
}

impl Drop for QuietRun {
    /// Recording a result may run the user's code, which may panic.
    fn drop(&mut self) {
        slate(Slate::to_journal);
    }
}
