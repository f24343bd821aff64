//! Shared pointers that count their bytes and drop without deep recursion.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::ops::Deref;

use triomphe::Arc;

/// Drops nest this deep on the native stack; deeper ones wait in `POSTPONED`.
const NESTED_DROPS: u32 = 48;
/// An `Arc`'s count and the allocator's own header.
const OVERHEAD: usize = 24;

// None of these has a destructor, so they still work while a thread's other locals are dropped.
thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static NESTING: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// Bytes that this thread has put behind [`Shared`] pointers, less those it has freed.
/// Only the difference between two readings means anything.
#[inline]
pub(crate) fn held() -> isize {
    HELD.get()
}

/// Runs work that is not the current run's own, such as a host function.
pub(crate) fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let before = HELD.get();
    let result = work();
    HELD.set(before);
    result
}

/// Drops a link of what may be a very long chain.
#[inline]
pub(crate) fn release<T: 'static>(link: T) {
    let nesting = NESTING.get();
    if nesting >= NESTED_DROPS {
        return POSTPONED.with(|queue| queue.borrow_mut().push(Box::new(link)));
    }
    NESTING.set(nesting + 1);
    drop(link);
    if nesting == 0 && POSTPONED.with(|queue| !queue.borrow().is_empty()) {
        drop_postponed();
    }
    NESTING.set(nesting);
}

#[cold]
fn drop_postponed() {
    while let Some(link) = POSTPONED.with(|queue| queue.borrow_mut().pop()) {
        drop(link);
    }
    POSTPONED.with(|queue| queue.borrow_mut().shrink_to_fit());
}

/// Something that can live behind a [`Shared`] pointer.
pub trait Weigh: 'static {
    /// The bytes it owns outside its own struct.
    fn owned_bytes(&self) -> usize {
        0
    }
}

impl Weigh for String {
    fn owned_bytes(&self) -> usize {
        self.capacity()
    }
}

impl<T: 'static> Weigh for Vec<T> {
    fn owned_bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

fn weight<T: Weigh>(value: &T) -> isize {
    (OVERHEAD + size_of::<T>() + value.owned_bytes()) as isize
}

/// An `Arc`, or nothing. Only environments and pointers being dropped are ever empty.
pub struct Shared<T: Weigh>(Option<Arc<T>>);

impl<T: Weigh> Shared<T> {
    pub(crate) const EMPTY: Self = Self(None);

    #[inline(always)]
    pub(crate) fn new(value: T) -> Self {
        HELD.set(HELD.get().wrapping_add(weight(&value)));
        Self(Some(Arc::new(value)))
    }

    #[inline]
    pub(crate) fn get(&self) -> Option<&T> {
        self.0.as_deref()
    }

    /// The value, if nothing else holds it. Its weight must stay the same.
    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        Arc::get_mut(self.0.as_mut()?)
    }

    /// Tells this allocation from every other live one.
    #[inline]
    pub(crate) fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |arc| Arc::as_ptr(arc).addr())
    }

    pub(crate) fn is_unique(&self) -> bool {
        self.0.as_ref().is_some_and(Arc::is_unique)
    }
}

impl<T: Weigh + Clone> Shared<T> {
    /// The value, copied first if anything else holds it. Its weight must stay the same.
    pub(crate) fn make_mut(&mut self) -> &mut T {
        if !self.is_unique() {
            *self = Self::new(T::clone(self));
        }
        self.get_mut().expect("nothing else holds it now")
    }

    /// The same for a change that may alter its weight.
    pub(crate) fn edit<R>(&mut self, change: impl FnOnce(&mut T) -> R) -> R {
        let value: &mut T = self.make_mut();
        let (before, result): (isize, R) = (weight(value), change(value));
        HELD.set(HELD.get().wrapping_add(weight(value) - before));
        result
    }
}

impl<T: Weigh> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.get().expect("an empty pointer is never read")
    }
}

impl<T: Weigh> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Weigh> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(arc) = self.0.take() {
            free(arc);
        }
    }
}

fn free<T: Weigh>(arc: Arc<T>) {
    // The last owner, which is the usual one, needs no atomic write.
    if let Some(value) = Arc::try_unique(arc).map_or_else(Arc::into_unique, Some) {
        HELD.set(HELD.get().wrapping_sub(weight(&*value)));
        release(value);
    }
}

/// Runs work that recurses, on a new stretch of stack if little is left. Only routines do, and
/// those come from audited functions or from files.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(any(feature = "audited", feature = "records"))]
    return stacker::maybe_grow(128 << 10, 2 << 20, work);
    #[cfg(not(any(feature = "audited", feature = "records")))]
    work()
}

/// Where the native stack stands now.
#[inline(always)]
pub(crate) fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    (&raw const marker).addr()
}
