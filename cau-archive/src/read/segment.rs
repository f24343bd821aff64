//! One segment, with its digests and its chain checked.

use std::sync::Arc;

use cau_runtime::Limits;
use cau_runtime::framing::{self, Bytes, Frame, Frames};

use super::ahead::Ahead;
use super::{Entry, opening, skim};
use crate::failure::{Fallible, malformed, mismatch};
use crate::folder::Listed;
use crate::format::entry::{Content, Line};
use crate::format::segment::{Header, Position, Seal};

pub(crate) struct Segment {
    pub lines: Frames,
    pub header: Header,
    /// After the last entry that was read.
    pub position: Position,
    pub seal: Option<Seal>,
    /// How many bytes its header, its whole entries and its seal have taken so far.
    pub whole: u64,
    name: Arc<str>,
    /// Whether it is laid out as a writer does it, which a search for labels then relies on.
    is_as_written: bool,
    scratch: Vec<u8>,
}

pub(super) fn read_header<T>(
    lines: &mut Frames,
    read: impl FnOnce(&mut Frame<'_>) -> Fallible<T>,
) -> Fallible<T> {
    lines
        .next_frame(|frame| frame.check_all_reached().and_then(|()| read(frame)))?
        .ok_or_else(|| malformed("the file is empty"))
}

impl Segment {
    /// With `is_continued`, it notes what a writer need not state again.
    pub fn open(
        bytes: Bytes,
        name: Arc<str>,
        limits: Limits,
        is_continued: bool,
    ) -> Fallible<Self> {
        let mut lines: Frames = Frames::new(bytes, limits, is_continued)?;
        let (header, is_as_written): (Header, bool) = read_header(&mut lines, |frame| {
            let header: Header = Header::of(frame.json)?;
            let is_as_written: bool =
                frame.text.trim_ascii_end() == header.line().trim_end().as_bytes();
            Ok((header, is_as_written))
        })?;
        let (position, whole): (Position, u64) = (header.start.clone(), lines.offset());
        Ok(Self {
            lines,
            header,
            position,
            seal: None,
            whole,
            name,
            is_as_written,
            scratch: Vec::new(),
        })
    }

    /// Hands `read` the segment, and names the file in any error.
    pub fn with<T>(
        listed: &Listed,
        limits: Limits,
        is_continued: bool,
        read: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let name: Arc<str> = opening::name(&listed.path).into();
        let opened: Fallible<Self> = opening::open(listed)
            .and_then(|own| Self::open(own.bytes, name.clone(), limits, is_continued));
        opened
            .and_then(|mut own| read(&mut own))
            .map_err(|error| framing::within(error, name))
    }

    /// Has so many threads check entries, and replay the runs that draw on nothing.
    pub fn verify_ahead(&mut self, threads: usize) {
        self.lines.verify_ahead(threads, || Box::<Ahead>::default());
    }

    /// The next entry, if one of them has checked it.
    fn next_checked(&mut self) -> Fallible<Option<Entry>> {
        let read = |ahead: &Ahead, number: usize| {
            let (entry, stamp) = ahead.after(self.position.head, number)?;
            Some((entry.run, entry.part, (entry, stamp)))
        };
        let Some((record, line, (entry, stamp))) = self.lines.next_noted(read)? else {
            return Ok(None);
        };
        self.position.push_hashed(entry.digest, entry.leaf);
        self.whole = self.lines.offset();
        Ok(Some(Entry {
            number: self.position.entries(),
            digest: entry.digest,
            time: Some(entry.time),
            content: Content::Record(record, Some(stamp)),
            file: self.name.clone(),
            line,
            inclusion: None,
        }))
    }

    pub fn next(&mut self) -> Fallible<Option<Entry>> {
        if self.seal.is_none()
            && let Some(entry) = self.next_checked()?
        {
            return Ok(Some(entry));
        }
        loop {
            let Self {
                lines,
                position,
                seal,
                name,
                is_as_written,
                scratch,
                ..
            } = self;
            let read = |frame: &mut Frame<'_>| {
                if seal.is_some() {
                    return Err(mismatch(
                        "this line follows the segment's seal: it was added",
                    ));
                }
                if let Some(found) = Seal::of(frame.json)? {
                    frame.check_all_reached()?;
                    let is_true: bool = found
                        .checkpoint
                        .as_ref()
                        .is_none_or(|own| own.fits(&position.tree) == Some(true));
                    if found.entries != position.entries() || !is_true {
                        return Err(mismatch(
                            "the seal is not that of the entries before it: one was removed, added or altered",
                        ));
                    }
                    *seal = Some(found);
                    return Ok(None);
                }
                let line: Line = Line::of(frame, scratch)?;
                let entry: Entry = Entry::after(
                    position.head,
                    line,
                    position.entries() + 1,
                    name,
                    frame.line,
                )?;
                if entry.inclusion.is_some() {
                    return Err(malformed("this line belongs to an extract"));
                } else if *is_as_written && !skim::would_find(entry.labels(), frame.text, scratch) {
                    return Err(mismatch(
                        "this entry's labels are not spelled as they were written, so a search would miss it",
                    ));
                }
                position.push(entry.digest);
                Ok(Some(entry))
            };
            let Some(entry) = lines.next_frame(read)? else {
                return Ok(None);
            };
            self.whole = self.lines.offset();
            if entry.is_some() {
                return Ok(entry);
            }
        }
    }

    /// The same, but a torn end is an end.
    pub fn next_whole(&mut self) -> Fallible<Option<Entry>> {
        self.next().or_else(|error| {
            if self.lines.is_torn() {
                Ok(None)
            } else {
                Err(error)
            }
        })
    }
}
