//! Decimals, which compute as they do in blocks.

use rust_decimal::Decimal;

use super::{Call, panic, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::value::{Datum, Val, unfit};

rows! { ROWS, call;
    "add sub mul div rem min max round_dp" "vp" => call.shared(call.name().trim_end_matches("_assign"))?;
    "neg abs floor ceil round trunc fract normalize is_zero" "v" => call.shared(call.name())?;
    "clamp" "vpp" => call.shared("clamp")?;
    "checked_add checked_sub checked_mul checked_div" "vp" => match call.shared(&call.name()["checked_".len()..]) {
        Err(fault) if matches!(fault.kind, ErrorKind::Panic | ErrorKind::DivisionByZero) => None,
        outcome => Some(outcome?),
    };
    "round_dp_with_strategy" "vnw" => with_strategy(call)?;
    "new" "snn" => new(call.value(0)?.int()?, call.index(1)?.try_into().map_err(|_| unfit())?)?;
}

pub(super) fn new(mantissa: i128, scale: u32) -> Fallible<Datum> {
    let decimal = Decimal::try_from_i128_with_scale(mantissa, scale).map(Val::Decimal);
    decimal
        .map(Datum::Atom)
        .map_err(|_| panic(ErrorKind::Panic, "the number is no decimal"))
}

fn with_strategy(call: &mut Call<'_>) -> Fallible<Datum> {
    call.operands[2] = call.value(2)?.shape().into();
    call.shared(call.name())
}
