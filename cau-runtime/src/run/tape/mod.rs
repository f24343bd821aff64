//! What a run keeps: its inputs, its host functions' answers and its outcome, flat and in prefix
//! order. Taking this snapshot is most of what auditing costs.

mod appender;
mod packed;
#[cfg(feature = "audited")]
mod parked;
mod rest;
mod stored;

pub use appender::Appender;
pub(super) use packed::Packed;
#[cfg(feature = "audited")]
pub(super) use packed::Remainder;
#[cfg(feature = "audited")]
pub(crate) use parked::Parked;
use rest::{Rare, Rest};
#[cfg(feature = "audited")]
use smallvec::SmallVec;
use stored::{Row, Stored, Tag};

use super::{Origin, Token};
use crate::foreign::Foreign;
#[cfg(feature = "records")]
use crate::ops::integer::Unboxed;
use crate::program::Alias;
use crate::program::shape::Shape;
use crate::value::sketch::Sketch;

/// A small rule's tape takes no allocation.
const INLINE_TOKENS: usize = 8;
const INLINE_SHAPES: usize = 2;
/// With this many more, and this much text, it takes one.
const SHORT_TOKENS: usize = 16;
const SHORT_TEXT: usize = 64;
const PACKED_TOKENS: usize = INLINE_TOKENS + SHORT_TOKENS;
/// A shape is looked for among so many of the last ones before it is kept again.
const RECENT_SHAPES: usize = 8;

type KnownShape = &'static &'static str;

#[inline(always)]
fn text_place(start: usize, text: &str) -> u64 {
    (start as u64) << 32 | text.len() as u64
}

#[derive(Clone)]
pub(crate) struct Tape {
    first: Row<INLINE_TOKENS>,
    shapes: [Option<KnownShape>; INLINE_SHAPES],
    length: usize,
    rest: Option<Box<Rest>>,
    /// The host calls that its answers are to. A file does not hold this.
    pub calls: Sketch,
}

impl Default for Tape {
    #[inline(always)]
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Tape {
    pub const EMPTY: Self = Self {
        first: Row::EMPTY,
        shapes: [None; INLINE_SHAPES],
        length: 0,
        rest: None,
        calls: Sketch::NONE,
    };

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn bytes(&self) -> usize {
        let foreign: usize = self.rare().map_or(0, |rare| size_of_val(&rare.foreign[..]));
        self.length * size_of::<Stored>() + self.text_bytes() + foreign
    }

    #[inline(always)]
    pub fn owns_memory(&self) -> bool {
        self.rest.is_some()
    }

    /// Whether a copy of it is cheap, and it holds no other run.
    #[inline(always)]
    pub fn is_small(&self) -> bool {
        self.rest.as_ref().is_none_or(|rest| {
            self.length <= 8 * INLINE_TOKENS
                && rest.text.len() <= 8 * SHORT_TEXT
                && rest.sources.is_empty()
        })
    }

    /// The parts of other runs that the inputs and answers hold.
    #[inline]
    pub fn sources(&self) -> &[Origin] {
        self.rest.as_ref().map_or(&[], |rest| &rest.sources)
    }

    /// The host functions that were called or queried by another name than their own. A file does
    /// not hold these.
    #[inline]
    pub fn aliases(&self) -> &[Alias] {
        self.rare().map_or(&[], |rare| &rare.aliases)
    }

    pub fn add_alias(&mut self, names: [&str; 2]) {
        if !self
            .aliases()
            .iter()
            .any(|own| own.iter().map(|name| &**name).eq(names))
        {
            self.rare_mut().aliases.push(names.map(Into::into));
        }
    }

    #[inline]
    fn text(&self) -> &str {
        self.rest.as_ref().map_or("", |rest| &rest.text)
    }

    #[inline]
    fn rest(&mut self) -> &mut Rest {
        self.rest.get_or_insert_with(Rest::boxed)
    }

    #[inline]
    fn text_bytes(&self) -> usize {
        (self.rest.as_ref()).map_or(0, |rest| rest.short_text.1 + rest.text.len())
    }

    #[inline]
    fn rare(&self) -> Option<&Rare> {
        self.rest.as_ref()?.rare.as_deref()
    }

    fn rare_mut(&mut self) -> &mut Rare {
        self.rest().rare.get_or_insert_default()
    }

    /// Takes the contents, and leaves it empty.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::EMPTY)
    }

