//! A file of many records, chained, that survives being cut off at any byte.

use std::fs::File;
use std::path::Path;

use super::capacity::Capacity;
use super::durable::Durable;
use super::span::Span;
use super::write::{Additions, BUFFER_BYTES, Lines};
use super::{Digest, Reader, io_error, malformed, version};
use crate::base::fault::Fallible;
use crate::base::limits::Limits;
use crate::run::Subject;

pub(crate) struct LogFile {
    file: Durable,
    lines: Lines,
    torn_end: Option<Vec<u8>>,
}

impl LogFile {
    pub fn open(path: &Path, limits: Limits) -> Fallible<Self> {
        let capacity: Capacity = Capacity::of(&limits);
        if !capacity.takes_line(version::header_line(version::FIRST).as_bytes()) {
            return Err(capacity.exceeded("not even an empty log could be read"));
        }
        let mut log: Self = Self {
            file: Durable::open(path)?,
            lines: Lines::new(Some(capacity)),
            torn_end: None,
        };
        let whole: u64 = match log.file.length {
            0 => 0,
            _ => log.scan(limits)?,
        };
        log.resume_at(whole)?;
        Ok(log)
    }

    /// Learns what the file holds, and returns the length of its whole entries.
    fn scan(&mut self, limits: Limits) -> Fallible<u64> {
        let mut records: Reader<Span> =
            Reader::of_start(&self.file.file, self.file.length).limits(limits);
        records.contents.additions = Some(Additions::default());
        let mut whole: u64 = 0;
        loop {
            let step: Fallible<Option<Option<Subject>>> = records.step();
            let Reader {
                objects, contents, ..
            } = &mut records;
            if objects.is_utf16() {
                return Err(malformed(
                    "this log is in UTF-16; convert it to UTF-8 to append to it",
                ));
            }
            let is_own: bool =
                contents.version.is_some() || version::starts_header(objects.written());
            match step {
                Ok(None) => return Ok(self.file.length),
                Ok(Some(_)) if contents.awaits_entry => {}
                // Only what a whole entry follows will stay, an upgrade line included.
                Ok(Some(_)) => {
                    whole = objects.offset;
                    (self.lines.head, self.lines.version) = (contents.head, contents.version);
                    if let Some(found) = &mut contents.additions {
                        self.lines.adopt(found);
                    }
                }
                Err(_) if objects.is_torn && is_own => return Ok(whole),
                Err(error) => return Err(error),
            }
        }
    }

    fn resume_at(&mut self, whole: u64) -> Fallible<()> {
        // From the last whole byte on, to see whether the last line has its end.
        let mut last: Vec<u8> = self.file.read_from(whole.saturating_sub(1))?;
        let torn: Vec<u8> = last.split_off(usize::from(whole > 0).min(last.len()));
        if !torn.is_empty() {
            self.file.truncate(whole)?;
            self.torn_end = Some(torn);
        }
        if last.first().is_some_and(|&byte| byte != b'\n') {
            self.lines.buffer.push(b'\n');
        }
        self.lines.raise_version(version::FIRST);
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.file.path
    }

    pub fn torn_end(&self) -> Option<&[u8]> {
        self.torn_end.as_deref()
    }

    pub fn append(&mut self, record: &Subject) -> Fallible<()> {
        self.file.check_unbroken()?;
        if self.lines.buffer.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        // What cannot be written now stays in the buffer, and the next call reports it.
        let mut is_working: bool = true;
        self.lines.append(record, |buffer| {
            is_working = is_working && self.file.write(buffer).is_ok()
        })
    }

    pub fn sync(&mut self) -> Fallible<()> {
        self.flush()?;
        self.file.sync()
    }

    pub fn head(&self) -> Digest {
        self.lines.head
    }

    pub fn read(path: &Path) -> Fallible<Reader<Span>> {
        let records = File::open(path).and_then(Reader::of_file);
        records.map_err(|error| io_error(&format!("read {path:?}"), error))
    }

    fn flush(&mut self) -> Fallible<()> {
        self.file.write(&mut self.lines.buffer)?;
        // One large record must not keep its memory for good.
        self.lines.buffer.shrink_to(16 * BUFFER_BYTES);
        Ok(())
    }
}

impl Drop for LogFile {
    /// Writes out the buffer, but cannot report a failure: `sync` does.
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
