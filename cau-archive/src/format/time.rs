//! The time of an entry.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

const SECOND: u64 = 1_000_000;
const DAY: u64 = 86_400 * SECOND;
/// The end of the year 9999, after which RFC 3339 has no text.
const LAST: u64 = 253_402_300_800 * SECOND - 1;

/// Microseconds since 1970 began in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub(super) u64);

impl Time {
    pub(crate) const LATEST: Self = Self(LAST);

    /// As a file has it.
    pub(super) fn of_text(text: &str) -> Option<Self> {
        // A leap second would be a second spelling of the one before it.
        (text.len() == 27 && text.ends_with('Z') && text.as_bytes()[17] < b'6').then_some(())?;
        humantime::parse_rfc3339(text).ok().map(Self::from)
    }

    pub(crate) fn whole_seconds(self) -> Self {
        Self(self.0 - self.0 % SECOND)
    }

    pub(crate) fn since(self, earlier: Self) -> Duration {
        Duration::from_micros(self.0.saturating_sub(earlier.0))
    }

    /// Like `from_str`, but a date alone stands for the end of that day.
    ///
    /// # Errors
    ///
    /// With the forms that it takes.
    pub fn end_of(text: &str) -> Result<Self, &'static str> {
        let rest: u64 = if text.trim().len() == 10 { DAY - 1 } else { 0 };
        text.parse().map(|own: Self| Self(own.0 + rest))
    }

    fn typed(text: &str) -> Option<Self> {
        let text: String = text.trim().to_ascii_uppercase();
        let (date, clock): (&str, &str) = text.split_at_checked(10)?;
        let clock: &str = if clock.is_empty() {
            "00:00"
        } else {
            clock.strip_prefix(['T', ' '])?
        };
        let (clock, offset): (&str, &str) =
            clock.split_at(clock.find(['Z', '+', '-']).unwrap_or(clock.len()));
        let seconds: &str = if clock.len() == 5 { ":00" } else { "" };
        let is_early: bool = date.get(..4)?.parse::<u16>().ok()? < 1970;
        let date: String = if is_early {
            format!("1972{}", &date[4..])
        } else {
            date.into()
        };
        let local: Self = humantime::parse_rfc3339(&format!("{date}T{clock}{seconds}Z"))
            .ok()?
            .into();
        let east: i64 = match offset {
            "" | "Z" => 0,
            _ => {
                let (hours, minutes): (&str, &str) = offset[1..].split_once(':')?;
                let (hours, minutes): (u8, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
                (offset.len() == 6 && hours < 24 && minutes < 60).then_some(())?;
                (i64::from(hours) * 60 + i64::from(minutes))
                    * if offset.starts_with('-') { -60 } else { 60 }
            }
        };
        Some(Self(if is_early {
            0
        } else {
            local
                .0
                .saturating_add_signed(-east * SECOND as i64)
                .min(LAST)
        }))
    }
}

impl From<SystemTime> for Time {
    fn from(time: SystemTime) -> Self {
        let elapsed: Duration = time
            .duration_since(SystemTime::UNIX_EPOCH)
            .unwrap_or_default();
        Self(elapsed.as_micros().min(LAST.into()) as u64)
    }
}

impl From<Time> for SystemTime {
    fn from(time: Time) -> Self {
        Self::UNIX_EPOCH + Duration::from_micros(time.0)
    }
}

/// As a person types it. Without an offset it is in UTC.
impl FromStr for Time {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::typed(text).ok_or("give a date or a time, such as 2026-03-17, 2026-03-17T09:30:00Z or 2026-03-17T10:30+01:00")
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        humantime::format_rfc3339_micros((*self).into()).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_times_are_read_in_utc() {
        for (typed, meant) in [
            ("2026-03-17", "2026-03-17T00:00:00.000000Z"),
            ("2026-03-17 09:30", "2026-03-17T09:30:00.000000Z"),
            (
                "2026-03-17t00:30:05.25+01:00",
                "2026-03-16T23:30:05.250000Z",
            ),
            ("2026-03-17T23:30-03:30", "2026-03-18T03:00:00.000000Z"),
            ("1900-01-01", "1970-01-01T00:00:00.000000Z"),
        ] {
            assert_eq!(typed.parse::<Time>().unwrap().to_string(), meant);
        }
        assert_eq!(
            Time::end_of("9999-12-31").unwrap().to_string(),
            "9999-12-31T23:59:59.999999Z"
        );
        for wrong in [
            "",
            "tuesday",
            "2026-02-30",
            "2026-03-17T",
            "2026-03-17T09:30+1",
            "2026-03-17T09:30Zé",
            "202é-03-1",
        ] {
            assert!(wrong.parse::<Time>().is_err(), "{wrong}");
        }
    }
}
