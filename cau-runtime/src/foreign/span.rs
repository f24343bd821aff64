//! Spans of calendar units, whose length depends on where they start.

use super::{DAY, HOUR, MINUTE, SECOND};

/// So many of each of [`Span::UNITS`]. No two have opposite signs, and none exceeds `u64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span(pub(crate) [i128; 10]);

impl Span {
    /// Each unit's name, and its nanoseconds if those are fixed.
    pub(crate) const UNITS: [(&str, i128); 10] = [
        ("years", 0),
        ("months", 0),
        ("weeks", 7 * DAY),
        ("days", DAY),
        ("hours", HOUR),
        ("minutes", MINUTE),
        ("seconds", SECOND),
        ("milliseconds", 1_000_000),
        ("microseconds", 1_000),
        ("nanoseconds", 1),
    ];
    pub(crate) const MONTHS: usize = 1;
    pub(crate) const DAYS: usize = 3;
    pub(crate) const HOURS: usize = 4;
    pub(crate) const SECONDS: usize = 6;

    pub(crate) fn of(unit: usize, count: i128) -> Self {
        let mut span: Self = Self::default();
        span.0[unit] = count;
        span
    }

    /// As few of each unit as it takes, from `largest` down.
    pub(crate) fn balanced(mut nanos: i128, largest: usize) -> Self {
        let mut span: Self = Self::default();
        for (count, (_, length)) in span.0.iter_mut().zip(Self::UNITS).skip(largest) {
            (*count, nanos) = (nanos / length, nanos % length);
        }
        span
    }

    /// The length of its units from `largest` down.
    pub(crate) fn nanos(&self, largest: usize) -> i128 {
        let units = self.0.iter().zip(Self::UNITS).skip(largest);
        units.map(|(count, (_, length))| count * length).sum()
    }

    pub(crate) fn sign(&self) -> i128 {
        self.0.iter().sum::<i128>().signum()
    }

    pub(crate) fn times(&self, sign: i128) -> Self {
        Self(self.0.map(|count| count * sign))
    }
}
