//! The choice of one entry of a file.

use std::fmt;
use std::str::FromStr;

use cau_runtime::Record;

/// How many digits of a digest are listed. An entry's number has fewer.
pub const SHORT_DIGEST: usize = 12;

/// The value of `--entry`.
#[derive(Clone)]
pub enum Choice {
    Number(u64),
    DigestStart(String),
    Last,
}

impl Choice {
    /// Whether the record can be the one.
    pub fn suits(&self, record: &Record) -> bool {
        match self {
            Self::Number(_) | Self::Last => true,
            Self::DigestStart(start) => record.digest().to_string().starts_with(start),
        }
    }
}

impl FromStr for Choice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_hexadecimal = text.bytes().all(|byte| byte.is_ascii_hexdigit());
        match (text.len(), text.parse()) {
            (SHORT_DIGEST..=64, _) if is_hexadecimal => Ok(Self::DigestStart(text.to_lowercase())),
            _ if text == "last" => Ok(Self::Last),
            (_, Ok(number @ 1..)) => Ok(Self::Number(number)),
            _ => Err(
                "give an entry's number, counted from 1, or 12 to 64 digits of its record's digest, or `last`",
            ),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "entry {number}"),
            Self::Last => f.write_str("last entry"),
            Self::DigestStart(start) => write!(f, "record {start}"),
        }
    }
}
