//! What other threads check of a segment's entries before their turn. They refuse nothing: a line
//! that is not plainly right is left to the segment.

use std::ops::Range;

use cau_runtime::Digest;
use cau_runtime::framing::{Json, Notes};

use super::skim;
use crate::format::entry::{Commitment, Salt, Stamp, StatedDecision};
use crate::format::time::Time;
use crate::format::tree::{self, Hash};

/// An entry for a record, which follows the one with the digest `before`.
#[derive(Clone)]
pub(super) struct Checked {
    before: Digest,
    pub digest: Digest,
    pub leaf: Hash,
    pub time: Time,
    pub run: Digest,
    pub part: Option<u32>,
    salt: Salt,
    labels: Range<usize>,
}

/// Those of one block. They have a few allocations together, since another thread frees them.
#[derive(Default)]
pub(super) struct Ahead {
    entries: Vec<Checked>,
    /// The places of each key and its value in `text`.
    labels: Vec<[Range<usize>; 2]>,
    text: String,
    /// The last entry that a line has stated.
    head: Option<Digest>,
    scratch: Vec<u8>,
}

impl Ahead {
    /// That one, if it follows `head`.
    pub fn after(&self, head: Digest, number: usize) -> Option<(Checked, Stamp)> {
        let entry: &Checked = self.entries.get(number).filter(|own| own.before == head)?;
        let labels = self.labels[entry.labels.clone()].iter().cloned();
        let labels: Vec<(String, String)> = labels
            .map(|own| own.map(|place| self.text[place].into()).into())
            .collect();
        Some((
            entry.clone(),
            Stamp {
                labels,
                salt: entry.salt,
            },
        ))
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }
}

impl Notes for Ahead {
    fn add(&mut self, json: &Json<'_>, text: &[u8]) -> Option<usize> {
        let (
            StatedDecision {
                stamp,
                run,
                part,
                hidden,
            },
            digest,
            time,
        ) = StatedDecision::of_line(json, &mut self.scratch).ok()?;
        let before: Digest = self.head.replace(digest)?;
        (Commitment::of_record(hidden).after(before, time) == digest
            && skim::would_find(&stamp.labels, text, &mut self.scratch))
        .then_some(())?;
        let first: usize = self.labels.len();
        for (key, value) in &stamp.labels {
            let places: [Range<usize>; 2] = [self.keep(key), self.keep(value)];
            self.labels.push(places);
        }
        self.entries.push(Checked {
            before,
            digest,
            leaf: tree::leaf(digest.as_bytes()),
            time,
            run,
            part,
            salt: stamp.salt,
            labels: first..self.labels.len(),
        });
        Some(self.entries.len() - 1)
    }
}
