//! The arithmetic of every new run: the exact result, rounded half to even where it is too long.
//! Scales and signs of zero are those that `rust_decimal` 1.43.0 gives. `None` is an overflow.

use std::cmp::Ordering;

use cau_syntax::{MAX_PLACES, Rounding};

use super::digits::{Digits, MANTISSA_END, Shortened, Tail, divided, room, ten_to};
use super::number::Number;

/// The most digits that can be appended to a mantissa within 128 bits.
const STRIDE: u32 = 9;

#[inline]
pub(super) fn add(left: Number, right: Number) -> Option<Number> {
    if left.is_zero() {
        return Some(right);
    }
    if right.is_zero() {
        return Some(left);
    }
    let (negative, digits, scale): (bool, Digits, u32) = exact_sum(left, right);
    let sum: Number = nearest(negative, digits, scale)?;
    Some(Number::new(negative, sum.mantissa, sum.scale))
}

/// The sign, the magnitude and the scale.
#[inline]
pub(super) fn exact_sum(left: Number, right: Number) -> (bool, Digits, u32) {
    let (first, second, scale): (Digits, Digits, u32) = left.aligned(right);
    if left.negative == right.negative {
        (left.negative, first.plus(second), scale)
    } else if first >= second {
        (left.negative, first.minus(second), scale)
    } else {
        (right.negative, second.minus(first), scale)
    }
}

#[inline]
pub(super) fn multiply(left: Number, right: Number) -> Option<Number> {
    let (negative, scale): (bool, u32) =
        (left.negative != right.negative, left.scale + right.scale);
    // A product that vanishes keeps its sign only if a factor is long, and its scale only if a
    // factor is long or 64 bits could have reached the last place.
    let is_short: bool = are_short(left, right);
    if left.is_zero() || right.is_zero() || is_short && scale > MAX_PLACES + u64::MAX.ilog10() {
        return Some(Number::ZERO);
    }
    let digits: Digits = Digits::product(left.mantissa, right.mantissa);
    let product: Number = nearest(negative, digits, scale)?;
    Some(product.with_sign(negative && !(is_short && product.is_zero())))
}

#[inline]
pub(super) fn are_short(left: Number, right: Number) -> bool {
    (left.mantissa | right.mantissa) <= u32::MAX.into()
}

#[inline]
fn nearest(negative: bool, digits: Digits, scale: u32) -> Option<Number> {
    let (mantissa, scale): (u128, u32) = match digits.mantissa() {
        Some(mantissa) if scale <= MAX_PLACES => (mantissa, scale),
        _ => round_off(digits.shorten(scale.saturating_sub(MAX_PLACES)), scale)?,
    };
    Some(Number {
        negative,
        mantissa,
        scale,
    })
}

/// The mantissa, and what is left of the scale.
fn round_off(shortened: Shortened, scale: u32) -> Option<(u128, u32)> {
    let scale: u32 = scale.checked_sub(shortened.dropped)?;
    match shortened.rounded(Rounding::MidpointNearestEven, false) {
        MANTISSA_END => Some((MANTISSA_END.div_ceil(10), scale.checked_sub(1)?)),
        mantissa => Some((mantissa, scale)),
    }
}

/// Long division by a divisor that is not zero.
pub(super) fn divide(dividend: Number, divisor: Number) -> Option<Number> {
    if dividend.is_zero() {
        return Some(Number::ZERO);
    }
    let unit: u128 = divisor.mantissa;
    let (mut quotient, mut rest): (u128, u128) = divided(dividend.mantissa, unit);
    // The quotient's scale is `places - divisor.scale`, which starts out negative if that is more.
    let mut places: u32 = dividend.scale;
    let is_exact_at_once: bool = rest == 0;
    while quotient < MANTISSA_END {
        let wanted: u32 = divisor.scale + if rest == 0 { 0 } else { MAX_PLACES };
        let step: u32 = room(quotient, wanted.saturating_sub(places).min(STRIDE));
        if step == 0 {
            break;
        }
        let (next, next_rest): (u128, u128) = divided(rest * ten_to(step), unit);
        (quotient, rest) = (quotient * ten_to(step) + next, next_rest);
        places += step;
    }
    let mut shortened: Shortened = Digits::new(quotient).shorten(0);
    shortened.tail = match shortened.dropped {
        0 => Tail::of(rest, unit),
        // Just past the largest mantissa, a divisor of more than 64 bits sends a tie upwards.
        _ if unit > u64::MAX.into() => shortened.tail.followed_by(Tail::BelowHalf),
        _ => shortened.tail.followed_by(Tail::of(rest, unit)),
    };
    let (mantissa, scale): (u128, u32) = round_off(shortened, places.checked_sub(divisor.scale)?)?;
    let quotient: Number = Number::new(dividend.negative != divisor.negative, mantissa, scale);
    Some(if is_exact_at_once {
        quotient
    } else {
        without_padding(quotient)
    })
}

/// A quotient loses up to seven trailing zeros. Before that it loses them by eights, for as long
/// as it is a multiple of 2^32.
fn without_padding(mut quotient: Number) -> Number {
    let shed = |number: &mut Number, zeros: u32| -> bool {
        let has_them: bool = number.scale >= zeros
            && number.mantissa.trailing_zeros() >= zeros
            && number.mantissa.is_multiple_of(ten_to(zeros));
        if has_them {
            number.mantissa /= ten_to(zeros);
            number.scale -= zeros;
        }
        has_them
    };
    while quotient.mantissa.trailing_zeros() >= 32 && shed(&mut quotient, 8) {}
    for zeros in [4, 2, 1] {
        shed(&mut quotient, zeros);
    }
    quotient
}

/// By a divisor that is not zero. It is always exact.
pub(super) fn remainder(dividend: Number, divisor: Number) -> Number {
    let (left, right, scale): (Digits, Digits, u32) = dividend.aligned(divisor);
    match (left.cmp(&right), right.mantissa()) {
        _ if dividend.is_zero() => Number::ZERO,
        (Ordering::Equal, _) => Number::ZERO,
        (Ordering::Less, _) | (_, None) => dividend,
        (Ordering::Greater, Some(unit)) => {
            let (mut rest, mut zeros): (u128, u32) =
                (dividend.mantissa % unit, scale - dividend.scale);
            while zeros > 0 {
                let step: u32 = zeros.min(STRIDE);
                (rest, zeros) = (rest * ten_to(step) % unit, zeros - step);
            }
            Number::new(dividend.negative, rest, scale)
        }
    }
}
