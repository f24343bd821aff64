//! Floats. An `f32` is held as the `f64` of the same value.

use std::cmp::Ordering;

use super::{Call, convert, integer, rows};
use crate::base::fault::Fallible;
use crate::program::routine::Sort;
use crate::value::Datum;

/// The same code on the receiver as an `f32` or as an `f64`.
macro_rules! at_width {
    ($call:ident, |$own:ident| $result:expr) => {
        if is_narrow($call) {
            let $own: f32 = $call.own().float()? as f32;
            $result
        } else {
            let $own: f64 = $call.own().float()?;
            $result
        }
    };
}

rows! { ROWS, call;
    // On `f32`, rounding the result in `f64` a second time changes nothing for these.
    "add sub mul div rem rem_euclid" "vp" => rounded(call)?;
    "min max" "vp" => {
        let (left, right): (f64, f64) = (call.own().float()?, call.value(1)?.float()?);
        if left == right && !is_same(left, right) {
            call.runner.leaves_zero_open();
        }
        rounded(call)?
    };
    "neg abs signum sqrt floor ceil round round_ties_even trunc fract recip" "v" => rounded(call)?;
    "clamp" "vpp" => rounded(call)?;
    "div_euclid" "vp" => if is_narrow(call) { narrow_quotient(call)? } else { rounded(call)? };
    "mul_add" "vpp" => if is_narrow(call) { narrow_mul_add(call)? } else { rounded(call)? };
    "midpoint" "vp" => narrowed(call, call.own().float()?.midpoint(call.value(1)?.float()?))?;
    "is_nan is_finite is_infinite" "v" => call.shared(call.name())?;
    "is_normal" "v" => at_width!(call, |own| own.is_normal());
    "is_subnormal" "v" => at_width!(call, |own| own.is_subnormal());
    "next_up" "v" => at_width!(call, |own| widened(own.next_up()));
    "next_down" "v" => at_width!(call, |own| widened(own.next_down()));
    "from_bits" "sn" => from_bits(call, &call.value(0)?)?;
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;

    // Rust leaves the last places of these to the platform.
    "cbrt exp exp2 ln log2 log10 sin cos tan asin acos atan sinh cosh tanh to_degrees to_radians" "v a" => near(call, rounded(call)?)?;
    "powf powi atan2 hypot log" "vp a" => near(call, rounded(call)?)?;
    "exp_m1" "v a" => near(call, narrowed(call, libm::expm1(call.own().float()?))?)?;
    "ln_1p" "v a" => near(call, narrowed(call, libm::log1p(call.own().float()?))?)?;

    // It leaves the sign and the payload of a NaN open, and a record keeps neither.
    "is_sign_negative is_sign_positive" "v a" => call.recorded(is_its_sign)?;
    "copysign" "vp a" => call.recorded(has_copied_sign)?;
    "total_cmp" "vp a" => call.recorded(is_their_order)?;
    "to_bits" "v a" => call.recorded(|call: &mut Call<'_>, bits: &Datum| Ok(is_same(from_bits(call, bits)?, call.own().float()?)))?;
}

fn is_narrow(call: &Call<'_>) -> bool {
    call.op.owner.sort == Sort::F32
}

fn widened(float: impl Into<f64>) -> f64 {
    float.into()
}

fn narrowed(call: &Call<'_>, float: f64) -> Fallible<Datum> {
    convert::cast(&float.into(), call.op.owner.sort)
}

fn rounded(call: &Call<'_>) -> Fallible<Datum> {
    narrowed(
        call,
        call.shared(call.name().trim_end_matches("_assign"))?
            .float()?,
    )
}

fn from_bits(call: &Call<'_>, bits: &Datum) -> Fallible<f64> {
    let bits: u128 = integer::bits(bits)?;
    Ok(if is_narrow(call) {
        f32::from_bits(bits as u32).into()
    } else {
        f64::from_bits(bits as u64)
    })
}

/// The quotient is rounded before it is cut.
fn narrow_quotient(call: &Call<'_>) -> Fallible<Datum> {
    let (dividend, divisor): (f32, f32) =
        (call.own().float()? as f32, call.value(1)?.float()? as f32);
    let overshoot: f32 = if dividend % divisor < 0.0 {
        divisor.signum()
    } else {
        0.0
    };
    Ok(f64::from((dividend / divisor).trunc() - overshoot).into())
}

/// The product is exact in `f64`. An inexact sum is made odd, so that narrowing it sees no false tie.
fn narrow_mul_add(call: &Call<'_>) -> Fallible<Datum> {
    let (product, addend): (f64, f64) = (
        call.own().float()? * call.value(1)?.float()?,
        call.value(2)?.float()?,
    );
    let sum: f64 = product + addend;
    let added: f64 = sum - product;
    let lost: f64 = (product - (sum - added)) + (addend - added);
    let odd: f64 = match lost.partial_cmp(&0.0).filter(|_| sum.to_bits() & 1 == 0) {
        Some(Ordering::Greater) => sum.next_up(),
        Some(Ordering::Less) => sum.next_down(),
        Some(Ordering::Equal) | None => sum,
    };
    narrowed(call, odd)
}

/// The recorded result, if it is near ours.
fn near(call: &mut Call<'_>, own: Datum) -> Fallible<Datum> {
    let (mut share, epsilon, least, most): (f64, f64, f64, f64) = if is_narrow(call) {
        (
            1e-4,
            f32::EPSILON.into(),
            f32::MIN_POSITIVE.into(),
            f32::MAX.into(),
        )
    } else {
        (1e-10, f64::EPSILON, f64::MIN_POSITIVE, f64::MAX)
    };
    if call.name() == "powi" {
        // Squaring doubles the error so far.
        share += libm::expm1(call.value(1)?.int()?.unsigned_abs() as f64 * epsilon);
    }
    let own: f64 = own.float()?;
    let recorded: Datum = call.runner.answer_or(&own.into())?;
    call.possible(recorded, |_: &mut Call<'_>, recorded: &Datum| {
        let [a, b]: [f64; 2] = [own, recorded.float()?].map(|float: f64| float.clamp(-most, most));
        Ok((a - b).abs() <= a.abs() * share + least || a.is_nan() && b.is_nan())
    })
}

fn is_same(left: f64, right: f64) -> bool {
    left.to_bits() == right.to_bits() || left.is_nan() && right.is_nan()
}

fn is_its_sign(call: &mut Call<'_>, recorded: &Datum) -> Fallible<bool> {
    let (own, is_negative): (f64, bool) = (
        call.own().float()?,
        recorded.truth()? == (call.name() == "is_sign_negative"),
    );
    Ok(own.is_nan() || own.is_sign_negative() == is_negative)
}

fn has_copied_sign(call: &mut Call<'_>, recorded: &Datum) -> Fallible<bool> {
    let (sign, recorded): (f64, f64) = (call.value(1)?.float()?, recorded.float()?);
    Ok(is_same(
        call.own()
            .float()?
            .copysign(if sign.is_nan() { recorded } else { sign }),
        recorded,
    ))
}

/// A NaN lies beyond every number, at either end.
fn is_their_order(call: &mut Call<'_>, recorded: &Datum) -> Fallible<bool> {
    let (left, right, order): (f64, f64, Ordering) = (
        call.own().float()?,
        call.value(1)?.float()?,
        recorded.ordering()?,
    );
    Ok(match (left.is_nan(), right.is_nan()) {
        (false, false) => left.total_cmp(&right) == order,
        (true, true) => true,
        (true, false) | (false, true) => order.is_ne(),
    })
}
