use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use cau_runtime::{Error, Limits};

use super::Archive;
use crate::format::key::{Sign, Signer, Verifier};
use crate::upkeep::read_key;
use crate::write::{Settings, Writer};

#[derive(Clone)]
enum Key {
    File(PathBuf),
    Elsewhere(String, [u8; 32], Arc<Sign>),
}

/// How an [`Archive`] is opened. The settings are not stored, and may differ each time.
#[derive(Clone)]
#[must_use = "it does nothing until `open` is called"]
pub struct ArchiveBuilder {
    folder: PathBuf,
    settings: Settings,
    mode: Option<u32>,
    key: Option<Key>,
    former_keys: Vec<String>,
}

impl ArchiveBuilder {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            settings: Settings::default(),
            mode: None,
            key: None,
            former_keys: Vec::new(),
        }
    }

    /// An entry begins a new segment once the last has this many bytes. The default is 64 MiB.
    pub fn segment_bytes(mut self, bytes: u64) -> Self {
        self.settings.segment_bytes = bytes;
        self
    }

    /// An entry also begins a new segment once the last is this old. By default age does not count.
    pub fn segment_age(mut self, age: Duration) -> Self {
        self.settings.segment_age = age;
        self
    }

    /// Signs with the secret key in this file, from [`Archive::create_key`] or `cau keygen`.
    pub fn key_file(mut self, path: impl AsRef<Path>) -> Self {
        self.key = Some(Key::File(path.as_ref().into()));
        self
    }

    /// Signs with an Ed25519 key that lives elsewhere, such as in a key service. `sign` gets a whole
    /// message, and each signature that it gives is checked. It must not call this archive.
    pub fn signer<E: fmt::Display>(
        mut self,
        name: &str,
        public_key: [u8; 32],
        sign: impl Fn(&[u8]) -> Result<[u8; 64], E> + Send + Sync + 'static,
    ) -> Self {
        let sign = move |message: &[u8]| sign(message).map_err(|error| error.to_string());
        self.key = Some(Key::Elsewhere(name.into(), public_key, Arc::new(sign)));
        self
    }

    /// After a change of keys, trusts what this verifier key has signed. Without it the new key signs
    /// those entries as adopted.
    pub fn former_key(mut self, verifier_key: &str) -> Self {
        self.former_keys.push(verifier_key.into());
        self
    }

    /// The Unix permissions of new files, such as `0o640` to let the folder's group read them. The
    /// default is what the archive was made with, or `0o600`.
    pub fn file_mode(mut self, mode: u32) -> Self {
        self.mode = Some(mode);
        self
    }

    /// The limits that it is read under. It takes only records that they can read back.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Where entries get their time from, in place of [`SystemTime::now`]. It must not call this archive.
    pub fn clock(mut self, now: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        self.settings.clock = Arc::new(now);
        self
    }

    /// Opens it for appending. Only the last segment is read, and a torn end is taken off it: see
    /// [`Archive::torn_end`]. With a key, entries that lack its signature are signed as adopted.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](cau_runtime::ErrorKind::Io) if a file cannot be opened or another writer has the archive.
    /// [`ErrorKind::Format`](cau_runtime::ErrorKind::Format) or [`ErrorKind::Mismatch`](cau_runtime::ErrorKind::Mismatch) if a key is none, or the
    /// last segment is damaged or disagrees with the checkpoint; it is left as it is.
    pub fn open(mut self) -> Result<Archive, Error> {
        self.settings.former_keys = self
            .former_keys
            .iter()
            .map(|own| own.parse())
            .collect::<Result<_, _>>()?;
        self.settings.signer = match &self.key {
            Some(Key::File(path)) => Some(read_key(path)?),
            Some(Key::Elsewhere(name, public, sign)) => Some(Signer {
                verifier: Verifier::new(name, public)?,
                sign: sign.clone(),
            }),
            None => None,
        };
        let writer: Writer = Writer::open(&self.folder, self.mode, self.settings)?;
        if let Some(Key::File(path)) = &self.key {
            writer.folder.remember_key(path)?;
        }
        Ok(Archive(Arc::new(writer)))
    }
}

impl fmt::Debug for ArchiveBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArchiveBuilder")
            .field("folder", &self.folder)
            .finish_non_exhaustive()
    }
}
