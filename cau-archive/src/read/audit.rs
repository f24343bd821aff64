//! What must hold between the files of an archive, and of all its entries together.

use std::path::{Path, PathBuf};

use cau_runtime::{Digest, Error, framing};

use super::{Entry, Kind, Options};
use crate::failure::{Fallible, malformed, mismatch};
use crate::folder::{CHECKPOINT, Listed, is_live, is_standard_input};
use crate::format::checkpoint::Checkpoint;
use crate::format::entry::{Content, Event};
use crate::format::key::Verifier;
use crate::format::name::Name;
use crate::format::numbers::Numbers;
use crate::format::segment::{Header, Position, Seal};
use crate::format::time::Time;

/// What the files have shown, besides their records.
#[derive(Default)]
pub struct Summary {
    /// `None` before the first file.
    pub kind: Option<Kind>,
    #[allow(missing_docs)]
    pub is_folder: bool,
    /// How many were opened.
    pub files: u64,
    /// The archive's id.
    pub archive: Option<Digest>,
    /// Before the first segment.
    pub start: Option<Position>,
    /// After the last.
    pub end: Option<Position>,
    /// Whether the last one is.
    pub is_sealed: bool,
    /// Whether a writer has the archive open.
    pub is_live: bool,
    /// Whether the entries ended with an error only because the last file stops within one.
    pub is_torn: bool,
    /// The entries that hold nothing any more.
    pub erased: Numbers,
    /// Those that erasures name.
    pub erasures: Numbers,
    /// The most entries that a retirement names.
    pub retired: u64,
    /// The entries that tell of a repair.
    pub repairs: Numbers,
    /// The latest that matches the entries.
    pub checkpoint: Option<Checkpoint>,
    /// The given key that has signed that.
    pub signer: Option<Verifier>,
}

impl Summary {
    /// The entries that an erasure was cut off before it came to.
    pub fn not_erased_yet(&self) -> Numbers {
        let first: u64 = self.start.as_ref().map_or(0, Position::entries);
        self.erasures
            .without(&self.erased)
            .without(&Numbers::from_iter([(1, first)]))
    }
}

/// A checkpoint, and whether it matched once there were as many entries.
type Awaited = Option<(Checkpoint, Option<bool>)>;

#[derive(Default)]
pub(super) struct Audit {
    pub summary: Summary,
    pub torn_end: Option<Error>,
    /// Set once the last file has ended.
    pub is_through: bool,
    /// The folder with the writer's lock.
    home: Option<PathBuf>,
    keys: Vec<Verifier>,
    needs_stamps: bool,
    latest: Awaited,
    kept: Awaited,
    of_seal: Option<Checkpoint>,
    /// Set once any entry was passed over, after which nothing is known of the whole.
    has_gaps: bool,
    /// How many entries there are before the next segment, if that is known.
    expected: Option<u64>,
    name: Option<Name>,
    /// The latest time in the current segment.
    time: Option<Time>,
}

impl Audit {
    pub fn new(path: &Path, is_folder: bool, options: &Options) -> Fallible<Self> {
        let home: Option<&Path> = if is_folder {
            Some(path)
        } else {
            path.parent().filter(|_| !is_standard_input(path))
        };
        // A segment that was copied may stand beside the checkpoint of another archive.
        let latest: Option<Checkpoint> = match home {
            Some(folder) if is_folder => Checkpoint::of_folder(folder)?,
            Some(folder) if !options.keys.is_empty() => {
                Checkpoint::of_folder(folder).ok().flatten()
            }
            Some(_) | None => None,
        };
        Ok(Self {
            summary: Summary {
                is_folder,
                is_live: home.is_some_and(is_live),
                ..Summary::default()
            },
            home: home.map(Path::to_path_buf),
            keys: options.keys.clone(),
            needs_stamps: options.choice.needs_stamps(),
            latest: latest.map(|own| (own, None)),
            kept: options.kept.clone().map(|own| (own, None)),
            ..Self::default()
        })
    }

    /// One that checks only that the files follow each other.
    pub fn of_links() -> Self {
        Self {
            has_gaps: true,
            ..Self::default()
        }
    }

    /// The same in a folder that may be live.
    pub fn of_part(folder: &Path) -> Self {
        let summary: Summary = Summary {
            is_live: is_live(folder),
            ..Summary::default()
        };
        Self {
            summary,
            home: Some(folder.into()),
            ..Self::of_links()
        }
    }

    /// Whether no entry may be passed over.
    pub fn needs_all(&self) -> bool {
        !self.keys.is_empty() || self.kept.is_some()
    }

    /// Whether the entry is too new to be signed, and must not pass for signed.
    pub fn withholds(&self, number: u64) -> bool {
        let is_newer = |own: &(Checkpoint, _)| own.0.size < number;
        self.summary.is_live && !self.keys.is_empty() && self.latest.as_ref().is_some_and(is_newer)
    }

