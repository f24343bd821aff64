//! What a run keeps: its inputs, its host functions' answers and its outcome, flat and in prefix
//! order. Taking this snapshot is most of what auditing costs.

use smallvec::SmallVec;

use super::Origin;
use crate::fault::ErrorKind;
use crate::limits::Limit;
use crate::value::shape::Shape;

/// One token of a tape. Those with a count are followed by that many values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'t> {
    Int(i64),
    /// The bits, with every NaN made the same.
    Float(u64),
    Bool(bool),
    Char(char),
    #[cfg(feature = "decimal")]
    Decimal {
        mantissa: (u32, u64),
        scale: u8,
        negative: bool,
    },
    Text(&'t str),
    List(u32),
    Tuple(u32),
    /// Each entry is a `Text` and a value.
    Map(u32),
    /// A shape and its number of fields.
    Data(&'t str, u32),
    /// In an outcome, a unit. Its value follows.
    Unit,
    /// In an outcome, a function or a delayed value.
    Function,
    /// In an input or answer, a unit or function of another run: an index into `sources`.
    Source(u32),
    /// In place of an answer, with a `Text` after it; or as the whole outcome.
    Failed(ErrorKind),
    /// As the whole outcome: the limit that ended the run, and its setting.
    Exceeded(Limit, u64),
}

impl Token<'_> {
    #[inline]
    pub fn float(number: f64) -> Self {
        Self::Float(if number.is_nan() {
            0x7FF8 << 48
        } else {
            number.to_bits()
        })
    }

    #[cfg(feature = "decimal")]
    #[inline]
    pub fn decimal(number: rust_decimal::Decimal) -> Self {
        let digits = number.mantissa().unsigned_abs();
        let (scale, negative) = (number.scale() as u8, number.is_sign_negative());
        Self::Decimal {
            mantissa: ((digits >> 64) as u32, digits as u64),
            scale,
            negative,
        }
    }

    #[cfg(feature = "decimal")]
    pub fn to_decimal((high, low): (u32, u64), scale: u8, negative: bool) -> rust_decimal::Decimal {
        let mut number = rust_decimal::Decimal::from_parts(
            low as u32,
            (low >> 32) as u32,
            high,
            false,
            scale.into(),
        );
        number.set_sign_negative(negative);
        number
    }

    /// How many values follow as its parts.
    #[inline]
    pub fn parts(&self) -> usize {
        match *self {
            Self::List(count) | Self::Tuple(count) | Self::Data(_, count) => count as usize,
            Self::Map(entries) => 2 * entries as usize,
            Self::Unit => 1,
            _ => 0,
        }
    }
}

/// A token as it is stored: sixteen bytes that borrow nothing.
#[derive(Clone, Copy)]
enum Stored {
    Int(i64),
    Float(u64),
    Bool(bool),
    Char(char),
    #[cfg(feature = "decimal")]
    Decimal(u32, u64, u8, bool),
    /// A length and an offset in `text`.
    Text(u32, usize),
    List(u32),
    Tuple(u32),
    Map(u32),
    KnownData(u32, &'static &'static str),
    /// The fields, and a length and an offset in `text`.
    Data(u32, u32, u32),
    Unit,
    Function,
    Source(u32),
    Failed(ErrorKind),
    Exceeded(Limit, u64),
}

const _: () = assert!(size_of::<Stored>() <= 16);

/// A small rule's tape fits inline, so that its run is one allocation.
const INLINE_TOKENS: usize = 8;

#[derive(Clone, Default)]
pub(crate) struct Tape {
    tokens: SmallVec<[Stored; INLINE_TOKENS]>,
    text: String,
    pub sources: Vec<Origin>,
}

impl Tape {
    #[inline]
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn bytes(&self) -> usize {
        self.tokens.len() * size_of::<Stored>() + self.text.len()
    }

