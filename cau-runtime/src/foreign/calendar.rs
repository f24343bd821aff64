//! The Gregorian calendar, with a year 0. Days are counted from the first of 1970.

/// The names of the variants of `Weekday` and `Month`. `chrono` has the first three letters of a day.
pub(crate) const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];
pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// No moment is in a later year, and the days up to it are far from overflowing.
const LAST_YEAR: i64 = 1 << 40;
const DAYS_IN_400_YEARS: i64 = 146_097;

pub(crate) fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

pub(crate) fn days_in_month(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(is_leap(year)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The first day of the year.
pub(crate) const fn new_year(year: i64) -> i64 {
    const fn leap_years_before(year: i64) -> i64 {
        let last: i64 = year - 1;
        last.div_euclid(4) - last.div_euclid(100) + last.div_euclid(400)
    }
    (year - 1970) * 365 + leap_years_before(year) - leap_years_before(1970)
}

/// `None` if there is no such day.
pub(crate) fn day_of([year, month, day]: [i64; 3]) -> Option<i64> {
    let exists: bool = (-LAST_YEAR..=LAST_YEAR).contains(&year)
        && (1..=12).contains(&month)
        && (1..=days_in_month(year, month)).contains(&day);
    let earlier = (1..month).map(|own| days_in_month(year, own));
    exists.then(|| new_year(year) + earlier.sum::<i64>() + day - 1)
}

/// The year, month and day of a moment's day.
pub(crate) fn date_of(day: i64) -> [i64; 3] {
    // Years of the mean length are off by less than one.
    let guess: i64 = 1970 + (day * 400).div_euclid(DAYS_IN_400_YEARS);
    let year: i64 =
        guess + i64::from(new_year(guess + 1) <= day) - i64::from(day < new_year(guess));
    let (mut month, mut rest): (i64, i64) = (1, day - new_year(year));
    while rest >= days_in_month(year, month) {
        (month, rest) = (month + 1, rest - days_in_month(year, month));
    }
    [year, month, rest + 1]
}

/// From 0 for Monday.
pub(crate) fn weekday(day: i64) -> i64 {
    (day + 3).rem_euclid(7)
}

/// The same day of another month, or that month's last if it is shorter.
pub(crate) fn add_months(day: i64, months: i128) -> Option<i64> {
    let [year, month, day]: [i64; 3] = date_of(day);
    let months: i64 = (i128::from(year * 12 + month - 1) + months)
        .try_into()
        .ok()?;
    let (year, month): (i64, i64) = (months.div_euclid(12), months.rem_euclid(12) + 1);
    day_of([year, month, day.min(days_in_month(year, month))])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_of_two_cycles_follows_the_one_before() {
        let first = day_of([-400, 1, 1]).unwrap();
        let mut wanted = [-400, 1, 1];
        for day in first..first + 2 * DAYS_IN_400_YEARS + 1 {
            assert_eq!((date_of(day), day_of(wanted)), (wanted, Some(day)));
            wanted = match wanted {
                [year, 12, 31] => [year + 1, 1, 1],
                [year, month, day] if day == days_in_month(year, month) => [year, month + 1, 1],
                [year, month, day] => [year, month, day + 1],
            };
        }
        assert_eq!(wanted, [400, 1, 2]);
        assert_eq!(date_of(0), [1970, 1, 1]);
    }
}
