//! The text of each scalar, after ISO 8601. It is stored in files, so it cannot change.

use std::fmt::{self, Formatter};

use super::calendar::date_of;
use super::{Foreign, Moment, SECOND, Span};

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Date(own) => date(*own, f),
            Self::Time(own) => time(*own, f),
            Self::DateTime(own) => date_and_time(*own, f),
            Self::Instant(utc, seconds, zone) => {
                date_and_time(self.local().unwrap_or(*utc), f)?;
                match (seconds, zone) {
                    (0, None) => f.write_str("Z"),
                    (_, None) => offset(*seconds, f),
                    (_, Some(zone)) => offset(*seconds, f).and_then(|()| write!(f, "[{zone}]")),
                }
            }
            Self::Offset(seconds) => offset(*seconds, f),
            Self::Duration(nanos) => span(&Span::balanced(*nanos, Span::DAYS), f),
            Self::Span(own) => span(own, f),
            Self::Uuid(bits) => {
                let digits: String = format!("{bits:032x}");
                let groups = [0..8, 8..12, 12..16, 16..20, 20..32].map(|range| &digits[range]);
                f.write_str(&groups.join("-"))
            }
        }
    }
}

fn date(own: Moment, f: &mut Formatter<'_>) -> fmt::Result {
    match date_of(own.day()) {
        [year @ 0..=9999, month, day] => write!(f, "{year:04}-{month:02}-{day:02}"),
        [year, month, day] => write!(f, "{year:+07}-{month:02}-{day:02}"),
    }
}

fn time(own: Moment, f: &mut Formatter<'_>) -> fmt::Result {
    let [hour, minute, second, nanos]: [i64; 4] = own.clock();
    let second: i64 = second + i64::from(own.is_leap());
    write!(f, "{hour:02}:{minute:02}:{second:02}")?;
    fraction(i128::from(nanos) % SECOND, f)
}

fn date_and_time(own: Moment, f: &mut Formatter<'_>) -> fmt::Result {
    date(own, f)?;
    f.write_str("T")?;
    time(own, f)
}

fn fraction(nanos: i128, f: &mut Formatter<'_>) -> fmt::Result {
    match nanos {
        0 => Ok(()),
        _ => f.write_str(format!(".{nanos:09}").trim_end_matches('0')),
    }
}

fn offset(seconds: i32, f: &mut Formatter<'_>) -> fmt::Result {
    let (sign, all): (char, u32) = (if seconds < 0 { '-' } else { '+' }, seconds.unsigned_abs());
    write!(f, "{sign}{:02}:{:02}", all / 3600, all / 60 % 60)?;
    match all % 60 {
        0 => Ok(()),
        rest => write!(f, ":{rest:02}"),
    }
}

fn span(own: &Span, f: &mut Formatter<'_>) -> fmt::Result {
    f.write_str(if own.sign() < 0 { "-P" } else { "P" })?;
    let own: Span = own.times(own.sign());
    let [.., hours, minutes, seconds, millis, micros, nanos]: [i128; 10] = own.0;
    let mut units = |counts: &[i128], letters: &str, before: &str| {
        f.write_str(before)?;
        let mut written = counts.iter().zip(letters.chars()).filter(|own| *own.0 != 0);
        written.try_for_each(|(count, letter)| write!(f, "{count}{letter}"))
    };
    units(&own.0, "YMWD", "")?;
    if own.nanos(Span::HOURS) == 0 && own.sign() != 0 {
        return Ok(());
    }
    units(&[hours, minutes], "HM", "T")?;
    // ISO 8601 cannot tell 1500 milliseconds from a second and a half, and `jiff` can.
    if millis.max(micros).max(nanos) >= 1000 {
        return write!(f, "{seconds}S {millis}ms {micros}us {nanos}ns");
    }
    if own.nanos(Span::SECONDS) == 0 && own.sign() != 0 {
        return Ok(());
    }
    write!(f, "{seconds}")?;
    fraction(own.nanos(Span::SECONDS + 1), f)?;
    f.write_str("S")
}
