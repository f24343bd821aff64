//! A segment's file name, which says enough to skip it.

use std::fmt;

use super::time::Time;

const EARLY: &str = "-early";

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Name {
    /// The number of its first entry.
    pub first: u64,
    /// A whole second, before which it has no entry.
    pub since: Time,
    /// Whether the clock was set back, so that the segment before it may have later entries.
    pub is_early: bool,
}

impl Name {
    /// `stem` has no extension.
    pub fn parse(stem: &str) -> Option<Self> {
        let (first, time): (&str, &str) = stem.trim_end_matches(EARLY).split_once('-')?;
        let part = |start: usize, end: usize| time.get(start..end);
        let date: String = [part(0, 4)?, part(4, 6)?, part(6, 11)?].join("-");
        let since: Time = [&date, part(11, 13)?, part(13, 16)?]
            .join(":")
            .parse()
            .ok()?;
        let own: Self = Self {
            first: first.parse().ok().filter(|&own| own > 0)?,
            since,
            is_early: stem.ends_with(EARLY),
        };
        (own.to_string() == stem).then_some(own)
    }

    /// Whether the segment before this one can have an entry of this time.
    pub fn may_follow(&self, time: Time) -> bool {
        self.is_early || time.whole_seconds() <= self.since
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time: String = self.since.to_string()[..19].replace(['-', ':'], "");
        write!(
            f,
            "{:012}-{time}Z{}",
            self.first,
            if self.is_early { EARLY } else { "" }
        )
    }
}
