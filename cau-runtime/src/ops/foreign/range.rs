//! The values that each library's types can hold.

use std::ops::RangeInclusive;

use cau_syntax::foreign::{ForeignType, Library, Operand, Role};

use crate::foreign::calendar::new_year;
use crate::foreign::{DAY_SECONDS, Foreign, SECOND, Span};
use crate::ops::typed::fits;
use crate::value::Val;

/// `jiff` keeps timestamps this far from its last dates, so that any offset can be applied.
const JIFF_MARGIN: i64 = 26 * 3600 - 1;

/// The most of each unit in a span of `jiff`.
const JIFF_UNITS: [i128; 10] = [
    19_998,
    239_976,
    1_043_497,
    7_304_484,
    175_307_616,
    10_518_456_960,
    631_107_417_600,
    631_107_417_600_000,
    631_107_417_600_000_000,
    i64::MAX as i128,
];

/// The first and the last second of its dates.
pub(super) fn seconds(library: Library) -> RangeInclusive<i64> {
    let (first, last): (i64, i64) = match library {
        Library::Chrono => (-262_143, 262_142),
        Library::Jiff | Library::Time => (-9999, 9999),
        Library::LargeTime => (-999_999, 999_999),
        Library::Std | Library::Uuid | Library::Json => return i64::MIN..=i64::MAX,
    };
    new_year(first) * DAY_SECONDS..=new_year(last + 1) * DAY_SECONDS - 1
}

/// Its shortest and its longest duration.
pub(super) fn nanos(library: Library) -> RangeInclusive<i128> {
    let most: i128 = i64::MAX.into();
    match library {
        Library::Chrono => -most * 1_000_000..=most * 1_000_000,
        Library::Jiff | Library::Time | Library::LargeTime => {
            1 - (most + 2) * SECOND..=(most + 1) * SECOND - 1
        }
        Library::Std | Library::Uuid | Library::Json => 0..=(SECOND << 64) - 1,
    }
}

pub(super) fn holds(wanted: Operand, value: &Val) -> bool {
    match (wanted, value) {
        (Operand::Int(Some(int)), _) => fits(value, int),
        (Operand::Foreign(own), Val::Foreign(value)) => has(own, value),
        _ => true,
    }
}

pub(super) fn has(ForeignType { library, role }: ForeignType, value: &Foreign) -> bool {
    let is_in_range = |own: i64| seconds(library).contains(&own);
    match (value, library) {
        (Foreign::Date(own) | Foreign::DateTime(own), _) => is_in_range(own.seconds),
        (Foreign::Instant(utc, ..), Library::Jiff) => [-JIFF_MARGIN, JIFF_MARGIN]
            .iter()
            .all(|&margin| is_in_range(utc.seconds.saturating_add(margin))),
        (Foreign::Instant(..), Library::Time | Library::LargeTime) => {
            value.local().is_some_and(|own| is_in_range(own.seconds))
        }
        (Foreign::Instant(utc, ..), _) => is_in_range(utc.seconds),
        (Foreign::Duration(own), _) => nanos(library).contains(own),
        (Foreign::Span(own), _) => role != Role::Span || is_of_jiff(own),
        (Foreign::Time(_) | Foreign::Offset(_) | Foreign::Uuid(_), _) => true,
    }
}

fn is_of_jiff(span: &Span) -> bool {
    (span.0.iter().zip(JIFF_UNITS)).all(|(count, most)| count.abs() <= most)
}
