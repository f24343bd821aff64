//! Strings and characters.

use super::adaptors::{drain, iterator};
use super::{Call, convert, integer, list, out_of_bounds, rows};
use crate::base::fault::Fallible;
use crate::base::limits::Budget;
use crate::program::routine::Sort;
use crate::value::{Datum, Val, unfit};

rows! { ROWS, call;
    "new" "s" => "";
    "with_capacity" "sn" => "";
    "len" "v" => call.own().text()?.len();
    "is_empty" "v" => call.own().text()?.is_empty();
    "as_str" "v" => call.given(0);
    "trim trim_start trim_end to_lowercase to_uppercase to_ascii_lowercase to_ascii_uppercase" "v" => shared(call)?;
    "contains starts_with ends_with strip_prefix strip_suffix eq_ignore_ascii_case" "vt" => shared(call)?;
    "repeat" "vn" => shared(call)?;
    "replace" "vtt" => shared(call)?;
    "chars split_whitespace" "v" => iterator(shared(call)?, call.budget())?;
    "split" "vt" => iterator(shared(call)?, call.budget())?;
    "is_ascii" "v" => read(call)?.is_ascii();
    "find" "vt" => read(call)?.find(&pattern(call, 1)?);
    "rfind" "vt" => read(call)?.rfind(&pattern(call, 1)?);
    "split_once" "vt" => read(call)?.split_once(&pattern(call, 1)?);
    "rsplit_once" "vt" => read(call)?.rsplit_once(&pattern(call, 1)?);
    "trim_start_matches" "vt" => read(call)?.trim_start_matches(&pattern(call, 1)?);
    "trim_end_matches" "vt" => read(call)?.trim_end_matches(&pattern(call, 1)?);
    "splitn" "vnt" => each(call, read(call)?.splitn(call.index(1)?, &pattern(call, 2)?))?;
    "lines" "v" => each(call, read(call)?.lines())?;
    "bytes" "v" => each(call, read(call)?.bytes())?;
    "char_indices" "v" => each(call, read(call)?.char_indices())?;
    "as_bytes into_bytes" "v" => {
        call.make(read(call)?.len())?;
        read(call)?.bytes().map(Datum::from).collect::<Vec<Datum>>()
    };
    "index" "vx" => part(call)?.ok_or_else(out_of_bounds)?;
    "get" "vx" => part(call)?;
    "parse" "v C" => parsed(read(call)?, call.op.result.argument(0).sort)?.ok_or_else(Datum::opaque);
    "add" "it" => {
        let mut own: Datum = std::mem::replace(&mut call.operands[0], Datum::NOTHING);
        append(&mut own, &call.operands[1], call.budget())?;
        own
    };
    "push push_str" "mt" => {
        let added: Datum = call.given(1);
        append(&mut call.operands[0], &added, call.runner.budget())?
    };
    "extend" "mi" => {
        for added in drain(call.runner, call.operands[1].clone())? {
            append(&mut call.operands[0], &added, call.runner.budget())?;
        }
    };
    "clear" "m" => edit(&mut call.operands[0], call.runner.budget(), String::clear)?;
    "pop" "m" => edit(&mut call.operands[0], call.runner.budget(), String::pop)?;
}

rows! { LETTER, call;
    "is_alphabetic is_numeric is_alphanumeric is_whitespace is_uppercase is_lowercase is_ascii_digit
     to_ascii_lowercase to_ascii_uppercase" "v" => call.shared(call.name())?;
    "is_ascii" "v" => call.own().letter()?.is_ascii();
    "is_ascii_alphabetic" "v" => call.own().letter()?.is_ascii_alphabetic();
    "is_ascii_alphanumeric" "v" => call.own().letter()?.is_ascii_alphanumeric();
    "is_ascii_uppercase" "v" => call.own().letter()?.is_ascii_uppercase();
    "is_ascii_lowercase" "v" => call.own().letter()?.is_ascii_lowercase();
    "is_ascii_punctuation" "v" => call.own().letter()?.is_ascii_punctuation();
    "is_ascii_hexdigit" "v" => call.own().letter()?.is_ascii_hexdigit();
    "len_utf8" "v" => call.own().letter()?.len_utf8();
    "to_digit" "vn" => digit(call)?;
    "is_digit" "vn" => digit(call)?.is_some();
    "cast" "v R" => convert::cast(call.own(), call.op.result.sort)?;
}

fn shared(call: &Call<'_>) -> Fallible<Datum> {
    call.shared(call.name())
}

/// The receiver, paid for.
fn read<'c>(call: &'c Call<'_>) -> Fallible<&'c str> {
    let text: &str = call.own().text()?;
    call.budget()
        .check(call.budget().read_text(text.len()))
        .map(|()| text)
}

fn pattern(call: &Call<'_>, index: usize) -> Fallible<String> {
    let mut text: Datum = "".into();
    append(&mut text, &call.operands[index], call.budget())?;
    text.text().map(String::from)
}

fn each<T: Into<Datum>>(
    call: &Call<'_>,
    pieces: impl Iterator<Item = T> + Clone,
) -> Fallible<Datum> {
    call.budget()
        .check(call.budget().make_pairs(pieces.clone().count() as u64))?;
    iterator(Datum::list(pieces.map(Into::into).collect()), call.budget())
}

fn part(call: &Call<'_>) -> Fallible<Option<Datum>> {
    let text: &str = call.own().text()?;
    let part: Option<&str> =
        list::window(&call.value(1)?, text.len())?.and_then(|range| text.get(range));
    call.budget()
        .check(call.budget().read_text(part.map_or(0, str::len)))?;
    Ok(part.map(Datum::from))
}

fn digit(call: &Call<'_>) -> Fallible<Option<u32>> {
    match call.index(1)? {
        radix @ 2..=36 => Ok(call.own().letter()?.to_digit(radix as u32)),
        _ => Err(super::panic(
            crate::base::fault::ErrorKind::Panic,
            "the radix is out of range",
        )),
    }
}

fn parsed(text: &str, target: Sort) -> Fallible<Option<Datum>> {
    let Sort::Int(int) = target else {
        let narrow = || text.parse::<f32>().map(f64::from);
        return Ok(if target == Sort::F32 {
            narrow()
        } else {
            text.parse()
        }
        .ok()
        .map(Datum::from));
    };
    let number = if int.is_signed() {
        text.parse().map(Datum::Int)
    } else {
        text.parse().map(Datum::unsigned)
    };
    Ok(number.ok().filter(|own| integer::fits(int, own)))
}

fn edit<R>(own: &mut Datum, budget: &Budget, change: impl FnOnce(&mut String) -> R) -> Fallible<R> {
    let Datum::Atom(Val::Text(text)) = own else {
        return Err(unfit());
    };
    if !text.is_unique() {
        budget.check(budget.read_text(text.len()))?;
    }
    let result: R = text.edit(change);
    budget
        .check(budget.allow_length(text.len() as u64))
        .map(|()| result)
}

/// Adds a string or a `char`.
pub(super) fn append(own: &mut Datum, added: &Datum, budget: &Budget) -> Fallible<()> {
    let added: Datum = added.clone().loaded(budget)?;
    if let Datum::Atom(Val::Char(letter)) = added {
        return edit(own, budget, |text| text.push(letter));
    }
    let added: &str = added.text()?;
    budget.check(budget.read_text(added.len()))?;
    edit(own, budget, |text| text.push_str(added))
}
