//! Reads a file or a folder as entries, whether it is a log, an archive, a segment or an extract.

mod ahead;
mod audit;
mod choice;
mod extract;
pub(crate) mod opening;
pub(crate) mod segment;
mod skim;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cau_runtime::framing;
use cau_runtime::{Digest, Limits, Record, Records, report};

use crate::failure::{Fallible, mismatch};
use crate::folder::{Listed, is_standard_input, list};
use crate::format::checkpoint::Checkpoint;
use crate::format::entry::{Content, Line};
use crate::format::key::Verifier;
use crate::format::time::Time;
use audit::Audit;
pub use audit::Summary;
pub use choice::Choice;
use extract::Extract;
pub use opening::Kind;
use opening::{Opened, Stream};
use segment::Segment;
use skim::Skim;

/// How often a folder is listed again, for segments that were begun while it was read.
const RELISTINGS: u8 = 3;
const ENTRIES_PER_REPORT: u64 = 256;

/// Is told how many bytes of how many are done. The second is 0 if it is not known.
pub type Progress = Arc<dyn Fn(u64, u64) + Send + Sync>;

/// How something is read.
#[derive(Clone, Default)]
pub struct Options {
    /// For reading, and for each replay.
    pub limits: Limits,
    /// The entries to give.
    pub choice: Choice,
    /// Unless there are none, one of them must have signed every entry.
    pub keys: Vec<Verifier>,
    /// An earlier checkpoint, which the archive must go on from.
    pub kept: Option<Checkpoint>,
    /// With more than one, they read ahead and replay the runs that draw on nothing.
    pub threads: usize,
    #[allow(missing_docs)]
    pub progress: Option<Progress>,
}

impl Options {
    pub(crate) fn report(&self, done: u64, all: u64) {
        self.progress.iter().for_each(|tell| tell(done, all));
    }

    /// To read something else under the same limits.
    pub(crate) fn choosing(&self, choice: Choice) -> Self {
        Self {
            limits: self.limits,
            progress: self.progress.clone(),
            choice,
            ..Self::default()
        }
    }
}

/// One whose digests hold. It has not been replayed.
#[derive(Clone)]
pub struct Entry {
    /// Counted from 1.
    pub number: u64,
    /// It covers all the entries before it too.
    pub digest: Digest,
    /// A log has none.
    pub time: Option<Time>,
    #[allow(missing_docs)]
    pub content: Content,
    /// As messages call it.
    pub file: Arc<str>,
    #[allow(missing_docs)]
    pub line: u64,
    pub(crate) inclusion: Option<Box<crate::format::entry::Inclusion>>,
}

impl Entry {
    /// `None` if it is erased, or is about the archive itself.
    pub fn record(&self) -> Option<&Record> {
        if let Content::Record(record, _) = &self.content {
            Some(record)
        } else {
            None
        }
    }

    /// By their keys.
    pub fn labels(&self) -> &[(String, String)] {
        if let Content::Record(_, Some(stamp)) = &self.content {
            &stamp.labels
        } else {
            &[]
        }
    }

    /// Checks that the line follows an entry with this digest.
    fn after(
        head: Digest,
        stated: Line,
        number: u64,
        file: &Arc<str>,
        line: u64,
    ) -> Fallible<Self> {
        let Line {
            digest,
            time,
            content,
            commitment,
            inclusion,
        } = stated;
        if commitment.after(head, time) != digest {
            return Err(mismatch(
                "this entry does not follow the one before it: an entry was removed, moved or altered",
            ));
        }
        Ok(Self {
            number,
            digest,
            time: Some(time),
            content,
            file: file.clone(),
            line,
            inclusion: inclusion.map(Box::new),
        })
    }
}

enum Source {
    Log(Records<Stream>),
    Segment(Segment),
    Skim(Skim),
    Extract(Extract),
}

struct Current {
    listed: Listed,
    name: Arc<str>,
    source: Source,
    packed: opening::Counter,
}

/// The chosen entries, in order. The first error ends them, and some show only after the last entry.
pub struct Reader {
    options: Options,
    path: PathBuf,
    waiting: VecDeque<Listed>,
    current: Option<Current>,
    /// The last file that was opened.
    last: Option<Listed>,
    audit: Audit,
    /// The number of the last entry that was read.
    number: u64,
    relistings: u8,
    /// Of the files that are done, and of all.
    bytes: (u64, u64),
    /// Kept for its allocation.
    text: Vec<u8>,
    has_ended: bool,
}

