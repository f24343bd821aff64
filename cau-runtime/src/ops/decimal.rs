//! Decimals.

use cau_syntax::Rounding;
use rust_decimal::prelude::ToPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};

use super::integer::{DOES_NOT_FIT, clamp, narrow};
use super::rows::scalar_rows;
use super::{BY_ZERO, OVERFLOW, Trap, WRONG_TYPES};

scalar_rows! { budget;
    add(a: Decimal, b: Decimal) -> Decimal = a.checked_add(b).ok_or(OVERFLOW)?;
    sub(a: Decimal, b: Decimal) -> Decimal = a.checked_sub(b).ok_or(OVERFLOW)?;
    mul(a: Decimal, b: Decimal) -> Decimal = a.checked_mul(b).ok_or(OVERFLOW)?;
    div(a: Decimal, b: Decimal) -> Decimal = a.checked_div(divisor(b)?).ok_or(OVERFLOW)?;
    rem(a: Decimal, b: Decimal) -> Decimal = a.checked_rem(divisor(b)?).ok_or(OVERFLOW)?;
    neg(a: Decimal) -> Decimal = -a;
    lt(a: Decimal, b: Decimal) -> bool = a < b;
    le(a: Decimal, b: Decimal) -> bool = a <= b;
    gt(a: Decimal, b: Decimal) -> bool = a > b;
    ge(a: Decimal, b: Decimal) -> bool = a >= b;
    abs(a: Decimal) -> Decimal = a.abs();
    floor(a: Decimal) -> Decimal = a.floor();
    ceil(a: Decimal) -> Decimal = a.ceil();
    round(a: Decimal) -> Decimal = a.round();
    trunc(a: Decimal) -> Decimal = a.trunc();
    fract(a: Decimal) -> Decimal = a.fract();
    normalize(a: Decimal) -> Decimal = a.normalize();
    min(a: Decimal, b: Decimal) -> Decimal = a.min(b);
    max(a: Decimal, b: Decimal) -> Decimal = a.max(b);
    clamp(a: Decimal, low: Decimal, high: Decimal) -> Decimal = clamp(a, low, high)?;
    is_zero(a: Decimal) -> bool = a.is_zero();
    round_dp(a: Decimal, places: i64) -> Decimal = a.round_dp(places.try_into().or(Err(OVERFLOW))?);
    round_dp_with_strategy(a: Decimal, places: i64, name: &'a str) -> Decimal =
        a.round_dp_with_strategy(places.try_into().or(Err(OVERFLOW))?, strategy(name)?);
    as_decimal(a: Decimal) -> Decimal = a;
    as_integer(a: Decimal, target: &'a str) -> i64 = narrow(a.trunc().to_i64().ok_or(DOES_NOT_FIT)?, target)?;
    // Through its digits, which gives the nearest float on every platform.
    as_f64(a: Decimal) -> f64 = a.to_string().parse().or(Err(DOES_NOT_FIT))?;
}

fn divisor(number: Decimal) -> Result<Decimal, Trap> {
    if number.is_zero() {
        Err(BY_ZERO)
    } else {
        Ok(number)
    }
}

fn strategy(name: &str) -> Result<RoundingStrategy, Trap> {
    Ok(match Rounding::named(name).ok_or(WRONG_TYPES)? {
        Rounding::MidpointNearestEven => RoundingStrategy::MidpointNearestEven,
        Rounding::MidpointAwayFromZero => RoundingStrategy::MidpointAwayFromZero,
        Rounding::MidpointTowardZero => RoundingStrategy::MidpointTowardZero,
        Rounding::ToZero => RoundingStrategy::ToZero,
        Rounding::AwayFromZero => RoundingStrategy::AwayFromZero,
        Rounding::ToNegativeInfinity => RoundingStrategy::ToNegativeInfinity,
        Rounding::ToPositiveInfinity => RoundingStrategy::ToPositiveInfinity,
    })
}
