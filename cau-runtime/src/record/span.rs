//! A stretch of a file that others read too.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

/// It keeps its own position, so several can take turns on one handle.
pub(crate) struct Span {
    file: Arc<File>,
    /// What is left to read. `None` for a pipe, which has no positions.
    rest: Option<Range<u64>>,
}

impl Span {
    pub(super) fn new(file: &Arc<File>, range: Range<u64>) -> Self {
        Self {
            file: file.clone(),
            rest: Some(range),
        }
    }

    pub(super) fn of_pipe(pipe: File) -> Self {
        Self {
            file: Arc::new(pipe),
            rest: None,
        }
    }
}

impl Read for Span {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut file: &File = &self.file;
        let Some(rest) = &mut self.rest else {
            return file.read(out);
        };
        if rest.is_empty() {
            return Ok(0);
        }
        file.seek(SeekFrom::Start(rest.start))?;
        let count: usize = file.take(rest.end - rest.start).read(out)?;
        rest.start += count as u64;
        Ok(count)
    }
}
