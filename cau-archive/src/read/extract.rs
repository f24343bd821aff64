//! An extract, with each entry's proof checked.

use std::sync::Arc;

use cau_runtime::Limits;
use cau_runtime::framing::{Bytes, Frame, Frames};

use super::Entry;
use super::segment::read_header;
use crate::failure::{Fallible, malformed, mismatch};
use crate::format::entry::{Inclusion, Line};
use crate::format::proof;
use crate::format::segment::ExtractHeader;

pub(super) struct Extract {
    pub lines: Frames,
    pub header: ExtractHeader,
    name: Arc<str>,
    count: u64,
    last: u64,
}

impl Extract {
    pub fn open(bytes: Bytes, name: Arc<str>, limits: Limits) -> Fallible<Self> {
        let mut lines: Frames = Frames::new(bytes, limits, false)?;
        let header: ExtractHeader = read_header(&mut lines, |frame| ExtractHeader::of(frame.json))?;
        Ok(Self {
            lines,
            header,
            name,
            count: 0,
            last: 0,
        })
    }

    pub fn next(&mut self) -> Fallible<Option<Entry>> {
        let read = |frame: &mut Frame<'_>| {
            let line: Line = Line::of(frame, &mut Vec::new())?;
            let Some(Inclusion {
                after,
                number,
                proof,
            }) = &line.inclusion
            else {
                return Err(malformed(
                    "this entry has no proof, which each entry of an extract needs",
                ));
            };
            let (after, number, checkpoint) = (*after, *number, &self.header.checkpoint);
            if number <= self.last {
                return Err(mismatch("this entry is out of order, or stands twice"));
            } else if proof::root(line.digest.as_bytes(), number - 1, checkpoint.size, proof)
                != Some(checkpoint.root)
            {
                return Err(mismatch(
                    "this entry's proof does not lead to the checkpoint: it is not in the archive",
                ));
            }
            (self.count, self.last) = (self.count + 1, number);
            Entry::after(after, line, number, &self.name, frame.line)
        };
        match self.lines.next_frame(read)? {
            None if self.count != self.header.entries => Err(mismatch(format!(
                "it has {} entries, and its header says {}",
                self.count, self.header.entries
            ))),
            entry => Ok(entry),
        }
    }
}
