//! A file as its records, one at a time.

use std::any::Any;
use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use super::ahead::{NewNotes, Prepared};
use super::capacity::Capacity;
use super::contents::Contents;
use super::earlier::Earlier;
use super::json::Json;
use super::span::Span;
use super::text::{Object, Objects};
use super::write::{Additions, Lines};
use super::{Digest, malformed, version};
use crate::base::fault::{Fallible, Fault};
use crate::base::limits::Limits;
use crate::run::Subject;

const CHUNK_BYTES: usize = 16 << 10;

/// The entries of a file. The first error ends them.
pub(crate) struct Reader<R> {
    pub(super) objects: Objects<R>,
    pub(super) contents: Contents,
    has_ended: bool,
}

impl<R> Reader<R> {
    /// The line that the last object starts on.
    pub fn line(&self) -> u64 {
        self.objects.line
    }
}

impl Reader<Span> {
    /// Reads a file as far as it goes now, or a pipe to its end.
    pub fn of_file(file: File) -> io::Result<Self> {
        let metadata: std::fs::Metadata = file.metadata()?;
        Ok(if metadata.is_file() {
            Self::of_start(&Arc::new(file), metadata.len())
        } else {
            Self::new(Span::of_pipe(file))
        })
    }

    pub(super) fn of_start(file: &Arc<File>, length: u64) -> Self {
        Self::with(Span::new(file, 0..length), Earlier::new(Some(file.clone())))
    }
}

impl Reader<Box<dyn Read + Send>> {
    /// Reads a regular file as far as it goes now.
    pub fn boxed(file: &Arc<File>) -> io::Result<Self> {
        let span: Span = Span::new(file, 0..file.metadata()?.len());
        Ok(Self::with(Box::new(span), Earlier::new(Some(file.clone()))))
    }
}

impl<R: Read> Reader<R> {
    pub fn new(stream: R) -> Self {
        Self::with(stream, Earlier::new(None))
    }

    fn with(reader: R, earlier: Earlier) -> Self {
        let contents: Contents = Contents::new(earlier);
        let limits: Limits = contents.limits;
        let objects: Objects<R> = Objects::new(reader, Capacity::of(&limits), CHUNK_BYTES);
        Self {
            objects,
            contents,
            has_ended: false,
        }
        .limits(limits)
    }

    pub fn limits(mut self, limits: Limits) -> Self {
        (self.contents.limits, self.objects.capacity) = (limits, Capacity::of(&limits));
        self.objects.blocks.prepare_with(self.contents.preparer());
        self
    }

    /// Has so many threads read ahead, and replay the runs that draw on nothing.
    pub fn verify_ahead(&mut self, threads: usize, new_notes: Option<NewNotes>) {
        (self.objects.blocks.threads, self.objects.blocks.new_notes) = (threads, new_notes);
    }

    /// Lets go of the runs whose replays have grown too large, as reading a further entry would.
    pub fn let_go(&mut self) {
        self.contents.let_go();
        self.objects.blocks.let_go(self.contents.replay_bytes());
    }

    pub fn head(&self) -> Digest {
        self.contents.head
    }

    /// How many bytes have been read.
    pub fn offset(&self) -> u64 {
        self.objects.offset
    }

    /// Whether reading stopped because the file ends within an entry, and all before that holds.
    pub fn is_torn(&self) -> bool {
        self.objects.is_torn
    }

    pub fn is_utf16(&self) -> bool {
        self.objects.is_utf16()
    }

    /// For a file whose header and entries are the caller's. With `is_continued`, it notes what
    /// [`hand_over`](Self::hand_over) gives.
    pub fn without_header(mut self, is_continued: bool) -> Self {
        self.contents.version = Some(version::NEWEST);
        self.contents.additions = is_continued.then(Additions::default);
        self
    }

    /// Tells a writer what the lines since the last call have stated.
    pub fn hand_over(&mut self, lines: &mut Lines) {
        self.contents
            .additions
            .iter_mut()
            .for_each(|found| lines.adopt(found));
    }

