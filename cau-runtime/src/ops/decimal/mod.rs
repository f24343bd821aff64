//! Decimals. `rust_decimal` only holds them: what it computes depends on its version and features.

mod arithmetic;
mod digits;
mod legacy;
mod number;
mod standard;

use std::cmp::Ordering;

use cau_syntax::Rounding;
use rust_decimal::Decimal;

use super::integer::{DOES_NOT_FIT, narrow};
use super::rows::scalar_rows;
use super::{BY_ZERO, CROSSED_BOUNDS, OVERFLOW, Trap, WRONG_TYPES};
use number::Number;

scalar_rows! { budget;
    add(a: Decimal, b: Decimal) -> Decimal = fitted(budget.dialect.arithmetic.add(number(a)?, number(b)?))?;
    sub(a: Decimal, b: Decimal) -> Decimal = fitted(budget.dialect.arithmetic.subtract(number(a)?, number(b)?))?;
    mul(a: Decimal, b: Decimal) -> Decimal = fitted(budget.dialect.arithmetic.multiply(number(a)?, number(b)?))?;
    div(a: Decimal, b: Decimal) -> Decimal = fitted(budget.dialect.arithmetic.divide(number(a)?, divisor(b)?))?;
    rem(a: Decimal, b: Decimal) -> Decimal = fitted(budget.dialect.arithmetic.remainder(number(a)?, divisor(b)?))?;
    fract(a: Decimal) -> Decimal = fitted(budget.dialect.arithmetic.fraction(number(a)?))?;
    neg(a: Decimal) -> Decimal = number(a)?.negated().decimal();
    lt(a: Decimal, b: Decimal) -> bool = compare(a, b)?.is_lt();
    le(a: Decimal, b: Decimal) -> bool = compare(a, b)?.is_le();
    gt(a: Decimal, b: Decimal) -> bool = compare(a, b)?.is_gt();
    ge(a: Decimal, b: Decimal) -> bool = compare(a, b)?.is_ge();
    abs(a: Decimal) -> Decimal = number(a)?.with_sign(false).decimal();
    floor(a: Decimal) -> Decimal = number(a)?.whole(Rounding::ToNegativeInfinity).decimal();
    ceil(a: Decimal) -> Decimal = number(a)?.whole(Rounding::ToPositiveInfinity).decimal();
    trunc(a: Decimal) -> Decimal = number(a)?.whole(Rounding::ToZero).decimal();
    normalize(a: Decimal) -> Decimal = number(a)?.trimmed(0).decimal();
    min(a: Decimal, b: Decimal) -> Decimal = if compare(a, b)?.is_gt() { b } else { a };
    max(a: Decimal, b: Decimal) -> Decimal = if compare(a, b)?.is_lt() { b } else { a };
    clamp(a: Decimal, low: Decimal, high: Decimal) -> Decimal = clamp(a, low, high)?;
    is_zero(a: Decimal) -> bool = number(a)?.is_zero();
    round(a: Decimal) -> Decimal = number(a)?.round(0, Rounding::MidpointNearestEven).decimal();
    round_dp(a: Decimal, count: i64) -> Decimal = number(a)?.round(places(count)?, Rounding::MidpointNearestEven).decimal();
    round_dp_with_strategy(a: Decimal, count: i64, name: &'a str) -> Decimal =
        number(a)?.round(places(count)?, Rounding::named(name).ok_or(WRONG_TYPES)?).decimal();
    as_decimal(a: Decimal) -> Decimal = a;
    as_integer(a: Decimal, target: &'a str) -> i64 = narrow(number(a)?.integer().try_into().or(Err(DOES_NOT_FIT))?, target)?;
    as_f64(a: Decimal) -> f64 = number(a)?.float().ok_or(DOES_NOT_FIT)?;
}

#[inline]
pub(crate) fn compare(left: Decimal, right: Decimal) -> Result<Ordering, Trap> {
    Ok(number(left)?.compare(number(right)?))
}

#[inline]
pub(super) fn number(decimal: Decimal) -> Result<Number, Trap> {
    Number::of(decimal).ok_or(OVERFLOW)
}

#[inline]
fn fitted(result: Option<Number>) -> Result<Decimal, Trap> {
    result.map(Number::decimal).ok_or(OVERFLOW)
}

#[inline]
fn divisor(decimal: Decimal) -> Result<Number, Trap> {
    let divisor: Number = number(decimal)?;
    if divisor.is_zero() {
        Err(BY_ZERO)
    } else {
        Ok(divisor)
    }
}

#[inline]
fn places(count: i64) -> Result<u32, Trap> {
    count.try_into().or(Err(OVERFLOW))
}

fn clamp(decimal: Decimal, low: Decimal, high: Decimal) -> Result<Decimal, Trap> {
    if compare(low, high)?.is_gt() {
        Err(CROSSED_BOUNDS)
    } else if compare(decimal, low)?.is_lt() {
        Ok(low)
    } else if compare(decimal, high)?.is_gt() {
        Ok(high)
    } else {
        Ok(decimal)
    }
}
