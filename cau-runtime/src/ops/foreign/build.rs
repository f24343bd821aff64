//! Dates and times that are put together from numbers, or from parts of others.

use cau_syntax::foreign::{Library, Role};

use super::{Call, range};
use crate::foreign::calendar::{date_of, day_of, days_in_month, is_leap, new_year};
use crate::foreign::{Foreign, Moment, SECOND};

pub(super) fn run(call: &Call<'_>) -> Option<Foreign> {
    let Some(own) = call.foreign(0) else {
        return from_numbers(call);
    };
    let (local, utc): (Moment, Moment) = (own.local()?, own.moment()?);
    let [year, month, day]: [i64; 3] = date_of(local.day());
    let given = || i64::try_from(call.int(1)?).ok();
    let on = |date: [i64; 3]| on_day(call, day_of(date)?);
    let offset = |own: &Foreign| {
        if let Foreign::Offset(seconds) | Foreign::Instant(_, seconds, _) = own {
            *seconds
        } else {
            0
        }
    };
    Some(match call.name {
        "with_year" | "replace_year" => on([given()?, month, day])?,
        "with_month" | "replace_month" => on([year, given()?, day])?,
        "with_day" | "replace_day" => on([year, month, given()?])?,
        "first_of_month" => on([year, month, 1])?,
        "last_of_month" => on([year, month, days_in_month(year, month)])?,
        "first_of_year" => on([year, 1, 1])?,
        "last_of_year" => on([year, 12, 31])?,
        "succ_opt" | "tomorrow" | "next_day" => on_day(call, local.day() + 1)?,
        "pred_opt" | "yesterday" | "previous_day" => on_day(call, local.day() - 1)?,
        "date" | "date_naive" => Foreign::Date(Moment::of_day(local.day())?),
        "time" => Foreign::Time(local.time()),
        "naive_local" | "datetime" | "midnight" => Foreign::DateTime(local),
        "naive_utc" => Foreign::DateTime(utc),
        "and_time" | "with_time" | "to_datetime" | "new" | "from_parts" => {
            Foreign::DateTime(call.foreign(1)?.local()?.on(local.day())?)
        }
        "and_hms_opt" | "with_hms" | "at" => Foreign::DateTime(clock(call, 1)?.on(local.day())?),
        "and_utc" | "assume_utc" | "to_utc" => Foreign::Instant(utc, 0, None),
        "timestamp" if call.owner.library == Library::Jiff => Foreign::Instant(utc, 0, None),
        "fixed_offset" => Foreign::Instant(utc, offset(own), None),
        "to_offset" => Foreign::Instant(utc, offset(call.foreign(1)?), None),
        "assume_offset" => {
            let seconds: i32 = offset(call.foreign(1)?);
            Foreign::Instant(local.shifted(-seconds)?, seconds, None)
        }
        "offset" => Foreign::Offset(offset(own)),
        _ => return None,
    })
}

/// The receiver, with its own calendar set to this day.
pub(super) fn on_day(call: &Call<'_>, day: i64) -> Option<Foreign> {
    let own: &Foreign = call.foreign(0)?;
    let (local, moment): (Moment, Moment) = (own.local()?, own.moment()?);
    // An instant of `chrono` may show a day that is no date, but cannot be moved to one.
    let date: Foreign = Foreign::Date(Moment::of_day(day)?);
    (day == local.day() || range::has(call.of(Role::Date), &date)).then_some(())?;
    at(own, moment.on(moment.day() + day - local.day())?)
}

/// One of the same kind, at another moment.
pub(super) fn at(own: &Foreign, moment: Moment) -> Option<Foreign> {
    Some(match own {
        Foreign::Date(_) => Foreign::Date(moment),
        Foreign::Time(_) => Foreign::Time(moment.time()),
        Foreign::DateTime(_) => Foreign::DateTime(moment),
        Foreign::Instant(_, offset, zone) => Foreign::Instant(moment, *offset, zone.clone()),
        Foreign::Offset(_) | Foreign::Duration(_) | Foreign::Span(_) | Foreign::Uuid(_) => {
            return None;
        }
    })
}

fn from_numbers(call: &Call<'_>) -> Option<Foreign> {
    let date = || day_of([0, 1, 2].map(|index| call.int(index).unwrap_or(0) as i64));
    Some(match (call.owner.role, call.name) {
        (Role::Date, "from_yo_opt" | "from_ordinal_date") => {
            let (year, ordinal): (i64, i64) = (call.int(0)? as i64, call.int(1)? as i64);
            (1..=365 + i64::from(is_leap(year)))
                .contains(&ordinal)
                .then_some(())?;
            Foreign::Date(Moment::of_day(new_year(year) + ordinal - 1)?)
        }
        (Role::Date, _) => Foreign::Date(Moment::of_day(date()?)?),
        (Role::Time, _) => Foreign::Time(clock(call, 0)?),
        (Role::DateTime, _) => Foreign::DateTime(clock(call, 3)?.on(date()?)?),
        (_, "from_millisecond") => {
            Foreign::Instant(Moment::of_nanos(call.int(0)? * 1_000_000)?, 0, None)
        }
        _ => {
            let nanos: u32 = call.int(1).unwrap_or(0) as u32;
            let seconds: i64 = call.int(0)? as i64;
            let utc: Moment = Moment { seconds, nanos };
            let most: i128 = if utc.clock()[2] == 59 { 2 } else { 1 };
            (i128::from(nanos) < most * SECOND).then_some(Foreign::Instant(utc, 0, None))?
        }
    })
}

/// From the hour, minute, second and any nanosecond among the operands.
fn clock(call: &Call<'_>, first: usize) -> Option<Moment> {
    Moment::of_clock(call.ints(first).map(|own| own.unwrap_or(0)))
}
