//! A file with one writer, which says that it is safe only when it is.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::io_error;
use super::span::Span;
use crate::base::fault::{ErrorKind, Fallible, Fault};

#[allow(missing_docs, reason = "only `cau-archive` names it")]
pub struct Durable {
    pub file: Arc<File>,
    /// As the caller gave it, for messages.
    pub path: PathBuf,
    /// Without links, and the same wherever the process goes afterwards.
    location: PathBuf,
    /// What the file's length must be.
    pub length: u64,
    /// A device has no length, and no place in a folder to lose.
    is_regular: bool,
    /// A file's name is safe only once its folder is synced. An earlier writer may not have got to it.
    is_folder_synced: bool,
    /// Why what was written can no longer be vouched for. Nothing mends that.
    broken: Option<String>,
    /// What messages call it, and what they advise once it is broken.
    words: [&'static str; 2],
}

#[allow(missing_docs, reason = "only `cau-archive` names it")]
impl Durable {
    pub(super) fn open(path: &Path) -> Fallible<Self> {
        Self::open_as(path, ["log", "start a new log"])
    }

    pub fn of_segment(path: &Path) -> Fallible<Self> {
        Self::open_as(path, ["segment", "open the archive again"])
    }

    fn open_as(path: &Path, words @ [noun, _]: [&'static str; 2]) -> Fallible<Self> {
        let failed = |error: io::Error| io_error(&format!("open the {noun} {path:?}"), error);
        let file: File = open_alone(path).map_err(failed)?.ok_or_else(|| {
            let message: String = format!("another writer has the {noun} {path:?} open");
            Fault::new(ErrorKind::Io, message)
        })?;
        let metadata: Metadata = file.metadata().map_err(failed)?;
        let location: io::Result<PathBuf> =
            fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        Ok(Self {
            file: Arc::new(file),
            path: path.into(),
            location: location.map_err(failed)?,
            length: metadata.len(),
            is_regular: metadata.is_file(),
            is_folder_synced: false,
            broken: None,
            words,
        })
    }

    pub fn read_from(&self, start: u64) -> Fallible<Vec<u8>> {
        let mut bytes: Vec<u8> = Vec::new();
        let read = Span::new(&self.file, start..self.length).read_to_end(&mut bytes);
        read.map_err(|error| self.failed("read", error))?;
        Ok(bytes)
    }

    pub fn truncate(&mut self, length: u64) -> Fallible<()> {
        (self.file.set_len(length)).map_err(|error| self.failed("cut the torn end off", error))?;
        self.length = length;
        Ok(())
    }

    pub fn check_unbroken(&self) -> Fallible<()> {
        (self.broken.as_ref()).map_or(Ok(()), |message| Err(Fault::new(ErrorKind::Io, message)))
    }

    /// Takes out of `buffer` exactly what was written.
    pub fn write(&mut self, buffer: &mut Vec<u8>) -> Fallible<()> {
        self.check_unbroken()?;
        self.check_length()?;
        self.write_at_end(buffer)
            .map_err(|error| self.failed("write", error))
    }

    fn write_at_end(&mut self, buffer: &mut Vec<u8>) -> io::Result<()> {
        let mut file: &File = &self.file;
        if self.is_regular {
            file.seek(SeekFrom::End(0))?;
        }
        while !buffer.is_empty() {
            match file.write(buffer) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => self.length += buffer.drain(..count).len() as u64,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn sync(&mut self) -> Fallible<()> {
        self.sync_with(File::sync_data, File::sync_all)
    }

    /// A system may drop the data when a sync fails, and then report success the next time.
    pub fn sync_with(
        &mut self,
        sync_file: impl FnOnce(&File) -> io::Result<()>,
        sync_folder: impl FnOnce(&File) -> io::Result<()>,
    ) -> Fallible<()> {
        self.check_unbroken()?;
        sync_file(&self.file).map_err(|error| self.give_up("sync", error))?;
        self.check_length()?;
        self.check_location()?;
        // Windows documents no way to sync a folder.
        if cfg!(unix) && self.is_regular && !self.is_folder_synced {
            let folder: File = File::open(self.location.parent().unwrap_or(&self.location))
                .map_err(|error| self.failed("open the folder of", error))?;
            match sync_folder(&folder) {
                Err(error) if !is_unsupported(&error) => {
                    return Err(self.give_up("sync the folder of", error));
                }
                Ok(()) | Err(_) => self.is_folder_synced = true,
            }
        }
        Ok(())
    }

    fn metadata(&self) -> Fallible<Metadata> {
        (self.file.metadata()).map_err(|error| self.failed("examine", error))
    }

    fn check_length(&mut self) -> Fallible<()> {
        let (found, written): (u64, u64) = (self.metadata()?.len(), self.length);
        if self.is_regular && found != written {
            let cause: String = format!(
                "something else emptied or changed it, so that it has {found} bytes and not {written}"
            );
            return Err(self.give_up("continue", io::Error::other(cause)));
        }
        Ok(())
    }

    /// This leaves the log unbroken: a file that was moved should still get its buffered entries.
    fn check_location(&self) -> Fallible<()> {
        match fs::metadata(&self.location) {
            Ok(found) if is_same_file(&found, &self.metadata()?) => Ok(()),
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(self.failed("find", error))
            }
            Ok(_) | Err(_) => {
                let cause: &str = "it was deleted, moved or replaced while it was open";
                Err(self.failed("sync", io::Error::other(cause)))
            }
        }
    }

    fn failed(&self, doing: &str, error: io::Error) -> Box<Fault> {
        io_error(
            &format!("{doing} the {} {:?}", self.words[0], self.path),
            error,
        )
    }

    fn give_up(&mut self, doing: &str, error: io::Error) -> Box<Fault> {
        let mut fault: Box<Fault> = self.failed(doing, error);
        fault.message += &format!("; entries may be lost, so {}", self.words[1]);
        self.broken = Some(fault.message.clone());
        fault
    }
}

/// Some file systems have no such thing as the sync of a folder.
fn is_unsupported(error: &io::Error) -> bool {
    [io::ErrorKind::InvalidInput, io::ErrorKind::Unsupported].contains(&error.kind())
}

/// `None` if another writer has the file.
#[cfg(not(windows))]
fn open_alone(path: &Path) -> io::Result<Option<File>> {
    let file: File = (File::options().read(true).append(true).create(true)).open(path)?;
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(fs::TryLockError::WouldBlock) => Ok(None),
        Err(fs::TryLockError::Error(error)) => Err(error),
    }
}

/// Here a lock would shut readers out, and a handle for appending could not cut a torn end off.
/// Sharing the file for reading alone keeps others from writing, moving and deleting it.
#[cfg(windows)]
fn open_alone(path: &Path) -> io::Result<Option<File>> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let mut options: fs::OpenOptions = File::options();
    options.read(true).write(true).create(true).truncate(false);
    match options.share_mode(FILE_SHARE_READ).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(None),
        opened => opened.map(Some),
    }
}