    // Inlined without optimising, it would make the frames of a deep value larger.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&mut self, token: Stored) {
        let length: usize = self.length;
        match (length, &mut self.rest) {
            (..INLINE_TOKENS, _) => self.first.put(length, token),
            (..PACKED_TOKENS, Some(rest)) => rest.second.put(length - INLINE_TOKENS, token),
            (PACKED_TOKENS.., Some(rest)) if rest.tokens.len() < rest.tokens.capacity() => {
                rest.tokens.push(token)
            }
            (_, rest) => Rest::store(rest, length, token),
        }
        self.length = length + 1;
    }

    #[inline(always)]
    fn stored(&self, index: usize) -> Option<Stored> {
        (index < self.length).then_some(())?;
        Some(match index {
            ..INLINE_TOKENS => self.first.get(index),
            INLINE_TOKENS..PACKED_TOKENS => self.rest.as_ref()?.second.get(index - INLINE_TOKENS),
            _ => *self.rest.as_ref()?.tokens.get(index - PACKED_TOKENS)?,
        })
    }

    #[inline(always)]
    fn shape(&self, index: u64) -> Option<&'static str> {
        match self.shapes.get(index as usize) {
            Some(own) => own.copied(),
            None => self
                .rare()?
                .shapes
                .get(index as usize - INLINE_SHAPES)
                .map(|own| **own),
        }
    }

    /// All its texts together must stay below 4 GiB.
    #[inline(always)]
    pub fn push(&mut self, token: Token<'_>) {
        let stored = match token {
            Token::Int(int) => Stored(Tag::Int, int.cast_unsigned()),
            Token::Float(bits) => Stored(Tag::Float, bits),
            Token::Bool(flag) => Stored(Tag::Bool, flag.into()),
            Token::Char(letter) => Stored(Tag::Char, letter.into()),
            #[cfg(feature = "decimal")]
            Token::Decimal {
                mantissa,
                scale,
                negative,
            } => match Stored::of_decimal(mantissa, scale, negative) {
                Some(word) => word,
                None => Stored(
                    Tag::Other,
                    self.keep_other(Token::Decimal {
                        mantissa,
                        scale,
                        negative,
                    }),
                ),
            },
            Token::Text(text) => match self.keep_short(text) {
                Some(place) => Stored(Tag::ShortText, place),
                None => Stored(Tag::Text, self.keep(text)),
            },
            Token::List(count) => Stored(Tag::List, count.into()),
            Token::Tuple(count) => Stored(Tag::Tuple, count.into()),
            Token::Map(count) => Stored(Tag::Map, count.into()),
            Token::Data(shape, _) => Stored(Tag::Data, self.keep(shape)),
            Token::Unit => Stored(Tag::Unit, 0),
            Token::Source(index) => Stored(Tag::Source, index.into()),
            Token::Wide(wide) => Stored(Tag::Other, self.keep_other(Token::Wide(wide))),
            Token::Foreign(own) => Stored(Tag::Foreign, self.keep_foreign(own.clone())),
            Token::Function => Stored(Tag::Other, self.keep_other(Token::Function)),
            Token::Failed(kind) => Stored(Tag::Other, self.keep_other(Token::Failed(kind))),
            Token::Causes(count) => Stored(Tag::Other, self.keep_other(Token::Causes(count))),
            Token::Exceeded(limit, setting) => {
                Stored(Tag::Other, self.keep_other(Token::Exceeded(limit, setting)))
            }
        };
        self.store(stored);
    }

    #[inline]
    fn keep(&mut self, text: &str) -> u64 {
        let kept = &mut self.rest().text;
        let place: u64 = text_place(kept.len(), text);
        kept.push_str(text);
        place
    }

    #[inline]
    fn keep_short(&mut self, text: &str) -> Option<u64> {
        let (bytes, used) = &mut self.rest().short_text;
        let start: usize = *used;
        bytes
            .get_mut(start..start + text.len())?
            .copy_from_slice(text.as_bytes());
        *used += text.len();
        Some(text_place(start, text))
    }

    fn keep_foreign(&mut self, own: Foreign) -> u64 {
        let foreign: &mut Vec<Foreign> = &mut self.rare_mut().foreign;
        foreign.push(own);
        foreign.len() as u64 - 1
    }

    fn keep_other(&mut self, token: Token<'static>) -> u64 {
        let others = &mut self.rare_mut().others;
        others.push(token);
        others.len() as u64 - 1
    }

    #[inline(always)]
    pub fn push_known(&mut self, shape: &'static &'static str) {
        let fits = |own: Option<KnownShape>| own.is_none_or(|own| std::ptr::eq(own, shape));
        let index: usize = match &mut self.shapes {
            [own, _] if fits(*own) => {
                *own = Some(shape);
                0
            }
            [_, own] if fits(*own) => {
                *own = Some(shape);
                1
            }
            _ => INLINE_SHAPES + self.keep_shape(shape),
        };
        self.store(Stored(Tag::KnownData, index as u64));
    }

    #[inline(never)]
    fn keep_shape(&mut self, shape: KnownShape) -> usize {
        let shapes: &mut Vec<KnownShape> = &mut self.rare_mut().shapes;
        let mut recent = shapes.len().saturating_sub(RECENT_SHAPES)..shapes.len();
        recent
            .rfind(|&own| std::ptr::eq(shapes[own], shape))
            .unwrap_or_else(|| {
                shapes.push(shape);
                shapes.len() - 1
            })
    }

    pub fn push_source(&mut self, origin: Origin) {
        self.push(Token::Source(self.sources().len() as u32));
        self.rest().sources.push(origin);
    }

    /// Gives the list at `index` its count.
    #[cfg(feature = "records")]
    pub fn recount(&mut self, index: usize, count: u32) -> Option<()> {
        *match index {
            ..INLINE_TOKENS => &mut self.first.words[index],
            INLINE_TOKENS..PACKED_TOKENS => {
                &mut self.rest.as_mut()?.second.words[index - INLINE_TOKENS]
            }
            _ => &mut self.rest.as_mut()?.tokens.get_mut(index - PACKED_TOKENS)?.1,
        } = count.into();
        Some(())
    }

    /// Puts these in as values before the token at `index`.
    #[cfg(feature = "audited")]
    pub fn insert_sources(&mut self, index: usize, origins: &[Origin]) {
        let later: SmallVec<[Stored; INLINE_TOKENS]> = (index..self.length)
            .filter_map(|own| self.stored(own))
            .collect();
        let named: usize = later.iter().filter(|own| own.0 == Tag::Source).count();
        let rest: &mut Rest = self.rest();
        let moved: SmallVec<[Origin; 2]> =
            rest.sources.drain(rest.sources.len() - named..).collect();
        rest.tokens.truncate(index.saturating_sub(PACKED_TOKENS));
        self.length -= later.len();
        origins.iter().for_each(|own| self.push_source(own.clone()));
        self.rest().sources.extend(moved);
        for token in later {
            self.store(if let Stored(Tag::Source, place) = token {
                Stored(Tag::Source, place + origins.len() as u64)
            } else {
                token
            });
        }
    }

    /// Makes room for `times` more of what was pushed since the two marks.
    #[inline]
    pub fn expect_more(&mut self, (tokens, text): (usize, usize), times: usize) {
        const MOST: usize = 1 << 16;
        let (tokens, text) = (self.length - tokens, self.text_bytes() - text);
        let spilled = tokens
            .saturating_mul(times)
            .min(MOST)
            .saturating_sub(PACKED_TOKENS.saturating_sub(self.length));
        if spilled > 0 {
            self.rest().tokens.reserve(spilled);
            self.rest()
                .text
                .reserve(text.saturating_mul(times).min(MOST));
        }
    }

    #[inline]
    pub fn mark(&self) -> (usize, usize) {
        (self.length, self.text_bytes())
    }

    /// Drops the tokens from `length` on, and the sources that only they name.
    pub fn truncate(&mut self, length: usize) {
        let dropped = self
            .tokens(length)
            .filter(|token| matches!(token, Token::Source(_)))
            .count();
        self.length = self.length.min(length);
        if let Some(rest) = &mut self.rest {
            rest.sources.truncate(rest.sources.len() - dropped);
            rest.tokens.truncate(length.saturating_sub(PACKED_TOKENS));
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Token<'_>> {
        let range =
            |place: u64| (place >> 32) as usize..(place >> 32) as usize + place as u32 as usize;
        let text = |place: u64| &self.text()[range(place)];
        let data = |shape| {
            Token::Data(
                shape,
                str::bytes(shape).filter(|&byte| byte == b' ').count() as u32,
            )
        };
        Some(match self.stored(index)? {
            Stored(Tag::Int, int) => Token::Int(int.cast_signed()),
            Stored(Tag::Float, bits) => Token::Float(bits),
            Stored(Tag::Bool, flag) => Token::Bool(flag != 0),
            Stored(Tag::Char, letter) => Token::Char(char::from_u32(letter as u32)?),
            #[cfg(feature = "decimal")]
            Stored(Tag::Decimal, bits) => Token::Decimal {
                mantissa: (0, bits >> 6),
                scale: (bits >> 1) as u8 & 31,
                negative: bits & 1 == 1,
            },
            #[cfg(not(feature = "decimal"))]
            Stored(Tag::Decimal, _) => return None,
            Stored(Tag::Text, place) => Token::Text(text(place)),
            Stored(Tag::ShortText, place) => {
                Token::Text(str::from_utf8(&self.rest.as_ref()?.short_text.0[range(place)]).ok()?)
            }
            Stored(Tag::List, count) => Token::List(count as u32),
            Stored(Tag::Tuple, count) => Token::Tuple(count as u32),
            Stored(Tag::Map, count) => Token::Map(count as u32),
            Stored(Tag::KnownData, shape) => data(self.shape(shape)?),
            Stored(Tag::Data, place) => data(text(place)),
            Stored(Tag::Unit, _) => Token::Unit,
            Stored(Tag::Source, index) => Token::Source(index as u32),
            Stored(Tag::Foreign, index) => Token::Foreign(&self.rare()?.foreign[index as usize]),
            Stored(Tag::Other, index) => self.rare()?.others[index as usize],
        })
    }

    /// The token at `index`, if it is an integer or a flag.
    #[cfg(feature = "records")]
    #[inline(always)]
    pub fn unboxed(&self, index: usize) -> Option<Unboxed> {
        match self.stored(index)? {
            Stored(Tag::Int, int) => Some(int.cast_signed().into()),
            Stored(tag, flag) => (tag == Tag::Bool).then(|| (flag != 0).into()),
        }
    }

    /// Whether its first `count` tokens are integers or flags.
    #[cfg(feature = "records")]
    #[inline]
    pub fn starts_unboxed(&self, count: usize) -> bool {
        count <= self.length
            && self.first.starts_unboxed(count.min(INLINE_TOKENS))
            && (INLINE_TOKENS..count).all(|index| self.unboxed(index).is_some())
    }

    pub fn tokens(&self, start: usize) -> impl Iterator<Item = Token<'_>> {
        (start..).map_while(|index| self.get(index))
    }

    /// Adds these tokens of another tape, with the sources that they name.
    pub fn append(&mut self, other: &Self, tokens: std::ops::Range<usize>) {
        for token in other.tokens(tokens.start).take(tokens.len()) {
            if let Token::Source(index) = token {
                self.push_source(other.sources()[index as usize].clone())
            } else {
                self.push(token)
            }
        }
    }

    /// The index after the value that starts at `start`.
    pub fn skip(&self, start: usize) -> usize {
        let (mut index, mut missing) = (start, 1);
        while missing > 0
            && let Some(token) = self.get(index)
        {
            (index, missing) = (index + 1, missing + token.children() - 1);
        }
        index
    }

    /// The shape at `index`, if it needs no copy.
    pub fn known_shape(&self, index: usize) -> Option<Shape> {
        let Stored(_, word) = self.stored(index).filter(|own| own.0 == Tag::KnownData)?;
        self.shape(word).map(Shape::Static)
    }
}
