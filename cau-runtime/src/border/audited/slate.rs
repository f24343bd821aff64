//! What a thread has in place of a journal, from the start of `audit!` until something needs one.
//! For a quiet function nothing does, and the call allocates nothing.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use super::callee::Callee;
use super::journal::Journal;
use super::quiet::Quiet;
use super::routine::Routine;
use crate::border::data::Encoder;
use crate::run::{Parked, Provenance, Stub, Tape, Token};

/// Set in a phase while `audit!` is running, but not while a quiet function is.
const RECORDING: u8 = 1;
const FREE: u8 = 0;
/// A quiet function is running, or its result is being written. Any `audit!` within has a journal.
const BUSY: u8 = 2;
/// It stands for the journal.
const OPEN: u8 = 4 | RECORDING;
/// It still does, and has the inputs of a quiet function that has ended.
const RAN: u8 = OPEN | BUSY;

pub(crate) struct Slate {
    phase: Cell<u8>,
    callee: Cell<Callee>,
    /// The last one that it admitted.
    root: Cell<Option<&'static Quiet>>,
    is_unfit: Cell<bool>,
    /// The inputs, if they are few. Otherwise the encoder has them.
    pub parked: Parked,
    /// Each call empties it, so the thread needs no destructor.
    encoder: ManuallyDrop<RefCell<Encoder>>,
}

thread_local! {
    static SLATE: Slate = const {
        Slate {
            phase: Cell::new(FREE),
            callee: Cell::new(Callee::UNKNOWN),
            root: Cell::new(None),
            is_unfit: Cell::new(false),
            parked: Parked::new(),
            encoder: ManuallyDrop::new(RefCell::new(Encoder::EMPTY)),
        }
    };
}

#[inline(always)]
pub(crate) fn slate<T>(work: impl FnOnce(&Slate) -> T) -> T {
    // `with` is not inlined, which doubles the cost of a small `audit!`.
    SLATE.try_with(work).expect("it has no destructor")
}

/// Whether `audit!` is running on this thread.
#[inline(always)]
pub fn is_recording() -> bool {
    slate(|own| own.phase.get() & RECORDING != 0)
}

impl Slate {
    /// Whether no quiet function's run is on it.
    #[inline(always)]
    pub(super) fn is_free(&self) -> bool {
        self.phase.get() & !RECORDING == FREE
    }

    #[inline(always)]
    pub(super) fn is_open(&self) -> bool {
        self.phase.get() >= OPEN
    }

    /// Notes whether the thread has a journal, and gives the one that it stood for.
    #[inline]
    pub(super) fn make_way(&self, has_journal: bool) -> Option<Box<Journal>> {
        let own: Option<Box<Journal>> = self.is_open().then(|| self.to_journal());
        self.phase
            .set(self.phase.get() & BUSY | u8::from(has_journal));
        own
    }

    /// Begins an `audit!`, unless another is running.
    #[inline(always)]
    pub(super) fn open(&self, callee: Callee) -> bool {
        let is_first: bool = self.phase.get() == FREE;
        if is_first {
            self.callee.set(callee);
            self.phase.set(OPEN);
        }
        is_first
    }

    #[inline(always)]
    pub(super) fn name(&self, callee: Callee) {
        self.callee.set(callee);
    }

    /// Lets this quiet function run, if `audit!` has just called it as it first did.
    #[inline(always)]
    pub(super) fn expects(&self, quiet: &'static Quiet) -> bool {
        let is_root: bool = self.phase.get() == OPEN && self.callee.get().is(quiet.callee);
        if is_root {
            self.admit(quiet);
        }
        is_root
    }

    /// The same, however `audit!` names it and whatever its arguments have called.
    #[inline]
    pub(super) fn admits(&self, quiet: &'static Quiet) -> bool {
        let is_root: bool = self.is_open() && quiet.routine.is_called_as(self.callee.get().name());
        if is_root {
            // An earlier one only computed an argument.
            if self.has_run() {
                self.is_unfit.set(false);
                self.encoder.take();
            }
            self.admit(quiet);
        }
        is_root
    }

    #[inline(always)]
    fn admit(&self, quiet: &'static Quiet) {
        self.root.set(Some(quiet));
        self.parked.clear();
        self.phase.set(BUSY);
    }

    /// The function that it admitted has ended.
    #[inline(always)]
    pub(super) fn reopen(&self) {
        self.phase.set(RAN);
    }

    #[inline(always)]
    fn has_run(&self) -> bool {
        self.phase.get() == RAN
    }

    /// Leaves all inputs to the encoder.
    #[inline]
    fn unpark(&self) {
        self.parked.copy_to(&mut self.encoder.borrow_mut().tape);
        self.parked.clear();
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
        self.phase.set(FREE);
        Some(outcome)
    }

    /// The journal that it stands for.
    #[inline(never)]
    fn to_journal(&self) -> Box<Journal> {
        let mut journal: Box<Journal> = Journal::of(self.callee.get());
        if self.phase.replace(FREE) != OPEN
            && let Some(root) = self.root.get()
        {
            self.unpark();
            let root: &Routine = root.routine;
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
pub(crate) struct QuietRun(());

impl QuietRun {
    /// The run, if it was a quiet function's.
    #[inline(always)]
    pub(super) fn ended() -> Option<Self> {
        slate(|own| {
            own.has_run().then(|| {
                own.phase.set(BUSY);
                Self(())
            })
        })
    }

    /// Parks a result of a few numbers beside inputs that are parked.
    #[inline(always)]
    pub fn finish_small(
        self,
        describes_error: bool,
        record: impl FnOnce(&mut Encoder) -> Option<()>,
    ) -> Result<Stub, Self> {
        // Nothing takes its address, so it stays in registers.
        let mut out: ManuallyDrop<Encoder> = const { ManuallyDrop::new(Encoder::EMPTY) };
        let tape: &mut Tape = &mut out.tape;
        if !slate(|own| own.parked.is_followed_by(tape)) {
            return Err(self);
        }
        out.parts = Some(1);
        let written: Option<()> = out.token(Token::Unit).and_then(|()| record(&mut out));
        if out.owns_memory() || written.is_none() {
            drop(ManuallyDrop::into_inner(out));
            return Err(self);
        }
        let stub: Option<Stub> = slate(
            #[inline(always)]
            |own| {
                let site = own.root.get()?.program(describes_error);
                let stub: Stub = Stub::of(site, &own.parked, &out.tape)?;
                own.phase.set(FREE);
                Some(stub)
            },
        );
        let Some(stub) = stub else {
            return Err(self);
        };
        std::mem::forget(self);
        Ok(stub)
    }

    /// Adds the result. If anything cannot be recorded, a journal has to say why.
    #[inline(always)]
    pub fn finish(
        self,
        describes_error: bool,
        record: impl FnOnce(&mut Encoder) -> Option<()>,
    ) -> Result<Provenance, Self> {
        let Some((root, outcome)) = slate(|own| Some((own.root.get()?, own.end(record)?))) else {
            return Err(self);
        };
        std::mem::forget(self);
        Ok(slate(|own| {
            let tape: &mut Tape = &mut own.encoder.borrow_mut().tape;
            Provenance::of(root.program(describes_error), None, tape, outcome)
        }))
    }

    pub fn into_journal(self) -> Box<Journal> {
        std::mem::forget(self);
        slate(Slate::to_journal)
    }
}

impl Drop for QuietRun {
    /// Recording a result may run the user's code, which may panic.
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn abandon() {
            slate(Slate::to_journal);
        }
        abandon();
    }
}
