//! A decimal taken apart, and what all arithmetics agree on: order, rounding and conversion.

use std::cmp::Ordering;

use cau_syntax::{MAX_PLACES, Rounding};
use rust_decimal::Decimal;

use super::digits::{Digits, Shortened, ten_to};

/// `mantissa / 10^scale`, with a mantissa below 2^96 and a scale of at most 28. The scale and the
/// sign of a zero show in a record, so they are part of every result.
#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub(super) negative: bool,
    pub(super) mantissa: u128,
    pub(super) scale: u32,
}

impl Number {
    pub(super) const ZERO: Self = Self::new(false, 0, 0);

    /// A zero loses its sign.
    #[inline]
    pub(super) const fn new(negative: bool, mantissa: u128, scale: u32) -> Self {
        Self {
            negative: negative && mantissa != 0,
            mantissa,
            scale,
        }
    }

    /// `None` for a scale beyond 28, which `Decimal` forbids but does not always prevent.
    #[inline]
    pub fn of(decimal: Decimal) -> Option<Self> {
        (decimal.scale() <= MAX_PLACES).then(|| Self {
            negative: decimal.is_sign_negative(),
            mantissa: decimal.mantissa().unsigned_abs(),
            scale: decimal.scale(),
        })
    }

    #[inline]
    pub fn decimal(self) -> Decimal {
        let [low, middle, high]: [u32; 3] = [0, 32, 64].map(|bit| (self.mantissa >> bit) as u32);
        let mut decimal: Decimal = Decimal::from_parts(low, middle, high, false, self.scale);
        decimal.set_sign_negative(self.negative);
        decimal
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    #[inline]
    pub fn with_sign(self, negative: bool) -> Self {
        Self { negative, ..self }
    }

    #[inline]
    pub fn negated(self) -> Self {
        self.with_sign(!self.negative)
    }

    /// Both magnitudes at the larger scale, and that scale.
    #[inline]
    pub(super) fn aligned(self, other: Self) -> (Digits, Digits, u32) {
        let scale: u32 = self.scale.max(other.scale);
        let widened = |number: Self| match scale - number.scale {
            0 => Digits::new(number.mantissa),
            zeros => Digits::product(number.mantissa, ten_to(zeros)),
        };
        (widened(self), widened(other), scale)
    }

    /// By value: all zeros are equal, and so are `1.0` and `1`.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        let (left, right, _): (Digits, Digits, u32) = self.aligned(other);
        match [self, other].map(|number| number.negative && !number.is_zero()) {
            [false, false] => left.cmp(&right),
            [true, true] => right.cmp(&left),
            [true, false] => Ordering::Less,
            [false, true] => Ordering::Greater,
        }
    }

    /// To at most this many places. Only a number that was zero already can give a negative zero.
    #[inline]
    pub fn round(self, places: u32, rounding: Rounding) -> Self {
        if places >= self.scale {
            return self;
        }
        let shortened: Shortened = Digits::new(self.mantissa).shorten(self.scale - places);
        let mantissa: u128 = shortened.rounded(rounding, self.negative);
        Self {
            negative: self.negative && (mantissa != 0 || self.is_zero()),
            mantissa,
            scale: places,
        }
    }

    /// `floor`, `ceil` or `trunc`, which keep the sign whatever comes out.
    #[inline]
    pub fn whole(self, rounding: Rounding) -> Self {
        self.round(0, rounding).with_sign(self.negative)
    }

    /// Without trailing zeros, but with at least this scale if it has it.
    pub fn trimmed(mut self, least_scale: u32) -> Self {
        while self.scale > least_scale && self.mantissa.is_multiple_of(10) {
            (self.mantissa, self.scale) = (self.mantissa / 10, self.scale - 1);
        }
        Self::new(self.negative, self.mantissa, self.scale)
    }

    /// The whole part.
    pub fn integer(self) -> i128 {
        let magnitude: i128 = (self.mantissa / ten_to(self.scale)).cast_signed();
        if self.negative { -magnitude } else { magnitude }
    }

    /// The nearest float, which is what Rust promises of `parse`.
    pub fn float(self) -> Option<f64> {
        self.text(None).parse().ok()
    }

    /// With its own places, or cut or padded to these. It is never rounded.
    pub fn text(self, places: Option<usize>) -> String {
        let scale: usize = self.scale as usize;
        let sign: &str = if self.negative { "-" } else { "" };
        let mut text: String = format!("{sign}{:01$}", self.mantissa, scale + 1);
        let (point, places): (usize, usize) = (text.len() - scale, places.unwrap_or(scale));
        text.truncate(point + places);
        text.extend(std::iter::repeat_n('0', places.saturating_sub(scale)));
        if places > 0 {
            text.insert(point, '.');
        }
        text
    }
}
