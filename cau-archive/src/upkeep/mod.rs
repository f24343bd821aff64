//! What is done with an archive besides appending and reading.

pub mod compress;
mod copy;
pub mod erase;
pub mod extract;
pub mod repair;
pub mod retire;

use std::path::{Path, PathBuf};

use cau_runtime::{Limits, framing};
use zeroize::Zeroizing;

use crate::failure::{Fallible, cannot, malformed, mismatch};
use crate::folder::{Folder, KEY_PATH, Listed, list, read_small};
use crate::format::checkpoint::Checkpoint;
use crate::format::key::Signer;
use crate::write::{Settings, Writer};

pub(crate) fn read_key(path: &Path) -> Fallible<Signer> {
    Signer::of_secret(&Zeroizing::new(read_small(path)?))
        .map_err(|error| framing::within(error, path.display()))
}

/// The one that is given, or else the one that the last writer had, if it can be read.
fn find_key(folder: &Path, given: Option<&Path>) -> Fallible<Option<Signer>> {
    let remembered = || {
        let path: PathBuf = read_small(&folder.join(KEY_PATH))
            .ok()?
            .trim_end_matches(['\r', '\n'])
            .into();
        path.is_file().then(|| read_key(&path).ok())?
    };
    given.map_or_else(|| Ok(remembered()), |path| read_key(path).map(Some))
}

/// Whether the folder has a checkpoint.
///
/// # Errors
///
/// If that cannot be read.
pub fn is_signed(folder: &Path) -> Fallible<bool> {
    Ok(Checkpoint::of_folder(folder)?.is_some())
}

/// The files of an archive's folder, which must be one.
fn segments(folder: &Path) -> Fallible<Vec<Listed>> {
    let is_folder: bool = folder.metadata().map_err(cannot("read", folder))?.is_dir();
    let files: Vec<Listed> = if is_folder { list(folder)? } else { Vec::new() };
    if files.iter().all(|own| own.name.is_none()) {
        return Err(malformed(format!(
            "{folder:?} is no folder with the segments of an archive"
        )));
    }
    Ok(files)
}

/// Checks only that it is an archive's folder.
///
/// # Errors
///
/// If it is not.
pub fn check_folder(folder: &Path) -> Fallible<()> {
    segments(folder).map(drop)
}

/// The writer that a command opens, to add an erasure or a retirement.
pub struct Keeper(Writer);

impl Keeper {
    /// It signs with the key of the archive's checkpoint, if `key_file` or the last writer's file has that.
    ///
    /// # Errors
    ///
    /// If the archive is open or damaged, or `key_file` has another key.
    pub fn open(folder: &Path, key_file: Option<&Path>, limits: Limits) -> Fallible<Self> {
        segments(folder)?;
        let mut signer: Option<Signer> = find_key(folder, key_file)?;
        if let Some(own) = &signer {
            let checkpoint: Option<Checkpoint> = Checkpoint::of_folder(folder)?;
            let keys = std::slice::from_ref(&own.verifier);
            if checkpoint
                .map_or(Ok(None), |own| own.signer(keys))?
                .is_none()
            {
                key_file.map_or(Ok(()), |path| {
                    Err(mismatch(format!(
                        "the archive's checkpoint is not signed by the key in {path:?}"
                    )))
                })?;
                signer = None;
            }
        }
        Writer::open(
            folder,
            None,
            Settings {
                signer,
                limits,
                ..Settings::default()
            },
        )
        .map(Self)
    }

    /// Whether what it adds is signed.
    pub fn signs(&self) -> bool {
        self.0.settings.signer.is_some()
    }
}

impl Folder {
    /// Notes it only if it is not noted yet, so that a full disk does not keep an archive from opening.
    pub(crate) fn remember_key(&self, key_file: &Path) -> Fallible<()> {
        let path: PathBuf = std::path::absolute(key_file).map_err(cannot("find", key_file))?;
        let text: String = format!("{}\n", path.display());
        if read_small(&self.path.join(KEY_PATH)).is_ok_and(|own| own == text) {
            Ok(())
        } else {
            self.replace_text(KEY_PATH, &text)
        }
    }
}
