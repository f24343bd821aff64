//! The segment that is being appended to.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use cau_runtime::framing::{BUFFER_BYTES, Durable, Statements};
use cau_runtime::{Digest, Limits, Record};

use super::Settings;
use crate::failure::Fallible;
use crate::folder::Folder;
use crate::folder::compression::Compression;
use crate::format::name::Name;
use crate::format::segment::{Header, Seal};
use crate::format::time::Time;

pub(super) struct OpenSegment {
    pub name: Name,
    /// Set once it is in the buffer.
    pub seal: Option<Seal>,
    file: Durable,
    statements: Statements,
}

impl OpenSegment {
    /// No reader ever meets it without its header.
    pub fn create(folder: &Folder, name: Name, header: &Header, limits: Limits) -> Fallible<Self> {
        let file: String = format!("{name}{}", Compression::None.extension());
        folder.replace_text(&file, &header.line())?;
        let path = folder.path.join(file);
        // One without entries would stand in the way of the next try.
        let file: Durable = Durable::of_segment(&path).inspect_err(|_| _ = folder.remove(&path))?;
        Ok(Self::of(file, name, Statements::new(limits)))
    }

    pub fn of(file: Durable, name: Name, statements: Statements) -> Self {
        Self {
            name,
            seal: None,
            file,
            statements,
        }
    }

    pub fn path(&self) -> &Path {
        &self.file.path
    }

    pub fn buffer(&mut self) -> &mut Vec<u8> {
        self.statements.buffer()
    }

    /// Whether an entry of this time, after so many, belongs in a new one.
    pub fn is_due(&self, entries: u64, time: Time, settings: &Settings) -> bool {
        let is_full: bool = self.file.length + self.statements.buffered() as u64
            >= settings.segment_bytes
            || time.since(self.name.since) >= settings.segment_age;
        self.seal.is_some() || time < self.name.since || is_full && entries >= self.name.first
    }

    /// On a full disk this fails, before anything of the next entry is taken in.
    pub fn make_room(&mut self) -> Fallible<()> {
        self.file.check_unbroken()?;
        if self.statements.buffered() >= BUFFER_BYTES {
            self.flush().map(drop)
        } else {
            Ok(())
        }
    }

    /// Adds the lines that the record needs, and gives its run and part.
    pub fn state(&mut self, record: &Record) -> Fallible<(Digest, Option<u32>)> {
        // What cannot be written now stays in the buffer, and the next call reports it.
        let mut is_working: bool = true;
        self.statements.add(record, |buffer| {
            is_working = is_working && self.file.write(buffer).is_ok()
        })
    }

    pub fn end(&mut self, seal: Seal) {
        self.buffer().extend(seal.line().bytes());
        self.seal = Some(seal);
    }

    /// Gives the file, to be synced.
    pub fn flush(&mut self) -> Fallible<Arc<File>> {
        self.file.write(self.statements.buffer())?;
        // One large record must not keep its memory for good.
        self.buffer().shrink_to(16 * BUFFER_BYTES);
        Ok(self.file.file.clone())
    }

    pub fn has_file(&self, file: &Arc<File>) -> bool {
        Arc::ptr_eq(&self.file.file, file)
    }

    /// Takes the outcome of that sync.
    pub fn synced(&mut self, outcome: io::Result<()>) -> Fallible<()> {
        Ok(self.file.sync_with(|_| outcome, File::sync_all)?)
    }

    pub fn sync(&mut self) -> Fallible<()> {
        let outcome: io::Result<()> = self.flush()?.sync_data();
        self.synced(outcome)
    }
}