impl Reader {
    /// `-` is standard input.
    ///
    /// # Errors
    ///
    /// If a folder or its checkpoint cannot be read.
    pub fn open(path: &Path, options: Options) -> Fallible<Self> {
        let is_folder: bool = !is_standard_input(path) && path.is_dir();
        // The checkpoint comes first, so that a writer cannot get it ahead of the files.
        let audit: Audit = Audit::new(path, is_folder, &options)?;
        let files: Vec<Listed> = if is_folder {
            list(path)?
        } else {
            vec![Listed::alone(path)]
        };
        Ok(Self::of(path, files, audit, options))
    }

    pub(crate) fn of_files(folder: &Path, files: Vec<Listed>, options: Options) -> Self {
        Self::of(folder, files, Audit::of_links(), options)
    }

    fn of(path: &Path, files: Vec<Listed>, audit: Audit, options: Options) -> Self {
        Self {
            relistings: if audit.summary.is_folder {
                RELISTINGS
            } else {
                0
            },
            bytes: (0, files.iter().map(|own| own.bytes).sum()),
            options,
            path: path.into(),
            waiting: files.into(),
            current: None,
            last: None,
            audit,
            number: 0,
            text: Vec::new(),
            has_ended: false,
        }
    }

    /// Readers that give its entries a segment at a time, from the last segment to the first.
    pub fn backwards(mut self) -> impl Iterator<Item = Self> {
        let mut files: Vec<Listed> = Vec::new();
        if self.waiting.len() > 1 && self.waiting.iter().all(|own| own.name.is_some()) {
            while let Some(listed) = self.next_file() {
                files.push(listed);
            }
        }
        let (path, options, is_whole) = (self.path.clone(), self.options.clone(), files.is_empty());
        let part = move |listed: Listed| {
            Self::of(&path, vec![listed], Audit::of_part(&path), options.clone())
        };
        is_whole
            .then_some(self)
            .into_iter()
            .chain(files.into_iter().rev().map(part))
    }

    /// What has been found so far.
    pub fn summary(&self) -> &Summary {
        &self.audit.summary
    }

    /// The number of the last entry that was read, chosen or not.
    pub fn passed(&self) -> u64 {
        self.number
    }

    /// How many bytes of text the current file has given.
    pub fn offset(&self) -> u64 {
        self.current.as_ref().map_or(0, |own| match &own.source {
            Source::Log(records) => report::progress(records),
            Source::Segment(segment) => segment.lines.offset(),
            Source::Skim(skim) => skim.lines.offset(),
            Source::Extract(extract) => extract.lines.offset(),
        })
    }

    /// For a caller that replays entries some time after it has read them. Without it, runs keep
    /// their replays until the next entry is read.
    pub fn let_go(&mut self) {
        match self.current.as_mut().map(|own| &mut own.source) {
            Some(Source::Log(records)) => framing::let_go(records),
            Some(Source::Segment(segment)) => segment.lines.let_go(),
            Some(Source::Skim(skim)) => skim.lines.let_go(),
            Some(Source::Extract(extract)) => extract.lines.let_go(),
            None => {}
        }
    }

    /// After an error, the file that was being read. `None` if all of them were through.
    pub(crate) fn stopped_in(&self) -> Option<&Listed> {
        self.last.as_ref().filter(|_| !self.audit.is_through)
    }

    /// The next one that may have a chosen entry.
    fn next_file(&mut self) -> Option<Listed> {
        loop {
            let listed: Listed = self.waiting.pop_front()?;
            if self.options.choice.may_be_in(&listed, self.waiting.front())
                || self.audit.needs_all()
            {
                return Some(listed);
            }
            self.bytes.0 += listed.bytes;
            self.audit.skip();
        }
    }

    fn open_file(&mut self, listed: Listed, may_skim: bool) -> Fallible<()> {
        self.last = Some(listed.clone());
        let name: Arc<str> = opening::name(&listed.path).into();
        let Opened {
            kind,
            bytes,
            packed,
        } = opening::open(&listed)?;
        self.audit.admit(kind, &listed)?;
        let mut source: Source = match kind {
            Kind::Log => Source::Log(framing::log(bytes, self.options.limits)?),
            Kind::Extract => {
                Source::Extract(Extract::open(bytes, name.clone(), self.options.limits)?)
            }
            Kind::Segment
                if may_skim
                    && !self.audit.needs_all()
                    && !is_standard_input(&listed.path)
                    && skim::suits(&self.options.choice, &listed) =>
            {
                match Skim::open(bytes, name.clone(), &self.options, &mut self.text) {
                    Some(skim) => Source::Skim(skim),
                    None => return self.open_file(listed, false),
                }
            }
            Kind::Segment => Source::Segment(Segment::open(
                bytes,
                name.clone(),
                self.options.limits,
                false,
            )?),
        };
        match &mut source {
            Source::Log(records) => framing::verify_ahead(records, self.options.threads),
            Source::Segment(segment) => segment.verify_ahead(self.options.threads),
            Source::Skim(_) | Source::Extract(_) => {}
        }
        match &source {
            Source::Log(_) => {}
            Source::Segment(Segment { header, .. }) | Source::Skim(Skim { header, .. }) => {
                self.audit.begin(header, &listed)?
            }
            Source::Extract(extract) => self.audit.begin_extract(&extract.header.checkpoint),
        }
        self.current = Some(Current {
            listed,
            name,
            source,
            packed,
        });
        Ok(())
    }

