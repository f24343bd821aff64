use jiff::civil::{self, Date, DateTime, Time, Weekday};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Span, Timestamp, ToSpan, Zoned};

use cau::{audit, audited, cau};

fn dates() -> Vec<Date> {
    let some = crate::DATES.map(|(year, month, day)| civil::date(year, month as i8, day as i8));
    [&some[..], &[Date::MIN, Date::MAX]].concat()
}

const TIMES: [Time; 3] = [Time::MIN, civil::time(12, 30, 5, 400_000_007), Time::MAX];

fn moments() -> Vec<DateTime> {
    let some = dates()
        .into_iter()
        .zip(TIMES.into_iter().cycle())
        .map(|(date, time)| date.to_datetime(time));
    some.take(10)
        .chain([DateTime::MIN, DateTime::MAX])
        .collect()
}

fn instants() -> Vec<Timestamp> {
    let some = moments()
        .into_iter()
        .filter_map(|own| Offset::UTC.to_timestamp(own).ok());
    some.chain([Timestamp::MIN, Timestamp::MAX]).collect()
}

fn zoned() -> Vec<Zoned> {
    let zones = [
        TimeZone::UTC,
        TimeZone::fixed(Offset::MIN),
        TimeZone::get("America/St_Johns").unwrap_or(TimeZone::UTC),
    ];
    instants()
        .into_iter()
        .zip(zones.into_iter().cycle())
        .map(|(at, zone)| at.to_zoned(zone))
        .collect()
}

fn lengths() -> Vec<SignedDuration> {
    let some = crate::LENGTHS.map(|(seconds, nanos)| SignedDuration::new(seconds, nanos));
    some.into_iter()
        .flat_map(|own| [own, -own])
        .chain([
            SignedDuration::MIN,
            SignedDuration::MAX,
            SignedDuration::from_secs(i64::MIN),
        ])
        .collect()
}

fn spans() -> Vec<Span> {
    let all = [
        Span::new(),
        1.day(),
        1.month(),
        1.year(),
        13.months().days(1),
        1.week().hours(47),
        90.minutes().milliseconds(1500),
        1.nanosecond(),
        19_998.years(),
        7_304_483.days(),
        175_307_000.hours(),
        Span::new().nanoseconds(i64::MAX),
    ];
    all.into_iter().flat_map(|own| [own, -own]).collect()
}

/// Each unit's limit, and the number after it.
const LIMITS: [i64; 14] = [
    19_998,
    19_999,
    239_976,
    -239_977,
    1_043_497,
    1_043_498,
    -7_304_484,
    7_304_485,
    175_307_616,
    175_307_617,
    10_518_456_960,
    10_518_456_961,
    631_107_417_600,
    631_107_417_601,
];

