//! Ranges, as bounds and as iterators.

use cau_syntax::IntType;

use super::adaptors::{Kind, kind_of, state};
use super::compare::{compare, satisfies};
use super::{Call, Runner, integer, rows};
use crate::base::fault::Fallible;
use crate::program::shape::{self, Shape};
use crate::value::{Datum, unfit};

/// The shape of `a..`. Its constructor names the type at whose end it overflows, unless that is `usize`.
pub(crate) fn open_shape(int: Option<&str>) -> Shape {
    int.map_or(Shape::Static("RangeFrom start"), |int: &str| {
        Shape::Shared(format!("RangeFrom<{int}> start").into())
    })
}

/// The type of the items, for such a shape.
fn open_type(shape: &str) -> Option<IntType> {
    match shape::constructor(shape).strip_prefix("RangeFrom")? {
        "" => Some(IntType::Usize),
        named => IntType::named(named.trim_matches(['<', '>'])),
    }
}

rows! { ROWS, call;
    "contains" "vp e" => !is_spent(call)? && within(call, "start", &call.operands[1])? && within(call, "end", &call.operands[1])?;
    "is_empty" "v e" => is_spent(call)? || !within(call, "end", bound(call, "start")?.ok_or_else(unfit)?)?;
    "start end" "v" => bound(call, call.name())?.cloned().ok_or_else(unfit)?;
}

/// Whether it gave its last item, and with that lost its bounds.
fn is_spent(call: &Call<'_>) -> Fallible<bool> {
    match (kind_of(call.own()), call.own().items()) {
        (None, _) => Ok(false),
        (Some(Kind::Count | Kind::Letters), [_, end, start]) if start.int()? >= end.int()? => {
            Ok(true)
        }
        (Some(_), _) => Err(unfit()),
    }
}

fn bound<'c>(call: &'c Call<'_>, name: &str) -> Fallible<Option<&'c Datum>> {
    let place: Option<usize> = shape::fields(call.own().shape()).position(|own: &str| own == name);
    place
        .map(|place: usize| call.own().items().get(place).ok_or_else(unfit))
        .transpose()
}

/// Whether the range's bound of this name, if it has one, lets the item in.
fn within(call: &Call<'_>, name: &str, item: &Datum) -> Fallible<bool> {
    let Some(bound) = bound(call, name)? else {
        return Ok(true);
    };
    let is_inclusive: bool = shape::constructor(call.own().shape()).ends_with("Inclusive");
    let method: &str = if name == "start" {
        "ge"
    } else if is_inclusive {
        "le"
    } else {
        "lt"
    };
    Ok(satisfies(compare(item, bound, call.budget())?, method))
}

pub(super) fn is_range(value: &Datum) -> bool {
    value.shape().starts_with("Range")
}

/// The range as an iterator.
pub(super) fn counter(range: &Datum) -> Fallible<Datum> {
    let number = |own: &Datum| -> Fallible<i128> {
        own.int()
            .or_else(|_| own.letter().map(|letter: char| u32::from(letter).into()))
    };
    let (start, end): (&Datum, i128) = match (range.shape(), range.items()) {
        (shape::RANGE, [end, start]) => (start, number(end)?),
        (shape::RANGE_INCLUSIVE, [end, start]) => {
            (start, number(end)?.checked_add(1).ok_or_else(unfit)?)
        }
        (open, [start]) => match (open_type(open).ok_or_else(unfit)?, start.seen()) {
            (int, Datum::Int(_)) if int.bits() < 128 => {
                let (least, most): (Datum, Datum) = integer::bounds(int);
                return Ok(state(Kind::Endless, least, most, start.clone()));
            }
            _ => (start, i128::MAX),
        },
        _ => return Err(unfit()),
    };
    let kind: Kind = if let Datum::Int(_) = start.seen() {
        Kind::Count
    } else {
        Kind::Letters
    };
    Ok(state(
        kind,
        Datum::NOTHING,
        Datum::Int(end),
        Datum::Int(number(start)?),
    ))
}

/// Takes an item from a range that stays one, so that its bounds can still be read. `None` if it
/// cannot stay one.
pub(super) fn narrow(
    runner: &mut dyn Runner,
    range: &mut Datum,
    back: bool,
) -> Fallible<Option<Option<Datum>>> {
    let is_inclusive: bool = range.shape() == shape::RANGE_INCLUSIVE;
    if !is_inclusive && range.shape() != shape::RANGE {
        return Ok(None);
    }
    let [Datum::Int(end), Datum::Int(start)] = range.items_mut(runner.budget())? else {
        return Ok(None);
    };
    if start >= end {
        return Ok((start > end || !is_inclusive).then_some(None));
    }
    runner.round()?;
    let item: i128 = if back {
        *end - i128::from(!is_inclusive)
    } else {
        *start
    };
    (*start, *end) = (*start + i128::from(!back), *end - i128::from(back));
    Ok(Some(Some(Datum::Int(item))))
}
