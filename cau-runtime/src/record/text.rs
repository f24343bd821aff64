//! A file's bytes as JSON objects, whatever its encoding, line ends and indentation.

use std::any::Any;
use std::cell::Cell;
use std::io::{self, Read};

use super::ahead::Prepared;
use super::block::Blocks;
use super::capacity::Capacity;
use super::json::{self, Json};
use super::malformed;
use crate::base::fault::{ErrorKind, Fallible, Fault};

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Unknown,
    Utf8,
    Utf16 { big_endian: bool },
}

/// Gives the text of a UTF-8 or UTF-16 reader as UTF-8.
pub(super) struct Utf8<R> {
    reader: R,
    encoding: Encoding,
    /// Read and not decoded yet.
    raw: Vec<u8>,
    /// Decoded and not handed on yet.
    decoded: io::Cursor<Vec<u8>>,
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.encoding == Encoding::Unknown {
            self.reader.by_ref().take(2).read_to_end(&mut self.raw)?;
            self.encoding = match self.raw[..] {
                [0xFF, 0xFE] | [1..=255, 0] => Encoding::Utf16 { big_endian: false },
                [0xFE, 0xFF] | [0, 1..=255] => Encoding::Utf16 { big_endian: true },
                _ => {
                    self.decoded = io::Cursor::new(std::mem::take(&mut self.raw));
                    Encoding::Utf8
                }
            };
        }
        loop {
            let big_endian = match (self.decoded.read(out)?, self.encoding) {
                (0, Encoding::Utf16 { big_endian }) => big_endian,
                (0, _) => return self.reader.read(out),
                (count, _) => return Ok(count),
            };
            let at_end = self.reader.by_ref().take(8192).read_to_end(&mut self.raw)? == 0;
            let unit = if big_endian {
                u16::from_be_bytes
            } else {
                u16::from_le_bytes
            };
            let mut units: Vec<u16> = self
                .raw
                .as_chunks()
                .0
                .iter()
                .map(|pair| unit(*pair))
                .collect();
            units.pop_if(|last| !at_end && (0xD800..0xDC00).contains(last));
            self.raw.drain(..2 * units.len());
            if at_end && units.is_empty() {
                return Ok(0);
            }
            // A lone surrogate changes the text, which the digests then show.
            self.decoded = io::Cursor::new(String::from_utf16_lossy(&units).into_bytes());
        }
    }
}

/// How far a JSON text is from its end.
#[derive(Default)]
struct Nesting {
    depth: i64,
    in_string: bool,
    escaped: bool,
}

impl Nesting {
    fn scan(&mut self, bytes: &[u8]) {
        for byte in bytes {
            match (self.in_string, byte) {
                _ if self.escaped => self.escaped = false,
                (true, b'\\') => self.escaped = true,
                (_, b'"') => self.in_string = !self.in_string,
                (false, b'{' | b'[') => self.depth += 1,
                (false, b'}' | b']') => self.depth -= 1,
                _ => {}
            }
        }
    }
}

/// One object of a file.
pub(super) struct Object<'o> {
    pub json: &'o Json<'o>,
    pub text: Text<'o>,
}

/// What an object is written as, and where.
#[derive(Clone, Copy)]
pub(super) struct Text<'o> {
    /// In UTF-8.
    pub bytes: &'o [u8],
    pub line: u64,
    /// How many of the file's own bytes stand before its first line.
    pub start: u64,
}

pub(super) struct Objects<R> {
    pub blocks: Blocks<Utf8<R>>,
    buffer: Vec<u8>,
    pub capacity: Capacity,
    lines_read: u64,
    /// The line that the last object starts on.
    pub line: u64,
    /// Where that line starts.
    start: u64,
    /// How many of the file's own bytes have been taken.
    pub offset: u64,
    /// Whether the text ended in the middle of a line, as it does after a crash.
    pub is_torn: bool,
    pub io_error: Option<io::Error>,
}

impl<R: Read> Objects<R> {
    /// It reads `chunk` bytes at a time.
    pub fn new(reader: R, capacity: Capacity, chunk: usize) -> Self {
        let reader = Utf8 {
            reader,
            encoding: Encoding::Unknown,
            raw: Vec::new(),
            decoded: io::Cursor::default(),
        };
        Self {
            blocks: Blocks::new(reader, chunk),
            buffer: Vec::new(),
            capacity,
            start: 0,
            lines_read: 0,
            line: 1,
            offset: 0,
            is_torn: false,
            io_error: None,
        }
    }

    pub fn is_utf16(&self) -> bool {
        matches!(self.blocks.reader().encoding, Encoding::Utf16 { .. })
    }

