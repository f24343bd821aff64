//! An archive's folder: its segments, its locks, and files that appear whole or not at all.

pub mod compression;
mod listing;
mod lock;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use cau_runtime::framing;
pub use listing::is_standard_input;
pub(crate) use listing::{Listed, list};
pub(crate) use lock::{Lock, Role, is_live};

use crate::failure::{Fallible, cannot, malformed};
use crate::format::checkpoint::Checkpoint;
use crate::format::key::Verifier;

pub(crate) const CHECKPOINT: &str = "checkpoint";
/// It holds where the writer had its key file, for the commands that must sign.
pub(crate) const KEY_PATH: &str = "key-path";
pub(crate) const SET_ASIDE: &str = "set-aside";
const PRIVATE: u32 = 0o600;
/// No key or checkpoint is longer.
const SMALL_BYTES: u64 = 1 << 20;

/// Fails if the file is there. `mode` holds on Unix, whatever the umask is.
fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    let mut options: fs::OpenOptions = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    let file: File = options.write(true).create_new(true).open(path)?;
    set_mode(path, mode);
    Ok(file)
}

/// Makes a file that only its owner can read, and takes it away again after an error.
///
/// # Errors
///
/// If the file is there already, or `write` or the disk fails.
pub fn write_new<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Fallible<T>) -> Fallible<T> {
    let failed = cannot("write the new file", path);
    let mut file: File = create_new(path, PRIVATE).map_err(failed)?;
    let sync = |file: &File| {
        file.sync_all()
            .and_then(|()| path.parent().map_or(Ok(()), sync_folder))
            .map_err(failed)
    };
    write(&mut file)
        .and_then(|own| sync(&file).map(|()| own))
        .inspect_err(|_| _ = fs::remove_file(path))
}

/// A file system without modes refuses, and then has none to get wrong.
#[cfg_attr(not(unix), allow(unused_variables))]
fn set_mode(path: &Path, mode: u32) {
    #[cfg(unix)]
    let _ = fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(mode));
}

/// Makes a change of the names in a folder last.
fn sync_folder(path: &Path) -> io::Result<()> {
    let path: &Path = if path.as_os_str().is_empty() {
        Path::new(".")
    } else {
        path
    };
    // Windows documents no way, and some file systems have none.
    match cfg!(unix).then(|| File::open(path)?.sync_all()) {
        Some(Err(error))
            if ![io::ErrorKind::InvalidInput, io::ErrorKind::Unsupported]
                .contains(&error.kind()) =>
        {
            Err(error)
        }
        _ => Ok(()),
    }
}

pub(crate) fn read_small(path: &Path) -> Fallible<String> {
    let mut bytes: Vec<u8> = Vec::with_capacity(1 << 10);
    File::open(path)
        .and_then(|file| file.take(SMALL_BYTES).read_to_end(&mut bytes))
        .map_err(cannot("read", path))?;
    // Windows PowerShell saves a command's output in UTF-16.
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = rest.as_chunks().0.iter().map(|&pair| unit(pair));
        char::decode_utf16(units)
            .collect::<Result<String, _>>()
            .ok()
    };
    let text: Option<String> = match &bytes[..] {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => String::from_utf8(bytes).ok(),
    };
    text.ok_or_else(|| malformed(format!("{path:?} is not text in UTF-8 or UTF-16")))
}

impl Verifier {
    /// Reads a file with one.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or holds something else.
    pub fn read(path: &Path) -> Fallible<Self> {
        read_small(path)?
            .parse()
            .map_err(|error| framing::within(error, path.display()))
    }
}

impl Checkpoint {
    /// Reads a file with one.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or holds something else.
    pub fn read(path: &Path) -> Fallible<Self> {
        read_small(path)?
            .parse()
            .map_err(|error| framing::within(error, path.display()))
    }

    pub(crate) fn of_folder(folder: &Path) -> Fallible<Option<Self>> {
        let path: PathBuf = folder.join(CHECKPOINT);
        path.try_exists()
            .map_err(cannot("find", &path))?
            .then(|| Self::read(&path))
            .transpose()
    }
}

