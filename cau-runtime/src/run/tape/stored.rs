//! A token as a tape stores it: a tag and one word, which travel in two registers.

/// What a token's word is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tag {
    Int,
    Float,
    Bool,
    Char,
    /// The digits, then five bits of scale and one of sign.
    #[cfg_attr(not(feature = "decimal"), allow(dead_code))]
    Decimal,
    /// An offset in the tape's text and a length, 32 bits each.
    Text,
    /// The same in its short text.
    ShortText,
    List,
    Tuple,
    Map,
    /// An index into its shapes.
    KnownData,
    /// The shape's place in its text.
    Data,
    Unit,
    Source,
    /// An index into its foreign values.
    Foreign,
    /// An index into its other tokens.
    Other,
}

impl Tag {
    pub const BITS: usize = 4;

    /// The tag that the lowest bits stand for.
    #[inline(always)]
    fn of(bits: u64) -> Self {
        use Tag::*;
        const ALL: [Tag; 1 << Tag::BITS] = [
            Int, Float, Bool, Char, Decimal, Text, ShortText, List, Tuple, Map, KnownData, Data,
            Unit, Source, Foreign, Other,
        ];
        ALL[bits as usize % ALL.len()]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stored(pub Tag, pub u64);

#[cfg(feature = "decimal")]
impl Stored {
    /// `None` if it has too many digits for a word.
    #[inline(always)]
    pub fn of_decimal((high, digits): (u32, u64), scale: u8, is_negative: bool) -> Option<Self> {
        (high == 0 && digits >> 58 == 0).then(|| {
            Self(
                Tag::Decimal,
                digits << 6 | u64::from(scale) << 1 | u64::from(is_negative),
            )
        })
    }
}

/// Up to 16 tokens, packed so that they are cheap to move.
#[derive(Clone, Copy)]
pub(super) struct Row<const N: usize> {
    pub words: [u64; N],
    /// Four bits for each.
    pub tags: u64,
}

impl<const N: usize> Row<N> {
    pub const EMPTY: Self = Self {
        words: [0; N],
        tags: 0,
    };

    /// Makes this token the last.
    #[inline(always)]
    pub fn put(&mut self, index: usize, Stored(tag, word): Stored) {
        self.words[index] = word;
        self.tags = self.tags_before(index) | (tag as u64) << (Tag::BITS * index);
    }

    #[inline(always)]
    pub fn tags_before(&self, index: usize) -> u64 {
        self.tags & ((1 << (Tag::BITS * index)) - 1)
    }

    /// Whether its first `count` tokens are integers or flags.
    #[cfg(feature = "records")]
    #[inline(always)]
    pub fn starts_unboxed(&self, count: usize) -> bool {
        const { assert!(Tag::Int as u8 == 0 && (Tag::Bool as u8).is_power_of_two()) };
        self.tags_before(count) & !(Tag::Bool as u64 * 0x1111_1111_1111_1111) == 0
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Stored {
        Stored(Tag::of(self.tags >> (Tag::BITS * index)), self.words[index])
    }
}
