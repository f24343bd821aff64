//! How a writer starts a line that states a run.

use crate::record::{Digest, compact};

pub(in crate::record) struct Start {
    pub entry: Option<Digest>,
    pub part: Option<u32>,
    pub run: Digest,
}

impl Start {
    /// Leaves the run's members.
    #[inline(always)]
    pub fn take(rest: &mut &[u8]) -> Option<Self> {
        take(rest, "{").then_some(())?;
        let entry: Option<Digest> = digest_member(rest, "\"entry\":\"");
        let mut part: Option<u32> = None;
        if entry.is_some() && take(rest, "\"part\":") {
            part = Some(int(rest)?.try_into().ok()?);
            take(rest, ",").then_some(())?;
        }
        let run: Digest = digest_member(rest, "\"run\":\"")?;
        (rest.starts_with(b"\"inputs\":") || rest.starts_with(b"\"answers\":")).then_some(Self {
            entry,
            part,
            run,
        })
    }
}

#[inline(always)]
pub(super) fn take(rest: &mut &[u8], mark: &str) -> bool {
    rest.strip_prefix(mark.as_bytes())
        .map(|own| *rest = own)
        .is_some()
}

#[inline(always)]
pub(super) fn int(rest: &mut &[u8]) -> Option<i64> {
    let (int, length): (i64, usize) = compact::leading_int(rest)?;
    *rest = &rest[length..];
    Some(int)
}

/// Takes a member whose key and opening quote are `start`, and the comma after it.
#[inline(always)]
fn digest_member(rest: &mut &[u8], start: &str) -> Option<Digest> {
    let (digits, after): (&[u8; 64], &[u8]) =
        rest.strip_prefix(start.as_bytes())?.split_first_chunk()?;
    let (digest, after): (Digest, &[u8]) = (Digest::from_hex(digits)?, after.strip_prefix(b"\",")?);
    *rest = after;
    Some(digest)
}
