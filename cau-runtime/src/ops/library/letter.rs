//! Characters, and bytes as ASCII.

use super::{Call, convert, integer, rows};
use crate::base::fault::Fallible;
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "is_alphabetic is_numeric is_alphanumeric is_whitespace is_uppercase is_lowercase" "v" => call.shared(call.name())?;
    "is_control" "v" => call.own().letter()?.is_control();
    "len_utf8" "v" => call.own().letter()?.len_utf8();
    "len_utf16" "v" => call.own().letter()?.len_utf16();
    "to_digit" "vn" => call.own().letter()?.to_digit(integer::radix(&call.value(1)?)?);
    "is_digit" "vn" => call.own().letter()?.is_digit(integer::radix(&call.value(1)?)?);
    "from_u32" "sn" => char::from_u32(code(call, 0)?);
    // Unlike the others, it takes a radix below 2.
    "from_digit" "snn" => {
        integer::radix(&code(call, 1)?.max(2).into())?;
        char::from_digit(code(call, 0)?, code(call, 1)?)
    };
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;
}

rows! { ASCII, call;
    "is_ascii" "v" => letter(call, 0)?.is_ascii();
    "is_ascii_alphabetic" "v" => letter(call, 0)?.is_ascii_alphabetic();
    "is_ascii_alphanumeric" "v" => letter(call, 0)?.is_ascii_alphanumeric();
    "is_ascii_control" "v" => letter(call, 0)?.is_ascii_control();
    "is_ascii_digit" "v" => letter(call, 0)?.is_ascii_digit();
    "is_ascii_graphic" "v" => letter(call, 0)?.is_ascii_graphic();
    "is_ascii_hexdigit" "v" => letter(call, 0)?.is_ascii_hexdigit();
    "is_ascii_lowercase" "v" => letter(call, 0)?.is_ascii_lowercase();
    "is_ascii_punctuation" "v" => letter(call, 0)?.is_ascii_punctuation();
    "is_ascii_uppercase" "v" => letter(call, 0)?.is_ascii_uppercase();
    "is_ascii_whitespace" "v" => letter(call, 0)?.is_ascii_whitespace();
    "eq_ignore_ascii_case" "vp" => letter(call, 0)?.eq_ignore_ascii_case(&letter(call, 1)?);
    "to_ascii_lowercase to_ascii_uppercase" "v" => recased(call)?;
    "make_ascii_lowercase make_ascii_uppercase" "m" => { call.operands[0] = recased(call)?; };
}

fn code(call: &Call<'_>, index: usize) -> Fallible<u32> {
    call.value(index)?.int()?.try_into().map_err(|_| unfit())
}

/// A `char`, or a byte as one.
fn letter(call: &Call<'_>, index: usize) -> Fallible<char> {
    let own: Datum = call.value(index)?;
    own.int()
        .map_or_else(|_| own.letter(), |byte: i128| Ok((byte as u8).into()))
}

fn recased(call: &Call<'_>) -> Fallible<Datum> {
    let own: char = letter(call, 0)?;
    let recased: char = if call.name().ends_with("lowercase") {
        own.to_ascii_lowercase()
    } else {
        own.to_ascii_uppercase()
    };
    convert::cast(&recased.into(), call.op.owner.sort)
}
