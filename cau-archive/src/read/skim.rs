//! Finds a segment's entries with a label by their bytes, and parses only those and what they draw on.
//!
//! It relies on the layout that writers give the lines. Where it meets another, the segment is read in full.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::io::{Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

use cau_runtime::Digest;
use cau_runtime::framing::{self, Bytes, Frames};
use memchr::memmem::{self, Finder};

use super::segment::read_header;
use super::{Choice, Entry, Options};
use crate::failure::{Fallible, malformed};
use crate::folder::Listed;
use crate::format::entry::{Line, write_labels};
use crate::format::segment::Header;

/// A segment is held in memory for this, so a larger one is read in full.
const MOST_BYTES: u64 = 256 << 20;
const ENTRY: &[u8] = b"{\"entry\":\"";
const DIGITS: usize = 64;

/// Leaves in `out` how a line has the label, and says whether that is without escapes, on which JSON tools differ.
fn spell(label: &(String, String), out: &mut Vec<u8>) -> bool {
    out.clear();
    write_labels(out, std::slice::from_ref(label), false);
    out.pop();
    out.remove(0);
    !out.contains(&b'\\')
}

/// Whether a search for any of these labels would come to this line.
pub(super) fn would_find(labels: &[(String, String)], line: &[u8], scratch: &mut Vec<u8>) -> bool {
    labels
        .iter()
        .all(|label| !spell(label, scratch) || memmem::find(line, scratch).is_some())
}

fn needle(choice: &Choice) -> Option<Vec<u8>> {
    let mut spelled: Vec<u8> = Vec::new();
    choice
        .labels
        .iter()
        .any(|label| spell(label, &mut spelled))
        .then_some(spelled)
}

pub(super) fn suits(choice: &Choice, listed: &Listed) -> bool {
    // A pipe has no length, and cannot be read again.
    (1..MOST_BYTES).contains(&listed.bytes) && needle(choice).is_some()
}

/// An entry that may have the label.
struct Hit {
    number: u64,
    after: Digest,
    line: u64,
}

pub(super) struct Skim {
    pub lines: Frames,
    pub header: Header,
    /// As its seal says.
    pub sealed_at: Option<u64>,
    name: Arc<str>,
    hits: VecDeque<Hit>,
}

/// The lines that state programs, snapshots and runs.
#[derive(Default)]
struct Statements<'t> {
    /// Each run and snapshot, with the digits of its digest.
    all: Vec<(&'t [u8], Range<usize>)>,
    /// How many of those are in `places`. Most hits need only the last few.
    indexed: usize,
    /// The programs are all here.
    places: HashMap<&'t [u8], Range<usize>>,
}

impl<'t> Statements<'t> {
    const NEAR: usize = 16;

    fn find(&mut self, digits: &[u8]) -> Option<Range<usize>> {
        if let Some(found) = self
            .all
            .iter()
            .rev()
            .take(Self::NEAR)
            .find(|own| own.0 == digits)
        {
            return Some(found.1.clone());
        }
        while !self.places.contains_key(digits) {
            let (own, place) = self.all.get(self.indexed)?.clone();
            self.places.insert(own, place);
            self.indexed += 1;
        }
        self.places.get(digits).cloned()
    }
}

/// Whatever in the line looks like the digest of another line.
fn named(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let keys: [&[u8]; 5] = [b"\"run", b"\"program", b"\"from", b"\"snapshot", b"\"inner"];
    let digits = move |at: usize| {
        line.get(at + 3..at + 3 + DIGITS)
            .filter(|_| keys.iter().any(|key| line[..at].ends_with(key)))
    };
    memmem::find_iter(line, b"\":\"").filter_map(digits)
}

fn sealed_at(text: &[u8]) -> Option<u64> {
    let line: &[u8] = text.trim_ascii_end().rsplit(|&byte| byte == b'\n').next()?;
    let is_seal: bool = line.starts_with(b"{\"sealed\":") || line.starts_with(b"{\"checkpoint\":");
    let digits: &[u8] = line
        .strip_suffix(b"}")
        .filter(|_| is_seal)?
        .rsplit(|&byte| byte == b':')
        .next()?;
    str::from_utf8(digits).ok()?.parse().ok()
}

