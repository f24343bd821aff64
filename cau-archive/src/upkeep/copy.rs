//! Writes entries that were read into a new file, with only the runs that they reach.

use std::io::{self, Write};
use std::path::Path;

use cau_runtime::Limits;
use cau_runtime::framing::{BUFFER_BYTES, Statements};

use crate::failure::{Fallible, cannot, malformed};
use crate::format::entry::{Content, write_line};
use crate::read::Entry;

pub(super) struct Copy<'c> {
    statements: Statements,
    out: &'c mut dyn Write,
    path: &'c Path,
}

impl<'c> Copy<'c> {
    /// `path` is for messages.
    pub fn new(header: &str, out: &'c mut dyn Write, path: &'c Path, limits: Limits) -> Self {
        let mut statements: Statements = Statements::new(limits);
        statements.buffer().extend(header.bytes());
        Self {
            statements,
            out,
            path,
        }
    }

    pub fn add(&mut self, entry: &Entry) -> Fallible<()> {
        let time = entry
            .time
            .ok_or_else(|| malformed("the entry of a log has no place in an archive"))?;
        if let Some(record) = entry.record() {
            self.statements.add(record, |_| {})?;
        }
        write_line(self.statements.buffer(), entry.digest, time, |out| {
            match &entry.content {
                Content::Record(record, stamp) => {
                    stamp.iter().for_each(|own| own.of(record).write(out))
                }
                Content::Erased(digest) => out.extend(format!("\"erased\":\"{digest}\"").bytes()),
                Content::Event(event) => out.extend(event.member().bytes()),
            }
            out.extend(
                entry
                    .inclusion
                    .iter()
                    .flat_map(|own| own.members().into_bytes()),
            );
        });
        if self.statements.buffered() >= BUFFER_BYTES {
            self.flush("")
        } else {
            Ok(())
        }
    }

    /// Writes out the buffer, and then `end`.
    pub fn flush(&mut self, end: &str) -> Fallible<()> {
        let buffer: &mut Vec<u8> = self.statements.buffer();
        buffer.extend(end.bytes());
        let written: io::Result<()> = self.out.write_all(buffer);
        buffer.clear();
        written.map_err(cannot("write", self.path))
    }
}
