//! Takes the content out of entries, and leaves their digests.
//!
//! The erasure is on disk before any content goes, and each segment is replaced whole. So a kill leaves
//! at worst entries that are named and still there, which the next erasure takes too.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use cau_runtime::{Digest, framing};

use super::copy::Copy;
use super::{Keeper, segments};
use crate::failure::{Fallible, cannot};
use crate::folder::{Folder, Listed, Lock, Role, SET_ASIDE};
use crate::format::entry::{Content, Event};
use crate::format::numbers::Numbers;
use crate::format::segment::Seal;
use crate::read::segment::Segment;
use crate::read::{Choice, Entry, Options, Reader};
use crate::write::Writer;

/// An erasure that names more is several entries, so that no line is too long to read.
const STRETCHES_PER_ENTRY: usize = 10_000;
/// So many of the other entries' runs are remembered, to spare going through them again.
const SEEN_RUNS: usize = 100_000;

/// What an erasure does.
#[derive(Default)]
pub struct ErasurePlan {
    /// The entries that lose their content.
    pub entries: Numbers,
    /// Those of them that an erasure has named before, and was cut off.
    pub unfinished: Numbers,
    /// How many runs and snapshots go with them.
    pub removed: u64,
    /// The runs and snapshots of theirs that stay, each with the first other entry that needs it.
    pub kept: BTreeMap<Digest, u64>,
    /// The folder of what was set aside, if there is one. No erasure looks into it.
    pub set_aside: Option<PathBuf>,
}

/// A torn end is no part of the archive, and a writer sets it aside.
fn each(reader: &mut Reader, mut take: impl FnMut(Entry) -> Fallible<()>) -> Fallible<()> {
    let outcome: Fallible<()> = reader.try_for_each(|entry| take(entry?));
    if reader.summary().is_torn {
        Ok(())
    } else {
        outcome
    }
}

impl ErasurePlan {
    /// It reads the whole archive, and changes nothing.
    ///
    /// # Errors
    ///
    /// If the archive is damaged.
    pub fn of(folder: &Path, chosen: &Numbers, options: &Options) -> Fallible<Self> {
        let mut plan: Self = Self::among(folder, chosen, options)?;
        if !plan.unfinished.without(chosen).is_empty() {
            plan.unfinished.join(chosen);
            plan = Self::among(folder, &plan.unfinished, options)?;
        }
        plan.set_aside = Some(folder.join(SET_ASIDE)).filter(|own| own.exists());
        Ok(plan)
    }

    fn among(folder: &Path, chosen: &Numbers, options: &Options) -> Fallible<Self> {
        let (mut plan, mut reached, mut seen): (Self, HashSet<Digest>, HashSet<Digest>) =
            Default::default();
        each(
            &mut Reader::open(folder, options.choosing(Choice::of(chosen)))?,
            |entry| {
                let Some(record) = entry.record() else {
                    return Ok(());
                };
                plan.entries.add(entry.number, entry.number);
                framing::each_run(record, &mut reached, |_| {});
                Ok(())
            },
        )?;
        let mut all: Reader = Reader::open(folder, options.choosing(Choice::default()))?;
        each(&mut all, |entry| {
            let Some(record) = entry.record().filter(|_| !chosen.contains(entry.number)) else {
                return Ok(());
            };
            if seen.len() > SEEN_RUNS {
                seen.clear();
            }
            framing::each_run(record, &mut seen, |run| {
                if reached.contains(&run) {
                    plan.kept.entry(run).or_insert(entry.number);
                }
            });
            Ok(())
        })?;
        (plan.removed, plan.unfinished) = (
            (reached.len() - plan.kept.len()) as u64,
            all.summary().not_erased_yet(),
        );
        Ok(plan)
    }

    /// Gives the number of the entry that tells of it, unless earlier ones have named all.
    ///
    /// # Errors
    ///
    /// If a file cannot be written. It can be repeated.
    pub fn carry_out(&self, keeper: &Keeper, options: &Options) -> Fallible<Option<u64>> {
        self.carry_out_with(&keeper.0, options)
    }

    pub(crate) fn carry_out_with(
        &self,
        writer: &Writer,
        options: &Options,
    ) -> Fallible<Option<u64>> {
        let Some(&(_, last)) = self.entries.stretches().last() else {
            return Ok(None);
        };
        let _lock: Lock = Lock::take(&writer.folder, Role::Upkeep)?;
        writer.seal_through(last)?;
        let told: Option<u64> = tell(writer, &self.entries.without(&self.unfinished))?;
        writer.sync()?;
        let (files, choice): (Vec<Listed>, Choice) =
            (segments(&writer.folder.path)?, Choice::of(&self.entries));
        let chosen =
            (0..files.len()).filter(|&index| choice.may_be_in(&files[index], files.get(index + 1)));
        let chosen: Vec<&Listed> = chosen.map(|index| &files[index]).collect();
        let (mut done, all): (u64, u64) = (0, chosen.iter().map(|own| own.bytes).sum());
        for listed in chosen {
            rewrite(&writer.folder, listed, &self.entries, options)?;
            done += listed.bytes;
            options.report(done, all);
        }
        Ok(told)
    }
}

/// Gives the first entry that it has added.
pub(super) fn tell(writer: &Writer, erased: &Numbers) -> Fallible<Option<u64>> {
    let mut first: Option<u64> = None;
    for stretches in erased.stretches().chunks(STRETCHES_PER_ENTRY) {
        first.get_or_insert(
            writer.append_event(&Event::Erasure(stretches.iter().copied().collect()))?,
        );
    }
    Ok(first)
}

fn rewrite(folder: &Folder, listed: &Listed, erased: &Numbers, options: &Options) -> Fallible<()> {
    listed.twins().try_for_each(|twin| folder.remove(&twin))?;
    let failed = cannot("write", &listed.path);
    folder.replace(&listed.path, Role::Upkeep, |file| {
        let mut packer = listed.compression.writer(file).map_err(failed)?;
        Segment::with(listed, options.limits, false, |segment| {
            let mut copy: Copy<'_> = Copy::new(
                &segment.header.line(),
                packer.input(),
                &listed.path,
                options.limits,
            );
            while let Some(mut entry) = segment.next()? {
                if let (Content::Record(record, Some(stamp)), true) =
                    (&entry.content, erased.contains(entry.number))
                {
                    entry.content = Content::Erased(stamp.of(record).hidden(&mut Vec::new()));
                }
                copy.add(&entry)?;
            }
            copy.flush(&segment.seal.as_ref().map(Seal::line).unwrap_or_default())
        })?;
        packer.finish().map_err(failed)
    })
}
