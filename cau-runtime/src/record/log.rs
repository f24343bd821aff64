//! A file of many records, chained, that survives being cut off at any byte.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::text::Objects;
use super::write::{BUFFER_BYTES, Lines};
use super::{Digest, HEADER, Reader, io_error, malformed};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::{Limit, Limits};
use crate::run::Subject;

pub(crate) struct LogFile {
    file: File,
    pub path: PathBuf,
    lines: Lines,
    torn_end: Option<Vec<u8>>,
}

impl LogFile {
    pub fn open(path: &Path, limits: Limits) -> Fallible<Self> {
        let failed = |error: io::Error| io_error(&format!("open the log {path:?}"), error);
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path)
            .map_err(failed)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Fault::new(
                ErrorKind::Io,
                format!("another writer has the log {path:?} open"),
            ),
            TryLockError::Error(error) => failed(error),
        })?;
        let mut log = Self {
            file,
            path: path.into(),
            lines: Lines::default(),
            torn_end: None,
        };
        let length = log.file.metadata().map_err(failed)?.len();
        let whole = if length == 0 {
            0
        } else {
            log.scan(length, limits)?
        };
        log.resume_at(whole, length).map_err(failed)?;
        Ok(log)
    }

    /// Learns what the file holds, and returns the length of its whole entries.
    fn scan(&mut self, length: u64, limits: Limits) -> Fallible<u64> {
        let mut records = looking_ahead(&self.file, length)
            .map_err(|error| self.failed("read", error))?
            .limits(limits);
        records.file.all = Some(FxHashSet::default());
        let mut whole = 0;
        loop {
            let step = records.step();
            if records.objects.is_utf16() {
                return Err(malformed(
                    "this log is in UTF-16; convert it to UTF-8 to append to it",
                ));
            }
            let is_own =
                records.file.has_header || HEADER.as_bytes().starts_with(records.objects.written());
            match step {
                Ok(None) => return Ok(length),
                Ok(Some(_)) if records.file.awaits_entry => {}
                Ok(Some(_)) => {
                    (whole, self.lines.head) = (records.objects.offset, records.head());
                    self.lines
                        .written
                        .extend(records.file.all.iter_mut().flat_map(std::mem::take));
                }
                Err(_) if records.objects.is_torn && is_own => return Ok(whole),
                Err(error) => return Err(error),
            }
        }
    }

    fn resume_at(&mut self, whole: u64, length: u64) -> io::Result<()> {
        // From the last whole byte on, to see whether the last line has its end.
        let mut tail: Vec<u8> = Vec::new();
        if length > 0 {
            self.file.seek(SeekFrom::Start(whole.saturating_sub(1)))?;
            self.file.read_to_end(&mut tail)?;
        }
        let torn = tail.split_off(usize::from(whole > 0).min(tail.len()));
        if !torn.is_empty() {
            self.file.set_len(whole)?;
            self.torn_end = Some(torn);
        }
        match tail[..] {
            [b'\n'] => {}
            [_] => self.lines.buffer.push(b'\n'),
            _ => {
                self.lines.buffer.extend(HEADER.as_bytes());
                // A new file's name is durable only once its directory is. Not every system can
                // sync one, and those that cannot do not need to.
                let directory = self
                    .path
                    .parent()
                    .filter(|parent| !parent.as_os_str().is_empty());
                let _ = File::open(directory.unwrap_or(Path::new(".")))
                    .and_then(|directory| directory.sync_all());
            }
        }
        Ok(())
    }

    pub fn torn_end(&self) -> Option<&[u8]> {
        self.torn_end.as_deref()
    }

    pub fn append(&mut self, record: &Subject) -> Fallible<()> {
        if self.lines.buffer.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        // What cannot be written now stays in the buffer, and the next call reports it.
        let mut is_working = true;
        self.lines.append(record, |buffer| {
            is_working = is_working && write_out(&self.file, buffer).is_ok()
        })
    }

    pub fn sync(&mut self) -> Fallible<()> {
        self.flush()?;
        self.file
            .sync_data()
            .map_err(|error| self.failed("sync", error))
    }

    pub fn head(&self) -> Digest {
        self.lines.head
    }

    pub fn read(path: &Path) -> Fallible<Reader<io::Take<File>>> {
        let records = File::open(path).and_then(|file| match file.metadata()? {
            metadata if metadata.is_file() => looking_ahead(file, metadata.len()),
            _ => Ok(Reader::new(file.take(u64::MAX))),
        });
        records.map_err(|error| io_error(&format!("read {path:?}"), error))
    }

    fn flush(&mut self) -> Fallible<()> {
        write_out(&self.file, &mut self.lines.buffer).map_err(|error| self.failed("write", error))
    }

    fn failed(&self, doing: &str, error: io::Error) -> Box<Fault> {
        io_error(&format!("{doing} the log {:?}", self.path), error)
    }
}

/// Takes out of `buffer` exactly what was written.
fn write_out(mut file: &File, buffer: &mut Vec<u8>) -> io::Result<()> {
    while !buffer.is_empty() {
        match file.write(buffer) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => drop(buffer.drain(..count)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

pub(crate) fn looking_ahead<F: Read + Seek>(
    mut file: F,
    length: u64,
) -> io::Result<Reader<io::Take<F>>> {
    let wanted = named_runs(file.by_ref().take(length));
    file.rewind()?;
    let mut records = Reader::new(file.take(length));
    records.file.wanted = wanted;
    Ok(records)
}

/// At least the runs that some line refers to, or `None` if a quick look cannot tell.
fn named_runs(reader: impl Read) -> Option<FxHashSet<Digest>> {
    let mut lines = Objects::new(reader, Limits::DEFAULT.get(Limit::Memory));
    let mut named: FxHashSet<Digest> = FxHashSet::default();
    while lines.read_line().ok()? {
        let line = str::from_utf8(&lines.buffer).ok()?;
        let is_run =
            line.starts_with('{') && line.ends_with("}\n") && line.contains("\"inputs\":[");
        match () {
            // A digest or a key could hide in escapes.
            () if line.contains('\\')
                && ["\\u003", "\\u006", "\\u007"]
                    .iter()
                    .any(|escape| line.replace("\\u007f", "").contains(escape)) =>
            {
                return None;
            }
            () if is_run && !line.contains("\"from\"") => {}
            () => named.extend(
                line.split('"')
                    .filter_map(|text| Digest::from_hex(text.as_bytes())),
            ),
        }
        lines.buffer.clear();
    }
    Some(named)
}

impl Drop for LogFile {
    /// Writes out the buffer, but cannot report a failure: `sync` does.
    fn drop(&mut self) {
        let _ = self.flush();
        // A child process that was forked meanwhile shares the lock until it runs its program.
        let _ = self.file.unlock();
    }
}
