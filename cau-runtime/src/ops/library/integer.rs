//! Integers of every width. A value is the number itself, and the operation knows its type.

use cau_syntax::IntType;

use super::{Call, convert, panic, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::program::routine::Sort;
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "add sub mul div rem shl shr pow div_euclid rem_euclid" "vn" => plain(call, &call.op.name)?;
    "neg abs" "v" => plain(call, &call.op.name)?;
    "checked_add checked_sub checked_mul checked_div checked_rem checked_shl checked_shr checked_pow
     checked_div_euclid checked_rem_euclid" "vn" => checked(call)?;
    "checked_neg checked_abs" "v" => checked(call)?;
    "wrapping_add wrapping_sub wrapping_mul wrapping_div wrapping_rem wrapping_shl wrapping_shr
     wrapping_pow wrapping_div_euclid wrapping_rem_euclid" "vn" => prefixed(call)?.0;
    "wrapping_neg wrapping_abs" "v" => prefixed(call)?.0;
    "overflowing_add overflowing_sub overflowing_mul overflowing_div overflowing_rem overflowing_shl
     overflowing_shr overflowing_pow overflowing_div_euclid overflowing_rem_euclid" "vn" => prefixed(call)?;
    "overflowing_neg overflowing_abs" "v" => prefixed(call)?;
    "saturating_add saturating_sub saturating_mul saturating_div saturating_pow" "vn" => saturating(call)?;
    "saturating_neg saturating_abs" "v" => saturating(call)?;
    "bitand" "vn" => wrap(own_type(call)?, bits(call.own())? & bits(&call.value(1)?)?);
    "bitor" "vn" => wrap(own_type(call)?, bits(call.own())? | bits(&call.value(1)?)?);
    "bitxor" "vn" => wrap(own_type(call)?, bits(call.own())? ^ bits(&call.value(1)?)?);
    "not" "v" => wrap(own_type(call)?, !bits(call.own())?);
    "abs_diff" "vn" => {
        let difference: u128 = bits(call.own())?.wrapping_sub(bits(&call.value(1)?)?);
        let is_less: bool = call.total_order(call.own(), &call.operands[1])?.is_lt();
        Datum::unsigned(if is_less { difference.wrapping_neg() } else { difference })
    };
    "unsigned_abs" "v" => Datum::unsigned(call.own().int()?.unsigned_abs());
    "signum" "v" => Datum::Int(call.own().int()?.signum());
    "is_positive" "v" => call.own().int()? > 0;
    "is_negative" "v" => call.own().int()? < 0;
    "isqrt" "v" => Datum::unsigned(at_least(call.own(), 0)?.isqrt());
    "ilog2" "v" => at_least(call.own(), 1)?.ilog2();
    "ilog10" "v" => at_least(call.own(), 1)?.ilog10();
    "div_ceil" "vn" => Datum::unsigned(bits(call.own())?.div_ceil(divisor(&call.value(1)?)?));
    "is_multiple_of" "vn" => bits(call.own())?.is_multiple_of(bits(&call.value(1)?)?);
    "is_power_of_two" "v" => bits(call.own())?.is_power_of_two();
    "count_ones" "v" => field(call)?.0.count_ones();
    "count_zeros" "v" => field(call).map(|(own, width)| width - own.count_ones())?;
    "leading_zeros" "v" => field(call).map(|(own, width)| own.leading_zeros() - (128 - width))?;
    "trailing_zeros" "v" => field(call).map(|(own, width)| own.trailing_zeros().min(width))?;
    "rotate_left rotate_right" "vn" => {
        let ((own, width), by): ((u128, u32), u32) = (field(call)?, bits(&call.value(1)?)? as u32);
        let left: u32 = if call.name() == "rotate_left" { by % width } else { (width - by % width) % width };
        wrap(own_type(call)?, own << left | own.checked_shr(width - left).unwrap_or(0))
    };
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;
    "try_into" "v C" => narrowed(call)?;
    "try_from" "sn C" => narrowed(call)?;
}

fn own_type(call: &Call<'_>) -> Fallible<IntType> {
    if let Sort::Int(int) = call.op.owner.sort {
        Ok(int)
    } else {
        Err(unfit())
    }
}

/// In two's complement.
pub(super) fn bits(value: &Datum) -> Fallible<u128> {
    if let Datum::Big(big) = value {
        Ok(*big)
    } else {
        value.int().map(i128::cast_unsigned)
    }
}

/// The integer of this type with the same low bits.
pub(super) fn wrap(int: IntType, bits: u128) -> Datum {
    let unused: u32 = 128 - int.bits();
    if int.is_signed() {
        Datum::Int((bits << unused).cast_signed() >> unused)
    } else {
        Datum::unsigned(bits << unused >> unused)
    }
}

pub(super) fn bounds(int: IntType) -> (Datum, Datum) {
    let least: u128 = if int.is_signed() {
        1 << (int.bits() - 1)
    } else {
        0
    };
    (wrap(int, least), wrap(int, !least))
}

