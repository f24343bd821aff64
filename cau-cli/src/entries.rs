//! The chosen entries of a file or a folder, one at a time.

use std::fmt;
use std::sync::Arc;

use cau_archive::tools::{self, Content, Numbers, Options, Reader, Summary};
use cau_runtime::report::{self, Test};
use cau_runtime::{Error, Record};

use crate::arguments::{Selection, Source};
use crate::choice::Choice;
use crate::console::Console;
use crate::problem::Problem;
use crate::progress::Bar;
use crate::text::counted;

/// A record whose digests and place in the chain hold. It has not been replayed.
pub struct Entry {
    /// Counted from 1.
    pub number: u64,
    pub record: Record,
    line: u64,
    file: Arc<str>,
}

impl Entry {
    /// `None` if it has no record.
    pub fn of(entry: &tools::Entry) -> Option<Self> {
        Some(Self {
            number: entry.number,
            record: entry.record()?.clone(),
            line: entry.line,
            file: entry.file.clone(),
        })
    }

    pub fn verify(&self) -> Result<(), Problem> {
        self.record
            .verify()
            .map_err(|error| Problem::of_replay(&error).within(self))
    }

    /// A replay that is watched needs more than one that is only checked.
    pub fn unexplained(&self, replay: &Error) -> Problem {
        Problem::of_replay(replay)
            .within("it verifies, but cannot be explained")
            .within(self)
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: entry {} (line {})",
            self.file, self.number, self.line
        )
    }
}

/// Gives no item after a problem.
pub struct Entries {
    pub file: String,
    pub bar: Bar,
    pub options: Options,
    reader: Reader,
    /// For `--entry last`, the segments that come before the reader's.
    earlier: Box<dyn Iterator<Item = Reader>>,
    choice: Option<Choice>,
    /// Each with whether any record has had its path.
    tests: Vec<(Test, bool)>,
    /// How many have been looked at, and how many of them had a record.
    counts: (u64, u64),
    is_narrowed: bool,
    has_found: bool,
    has_ended: bool,
}

impl Entries {
    pub fn open(source: &Source, selection: &Selection) -> Result<Self, Problem> {
        Self::open_with(source, selection, Options::default())
    }

    pub fn open_with(
        source: &Source,
        selection: &Selection,
        mut options: Options,
    ) -> Result<Self, Problem> {
        let (file, bar): (String, Bar) = (source.name(), Bar::new());
        (options.limits, options.progress) = (source.limits(), Some(bar.progress()));
        let Selection {
            entry,
            labels,
            since,
            until,
            tests,
        } = selection.clone();
        let numbers: Option<Numbers> = if let Some(Choice::Number(own)) = entry {
            Some(Numbers::from_iter([(own, own)]))
        } else {
            None
        };
        options.choice = tools::Choice {
            labels,
            since,
            until,
            numbers,
        };
        let whole: Reader = Reader::open(&source.file, options.clone())
            .map_err(|error| Problem::of_reading(&error))?;
        let mut readers: Box<dyn Iterator<Item = Reader>> = match entry {
            Some(Choice::Last) => Box::new(whole.backwards()),
            Some(_) | None => Box::new(std::iter::once(whole)),
        };
        Ok(Self {
            reader: readers.next().ok_or_else(|| no_record().within(&file))?,
            file,
            bar,
            options,
            earlier: readers,
            choice: entry,
            tests: tests.into_iter().map(|own| (own, false)).collect(),
            counts: (0, 0),
            is_narrowed: selection.narrows(),
            has_found: false,
            has_ended: false,
        })
    }

    pub fn summary(&self) -> &Summary {
        self.reader.summary()
    }

    /// Of the current file.
    pub fn bytes_read(&self) -> u64 {
        self.reader.offset()
    }

    /// Frees what the replays of earlier entries have kept.
    pub fn let_go(&mut self) {
        self.reader.let_go();
    }

    /// Prints while the bar is off the terminal.
    pub fn print(&self, console: &mut Console, text: impl fmt::Display) {
        self.bar.interrupt(|| {
            console.print(text);
            if self.bar.is_shown() {
                console.flush();
            }
        });
    }

    fn is_chosen(&mut self, entry: &tools::Entry) -> Result<bool, Problem> {
        self.counts = (
            self.counts.0 + 1,
            self.counts.1 + u64::from(entry.record().is_some()),
        );
        let Some(record) = entry.record() else {
            return Ok(
                self.tests.is_empty() && matches!(self.choice, Some(Choice::Number(_)) | None)
            );
        };
        let mut is_chosen: bool = self.choice.as_ref().is_none_or(|own| own.suits(record));
        for (test, has_path) in &mut self.tests {
            let within = |error: Error| {
                Problem::unusable(error).within(format_args!(
                    "{}: entry {}: --where",
                    entry.file, entry.number
                ))
            };
            let holds: Option<bool> = report::holds(record, test).map_err(within)?;
            (*has_path, is_chosen) = (
                *has_path || holds.is_some(),
                is_chosen && holds == Some(true),
            );
        }
        Ok(is_chosen)
    }

