//! A few inputs, on their way from a function to the `audit!` that called it.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{INLINE_TOKENS, KnownShape, Tape};

/// A unit and its value take the other two.
const WORDS: usize = INLINE_TOKENS - 2;

/// Reading two words at once would wait for their stores to complete, which takes longer than a small
/// function. The optimiser does that neither to atomics nor to fields that stand apart.
#[repr(C)]
pub(crate) struct Parked {
    first_shape: Cell<Option<KnownShape>>,
    words: [AtomicU64; WORDS],
    tags: AtomicU64,
    second_shape: Cell<Option<KnownShape>>,
    /// More than `WORDS` while it holds no tape.
    length: AtomicU64,
}

impl Parked {
    pub const fn new() -> Self {
        Self {
            first_shape: Cell::new(None),
            words: [const { AtomicU64::new(0) }; WORDS],
            tags: AtomicU64::new(0),
            second_shape: Cell::new(None),
            length: AtomicU64::new(u64::MAX),
        }
    }

    /// Whether it would take this one, which has no answers.
    #[inline(always)]
    pub fn takes(tape: &Tape) -> bool {
        tape.length <= WORDS && !tape.owns_memory()
    }

    #[inline(always)]
    pub fn put(&self, tape: &Tape) {
        let length: usize = tape.length;
        let put = |index: usize| {
            if index < length {
                self.words[index].store(tape.first.words[index], Ordering::Relaxed);
            }
        };
        let _: [(); WORDS] = [put(0), put(1), put(2), put(3), put(4), put(5)];
        self.tags.store(tape.first.tags, Ordering::Relaxed);
        self.length.store(length as u64, Ordering::Relaxed);
        self.first_shape.set(tape.shapes[0]);
        self.second_shape.set(tape.shapes[1]);
    }

    /// Makes an empty tape what was put, and says whether anything was.
    #[inline(always)]
    pub fn copy_to(&self, tape: &mut Tape) -> bool {
        let length: u64 = self.length.load(Ordering::Relaxed);
        if length > WORDS as u64 {
            return false;
        }
        let word = |index: usize| self.words[index].load(Ordering::Relaxed);
        tape.first.words = [word(0), word(1), word(2), word(3), word(4), word(5), 0, 0];
        (tape.first.tags, tape.length) = (self.tags.load(Ordering::Relaxed), length as usize);
        tape.shapes = [self.first_shape.get(), self.second_shape.get()];
        true
    }

    #[inline(always)]
    pub fn clear(&self) {
        self.length.store(u64::MAX, Ordering::Relaxed);
    }
}
