//! Keeps what precedes damage, and moves the rest out of the way. Nothing is deleted.

use std::error::Error as _;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use cau_runtime::{Error, ErrorKind, Limits, framing, report};

use super::{erase, find_key, segments};
use crate::failure::{Fallible, cannot, malformed, refused};
use crate::folder::compression::Compression;
use crate::folder::{CHECKPOINT, Folder, Listed, Lock, Role, free_name};
use crate::format::checkpoint::Checkpoint;
use crate::format::entry::Event;
use crate::format::key::Signer;
use crate::format::numbers::Numbers;
use crate::format::segment::Position;
use crate::read::segment::Segment;
use crate::read::{Choice, Kind, Options, Reader, Summary, opening};
use crate::write::{Settings, Writer};

/// What a repair does.
#[derive(Default)]
pub struct Repair {
    /// What is wrong. `None` if nothing is.
    pub damage: Option<String>,
    /// The number of the last entry that stays.
    pub last_entry: u64,
    /// The file that is cut, once a copy of it is set aside.
    pub cut: Option<PathBuf>,
    /// The files that are set aside whole.
    pub moved: Vec<PathBuf>,
    /// Where those went, once it is carried out.
    pub set_aside: Vec<PathBuf>,
    /// The file that is cut, and how many bytes of its text stay.
    kept: Option<(Listed, u64)>,
    /// The checkpoint in the last seal that stays.
    checkpoint: Option<Checkpoint>,
}

/// A limit, a newer version or a failing disk is no reason to cut a file.
fn damage(error: Error) -> Fallible<Error> {
    let cause: Option<&io::Error> = error.source().and_then(|own| own.downcast_ref());
    let is_damage: bool = matches!(error.kind(), ErrorKind::Format | ErrorKind::Mismatch)
        && !framing::needs_upgrade(&error)
        || cause.is_some_and(|own| own.kind() == io::ErrorKind::InvalidData);
    if is_damage { Ok(error) } else { Err(error) }
}

/// The first damage, after reading all that precedes it.
fn first_damage(reader: &mut Reader) -> Fallible<Option<Error>> {
    reader.find_map(Result::err).map(damage).transpose()
}

/// The bytes and the last entry of a file before a line. A line that no entry reaches shows only at the end.
fn before(listed: &Listed, line: u64, kind: Kind, limits: Limits) -> Option<(u64, u64)> {
    let mut kept: Option<(u64, u64)> = None;
    if kind == Kind::Log {
        let mut records = framing::log(opening::open(listed).ok()?.bytes, limits).ok()?;
        while records.next().is_some_and(|own| own.is_ok()) && records.line() < line {
            kept = Some((report::progress(&records), kept.map_or(1, |own| own.1 + 1)));
        }
        return kept;
    }
    let _ = Segment::with(listed, limits, false, |segment| {
        while segment.next()?.is_some_and(|own| own.line < line) {
            kept = Some((segment.whole, segment.position.entries()));
        }
        Ok(())
    });
    kept
}

