use time::ext::NumericalDuration;
use time::{
    Date, Duration, Month, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset, Weekday,
};

fn dates() -> Vec<Date> {
    let some = crate::DATES.map(|(year, month, day)| {
        Date::from_calendar_date(year.into(), month.try_into().unwrap(), day).unwrap()
    });
    [&some[..], &[Date::MIN, Date::MAX]].concat()
}

fn times() -> [Time; 3] {
    [
        Time::MIDNIGHT,
        Time::from_hms_nano(12, 30, 5, 400_000_007).unwrap(),
        Time::MAX,
    ]
}

fn moments() -> Vec<PrimitiveDateTime> {
    let some = dates()
        .into_iter()
        .zip(times().into_iter().cycle())
        .map(|(date, time)| date.with_time(time));
    some.take(10)
        .chain([PrimitiveDateTime::MIN, PrimitiveDateTime::MAX])
        .collect()
}

fn offsets() -> [UtcOffset; 2] {
    [-5 * 3600, 25 * 3600 + 61].map(|own| UtcOffset::from_whole_seconds(own).unwrap())
}

fn instants() -> Vec<OffsetDateTime> {
    moments()
        .into_iter()
        .flat_map(|at| offsets().map(|own| at.assume_offset(own)))
        .collect()
}

fn lengths() -> Vec<Duration> {
    let some = crate::LENGTHS.map(|(seconds, nanos)| Duration::new(seconds, nanos));
    some.into_iter()
        .flat_map(|own| [own, -own])
        .chain([Duration::MIN, Duration::MAX, Duration::seconds(i64::MIN)])
        .collect()
}

const MONTHS: [Month; 4] = [
    Month::January,
    Month::February,
    Month::April,
    Month::December,
];
const YEARS: [i32; 5] = [2024, 1900, -9999, 10_000, i32::MAX];

replayed! {
    built(y: i32 = YEARS, m: Month = MONTHS, d: u8 = [0, 23, 29, 31, 60]) {
        (Date::from_calendar_date(y, m, d).ok(), Date::from_ordinal_date(y, d as u16 + 337).ok(), Time::from_hms(d, 0, d).ok(), Date::MAX.with_hms(0, d, 0).ok(), m.length(y))
    }
    read(a: Date = dates()) {
        let day = a.weekday();
        (
            (a.year(), a.month(), a.month() as u8, a.day(), a.ordinal(), a.next_day(), a.previous_day(), a.midnight()),
            (day.next(), day.previous(), day.number_from_monday(), day.number_from_sunday(), day.number_days_from_monday(), day.number_days_from_sunday(), day != Weekday::Monday),
        )
    }
    months(a: Month = MONTHS, b: Month = MONTHS) { (a < b, a >= b, a == b, a.next(), a.previous()) }
    changed(a: Date = dates(), y: i32 = YEARS, m: Month = MONTHS) { (a.replace_year(y).ok(), a.replace_month(m).ok(), a.replace_day(m as u8 + 28).ok()) }
    dates_apart(a: Date = dates(), b: Date = dates()) { (a < b, a - b) }
    dates_moved(a: Date = dates(), by: Duration = lengths()) { (a.checked_add(by), a.checked_sub(by), a.saturating_add(by), a.saturating_sub(by)) }
    moved_or_panics(a: Date = dates(), n: i64 = [1, -366]) { a + n.days() - std::time::Duration::from_secs(90_000) }
    times_moved(a: Time = times(), by: Duration = lengths()) { (a + by, a - by, a + std::time::Duration::MAX) }
    times_apart(a: Time = times(), b: Time = times()) { (a - b, a.hour(), a.minute(), a.second(), a.nanosecond(), PrimitiveDateTime::new(Date::MIN, a), Date::MAX.with_time(b)) }
    moments_apart(a: PrimitiveDateTime = moments(), b: PrimitiveDateTime = moments()) { (a - b, a.assume_utc(), a.date(), a.time()) }
    moments_moved(a: PrimitiveDateTime = moments(), by: Duration = lengths()) { (a.checked_add(by), a.checked_sub(by), a.saturating_add(by), a.saturating_sub(by)) }
    utc_moved(a: UtcDateTime = moments().into_iter().map(PrimitiveDateTime::as_utc), by: Duration = lengths()) { (a.checked_add(by), a.saturating_sub(by), a.unix_timestamp()) }
    instants_read(a: OffsetDateTime = instants()) { (a.year(), a.month(), a.weekday(), a.hour(), a.date(), a.time(), a.offset(), a.unix_timestamp(), a.replace_day(31).ok(), a.replace_year(2023).ok()) }
    instants_apart(a: OffsetDateTime = instants(), b: OffsetDateTime = instants()) { (a - b, a == b, a < b) }
    instants_moved(a: OffsetDateTime = instants(), by: Duration = lengths()) { (a.checked_add(by), a.checked_sub(by), a.saturating_add(by), a.saturating_sub(by)) }
    offsets_changed(a: OffsetDateTime = instants(), b: UtcOffset = offsets()) { (a.to_offset(b), a.date().midnight().assume_offset(b)) }
    timestamps(n: i64 = crate::COUNTS.into_iter().chain([253_402_300_800])) { (OffsetDateTime::from_unix_timestamp(n).ok(), UtcDateTime::from_unix_timestamp(n).ok()) }
    lengths_built(n: i64 = crate::COUNTS) { (Duration::seconds(n), Duration::milliseconds(n), Duration::microseconds(n), Duration::nanoseconds(n)) }
    lengths_or_panics(n: i64 = crate::COUNTS) { (Duration::minutes(n), Duration::hours(n), -Duration::weeks(n) / 7 * 2u8) }
    lengths_read(a: Duration = lengths()) {
        (a.whole_weeks(), a.whole_days(), a.whole_hours(), a.whole_minutes(), a.whole_seconds(), a.whole_milliseconds(), a.whole_microseconds(), a.whole_nanoseconds(), a.is_zero(), a.is_positive(), a.is_negative(), a.abs())
    }
    lengths_combined(a: Duration = lengths(), b: Duration = lengths()) { (a.checked_add(b), a.checked_sub(b)) }
    lengths_scaled(a: Duration = lengths(), n: i32 = [0, -1, 7, i32::MIN]) { (a.checked_mul(n), a.checked_div(n)) }
}

#[test]
fn blocks_compute_with_them() {
    for_all!([a = dates(), by = lengths()] {
        as_in_rust!((a.checked_add(by), a.saturating_sub(by), a.month(), a.month() as u8, a.month() < Month::March, by.abs()));
        as_in_rust!((a + by - a).whole_days());
    });
    for day in [29, 30] {
        as_in_rust!(
            Date::from_calendar_date(2024, Month::February, day)
                .ok()
                .and_then(|own| own.replace_year(2028).ok())
        );
    }
}
