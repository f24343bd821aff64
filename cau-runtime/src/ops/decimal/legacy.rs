//! The results of `rust_decimal` 1.43.0 with `legacy-ops`, for replaying the records of such builds.
//! They differ from the standard ones in scale and in the last digit. Where that feature is wrong
//! by more, it is not followed, so that no replay vouches for such a result. `None` is an overflow.

use cau_syntax::{MAX_PLACES, Rounding};

use super::digits::{Digits, MANTISSA_END, Shortened, room, ten_to};
use super::number::Number;
use super::standard;

const HALF_UP: Rounding = Rounding::MidpointAwayFromZero;

/// The finest scale at which both have a mantissa. A zero has no say in it.
fn common_scale(left: Number, right: Number) -> u32 {
    if left.is_zero() {
        return right.scale;
    }
    if right.is_zero() {
        return left.scale;
    }
    let finest: u32 = left.scale.max(right.scale);
    let reach = |number: Number| number.scale + room(number.mantissa, finest - number.scale);
    reach(left).min(reach(right))
}

fn at_scale(number: Number, scale: u32) -> Number {
    let rounded: Number = number.round(scale, HALF_UP);
    let mantissa: u128 = rounded.mantissa * ten_to(scale - rounded.scale);
    Number::new(number.negative, mantissa, scale)
}

/// The operands are rounded, and the sum is cut.
pub(super) fn add(left: Number, right: Number) -> Option<Number> {
    let scale: u32 = common_scale(left, right);
    let (negative, digits, _): (bool, Digits, u32) =
        standard::exact_sum(at_scale(left, scale), at_scale(right, scale));
    let sum: Shortened = digits.shorten(0);
    Some(Number::new(
        negative,
        sum.kept,
        scale.checked_sub(sum.dropped)?,
    ))
}

/// A long product is rounded to a mantissa, and then cut to 28 places.
pub(super) fn multiply(left: Number, right: Number) -> Option<Number> {
    if left.is_zero() || right.is_zero() || standard::are_short(left, right) {
        return standard::multiply(left, right);
    }
    let product: Shortened = Digits::product(left.mantissa, right.mantissa).shorten(0);
    let scale: u32 = (left.scale + right.scale).checked_sub(product.dropped)?;
    let negative: bool = left.negative != right.negative;
    within_places(
        negative,
        product.rounded(HALF_UP, false),
        scale,
        Rounding::ToZero,
    )
}

/// The quotient is cut to a mantissa, and then rounded to 28 places. The divisor is not zero.
pub(super) fn divide(dividend: Number, divisor: Number) -> Option<Number> {
    if dividend.is_zero() {
        return Some(Number::ZERO);
    }
    let unit: u128 = divisor.mantissa;
    let (mut quotient, mut rest): (u128, u128) =
        (dividend.mantissa / unit, dividend.mantissa % unit);
    let mut places: u32 = dividend.scale;
    while rest != 0 {
        let longer: u128 = quotient * 10 + rest * 10 / unit;
        if longer >= MANTISSA_END {
            break;
        }
        (quotient, rest, places) = (longer, rest * 10 % unit, places + 1);
    }
    let zeros: u32 = divisor.scale.saturating_sub(places);
    let mantissa: u128 = Digits::product(quotient, ten_to(zeros)).mantissa()?;
    let negative: bool = dividend.negative != divisor.negative;
    within_places(negative, mantissa, places + zeros - divisor.scale, HALF_UP)
}

/// A number whose first digit lies beyond the 29th place becomes a zero without places.
fn within_places(negative: bool, mantissa: u128, scale: u32, rounding: Rounding) -> Option<Number> {
    let surplus: u32 = scale.saturating_sub(MAX_PLACES);
    if surplus == 0 {
        return (mantissa < MANTISSA_END).then(|| Number::new(negative, mantissa, scale));
    }
    if mantissa
        .checked_ilog10()
        .is_none_or(|first| first + 1 < surplus)
    {
        return Some(Number::ZERO);
    }
    let mantissa: u128 = Digits::new(mantissa)
        .shorten(surplus)
        .rounded(rounding, negative);
    Some(Number::new(negative, mantissa, MAX_PLACES))
}

/// The operands are rounded. The divisor is not zero.
pub(super) fn remainder(dividend: Number, divisor: Number) -> Number {
    if dividend.is_zero() {
        return Number::ZERO;
    }
    let scale: u32 = common_scale(dividend, divisor);
    let (whole, unit): (u128, Number) =
        (at_scale(dividend, scale).mantissa, at_scale(divisor, scale));
    let rest: u128 = whole.checked_rem(unit.mantissa).unwrap_or(whole);
    let rest: Number = Number::new(dividend.negative, rest, scale).trimmed(dividend.scale);
    let exact: Number = standard::remainder(dividend, divisor);
    // With a rounded divisor, the result is right only by luck.
    if unit.compare(divisor).is_eq() || rest.compare(exact).is_eq() {
        rest
    } else {
        exact
    }
}
