use std::collections::BTreeMap;

use chrono::{
    DateTime, Datelike, Days, FixedOffset, Local, Month, Months, NaiveDate, NaiveDateTime,
    NaiveTime, TimeDelta, Timelike, Utc, Weekday,
};

use cau::{Data, ErrorKind, Snapshot, audit, audited, cau};

type Fixed = DateTime<FixedOffset>;

fn date(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).unwrap()
}

fn dates() -> Vec<NaiveDate> {
    let some = crate::DATES.map(|(year, month, day)| date(year.into(), month.into(), day.into()));
    [&some[..], &[NaiveDate::MIN, NaiveDate::MAX]].concat()
}

/// The last two are leap seconds.
fn times() -> Vec<NaiveTime> {
    let all = [
        (0, 0, 0, 0),
        (12, 30, 5, 400_000_000),
        (23, 59, 59, 999_999_999),
        (23, 59, 59, 1_500_000_000),
        (3, 4, 59, 1_000_000_000),
    ];
    all.map(|(h, m, s, n)| NaiveTime::from_hms_nano_opt(h, m, s, n).unwrap())
        .into()
}

fn moments() -> Vec<NaiveDateTime> {
    let some = dates()
        .into_iter()
        .zip(times().into_iter().cycle())
        .map(|(date, time)| date.and_time(time));
    some.take(10)
        .chain([NaiveDateTime::MIN, NaiveDateTime::MAX])
        .collect()
}

fn instants() -> Vec<Fixed> {
    let with = |at: NaiveDateTime| {
        [-5 * 3600, 23 * 3600 + 1800].map(|own| {
            at.and_utc()
                .with_timezone(&FixedOffset::east_opt(own).unwrap())
        })
    };
    moments().into_iter().flat_map(with).collect()
}

fn lengths() -> Vec<TimeDelta> {
    let some =
        crate::LENGTHS.map(|(seconds, nanos)| TimeDelta::new(seconds, nanos as u32).unwrap());
    some.into_iter()
        .chain([TimeDelta::MAX])
        .flat_map(|own| [own, -own])
        .collect()
}

const STEPS: [u32; 8] = [0, 1, 2, 12, 13, 1461, 6_291_431, u32::MAX];
const YEARS: [i32; 7] = [2024, 2023, 1900, -4, 262_142, 262_143, i32::MIN];

