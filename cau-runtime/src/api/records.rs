use std::fmt;
use std::io::Read;

use super::{Error, Record};
use crate::base::limits::Limits;
use crate::record::{Digest, Reader};

/// The records of a log, read one at a time. [`Log::read`](crate::Log::read) gives one for a path.
///
/// Each record's digests and its place in the chain are checked as it is read; replaying it is
/// left to [`Record::verify`]. The first error ends the iteration. A log with a torn end gives
/// every whole record, and then an error of the kind [`ErrorKind::Format`](crate::ErrorKind::Format).
/// A line that no entry reaches shows only at the end, so read until `None`.
pub struct Records<R>(pub(super) Reader<R>);

impl<R: Read> Records<R> {
    /// Reads a log, or a single record's file, from a stream. Any later entry may draw on any run,
    /// so beyond 4 MiB the runs are copied to a temporary file without a name. `Log::read` needs
    /// no copy.
    pub fn new(reader: R) -> Self {
        Self(Reader::new(reader))
    }

    /// Sets the limits for reading, and for every replay of the records. A file sets none itself.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self(self.0.limits(limits))
    }

    /// The digest of the last entry read, which covers every record so far and their order.
    /// Compare it with a kept [`Log::head`](crate::Log::head) to see that none is missing at the end.
    pub fn head(&self) -> Digest {
        self.0.head()
    }

    /// The line that the last record's entry stands on.
    pub fn line(&self) -> u64 {
        self.0.line()
    }
}

impl<R: Read> Iterator for Records<R> {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(Record).map_err(Error::from))
    }
}

impl<R> fmt::Debug for Records<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records")
            .field("line", &self.0.line())
            .finish_non_exhaustive()
    }
}
