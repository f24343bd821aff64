//! Arithmetic on integers of every width. A value is the number itself, and the operation knows its type.
//!
//! A method is listed only for the types that have it, since on others its name is some trait's.

use std::num::ParseIntError;

use cau_syntax::IntType;

use super::{Call, convert, panic, rows};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::program::routine::Sort;
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "add sub mul div rem shl shr pow div_euclid rem_euclid" "vn" => plain(call)?;
    "checked_add checked_sub checked_mul checked_div checked_rem checked_shl checked_shr checked_pow
     checked_div_euclid checked_rem_euclid" "vn" => checked(call)?;
    "strict_add strict_sub strict_mul strict_div strict_rem strict_shl strict_shr strict_pow
     strict_div_euclid strict_rem_euclid" "vn" => strict(call)?;
    "wrapping_add wrapping_sub wrapping_mul wrapping_div wrapping_rem wrapping_shl wrapping_shr
     wrapping_pow wrapping_div_euclid wrapping_rem_euclid" "vn" => prefixed(call)?.0;
    "overflowing_add overflowing_sub overflowing_mul overflowing_div overflowing_rem overflowing_shl
     overflowing_shr overflowing_pow overflowing_div_euclid overflowing_rem_euclid" "vn" => prefixed(call)?;
    "saturating_add saturating_sub saturating_mul saturating_div saturating_pow" "vn" => saturating(call)?;
    "checked_neg" "v" => checked(call)?;
    "strict_neg" "v" => strict(call)?;
    "wrapping_neg" "v" => prefixed(call)?.0;
    "overflowing_neg" "v" => prefixed(call)?;
    "abs_diff" "vn" => {
        let difference: u128 = bits(call.own())?.wrapping_sub(bits(&call.value(1)?)?);
        let is_less: bool = call.total_order(call.own(), &call.operands[1])?.is_lt();
        Datum::unsigned(if is_less { difference.wrapping_neg() } else { difference })
    };
    "isqrt" "v" => root(call)?.ok_or_else(out_of_range)?;
    "ilog2 ilog10" "v" => logarithm(call)?.ok_or_else(out_of_range)?;
    "ilog" "vn" => logarithm(call)?.ok_or_else(out_of_range)?;
    "checked_ilog2 checked_ilog10" "v" => logarithm(call)?;
    "checked_ilog" "vn" => logarithm(call)?;
    "min_value" "s" => bounds(own_type(call)?).0;
    "max_value" "s" => bounds(own_type(call)?).1;
    "from_str_radix" "stn" => {
        let text: Datum = call.value(0)?;
        call.budget().check(call.budget().read_text(text.text()?.len()))?;
        parsed(text.text()?, radix(&call.value(1)?)?, own_type(call)?).ok_or_else(Datum::opaque)
    };
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;
    "try_into" "v C" => narrowed(call)?;
    "try_from" "sn C" => narrowed(call)?;
}

rows! { SIGNED, call;
    "neg abs" "v" => plain(call)?;
    "checked_abs" "v" => checked(call)?;
    "strict_abs" "v" => strict(call)?;
    "wrapping_abs" "v" => prefixed(call)?.0;
    "overflowing_abs" "v" => prefixed(call)?;
    "saturating_neg saturating_abs" "v" => saturating(call)?;
    "checked_add_unsigned checked_sub_unsigned" "vn" => checked(call)?;
    "strict_add_unsigned strict_sub_unsigned" "vn" => strict(call)?;
    "wrapping_add_unsigned wrapping_sub_unsigned" "vn" => prefixed(call)?.0;
    "overflowing_add_unsigned overflowing_sub_unsigned" "vn" => prefixed(call)?;
    "saturating_add_unsigned saturating_sub_unsigned" "vn" => saturating(call)?;
    "unsigned_abs" "v" => Datum::unsigned(call.own().int()?.unsigned_abs());
    "cast_unsigned" "v" => wrap(own_type(call)?.unsigned(), bits(call.own())?);
    "signum" "v" => Datum::Int(call.own().int()?.signum());
    "is_positive" "v" => call.own().int()? > 0;
    "is_negative" "v" => call.own().int()? < 0;
    "checked_isqrt" "v" => root(call)?;
    "midpoint" "vn" => Datum::Int(call.own().int()?.midpoint(call.value(1)?.int()?));
}

