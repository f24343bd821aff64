//! Adding to a date or a time, and taking one from another.

use std::ops::RangeInclusive;

use cau_syntax::foreign::{Library, Role};

use super::build::{at, on_day};
use super::{Call, range};
use crate::foreign::calendar::add_months;
use crate::foreign::{DAY, DAY_SECONDS, Foreign, Moment, SECOND, Span};

/// `jiff` takes no more days than these from an exact length, even where the date would exist.
const JIFF_DAYS: RangeInclusive<i128> = -4_371_587..=2_932_896;

pub(super) fn run(call: &Call<'_>) -> Option<Foreign> {
    let (own, other): (&Foreign, &Foreign) = (call.foreign(0)?, call.foreign(1)?);
    let has = |word: &str| call.name.split('_').any(|own| own == word);
    if let Some(moment) = other.moment() {
        let nanos: i128 = between(own.moment()?, moment) * if has("until") { -1 } else { 1 };
        return (call.gives(Role::Duration) || call.gives(Role::Span))
            .then(|| difference(call, nanos));
    }
    let sign: i128 = (has("add") || has("sub")).then(|| 1 - 2 * i128::from(has("sub")))?;
    let (stepped, direction): (Option<Foreign>, i128) = if let Foreign::Span(span) = other {
        (by_span(call, &span.times(sign)), span.sign() * sign)
    } else if let Foreign::Duration(nanos) = other {
        (by_duration(call, nanos * sign), nanos * sign)
    } else {
        return None;
    };
    let stepped: Option<Foreign> = stepped.filter(|own| range::has(call.owner, own));
    stepped.or_else(|| has("saturating").then(|| extreme(call, direction > 0))?)
}

fn difference(call: &Call<'_>, nanos: i128) -> Foreign {
    if !call.gives(Role::Span) {
        return Foreign::Duration(nanos);
    }
    let is_utc: bool = call.owner.role == Role::Utc;
    Foreign::Span(Box::new(Span::balanced(
        nanos,
        if is_utc { Span::SECONDS } else { Span::DAYS },
    )))
}

/// `chrono` counts a leap second at either end only if it is the earlier time of day.
fn between(own: Moment, other: Moment) -> i128 {
    let (mine, its): (i64, i64) = (own.time().seconds, other.time().seconds);
    let leaps: i128 =
        i128::from(mine > its && other.is_leap()) - i128::from(mine < its && own.is_leap());
    own.total() - other.total() + leaps * SECOND
}

fn by_duration(call: &Call<'_>, nanos: i128) -> Option<Foreign> {
    let own: &Foreign = call.foreign(0)?;
    let start: Moment = own.moment()?;
    let end: Moment = match own {
        // A date moves by whole days, and drops the rest.
        Foreign::Date(_) => later(start, nanos / DAY * DAY)?,
        // A clock goes round, but any step of a second or more leaves a leap second.
        Foreign::Time(_) => later(start, nanos % DAY + (nanos / DAY).signum() * DAY)?,
        Foreign::DateTime(_)
        | Foreign::Instant(..)
        | Foreign::Offset(_)
        | Foreign::Duration(_)
        | Foreign::Span(_)
        | Foreign::Uuid(_) => later(start, nanos)?,
    };
    let is_limited: bool = call.owner.library == Library::Jiff && call.owner.role != Role::Utc;
    (!is_limited || JIFF_DAYS.contains(&(end.day() - start.day()).into())).then(|| at(own, end))?
}

fn later(start: Moment, nanos: i128) -> Option<Moment> {
    let within: i128 = i128::from(start.nanos) + nanos;
    if !start.is_leap() || nanos <= -SECOND {
        Moment::of_nanos(start.total() + nanos)
    } else if within < 2 * SECOND {
        let nanos: u32 = within as u32;
        Some(Moment { nanos, ..start })
    } else {
        Moment::of_nanos(start.total() + nanos - SECOND)
    }
}

/// Months come first, and end on the last day of a month that is too short.
fn by_span(call: &Call<'_>, span: &Span) -> Option<Foreign> {
    let own: &Foreign = call.foreign(0)?;
    let [years, months, weeks, days, ..]: [i128; 10] = span.0;
    let clock: i128 = span.nanos(Span::HOURS);
    if call.owner.role == Role::Time {
        // `jiff` lets the sum wrap in 64 bits before it goes round the clock.
        return at(
            own,
            Moment::of_nanos(((own.moment()?.total() + clock) as i64).into())?,
        );
    } else if call.owner.library == Library::Jiff && call.owner.role == Role::Utc {
        return ([years, months, weeks, days] == [0; 4]).then(|| by_duration(call, clock))?;
    }
    let day: i128 =
        i128::from(add_months(own.local()?.day(), years * 12 + months)?) + weeks * 7 + days;
    if call.owner.role == Role::Date {
        JIFF_DAYS.contains(&(clock / DAY)).then_some(())?;
        return on_day(call, (day + clock / DAY).try_into().ok()?);
    }
    let moved: Foreign = on_day(call, day.try_into().ok()?)?;
    at(own, later(moved.moment()?, clock)?)
}

/// The last or the first that the receiver's clock and calendar can show.
fn extreme(call: &Call<'_>, is_last: bool) -> Option<Foreign> {
    let own: &Foreign = call.foreign(0)?;
    let (first, last): (i64, i64) = range::seconds(call.owner.library).into_inner();
    let local: i128 = match (is_last, call.owner.role == Role::Date) {
        (false, _) => i128::from(first) * SECOND,
        (true, true) => i128::from(last - (DAY_SECONDS - 1)) * SECOND,
        (true, false) => i128::from(last) * SECOND + SECOND - 1,
    };
    at(
        own,
        Moment::of_nanos(local + own.moment()?.total() - own.local()?.total())?,
    )
}
