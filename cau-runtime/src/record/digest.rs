use std::fmt;

/// A run's digest and a part.
pub(super) const RECORD_BYTES: usize = 36;

/// A BLAKE3 digest. It prints and parses as 64 hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Digest(pub(super) [u8; 32]);

impl Digest {
    /// What a log's first entry follows.
    pub(super) const START: Self = Self([0; 32]);

    /// The bytes, for signing or storing.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }

    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self(blake3::hash(bytes).into())
    }

    pub(crate) fn of_record(run: Self, part: Option<u32>) -> Self {
        Self::of(&Self::record_text(run, part))
    }

    pub(super) fn record_text(run: Self, part: Option<u32>) -> [u8; RECORD_BYTES] {
        let mut bytes = [0; RECORD_BYTES];
        bytes[..32].copy_from_slice(&run.0);
        bytes[32..].copy_from_slice(&part.unwrap_or(u32::MAX).to_le_bytes());
        bytes
    }

    /// The entry that adds `record` to a log whose last entry is this one.
    pub(super) fn then(self, record: Self) -> Self {
        Self::of([self.0, record.0].as_flattened())
    }

    pub(crate) fn hex(&self) -> [u8; 64] {
        let mut digits = [0; 64];
        for (pair, byte) in digits.as_chunks_mut().0.iter_mut().zip(&self.0) {
            *pair = [byte >> 4, byte & 15];
        }
        // Arithmetic in place of a table, so that it vectorises.
        digits
            .iter_mut()
            .for_each(|digit| *digit += if *digit < 10 { b'0' } else { b'a' - 10 });
        digits
    }

    /// Only lower case, as in files.
    #[inline]
    pub(crate) fn from_hex(text: &[u8]) -> Option<Self> {
        let (mut digits, mut is_hex): ([u8; 64], bool) = (text.try_into().ok()?, true);
        for digit in &mut digits {
            is_hex &= digit.is_ascii_digit() | (b'a'..=b'f').contains(digit);
            *digit = (*digit & 15) + 9 * (*digit >> 6);
        }
        let mut bytes = [0; 32];
        for (byte, pair) in bytes.iter_mut().zip(digits.as_chunks::<2>().0) {
            *byte = pair[0] << 4 | pair[1];
        }
        is_hex.then_some(Self(bytes))
    }
}

impl std::hash::Hash for Digest {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        // Any part of a digest is a good hash already.
        state.write(&self.0[..8]);
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf8_lossy(&self.hex()))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
