//! Decimals, which compute as they do in blocks.

use rust_decimal::Decimal;

use super::{Call, integer, panic, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::program::routine::Sort;
use crate::value::{Datum, Val, unfit};

/// Any number of this many digits is a decimal, wherever its point is.
const EXACT_DIGITS: usize = 28;

rows! { ROWS, call;
    "add sub mul div rem min max round_dp" "vp" => call.shared(call.name().trim_end_matches("_assign"))?;
    "neg abs floor ceil round trunc fract normalize is_zero" "v" => call.shared(call.name())?;
    "clamp" "vpp" => call.shared("clamp")?;
    "checked_add checked_sub checked_mul checked_div checked_rem" "vp" => checked(call)?;
    "saturating_add saturating_sub saturating_mul" "vp" => saturating(call)?;
    "round_dp_with_strategy" "vnw" => with_strategy(call)?;
    "is_sign_negative" "v" => decimal(call.own())?.is_sign_negative();
    "is_sign_positive" "v" => decimal(call.own())?.is_sign_positive();
    "scale" "v" => decimal(call.own())?.scale();
    "mantissa" "v" => Datum::Int(decimal(call.own())?.mantissa());
    "is_integer" "v" => call.is_same(call.own(), &call.shared("trunc")?)?;
    "to_i8 to_i16 to_i32 to_i64 to_i128 to_isize to_u8 to_u16 to_u32 to_u64 to_u128 to_usize" "v" => whole(call)?;
    "to_f64" "v a" => call.recorded(is_its_float)?;
    "new from_i128_with_scale" "snn" => new(call.value(0)?.int()?, call.index(1)?.try_into().map_err(|_| unfit())?)?;
    "from_i8 from_i16 from_i32 from_i64 from_isize from_u8 from_u16 from_u32 from_u64 from_usize" "sn" => Some(new(call.value(0)?.int()?, 0)?);
    "from_str from_str_exact" "st a" => call.recorded(is_its_reading)?;
}

pub(super) fn new(mantissa: i128, scale: u32) -> Fallible<Datum> {
    let decimal: Result<Val, rust_decimal::Error> =
        Decimal::try_from_i128_with_scale(mantissa, scale).map(Val::Decimal);
    decimal
        .map(Datum::Atom)
        .map_err(|_| panic(ErrorKind::Panic, "the number is no decimal"))
}

fn with_strategy(call: &mut Call<'_>) -> Fallible<Datum> {
    call.operands[2] = call.value(2)?.shape().into();
    call.shared(call.name())
}

fn decimal(value: &Datum) -> Fallible<Decimal> {
    if let Datum::Atom(Val::Decimal(decimal)) = value.seen() {
        Ok(*decimal)
    } else {
        Err(unfit())
    }
}

fn checked(call: &Call<'_>) -> Fallible<Option<Datum>> {
    match call.shared(call.name().split_once('_').ok_or_else(unfit)?.1) {
        Err(fault) if matches!(fault.kind, ErrorKind::Panic | ErrorKind::DivisionByZero) => {
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}

fn saturating(call: &Call<'_>) -> Fallible<Datum> {
    let is_flipped: bool =
        call.name() == "saturating_mul" && decimal(&call.value(1)?)?.is_sign_negative();
    let is_low: bool = decimal(call.own())?.is_sign_negative() != is_flipped;
    let bound: Decimal = if is_low { Decimal::MIN } else { Decimal::MAX };
    Ok(checked(call)?.unwrap_or(Datum::Atom(Val::Decimal(bound))))
}

/// An unsigned type takes nothing with a minus sign, even if its whole part is zero.
fn whole(call: &Call<'_>) -> Fallible<Option<Datum>> {
    let Some(Sort::Int(int)) = Sort::named(call.name().trim_start_matches("to_")) else {
        return Err(unfit());
    };
    let whole: Datum = Datum::Int(decimal(&call.shared("trunc")?)?.mantissa());
    let has_its_sign: bool = int.is_signed() || decimal(call.own())?.is_sign_positive();
    Ok((has_its_sign && integer::fits(int, &whole)).then_some(whole))
}

/// How far a decimal is from a float, and how large it is.
fn distance(decimal: Decimal, float: f64) -> Fallible<(f64, f64)> {
    let own: f64 = format!("{}e-{}", decimal.mantissa(), decimal.scale())
        .parse()
        .map_err(|_| unfit())?;
    Ok(((own - float).abs(), own.abs()))
}

/// `rust_decimal` rounds several times on the way.
fn is_its_float(call: &mut Call<'_>, recorded: &Datum) -> Fallible<bool> {
    let Ok(float) = recorded.split()? else {
        return Ok(false);
    };
    let (distance, size): (f64, f64) = distance(decimal(call.own())?, float.float()?)?;
    Ok(distance <= size * 1e-14)
}

/// A short plain numeral has one reading. Versions differ in which others they take, and how they round.
fn is_its_reading(call: &mut Call<'_>, recorded: &Datum) -> Fallible<bool> {
    let text: Datum = call.value(0)?;
    let text: &str = text.text()?;
    call.budget().check(call.budget().read_text(text.len()))?;
    let read: Option<Decimal> = recorded.split()?.ok().as_ref().map(decimal).transpose()?;
    let unsigned: &str = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction): (&str, &str) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let is_plain: bool = !whole.is_empty()
        && !text.ends_with('.')
        && whole.len() + fraction.len() <= EXACT_DIGITS
        && whole
            .bytes()
            .chain(fraction.bytes())
            .all(|own: u8| own.is_ascii_digit());
    let Some(read) = read else {
        return Ok(!is_plain);
    };
    if is_plain {
        return Ok(text.replace('.', "").parse() == Ok(read.mantissa())
            && read.scale() as usize == fraction.len());
    }
    let Ok(float) = text.replace('_', "").parse::<f64>() else {
        return Ok(false);
    };
    distance(read, float).map(|(distance, size): (f64, f64)| distance <= size * 1e-14 + 1e-28)
}
