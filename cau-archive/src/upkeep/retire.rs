//! Takes old segments off the front, once an entry says so.

use std::path::{Path, PathBuf};

use super::{Keeper, is_signed};
use crate::failure::{Fallible, refused};
use crate::folder::{Listed, Lock, Role, list};
use crate::format::entry::Event;
use crate::format::time::Time;
use crate::read::{Choice, Entry, Options, Reader};
use crate::write::Writer;

/// What a retirement does.
#[derive(Default)]
pub struct Retirement {
    /// The segments that go.
    pub files: Vec<PathBuf>,
    /// The numbers of their first and their last entry.
    pub entries: (u64, u64),
}

impl Retirement {
    /// For the segments, but the last, that have no entry after this time. It changes nothing.
    ///
    /// # Errors
    ///
    /// If the archive is damaged.
    pub fn of(folder: &Path, until: Time, options: &Options) -> Fallible<Self> {
        let files: Vec<Listed> = list(folder)?;
        let first = |listed: &Listed| listed.name.map_or(u64::MAX, |own| own.first);
        let mut staying: u64 = files.last().map_or(0, first);
        // Its trace would otherwise cover up segments that are missing.
        for entry in Reader::open(folder, options.choosing(Choice::default()))? {
            let Entry { number, time, .. } = entry?;
            if time > Some(until) {
                staying = staying.min(number);
            }
        }
        let pairs: Vec<&[Listed]> = files
            .windows(2)
            .take_while(|pair| first(&pair[1]) <= staying)
            .collect();
        Ok(Self {
            files: pairs.iter().map(|pair| pair[0].path.clone()).collect(),
            entries: pairs
                .last()
                .map_or((0, 0), |pair| (first(&files[0]), first(&pair[1]) - 1)),
        })
    }

    /// Gives the number of the entry that tells of it, unless there is nothing to retire.
    ///
    /// # Errors
    ///
    /// If the archive is signed and the keeper has no key, or a file cannot be written or removed.
    pub fn carry_out(&self, keeper: &Keeper) -> Fallible<Option<u64>> {
        self.carry_out_with(&keeper.0)
    }

    pub(crate) fn carry_out_with(&self, writer: &Writer) -> Fallible<Option<u64>> {
        let folder = &writer.folder;
        if self.files.is_empty() {
            return Ok(None);
        } else if writer.settings.signer.is_none() && is_signed(&folder.path)? {
            return Err(refused(
                "the archive is signed, so retiring from it needs its secret key",
            ));
        }
        let _lock: Lock = Lock::take(folder, Role::Upkeep)?;
        let told: u64 = writer.append_event(&Event::Retirement(self.entries.1))?;
        writer.sync()?;
        let is_retired = |own: &Listed| own.name.is_some_and(|name| name.first <= self.entries.1);
        for listed in list(&folder.path)?.into_iter().filter(is_retired) {
            listed
                .twins()
                .chain([listed.path.clone()])
                .try_for_each(|path| folder.remove(&path))?;
        }
        Ok(Some(told))
    }
}
