//! Reads what `write` gives, and nothing else.

use super::calendar::day_of;
use super::{Foreign, Moment, SECOND, Span};

/// No library has an offset of this many seconds.
const OFFSET_END: i128 = 26 * 3600;
const LONGEST_TEXT: usize = 400;

impl Foreign {
    /// The scalar with this key in a file, and this text.
    pub(crate) fn parse(tag: &str, text: &str) -> Option<Self> {
        (text.len() <= LONGEST_TEXT).then_some(())?;
        let own: Self = match tag {
            "date" => Self::Date(Moment::of_day(day(text)?)?),
            "time" => Self::Time(time(text)?),
            "datetime" => Self::DateTime(date_and_time(text, 0)?),
            "instant" => instant(text)?,
            "offset" => Self::Offset(offset(text)?),
            "duration" => {
                let nanos: i128 = span(text)?.nanos(0);
                u64::try_from(nanos.abs() / SECOND).ok()?;
                Self::Duration(nanos)
            }
            "span" => Self::Span(Box::new(span(text)?)),
            "uuid" => Self::Uuid(u128::from_str_radix(&text.replace('-', ""), 16).ok()?),
            _ => return None,
        };
        // The readers below take more than one spelling, and drop what they do not expect.
        (own.is_writable() && own.to_string() == text).then_some(own)
    }
}

fn number(digits: &str) -> Option<i128> {
    digits.parse::<u64>().ok().map(i128::from)
}

/// Whole seconds and nanoseconds.
fn seconds(text: &str) -> Option<(i128, i128)> {
    let (whole, fraction): (&str, &str) = text.split_once('.').unwrap_or((text, ""));
    let nanos: i128 = number(&format!("{fraction:0<9}")).filter(|&own| own < SECOND)?;
    Some((number(whole)?, nanos))
}

fn day(text: &str) -> Option<i64> {
    let mut parts = text.rsplitn(3, '-').map(|own| own.parse::<i64>().ok());
    let [day, month, year]: [i64; 3] = [parts.next()??, parts.next()??, parts.next()??];
    day_of([year, month, day])
}

fn time(text: &str) -> Option<Moment> {
    let mut parts = text.split(':');
    let [hour, minute]: [i128; 2] = [number(parts.next()?)?, number(parts.next()?)?];
    let (second, nanos): (i128, i128) = seconds(parts.next()?)?;
    let mut own: Moment = Moment::of_clock([hour, minute, second.min(59), nanos])?;
    own.nanos += u32::from(second == 60) * SECOND as u32;
    Some(own)
}

fn date_and_time(text: &str, offset: i32) -> Option<Moment> {
    let (date, clock): (&str, &str) = text.split_once('T')?;
    time(clock)?.on(day(date)?)?.shifted(-offset)
}

fn offset(text: &str) -> Option<i32> {
    let parts = text.get(1..)?.split(':').zip([3600, 60, 1]);
    let all: i128 = (parts.map(|(own, length)| Some(number(own)? * length))).sum::<Option<_>>()?;
    let sign: i32 = if text.starts_with('-') { -1 } else { 1 };
    (all < OFFSET_END).then(|| sign * all as i32)
}

fn instant(text: &str) -> Option<Foreign> {
    let zoned: Option<(&str, &str)> = text.strip_suffix(']').and_then(|own| own.split_once('['));
    let text: &str = zoned.map_or(text, |own| own.0);
    let (local, rest): (&str, &str) = text.split_at(text.rfind(['Z', '+', '-'])?);
    let offset: i32 = if rest == "Z" { 0 } else { offset(rest)? };
    let zone: Option<Box<str>> = zoned.map(|own| own.1.into());
    Some(Foreign::Instant(
        date_and_time(local, offset)?,
        offset,
        zone,
    ))
}

fn span(text: &str) -> Option<Span> {
    let mut words = text.split(' ');
    let (sign, units): (&str, &str) = words.next()?.split_once('P')?;
    let (date, clock): (&str, &str) = units.split_once('T').unwrap_or((units, ""));
    let mut own: Span = Span::default();
    for (part, letters, first) in [(date, "YMWD", 0), (clock, "HMS", Span::HOURS)] {
        for piece in part.split_inclusive(|letter| letters.contains(letter)) {
            let (count, letter): (&str, &str) = piece.split_at_checked(piece.len() - 1)?;
            let (whole, nanos): (i128, i128) = seconds(count)?;
            own.0[first + letters.find(letter)?] = whole;
            own.0[Span::SECONDS + 1..]
                .copy_from_slice(&Span::balanced(nanos, Span::SECONDS).0[Span::SECONDS + 1..]);
        }
    }
    for (count, word) in own.0[Span::SECONDS + 1..].iter_mut().zip(words) {
        *count = number(word.trim_end_matches(char::is_alphabetic))?;
    }
    Some(own.times(if sign == "-" { -1 } else { 1 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXTS: [(&str, &str); 16] = [
        ("date", "2024-02-29"),
        ("date", "-000001-12-31"),
        ("time", "23:59:60.5"),
        ("datetime", "+262142-12-31T00:00:00.000000001"),
        ("instant", "1969-12-31T23:59:59Z"),
        ("instant", "+292277026596-12-04T15:30:07.999999999Z"),
        ("instant", "-292277022657-01-27T08:29:52Z"),
        (
            "instant",
            "2030-06-01T12:00:00-03:30:15[America/Port-au-Prince]",
        ),
        ("offset", "+25:59:59"),
        ("duration", "PT0S"),
        ("duration", "-P1DT0.25S"),
        ("duration", "P213503982334601DT7H15.999999999S"),
        ("span", "P1Y2M3W4DT5H6M7.008009001S"),
        ("span", "-PT90M"),
        ("span", "PT0S 1500ms 0us 2ns"),
        ("uuid", "67e55044-10b1-426f-9247-bb680e5fe0c8"),
    ];

    #[test]
    fn each_text_is_read_and_no_damage_to_it_panics() {
        for (tag, text) in TEXTS {
            assert_eq!(Foreign::parse(tag, text).expect(text).tag(), tag);
            for at in 0..=text.len() {
                for piece in [
                    "",
                    "-",
                    "+",
                    "é",
                    "9",
                    "18446744073709551615",
                    "T",
                    " ",
                    ".",
                    ":",
                    "[",
                ] {
                    for rest in [&text[at..], text.get(at + 1..).unwrap_or(""), ""] {
                        let damaged = format!("{}{piece}{rest}", &text[..at]);
                        let read = Foreign::parse(tag, &damaged);
                        assert!(read.is_none_or(|own| own.to_string() == damaged));
                    }
                }
            }
        }
    }

    #[test]
    fn what_is_no_value_or_another_spelling_is_refused() {
        for (tag, text) in [
            ("date", "2023-02-29"),
            ("date", "2024-2-9"),
            ("time", "24:00:00"),
            ("time", "12:00:61"),
            ("instant", "2030-01-01T00:00:00+00:00"),
            ("instant", "2030-01-01T00:00:00+01:00[\u{1b}]"),
            ("duration", "P1M"),
            ("duration", "PT60S"),
            ("duration", "-PT0S"),
            ("uuid", "67E55044-10b1-426f-9247-bb680e5fe0c8"),
        ] {
            assert_eq!(Foreign::parse(tag, text), None, "{text}");
        }
    }
}
