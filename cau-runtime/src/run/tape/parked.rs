//! A few inputs, on their way from a function to the `audit!` that called it.

use std::cell::Cell;

use super::packed::{Marks, one_by_one};
use super::{INLINE_SHAPES, INLINE_TOKENS, KnownShape, Tape};

/// A unit and its value take the other two.
const INPUTS: usize = INLINE_TOKENS - 2;

/// Reading two words at once would wait for their stores to complete, which takes longer than a small
/// function. The optimiser does not do that to words that stand apart.
#[repr(align(16))]
struct Apart<T>(Cell<T>);

pub(crate) struct Parked {
    words: [Apart<u64>; INLINE_TOKENS],
    shapes: [Apart<Option<KnownShape>>; INLINE_SHAPES],
    inputs: Cell<Marks>,
}

impl Parked {
    pub const fn new() -> Self {
        Self {
            words: [const { Apart(Cell::new(0)) }; INLINE_TOKENS],
            shapes: [const { Apart(Cell::new(None)) }; INLINE_SHAPES],
            inputs: Cell::new(Marks::NONE),
        }
    }

    #[inline(always)]
    pub(super) fn of(
        words: [u64; INLINE_TOKENS],
        shapes: [Option<KnownShape>; INLINE_SHAPES],
    ) -> Self {
        Self {
            words: words.map(|own| Apart(own.into())),
            shapes: shapes.map(|own| Apart(own.into())),
            inputs: Marks::NONE.into(),
        }
    }

    /// Whether it would take this one, which has no answers.
    #[inline(always)]
    pub fn takes(tape: &Tape) -> bool {
        tape.length <= INPUTS && !tape.owns_memory()
    }

    #[inline(always)]
    pub fn put(&self, inputs: &Tape) {
        self.inputs.set(Marks::of_inputs(inputs));
        self.put_from(0, inputs);
    }

    #[inline(always)]
    fn put_from(&self, start: usize, tape: &Tape) {
        self.shapes[0].0.set(tape.shapes[0]);
        self.shapes[1].0.set(tape.shapes[1]);
        one_by_one(
            #[inline(always)]
            |index| {
                if index < tape.length {
                    self.words[start + index].0.set(tape.first.words[index]);
                }
            },
        );
    }

    /// Makes an empty tape number its shapes as the inputs do, and says whether there are any inputs.
    #[inline(always)]
    pub fn is_followed_by(&self, outcome: &mut Tape) -> bool {
        outcome.shapes = self.shapes();
        self.inputs.get().leave_room_for(INLINE_TOKENS - INPUTS)
    }

    /// Adds that tape, if it fits. Where the compiler knows its length, it knows the place of every word.
    #[inline(always)]
    pub(super) fn join(&self, outcome: &Tape) -> Option<Marks> {
        let inputs: Marks = self.inputs.get();
        (!outcome.owns_memory() && inputs.leave_room_for(outcome.length)).then(
            #[inline(always)]
            || {
                self.put_from(INLINE_TOKENS - outcome.length, outcome);
                inputs.then(outcome)
            },
        )
    }

    #[inline(always)]
    pub(super) fn words(&self) -> [u64; INLINE_TOKENS] {
        one_by_one(|index| self.words[index].0.get())
    }

    #[inline(always)]
    pub(super) fn shapes(&self) -> [Option<KnownShape>; INLINE_SHAPES] {
        [self.shapes[0].0.get(), self.shapes[1].0.get()]
    }

    /// Makes an empty tape the inputs, if there are any.
    #[inline(always)]
    pub fn copy_to(&self, tape: &mut Tape) {
        let inputs: Marks = self.inputs.get();
        if inputs.leave_room_for(INLINE_TOKENS - INPUTS) {
            (tape.first.words, tape.first.tags) = (self.words(), inputs.tags());
            (tape.length, tape.shapes) = (inputs.length(), self.shapes());
        }
    }

    #[inline(always)]
    pub fn clear(&self) {
        self.inputs.set(Marks::NONE);
    }
}
