//! A file of many records, chained, that survives being cut off at any byte.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::text::Objects;
use super::write::{BUFFER_BYTES, Lines};
use super::{Digest, HEADER, Record, Records, io_error, malformed};
use crate::fault::{ErrorKind, Fault};
use crate::limits::Limit;
use crate::{Error, Limits};

/// A file that records are appended to.
///
/// Each program and each run stands in it once, however many records use it. Each entry's digest
/// covers the one before, so reading finds a removed or reordered entry. Appending is buffered:
/// only [`sync`](Self::sync) makes it durable. One writer holds the file at a time.
///
/// ```
/// use cau::{Log, cau};
///
/// # let directory = tempfile::tempdir().unwrap();
/// # let path = directory.path().join("prices.jsonl");
/// let mut log = Log::open(&path)?;
/// log.append(&cau! { !{ 3 * 250 } }?.record())?;
/// log.sync()?;
///
/// for record in Log::read(&path)? {
///     record?.verify()?;
/// }
/// # Ok::<(), cau::Error>(())
/// ```
pub struct Log {
    file: File,
    path: PathBuf,
    lines: Lines,
    torn_end: Option<Vec<u8>>,
}

impl Log {
    /// Opens the log at `path` for appending, or creates it. An existing one is read through
    /// first, and a torn end is taken off: see [`torn_end`](Self::torn_end).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`] if the file cannot be opened or another writer has it. If it is no log, or
    /// is damaged other than by being cut short, the error of [`Record::read`]; it is left as it is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, Limits::default())
    }

    /// Like [`open`](Self::open), for a log that needs other limits to be read.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn open_with(path: impl AsRef<Path>, limits: Limits) -> Result<Self, Error> {
        let path = path.as_ref();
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
            )
            .into(),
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
    fn scan(&mut self, length: u64, limits: Limits) -> Result<u64, Error> {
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
                )
                .into());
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

    /// What [`open`](Self::open) took off the end of the file: the start of an entry that a
    /// crash cut short. Nothing that was synced is ever among it.
    pub fn torn_end(&self) -> Option<&[u8]> {
        self.torn_end.as_deref()
    }

    /// Adds a record at the end.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`] if earlier entries cannot be written out, as on a full disk. The record is
    /// then not added, and those entries stay in the buffer, so the call can be repeated.
    pub fn append(&mut self, record: &Record) -> Result<(), Error> {
        if self.lines.buffer.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        // What cannot be written now stays in the buffer, and the next call reports it.
        let mut is_working = true;
        Ok(self.lines.append(record, |buffer| {
            is_working = is_working && write_out(&self.file, buffer).is_ok()
        })?)
    }

    /// Writes out everything appended so far, and waits until the disk has it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`], as on a full disk. What was not written stays in the buffer.
    pub fn sync(&mut self) -> Result<(), Error> {
        self.flush()?;
        self.file
            .sync_data()
            .map_err(|error| self.failed("sync", error))
    }

    /// The digest of the last entry, which covers every record and their order. Keep or sign it:
    /// nothing in a log can show that entries were taken off its end.
    pub fn head(&self) -> Digest {
        self.lines.head
    }

    /// Reads the log at `path`, one record at a time, as far as it goes now. It holds on only to
    /// the programs, and to the runs that later entries draw on.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`] if the file cannot be opened. Other errors come from the iterator.
    pub fn read(path: impl AsRef<Path>) -> Result<Records<impl Read + Send + 'static>, Error> {
        let path = path.as_ref();
        let records = File::open(path).and_then(|file| match file.metadata()? {
            metadata if metadata.is_file() => looking_ahead(file, metadata.len()),
            _ => Ok(Records::new(file.take(u64::MAX))),
        });
        records.map_err(|error| io_error(&format!("read {path:?}"), error))
    }

    fn flush(&mut self) -> Result<(), Error> {
        write_out(&self.file, &mut self.lines.buffer).map_err(|error| self.failed("write", error))
    }

    fn failed(&self, doing: &str, error: io::Error) -> Error {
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

pub(super) fn looking_ahead<F: Read + Seek>(
    mut file: F,
    length: u64,
) -> io::Result<Records<io::Take<F>>> {
    let wanted = named_runs(file.by_ref().take(length));
    file.rewind()?;
    let mut records = Records::new(file.take(length));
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

impl Drop for Log {
    /// Writes out the buffer, but cannot report a failure: `sync` does.
    fn drop(&mut self) {
        let _ = self.flush();
        // A child process that was forked meanwhile shares the lock until it runs its program.
        let _ = self.file.unlock();
    }
}

impl std::fmt::Debug for Log {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Log")
            .field("path", &self.path)
            .field("head", &self.head())
            .finish_non_exhaustive()
    }
}