impl Repair {
    /// For an archive's folder or a log. It changes nothing.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or nothing precedes the damage.
    pub fn of(path: &Path, options: &Options) -> Fallible<Self> {
        let options: Options = options.choosing(Choice::default());
        let (files, strays): (Vec<Listed>, Vec<Listed>) = match path.is_dir() {
            true => segments(path)?
                .into_iter()
                .partition(|own| own.name.is_some()),
            false => (vec![Listed::alone(path)], Vec::new()),
        };
        let mut reader: Reader = Reader::of_files(path, files.clone(), options.clone());
        let mut plan: Self = Self {
            moved: strays.into_iter().map(|own| own.path).collect(),
            ..Self::default()
        };
        let (found, mut staying): (Option<Error>, &[Listed]) = (first_damage(&mut reader)?, &files);
        let kind: Kind = reader.summary().kind.unwrap_or(Kind::Log);
        if !path.is_dir() && kind != Kind::Log {
            return Err(malformed(format!(
                "{path:?} is part of an archive; give the archive's folder"
            )));
        }
        if let Some(error) = &found {
            let stopped: Option<usize> = reader
                .stopped_in()
                .and_then(|own| files.iter().position(|file| file.path == own.path));
            let index: usize = stopped.unwrap_or(files.len() - 1);
            // An error without a line is about the file's place among the others, or its compression.
            let line: u64 = framing::line_of(error).unwrap_or(0);
            let kept: Option<(u64, u64)> = before(&files[index], line, kind, options.limits);
            staying = &files[..index + usize::from(kept.is_some())];
            if staying.is_empty() {
                return Err(framing::error(
                    error.kind(),
                    format!("{error}. No entry precedes this, so there is nothing to save"),
                ));
            }
            plan.moved
                .extend(files[staying.len()..].iter().map(|own| own.path.clone()));
            (plan.cut, plan.last_entry) = (
                kept.map(|_| files[index].path.clone()),
                kept.map_or(0, |own| own.1),
            );
            plan.kept = kept.map(|own| (files[index].clone(), own.0));
        }
        plan.damage = found.map(|own| own.to_string());
        if path.is_dir() {
            plan.check_folder(path, staying, &options)?;
        }
        Ok(plan)
    }

    /// Finds what is wrong with the whole, and the checkpoint to go back to.
    fn check_folder(
        &mut self,
        folder: &Path,
        staying: &[Listed],
        options: &Options,
    ) -> Fallible<()> {
        if self.damage.is_none() {
            let whole: Fallible<Reader> = Reader::open(folder, options.clone());
            let found: Option<Error> = whole.map_or_else(
                |error| damage(error).map(Some),
                |mut own| first_damage(&mut own),
            )?;
            self.damage = found.map(|own| own.to_string());
        }
        let (latest, mut fits): (Option<Checkpoint>, bool) =
            (Checkpoint::of_folder(folder).ok().flatten(), false);
        let kept_bytes = |listed: &Listed| {
            self.kept
                .as_ref()
                .filter(|own| own.0.path == listed.path)
                .map_or(u64::MAX, |own| own.1)
        };
        for listed in &staying[staying.len().saturating_sub(2)..] {
            let bytes: u64 = kept_bytes(listed);
            Segment::with(listed, options.limits, false, |segment| {
                loop {
                    fits |= latest
                        .as_ref()
                        .is_some_and(|own| own.fits(&segment.position.tree) == Some(true));
                    if segment.whole >= bytes || segment.next()?.is_none() {
                        break;
                    }
                }
                self.last_entry = segment.position.entries();
                self.checkpoint = segment
                    .seal
                    .take()
                    .and_then(|own| own.checkpoint)
                    .or(self.checkpoint.take());
                Ok(())
            })?;
        }
        let file: PathBuf = folder.join(CHECKPOINT);
        self.moved
            .extend((self.damage.is_some() && !fits && file.exists()).then_some(file));
        Ok(())
    }