    fn next_in_reader(&mut self) -> Result<Option<tools::Entry>, Problem> {
        while let Some(entry) = self
            .reader
            .next()
            .transpose()
            .map_err(|error| Problem::of_reading(&error))?
        {
            if self.is_chosen(&entry)? {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    fn last_chosen(&mut self) -> Result<Option<tools::Entry>, Problem> {
        loop {
            let mut last: Option<tools::Entry> = None;
            while let Some(entry) = self.next_in_reader()? {
                last = Some(entry);
            }
            match last.is_none().then(|| self.earlier.next()).flatten() {
                Some(reader) => self.reader = reader,
                None => return Ok(last),
            }
        }
    }

    /// Why it is a problem that there are no more, if it is.
    fn lack(&self) -> Option<Problem> {
        let unknown: Option<&(Test, bool)> =
            self.tests.iter().find(|own| !own.1 && self.counts.1 > 0);
        Some(Problem::unusable(match (unknown, &self.choice) {
            (Some((test, _)), _) => format!(
                "no entry has `{}`, which --where asks about; `cau explain` shows the inputs",
                test.path
            ),
            _ if self.has_found => return None,
            (_, Some(Choice::Last) | None) if self.summary().files == 0 && !self.is_narrowed => {
                "cannot be read: this folder has no file whose name ends in .jsonl, .jsonl.gz or .jsonl.zst".into()
            }
            (_, Some(Choice::Last) | None) if self.counts.0 == 0 && !self.is_narrowed => {
                return Some(no_record());
            }
            (_, None) => return None,
            (_, Some(Choice::Last)) => {
                "no entry with a record is chosen; `cau list` shows them all".into()
            }
            (_, Some(choice))
                if self.is_narrowed || self.summary().kind != Some(tools::Kind::Log) =>
            {
                format!(
                    "there is no {choice} among those that are chosen; `cau list` shows them all"
                )
            }
            (_, Some(choice)) => {
                format!(
                    "there is no {choice} among its {}; `cau list` shows them",
                    counted(self.reader.passed(), "entry", "entries")
                )
            }
        }))
    }

    /// The next one, whatever it holds. Reading stops at an entry that is chosen by its number.
    pub fn next_of_any_kind(&mut self) -> Option<Result<tools::Entry, Problem>> {
        (!self.has_ended).then_some(())?;
        let next = if let Some(Choice::Last) = self.choice {
            self.last_chosen()
        } else {
            self.next_in_reader()
        };
        let next = next
            .transpose()
            .or_else(|| self.lack().map(|problem| Err(problem.within(&self.file))));
        self.has_found |= matches!(next, Some(Ok(_)));
        self.has_ended = !matches!(
            (&next, &self.choice),
            (Some(Ok(_)), Some(Choice::DigestStart(_)) | None)
        );
        if self.has_ended {
            self.bar.clear();
        }
        next
    }

    /// The numbers of those with a record.
    pub fn numbers(&mut self) -> Result<Numbers, Problem> {
        self.map(|entry| entry.map(|own| (own.number, own.number)))
            .collect()
    }

    /// The one that `--entry` names, or else the last, verified.
    pub fn one(source: &Source, selection: &Selection) -> Result<Entry, Problem> {
        let selection: Selection = Selection {
            entry: selection.entry.clone().or(Some(Choice::Last)),
            ..selection.clone()
        };
        let mut entries: Self = Self::open(source, &selection)?;
        let entry: Entry = entries
            .next()
            .ok_or_else(|| no_record().within(&entries.file))??;
        entries.bar.clear();
        entry.verify().map(|()| entry)
    }
}

/// A record that is cut after its first line looks like an empty log, and must not pass.
fn no_record() -> Problem {
    Problem::unusable("it holds no record: it is an empty log, or was cut short")
}

/// Those with a record.
impl Iterator for Entries {
    type Item = Result<Entry, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let entry: tools::Entry = match self.next_of_any_kind()? {
                Ok(entry) => entry,
                Err(problem) => return Some(Err(problem)),
            };
            let cause: &str = match entry.content {
                Content::Record(..) => return Entry::of(&entry).map(Ok),
                _ if self.choice.is_none() => continue,
                Content::Erased(_) => "was erased",
                Content::Event(_) => "tells of the archive itself, and has no record",
            };
            return Some(Err(Problem::unusable(format!(
                "entry {} {cause}",
                entry.number
            ))
            .within(&self.file)));
        }
    }
}

/// Says so if the last entry was taken for want of a choice.
pub fn remark_on_default(entry: &Entry, selection: &Selection, verb: &str, console: &mut Console) {
    let number: u64 = entry.number;
    match selection.entry {
        None if selection.narrows() => console.remark(&format!(
            "{verb} entry {number}, the last that is chosen; --entry chooses another"
        )),
        None if number > 1 => console.remark(&format!(
            "{verb} the last of {number} entries; --entry chooses another"
        )),
        Some(_) | None => {}
    }
}
