//! The types of `chrono`, each under the name of its role.

use cau_syntax::foreign::Library;
pub(crate) use chrono::{
    Days, FixedOffset as Offset, Month, Months, NaiveDate as Date, NaiveDateTime as DateTime,
    NaiveTime as Time, TimeDelta as Duration, Weekday,
};
use chrono::{Offset as _, TimeZone, Timelike};

use crate::foreign::{Foreign, Moment, SECOND, Span};

pub(crate) type Utc = chrono::DateTime<chrono::Utc>;
pub(crate) type Fixed = chrono::DateTime<Offset>;
pub(crate) type Zoned = chrono::DateTime<chrono::Local>;

pub(crate) const LIBRARY: Library = Library::Chrono;

super::scalars! {
    Date, |own| Foreign::Date(moment(own.and_time(Time::MIN))), Foreign::Date(at) => naive(at).map(|own| own.date());
    Time, |own| Foreign::Time(Moment { seconds: own.num_seconds_from_midnight().into(), nanos: own.nanosecond() }),
        Foreign::Time(at) => naive(at).map(|own| own.time());
    DateTime, |own| Foreign::DateTime(moment(*own)), Foreign::DateTime(at) => naive(at);
    Utc, |own| instant(own), Foreign::Instant(utc, ..) => naive(utc).map(|own| own.and_utc());
    Fixed, |own| instant(own), Foreign::Instant(utc, offset, _) => with_offset(utc, offset);
    Zoned, |own| instant(own), Foreign::Instant(utc, offset, _) => with_offset(utc, offset);
    Offset, |own| Foreign::Offset(own.local_minus_utc()), Foreign::Offset(seconds) => Offset::east_opt(seconds);
    Duration, |own| Foreign::Duration(i128::from(own.num_seconds()) * SECOND + i128::from(own.subsec_nanos())),
        Foreign::Duration(nanos) => Moment::of_nanos(nanos).and_then(|own| Duration::new(own.seconds, own.nanos));
    Days, |own| span(Span::DAYS, count(*own)), Foreign::Span(ref span) => span.0[Span::DAYS].try_into().ok().map(Days::new);
    Months, |own| span(Span::MONTHS, own.as_u32().into()),
        Foreign::Span(ref span) => span.0[Span::MONTHS].try_into().ok().map(Months::new);
}

super::enums! {
    Weekday: Mon Tue Wed Thu Fri Sat Sun;
    Month: January February March April May June July August September October November December;
}

fn moment(own: DateTime) -> Moment {
    Moment {
        seconds: own.and_utc().timestamp(),
        nanos: own.nanosecond(),
    }
}

fn naive(at: Moment) -> Option<DateTime> {
    Utc::from_timestamp(at.seconds, 0)?
        .naive_utc()
        .with_nanosecond(at.nanos)
}

fn instant<Tz: TimeZone>(own: &chrono::DateTime<Tz>) -> Foreign {
    Foreign::Instant(
        moment(own.naive_utc()),
        own.offset().fix().local_minus_utc(),
        None,
    )
}

fn with_offset<Tz: TimeZone<Offset = Offset>>(
    utc: Moment,
    offset: i32,
) -> Option<chrono::DateTime<Tz>> {
    Some(chrono::DateTime::from_naive_utc_and_offset(
        naive(utc)?,
        Offset::east_opt(offset)?,
    ))
}

fn span(unit: usize, count: u64) -> Foreign {
    Foreign::Span(Box::new(Span::of(unit, count.into())))
}

/// `Days` tells its number only by its order.
fn count(days: Days) -> u64 {
    (0..u64::BITS).rev().fold(0, |known: u64, bit| {
        known | u64::from(Days::new(known | 1 << bit) <= days) << bit
    })
}
