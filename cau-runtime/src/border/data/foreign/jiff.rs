//! The types of `jiff`, each under the name of its role.

use cau_syntax::foreign::Library;
pub(crate) use jiff::civil::{Date, DateTime, Time, Weekday};
pub(crate) use jiff::tz::Offset;
use jiff::tz::TimeZone;
pub(crate) use jiff::{SignedDuration as Duration, Span, Timestamp as Utc, Zoned};

use crate::foreign::{self, Foreign, Moment, SECOND, calendar};

pub(crate) const LIBRARY: Library = Library::Jiff;

/// Stands for a time zone that has rules and no name. It cannot be rebuilt.
const NAMELESS: &str = "Etc/Unknown";

super::scalars! {
    Date, |own| Foreign::Date(Moment::of_day(day(*own)?)?), Foreign::Date(at) => date(at);
    Time, |own| Foreign::Time(clock(*own)?), Foreign::Time(at) => time(at);
    DateTime, |own| Foreign::DateTime(clock(own.time())?.on(day(own.date())?)?),
        Foreign::DateTime(at) => date(at).zip(time(at)).map(|(date, time)| date.to_datetime(time));
    Utc, |own| Foreign::Instant(moment(*own)?, 0, None), Foreign::Instant(utc, ..) => timestamp(utc);
    Zoned, |own| Foreign::Instant(moment(own.timestamp())?, own.offset().seconds(), name(own.time_zone())),
        Foreign::Instant(utc, offset, ref name) => timestamp(utc).zip(zone(offset, name.as_deref())).map(|(at, zone)| at.to_zoned(zone));
    Offset, |own| Foreign::Offset(own.seconds()), Foreign::Offset(seconds) => Offset::from_seconds(seconds).ok();
    Duration, |own| Foreign::Duration(own.as_nanos()),
        Foreign::Duration(nanos) => (nanos / SECOND).try_into().ok().map(|seconds| Duration::new(seconds, (nanos % SECOND) as i32));
    Span, |own| Foreign::Span(Box::new(units(own))), Foreign::Span(ref units) => span(units);
}

super::enums! {
    Weekday: Monday Tuesday Wednesday Thursday Friday Saturday Sunday;
}

fn day(own: Date) -> Option<i64> {
    calendar::day_of([own.year().into(), own.month().into(), own.day().into()])
}

fn date(at: Moment) -> Option<Date> {
    let [year, month, day]: [i64; 3] = calendar::date_of(at.day());
    Date::new(year.try_into().ok()?, month as i8, day as i8).ok()
}

fn clock(own: Time) -> Option<Moment> {
    let [hour, minute, second]: [i128; 3] =
        [own.hour(), own.minute(), own.second()].map(i128::from);
    Moment::of_clock([hour, minute, second, own.subsec_nanosecond().into()])
}

fn time(at: Moment) -> Option<Time> {
    let [hour, minute, second, nanos]: [i64; 4] = at.clock();
    Time::new(hour as i8, minute as i8, second as i8, nanos as i32).ok()
}

fn moment(own: Utc) -> Option<Moment> {
    Moment::of_nanos(own.as_nanosecond())
}

fn timestamp(utc: Moment) -> Option<Utc> {
    Utc::new(utc.seconds, utc.nanos as i32).ok()
}

fn name(zone: &TimeZone) -> Option<Box<str>> {
    let has_rules: bool = zone.is_unknown() || zone.to_fixed_offset().is_err();
    (zone.iana_name().or(has_rules.then_some(NAMELESS))).map(Box::from)
}

fn zone(offset: i32, name: Option<&str>) -> Option<TimeZone> {
    match name {
        None => Offset::from_seconds(offset).ok().map(TimeZone::fixed),
        Some("UTC") => Some(TimeZone::UTC),
        Some(NAMELESS) => None,
        Some(name) => TimeZone::get(name).ok(),
    }
}

fn units(own: &Span) -> foreign::Span {
    foreign::Span([
        own.get_years().into(),
        own.get_months().into(),
        own.get_weeks().into(),
        own.get_days().into(),
        own.get_hours().into(),
        own.get_minutes().into(),
        own.get_seconds().into(),
        own.get_milliseconds().into(),
        own.get_microseconds().into(),
        own.get_nanoseconds().into(),
    ])
}

fn span(units: &foreign::Span) -> Option<Span> {
    type Setter = fn(Span, i64) -> Result<Span, jiff::Error>;
    let setters: [Setter; 10] = [
        Span::try_years,
        Span::try_months,
        Span::try_weeks,
        Span::try_days,
        Span::try_hours,
        Span::try_minutes,
        Span::try_seconds,
        Span::try_milliseconds,
        Span::try_microseconds,
        Span::try_nanoseconds,
    ];
    (setters.into_iter().zip(units.0)).try_fold(Span::new(), |span, (set, count)| {
        set(span, count.try_into().ok()?).ok()
    })
}
