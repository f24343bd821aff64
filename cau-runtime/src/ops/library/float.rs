//! Floats. An `f32` is held as the `f64` of the same value.

use super::{Call, convert, rows};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::program::routine::Sort;
use crate::value::Datum;

rows! { ROWS, call;
    // On `f32`, rounding the result in `f64` a second time changes nothing for these.
    "add sub mul div rem min max" "vp" => rounded(call)?;
    "neg abs signum sqrt floor ceil round round_ties_even trunc fract recip" "v" => rounded(call)?;
    "clamp" "vpp" => rounded(call)?;
    "is_nan is_finite is_infinite" "v" => call.shared(call.name())?;
    "cbrt exp exp2 ln log2 log10 sin cos tan asin acos atan sinh cosh tanh to_degrees to_radians" "v a" => confirmed(call)?;
    "powf powi atan2 hypot log" "vp a" => confirmed(call)?;
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;
}

rows! { DOUBLE, call;
    "rem_euclid div_euclid" "vp" => rounded(call)?;
    "mul_add" "vpp" => rounded(call)?;
}

fn rounded(call: &Call<'_>) -> Fallible<Datum> {
    convert::cast(
        &call.shared(call.name().trim_end_matches("_assign"))?,
        call.op.owner.sort,
    )
}

/// Rust leaves the last places to the platform. So the result is the recorded one, if that is near.
fn confirmed(call: &mut Call<'_>) -> Fallible<f64> {
    let (own, recorded): (f64, f64) = (rounded(call)?.float()?, call.runner.answer()?.float()?);
    let (share, least, most): (f64, f64, f64) = if call.op.owner.sort == Sort::F32 {
        (1e-4, f32::MIN_POSITIVE.into(), f32::MAX.into())
    } else {
        (1e-10, f64::MIN_POSITIVE, f64::MAX)
    };
    let [a, b]: [f64; 2] = [own, recorded].map(|float| float.clamp(-most, most));
    if (a - b).abs() <= a.abs() * share + least || own.is_nan() && recorded.is_nan() {
        return Ok(recorded);
    }
    let message: String = format!(
        "`{}` is recorded as {recorded:?}, and no platform gives that for {own:?}",
        call.name()
    );
    Err(Fault::new(ErrorKind::Mismatch, message))
}