replayed! {
    built(y: i32 = YEARS, m: u32 = [0, 2, 4, 12, 13], d: u32 = [0, 1, 29, 31, 366]) {
        (NaiveDate::from_ymd_opt(y, m, d), NaiveDate::from_yo_opt(y, d), NaiveTime::from_hms_opt(d, m, d), NaiveDate::MAX.and_hms_opt(m, d, 59))
    }
    read(a: NaiveDate = dates()) {
        let day = a.weekday();
        (
            (a.year(), a.month(), a.month0(), a.day(), a.day0(), a.ordinal(), a.ordinal0(), a.leap_year(), a.succ_opt(), a.pred_opt()),
            (day, day.succ(), day.pred(), day.number_from_monday(), day.number_from_sunday(), day.num_days_from_monday(), day.num_days_from_sunday()),
            (matches!(day, Weekday::Sat | Weekday::Sun), day == Weekday::Thu, NaiveDate::year(&a)),
        )
    }
    months(a: Month = [Month::January, Month::April, Month::December], b: Month = [Month::February, Month::April]) {
        (a < b, a >= b, a == b, a.succ(), a.pred(), a.number_from_month())
    }
    apart(a: NaiveDate = dates(), b: NaiveDate = dates()) { (a < b, a.cmp(&b).is_ge(), a == b, a.min(b), (a..b).contains(&a), a - b, a.signed_duration_since(b).num_days(), a.years_since(b)) }
    stepped(a: NaiveDate = dates(), n: u32 = STEPS) {
        let (days, months) = (Days::new(n.into()), Months::new(n));
        (a.checked_add_days(days), a.checked_sub_days(days), a.checked_add_months(months), a.checked_sub_months(months), days, months)
    }
    stepped_or_panics(a: NaiveDate = dates(), n: u32 = STEPS) { a + Months::new(n) - Days::new(n as u64) }
    changed(a: NaiveDate = dates(), y: i32 = YEARS, n: u32 = [0, 2, 30]) { (a.with_year(y), a.with_month(n), a.with_day(n)) }
    dates_moved(a: NaiveDate = dates(), by: TimeDelta = lengths()) { (a.checked_add_signed(by), a.checked_sub_signed(by)) }
    times_moved(a: NaiveTime = times(), by: TimeDelta = lengths()) { (a + by, a - by, a.hour(), a.minute(), a.second(), a.nanosecond()) }
    times_apart(a: NaiveTime = times(), b: NaiveTime = times()) { (a - b, a < b, NaiveDateTime::new(NaiveDate::MIN, a), NaiveDate::MAX.and_time(b)) }
    moments_moved(a: NaiveDateTime = moments(), by: TimeDelta = lengths()) { (a.checked_add_signed(by), a.and_utc().checked_sub_signed(by), a.date(), a.time()) }
    moments_apart(a: NaiveDateTime = moments(), b: NaiveDateTime = moments()) { (a - b, a.and_utc() - b.and_utc(), a <= b) }
    instants_read(a: Fixed = instants()) { (a.year(), a.day(), a.weekday(), a.hour(), a.time(), a.timestamp(), a.timestamp_millis(), a.to_utc(), a.naive_utc(), a.fixed_offset()) }
    instants_local(a: Fixed = instants()) { (a.date_naive(), a.naive_local()) }
    instants_apart(a: Fixed = instants(), b: Fixed = instants()) { (a - b, a == b, a < b.to_utc(), a.max(b)) }
    instants_stepped(a: Fixed = instants(), n: u32 = STEPS) {
        let (days, months) = (Days::new(n.into()), Months::new(n));
        (a.checked_add_days(days), a.checked_sub_days(days), a.checked_add_months(months), a.checked_sub_months(months), a.with_day(n), a.with_month(n), a.with_year(2023))
    }
    instants_moved(a: Fixed = instants(), n: u64 = [1, 86_400, u64::MAX]) { let mut own = a; own -= std::time::Duration::from_secs(n); own }
    timestamps(n: i64 = crate::COUNTS.into_iter().chain([59]), nanos: u32 = [0, 1_500_000_000, 2_000_000_000]) { DateTime::from_timestamp(n, nanos) }
    lengths_built(n: i64 = crate::COUNTS) {
        (TimeDelta::try_weeks(n), TimeDelta::try_days(n), TimeDelta::try_hours(n), TimeDelta::try_minutes(n), TimeDelta::try_seconds(n), TimeDelta::microseconds(n), TimeDelta::nanoseconds(n), TimeDelta::zero())
    }
    lengths_or_panics(n: i64 = crate::COUNTS) { (TimeDelta::milliseconds(n), TimeDelta::seconds(n / 1000), TimeDelta::days(n % 1000)) }
    lengths_read(a: TimeDelta = lengths()) {
        (a.num_weeks(), a.num_days(), a.num_hours(), a.num_minutes(), a.num_seconds(), a.num_milliseconds(), a.num_microseconds(), a.num_nanoseconds(), a.is_zero(), -a, a.abs())
    }
    lengths_combined(a: TimeDelta = lengths(), b: TimeDelta = lengths()) { (a.checked_add(&b), a.checked_sub(&b), a > b) }
    lengths_scaled(a: TimeDelta = lengths(), n: i32 = [0, -1, 7, -7, i32::MIN]) { (a.checked_mul(n), a.checked_div(n)) }
}

#[test]
fn blocks_compute_with_them() {
    for_all!([a = dates(), b = dates()] {
        as_in_rust!((a < b, a == b, a.max(b), (a..=b).contains(&b), (b - a).num_days(), a.years_since(b)));
    });
    for_all!([a = dates(), n = STEPS] {
        as_in_rust!((a.year(), NaiveDate::month(&a), a.weekday(), a.checked_add_months(Months::new(n)), NaiveDate::from_ymd_opt(2024, 2, n)));
        as_in_rust!(a + Days::new(n as u64) - TimeDelta::days(1));
    });
    let all = dates();
    as_in_rust!(
        all.iter()
            .filter(|own| !matches!(own.weekday(), Weekday::Sat | Weekday::Sun)
                && own.weekday() != Weekday::Mon)
            .map(|own| own.day())
            .sum::<u32>()
    );
    as_in_rust!((
        all.iter().min(),
        Weekday::Sun.succ(),
        Month::April < Month::February
    ));
    as_in_rust!(
        all[..4]
            .iter()
            .fold(TimeDelta::zero(), |sum, own| sum + (*own - all[0]))
            .num_days()
    );
}