#[cfg(unix)]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

/// On Windows nothing can take the place of the open file.
#[cfg(not(unix))]
fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    true
}

#[cfg(not(windows))]
impl Drop for Durable {
    /// A child process that was forked meanwhile shares the lock until it runs its program.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    type Sync = fn(&File) -> io::Result<()>;

    #[test]
    fn a_failed_sync_is_never_followed_by_a_success() {
        let (works, fails): (Sync, Sync) = (|_| Ok(()), |_| Err(io::Error::other("bad block")));
        for (of_file, of_folder) in [(fails, works), (works, fails)] {
            let folder = tempfile::tempdir().unwrap();
            let mut file: Durable = Durable::open(&folder.path().join("log")).unwrap();
            file.write(&mut b"first".to_vec()).unwrap();
            let first: Fallible<()> = file.sync_with(of_file, of_folder);
            for outcome in [first, file.sync(), file.write(&mut b"more".to_vec())] {
                assert!(outcome.unwrap_err().message.contains("bad block"));
            }
        }
    }

    #[test]
    fn a_file_system_need_not_know_the_sync_of_a_folder() {
        let folder = tempfile::tempdir().unwrap();
        let mut file: Durable = Durable::open(&folder.path().join("log")).unwrap();
        let unknown: Sync = |_| Err(io::ErrorKind::InvalidInput.into());
        file.sync_with(File::sync_data, unknown).unwrap();
    }
}
