//! Who is at work in a folder.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Folder;
use crate::failure::{Fallible, cannot, refused};

/// A reader holds a lock for an instant, to learn whether it is free.
const TRIES: u32 = 20;
const PAUSE: Duration = Duration::from_millis(5);

#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// It appends to the last segment.
    Writer,
    /// It replaces or removes sealed segments.
    Upkeep,
}

impl Role {
    pub(super) fn file(self) -> &'static str {
        match self {
            Self::Writer => "writer.lock",
            Self::Upkeep => "upkeep.lock",
        }
    }

    pub(super) fn draft_suffix(self) -> &'static str {
        match self {
            Self::Writer => ".writer-draft",
            Self::Upkeep => ".upkeep-draft",
        }
    }
}

pub(crate) struct Lock(File);

impl Lock {
    /// It removes the drafts that the last holder left, which may hold what is to be erased.
    pub fn take(folder: &Folder, role: Role) -> Fallible<Self> {
        let path: PathBuf = folder.path.join(role.file());
        let opened: io::Result<File> = match folder.create(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                File::options().write(true).open(&path)
            }
            created => created,
        };
        let file: File = opened.map_err(cannot("open", &path))?;
        for left in (0..TRIES).rev() {
            match (file.try_lock(), role) {
                (Ok(()), _) => break,
                (Err(TryLockError::Error(error)), _) => return Err(cannot("lock", &path)(error)),
                (Err(TryLockError::WouldBlock), _) if left > 0 => std::thread::sleep(PAUSE),
                (_, Role::Writer) => {
                    return Err(refused(format!(
                        "another writer has the archive {:?} open",
                        folder.path
                    )));
                }
                (_, Role::Upkeep) => {
                    return Err(refused(format!(
                        "{:?} is being erased from, compressed, retired or repaired; try again later",
                        folder.path
                    )));
                }
            }
        }
        let own: Self = Self(file);
        for item in fs::read_dir(&folder.path)
            .map_err(cannot("read", &folder.path))?
            .flatten()
        {
            if item
                .file_name()
                .to_string_lossy()
                .ends_with(role.draft_suffix())
            {
                folder.remove(&item.path())?;
            }
        }
        Ok(own)
    }
}

impl Drop for Lock {
    /// A child process that was forked meanwhile shares the lock until it runs its program.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

/// Whether a writer has the archive open.
pub(crate) fn is_live(folder: &Path) -> bool {
    let is_taken = |lock: Lock| matches!(lock.0.try_lock_shared(), Err(TryLockError::WouldBlock));
    File::open(folder.join(Role::Writer.file()))
        .map(Lock)
        .is_ok_and(is_taken)
}