#[test]
fn dates_reach_items_closures_fields_and_hosts() {
    #[derive(Data)]
    struct Pass {
        from: NaiveDate,
        rides: i64,
    }
    fn is_holiday(day: &NaiveDate) -> bool {
        day.ordinal() == 61
    }

    let pass = Pass {
        from: date(2024, 1, 31),
        rides: 4,
    };
    assert_eq!(cau! { pass.rides + 1 }.unwrap(), 5);
    let renewed = cau! { !{
        fn next(day: NaiveDate) -> NaiveDate { day + Months::new(1) }
        let later = |own| own + Days::new(1);
        let from = later(next(pass.from));
        Pass { from, rides: if is_holiday(&from) { 0 } else { 1 } }
    } }
    .unwrap();
    assert_eq!(
        (renewed.value().from, renewed.value().rides),
        (date(2024, 3, 1), 0)
    );
    crate::verified(&renewed.record());
    let days = cau! { !{ let! own = renewed; (own.from - pass.from).num_days() } }.unwrap();
    let told = days.explain().to_string();
    assert!(
        told.contains("(2024-03-01 - 2024-01-31).num_days()"),
        "{told}"
    );
}

#[test]
fn what_is_not_replayed_is_an_answer() {
    #[audited]
    fn week(at: DateTime<Utc>) -> (u32, String, DateTime<Local>) {
        (
            at.iso_week().week(),
            at.format("%B").to_string(),
            at.with_timezone(&Local) + Days::new(1),
        )
    }

    let at = moments()[0].and_utc();
    let unit = audit!(week(at)).unwrap();
    assert_eq!(unit.value(), &week(at));
    assert!(crate::verified(&unit.record()).contains("\"February\""));
}

#[test]
fn a_leap_second_within_a_minute_is_refused() {
    let odd = times()[1].with_nanosecond(1_500_000_000).unwrap();
    let error = cau! { odd.hour() }.unwrap_err();
    assert!(
        error.kind() == ErrorKind::Type && error.to_string().contains("leap second"),
        "{error}"
    );
}

#[test]
fn a_blocks_types_follow_a_date_wherever_it_is_held() {
    #[derive(Data)]
    enum Term<T> {
        Open,
        Until(T),
    }

    let (a, b) = (date(2024, 2, 29), NaiveDate::MAX);
    let (range, terms) = (a..b, [Term::Open, Term::Until(b)]);
    let tables = vec![BTreeMap::from([(a, vec![b])])];
    let rates = Snapshot::new(BTreeMap::from([(2024u16, BTreeMap::from([(a, 5u8)]))])).unwrap();
    as_in_rust!((
        range.contains(&a),
        b.succ_opt().unwrap_or(b) - a,
        if a < b { b } else { a } - a
    ));
    as_in_rust!(
        terms
            .iter()
            .map(|own| match own {
                Term::Until(end) => (*end - a).num_weeks(),
                Term::Open => 0,
            })
            .max()
    );
    as_in_rust!(tables.iter().map(|own| own[&a][0] - a).collect::<Vec<_>>()[0].num_days());
    as_in_rust!(
        tables[0]
            .iter()
            .map(|(from, all)| (all[0] - *from).num_days())
            .sum::<i64>()
    );
    as_in_rust!(rates.get(&(a.year() as u16)).and_then(|own| own.get(&a)));
    as_in_rust!(
        [(a, 1 + 2)]
            .iter()
            .zip([b])
            .map(|((from, n), to)| n + (to - *from).num_days())
            .next()
    );

    let next = cau! { |day: NaiveDate| day + Days::new(1) }.unwrap();
    let unit =
        cau! { !{ let step = next; let later = lazy { step(a) }; (force(later) - a).num_hours() } }
            .unwrap();
    assert_eq!(*unit.value(), 24);
    crate::verified(&unit.record());
}
