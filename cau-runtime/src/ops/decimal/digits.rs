//! Exact intermediate results of up to 192 bits, and what is lost when their last digits go.

use std::cmp::Ordering;

use cau_syntax::Rounding;

/// The least number that is too large for a mantissa.
pub(super) const MANTISSA_END: u128 = 1 << 96;

/// Ten to the power of each scale.
const POWERS: [u128; 29] = {
    let mut powers: [u128; 29] = [1; 29];
    let mut exponent: usize = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// For an exponent of at most 28.
#[inline]
pub(super) fn ten_to(exponent: u32) -> u128 {
    POWERS[exponent as usize]
}

/// How many zeros, up to `most`, can be appended to a mantissa.
#[inline]
pub(super) fn room(mantissa: u128, most: u32) -> u32 {
    // Ten is less than four bits, so most mantissas need no product.
    if mantissa.leading_zeros() >= 32 + 4 * most {
        return most;
    }
    let fits = |zeros: &u32| Digits::product(mantissa, ten_to(*zeros)).fits();
    (1..=most).rev().find(fits).unwrap_or(0)
}

/// The quotient and the remainder. Most operands are short enough for one instruction.
#[inline]
pub(super) fn divided(dividend: u128, divisor: u128) -> (u128, u128) {
    let quotient: u128 = match (u64::try_from(dividend), u64::try_from(divisor)) {
        (Ok(dividend), Ok(divisor)) => (dividend / divisor).into(),
        _ => dividend / divisor,
    };
    (quotient, dividend - quotient * divisor)
}

/// A natural number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Digits {
    high: u128,
    low: u64,
}

impl Digits {
    #[inline]
    pub fn new(number: u128) -> Self {
        Self {
            high: number >> 64,
            low: number as u64,
        }
    }

    /// Of two factors below 2^96.
    #[inline]
    pub fn product(left: u128, right: u128) -> Self {
        let (left_low, right_low): (u128, u128) = ((left as u64).into(), (right as u64).into());
        let lowest: u128 = left_low * right_low;
        Self {
            high: (lowest >> 64) + (left >> 64) * right + left_low * (right >> 64),
            low: lowest as u64,
        }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let (low, carry): (u64, bool) = self.low.overflowing_add(other.low);
        let high: u128 = self.high + other.high + u128::from(carry);
        Self { high, low }
    }

    #[inline]
    pub fn minus(self, smaller: Self) -> Self {
        let (low, borrow): (u64, bool) = self.low.overflowing_sub(smaller.low);
        let high: u128 = self.high - smaller.high - u128::from(borrow);
        Self { high, low }
    }

    #[inline]
    fn fits(self) -> bool {
        self.high < MANTISSA_END >> 64
    }

    #[inline]
    pub fn mantissa(self) -> Option<u128> {
        self.fits().then(|| self.high << 64 | u128::from(self.low))
    }

    /// Drops at least this many digits, and as many more as leave a mantissa.
    #[inline]
    pub fn shorten(mut self, least: u32) -> Shortened {
        // A bit is worth a little more than 0.3 digits, so this never drops too many.
        let surplus_bits: u32 = 96_u32.saturating_sub(self.high.leading_zeros());
        let mut wanted: u32 = least.max((surplus_bits * 3).div_ceil(10).saturating_sub(1));
        let (mut dropped, mut tail): (u32, Tail) = (0, Tail::Zero);
        loop {
            if let Some(kept) = self.mantissa().filter(|_| dropped >= wanted) {
                return Shortened {
                    kept,
                    dropped,
                    tail,
                };
            }
            wanted = wanted.max(dropped + 1);
            let step: u32 = (wanted - dropped).min(u64::MAX.ilog10());
            let unit: u128 = ten_to(step);
            let (high, rest): (u128, u128) = divided(self.high, unit);
            let (low, rest): (u128, u128) = divided(rest << 64 | u128::from(self.low), unit);
            tail = Tail::of(rest, unit).followed_by(tail);
            (self.high, self.low, dropped) = (high, low as u64, dropped + step);
        }
    }
}

/// A number without its last digits.
#[derive(Clone, Copy)]
pub(super) struct Shortened {
    pub kept: u128,
    pub dropped: u32,
    pub tail: Tail,
}

impl Shortened {
    /// This can reach [`MANTISSA_END`].
    #[inline]
    pub fn rounded(self, rounding: Rounding, negative: bool) -> u128 {
        let goes_up: bool = match rounding {
            Rounding::MidpointNearestEven if self.kept % 2 == 1 => self.tail >= Tail::Half,
            Rounding::MidpointNearestEven | Rounding::MidpointTowardZero => self.tail > Tail::Half,
            Rounding::MidpointAwayFromZero => self.tail >= Tail::Half,
            Rounding::ToZero => false,
            Rounding::AwayFromZero => self.tail > Tail::Zero,
            Rounding::ToNegativeInfinity => negative && self.tail > Tail::Zero,
            Rounding::ToPositiveInfinity => !negative && self.tail > Tail::Zero,
        };
        self.kept + u128::from(goes_up)
    }
}

/// What was dropped, against one unit of the last digit that was kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tail {
    Zero,
    BelowHalf,
    Half,
    AboveHalf,
}

impl Tail {
    #[inline]
    pub fn of(rest: u128, unit: u128) -> Self {
        match (rest * 2).cmp(&unit) {
            Ordering::Less if rest == 0 => Self::Zero,
            Ordering::Less => Self::BelowHalf,
            Ordering::Equal => Self::Half,
            Ordering::Greater => Self::AboveHalf,
        }
    }

    /// With digits of still lower weight after it.
    #[inline]
    pub fn followed_by(self, lower: Self) -> Self {
        match self {
            Self::Zero if lower > Self::Zero => Self::BelowHalf,
            Self::Half if lower > Self::Zero => Self::AboveHalf,
            Self::Zero | Self::BelowHalf | Self::Half | Self::AboveHalf => self,
        }
    }
}