rows! { UNSIGNED, call;
    "checked_add_signed checked_sub_signed" "vn" => checked(call)?;
    "strict_add_signed strict_sub_signed" "vn" => strict(call)?;
    "wrapping_add_signed wrapping_sub_signed" "vn" => prefixed(call)?.0;
    "overflowing_add_signed overflowing_sub_signed" "vn" => prefixed(call)?;
    "saturating_add_signed saturating_sub_signed" "vn" => saturating(call)?;
    "cast_signed" "v" => Datum::Int(signed(own_type(call)?, bits(call.own())?));
    "checked_signed_diff" "vn" => {
        let (left, right): (u128, u128) = (bits(call.own())?, bits(&call.value(1)?)?);
        let difference: i128 = signed(own_type(call)?, left.wrapping_sub(right));
        ((left < right) == (difference < 0)).then_some(Datum::Int(difference))
    };
    "midpoint" "vn" => Datum::unsigned(bits(call.own())?.midpoint(bits(&call.value(1)?)?));
    "div_ceil" "vn" => Datum::unsigned(bits(call.own())?.div_ceil(divisor(&call.value(1)?)?));
    "is_multiple_of" "vn" => bits(call.own())?.is_multiple_of(bits(&call.value(1)?)?);
    "is_power_of_two" "v" => bits(call.own())?.is_power_of_two();
    "next_multiple_of" "vn" => { let outcome: (Datum, bool) = next_multiple(call)?; noted(call, outcome)? };
    "checked_next_multiple_of" "vn" => unless_overflowed(next_multiple(call))?;
    "next_power_of_two" "v" => { let outcome: (Datum, bool) = next_power(call)?; noted(call, outcome)? };
    "checked_next_power_of_two" "v" => unless_overflowed(next_power(call))?;
    "carrying_add" "vnp" => carried(call, "add")?;
    "borrowing_sub" "vnp" => carried(call, "sub")?;
    "carrying_mul" "vnn" => full_product(call)?;
    "carrying_mul_add" "vnnn" => full_product(call)?;
}

pub(super) fn own_type(call: &Call<'_>) -> Fallible<IntType> {
    if let Sort::Int(int) = call.op.owner.sort {
        Ok(int)
    } else {
        Err(unfit())
    }
}

/// In two's complement.
pub(super) fn bits(value: &Datum) -> Fallible<u128> {
    if let Datum::Big(big) = value.seen() {
        Ok(*big)
    } else {
        value.int().map(i128::cast_unsigned)
    }
}

/// The low bits, read as the signed type of this width.
fn signed(int: IntType, bits: u128) -> i128 {
    (bits << (128 - int.bits())).cast_signed() >> (128 - int.bits())
}

