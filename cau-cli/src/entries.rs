//! The entries of a file, one at a time.

use std::fmt;
use std::rc::Rc;
use std::time::{Duration, Instant};

use cau_runtime::{Digest, Error, Record};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::Source;
use crate::choice::Choice;
use crate::input::{self, Input};
use crate::problem::Problem;
use crate::text::counted;

/// A file that is through sooner gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// A record whose digests and place in the chain hold. It has not been replayed.
pub struct Entry {
    /// Counted from 1.
    pub number: u64,
    pub record: Record,
    /// The log's head when this was its last entry.
    pub head: Digest,
    line: u64,
    file: Rc<str>,
}

impl Entry {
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

/// Gives at least one item, and none after a problem.
pub struct Entries {
    pub file: Rc<str>,
    input: Input,
    count: u64,
    has_ended: bool,
    progress: Option<(Instant, ProgressBar)>,
}

impl Entries {
    pub fn open(source: &Source) -> Result<Self, Problem> {
        let file: Rc<str> = if input::is_standard(&source.file) {
            "standard input".into()
        } else {
            source.file.to_string_lossy().into()
        };
        let input =
            input::open(&source.file, source.limits()).map_err(|problem| problem.within(&file))?;
        Ok(Self {
            file,
            input,
            count: 0,
            has_ended: false,
            progress: None,
        })
    }

    /// Draws a bar on standard error if that is a terminal and the file takes long. It is for
    /// commands that print nothing meanwhile.
    pub fn with_progress(mut self) -> Self {
        let (bar, template) = match self.input.length {
            Some(length) => (
                ProgressBar::new(length),
                "{wide_bar} {percent}%, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{spinner} {bytes} read"),
        };
        if let (false, Ok(style)) = (bar.is_hidden(), ProgressStyle::with_template(template)) {
            let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
            self.progress = Some((Instant::now(), bar));
        }
        self
    }

    /// Takes the bar off the terminal while something else is printed.
    pub fn interrupt(&self, print: impl FnOnce()) {
        match self.shown_bar() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    fn shown_bar(&self) -> Option<&ProgressBar> {
        let (start, bar) = self.progress.as_ref()?;
        (start.elapsed() > PATIENCE).then_some(bar)
    }

    pub fn bytes_read(&self) -> u64 {
        self.input.reader.bytes_read()
    }

    /// Whether the problem that ended the entries is that the file stops within one.
    pub fn is_torn(&self) -> bool {
        self.input.reader.is_torn()
    }

    /// Reads up to the chosen entry and no further.
    pub fn choose(mut self, choice: &Choice) -> Result<Entry, Problem> {
        for entry in &mut self {
            let entry = entry?;
            if choice.is(entry.number, &entry.record) {
                return Ok(entry);
            }
        }
        let message = format!(
            "there is no {choice} among its {}; `cau list` shows them",
            counted(self.count, "entry", "entries")
        );
        Err(Problem::unusable(message).within(&self.file))
    }

    pub fn choose_last(mut self) -> Result<Entry, Problem> {
        let last = self.by_ref().try_fold(None, |_, entry| entry.map(Some))?;
        last.ok_or_else(|| no_record().within(&self.file))
    }
}

/// A record that is cut after its first line looks like an empty log, and must not pass.
fn no_record() -> Problem {
    Problem::unusable("it holds no record: it is an empty log, or was cut short")
}

impl Iterator for Entries {
    type Item = Result<Entry, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let problem: Option<Problem> = match self.input.reader.next() {
            Some(Ok(record)) => {
                self.count += 1;
                if let Some(bar) = self.shown_bar() {
                    bar.set_position(self.input.reader.bytes_read());
                }
                return Some(Ok(Entry {
                    number: self.count,
                    record,
                    head: self.input.reader.head(),
                    line: self.input.reader.line(),
                    file: self.file.clone(),
                }));
            }
            Some(Err(error)) => Some(Problem::of_reading(&error)),
            None => (self.count == 0).then(no_record),
        };
        (self.has_ended, self.progress) = (true, None);
        problem.map(|problem| Err(problem.within(&self.file)))
    }
}
