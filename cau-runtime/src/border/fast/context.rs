//! The state of one run on the fast path.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::mem::ManuallyDrop;

use bumpalo::Bump;
use cau_syntax::fuel::TICKS_PER_CALL;
use typed_arena::Arena;

use super::View;
use crate::base::fault::{Cause, Fault};
use crate::base::heap::stack_address;
use crate::base::limits::{Budget, Limit, Limits};
use crate::border::data::{Data, Decoder, Encoder};
use crate::machine::Detail;
use crate::program::Site;
use crate::program::refine::Refinement;
use crate::run::{Origin, values};
use crate::value::Val;

/// Recursion that takes more native stack than this goes to the machine.
const STACK_BYTES: usize = 168 << 10;
/// The arena frees nothing until the run ends, so a run that fills this share of its memory limit
/// goes to the machine, which does.
const ARENA_SHARE: u64 = 12;

/// How many more calls may wait for their results.
#[derive(Clone, Copy)]
pub struct Depth(u64);

/// What the fast path tells the machine when it gives up.
#[derive(Default)]
pub(crate) struct HandOver {
    /// An input that could not be taken, and its index.
    pub refused: Option<(Box<Fault>, usize)>,
    /// The term at which the fuel ran out.
    pub ran_dry: Option<u32>,
    /// What a host function failed with.
    pub source: Option<Cause>,
    /// Why the block could not be refined.
    pub unrefined: Option<Box<Fault>>,
    /// The type of the function that each host call goes to, while the block is refined.
    pub callees: Vec<(u32, &'static str)>,
    arena_is_full: bool,
}

/// Made on first use, so that a small rule has next to nothing to drop.
#[derive(Default)]
struct Extras {
    hand_over: RefCell<HandOver>,
    views: Bump,
    /// Users' values, which have to be dropped.
    objects: OnceCell<Arena<Box<dyn Any>>>,
}

/// One run of a block.
pub struct Cx {
    pub(crate) site: &'static Site,
    pub(crate) refinement: Cell<Option<&'static Refinement>>,
    /// `None` for the default ones.
    pub(super) own_limits: ManuallyDrop<Option<Box<Limits>>>,
    pub(crate) budget: Budget,
    pub(crate) encoder: ManuallyDrop<RefCell<Encoder>>,
    /// The stack grows down towards this.
    stack_end: usize,
    extras: ManuallyDrop<OnceCell<Box<Extras>>>,
    arena_room: Cell<u64>,
    /// The number of the unit that is running, and of the last that was entered.
    pub(super) units: Cell<(u64, u64)>,
    /// The answer to each history query so far.
    pub(super) queries: Cell<u64>,
    /// The written name and the path of the renamed function that was last noted.
    pub(super) last_renamed: Cell<Option<[&'static str; 2]>>,
}

impl Drop for Cx {
    /// Most runs leave nothing behind, and then this makes no call.
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release(cx: &mut Cx) {
            drop((cx.encoder.take(), cx.extras.take(), cx.own_limits.take()));
        }
        if self.encoder.get_mut().owns_memory()
            | self.extras.get().is_some()
            | self.own_limits.is_some()
        {
            release(self);
        }
    }
}

impl Cx {
    /// A run with the default limits.
    #[inline(always)]
    pub fn new(site: &'static Site) -> Self {
        Self::with_limits(site, Limits::DEFAULT)
    }

    /// A run with these limits.
    #[inline(always)]
    pub fn with_limits(site: &'static Site, limits: Limits) -> Self {
        Self {
            site,
            refinement: Cell::new(None),
            budget: Budget::new(&limits),
            own_limits: ManuallyDrop::new((!limits.is_default()).then(|| Box::new(limits))),
            encoder: const { ManuallyDrop::new(RefCell::new(Encoder::EMPTY)) },
            stack_end: stack_address().saturating_sub(STACK_BYTES),
            extras: ManuallyDrop::new(OnceCell::new()),
            arena_room: Cell::new(limits.get(Limit::Memory) / ARENA_SHARE),
            units: Cell::new((0, 0)),
            queries: Cell::new(0),
            last_renamed: Cell::new(None),
        }
    }

    #[inline(always)]
    pub(super) fn limits(&self) -> &Limits {
        self.own_limits.as_deref().unwrap_or(&Limits::DEFAULT)
    }

    #[cold]
    pub(crate) fn tell_machine<T>(&self, change: impl FnOnce(&mut HandOver) -> T) -> T {
        change(&mut self.extras().hand_over.borrow_mut())
    }

    pub(super) fn take_hand_over(&self) -> HandOver {
        self.extras
            .get()
            .map(|extras| extras.hand_over.take())
            .unwrap_or_default()
    }

    /// Records the next input, and gives its view.
    #[inline(always)]
    pub fn input<'a, T: Data>(&'a self, index: usize, value: &'a T) -> Option<T::View<'a>> {
        let mut encoder = self.encoder.borrow_mut();
        if encoder.value(value).is_none() {
            let refused = encoder.fault.take().map(|fault| (fault, index));
            self.tell_machine(|hand_over| hand_over.refused = hand_over.refused.take().or(refused));
            return None;
        }
        self.avoids_hidden(&encoder)?;
        T::cau_view(value, self)
    }

