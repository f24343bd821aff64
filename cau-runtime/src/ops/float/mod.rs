//! Floats.

mod exact;
mod wide_angle;

use std::f64::consts::PI;

use super::integer::{DOES_NOT_FIT, clamp, narrow};
use super::rows::scalar_rows;
use super::{OVERFLOW, Trap};
use wide_angle::WideAngle;

scalar_rows! { budget;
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
    rem_euclid(a: f64, b: f64) -> f64 = rem_euclid(a, b);
    div_euclid(a: f64, b: f64) -> f64 = div_euclid(a, b);
    mul_add(a: f64, b: f64, c: f64) -> f64 = exact::mul_add(a, b, c);
    // It leaves these open, so they come neither from the platform nor from a `libm` that can change.
    cbrt(a: f64) -> f64 = exact::cube_root(a);
    exp(a: f64) -> f64 = libm::exp(a);
    exp2(a: f64) -> f64 = libm::exp2(a);
    ln(a: f64) -> f64 = libm::log(a);
    log2(a: f64) -> f64 = libm::log2(a);
    log10(a: f64) -> f64 = libm::log10(a);
    sin(a: f64) -> f64 = WideAngle::of(a).map_or_else(|| libm::sin(a), WideAngle::sin);
    cos(a: f64) -> f64 = WideAngle::of(a).map_or_else(|| libm::cos(a), WideAngle::cos);
    tan(a: f64) -> f64 = WideAngle::of(a).map_or_else(|| libm::tan(a), WideAngle::tan);
    asin(a: f64) -> f64 = libm::asin(a);
    acos(a: f64) -> f64 = libm::acos(a);
    atan(a: f64) -> f64 = libm::atan(a);
    sinh(a: f64) -> f64 = libm::sinh(a);
    cosh(a: f64) -> f64 = libm::cosh(a);
    tanh(a: f64) -> f64 = libm::tanh(a);
    powf(a: f64, b: f64) -> f64 = powf(a, b);
    powi(a: f64, b: i64) -> f64 = powi(a, b.try_into().or(Err(OVERFLOW))?);
    atan2(a: f64, b: f64) -> f64 = libm::atan2(a, b);
    hypot(a: f64, b: f64) -> f64 = libm::hypot(a, b);
    log(a: f64, base: f64) -> f64 = libm::log(a) / libm::log(base);
    to_degrees(a: f64) -> f64 = a * (180.0 / PI);
    to_radians(a: f64) -> f64 = a * (PI / 180.0);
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

#[inline]
fn rem_euclid(dividend: f64, divisor: f64) -> f64 {
    match dividend % divisor {
        rest if rest < 0.0 => rest + divisor.abs(),
        rest => rest,
    }
}

/// From the rounded quotient, so it can be one more than the exact one.
#[inline]
fn div_euclid(dividend: f64, divisor: f64) -> f64 {
    let is_overshot: bool = dividend % divisor < 0.0;
    (dividend / divisor).trunc() - if is_overshot { divisor.signum() } else { 0.0 }
}

/// The square root in this `libm` is slow, and wrong for some subnormal numbers.
#[inline]
fn powf(base: f64, exponent: f64) -> f64 {
    if exponent == 0.5 && base > 0.0 {
        base.sqrt()
    } else {
        libm::pow(base, exponent)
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