    /// Reads up to the next line that states no program, snapshot or run, and hands `take` its JSON,
    /// its text and its number.
    pub fn next_frame<T>(
        &mut self,
        take: impl FnOnce(&mut Contents, &Json<'_>, &[u8], u64) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let mut take: Option<_> = Some(take);
        loop {
            while self.step_prepared(false)?.is_some() {}
            let step = self.step_with(|contents, object| {
                let has = |key: &str| object.json.get(key).is_some();
                match take
                    .take_if(|_| has("entry") || !["inputs", "code", "table"].into_iter().any(has))
                {
                    Some(take) => {
                        take(contents, object.json, object.text.bytes, object.text.line).map(Some)
                    }
                    None => contents.line(object).map(|_| None),
                }
            });
            if let frame @ (Some(Some(_)) | None) = step? {
                return Ok(frame.flatten());
            }
        }
    }

    /// Reads up to the next such line and hands `take` what `read` makes of its notes, if nothing else
    /// before it needs a JSON tree. Otherwise it stops short of that.
    pub fn next_noted<N, T>(
        &mut self,
        read: impl FnOnce(&dyn Any, usize) -> Option<N>,
        take: impl FnOnce(&mut Contents, N, u64) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        while self.step_prepared(false)?.is_some() {}
        let taken = self
            .objects
            .next_noted(read)
            .map(|noted| take(&mut self.contents, noted, self.objects.line));
        taken.transpose().map_err(|problem| self.placed(problem))
    }

    /// Reads the next line, which may complete a record.
    pub(super) fn step(&mut self) -> Fallible<Option<Option<Subject>>> {
        match self.step_prepared(true)? {
            None => self.step_with(Contents::line),
            step => Ok(step),
        }
    }

    /// The same for a line that has been prepared, if the next is one.
    #[inline(always)]
    fn step_prepared(&mut self, takes_entries: bool) -> Fallible<Option<Option<Subject>>> {
        let contents: &mut Contents = &mut self.contents;
        if contents.version.is_none() {
            return Ok(None);
        }
        self.objects.blocks.let_go(contents.replay_bytes());
        let is_wanted =
            |line: &Prepared| (takes_entries || line.entry.is_none()) && contents.fits(line);
        let step = (self.objects.next_prepared(is_wanted)).and_then(|next| {
            next.map(|(line, text)| contents.prepared(line, text))
                .transpose()
        });
        step.map_err(|problem| self.placed(problem))
    }

    fn step_with<T>(
        &mut self,
        take: impl FnOnce(&mut Contents, &Object<'_>) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let problem: Box<Fault> = match self
            .objects
            .next(|object| take(&mut self.contents, &object))
        {
            Ok(None) if self.contents.version.is_none() => malformed("the file is empty"),
            Ok(None) if self.contents.awaits_entry => {
                self.objects.is_torn = true;
                malformed(
                    "the file is cut short after this line, before the entry that it belongs to",
                )
            }
            Ok(None) => return self.check_reach().map(|()| None),
            Ok(step) => return Ok(step),
            Err(fault) => fault,
        };
        if self.objects.is_torn {
            self.check_reach()
                .inspect_err(|_| self.objects.is_torn = false)?;
        }
        Err(self.placed(problem))
    }

    fn placed(&mut self, problem: Box<Fault>) -> Box<Fault> {
        let mut problem: Box<Fault> = on_line(self.line(), problem);
        if let Some(error) = self.objects.io_error.take() {
            problem.source = Some(Arc::new(error));
        }
        problem
    }

    fn check_reach(&mut self) -> Fallible<()> {
        let unreached: Option<(u64, Box<Fault>)> = self.contents.first_unreached()?;
        unreached.map_or(Ok(()), |(line, fault)| Err(on_line(line, fault)))
    }
}

fn on_line(line: u64, mut fault: Box<Fault>) -> Box<Fault> {
    (fault.message, fault.line) = (format!("line {line}: {}", fault.message), Some(line));
    fault
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Fallible<Subject>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.has_ended {
            match self.step() {
                Ok(Some(None)) => {}
                Ok(Some(Some(record))) => return Some(Ok(record)),
                ended => {
                    self.has_ended = true;
                    return ended.err().map(Err);
                }
            }
        }
        None
    }
}
