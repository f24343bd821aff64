use std::io::Read;
use std::path::Path;

use super::{Error, Record, Records};
use crate::base::limits::Limits;
use crate::record::{Digest, LogFile};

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
pub struct Log(LogFile);

impl Log {
    /// Opens the log at `path` for appending, or creates it. An existing one is read through
    /// first, and a torn end is taken off: see [`torn_end`](Self::torn_end).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if the file cannot be opened or another writer has it. If it is no log, or
    /// is damaged other than by being cut short, the error of [`Record::read`]; it is left as it is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, Limits::default())
    }

    /// Like [`open`](Self::open), with the limits that the log is read under. It takes only records
    /// that they can read back.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    pub fn open_with(path: impl AsRef<Path>, limits: Limits) -> Result<Self, Error> {
        Ok(Self(LogFile::open(path.as_ref(), limits)?))
    }

    /// What [`open`](Self::open) took off the end of the file: the start of an entry that a
    /// crash cut short. Nothing that was synced is ever among it.
    pub fn torn_end(&self) -> Option<&[u8]> {
        self.0.torn_end()
    }

    /// Adds a record at the end.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if earlier entries cannot be written out, as on a full disk. The record is
    /// then not added, and those entries stay in the buffer, so the call can be repeated.
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the log's limits could not read the record back. Nothing of it
    /// is added, and the log stays usable.
    pub fn append(&mut self, record: &Record) -> Result<(), Error> {
        Ok(self.0.append(&record.0)?)
    }

    /// Writes out everything appended so far, and waits until the disk has it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io), as on a full disk. What was not written stays in the buffer,
    /// and the call can be repeated. Also if the file was deleted, moved or emptied, or if the
    /// system could not sync it or its folder. Entries may then be lost, and later calls fail too.
    pub fn sync(&mut self) -> Result<(), Error> {
        Ok(self.0.sync()?)
    }

    /// The digest of the last entry, which covers every record and their order. Keep or sign it:
    /// nothing in a log can show that entries were taken off its end.
    pub fn head(&self) -> Digest {
        self.0.head()
    }

    /// Reads the log at `path`, one record at a time, as far as it goes now. It holds on to the
    /// programs and to recent runs, and reads an older run again when an entry draws on it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if the file cannot be opened. Other errors come from the iterator.
    pub fn read(path: impl AsRef<Path>) -> Result<Records<impl Read + Send + 'static>, Error> {
        Ok(Records(LogFile::read(path.as_ref())?))
    }
}

impl std::fmt::Debug for Log {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Log")
            .field("path", &self.0.path())
            .field("head", &self.head())
            .finish_non_exhaustive()
    }
}