    /// Texts must be shorter than 4 GiB, and so must all that precede a `Data`.
    #[inline(always)]
    pub fn push(&mut self, token: Token<'_>) {
        let stored = match token {
            Token::Int(int) => Stored::Int(int),
            Token::Float(bits) => Stored::Float(bits),
            Token::Bool(flag) => Stored::Bool(flag),
            Token::Char(letter) => Stored::Char(letter),
            #[cfg(feature = "decimal")]
            Token::Decimal {
                mantissa,
                scale,
                negative,
            } => Stored::Decimal(mantissa.0, mantissa.1, scale, negative),
            Token::Text(text) => Stored::Text(text.len() as u32, self.keep(text)),
            Token::List(count) => Stored::List(count),
            Token::Tuple(count) => Stored::Tuple(count),
            Token::Map(count) => Stored::Map(count),
            Token::Data(shape, count) => {
                Stored::Data(count, shape.len() as u32, self.keep(shape) as u32)
            }
            Token::Unit => Stored::Unit,
            Token::Function => Stored::Function,
            Token::Source(index) => Stored::Source(index),
            Token::Failed(kind) => Stored::Failed(kind),
            Token::Exceeded(limit, setting) => Stored::Exceeded(limit, setting),
        };
        self.tokens.push(stored);
    }

    #[inline]
    fn keep(&mut self, text: &str) -> usize {
        self.text.push_str(text);
        self.text.len() - text.len()
    }

    #[inline]
    pub fn push_known(&mut self, shape: &'static &'static str, fields: u32) {
        self.tokens.push(Stored::KnownData(fields, shape));
    }

    pub fn push_source(&mut self, origin: Origin) {
        self.push(Token::Source(self.sources.len() as u32));
        self.sources.push(origin);
    }

    /// Makes room for `times` more of what was pushed since the two marks.
    pub fn expect_more(&mut self, (tokens, text): (usize, usize), times: usize) {
        const MOST: usize = 1 << 16;
        self.tokens
            .reserve((self.tokens.len() - tokens).saturating_mul(times).min(MOST));
        self.text
            .reserve((self.text.len() - text).saturating_mul(times).min(MOST));
    }

    #[inline]
    pub fn mark(&self) -> (usize, usize) {
        (self.tokens.len(), self.text.len())
    }

    /// Drops the tokens from `length` on, and the sources that only they name.
    pub fn truncate(&mut self, length: usize) {
        let dropped = self.tokens[length..]
            .iter()
            .filter(|token| matches!(token, Stored::Source(_)))
            .count();
        self.sources.truncate(self.sources.len() - dropped);
        self.tokens.truncate(length);
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Token<'_>> {
        Some(match *self.tokens.get(index)? {
            Stored::Int(int) => Token::Int(int),
            Stored::Float(bits) => Token::Float(bits),
            Stored::Bool(flag) => Token::Bool(flag),
            Stored::Char(letter) => Token::Char(letter),
            #[cfg(feature = "decimal")]
            Stored::Decimal(high, low, scale, negative) => Token::Decimal {
                mantissa: (high, low),
                scale,
                negative,
            },
            Stored::Text(length, start) => Token::Text(&self.text[start..][..length as usize]),
            Stored::List(count) => Token::List(count),
            Stored::Tuple(count) => Token::Tuple(count),
            Stored::Map(count) => Token::Map(count),
            Stored::KnownData(count, shape) => Token::Data(shape, count),
            Stored::Data(count, length, start) => {
                Token::Data(&self.text[start as usize..][..length as usize], count)
            }
            Stored::Unit => Token::Unit,
            Stored::Function => Token::Function,
            Stored::Source(index) => Token::Source(index),
            Stored::Failed(kind) => Token::Failed(kind),
            Stored::Exceeded(limit, setting) => Token::Exceeded(limit, setting),
        })
    }

    pub fn tokens(&self, start: usize) -> impl Iterator<Item = Token<'_>> {
        (start..).map_while(|index| self.get(index))
    }

    /// The index after the value that starts at `start`.
    pub fn skip(&self, start: usize) -> usize {
        let (mut index, mut missing) = (start, 1);
        while let Some(token) = self.get(index).filter(|_| missing > 0) {
            (index, missing) = (index + 1, missing + token.parts() - 1);
        }
        index
    }

    /// The shape at `index`, if it needs no copy.
    pub fn known_shape(&self, index: usize) -> Option<Shape> {
        if let Stored::KnownData(_, shape) = self.tokens[index] {
            Some(Shape::Static(shape))
        } else {
            None
        }
    }
}
