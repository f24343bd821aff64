//! What a tape keeps on the heap, once it has more than a few numbers.

use smallvec::SmallVec;

use super::stored::{Row, Stored};
use super::{INLINE_TOKENS, KnownShape, PACKED_TOKENS, SHORT_TEXT, SHORT_TOKENS};
use crate::foreign::Foreign;
use crate::program::Alias;
use crate::run::{Origin, Token};

#[derive(Clone)]
pub(super) struct Rest {
    pub second: Row<SHORT_TOKENS>,
    pub tokens: Vec<Stored>,
    /// The first texts that fit, and how many bytes they have.
    pub short_text: ([u8; SHORT_TEXT], usize),
    pub text: String,
    pub sources: SmallVec<[Origin; 2]>,
    pub rare: Option<Box<Rare>>,
}

#[derive(Clone, Default)]
pub(super) struct Rare {
    /// The tokens that do not fit in a word.
    pub others: Vec<Token<'static>>,
    pub foreign: Vec<Foreign>,
    pub shapes: Vec<KnownShape>,
    pub aliases: Vec<Alias>,
}

impl Rest {
    #[inline(never)]
    pub fn store(rest: &mut Option<Box<Self>>, index: usize, token: Stored) {
        let rest: &mut Self = rest.get_or_insert_with(Self::boxed);
        match index {
            ..PACKED_TOKENS => rest.second.put(index - INLINE_TOKENS, token),
            _ => rest.tokens.push(token),
        }
    }

    #[inline(never)]
    pub fn boxed() -> Box<Self> {
        // In place: `Box::new` would build it on the stack and copy it.
        Box::write(
            Box::new_uninit(),
            Self {
                second: Row::EMPTY,
                tokens: Vec::new(),
                short_text: ([0; SHORT_TEXT], 0),
                text: String::new(),
                sources: SmallVec::new(),
                rare: None,
            },
        )
    }
}

impl Drop for Rest {
    /// Each source holds its own sources, perhaps a million deep.
    #[inline]
    fn drop(&mut self) {
        if !self.sources.is_empty() {
            crate::base::heap::release(std::mem::take(&mut self.sources));
        }
    }
}
