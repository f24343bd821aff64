//! Integers, floats and Booleans.

use std::f64::consts::PI;

use super::rows::scalar_rows;
use super::{BY_ZERO, CROSSED_BOUNDS, OVERFLOW, Trap, WRONG_TYPES};
use crate::fault::ErrorKind;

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
    as_char(a: i64) -> char = u8::try_from(a).or(Err(DOES_NOT_FIT))?.into();

    add(a: f64, b: f64) -> f64 = a + b;
    sub(a: f64, b: f64) -> f64 = a - b;
    mul(a: f64, b: f64) -> f64 = a * b;
    div(a: f64, b: f64) -> f64 = a / b;
    rem(a: f64, b: f64) -> f64 = a % b;
    neg(a: f64) -> f64 = -a;
    lt(a: f64, b: f64) -> bool = a < b;
    le(a: f64, b: f64) -> bool = a <= b;
    gt(a: f64, b: f64) -> bool = a > b;
    ge(a: f64, b: f64) -> bool = a >= b;
    // Rust leaves open which of two zeros these return, and a replay must not.
    min(a: f64, b: f64) -> f64 = if b < a || a.is_nan() { b } else { a };
    max(a: f64, b: f64) -> f64 = if b > a || a.is_nan() { b } else { a };
    clamp(a: f64, low: f64, high: f64) -> f64 = clamp(a, low, high)?;
    is_nan(a: f64) -> bool = a.is_nan();
    is_finite(a: f64) -> bool = a.is_finite();
    is_infinite(a: f64) -> bool = a.is_infinite();
    as_integer(a: f64, target: &'a str) -> i64 = narrow(truncate(a)?, target)?;
    as_f64(a: f64) -> f64 = a;
    // IEEE 754 fixes the results of these.
    abs(a: f64) -> f64 = a.abs();
    signum(a: f64) -> f64 = a.signum();
    sqrt(a: f64) -> f64 = a.sqrt();
    floor(a: f64) -> f64 = a.floor();
    ceil(a: f64) -> f64 = a.ceil();
    round(a: f64) -> f64 = a.round();
    round_ties_even(a: f64) -> f64 = a.round_ties_even();
    trunc(a: f64) -> f64 = a.trunc();
    fract(a: f64) -> f64 = a.fract();
    recip(a: f64) -> f64 = a.recip();
    rem_euclid(a: f64, b: f64) -> f64 = a.rem_euclid(b);
    div_euclid(a: f64, b: f64) -> f64 = a.div_euclid(b);
    mul_add(a: f64, b: f64, c: f64) -> f64 = libm::fma(a, b, c);
    // It leaves these open, so they do not come from the platform.
    cbrt(a: f64) -> f64 = libm::cbrt(a);
    exp(a: f64) -> f64 = libm::exp(a);
    exp2(a: f64) -> f64 = libm::exp2(a);
    ln(a: f64) -> f64 = libm::log(a);
    log2(a: f64) -> f64 = libm::log2(a);
    log10(a: f64) -> f64 = libm::log10(a);
    sin(a: f64) -> f64 = libm::sin(a);
    cos(a: f64) -> f64 = libm::cos(a);
    tan(a: f64) -> f64 = libm::tan(a);
    asin(a: f64) -> f64 = libm::asin(a);
    acos(a: f64) -> f64 = libm::acos(a);
    atan(a: f64) -> f64 = libm::atan(a);
    sinh(a: f64) -> f64 = libm::sinh(a);
    cosh(a: f64) -> f64 = libm::cosh(a);
    tanh(a: f64) -> f64 = libm::tanh(a);
    powf(a: f64, b: f64) -> f64 = libm::pow(a, b);
    powi(a: f64, b: i64) -> f64 = powi(a, b.try_into().or(Err(OVERFLOW))?);
    atan2(a: f64, b: f64) -> f64 = libm::atan2(a, b);
    hypot(a: f64, b: f64) -> f64 = libm::hypot(a, b);
    log(a: f64, base: f64) -> f64 = libm::log(a) / libm::log(base);
    to_degrees(a: f64) -> f64 = a * (180.0 / PI);
    to_radians(a: f64) -> f64 = a * (PI / 180.0);

    not(a: bool) -> bool = !a;
    lt(a: bool, b: bool) -> bool = !a & b;
    le(a: bool, b: bool) -> bool = a <= b;
    gt(a: bool, b: bool) -> bool = a & !b;
    ge(a: bool, b: bool) -> bool = a >= b;
    bitand(a: bool, b: bool) -> bool = a & b;
    bitor(a: bool, b: bool) -> bool = a | b;
    bitxor(a: bool, b: bool) -> bool = a ^ b;
    as_integer(a: bool, target: &'a str) -> i64 = narrow(a.into(), target)?;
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

/// `usize` and `isize` count as 64 bits wide, so that every platform replays alike.
#[inline]
pub(super) fn narrow(number: i64, target: &str) -> Result<i64, Trap> {
    let fits = match target {
        "i8" => i8::try_from(number).is_ok(),
        "i16" => i16::try_from(number).is_ok(),
        "i32" => i32::try_from(number).is_ok(),
        "i64" | "i128" | "isize" => true,
        "u8" => u8::try_from(number).is_ok(),
        "u16" => u16::try_from(number).is_ok(),
        "u32" => u32::try_from(number).is_ok(),
        "u64" | "u128" | "usize" => number >= 0,
        _ => return Err(WRONG_TYPES),
    };
    if fits { Ok(number) } else { Err(DOES_NOT_FIT) }
}

#[inline]
fn truncate(number: f64) -> Result<i64, Trap> {
    let bound = -(i64::MIN as f64);
    if (-bound..bound).contains(&number) {
        Ok(number as i64)
    } else {
        Err(DOES_NOT_FIT)
    }
}

/// Square and multiply, from the lowest bit up.
fn powi(mut base: f64, exponent: i32) -> f64 {
    let (mut result, mut bits) = (1.0, exponent.unsigned_abs());
    while bits > 0 {
        if bits & 1 == 1 {
            result *= base;
        }
        (base, bits) = (base * base, bits >> 1);
    }
    if exponent < 0 { 1.0 / result } else { result }
}