    /// `None` at the end of the current file.
    fn next_in_file(&mut self) -> Fallible<Option<Entry>> {
        let Some(Current {
            listed,
            name,
            source,
            ..
        }) = &mut self.current
        else {
            return Ok(None);
        };
        let (entry, is_torn): (Fallible<Option<Entry>>, bool) = match source {
            Source::Log(records) => {
                let entry = records.next().transpose().map(|record| {
                    record.map(|record| Entry {
                        number: self.number + 1,
                        digest: records.head(),
                        time: None,
                        content: Content::Record(record, None),
                        file: name.clone(),
                        line: records.line(),
                        inclusion: None,
                    })
                });
                (entry, report::is_torn(records))
            }
            Source::Extract(extract) => (extract.next(), false),
            Source::Segment(segment) => {
                let entry: Fallible<Option<Entry>> = segment.next();
                match &entry {
                    Ok(Some(entry)) => self.audit.follow(entry, &segment.position)?,
                    Ok(None) | Err(_) => self
                        .audit
                        .end(segment.position.clone(), segment.seal.as_ref())?,
                }
                (entry, segment.lines.is_torn() && segment.seal.is_none())
            }
            Source::Skim(skim) => match skim.next() {
                Ok(entry) => {
                    self.audit.skim(skim.sealed_at);
                    (Ok(entry), false)
                }
                // Reading all of it names the cause and the line.
                Err(_) => {
                    let listed: Listed = listed.clone();
                    self.audit.skip();
                    return self
                        .open_file(listed, false)
                        .and_then(|()| self.next_in_file());
                }
            },
        };
        match entry {
            Err(error) if is_torn && self.waiting.is_empty() => {
                self.audit.torn_end = Some(framing::within(error, name));
                Ok(None)
            }
            entry => entry,
        }
    }

    fn step(&mut self) -> Fallible<Option<Entry>> {
        loop {
            let within = |own: &Self, error| {
                framing::within(
                    error,
                    opening::name(own.last.as_ref().map_or(&own.path, |last| &last.path)),
                )
            };
            if let Some(entry) = self.next_in_file().map_err(|error| within(self, error))? {
                let is_new: bool = entry.number > self.number;
                self.number = self.number.max(entry.number);
                if entry.number.is_multiple_of(ENTRIES_PER_REPORT) {
                    let packed: Option<u64> =
                        self.current.as_ref().and_then(|own| own.packed.get());
                    self.options
                        .report(self.bytes.0 + packed.unwrap_or(self.offset()), self.bytes.1);
                }
                if is_new
                    && self.options.choice.takes(&entry)
                    && !self.audit.withholds(entry.number)
                {
                    return Ok(Some(entry));
                }
                continue;
            }
            self.bytes.0 += self.current.take().map_or(0, |own| own.listed.bytes);
            self.options.report(self.bytes.0, self.bytes.1);
            if self.waiting.is_empty() && self.relistings > 0 && self.audit.summary.is_sealed {
                let last: &str = self.last.as_ref().map_or("", |own| &own.stem);
                self.waiting.extend(
                    list(&self.path)?
                        .into_iter()
                        .filter(|own| *own.stem > *last),
                );
                self.relistings -= 1;
            }
            match self.next_file() {
                Some(listed) => self
                    .open_file(listed, true)
                    .map_err(|error| within(self, error))?,
                None => return self.audit.finish(&opening::name(&self.path)).map(|()| None),
            }
        }
    }
}

impl Iterator for Reader {
    type Item = Fallible<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        let step: Option<Self::Item> = (!self.has_ended).then(|| self.step())?.transpose();
        self.has_ended = !matches!(step, Some(Ok(_)));
        step
    }
}