replayed! {
    built(y: i16 = [2024, 1900, -9999, 10_000], m: i8 = [-1, 2, 12, 13], d: i8 = [0, 29, 31, 60]) {
        (Date::new(y, m, d).ok(), Time::new(m, d, d, 1).ok(), DateTime::new(y, m, d, m, d, 0, 5).ok())
    }
    built_or_panics(m: i8 = [2, 3, 24], d: i8 = [29, 30]) { (civil::date(2024, m, d).at(m, d, 0, 0), civil::time(m, d, 0, 0), civil::datetime(1, m, d, 0, 0, 0, 0)) }
    read(a: Date = dates()) {
        let day = a.weekday();
        (
            (a.year(), a.month(), a.day(), a.day_of_year(), a.days_in_month(), a.days_in_year(), a.in_leap_year()),
            (a.tomorrow().ok(), a.yesterday().ok(), a.first_of_month(), a.last_of_month(), a.first_of_year(), a.last_of_year()),
            (day.next(), day.previous(), day.to_monday_zero_offset(), day.to_monday_one_offset(), day.to_sunday_zero_offset(), day.to_sunday_one_offset(), day == Weekday::Friday),
        )
    }
    dates_apart(a: Date = dates(), b: Date = dates()) { (a < b, a - b, a.since(b).ok(), a.until(b).ok(), a.duration_since(b), a.duration_until(b)) }
    dates_stepped(a: Date = dates(), by: Span = spans()) { (a.checked_add(by).ok(), a.checked_sub(by).ok(), a.saturating_add(by), a.saturating_sub(by)) }
    dates_moved(a: Date = dates(), by: SignedDuration = lengths()) { (a.checked_add(by).ok(), a.checked_sub(by).ok()) }
    stepped_or_panics(a: Date = dates(), n: i32 = [1, 12, 240_000]) { let mut own = a + n.months(); own -= 1.day(); own }
    times_stepped(a: Time = TIMES, by: Span = spans()) { (a + by, a - by) }
    times_moved(a: Time = TIMES, by: SignedDuration = lengths()) { (a + by, a - by) }
    times_apart(a: Time = TIMES, b: Time = TIMES) { (a - b, a.until(b).ok(), a.duration_since(b), a.hour(), a.minute(), a.second(), a.subsec_nanosecond()) }
    moments_apart(a: DateTime = moments(), b: DateTime = moments()) { (a - b, a.until(b).ok(), a.duration_since(b), DateTime::from_parts(a.date(), b.time()), a.last_of_month()) }
    moments_stepped(a: DateTime = moments(), by: Span = spans()) { (a.checked_add(by).ok(), a.checked_sub(by).ok(), a.saturating_add(by), a.saturating_sub(by)) }
    moments_moved(a: DateTime = moments(), by: SignedDuration = lengths()) { (a.checked_add(by).ok(), a.checked_sub(by).ok(), a.checked_add(std::time::Duration::MAX).ok()) }
    instants_apart(a: Timestamp = instants(), b: Timestamp = instants()) { (a - b, a.until(b).ok(), a.duration_since(b), a >= b, a.as_second(), a.as_millisecond()) }
    instants_stepped(a: Timestamp = instants(), by: Span = spans()) { (a.checked_add(by).ok(), a.checked_sub(by).ok()) }
    instants_moved(a: Timestamp = instants(), by: SignedDuration = lengths()) { (a.checked_add(by).ok(), a.checked_sub(by).ok()) }
    timestamps(n: i64 = crate::COUNTS.into_iter().chain([253_402_207_200, 253_402_207_201, -377_705_023_201, -377_705_023_202])) {
        (Timestamp::from_second(n).ok(), Timestamp::from_millisecond(n).ok())
    }
    zoned_read(a: Zoned = zoned(), b: Zoned = zoned()) { (a < b, a.year(), a.weekday(), a.hour(), a.date(), a.datetime(), a.timestamp(), a.offset(), a.duration_until(&b)) }
    lengths_built(n: i64 = crate::COUNTS) { (SignedDuration::from_secs(n), SignedDuration::from_millis(n), SignedDuration::from_micros(n), SignedDuration::from_nanos(n)) }
    lengths_or_panics(n: i64 = crate::COUNTS) { (SignedDuration::from_mins(n), -SignedDuration::from_hours(n)) }
    lengths_read(a: SignedDuration = lengths()) { (a.as_hours(), a.as_mins(), a.as_secs(), a.as_millis(), a.as_micros(), a.as_nanos(), a.is_zero(), a.is_positive(), a.is_negative()) }
    lengths_combined(a: SignedDuration = lengths(), b: SignedDuration = lengths()) { (a.checked_add(b), a.checked_sub(b)) }
    lengths_scaled(a: SignedDuration = lengths(), n: i32 = [0, -1, 7, i32::MIN]) { (a.checked_mul(n), a.checked_div(n)) }
    spans_set(a: Span = [Span::new(), 2.days(), -2.days(), -3.years().hours(1)], n: i64 = LIMITS.into_iter().chain([0, 5, -5])) {
        (a.try_years(n).ok(), a.try_months(n).ok(), a.try_weeks(n).ok(), a.try_days(n).ok(), a.try_hours(n).ok(), a.try_minutes(n).ok(), a.try_seconds(n).ok())
    }
    spans_or_panics(n: i64 = crate::COUNTS) { (n.nanoseconds(), Span::new().microseconds(n).milliseconds(n)) }
    spans_read(a: Span = spans()) {
        (
            (a.get_years(), a.get_months(), a.get_weeks(), a.get_days(), a.get_hours(), a.get_minutes(), a.get_seconds(), a.get_milliseconds(), a.get_microseconds(), a.get_nanoseconds()),
            (a.is_zero(), a.is_positive(), a.is_negative(), -a, a.negate(), a.abs()),
        )
    }
}

#[test]
fn blocks_compute_with_them() {
    for_all!([a = dates(), b = dates()] {
        as_in_rust!((a < b, a - b, (a - b).get_days(), a.until(b).ok(), a.duration_since(b).as_hours()));
    });
    for_all!([a = dates(), by = spans()] {
        as_in_rust!((a.checked_add(by).ok(), a.checked_sub(by).is_err(), a.saturating_sub(by), by.is_negative()));
        as_in_rust!((a + by).year() > 2000);
    });
    for day in [29, 30] {
        as_in_rust!(
            Date::new(2024, 2, day)
                .map(|own| own + Span::new().years(1))
                .ok()
        );
        as_in_rust!(civil::date(2024, 2, day).weekday());
    }
}

#[test]
fn an_error_is_recorded_by_its_message_and_a_zone_is_an_answer() {
    #[audited]
    fn due(day: i8, from: &Zoned) -> Result<(Date, Zoned), jiff::Error> {
        Ok((Date::new(2023, 2, day)?, from.checked_add(1.day())?))
    }

    let from = zoned().swap_remove(2);
    let refused = audit!(due(29, &from)).unwrap();
    let message = due(29, &from).unwrap_err().to_string();
    assert!(crate::verified(&refused.record()).contains(&message));
    assert!(
        crate::verified(&audit!(due(28, &from)).unwrap().record())
            .contains(r#""answers":[{"@Ok":[{"instant":"#)
    );

    let error = cau! { Date::new(2023, 2, 29)? }.unwrap_err();
    assert!(error.to_string().contains(&message), "{error}");
    let later = cau! { !{ (Zoned::tomorrow(&from).unwrap().day(), from.day()) } }.unwrap();
    assert_eq!(*later.value(), (1, 31));
}
