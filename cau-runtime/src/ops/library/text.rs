//! Strings.

use std::ops::Range;

use super::adaptors::{drain, iterator, pieces};
use super::{Call, integer, list, out_of_bounds, rows};
use crate::base::fault::Fallible;
use crate::base::limits::Budget;
use crate::program::routine::Sort;
use crate::value::{Datum, Val, unfit};

rows! { ROWS, call;
    "new" "s" => "";
    "with_capacity" "sn" => "";
    "from_iter" "si r" => super::consumers::collect(call)?;
    "reserve" "vn" => ();
    "shrink_to_fit" "v" => ();
    "len" "v" => call.own().text()?.len();
    "is_empty" "v" => call.own().text()?.is_empty();
    "as_str into_boxed_str into_string into_owned" "v" => call.given(0);
    "trim trim_start trim_end to_lowercase to_uppercase to_ascii_lowercase to_ascii_uppercase" "v" => call.shared(call.name())?;
    "trim_ascii" "v" => read(call)?.trim_ascii();
    "trim_ascii_start" "v" => read(call)?.trim_ascii_start();
    "trim_ascii_end" "v" => read(call)?.trim_ascii_end();
    "eq_ignore_ascii_case" "vt" => call.shared(call.name())?;
    "repeat" "vn" => call.shared(call.name())?;
    "is_ascii" "v" => read(call)?.is_ascii();
    "is_char_boundary" "vn" => call.own().text()?.is_char_boundary(call.index(1)?);
    "chars split_whitespace" "v" => pieces(call.shared(call.name())?);
    "split_ascii_whitespace" "v" => each(call, read(call)?.split_ascii_whitespace())?;
    "lines" "v" => each(call, read(call)?.lines())?;
    "char_indices" "v" => each(call, read(call)?.char_indices())?;
    "bytes" "v" => iterator(bytes(call)?, call.budget())?;
    "as_bytes into_bytes" "v" => bytes(call)?;
    "index" "vx" => part(call)?.ok_or_else(out_of_bounds)?;
    "get" "vx" => part(call)?;
    "split_at" "vn" => read(call)?.split_at_checked(call.index(1)?).ok_or_else(out_of_bounds)?;
    "split_at_checked" "vn" => read(call)?.split_at_checked(call.index(1)?);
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
    "insert insert_str" "mnt" => { spliced(call, call.index(1)?..call.index(1)?, &call.given(2))?; };
    "replace_range" "mxt" => { spliced(call, span(call)?.ok_or_else(out_of_bounds)?, &call.given(2))?; };
    "remove" "mn" => {
        let start: usize = call.index(1)?;
        let letter: char = call.own().text()?.get(start..).and_then(|rest: &str| rest.chars().next()).ok_or_else(out_of_bounds)?;
        spliced(call, start..start + letter.len_utf8(), &"".into()).map(|_| letter)?
    };
    "truncate" "mn" => {
        let length: usize = call.own().text()?.len();
        spliced(call, call.index(1)?.min(length)..length, &"".into())?;
    };
    "split_off" "mn" => spliced(call, call.index(1)?..call.own().text()?.len(), &"".into())?;
    "drain" "mx" => {
        let taken: String = spliced(call, span(call)?.ok_or_else(out_of_bounds)?, &"".into())?;
        each(call, taken.chars())?
    };
    "retain" "mf" => {
        let mut kept: String = String::new();
        for letter in read(call)?.to_owned().chars() {
            kept.extend(call.holds(1, &letter.into())?.then_some(letter));
        }
        call.operands[0] = kept.into();
    };
    "make_ascii_lowercase" "m" => { call.operands[0] = call.shared("to_ascii_lowercase")?; };
    "make_ascii_uppercase" "m" => { call.operands[0] = call.shared("to_ascii_uppercase")?; };
}

/// The receiver, paid for.
pub(super) fn read<'c>(call: &'c Call<'_>) -> Fallible<&'c str> {
    let text: &str = call.own().text()?;
    call.budget()
        .check(call.budget().read_text(text.len()))
        .map(|()| text)
}

/// An iterator over these.
pub(super) fn each<T: Into<Datum>>(
    call: &Call<'_>,
    all: impl Iterator<Item = T> + Clone,
) -> Fallible<Datum> {
    call.budget()
        .check(call.budget().make_pairs(all.clone().count() as u64))?;
    Ok(pieces(Datum::list(all.map(Into::into).collect())))
}

fn bytes(call: &Call<'_>) -> Fallible<Datum> {
    let text: &str = call.own().text()?;
    call.make(text.len())?;
    Ok(Datum::list(text.bytes().map(Datum::from).collect()))
}

fn span(call: &Call<'_>) -> Fallible<Option<Range<usize>>> {
    list::window(&call.value(1)?, call.own().text()?.len())
}

fn part(call: &Call<'_>) -> Fallible<Option<Datum>> {
    let text: &str = call.own().text()?;
    let part: Option<&str> = span(call)?.and_then(|range: Range<usize>| text.get(range));
    call.budget()
        .check(call.budget().read_text(part.map_or(0, str::len)))?;
    Ok(part.map(Datum::from))
}

/// Puts a string or a `char` in place of these bytes, and gives them.
fn spliced(call: &mut Call<'_>, range: Range<usize>, new: &Datum) -> Fallible<String> {
    let (text, budget): (&str, &Budget) = (call.operands[0].text()?, call.runner.budget());
    let old: String = text.get(range.clone()).ok_or_else(out_of_bounds)?.into();
    budget.check(budget.read_text(text.len() - range.start))?;
    let mut added: Datum = "".into();
    append(&mut added, new, budget)?;
    let added: &str = added.text()?;
    edit(&mut call.operands[0], budget, |text: &mut String| {
        text.replace_range(range, added)
    })?;
    Ok(old)
}

fn parsed(text: &str, target: Sort) -> Fallible<Option<Datum>> {
    if let Sort::Int(int) = target {
        return Ok(integer::parsed(text, 10, int));
    }
    let read: Option<Datum> = if target == Sort::F32 {
        text.parse::<f32>()
            .ok()
            .map(|own: f32| f64::from(own).into())
    } else if target == Sort::F64 {
        text.parse::<f64>().ok().map(Datum::from)
    } else if target == Sort::Bool {
        text.parse::<bool>().ok().map(Datum::from)
    } else if target == Sort::Char {
        text.parse::<char>().ok().map(Datum::from)
    } else if target == Sort::Text {
        Some(text.into())
    } else {
        return Err(unfit());
    };
    Ok(read)
}

fn edit<R>(own: &mut Datum, budget: &Budget, change: impl FnOnce(&mut String) -> R) -> Fallible<R> {
    *own = std::mem::replace(own, Datum::NOTHING).into_seen();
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
        return edit(own, budget, |text: &mut String| text.push(letter));
    }
    let added: &str = added.text()?;
    budget.check(budget.read_text(added.len()))?;
    edit(own, budget, |text: &mut String| text.push_str(added))
}
