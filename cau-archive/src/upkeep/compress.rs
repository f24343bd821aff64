//! Compresses the segments that nothing is appended to any more.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::segments;
use crate::failure::{Fallible, cannot};
use crate::folder::compression::Compression;
use crate::folder::{Folder, Listed, Lock, Role};
use crate::format::time::Time;
use crate::read::Options;

/// Does that with zstd, while a writer goes on. With `until`, only for those that were over by then.
/// Gives their number, and their bytes before and after.
///
/// # Errors
///
/// If it is no archive, or a file cannot be written. It can be repeated.
pub fn compress(path: &Path, until: Option<Time>, options: &Options) -> Fallible<(u64, u64, u64)> {
    segments(path)?;
    let folder: Folder = Folder::at(path, None)?;
    let _lock: Lock = Lock::take(&folder, Role::Upkeep)?;
    let mut files: Vec<Listed> = segments(path)?;
    files.retain(|own| own.name.is_some());
    let is_over = |pair: &&[Listed]| {
        until.is_none_or(|time| pair[1].name.is_some_and(|next| next.since <= time))
    };
    let old = files.windows(2).filter(is_over).map(|pair| &pair[0]);
    let old: Vec<&Listed> = old
        .filter(|own| own.compression == Compression::None)
        .collect();
    let (all, mut before, mut after): (u64, u64, u64) =
        (old.iter().map(|own| own.bytes).sum(), 0, 0);
    for listed in &old {
        let packed: PathBuf = listed.as_stored(Compression::Zstd);
        let pack = |file: &mut File| {
            let mut packer = Compression::Zstd.writer(file)?;
            io::copy(&mut File::open(&listed.path)?, packer.input())?;
            packer.finish()
        };
        folder.replace(&packed, Role::Upkeep, |file| {
            pack(file).map_err(cannot("compress", &listed.path))
        })?;
        folder.remove(&listed.path)?;
        (before, after) = (before + listed.bytes, after + Listed::alone(&packed).bytes);
        options.report(before, all);
    }
    Ok((old.len() as u64, before, after))
}