    pub fn skip(&mut self) {
        (
            self.has_gaps,
            self.expected,
            self.time,
            self.summary.end,
            self.summary.is_sealed,
        ) = (true, None, None, None, false);
    }

    pub fn skim(&mut self, sealed_at: Option<u64>) {
        self.skip();
        self.expected = sealed_at;
    }

    pub fn admit(&mut self, kind: Kind, listed: &Listed) -> Fallible<()> {
        self.summary.files += 1;
        match (self.summary.kind.replace(kind), kind) {
            (Some(Kind::Segment), Kind::Log | Kind::Extract) => Err(mismatch(
                "this stands among the segments of an archive, and is none",
            )),
            (Some(Kind::Log), Kind::Segment) => Err(mismatch(
                "this is a segment of an archive, and a file before it is none",
            )),
            (_, Kind::Extract) if !listed.stem.is_empty() => Err(malformed(
                "this is an extract, which is read by itself and not in a folder",
            )),
            (_, Kind::Log) if self.needs_all() => Err(mismatch(
                "this is no part of an archive, so no checkpoint covers it",
            )),
            (_, Kind::Log) if self.needs_stamps => Err(malformed(
                "this is a log, whose entries have no labels and no times; those of an archive have",
            )),
            _ => Ok(()),
        }
    }

    pub fn begin(&mut self, header: &Header, listed: &Listed) -> Fallible<()> {
        let (start, summary): (u64, &mut Summary) = (header.start.entries(), &mut self.summary);
        if *summary.archive.get_or_insert(header.archive) != header.archive {
            return Err(mismatch(
                "this segment belongs to another archive than the one before it",
            ));
        }
        let problem: Option<String> = match self.expected {
            Some(before) if before < start => Some(format!(
                "entries {} to {start} are missing before this segment",
                before + 1
            )),
            Some(before) if before > start => Some(format!(
                "this segment starts at entry {}, and the one before it goes on to {before}: it was moved or added",
                start + 1
            )),
            _ if summary.end.as_ref().is_some_and(|own| *own != header.start) => Some(
                "this segment does not follow the one before it: one of the two was altered".into(),
            ),
            _ if summary.end.is_some() && !summary.is_sealed => {
                Some("the segment before this one has lost its seal".into())
            }
            _ => (listed.name)
                .filter(|name| {
                    name.first != start + 1 || self.time.is_some_and(|own| !name.may_follow(own))
                })
                .map(|_| {
                    "this segment's name does not suit its place: it was renamed or moved".into()
                }),
        };
        problem.map_or(Ok(()), |own| Err(mismatch(own)))?;
        summary.start.get_or_insert_with(|| header.start.clone());
        (self.name, self.time) = (listed.name, None);
        self.compare(&header.start);
        Ok(())
    }

    pub fn begin_extract(&mut self, checkpoint: &Checkpoint) {
        self.latest = None;
        self.summary.checkpoint = Some(checkpoint.clone());
    }

    fn compare(&mut self, position: &Position) {
        for (checkpoint, fits) in self.latest.iter_mut().chain(&mut self.kept) {
            *fits = fits.or(checkpoint.fits(&position.tree));
        }
    }

    pub fn follow(&mut self, entry: &Entry, position: &Position) -> Fallible<()> {
        self.compare(position);
        if self
            .latest
            .as_ref()
            .is_some_and(|own| own.0.size + 1 == entry.number)
        {
            // A writer may have come, and even gone, since the checkpoint was read.
            let is_newer = |home: &Path| matches!(Checkpoint::of_folder(home), Ok(Some(own)) if own.size >= entry.number);
            self.summary.is_live =
                self.is_being_written() || self.home.as_deref().is_some_and(is_newer);
        }
        self.time = self.time.max(entry.time);
        let (number, summary): (u64, &mut Summary) = (entry.number, &mut self.summary);
        let problem: &str = match &entry.content {
            _ if self.name.is_some_and(|own| Some(own.since) > entry.time) => {
                "is older than its segment's name says: that was renamed"
            }
            Content::Event(Event::Erasure(named)) if named.meets(number, u64::MAX) => {
                "erases entries that do not precede it"
            }
            Content::Event(Event::Retirement(entries)) if *entries >= number => {
                "retires entries that do not precede it"
            }
            content => {
                match content {
                    Content::Record(..) => {}
                    Content::Erased(_) => summary.erased.add(number, number),
                    Content::Event(Event::Erasure(named)) => summary.erasures.join(named),
                    Content::Event(Event::Retirement(entries)) => {
                        summary.retired = summary.retired.max(*entries)
                    }
                    Content::Event(Event::Repair(_)) => summary.repairs.add(number, number),
                }
                return Ok(());
            }
        };
        Err(mismatch(format!(
            "line {}: this entry {problem}",
            entry.line
        )))
    }

