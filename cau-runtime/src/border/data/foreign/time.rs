//! The types of `time`, each under the name of its role.

use cau_syntax::foreign::Library;
pub(crate) use time::{
    Date, Duration, Month, OffsetDateTime as Fixed, PrimitiveDateTime as DateTime, Time,
    UtcDateTime as Utc, UtcOffset as Offset, Weekday,
};

use crate::foreign::{Foreign, Moment, SECOND};

/// Any crate in a build can widen the range of dates, and so change what fails.
pub(crate) const LIBRARY: Library = if Date::MAX.year() > 9999 {
    Library::LargeTime
} else {
    Library::Time
};

const EPOCH: i32 = Fixed::UNIX_EPOCH.to_julian_day();

super::scalars! {
    Date, |own| Foreign::Date(moment(own.midnight())?), Foreign::Date(at) => civil(at).map(DateTime::date);
    Time, |own| Foreign::Time(moment(Date::MIN.with_time(*own))?.time()), Foreign::Time(at) => civil(at).map(DateTime::time);
    DateTime, |own| Foreign::DateTime(moment(*own)?), Foreign::DateTime(at) => civil(at);
    Utc, |own| instant(Fixed::from(*own))?, Foreign::Instant(utc, ..) => civil(utc).map(DateTime::as_utc);
    Fixed, |own| instant(*own)?, Foreign::Instant(utc, offset, _) => fixed(utc, offset);
    Offset, |own| Foreign::Offset(own.whole_seconds()), Foreign::Offset(seconds) => Offset::from_whole_seconds(seconds).ok();
    Duration, |own| Foreign::Duration(own.whole_nanoseconds()),
        Foreign::Duration(nanos) => (nanos / SECOND).try_into().ok().map(|seconds| Duration::new(seconds, (nanos % SECOND) as i32));
}

super::enums! {
    Weekday: Monday Tuesday Wednesday Thursday Friday Saturday Sunday;
    Month: January February March April May June July August September October November December;
}

fn moment(own: DateTime) -> Option<Moment> {
    Moment::of_nanos(own.assume_utc().unix_timestamp_nanos())
}

fn civil(at: Moment) -> Option<DateTime> {
    let day: i32 = (at.day() + i64::from(EPOCH)).try_into().ok()?;
    let [hour, minute, second, _]: [u8; 4] = at.clock().map(|own| own as u8);
    (Date::from_julian_day(day)
        .ok()?
        .with_hms_nano(hour, minute, second, at.nanos))
    .ok()
}

fn instant(own: Fixed) -> Option<Foreign> {
    let utc: Moment = Moment::of_nanos(own.unix_timestamp_nanos())?;
    Some(Foreign::Instant(utc, own.offset().whole_seconds(), None))
}

fn fixed(utc: Moment, offset: i32) -> Option<Fixed> {
    Some(civil(utc.shifted(offset)?)?.assume_offset(Offset::from_whole_seconds(offset).ok()?))
}
