//! What a run keeps: its inputs, its host functions' answers and its outcome, flat and in prefix
//! order. Taking this snapshot is most of what auditing costs.

use smallvec::SmallVec;

use super::{Origin, Token};
use crate::foreign::Foreign;
use crate::program::Alias;
use crate::program::shape::Shape;
use crate::value::sketch::Sketch;

/// A token as it is stored. A tag and one word travel in two registers; a richer enum is put
/// together on the stack, and copying it from there stalls the processor.
#[derive(Clone, Copy)]
enum Stored {
    Int(u64),
    Float(u64),
    Bool(u64),
    Char(u64),
    /// The digits, then five bits of scale and one of sign.
    #[cfg(feature = "decimal")]
    Decimal(u64),
    /// An offset in `text` and a length, 32 bits each.
    Text(u64),
    List(u64),
    Tuple(u64),
    Map(u64),
    KnownData(&'static &'static str),
    /// The shape's place in `text`.
    Data(u64),
    Unit,
    Source(u64),
    /// An index into `foreign`.
    Foreign(u64),
    /// An index into `others`.
    Other(u64),
}

const _: () = assert!(size_of::<Stored>() <= 16);

/// A small rule's tape fits inline, so that its run is one allocation.
const INLINE_TOKENS: usize = 8;

#[derive(Clone)]
pub(crate) struct Tape {
    first: [Stored; INLINE_TOKENS],
    length: usize,
    rest: Option<Box<Rest>>,
    /// The host calls that its answers are to. A file does not hold this.
    pub calls: Sketch,
}

#[derive(Clone, Default)]
struct Rest {
    tokens: Vec<Stored>,
    text: String,
    /// The rare tokens that do not fit in a word.
    others: Vec<Token<'static>>,
    foreign: Vec<Foreign>,
    sources: SmallVec<[Origin; 2]>,
    aliases: Vec<Alias>,
}

impl Drop for Rest {
    /// Each source holds its own sources, perhaps a million deep.
    fn drop(&mut self) {
        if !self.sources.is_empty() {
            crate::base::heap::release(std::mem::take(&mut self.sources));
        }
    }
}

impl Default for Tape {
    #[inline(always)]
    fn default() -> Self {
        Self {
            first: [Stored::Int(0); INLINE_TOKENS],
            length: 0,
            rest: None,
            calls: Sketch::default(),
        }
    }
}

impl Tape {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn bytes(&self) -> usize {
        let foreign: usize = (self.rest.as_ref()).map_or(0, |rest| size_of_val(&rest.foreign[..]));
        self.length * size_of::<Stored>() + self.text().len() + foreign
    }

    /// The parts of other runs that the inputs and answers hold.
    pub fn sources(&self) -> &[Origin] {
        self.rest.as_ref().map_or(&[], |rest| &rest.sources)
    }

    /// The host functions that were called or queried by another name than their own. A file does
    /// not hold these.
    pub fn aliases(&self) -> &[Alias] {
        self.rest.as_ref().map_or(&[], |rest| &rest.aliases)
    }

    pub fn add_alias(&mut self, names: [&str; 2]) {
        if !self
            .aliases()
            .iter()
            .any(|own| own.iter().map(|name| &**name).eq(names))
        {
            self.rest().aliases.push(names.map(Into::into));
        }
    }

    #[inline]
    fn text(&self) -> &str {
        self.rest.as_ref().map_or("", |rest| &rest.text)
    }

    #[inline]
    fn rest(&mut self) -> &mut Rest {
        self.rest.get_or_insert_default()
    }

    /// Moves the contents, with no more writing than that takes.
    #[inline(always)]
    pub fn move_to(&mut self, empty: &mut Self) {
        (empty.first, empty.calls) = (self.first, self.calls);
        empty.length = std::mem::take(&mut self.length);
        std::mem::swap(&mut self.rest, &mut empty.rest);
    }

    #[inline(always)]
    fn store(&mut self, token: Stored) {
        match (self.first.get_mut(self.length), &mut self.rest) {
            (Some(place), _) => *place = token,
            (None, Some(rest)) if rest.tokens.len() < rest.tokens.capacity() => {
                rest.tokens.push(token)
            }
            (None, _) => self.spill(token),
        }
        self.length += 1;
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self, token: Stored) {
        self.rest().tokens.push(token);
    }

    #[inline(always)]
    fn stored(&self, index: usize) -> Option<&Stored> {
        (index < self.length).then_some(())?;
        self.first
            .get(index)
            .or_else(|| self.rest.as_ref()?.tokens.get(index - INLINE_TOKENS))
    }

    /// All its texts together must stay below 4 GiB.
    #[inline(always)]
    pub fn push(&mut self, token: Token<'_>) {
        let stored = match token {
            Token::Int(int) => Stored::Int(int.cast_unsigned()),
            Token::Float(bits) => Stored::Float(bits),
            Token::Bool(flag) => Stored::Bool(flag.into()),
            Token::Char(letter) => Stored::Char(letter.into()),
            #[cfg(feature = "decimal")]
            Token::Decimal {
                mantissa,
                scale,
                negative,
            } => match mantissa {
                (0, digits) if digits >> 58 == 0 => {
                    Stored::Decimal(digits << 6 | u64::from(scale) << 1 | u64::from(negative))
                }
                _ => Stored::Other(self.keep_other(Token::Decimal {
                    mantissa,
                    scale,
                    negative,
                })),
            },
            Token::Text(text) => Stored::Text(self.keep(text)),
            Token::List(count) => Stored::List(count.into()),
            Token::Tuple(count) => Stored::Tuple(count.into()),
            Token::Map(count) => Stored::Map(count.into()),
            Token::Data(shape, _) => Stored::Data(self.keep(shape)),
            Token::Unit => Stored::Unit,
            Token::Source(index) => Stored::Source(index.into()),
            Token::Wide(wide) => Stored::Other(self.keep_other(Token::Wide(wide))),
            Token::Foreign(own) => Stored::Foreign(self.keep_foreign(own.clone())),
            Token::Function => Stored::Other(self.keep_other(Token::Function)),
            Token::Failed(kind) => Stored::Other(self.keep_other(Token::Failed(kind))),
            Token::Causes(count) => Stored::Other(self.keep_other(Token::Causes(count))),
            Token::Exceeded(limit, setting) => {
                Stored::Other(self.keep_other(Token::Exceeded(limit, setting)))
            }
        };
        self.store(stored);
    }

