use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use cau_runtime::{Digest, Error, Record};

use super::{ArchiveBuilder, ArchiveEntries, Erasure};
use crate::failure::cannot;
use crate::folder::write_new;
use crate::format::key::Signer;
use crate::format::numbers::Numbers;
use crate::read::Options;
use crate::upkeep::erase::ErasurePlan;
use crate::upkeep::retire::Retirement;
use crate::write::Writer;

/// A folder that a service appends its records to for years: signed, searchable and erasable.
///
/// Its clones share one writer, and any thread may append. Appending is buffered: only
/// [`sync`](Self::sync) makes it durable. `docs/archives.md` is the operator's manual.
///
/// ```
/// use cau::{Archive, cau};
///
/// # let directory = tempfile::tempdir().unwrap();
/// # let (folder, key_file) = (directory.path().join("decisions"), directory.path().join("secret.key"));
/// let verifier_key = Archive::create_key("example.com/prices", &key_file)?;
/// let archive = Archive::builder(&folder).key_file(&key_file).open()?;
/// archive.append(&cau! { !{ 3 * 250 } }?.record(), &[("customer", "4711")])?;
/// archive.sync()?;
///
/// for entry in Archive::read(&folder).key(&verifier_key).label("customer", "4711") {
///     entry?.record().expect("it has labels, so it is not erased").verify()?;
/// }
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct Archive(pub(super) Arc<Writer>);

impl Archive {
    /// Begins to open the archive in this folder, which is made if it is not there.
    pub fn builder(folder: impl AsRef<Path>) -> ArchiveBuilder {
        ArchiveBuilder::new(folder.as_ref())
    }

    /// Writes a new secret key, which only its owner can read, and gives its verifier key. The name
    /// stands in every checkpoint, as in `example.com/loans`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Format`](cau_runtime::ErrorKind::Format) for a name with a space or a `+`, and
    /// [`ErrorKind::Io`](cau_runtime::ErrorKind::Io) if the file is there already or cannot be written.
    pub fn create_key(name: &str, file: impl AsRef<Path>) -> Result<String, Error> {
        let (path, (secret, verifier)) = (file.as_ref(), Signer::generate(name)?);
        write_new(path, |out| {
            out.write_all(secret.as_bytes())
                .map_err(cannot("write", path))
        })?;
        Ok(verifier.to_string())
    }

    /// The entries of an archive's folder, of one segment or of an extract, compressed or not. A
    /// writer may go on meanwhile.
    pub fn read(path: impl AsRef<Path>) -> ArchiveEntries {
        ArchiveEntries::new(path.as_ref())
    }

    /// Adds a record with the time and these labels, and gives its entry's number, counted from 1.
    ///
    /// # Errors
    ///
    /// After an error the record is not added, and the call can be repeated.
    /// [`ErrorKind::Io`](cau_runtime::ErrorKind::Io) if earlier entries cannot be written out, as on a full disk.
    /// [`ErrorKind::Type`](cau_runtime::ErrorKind::Type) if a label's key is empty, has a `=` or is given twice.
    /// [`ErrorKind::Limit`](cau_runtime::ErrorKind::Limit) if the labels have over 64 KiB, or the record could not be read back.
    pub fn append(&self, record: &Record, labels: &[(&str, &str)]) -> Result<u64, Error> {
        self.0.append(record, labels)
    }

    /// Waits until the disk has everything appended so far, and with a key signs it. Calls that
    /// wait at the same time share one flush. Dropping the last clone syncs too, but cannot report a failure.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](cau_runtime::ErrorKind::Io), as on a full disk or if the signer fails. Nothing is lost, and
    /// the call can be repeated. Also if the segment was changed by another program, or the system could
    /// not sync it. Later calls then fail too, until the archive is opened again.
    pub fn sync(&self) -> Result<(), Error> {
        self.0.sync()
    }

    /// The digest of the last entry, which covers all of them and their order.
    pub fn head(&self) -> Digest {
        self.0.position().head
    }

    /// What checks its signatures, as `cau verify --key` takes it. `None` without a key.
    pub fn verifier_key(&self) -> Option<String> {
        self.0
            .settings
            .signer
            .as_ref()
            .map(|own| own.verifier.to_string())
    }

    /// The file that opening has moved a torn end to: the start of an entry that a crash cut short.
    /// Nothing that was synced is ever in it.
    pub fn torn_end(&self) -> Option<&Path> {
        self.0.set_aside.as_deref()
    }

    fn options(&self) -> Options {
        Options {
            limits: self.0.settings.limits,
            ..Options::default()
        }
    }

    /// Removes for good the inputs, answers, results, labels and salts of the entries with these
    /// numbers, and adds an entry that says so. It reads the whole archive, while appends go on.
    ///
    /// # Errors
    ///
    /// If the archive is damaged, or a file cannot be written. The next erasure finishes one that was cut off.
    pub fn erase(&self, entries: impl IntoIterator<Item = u64>) -> Result<Erasure, Error> {
        let chosen: Numbers = entries.into_iter().map(|own| (own, own)).collect();
        self.sync()?;
        let plan: ErasurePlan = ErasurePlan::of(&self.0.folder.path, &chosen, &self.options())?;
        plan.carry_out_with(&self.0, &self.options())?;
        Ok(Erasure(plan))
    }

    /// Deletes the segments at the front, but the last, that have no entry after this time, and adds
    /// an entry that says so. Gives the number of entries that went.
    ///
    /// # Errors
    ///
    /// If the archive is damaged, is signed and was opened without a key, or a file cannot be removed.
    pub fn retire(&self, until: SystemTime) -> Result<u64, Error> {
        let plan: Retirement = Retirement::of(&self.0.folder.path, until.into(), &self.options())?;
        Ok(plan
            .carry_out_with(&self.0)?
            .map_or(0, |_| plan.entries.1 + 1 - plan.entries.0))
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("folder", &self.0.folder.path)
            .finish_non_exhaustive()
    }
}