    #[inline]
    fn ready<'b>(
        blocks: &'b mut Blocks<Utf8<R>>,
        io_error: &mut Option<io::Error>,
    ) -> Fallible<&'b [u8]> {
        blocks.ready().map_err(|error| {
            Fault::new(
                ErrorKind::Io,
                format!("cannot read the file: {}", io_error.insert(error)),
            )
        })
    }

    /// The next line, if it has been prepared and `is_wanted`.
    #[inline]
    pub fn next_prepared(
        &mut self,
        is_wanted: impl FnOnce(&Prepared) -> bool,
    ) -> Fallible<Option<(Prepared, Text<'_>)>> {
        if self.is_utf16() || Self::ready(&mut self.blocks, &mut self.io_error)?.is_empty() {
            return Ok(None);
        }
        Ok(self.blocks.prepared(is_wanted).map(|(prepared, bytes)| {
            let start: u64 = self.offset;
            self.buffer.clear();
            self.offset += bytes.len() as u64;
            self.lines_read += 1;
            self.line = self.lines_read;
            (
                prepared,
                Text {
                    bytes,
                    line: self.line,
                    start,
                },
            )
        }))
    }

    /// What `read` makes of the notes on the next line, if there are any. Then the line is taken.
    #[inline]
    pub fn next_noted<T>(&mut self, read: impl FnOnce(&dyn Any, usize) -> Option<T>) -> Option<T> {
        (!self.is_utf16()).then_some(())?;
        let (found, length): (T, usize) = self.blocks.noted(read)?;
        self.buffer.clear();
        self.offset += length as u64;
        self.lines_read += 1;
        self.line = self.lines_read;
        Some(found)
    }

    /// Adds a line to the buffer, or as much of one as may be held. Says whether there was one.
    fn read_line(&mut self) -> Fallible<bool> {
        let start = self.buffer.len();
        loop {
            let room = (self.capacity.line_bytes() + 1).saturating_sub(self.buffer.len());
            let ready: &[u8] = Self::ready(&mut self.blocks, &mut self.io_error)?;
            let ready: &[u8] = &ready[..ready.len().min(room)];
            let end = memchr::memchr(b'\n', ready);
            let taken = end.map_or(ready.len(), |end| end + 1);
            self.buffer.extend_from_slice(&ready[..taken]);
            self.blocks.consume(taken);
            if end.is_some() || taken == 0 {
                break;
            }
        }
        let added: &[u8] = &self.buffer[start..];
        let count: usize = if self.is_utf16() {
            2 * String::from_utf8_lossy(added).encode_utf16().count()
        } else {
            added.len()
        };
        if self.offset == 0 && self.buffer.starts_with("\u{FEFF}".as_bytes()) {
            self.buffer.drain(..3);
        }
        self.offset += count as u64;
        self.lines_read += u64::from(count > 0);
        Ok(count > 0)
    }

    /// Hands the next JSON text to `take`.
    pub fn next<T>(&mut self, take: impl FnOnce(Object<'_>) -> Fallible<T>) -> Fallible<Option<T>> {
        self.next_or_skim(|_, _| None, take)
    }

    /// The same, unless `skim` makes enough of its first line and where that starts.
    pub fn next_or_skim<T>(
        &mut self,
        skim: impl FnOnce(&[u8], u64) -> Option<T>,
        take: impl FnOnce(Object<'_>) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        loop {
            self.buffer.clear();
            self.start = self.offset;
            if !self.read_line()? {
                return Ok(None);
            }
            if !self.buffer.trim_ascii_start().is_empty()
                || self.buffer.len() > self.capacity.line_bytes()
            {
                break;
            }
        }
        self.line = self.lines_read;
        if let Some(skimmed) = skim(&self.buffer, self.start) {
            return Ok(Some(skimmed));
        }
        // Nearly every object is one line, so the parser gets to try before anything is scanned.
        match self.parse() {
            Ok(json) => return take(self.object(&json)).map(Some),
            Err((fault, false)) => return Err(fault),
            Err((_, true)) => {}
        }
        let (mut nesting, mut scanned) = (Nesting::default(), 0);
        loop {
            nesting.scan(&self.buffer[scanned..]);
            scanned = self.buffer.len();
            if nesting.depth <= 0 || nesting.in_string || !self.read_line()? {
                break;
            }
        }
        let (fault, is_cut) = match self.parse() {
            Ok(json) => return take(self.object(&json)).map(Some),
            Err(problem) => problem,
        };
        if is_cut && self.buffer.len() > self.capacity.line_bytes() {
            return Err(self.too_large());
        }
        self.is_torn = is_cut && !self.buffer.ends_with(b"\n");
        Err(fault)
    }

    fn object<'o>(&'o self, json: &'o Json<'o>) -> Object<'o> {
        Object {
            json,
            text: Text {
                bytes: &self.buffer,
                line: self.line,
                start: self.start,
            },
        }
    }

    /// The buffer without the zeros that a file system may leave at the end after a power cut.
    pub fn written(&self) -> &[u8] {
        &self.buffer[..self
            .buffer
            .iter()
            .rposition(|&byte| byte != 0)
            .map_or(0, |last| last + 1)]
    }

    fn too_large(&self) -> Box<Fault> {
        self.capacity.exceeded("this is too large to read")
    }

    /// An error comes with whether more text could have mended it.
    fn parse(&self) -> Result<Json<'_>, (Box<Fault>, bool)> {
        let cut = || {
            (
                malformed("the file is cut short in the middle of this line"),
                true,
            )
        };
        let bytes = self.written();
        let text = str::from_utf8(bytes).map_err(|error| match error.error_len() {
            None => cut(),
            Some(_) => (
                malformed("this is not text in UTF-8 or UTF-16; save the file as UTF-8"),
                false,
            ),
        })?;
        let room = Cell::new(self.capacity.line_values());
        match json::parse(text, &room) {
            Ok(_) if bytes.len() < self.buffer.len() => Err(cut()),
            Ok(json) => Ok(json),
            Err(_) if room.get() == 0 => Err((self.too_large(), false)),
            Err(error) if error.is_eof() => Err(cut()),
            Err(_) if text.contains("}\r{") => Err((
                malformed(
                    "its lines end in a carriage return alone; save the file with LF or CRLF",
                ),
                false,
            )),
            Err(error) => {
                let cause = error.to_string();
                let cause = cause
                    .split(" at line ")
                    .next()
                    .unwrap_or_default()
                    .replace("recursion limit exceeded", "it is nested too deeply");
                let place = format!(
                    "line {}, column {}",
                    self.line + error.line().saturating_sub(1) as u64,
                    error.column()
                );
                Err((
                    malformed(format!(
                        "this is not the JSON of a record: {cause} ({place})"
                    )),
                    false,
                ))
            }
        }
    }
}
