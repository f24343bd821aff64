//! A small tape as a unit holds it.

use std::mem::ManuallyDrop;

use super::rest::Rest;
use super::stored::Row;
use super::{INLINE_SHAPES, INLINE_TOKENS, KnownShape, Tape};
use crate::value::sketch::Sketch;

/// Among the marks, it says that the words before the place come first, and the others last.
const JOINED: u64 = 1 << 63;

/// A tape that [is small](Tape::is_small), with a place on it, in as few bytes as that takes.
pub(in crate::run) struct Packed {
    /// From the place on, and round; unless it is `JOINED`.
    words: [u64; INLINE_TOKENS],
    /// The tags, and above them the length and the place, 16 bits each.
    marks: u64,
    shapes: [Option<KnownShape>; INLINE_SHAPES],
    rest: ManuallyDrop<Option<Box<Rest>>>,
    calls: Sketch,
}

/// Without a loop, so that the optimiser can take them from registers.
#[inline(always)]
fn one_by_one(word: impl Fn(usize) -> u64) -> [u64; INLINE_TOKENS] {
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
        let length: u64 = std::mem::take(&mut tape.length) as u64;
        Self {
            words,
            marks: tape.first.tags | length << 32 | (place as u64) << 48,
            shapes: [one.take(), other.take()],
            rest: ManuallyDrop::new(tape.rest.take()),
            calls: tape.calls,
        }
    }

    /// A copy of `inputs`, and of a tape that is [to follow](Tape::follow) it, if they
    /// fit. Where the compiler knows the length of each, it knows the place of every word.
    #[cfg(feature = "audited")]
    #[inline(always)]
    pub fn joined(inputs: &Tape, outcome: &Tape) -> Option<Self> {
        let (place, first): (usize, usize) =
            (inputs.length, INLINE_TOKENS.checked_sub(outcome.length)?);
        (place <= first
            && place < INLINE_TOKENS
            && !inputs.owns_memory()
            && !outcome.owns_memory())
        .then_some(())?;
        let word = |index: usize| {
            index
                .checked_sub(first)
                .map_or(inputs.first.words[index], |own| outcome.first.words[own])
        };
        let words: [u64; INLINE_TOKENS] = one_by_one(word);
        let tags: u64 = inputs.first.tags_then(place, outcome.first.tags);

        Some(Self {
            words,
            marks: tags | ((place + outcome.length) as u64) << 32 | (place as u64) << 48 | JOINED,
            shapes: outcome.shapes,
            rest: ManuallyDrop::new(None),
            calls: Sketch::NONE,
        })
    }

    /// No tape, with only a place.
    #[inline(always)]
    pub fn of_place(place: u32) -> Self {
        Self {
            words: [0; INLINE_TOKENS],
            marks: place.into(),
            shapes: [None; INLINE_SHAPES],
            rest: ManuallyDrop::new(None),
            calls: Sketch::NONE,
        }
    }

    /// What [`of_place`](Self::of_place) was given, or 0 for a tape.
    #[inline]
    pub fn place_alone(&self) -> u32 {
        if self.marks >> 32 == 0 {
            self.marks as u32
        } else {
            0
        }
    }

    pub fn unpacked(&self) -> (Tape, usize) {
        let (mut words, marks): ([u64; INLINE_TOKENS], u64) = (self.words, self.marks & !JOINED);
        let (length, place): (usize, usize) =
            (((marks >> 32) as u16).into(), (marks >> 48) as usize);
        if self.marks & JOINED == 0 {
            words.rotate_right(place % INLINE_TOKENS);
        } else {
            words[place..].rotate_right(length - place);
        }
        let tape: Tape = Tape {
            first: Row {
                words,
                tags: (self.marks as u32).into(),
            },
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
