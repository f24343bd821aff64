use std::fmt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use cau_runtime::{Digest, Error, Limits, Record};

use crate::failure::malformed;
use crate::format::entry::Content;
use crate::read::{Entry, Options, Reader};

/// One entry of an [`Archive`](crate::Archive). Its digests hold; replaying it is left to [`Record::verify`].
#[derive(Clone)]
pub struct ArchiveEntry {
    entry: Entry,
    time: SystemTime,
}

impl ArchiveEntry {
    /// Its place in the archive, counted from 1. It never changes.
    pub fn number(&self) -> u64 {
        self.entry.number
    }

    /// When it was appended, to the microsecond, by the writer's clock.
    pub fn time(&self) -> SystemTime {
        self.time
    }

    /// It covers this entry and all before it.
    pub fn digest(&self) -> Digest {
        self.entry.digest
    }

    /// `None` if it is erased, or tells of an erasure, a retirement or a repair.
    pub fn record(&self) -> Option<&Record> {
        self.entry.record()
    }

    /// Whether it had a record once.
    pub fn is_erased(&self) -> bool {
        matches!(self.entry.content, Content::Erased(_))
    }

    /// Its labels' keys and values, by key.
    pub fn labels(&self) -> impl Iterator<Item = (&str, &str)> {
        self.entry
            .labels()
            .iter()
            .map(|(key, value)| (&**key, &**value))
    }

    /// The value of the label with this key.
    pub fn label(&self, key: &str) -> Option<&str> {
        self.labels().find(|own| own.0 == key).map(|own| own.1)
    }
}

impl fmt::Debug for ArchiveEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArchiveEntry")
            .field("number", &self.number())
            .field("record", &self.record())
            .finish_non_exhaustive()
    }
}

/// The entries of an archive, read one at a time. [`Archive::read`](crate::Archive::read) gives them.
///
/// The first error ends the iteration. Some show only after the last entry, such as a missing
/// signature or entries that were taken off the end, so read until `None`.
///
/// Choosing by label or time passes over the other entries, and checks only those that it gives.
/// Make every choice before the first entry is read.
#[must_use = "it reads nothing until it is iterated"]
pub struct ArchiveEntries {
    path: PathBuf,
    options: Options,
    keys: Vec<String>,
    /// `Some(None)` once it has ended with an error of its own.
    reader: Option<Option<Reader>>,
}

impl ArchiveEntries {
    pub(super) fn new(path: &Path) -> Self {
        // Only the command takes `-` for standard input.
        let path: &Path = if path == "-" { Path::new("./-") } else { path };
        Self {
            path: path.into(),
            options: Options::default(),
            keys: Vec::new(),
            reader: None,
        }
    }

    /// Only the entries with this label. With several, an entry needs all.
    pub fn label(mut self, key: &str, value: &str) -> Self {
        self.options.choice.labels.push((key.into(), value.into()));
        self
    }

    /// Only those from this time on.
    pub fn since(mut self, time: SystemTime) -> Self {
        self.options.choice.since = Some(time.into());
        self
    }

    /// Only those up to and including this time.
    pub fn until(mut self, time: SystemTime) -> Self {
        self.options.choice.until = Some(time.into());
        self
    }

    /// Requires this verifier key's signature over every entry, or that of another which is given too.
    /// All entries are then read, whichever are chosen. Those that a writer at work has yet to sign are left out.
    pub fn key(mut self, verifier_key: &str) -> Self {
        self.keys.push(verifier_key.into());
        self
    }

    /// Sets the limits for reading, and for every replay of the records.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    fn step(&mut self) -> Result<Option<ArchiveEntry>, Error> {
        if self.reader.is_none() {
            self.options.keys = self
                .keys
                .iter()
                .map(|own| own.parse())
                .collect::<Result<_, _>>()?;
            self.reader = Some(Some(Reader::open(&self.path, self.options.clone())?));
        }
        let entry: Option<Entry> = self
            .reader
            .iter_mut()
            .flatten()
            .flatten()
            .next()
            .transpose()?;
        let of_log = || {
            malformed(format!(
                "{:?} is no archive; read a log with `Log::read`",
                self.path
            ))
        };
        entry
            .map(|entry| {
                Ok(ArchiveEntry {
                    time: entry.time.ok_or_else(of_log)?.into(),
                    entry,
                })
            })
            .transpose()
    }
}

impl Iterator for ArchiveEntries {
    type Item = Result<ArchiveEntry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.step()
            .inspect_err(|_| self.reader = Some(None))
            .transpose()
    }
}

impl fmt::Debug for ArchiveEntries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArchiveEntries")
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}
