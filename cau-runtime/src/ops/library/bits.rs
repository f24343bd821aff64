//! Integers as bits and bytes. What depends on the platform's byte order is a host call.

use super::integer::{bits, own_type, wrap};
use super::{Call, rows};
use crate::base::fault::Fallible;
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "bitand" "vn" => wrap(own_type(call)?, bits(call.own())? & bits(&call.value(1)?)?);
    "bitor" "vn" => wrap(own_type(call)?, bits(call.own())? | bits(&call.value(1)?)?);
    "bitxor" "vn" => wrap(own_type(call)?, bits(call.own())? ^ bits(&call.value(1)?)?);
    "not" "v" => wrap(own_type(call)?, !bits(call.own())?);
    "count_ones" "v" => raised(call)?.0.count_ones();
    "count_zeros" "v" => raised(call).map(|(own, width): (u128, u32)| width - own.count_ones())?;
    "leading_zeros" "v" => raised(call).map(|(own, width): (u128, u32)| own.leading_zeros().min(width))?;
    "leading_ones" "v" => raised(call)?.0.leading_ones();
    "trailing_zeros" "v" => bits(call.own())?.trailing_zeros().min(own_type(call)?.bits());
    "trailing_ones" "v" => bits(call.own())?.trailing_ones().min(own_type(call)?.bits());
    "reverse_bits" "v" => wrap(own_type(call)?, raised(call)?.0.reverse_bits());
    "swap_bytes" "v" => wrap(own_type(call)?, raised(call)?.0.swap_bytes());
    "rotate_left rotate_right" "vn" => rotated(call)?;
    "unbounded_shl" "vn" => wrap(own_type(call)?, bits(call.own())?.unbounded_shl(distance(call)?));
    "unbounded_shr" "vn" => match call.own().int() {
        Ok(own) => Datum::Int(own.unbounded_shr(distance(call)?)),
        Err(_) => Datum::unsigned(bits(call.own())?.unbounded_shr(distance(call)?)),
    };
    "to_be_bytes" "v" => bytes(call)?;
    "to_le_bytes" "v" => bytes(call)?.into_iter().rev().collect::<Vec<Datum>>();
    "from_be_bytes" "sp" => joined(call, call.value(0)?.items().iter())?;
    "from_le_bytes" "sp" => joined(call, call.value(0)?.items().iter().rev())?;
}

/// The receiver's bits at the top of 128, and how many there are.
fn raised(call: &Call<'_>) -> Fallible<(u128, u32)> {
    let width: u32 = own_type(call)?.bits();
    Ok((bits(call.own())? << (128 - width), width))
}

fn distance(call: &Call<'_>) -> Fallible<u32> {
    bits(&call.value(1)?)?.try_into().map_err(|_| unfit())
}

fn rotated(call: &Call<'_>) -> Fallible<Datum> {
    let ((own, width), by): ((u128, u32), u32) = (raised(call)?, distance(call)?);
    let left: u32 = if call.name() == "rotate_left" {
        by % width
    } else {
        (width - by % width) % width
    };
    Ok(wrap(
        own_type(call)?,
        own >> (128 - width) << left | own.unbounded_shr(128 - left),
    ))
}

/// The highest first.
fn bytes(call: &Call<'_>) -> Fallible<Vec<Datum>> {
    let (own, width): (u128, u32) = raised(call)?;
    call.make(width as usize / 8)?;
    Ok(own
        .to_be_bytes()
        .into_iter()
        .take(width as usize / 8)
        .map(Datum::from)
        .collect())
}

fn joined<'d>(call: &Call<'_>, bytes: impl Iterator<Item = &'d Datum>) -> Fallible<Datum> {
    let all: Fallible<u128> = bytes
        .take(16)
        .try_fold(0, |all: u128, byte: &Datum| Ok(all << 8 | bits(byte)?));
    Ok(wrap(own_type(call)?, all?))
}