pub(super) fn fits(int: IntType, value: &Datum) -> bool {
    value
        .int()
        .map_or(int == IntType::U128, |own| int.holds(own))
}

/// The receiver's own bits, and how many there are.
fn field(call: &Call<'_>) -> Fallible<(u128, u32)> {
    let int: IntType = own_type(call)?;
    Ok((bits(&wrap(int.unsigned(), bits(call.own())?))?, int.bits()))
}

fn at_least(value: &Datum, least: i128) -> Fallible<u128> {
    match value.int() {
        Ok(own) if own < least => Err(panic(ErrorKind::Panic, "the argument is out of range")),
        Ok(_) | Err(_) => bits(value),
    }
}

fn divisor(value: &Datum) -> Fallible<u128> {
    Some(bits(value)?)
        .filter(|&own| own != 0)
        .ok_or_else(|| panic(ErrorKind::DivisionByZero, "division by zero"))
}

fn narrowed(call: &Call<'_>) -> Fallible<Datum> {
    let (Sort::Int(int), value) = (call.op.result.argument(0).sort, call.value(0)?) else {
        return Err(unfit());
    };
    Ok(if fits(int, &value) {
        Ok(value)
    } else {
        Err(Datum::opaque())
    }
    .into())
}

/// The wrapped result, and whether it differs from the true one.
pub(super) fn overflowing(
    int: IntType,
    op: &str,
    left: &Datum,
    right: &Datum,
) -> Fallible<(Datum, bool)> {
    let (a, b): (u128, u128) = (bits(left)?, bits(right)?);
    if op.starts_with("div") || op.starts_with("rem") {
        divisor(right)?;
        // The remainder overflows where the quotient does.
        if int.is_signed() && b == u128::MAX && a == bits(&bounds(int).0)? {
            return Ok((wrap(int, if op.starts_with("div") { a } else { 0 }), true));
        }
    }
    macro_rules! widest {
        ($type:ty, $datum:expr) => {{
            let (a, by, b): ($type, u32, $type) = (a as $type, b as u32 % int.bits(), b as $type);
            let is_too_far: bool = bits(right)? >= u128::from(int.bits());
            let (result, overflows): ($type, bool) = match op {
                "add" => a.overflowing_add(b),
                "sub" => a.overflowing_sub(b),
                "mul" => a.overflowing_mul(b),
                "div" => a.overflowing_div(b),
                "rem" => a.overflowing_rem(b),
                "div_euclid" => a.overflowing_div_euclid(b),
                "rem_euclid" => a.overflowing_rem_euclid(b),
                "pow" => a.overflowing_pow(b as u32),
                "abs" if left.int()? >= 0 => (a, false),
                "neg" | "abs" => a.overflowing_neg(),
                "shl" => return Ok((wrap(int, (a << by) as u128), is_too_far)),
                "shr" => return Ok((wrap(int, (a >> by) as u128), is_too_far)),
                _ => return Err(unfit()),
            };
            (
                wrap(int, result as u128),
                overflows || !fits(int, &$datum(result)),
            )
        }};
    }
    Ok(if int.is_signed() {
        widest!(i128, Datum::Int)
    } else {
        widest!(u128, Datum::unsigned)
    })
}

fn on_operands(call: &Call<'_>, op: &str) -> Fallible<(Datum, bool)> {
    overflowing(
        own_type(call)?,
        op,
        call.own(),
        &call.value(call.operands.len() - 1)?,
    )
}

/// The same for a name such as `checked_add`.
fn prefixed(call: &Call<'_>) -> Fallible<(Datum, bool)> {
    on_operands(call, call.name().split_once('_').ok_or_else(unfit)?.1)
}

fn plain(call: &mut Call<'_>, name: &str) -> Fallible<Datum> {
    let op: &str = name.trim_end_matches("_assign");
    let (result, overflows): (Datum, bool) = on_operands(call, op)?;
    if overflows && (op.starts_with("div") || op.starts_with("rem")) {
        return Err(panic(ErrorKind::Panic, "a division overflows"));
    } else if overflows {
        call.runner.overflow()?;
    }
    Ok(result)
}

fn checked(call: &Call<'_>) -> Fallible<Option<Datum>> {
    match prefixed(call) {
        Err(fault) if fault.kind == ErrorKind::DivisionByZero => Ok(None),
        outcome => outcome.map(|(result, overflows)| (!overflows).then_some(result)),
    }
}

fn saturating(call: &Call<'_>) -> Fallible<Datum> {
    let (result, overflows): (Datum, bool) = prefixed(call)?;
    let right: Datum = call.value(call.operands.len() - 1)?;
    let [a, b]: [bool; 2] = [call.own(), &right].map(|own| own.int().is_ok_and(i128::is_negative));
    let is_low: bool = match call.name() {
        "saturating_add" => b,
        "saturating_sub" => !b,
        "saturating_mul" => a != b,
        "saturating_pow" => a && bits(&right)? % 2 == 1,
        _ => false,
    };
    let (least, most): (Datum, Datum) = bounds(own_type(call)?);
    Ok(if !overflows {
        result
    } else if is_low {
        least
    } else {
        most
    })
}