    pub fn end(&mut self, position: Position, seal: Option<&Seal>) -> Fallible<()> {
        (self.expected, self.summary.is_sealed) = (Some(position.entries()), seal.is_some());
        self.summary.end = Some(position);
        self.of_seal = seal.and_then(|own| own.checkpoint.clone());
        self.of_seal
            .iter()
            .try_for_each(|own| own.signer(&self.keys).map(drop))
    }

    /// `name` is that of the whole.
    pub fn finish(&mut self, name: &str) -> Fallible<()> {
        self.is_through = true;
        let checked: Fallible<()> = match self.summary.kind {
            Some(Kind::Log) => Ok(()),
            Some(Kind::Extract) => self.check_extract(),
            Some(Kind::Segment) | None if self.has_gaps => Ok(()),
            Some(Kind::Segment) | None => self.check_whole(),
        };
        checked.map_err(|error| framing::within(error, name))?;
        let is_being_written =
            || self.summary.kind == Some(Kind::Segment) && self.is_being_written();
        let torn_end: Option<Error> = self
            .torn_end
            .as_ref()
            .is_some_and(|_| !is_being_written())
            .then(|| self.torn_end.take())
            .flatten();
        self.summary.is_torn = torn_end.is_some();
        torn_end.map_or(Ok(()), Err)
    }

    /// A writer may also have come while the files were read.
    fn is_being_written(&self) -> bool {
        self.summary.is_live || self.home.as_deref().is_some_and(is_live)
    }

    fn check_extract(&mut self) -> Fallible<()> {
        if self.kept.is_some() {
            return Err(malformed(
                "an extract cannot show that its checkpoint goes on from another",
            ));
        }
        self.check_signature()
    }

    fn check_whole(&mut self) -> Fallible<()> {
        let [start, end]: [u64; 2] = [&self.summary.start, &self.summary.end]
            .map(|own| own.as_ref().map_or(0, Position::entries));
        let is_folder: bool = self.summary.is_folder;
        let of_seal: Option<Checkpoint> = self.of_seal.take().filter(|_| !is_folder);
        self.summary.checkpoint = match self.latest.clone() {
            _ if of_seal.is_some() => of_seal,
            Some((own, _)) if own.size > end && (is_folder || !self.summary.is_sealed) => {
                return Err(mismatch(format!(
                    "its checkpoint covers {} entries, and it ends after {end}: the rest were removed",
                    own.size
                )));
            }
            Some((_, Some(false))) => {
                return Err(mismatch(
                    "its checkpoint does not match its entries: they were altered, and their digests made anew",
                ));
            }
            Some((own, fits)) => (fits.is_some() || end == 0).then_some(own),
            None => None,
        };
        self.check_kept(start, end)?;
        let unnamed: Numbers = self.summary.erased.without(&self.summary.erasures);
        if is_folder && !unnamed.is_empty() {
            return Err(mismatch(format!(
                "no erasure names these entries, whose content was removed: {unnamed}"
            )));
        } else if is_folder && start > self.summary.retired {
            return Err(mismatch(format!(
                "entries {} to {start} are missing at its front, and no retirement names them",
                self.summary.retired + 1
            )));
        }
        self.check_signature()?;
        match self
            .summary
            .checkpoint
            .as_ref()
            .filter(|_| !self.keys.is_empty())
        {
            Some(own) if own.size < end && !self.summary.is_live => Err(mismatch(format!(
                "entries {} to {end} are not signed: they were added, or their writer stopped before its next sync",
                own.size + 1
            ))),
            Some(_) | None => Ok(()),
        }
    }

    fn check_kept(&self, start: u64, end: u64) -> Fallible<()> {
        let Some((Checkpoint { size, .. }, fits)) = &self.kept else {
            return Ok(());
        };
        match fits {
            Some(true) => Ok(()),
            Some(false) => Err(mismatch(format!(
                "its first {size} entries are not those of the kept checkpoint"
            ))),
            None if *size > end => Err(mismatch(format!(
                "the kept checkpoint covers {size} entries, and it ends after {end}: it was rolled back"
            ))),
            None => Err(malformed(format!(
                "the kept checkpoint covers {size} entries, and cannot be compared, since it starts after {start}"
            ))),
        }
    }

    fn check_signature(&mut self) -> Fallible<()> {
        if self.keys.is_empty() {
            return Ok(());
        }
        let missing = || {
            mismatch(format!(
                "no signature covers it: it was written without a key, or it is unsealed and no `{CHECKPOINT}` file is beside it"
            ))
        };
        let checkpoint: &Checkpoint = self
            .summary
            .checkpoint
            .as_ref()
            .filter(|own| own.has_signature())
            .ok_or_else(missing)?;
        let signer: &Verifier = checkpoint
            .signer(&self.keys)?
            .ok_or_else(|| mismatch("its checkpoint is signed, but not by the given key"))?;
        self.summary.signer = Some(signer.clone());
        Ok(())
    }
}