    #[inline]
    fn keep(&mut self, text: &str) -> u64 {
        let kept = &mut self.rest().text;
        let place = (kept.len() as u64) << 32 | text.len() as u64;
        kept.push_str(text);
        place
    }

    fn keep_foreign(&mut self, own: Foreign) -> u64 {
        let foreign: &mut Vec<Foreign> = &mut self.rest().foreign;
        foreign.push(own);
        foreign.len() as u64 - 1
    }

    fn keep_other(&mut self, token: Token<'static>) -> u64 {
        let others = &mut self.rest().others;
        others.push(token);
        others.len() as u64 - 1
    }

    #[inline(always)]
    pub fn push_known(&mut self, shape: &'static &'static str) {
        self.store(Stored::KnownData(shape));
    }

    pub fn push_source(&mut self, origin: Origin) {
        self.push(Token::Source(self.sources().len() as u32));
        self.rest().sources.push(origin);
    }

    /// Puts these in as values before the token at `index`.
    #[cfg(feature = "audited")]
    pub fn insert_sources(&mut self, index: usize, origins: &[Origin]) {
        let later: SmallVec<[Stored; INLINE_TOKENS]> = (index..self.length)
            .filter_map(|own| self.stored(own).copied())
            .collect();
        let named: usize = later
            .iter()
            .filter(|own| matches!(own, Stored::Source(_)))
            .count();
        let rest: &mut Rest = self.rest();
        let moved: SmallVec<[Origin; 2]> =
            rest.sources.drain(rest.sources.len() - named..).collect();
        rest.tokens.truncate(index.saturating_sub(INLINE_TOKENS));
        self.length -= later.len();
        origins.iter().for_each(|own| self.push_source(own.clone()));
        self.rest().sources.extend(moved);
        for token in later {
            self.store(if let Stored::Source(place) = token {
                Stored::Source(place + origins.len() as u64)
            } else {
                token
            });
        }
    }

    /// Makes room for `times` more of what was pushed since the two marks.
    pub fn expect_more(&mut self, (tokens, text): (usize, usize), times: usize) {
        const MOST: usize = 1 << 16;
        let (tokens, text) = (self.length - tokens, self.text().len() - text);
        let spilled = tokens
            .saturating_mul(times)
            .min(MOST)
            .saturating_sub(INLINE_TOKENS.saturating_sub(self.length));
        if spilled > 0 {
            self.rest().tokens.reserve(spilled);
            self.rest()
                .text
                .reserve(text.saturating_mul(times).min(MOST));
        }
    }

    #[inline]
    pub fn mark(&self) -> (usize, usize) {
        (self.length, self.text().len())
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
            rest.tokens.truncate(length.saturating_sub(INLINE_TOKENS));
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Token<'_>> {
        let text = |place: u64| &self.text()[(place >> 32) as usize..][..place as u32 as usize];
        let data = |shape| {
            Token::Data(
                shape,
                str::bytes(shape).filter(|&byte| byte == b' ').count() as u32,
            )
        };
        Some(match *self.stored(index)? {
            Stored::Int(int) => Token::Int(int.cast_signed()),
            Stored::Float(bits) => Token::Float(bits),
            Stored::Bool(flag) => Token::Bool(flag != 0),
            Stored::Char(letter) => Token::Char(char::from_u32(letter as u32)?),
            #[cfg(feature = "decimal")]
            Stored::Decimal(bits) => Token::Decimal {
                mantissa: (0, bits >> 6),
                scale: (bits >> 1) as u8 & 31,
                negative: bits & 1 == 1,
            },
            Stored::Text(place) => Token::Text(text(place)),
            Stored::List(count) => Token::List(count as u32),
            Stored::Tuple(count) => Token::Tuple(count as u32),
            Stored::Map(count) => Token::Map(count as u32),
            Stored::KnownData(shape) => data(*shape),
            Stored::Data(place) => data(text(place)),
            Stored::Unit => Token::Unit,
            Stored::Source(index) => Token::Source(index as u32),
            Stored::Foreign(index) => Token::Foreign(&self.rest.as_ref()?.foreign[index as usize]),
            Stored::Other(index) => self.rest.as_ref()?.others[index as usize],
        })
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
        while let Some(token) = self.get(index).filter(|_| missing > 0) {
            (index, missing) = (index + 1, missing + token.children() - 1);
        }
        index
    }

    /// The shape at `index`, if it needs no copy.
    pub fn known_shape(&self, index: usize) -> Option<Shape> {
        if let Stored::KnownData(shape) = *self.stored(index)? {
            Some(Shape::Static(shape))
        } else {
            None
        }
    }
}
