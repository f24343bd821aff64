//! The operations whose results depend on the arithmetic. `None` is an overflow or a zero divisor.

use cau_syntax::Rounding;

use super::number::Number;
use super::{legacy, standard};
use crate::base::dialect::Arithmetic;

impl Arithmetic {
    #[inline]
    pub fn add(self, left: Number, right: Number) -> Option<Number> {
        match self {
            Self::Standard => standard::add(left, right),
            Self::Legacy => legacy::add(left, right),
        }
    }

    #[inline]
    pub fn subtract(self, left: Number, right: Number) -> Option<Number> {
        // The difference of two zeros is the second, sign and all.
        self.add(
            left,
            if right.is_zero() {
                right
            } else {
                right.negated()
            },
        )
    }

    #[inline]
    pub fn multiply(self, left: Number, right: Number) -> Option<Number> {
        match self {
            Self::Standard => standard::multiply(left, right),
            Self::Legacy => legacy::multiply(left, right),
        }
    }

    #[inline]
    pub fn divide(self, dividend: Number, divisor: Number) -> Option<Number> {
        match self {
            _ if divisor.is_zero() => None,
            Self::Standard => standard::divide(dividend, divisor),
            Self::Legacy => legacy::divide(dividend, divisor),
        }
    }

    #[inline]
    pub fn remainder(self, dividend: Number, divisor: Number) -> Option<Number> {
        match self {
            _ if divisor.is_zero() => None,
            Self::Standard => Some(standard::remainder(dividend, divisor)),
            Self::Legacy => Some(legacy::remainder(dividend, divisor)),
        }
    }

    pub fn fraction(self, number: Number) -> Option<Number> {
        self.subtract(number, number.whole(Rounding::ToZero))
    }
}
