//! A small tape as a unit holds it.

use std::mem::ManuallyDrop;

#[cfg(feature = "audited")]
use super::Parked;
use super::rest::Rest;
use super::stored::{Row, Tag};
use super::{INLINE_SHAPES, INLINE_TOKENS, KnownShape, Tape};
use crate::value::sketch::Sketch;

/// A small tape's tags, and above them its length and a place on it, 16 bits each.
#[derive(Clone, Copy)]
pub(super) struct Marks(u64);

impl Marks {
    /// Says that the tokens before the place come first in the row, and the others last.
    const JOINED: u64 = 1 << 63;

    #[inline(always)]
    fn of(tags: u64, length: usize, place: usize) -> Self {
        Self(tags | (length as u64) << 32 | (place as u64) << 48)
    }

    #[inline(always)]
    pub fn tags(self) -> u64 {
        (self.0 as u32).into()
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        ((self.0 >> 32) as u16).into()
    }

    #[inline(always)]
    fn place(self) -> usize {
        ((self.0 & !Self::JOINED) >> 48) as usize
    }
}

#[cfg(feature = "audited")]
impl Marks {
    /// They leave no room.
    pub const NONE: Self = Self(u64::MAX);

    #[inline(always)]
    pub fn of_inputs(tape: &Tape) -> Self {
        let Self(own) = Self::of(
            tape.first.tags_before(tape.length),
            tape.length,
            tape.length,
        );
        Self(own | Self::JOINED)
    }

    /// Whether so many tokens fit after those inputs.
    #[inline(always)]
    pub fn leave_room_for(self, count: usize) -> bool {
        count <= INLINE_TOKENS && self.0 < Self::of(Self::JOINED, 0, INLINE_TOKENS - count + 1).0
    }

    /// Those of the inputs and of an outcome that fits.
    #[inline(always)]
    pub fn then(self, outcome: &Tape) -> Self {
        let tags: u64 = outcome.first.tags_before(outcome.length);
        let start: usize = INLINE_TOKENS - outcome.length;
        Self(self.0 + Self::of(tags << (Tag::BITS * start), outcome.length, 0).0)
    }
}

/// A tape that [is small](Tape::is_small), with a place on it, in as few bytes as that takes.
pub(in crate::run) struct Packed {
    /// From the place on, and round; unless the marks are `JOINED`.
    words: [u64; INLINE_TOKENS],
    marks: Marks,
    shapes: [Option<KnownShape>; INLINE_SHAPES],
    rest: ManuallyDrop<Option<Box<Rest>>>,
    calls: Sketch,
}

/// Without a loop, so that the optimiser can take them from registers.
#[inline(always)]
pub(super) fn one_by_one<T>(word: impl Fn(usize) -> T) -> [T; INLINE_TOKENS] {
    [
        word(0),
        word(1),
        word(2),
        word(3),
        word(4),
        word(5),
        word(6),
        word(7),
    ]
}

impl Packed {
    /// Takes the tape's contents.
    #[inline(always)]
    pub fn of(tape: &mut Tape, place: usize) -> Self {
        // Rotated, so that the optimiser cannot load two at once from memory, which would wait for
        // their stores to complete.
        let word = |index: usize| tape.first.words[(index + place) % INLINE_TOKENS];
        let words: [u64; INLINE_TOKENS] = one_by_one(word);
        let [one, other] = &mut tape.shapes;

        Self {
            words,
            marks: Marks::of(tape.first.tags, std::mem::take(&mut tape.length), place),
            shapes: [one.take(), other.take()],
            rest: ManuallyDrop::new(tape.rest.take()),
            calls: tape.calls,
        }
    }

    /// No tape, with only a place.
    #[inline(always)]
    pub fn of_place(place: u32) -> Self {
        Self {
            words: [0; INLINE_TOKENS],
            marks: Marks(place.into()),
            shapes: [None; INLINE_SHAPES],
            rest: ManuallyDrop::new(None),
            calls: Sketch::NONE,
        }
    }

    /// What [`of_place`](Self::of_place) was given, or 0 for a tape.
    #[inline]
    pub fn place_alone(&self) -> u32 {
        u32::try_from(self.marks.0).unwrap_or(0)
    }

    pub fn unpacked(&self) -> (Tape, usize) {
        let (length, place): (usize, usize) = (self.marks.length(), self.marks.place());
        let mut first: Row<INLINE_TOKENS> = Row {
            words: self.words,
            tags: self.marks.tags(),
        };
        if self.marks.0 & Marks::JOINED == 0 {
            first.words.rotate_right(place % INLINE_TOKENS);
        } else {
            first.words[place..].rotate_right(length - place);
            let later: u64 = first.tags >> (Tag::BITS * (INLINE_TOKENS - (length - place)));
            first.tags = first.tags_before(place) | later << (Tag::BITS * place);
        }
        let tape: Tape = Tape {
            first,
            shapes: self.shapes,
            length,
            rest: Option::clone(&self.rest),
            calls: self.calls,
        };
        (tape, place)
    }
}

impl Drop for Packed {
    /// Most have nothing on the heap, and then this makes no call.
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release(_: Box<Rest>) {}
        if let Some(rest) = self.rest.take() {
            release(rest);
        }
    }
}

/// A packed tape without host calls, but for its words and shapes, which are parked.
#[cfg(feature = "audited")]
pub(in crate::run) struct Remainder {
    marks: Marks,
    rest: ManuallyDrop<Option<Box<Rest>>>,
}

#[cfg(feature = "audited")]
impl Remainder {
    /// That of the parked inputs and this outcome, if it fits.
    #[inline(always)]
    pub fn of(inputs: &Parked, outcome: &Tape) -> Option<Self> {
        Some(Self {
            marks: inputs.join(outcome)?,
            rest: ManuallyDrop::new(None),
        })
    }

    #[inline(always)]
    pub fn parking(mut whole: Packed) -> (Self, Parked) {
        let rest: ManuallyDrop<Option<Box<Rest>>> = ManuallyDrop::new(whole.rest.take());
        (
            Self {
                marks: whole.marks,
                rest,
            },
            Parked::of(whole.words, whole.shapes),
        )
    }

    #[inline(always)]
    pub fn with(self, parked: &Parked) -> Packed {
        Packed {
            words: parked.words(),
            marks: self.marks,
            shapes: parked.shapes(),
            rest: self.rest,
            calls: Sketch::NONE,
        }
    }
}
