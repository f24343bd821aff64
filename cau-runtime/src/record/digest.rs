use std::fmt;
use std::str::FromStr;

use super::malformed;
use crate::Error;

/// A BLAKE3 digest. It prints and parses as 64 hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Digest(pub(super) [u8; 32]);

const DIGITS: &[u8; 16] = b"0123456789abcdef";

/// Each byte's value as a digit, or 255.
const VALUES: [u8; 256] = {
    let (mut values, mut value) = ([u8::MAX; 256], 0);
    while value < 16 {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

impl Digest {
    /// What a log's first entry follows.
    pub(super) const START: Self = Self([0; 32]);

    /// The bytes, for signing or storing.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }

    pub(super) fn of(bytes: &[u8]) -> Self {
        Self(blake3::hash(bytes).into())
    }

    pub(super) fn of_record(run: Self, part: Option<u32>) -> Self {
        let mut bytes = [0; 36];
        bytes[..32].copy_from_slice(&run.0);
        bytes[32..].copy_from_slice(&part.unwrap_or(u32::MAX).to_le_bytes());
        Self::of(&bytes)
    }

    /// The entry that adds `record` to a log whose last entry is this one.
    pub(super) fn then(self, record: Self) -> Self {
        Self::of([self.0, record.0].as_flattened())
    }

    pub(super) fn hex(&self) -> [[u8; 2]; 32] {
        self.0.map(|byte| {
            [
                DIGITS[usize::from(byte >> 4)],
                DIGITS[usize::from(byte & 15)],
            ]
        })
    }

    /// Only lower case, as in files.
    pub(super) fn from_hex(text: &[u8]) -> Option<Self> {
        let text: &[u8; 64] = text.try_into().ok()?;
        let mut seen = 0;
        let bytes = std::array::from_fn(|index| {
            let [high, low] =
                [text[2 * index], text[2 * index + 1]].map(|digit| VALUES[usize::from(digit)]);
            seen |= high | low;
            high << 4 | low
        });
        (seen < 16).then_some(Self(bytes))
    }
}

impl std::hash::Hash for Digest {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        // Any part of a digest is a good hash already.
        state.write(&self.0[..8]);
    }
}

impl FromStr for Digest {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_hex(text.trim().to_ascii_lowercase().as_bytes())
            .ok_or_else(|| malformed("a digest is 64 hexadecimal digits").into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(self.hex().as_flattened()))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