/// The hits, and the lines that it takes to read them.
fn search(text: &[u8], header: &Header, finder: &Finder<'_>) -> Option<(VecDeque<Hit>, Vec<u8>)> {
    let (mut hits, mut kept): (VecDeque<Hit>, BTreeSet<(usize, usize)>) = Default::default();
    let (mut statements, mut found): (Statements<'_>, Option<usize>) =
        (Statements::default(), finder.find(text));
    let (mut number, mut last): (u64, Option<&[u8]>) = (header.start.entries(), None);
    let mut start: usize = memchr::memchr(b'\n', text)? + 1;
    for line in 2.. {
        let Some(at) = found else { break };
        let place: Range<usize> = start..start + memchr::memchr(b'\n', &text[start..])? + 1;
        let own: &[u8] = text[place.clone()].trim_ascii_end();
        if let Some(rest) = own.strip_prefix(ENTRY) {
            number += 1;
            if at < place.end {
                let after: Digest = last.map_or(Some(header.start.head), framing::from_hex)?;
                hits.push_back(Hit {
                    number,
                    after,
                    line,
                });
                let mut wanted: Vec<Range<usize>> = vec![place.clone()];
                while let Some(next) = wanted.pop() {
                    if kept.insert((next.start, next.end)) {
                        wanted.extend(
                            named(&text[next]).filter_map(|digits| statements.find(digits)),
                        );
                    }
                }
            }
            last = Some(rest.get(..DIGITS)?);
        } else if let Some(rest) = own
            .strip_prefix(b"{\"run\":\"")
            .or(own.strip_prefix(b"{\"snapshot\":\""))
        {
            statements.all.push((rest.get(..DIGITS)?, place.clone()));
        } else {
            let end: &[u8] = own.strip_prefix(b"{\"code\":")?.strip_suffix(b"\"}")?;
            statements
                .places
                .insert(end.get(end.len().checked_sub(DIGITS)?..)?, place.clone());
        }
        start = place.end;
        if at < start {
            found = finder.find(&text[start..]).map(|own| start + own);
        }
    }
    Some((
        hits,
        kept.into_iter()
            .flat_map(|own| &text[own.0..own.1])
            .copied()
            .collect(),
    ))
}

impl Skim {
    /// `None` if the segment must be read in full.
    pub fn open(
        bytes: Bytes,
        name: Arc<str>,
        options: &Options,
        text: &mut Vec<u8>,
    ) -> Option<Self> {
        let frames = |text: Vec<u8>| {
            Frames::new(
                Bytes::Stream(Box::new(Cursor::new(text))),
                options.limits,
                false,
            )
            .ok()
        };
        text.clear();
        let most: u64 = MOST_BYTES.min(framing::memory(&options.limits) / 2);
        let length: usize = bytes.into_stream().take(most).read_to_end(text).ok()?;
        ((length as u64) < most).then_some(())?;
        let first: &[u8] = text.split_inclusive(|&byte| byte == b'\n').next()?;
        let header: Header =
            read_header(&mut frames(first.to_vec())?, |frame| Header::of(frame.json)).ok()?;
        (first.trim_ascii_end() == header.line().trim_end().as_bytes()).then_some(())?;
        let (hits, kept) = search(text, &header, &Finder::new(&needle(&options.choice)?))?;
        Some(Self {
            lines: frames(kept)?,
            header,
            sealed_at: sealed_at(text),
            name,
            hits,
        })
    }

    pub fn next(&mut self) -> Fallible<Option<Entry>> {
        let Some(Hit {
            number,
            after,
            line,
        }) = self.hits.pop_front()
        else {
            return Ok(None);
        };
        let read = |frame: &mut framing::Frame<'_>| {
            Entry::after(
                after,
                Line::of(frame, &mut Vec::new())?,
                number,
                &self.name,
                line,
            )
        };
        self.lines
            .next_frame(read)?
            .map(Some)
            .ok_or_else(|| malformed("an entry is missing"))
    }
}
