//! Integers.

use cau_syntax::IntType;

use super::rows::scalar_rows;
use super::{BY_ZERO, CROSSED_BOUNDS, OVERFLOW, Trap, WRONG_TYPES};
use crate::base::fault::ErrorKind;

scalar_rows! { budget;
    add(a: i64, b: i64) -> i64 = a.checked_add(b).ok_or(OVERFLOW)?;
    sub(a: i64, b: i64) -> i64 = a.checked_sub(b).ok_or(OVERFLOW)?;
    mul(a: i64, b: i64) -> i64 = a.checked_mul(b).ok_or(OVERFLOW)?;
    div(a: i64, b: i64) -> i64 = a.checked_div(divisor(b)?).ok_or(OVERFLOW)?;
    rem(a: i64, b: i64) -> i64 = a.checked_rem(divisor(b)?).ok_or(OVERFLOW)?;
    neg(a: i64) -> i64 = a.checked_neg().ok_or(OVERFLOW)?;
    lt(a: i64, b: i64) -> bool = a < b;
    le(a: i64, b: i64) -> bool = a <= b;
    gt(a: i64, b: i64) -> bool = a > b;
    ge(a: i64, b: i64) -> bool = a >= b;
    bitand(a: i64, b: i64) -> i64 = a & b;
    bitor(a: i64, b: i64) -> i64 = a | b;
    bitxor(a: i64, b: i64) -> i64 = a ^ b;
    shl(a: i64, b: i64) -> i64 = Some(a << shift(b)?).filter(|c| c >> b == a).ok_or(OVERFLOW)?;
    shr(a: i64, b: i64) -> i64 = a >> shift(b)?;
    abs(a: i64) -> i64 = a.checked_abs().ok_or(OVERFLOW)?;
    signum(a: i64) -> i64 = a.signum();
    pow(a: i64, b: i64) -> i64 = u32::try_from(b).ok().and_then(|b| a.checked_pow(b)).ok_or(OVERFLOW)?;
    isqrt(a: i64) -> i64 = a.checked_isqrt().ok_or(OVERFLOW)?;
    min(a: i64, b: i64) -> i64 = a.min(b);
    max(a: i64, b: i64) -> i64 = a.max(b);
    clamp(a: i64, low: i64, high: i64) -> i64 = clamp(a, low, high)?;
    rem_euclid(a: i64, b: i64) -> i64 = a.checked_rem_euclid(divisor(b)?).ok_or(OVERFLOW)?;
    div_euclid(a: i64, b: i64) -> i64 = a.checked_div_euclid(divisor(b)?).ok_or(OVERFLOW)?;
    abs_diff(a: i64, b: i64) -> i64 = a.abs_diff(b).try_into().or(Err(OVERFLOW))?;
    is_positive(a: i64) -> bool = a > 0;
    is_negative(a: i64) -> bool = a < 0;
    checked_add(a: i64, b: i64) -> Option<i64> = a.checked_add(b);
    checked_mul(a: i64, b: i64) -> Option<i64> = a.checked_mul(b);
    checked_div(a: i64, b: i64) -> Option<i64> = a.checked_div(b);
    as_integer(a: i64, target: &'a str) -> i64 = narrow(a, target)?;
    as_f64(a: i64) -> f64 = a as f64;
    #[cfg(feature = "decimal")]
    as_decimal(a: i64) -> rust_decimal::Decimal = a.into();
    as_char(a: i64) -> char = u8::try_from(a).or(Err(DOES_NOT_FIT))?.into();
}

/// The commonest rows without any `Val`, for the machine's shortcuts. `None` leaves the operation,
/// or naming its error, to [`super::run`].
#[inline(always)]
pub(crate) fn unboxed(op: Op, budget: &Budget, a: i64, b: i64) -> Option<Unboxed> {
    macro_rules! rows {
        ($($op:ident)*) => {
            match (op, a == b) {
                $((op::$op::OP, _) => op::$op::compute(budget, (a, b)).ok().map(Unboxed::from),)*
                (Op::Eq, same) => Some(same.into()),
                (Op::Ne, same) => Some((!same).into()),
                _ => None,
            }
        };
    }
    rows!(add sub mul div rem lt le gt ge)
}

/// An integer or a flag. Unlike an enum of the two, it travels in registers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unboxed {
    word: i64,
    is_flag: bool,
}

impl Unboxed {
    #[inline(always)]
    pub fn int(self) -> Option<i64> {
        (!self.is_flag).then_some(self.word)
    }

    #[inline(always)]
    pub fn flag(self) -> Option<bool> {
        self.is_flag.then_some(self.word != 0)
    }
}

impl From<i64> for Unboxed {
    #[inline(always)]
    fn from(word: i64) -> Self {
        Self {
            word,
            is_flag: false,
        }
    }
}

impl From<bool> for Unboxed {
    #[inline(always)]
    fn from(flag: bool) -> Self {
        Self {
            word: flag.into(),
            is_flag: true,
        }
    }
}

impl From<Unboxed> for Val {
    #[inline(always)]
    fn from(result: Unboxed) -> Self {
        result.flag().map_or(Self::Int(result.word), Self::Bool)
    }
}

pub(super) const DOES_NOT_FIT: Trap = Trap::Fault(ErrorKind::Overflow, "the value does not fit");

#[inline]
fn divisor(number: i64) -> Result<i64, Trap> {
    if number == 0 {
        Err(BY_ZERO)
    } else {
        Ok(number)
    }
}

#[inline]
fn shift(bits: i64) -> Result<i64, Trap> {
    if (0..64).contains(&bits) {
        Ok(bits)
    } else {
        Err(OVERFLOW)
    }
}

#[inline]
pub(super) fn clamp<T: PartialOrd>(number: T, low: T, high: T) -> Result<T, Trap> {
    match low <= high {
        false => Err(CROSSED_BOUNDS),
        true if number < low => Ok(low),
        true if number > high => Ok(high),
        true => Ok(number),
    }
}

#[inline]
pub(super) fn narrow(number: i64, target: &str) -> Result<i64, Trap> {
    let target = IntType::named(target).ok_or(WRONG_TYPES)?;
    target
        .holds(number.into())
        .then_some(number)
        .ok_or(DOES_NOT_FIT)
}