    /// A view has every field as it is, so only the machine may read one that the tape has not.
    #[inline(always)]
    pub(super) fn avoids_hidden(&self, encoder: &Encoder) -> Option<()> {
        (encoder.hidden.is_none() || self.reads_none(encoder)).then_some(())
    }

    #[inline(never)]
    fn reads_none(&self, encoder: &Encoder) -> bool {
        let mut hidden = encoder.hidden.iter().flat_map(|own| own.iter());
        self.site
            .program()
            .is_ok_and(|program| !hidden.any(|own| program.may_read(own.constructor, own.name)))
    }

    /// The depth at the top of the block.
    #[inline]
    pub fn depth(&self) -> Depth {
        Depth(self.limits().get(Limit::Depth))
    }

    /// The depth inside a call.
    #[inline(always)]
    pub fn deeper(&self, depth: Depth) -> Option<Depth> {
        self.has_stack()?;
        depth.0.checked_sub(1).map(Depth)
    }

    #[inline(always)]
    pub(crate) fn has_stack(&self) -> Option<()> {
        (stack_address() > self.stack_end).then_some(())
    }

    /// Pays for `calls` calls on behalf of the term `at`.
    #[inline(always)]
    pub fn pay(&self, calls: u64, at: u32) -> Option<()> {
        if self.budget.spend(calls * TICKS_PER_CALL).is_err() {
            self.run_dry(at);
            return None;
        }
        Some(())
    }

    /// Pays at once for an item of the chain `chain`, and for what it is handed to.
    #[inline(always)]
    pub fn pay_with_item(&self, chain: u32, calls: u64, at: u32) -> Option<()> {
        if self.budget.spend((1 + calls) * TICKS_PER_CALL).is_err() {
            self.run_dry(if self.budget.spend(TICKS_PER_CALL).is_ok() {
                at
            } else {
                chain
            });
            return None;
        }
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn run_dry(&self, at: u32) {
        self.tell_machine(|hand_over| hand_over.ran_dry = (!hand_over.arena_is_full).then_some(at));
    }

    /// Accounts for `count` items of `size` bytes, at no less than the machine would need.
    #[inline]
    pub(crate) fn reserve(&self, count: u64, size: usize) -> Option<()> {
        let bytes = count.checked_mul(size.max(size_of::<Val>()) as u64)?;
        self.arena_room
            .set(self.arena_room.get().checked_sub(bytes)?);
        Some(())
    }

    /// For a host call from the machine, which has no one else to hand over to.
    pub(super) fn without_arena_limit(self) -> Self {
        self.arena_room.set(u64::MAX);
        self
    }

    fn extras(&self) -> &Extras {
        self.extras.get_or_init(Box::default)
    }

    /// Keeps a closure or a cell. It cannot fail, so that its expected type reaches the closure;
    /// a full arena stops the next call instead.
    pub fn hold<T: Copy>(&self, value: T) -> &T {
        self.hold_any(value)
    }

    /// The value's destructor is never run.
    pub(super) fn hold_any<T>(&self, value: T) -> &T {
        if self.reserve(1, size_of::<T>()).is_none() {
            self.tell_machine(|hand_over| hand_over.arena_is_full = true);
            self.budget.drain();
        }
        self.extras().views.alloc(value)
    }

    /// Keeps a user's value until the run ends.
    pub fn keep<T: 'static>(&self, value: T) -> Option<&T> {
        self.reserve(1, size_of::<T>())?;
        if std::mem::needs_drop::<T>() {
            self.extras()
                .objects
                .get_or_init(Arena::new)
                .alloc(Box::new(value))
                .downcast_ref()
        } else {
            Some(self.extras().views.alloc(value))
        }
    }

    /// Keeps a value that borrows, by rebuilding it as `Lasting`: its type with `'static` lifetimes.
    pub fn keep_lasting<T: Data, Lasting: Data + 'static>(&self, value: &T) -> Option<&Lasting> {
        let mut encoder = Encoder::default();
        encoder.value(value)?;
        self.reserve(1, encoder.tape.bytes())?;
        let source = |origin: &Origin| match origin.is_snapshot() {
            true => origin.value(Detail::Values),
            false => Ok(Val::Nothing),
        };
        let value = values::read(&encoder.tape, &mut 0, source).ok()?;
        self.keep(Decoder::default().value::<Lasting>(&value)?)
    }

    #[inline]
    pub(crate) fn text(&self, text: &str) -> Option<&str> {
        self.reserve(1, text.len())?;
        Some(self.extras().views.alloc_str(text))
    }

    pub(crate) fn slice<V: Copy>(
        &self,
        length: u64,
        mut item: impl FnMut(u64) -> Option<V>,
    ) -> Option<&[V]> {
        self.reserve(length, size_of::<V>())?;
        let fill = |index: usize| item(index as u64).ok_or(());
        Some(
            self.extras()
                .views
                .alloc_slice_try_fill_with(length as usize, fill)
                .ok()?,
        )
    }

    /// Compares two fields of a derived type.
    #[inline]
    pub fn same<T: Data>(&self, left: &T, right: &T) -> Option<bool> {
        T::cau_view(left, self)?.same(T::cau_view(right, self)?, self)
    }
}