    /// Finds what to do, and does it. An archive gets an entry that tells of it.
    ///
    /// # Errors
    ///
    /// Those of [`of`](Self::of); also if a writer has it open, or a file cannot be written.
    pub fn carry_out(path: &Path, key_file: Option<&Path>, options: &Options) -> Fallible<Self> {
        if !path.is_dir() {
            return Self::carry_out_on_log(path, options);
        }
        segments(path)?;
        let (folder, signer): (Folder, Option<Signer>) =
            (Folder::at(path, None)?, find_key(path, key_file)?);
        let (lock, _upkeep): (Lock, Lock) = (
            Lock::take(&folder, Role::Writer)?,
            Lock::take(&folder, Role::Upkeep)?,
        );
        let mut plan: Self = Self::of(path, options)?;
        if plan.damage.is_none() {
            return Ok(plan);
        }
        let twins: Vec<PathBuf> = segments(path)?
            .iter()
            .filter(|own| plan.moved.contains(&own.path))
            .flat_map(Listed::twins)
            .collect();
        // From the end, so that a kill leaves no gap.
        for original in twins.iter().chain(plan.moved.iter().rev()) {
            let aside: PathBuf = folder.aside(original, "")?;
            fs::rename(original, &aside).map_err(cannot("move", original))?;
            plan.set_aside.push(aside);
        }
        if let Some((listed, bytes)) = &plan.kept {
            plan.set_aside.push(cut(
                &folder,
                listed,
                *bytes,
                folder.aside(&listed.path, "")?,
            )?);
        }
        if let Some(checkpoint) = plan
            .checkpoint
            .as_ref()
            .filter(|_| !path.join(CHECKPOINT).exists())
        {
            folder.replace_text(CHECKPOINT, &checkpoint.to_string())?;
        }
        plan.set_aside.sort();
        let writer: Writer = Writer::with_lock(
            folder,
            lock,
            Settings {
                signer,
                limits: options.limits,
                ..Settings::default()
            },
        )?;
        writer.append_event(&Event::Repair(plan.last_entry))?;
        writer.sync()?;
        tell_again(&writer, options).map(|()| plan)
    }

    fn carry_out_on_log(path: &Path, options: &Options) -> Fallible<Self> {
        let file: File = File::open(path).map_err(cannot("read", path))?;
        if cfg!(unix) && matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Err(refused(format!("a writer has the log {path:?} open")));
        }
        let mut plan: Self = Self::of(path, options)?;
        if let Some((listed, bytes)) = &plan.kept {
            let folder: Folder = Folder::at(
                std::path::absolute(path)
                    .map_err(cannot("find", path))?
                    .parent()
                    .unwrap_or(path),
                None,
            )?;
            let permissions: fs::Permissions =
                file.metadata().map_err(cannot("read", path))?.permissions();
            plan.set_aside
                .push(cut(&folder, listed, *bytes, free_name(path, ".damaged"))?);
            fs::set_permissions(path, permissions).map_err(cannot("write", path))?;
        }
        Ok(plan)
    }
}

/// Copies the file to `aside`, and then leaves so many bytes of its text in it.
fn cut(folder: &Folder, listed: &Listed, bytes: u64, aside: PathBuf) -> Fallible<PathBuf> {
    let copy = |file: &mut File| io::copy(&mut File::open(&listed.path)?, file).map(drop);
    folder.replace(&aside, Role::Upkeep, |file| {
        copy(file).map_err(cannot("write", &aside))
    })?;
    let mut magic: Vec<u8> = Vec::new();
    File::open(&aside)
        .and_then(|file| file.take(4).read_to_end(&mut magic))
        .map_err(cannot("read", &aside))?;
    let mut text = opening::open(&Listed::alone(&aside))?
        .bytes
        .into_stream()
        .take(bytes);
    let mut shorten = |file: &mut File| {
        let mut packer = Compression::of(&magic).writer(file)?;
        io::copy(&mut text, packer.input())?;
        packer.finish()
    };
    folder.replace(&listed.path, Role::Upkeep, |file| {
        shorten(file).map_err(cannot("write", &listed.path))
    })?;
    Ok(aside)
}

/// The entries that told of erasures and retirements may be among what was set aside.
fn tell_again(writer: &Writer, options: &Options) -> Fallible<()> {
    let folder: &Path = &writer.folder.path;
    let mut reader: Reader = Reader::of_files(
        folder,
        segments(folder)?,
        options.choosing(Choice::default()),
    );
    reader.try_for_each(|entry| entry.map(drop))?;
    let Summary {
        erased,
        erasures,
        start,
        retired,
        ..
    } = reader.summary();
    let (unnamed, missing): (Numbers, u64) = (
        erased.without(erasures),
        start.as_ref().map_or(0, Position::entries),
    );
    erase::tell(writer, &unnamed)?;
    if missing > *retired {
        writer.append_event(&Event::Retirement(missing))?;
    }
    writer.sync()
}
