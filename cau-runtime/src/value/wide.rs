//! Integers beyond `i64`. A block carries and compares them, and computes with none.

use std::cmp::Ordering;
use std::fmt;

use cau_syntax::IntType;

use crate::base::heap::Weigh;

/// A `u64`, `u128` or `i128` that does not fit in `i64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wide {
    is_negative: bool,
    /// In halves, since a `u128` would double the alignment of every token.
    high: u64,
    low: u64,
}

impl Weigh for Wide {}

impl Wide {
    /// `None` if it fits in `i64`, or is no Rust integer.
    pub(crate) fn new<T: TryInto<u128> + TryInto<i128> + Copy>(number: T) -> Option<Self> {
        let (is_negative, magnitude): (bool, u128) = match TryInto::<i128>::try_into(number) {
            Ok(signed) if i64::try_from(signed).is_ok() => return None,
            Ok(signed) => (signed < 0, signed.unsigned_abs()),
            Err(_) => (false, number.try_into().ok()?),
        };
        let (high, low) = ((magnitude >> 64) as u64, magnitude as u64);
        Some(Self {
            is_negative,
            high,
            low,
        })
    }

    #[cfg(feature = "records")]
    pub(crate) fn parse(digits: &str) -> Option<Self> {
        match digits.parse::<i128>() {
            Ok(signed) => Self::new(signed),
            Err(_) => Self::new(digits.parse::<u128>().ok()?),
        }
    }

    fn magnitude(self) -> u128 {
        u128::from(self.high) << 64 | u128::from(self.low)
    }

    pub(crate) fn to<T: TryFrom<u128> + TryFrom<i128>>(self) -> Option<T> {
        if self.is_negative {
            0_i128
                .checked_sub_unsigned(self.magnitude())?
                .try_into()
                .ok()
        } else {
            self.magnitude().try_into().ok()
        }
    }

    pub(crate) fn fits(self, target: IntType) -> bool {
        (self.to::<i128>()).map_or(target == IntType::U128, |number| target.holds(number))
    }

    /// How it stands to every `i64`.
    pub(crate) fn side(self) -> Ordering {
        if self.is_negative {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let farther = self.magnitude().cmp(&other.magnitude());
        let on_one_side = if self.is_negative {
            farther.reverse()
        } else {
            farther
        };
        Some(self.side().cmp(&other.side()).then(on_one_side))
    }
}

impl fmt::Display for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        write!(f, "{sign}{}", self.magnitude())
    }
}
