//! Dates, ids, JSON, and maps with any keys: a replay agrees with each library.
#![cfg(all(feature = "audited", feature = "records"))]

use std::panic::{AssertUnwindSafe, catch_unwind};

use cau::{Audited, Error, Record};

/// Makes each body an audited function, and replays it for all choices of its arguments. The
/// library computes the run's result, and the replay must come to the same without it.
macro_rules! replayed {
    ($($name:ident($($parameter:ident: $type:ty = $all:expr),*) $body:block)*) => {$(
        #[test]
        fn $name() {
            #[cau::audited]
            fn $name($($parameter: $type),*) -> impl cau::Data $body

            for_all!([$($parameter = $all),*] {
                let shown = || format!("{:?}", ($(&$parameter,)*));
                let panics = crate::plainly(|| drop($name($(Clone::clone(&$parameter)),*))).is_none();
                let run = cau::audit!($name($(Clone::clone(&$parameter)),*));
                assert_eq!(run.is_err(), panics, "{}", shown());
                crate::is_replayed(run, &shown);
            });
        }
    )*};
}

macro_rules! for_all {
    ([] $body:block) => { $body };
    ([$name:ident = $all:expr $(, $rest:ident = $others:expr)*] $body:block) => {
        for $name in $all { for_all!([$($rest = $others),*] $body) }
    };
}

/// A block gives what the same text gives as Rust, fails where that panics, and calls no host.
macro_rules! as_in_rust {
    ($($code:tt)*) => {{
        let run = cau::cau! { !{ $($code)* } };
        let plain = crate::plainly(|| format!("{:?}", { $($code)* }));
        let shown = || format!("{}: {plain:?}", stringify!($($code)*));
        assert_eq!(run.as_ref().ok().map(|unit| format!("{:?}", unit.value())), plain, "{}: {:?}", shown(), run.as_ref().err());
        crate::is_replayed(run, &shown);
    }};
}

#[cfg(feature = "chrono")]
mod chrono;
#[cfg(all(
    feature = "chrono",
    feature = "jiff",
    feature = "time",
    feature = "uuid",
    feature = "json"
))]
mod files;
#[cfg(feature = "jiff")]
mod jiff;
#[cfg(feature = "json")]
mod json;
mod keyed;
mod long_lists;
mod standard;
#[cfg(feature = "time")]
mod time;

/// `None` if it panics.
fn plainly<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

fn text(record: &Record) -> Result<String, Error> {
    let mut file = Vec::new();
    record.write(&mut file)?;
    Ok(String::from_utf8(file).unwrap())
}

/// Its file, which has been read again and verified.
#[track_caller]
fn verified(record: &Record) -> String {
    let file = text(record).unwrap();
    let read = Record::read(file.as_bytes()).unwrap();
    read.verify().unwrap();
    assert_eq!(read.digest(), record.digest());
    file
}

#[track_caller]
fn is_replayed<T>(run: Result<Audited<T>, Error>, shown: &dyn Fn() -> String) {
    let record = match run {
        Ok(unit) => unit.record(),
        Err(error) => error
            .record()
            .unwrap_or_else(|| panic!("{}: {error}", shown())),
    };
    let checked =
        text(&record).and_then(|file| Record::read(file.as_bytes())?.verify().map(|_| file));
    let file = checked.unwrap_or_else(|error| panic!("{}: {error}", shown()));
    assert!(!file.contains("\"answers\""), "{}: {file}", shown());
}

/// Leap days, month ends, and the years around 0, 1900, 1970 and 2000.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
const DATES: [(i16, u8, u8); 12] = [
    (2024, 2, 29),
    (2023, 2, 28),
    (2024, 1, 31),
    (2023, 12, 31),
    (2023, 3, 31),
    (2024, 3, 1),
    (1900, 2, 28),
    (2000, 2, 29),
    (1970, 1, 1),
    (1969, 12, 31),
    (0, 2, 29),
    (-1, 8, 31),
];

/// Seconds and nanoseconds, of which each library takes those that it can.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
const LENGTHS: [(i64, i32); 9] = [
    (0, 0),
    (0, 1),
    (0, 600_000_001),
    (1, 0),
    (86_399, 999_999_999),
    (86_400, 0),
    (366 * 86_400 + 3_601, 7),
    (2_932_897 * 86_400, 0),
    (7_304_483 * 86_400, 0),
];

#[cfg(any(feature = "chrono", feature = "jiff", feature = "time"))]
const COUNTS: [i64; 9] = [
    0,
    1,
    -1,
    90,
    -1_500,
    253_402_300_799,
    1 << 53,
    i64::MAX,
    i64::MIN,
];
