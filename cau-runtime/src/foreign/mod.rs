//! Dates, times, spans and ids, as every library's types come to in a run.

pub(crate) mod calendar;
pub(crate) mod json;
mod read;
mod span;
mod write;

use std::cmp::Ordering;

pub(crate) use span::Span;

use crate::base::heap::Weigh;

/// In nanoseconds, as are the others.
pub(crate) const SECOND: i128 = 1_000_000_000;
pub(crate) const MINUTE: i128 = 60 * SECOND;
pub(crate) const HOUR: i128 = 60 * MINUTE;
pub(crate) const DAY: i128 = 24 * HOUR;
pub(crate) const DAY_SECONDS: i64 = 86_400;

/// The time since the start of 1970, or for a time of day since midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment {
    pub(crate) seconds: i64,
    /// In a leap second, which only `chrono` has, these go on to two seconds.
    pub(crate) nanos: u32,
}

/// A scalar of a type that another library declares.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "public only because values are")]
pub enum Foreign {
    /// Its midnight.
    Date(Moment),
    Time(Moment),
    DateTime(Moment),
    /// The moment in UTC, the seconds that its clock is ahead of that, and its time zone's name.
    Instant(Moment, i32, Option<Box<str>>),
    Offset(i32),
    /// In nanoseconds.
    Duration(i128),
    Span(Box<Span>),
    Uuid(u128),
}

impl Weigh for Foreign {
    fn owned_bytes(&self) -> usize {
        if let Self::Instant(_, _, Some(zone)) = self {
            zone.len()
        } else {
            usize::from(matches!(self, Self::Span(_))) * size_of::<Span>()
        }
    }
}

impl Moment {
    pub(crate) fn of_day(day: i64) -> Option<Self> {
        let seconds: i64 = day.checked_mul(DAY_SECONDS)?;
        Some(Self { seconds, nanos: 0 })
    }

    pub(crate) fn of_nanos(nanos: i128) -> Option<Self> {
        Some(Self {
            seconds: nanos.div_euclid(SECOND).try_into().ok()?,
            nanos: nanos.rem_euclid(SECOND) as u32,
        })
    }

    /// `None` unless a day has this time. It is in no leap second.
    pub(crate) fn of_clock([hour, minute, second, nanos]: [i128; 4]) -> Option<Self> {
        let parts: [(i128, i128); 4] = [(hour, 24), (minute, 60), (second, 60), (nanos, SECOND)];
        (parts.iter().all(|(own, end)| (0..*end).contains(own))).then_some(())?;
        Self::of_nanos(hour * HOUR + minute * MINUTE + second * SECOND + nanos)
    }

    pub(crate) fn total(self) -> i128 {
        i128::from(self.seconds) * SECOND + i128::from(self.nanos)
    }

    pub(crate) fn day(self) -> i64 {
        self.seconds.div_euclid(DAY_SECONDS)
    }

    pub(crate) fn time(self) -> Self {
        let seconds: i64 = self.seconds.rem_euclid(DAY_SECONDS);
        Self { seconds, ..self }
    }

    /// The hour, minute, second and nanosecond.
    pub(crate) fn clock(self) -> [i64; 4] {
        let seconds: i64 = self.time().seconds;
        [
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            self.nanos.into(),
        ]
    }

    /// The same time on another day.
    pub(crate) fn on(self, day: i64) -> Option<Self> {
        self.time()
            .shifted(i128::from(day) * i128::from(DAY_SECONDS))
    }

    pub(crate) fn shifted(self, seconds: impl Into<i128>) -> Option<Self> {
        let seconds: i64 = (i128::from(self.seconds) + seconds.into())
            .try_into()
            .ok()?;
        Some(Self { seconds, ..self })
    }

    pub(crate) fn is_leap(self) -> bool {
        i128::from(self.nanos) >= SECOND
    }
}

impl Foreign {
    /// Its key in a file.
    pub(crate) fn tag(&self) -> &'static str {
        match self {
            Self::Date(_) => "date",
            Self::Time(_) => "time",
            Self::DateTime(_) => "datetime",
            Self::Instant(..) => "instant",
            Self::Offset(_) => "offset",
            Self::Duration(_) => "duration",
            Self::Span(_) => "span",
            Self::Uuid(_) => "uuid",
        }
    }

    /// What its own clock and calendar show.
    pub(crate) fn local(&self) -> Option<Moment> {
        match self {
            Self::Date(own) | Self::Time(own) | Self::DateTime(own) => Some(*own),
            Self::Instant(utc, offset, _) => utc.shifted(*offset),
            Self::Offset(_) | Self::Duration(_) | Self::Span(_) | Self::Uuid(_) => None,
        }
    }

    /// Where it stands among others of its kind.
    pub(crate) fn moment(&self) -> Option<Moment> {
        if let Self::Instant(utc, ..) = self {
            Some(*utc)
        } else {
            self.local()
        }
    }

    /// `None` unless both are of one kind. Instants are equal whatever their offsets.
    pub(crate) fn order(&self, other: &Self) -> Option<Ordering> {
        Some(match (self, other) {
            (Self::Offset(own), Self::Offset(other)) => own.cmp(other),
            (Self::Duration(own), Self::Duration(other)) => own.cmp(other),
            (Self::Span(own), Self::Span(other)) => own.cmp(other),
            (Self::Uuid(own), Self::Uuid(other)) => own.cmp(other),
            _ if std::mem::discriminant(self) != std::mem::discriminant(other) => return None,
            _ => self.moment()?.cmp(&other.moment()?),
        })
    }

    /// Whether its text says all of it. A leap second can only be written as a minute's last.
    pub(crate) fn is_writable(&self) -> bool {
        let is_named = |zone: &str| {
            let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"/_-+.".contains(&byte);
            (1..=255).contains(&zone.len()) && zone.bytes().all(is_allowed)
        };
        !matches!(self, Self::Instant(_, _, Some(zone)) if !is_named(zone))
            && self
                .local()
                .is_none_or(|own| !own.is_leap() || own.clock()[2] == 59)
    }
}