/// The integer of this type with the same low bits.
pub(super) fn wrap(int: IntType, bits: u128) -> Datum {
    let unused: u32 = 128 - int.bits();
    if int.is_signed() {
        Datum::Int(signed(int, bits))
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
        .map_or(int == IntType::U128, |own: i128| int.holds(own))
}

fn is_negative(value: &Datum) -> bool {
    value.int().is_ok_and(i128::is_negative)
}

#[cold]
fn out_of_range() -> Box<Fault> {
    panic(ErrorKind::Panic, "the argument is out of range")
}

pub(super) fn radix(value: &Datum) -> Fallible<u32> {
    match value.int()? {
        radix @ 2..=36 => Ok(radix as u32),
        _ => Err(panic(ErrorKind::Panic, "the radix is out of range")),
    }
}

/// `radix` must be from 2 to 36.
pub(super) fn parsed(text: &str, radix: u32, int: IntType) -> Option<Datum> {
    let number: Result<Datum, ParseIntError> = if int.is_signed() {
        i128::from_str_radix(text, radix).map(Datum::Int)
    } else {
        u128::from_str_radix(text, radix).map(Datum::unsigned)
    };
    number.ok().filter(|own: &Datum| fits(int, own))
}

fn root(call: &Call<'_>) -> Fallible<Option<Datum>> {
    let root: u128 = bits(call.own())?.isqrt();
    Ok((!is_negative(call.own())).then(|| Datum::unsigned(root)))
}

fn logarithm(call: &Call<'_>) -> Fallible<Option<u32>> {
    let base: Datum = match call
        .name()
        .split_once("ilog")
        .map(|own: (&str, &str)| own.1)
    {
        Some("2") => Datum::Int(2),
        Some("10") => Datum::Int(10),
        Some(_) | None => call.value(call.operands.len() - 1)?,
    };
    let logarithm: Option<u32> = bits(call.own())?.checked_ilog(bits(&base)?);
    Ok(logarithm.filter(|_| !is_negative(call.own()) && !is_negative(&base)))
}

fn divisor(value: &Datum) -> Fallible<u128> {
    Some(bits(value)?)
        .filter(|&own: &u128| own != 0)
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

/// `add` or `sub` with an operand of the other signedness. It wrapped if it went the wrong way.
fn mixed(call: &Call<'_>, adds: bool) -> Fallible<(Datum, bool)> {
    let other: Datum = call.value(call.operands.len() - 1)?;
    let added: u128 = if adds {
        bits(&other)?
    } else {
        bits(&other)?.wrapping_neg()
    };
    let result: Datum = wrap(own_type(call)?, bits(call.own())?.wrapping_add(added));
    let has_fallen: bool = call.total_order(&result, call.own())?.is_lt();
    Ok((
        result,
        added != 0 && has_fallen == (adds != is_negative(&other)),
    ))
}

fn on_operands(call: &Call<'_>, op: &str) -> Fallible<(Datum, bool)> {
    if op.ends_with("signed") {
        return mixed(call, op.starts_with("add"));
    }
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

/// For an operation that panics or wraps, as the build's overflow checks say.
pub(super) fn noted(call: &mut Call<'_>, (result, overflows): (Datum, bool)) -> Fallible<Datum> {
    if overflows {
        call.runner.overflow()?;
    }
    Ok(result)
}

fn plain(call: &mut Call<'_>) -> Fallible<Datum> {
    let op: &str = call.name().trim_end_matches("_assign");
    let outcome: (Datum, bool) = on_operands(call, op)?;
    if outcome.1 && (op.starts_with("div") || op.starts_with("rem")) {
        return Err(panic(ErrorKind::Panic, "a division overflows"));
    }
    noted(call, outcome)
}

fn unless_overflowed(outcome: Fallible<(Datum, bool)>) -> Fallible<Option<Datum>> {
    match outcome {
        Err(fault) if fault.kind == ErrorKind::DivisionByZero => Ok(None),
        outcome => outcome.map(|(result, overflows): (Datum, bool)| (!overflows).then_some(result)),
    }
}

fn checked(call: &Call<'_>) -> Fallible<Option<Datum>> {
    unless_overflowed(prefixed(call))
}

/// Its fault is no `Overflow`, which would say that the build checks every operation.
fn strict(call: &Call<'_>) -> Fallible<Datum> {
    match prefixed(call)? {
        (result, false) => Ok(result),
        (_, true) => Err(panic(ErrorKind::Panic, "a strict operation overflows")),
    }
}

fn saturating(call: &Call<'_>) -> Fallible<Datum> {
    let (result, overflows): (Datum, bool) = prefixed(call)?;
    let right: Datum = call.value(call.operands.len() - 1)?;
    let [a, b]: [bool; 2] = [call.own(), &right].map(is_negative);
    let is_low: bool = match call.name().split('_').nth(1) {
        Some("add") => b,
        Some("sub") => !b,
        Some("mul") => a != b,
        Some("pow") => a && bits(&right)? % 2 == 1,
        Some(_) | None => false,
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

fn next_multiple(call: &Call<'_>) -> Fallible<(Datum, bool)> {
    let step: u128 = divisor(&call.value(1)?)?;
    let missing: u128 = (step - bits(call.own())? % step) % step;
    overflowing(
        own_type(call)?,
        "add",
        call.own(),
        &Datum::unsigned(missing),
    )
}

fn next_power(call: &Call<'_>) -> Fallible<(Datum, bool)> {
    let int: IntType = own_type(call)?;
    let power: Option<Datum> = bits(call.own())?
        .checked_next_power_of_two()
        .map(Datum::unsigned);
    let fitting: Option<Datum> = power.filter(|own: &Datum| fits(int, own));
    Ok(fitting.map_or((Datum::Int(0), true), |own: Datum| (own, false)))
}

fn carried(call: &Call<'_>, op: &str) -> Fallible<(Datum, bool)> {
    let (int, carry): (IntType, Datum) =
        (own_type(call)?, u8::from(call.value(2)?.truth()?).into());
    let (partial, first): (Datum, bool) = overflowing(int, op, call.own(), &call.value(1)?)?;
    let (result, second): (Datum, bool) = overflowing(int, op, &partial, &carry)?;
    Ok((result, first || second))
}

/// The low and the high half of a product plus any further operands.
fn full_product(call: &Call<'_>) -> Fallible<(Datum, Datum)> {
    let (int, a, b): (IntType, u128, u128) =
        (own_type(call)?, bits(call.own())?, bits(&call.value(1)?)?);
    let lower = |own: u128| -> u128 { own & u128::from(u64::MAX) };
    let first: u128 = (a >> 64) * lower(b) + ((lower(a) * lower(b)) >> 64);
    let second: u128 = lower(a) * (b >> 64) + lower(first);
    let (mut low, mut high): (u128, u128) = (
        a.wrapping_mul(b),
        (a >> 64) * (b >> 64) + (first >> 64) + (second >> 64),
    );
    for index in 2..call.operands.len() {
        let (sum, carries): (u128, bool) = low.overflowing_add(bits(&call.value(index)?)?);
        (low, high) = (sum, high.wrapping_add(carries.into()));
    }
    Ok((
        wrap(int, low),
        wrap(int, low.checked_shr(int.bits()).unwrap_or(high)),
    ))
}
