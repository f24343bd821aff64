//! Bytes that move to a temporary file once there are many.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Arc;

use super::span::Span;

/// Adding never fails: what no temporary file will take stays in memory.
#[derive(Default)]
pub(super) struct Scratch {
    file: Option<Arc<File>>,
    /// How many bytes are in the file. `tail` follows them.
    stored: u64,
    tail: Vec<u8>,
    /// The length of `tail` when storing last failed. It must double before the next try.
    refused: usize,
}

impl Scratch {
    pub fn len(&self) -> u64 {
        self.stored + self.tail.len() as u64
    }

    pub fn bytes_in_memory(&self) -> u64 {
        self.tail.len() as u64
    }

    /// Adds `bytes`, and holds fewer than `most` in memory afterwards if it can.
    #[inline]
    pub fn push(&mut self, bytes: &[u8], most: usize) {
        self.tail.extend_from_slice(bytes);
        if self.tail.len() >= most.max(2 * self.refused) {
            self.refused = self.store().map_or(self.tail.len(), |()| 0);
        }
    }

    fn store(&mut self) -> io::Result<()> {
        let mut file: &File = match &mut self.file {
            Some(file) => file,
            empty @ None => empty.insert(Arc::new(unnamed_file()?)),
        };
        file.seek(SeekFrom::Start(self.stored))?;
        file.write_all(&self.tail)?;
        self.stored += self.tail.len() as u64;
        self.tail.clear();
        Ok(())
    }

    pub fn read_from(&self, start: u64) -> Box<dyn Read + '_> {
        let skipped: usize = start.saturating_sub(self.stored) as usize;
        let tail: &[u8] = self.tail.get(skipped..).unwrap_or_default();
        match &self.file {
            Some(file) => Box::new(Span::new(file, start..self.stored).chain(tail)),
            None => Box::new(tail),
        }
    }
}

/// A file that no other user can open, and that goes when it is closed, even by a crash.
fn unnamed_file() -> io::Result<File> {
    // There `temp_dir` panics.
    if cfg!(target_family = "wasm") {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let random: u64 = RandomState::new().hash_one(std::process::id());
    let path: PathBuf = std::env::temp_dir().join(format!(".cau-{random:016x}"));
    let mut options: fs::OpenOptions = File::options();
    options.read(true).write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
        options
            .share_mode(0)
            .custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    }
    let file: File = options.open(&path)?;
    if cfg!(not(windows)) {
        fs::remove_file(&path)?;
    }
    Ok(file)
}
