//! A small tape as a unit holds it.

use super::rest::Rest;
use super::stored::Row;
use super::{INLINE_SHAPES, INLINE_TOKENS, KnownShape, Tape};
use crate::value::sketch::Sketch;

/// A tape that [is small](Tape::is_small), with a place on it, in as few bytes as that takes.
#[derive(Clone)]
pub(in crate::run) struct Packed {
    words: [u64; INLINE_TOKENS],
    /// The tags, and above them the length and the place, 16 bits each.
    marks: u64,
    shapes: [Option<KnownShape>; INLINE_SHAPES],
    rest: Option<Box<Rest>>,
    calls: Sketch,
}

impl Packed {
    /// Takes the tape's contents.
    #[inline(always)]
    pub fn of(tape: &mut Tape, place: usize) -> Self {
        // One by one, so that the optimiser can take them from registers.
        let ([a, b, c, d, e, f, g, h], [one, other]) = (tape.first.words, &mut tape.shapes);
        let length: u64 = std::mem::take(&mut tape.length) as u64;
        Self {
            words: [a, b, c, d, e, f, g, h],
            marks: tape.first.tags | length << 32 | (place as u64) << 48,
            shapes: [one.take(), other.take()],
            rest: tape.rest.take(),
            calls: tape.calls,
        }
    }

    pub fn unpacked(&self) -> (Tape, usize) {
        let Self {
            words,
            marks,
            shapes,
            rest,
            calls,
        } = self.clone();
        let (first, length) = (
            Row {
                words,
                tags: (marks as u32).into(),
            },
            ((marks >> 32) as u16).into(),
        );
        (
            Tape {
                first,
                shapes,
                length,
                rest,
                calls,
            },
            (marks >> 48) as usize,
        )
    }
}