/// A folder that files are made in.
#[derive(Clone)]
pub(crate) struct Folder {
    /// The same wherever the process goes afterwards.
    pub path: PathBuf,
    mode: u32,
}

impl Folder {
    /// Without a `mode`, new files get that of the writer's lock, which is as old as the archive.
    pub fn at(path: &Path, mode: Option<u32>) -> Fallible<Self> {
        #[cfg(unix)]
        let mode: Option<u32> = mode.or_else(|| {
            let lock: fs::Metadata = fs::metadata(path.join(Role::Writer.file())).ok()?;
            Some(std::os::unix::fs::MetadataExt::mode(&lock))
        });
        let path: PathBuf = std::path::absolute(path).map_err(cannot("find", path))?;
        Ok(Self {
            path,
            mode: mode.unwrap_or(PRIVATE) & 0o666 | PRIVATE,
        })
    }

    /// Whoever may read the files may enter it.
    pub fn make(&self, path: &Path) -> Fallible<()> {
        if path.is_dir() {
            return Ok(());
        }
        fs::create_dir_all(path).map_err(cannot("make the folder", path))?;
        set_mode(path, self.mode | (self.mode & 0o444) >> 2);
        self.give_to_owner(path);
        path.parent()
            .map_or(Ok(()), sync_folder)
            .map_err(cannot("make the folder", path))
    }

    pub fn create(&self, path: &Path) -> io::Result<File> {
        create_new(path, self.mode).inspect(|_| self.give_to_owner(path))
    }

    /// What root makes here must stay open to the service. For anyone else this changes at most the group.
    #[cfg_attr(not(unix), allow(unused_variables))]
    fn give_to_owner(&self, path: &Path) {
        #[cfg(unix)]
        if let Ok(folder) = fs::metadata(&self.path) {
            use std::os::unix::fs::{MetadataExt, lchown};
            let _ = lchown(path, Some(folder.uid()), Some(folder.gid()));
        }
    }

    /// Puts a file in place once the disk has all of it. The caller holds the role's lock.
    pub fn replace(
        &self,
        path: &Path,
        role: Role,
        write: impl FnOnce(&mut File) -> Fallible<()>,
    ) -> Fallible<()> {
        let (mut draft, failed) = (path.as_os_str().to_owned(), cannot("write", path));
        draft.push(role.draft_suffix());
        let _ = fs::remove_file(&draft);
        let mut file: File = self.create(draft.as_ref()).map_err(failed)?;
        let written: Fallible<()> = write(&mut file).and_then(|()| file.sync_all().map_err(failed));
        drop(file);
        written
            .and_then(|()| fs::rename(&draft, path).map_err(failed))
            .inspect_err(|_| _ = fs::remove_file(&draft))?;
        path.parent().map_or(Ok(()), sync_folder).map_err(failed)
    }

    pub fn replace_text(&self, name: &str, text: &str) -> Fallible<()> {
        let path: PathBuf = self.path.join(name);
        self.replace(&path, Role::Writer, |file| {
            file.write_all(text.as_bytes())
                .map_err(cannot("write", &path))
        })
    }

    pub fn remove(&self, path: &Path) -> Fallible<()> {
        fs::remove_file(path)
            .and_then(|()| sync_folder(&self.path))
            .map_err(cannot("remove", path))
    }

    /// A free name among what was set aside, for something of this file.
    pub fn aside(&self, original: &Path, suffix: &str) -> Fallible<PathBuf> {
        let folder: PathBuf = self.path.join(SET_ASIDE);
        self.make(&folder)?;
        Ok(free_name(
            &folder.join(original.file_name().unwrap_or_default()),
            suffix,
        ))
    }
}

/// The path with the suffix, and with a number if that is taken.
pub(crate) fn free_name(path: &Path, suffix: &str) -> PathBuf {
    let numbered = |number: u32| {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 {
            suffix.into()
        } else {
            format!("{suffix}.{number}")
        });
        PathBuf::from(name)
    };
    (1..)
        .map(numbered)
        .find(|own| own.symlink_metadata().is_err())
        .unwrap_or_default()
}
