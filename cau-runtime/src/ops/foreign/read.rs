//! The numbers and names that a date or a time shows.

use cau_syntax::foreign::{Library, Role};

use super::{Call, int, variants};
use crate::foreign::calendar::{date_of, days_in_month, is_leap, new_year, weekday};
use crate::foreign::{Moment, SECOND};
use crate::value::Val;

pub(super) fn run(call: &Call<'_>) -> Option<Val> {
    let (local, utc): (Moment, Moment) = (call.foreign(0)?.local()?, call.foreign(0)?.moment()?);
    let [year, month, day]: [i64; 3] = date_of(local.day());
    let [hour, minute, second, nanos]: [i64; 4] = local.clock();
    match call.name {
        "year" => int(year),
        "month" if call.gives(Role::Month) => variants::at(call.of(Role::Month), month - 1),
        "month" => int(month),
        "month0" => int(month - 1),
        "day" => int(day),
        "day0" => int(day - 1),
        "ordinal" | "day_of_year" => int(local.day() - new_year(year) + 1),
        "ordinal0" => int(local.day() - new_year(year)),
        "weekday" => variants::at(call.of(Role::Weekday), weekday(local.day())),
        "leap_year" | "in_leap_year" => Some(Val::Bool(is_leap(year))),
        "days_in_month" => int(days_in_month(year, month)),
        "days_in_year" => int(365 + i64::from(is_leap(year))),
        "years_since" => {
            let base: [i64; 3] = date_of(call.foreign(1)?.local()?.day());
            int(year - base[0] - i64::from([month, day] < [base[1], base[2]]))
        }
        "hour" => int(hour),
        "minute" => int(minute),
        "second" => int(second),
        "nanosecond" | "subsec_nanosecond" => int(nanos),
        "timestamp" | "unix_timestamp" if call.owner.library != Library::Jiff => int(utc.seconds),
        "timestamp_millis" => int(utc.total().div_euclid(1_000_000)),
        // Before 1970, `jiff` rounds towards it.
        "as_second" => int(utc.total() / SECOND),
        "as_millisecond" => int(utc.total() / 1_000_000),
        _ => None,
    }
}
