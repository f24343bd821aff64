//! Weekdays and months, which are held by the names of their variants.

use cau_syntax::IntType;
use cau_syntax::foreign::{ForeignType, Library, Role};

use super::{Call, int};
use crate::foreign::calendar::{MONTHS, WEEKDAYS, days_in_month};
use crate::ops::library::satisfies;
use crate::program::shape::Shape;
use crate::value::Val;

fn names(own: ForeignType) -> impl ExactSizeIterator<Item = &'static str> {
    let is_weekday: bool = own.role == Role::Weekday;
    let all: &[&str] = match (is_weekday, own.role == Role::Month) {
        (true, _) => &WEEKDAYS,
        (_, true) => &MONTHS,
        _ => &[],
    };
    let is_short: bool = is_weekday && own.library == Library::Chrono;
    all.iter()
        .map(move |name| if is_short { &name[..3] } else { name })
}

/// From 0 for Monday or January.
pub(super) fn place(own: ForeignType, value: &Val) -> Option<usize> {
    names(own).position(|name| name == value.shape())
}

/// The places go round.
pub(super) fn at(own: ForeignType, place: i64) -> Option<Val> {
    let place: i64 = place.checked_rem_euclid(names(own).len() as i64)?;
    Some(Val::data(
        Shape::Static(names(own).nth(place as usize)?),
        Vec::new(),
    ))
}

pub(super) fn run(call: &Call<'_>) -> Option<Val> {
    let of = |index: usize| Some(place(call.owner, call.operands.get(index)?)? as i64);
    let own: i64 = of(0)?;
    match (call.name, call.operands) {
        ("succ" | "next", _) => at(call.owner, own + 1),
        ("pred" | "previous", _) => at(call.owner, own - 1),
        ("num_days_from_monday" | "number_days_from_monday" | "to_monday_zero_offset", _) => {
            int(own)
        }
        ("num_days_from_sunday" | "number_days_from_sunday" | "to_sunday_zero_offset", _) => {
            int((own + 1) % 7)
        }
        ("number_from_monday" | "to_monday_one_offset" | "number_from_month" | "cast", _) => {
            int(own + 1)
        }
        ("number_from_sunday" | "to_sunday_one_offset", _) => int((own + 1) % 7 + 1),
        ("as_integer", [_, Val::Text(target)]) => IntType::named(target).and(int(own + 1)),
        ("length", _) => int(days_in_month(call.int(1)? as i64, own + 1)),
        (name, _) => Some(Val::Bool(satisfies(Some(own.cmp(&of(1)?)), name))),
    }
}
