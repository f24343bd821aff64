//! The file that an export goes to. A slip of the hand must not destroy evidence.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek};
use std::path::Path;

use cau_archive::tools::Checkpoint;

const HEADER: &[u8] = b"\"format\":\"cau";
const SECRET_KEY: &[u8] = b"PRIVATE+KEY+";
/// Each line after the header has one of these keys, with a digest as its value.
const KEYS: [&[u8]; 3] = [b"\"entry\":\"", b"\"program\":\"", b"\"run\":\""];
/// So much of a digest marks a line, even one that is cut.
const DIGITS: usize = 16;
/// No mark is longer.
const MARK_BYTES: usize = 32;
const CHUNK_BYTES: u64 = 64 << 10;

/// How the files of gzip, zstd, xz, bzip2 and zip start.
const COMPRESSED: [&[u8]; 5] = [
    b"\x1F\x8B",
    b"\x28\xB5\x2F\xFD",
    b"\xFD7zXZ",
    b"BZh",
    b"PK\x03\x04",
];

/// Opens the file empty, unless it may hold records.
pub fn create(path: &Path) -> io::Result<File> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return File::create(path);
    }
    let mut options: std::fs::OpenOptions = File::options();
    let mut file: File =
        (options.read(true).write(true).create(true).truncate(false)).open(path)?;
    // A new log is empty until its writer's buffer is full.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::other(
            "a writer has it open, as that of a log does",
        ));
    }
    if let Some(reason) = reason_to_keep(&mut file)? {
        return Err(io::Error::other(format!(
            "{reason}, which an export never replaces"
        )));
    }
    file.set_len(0)?;
    file.rewind()?;
    Ok(file)
}

/// It looks for marks anywhere, since a damaged or newer file cannot be parsed.
fn reason_to_keep(file: &mut File) -> io::Result<Option<&'static str>> {
    let mut text: Vec<u8> = Vec::new();
    let mut read_more = |text: &mut Vec<u8>| Read::take(&mut *file, CHUNK_BYTES).read_to_end(text);
    read_more(&mut text)?;
    if COMPRESSED.iter().any(|start| text.starts_with(start)) {
        return Ok(Some("it is compressed and may hold records"));
    }
    if text.starts_with(SECRET_KEY) {
        return Ok(Some("it holds a secret key"));
    } else if str::from_utf8(&text).is_ok_and(|own| own.parse::<Checkpoint>().is_ok()) {
        return Ok(Some("it holds a checkpoint"));
    }
    loop {
        // That undoes pretty-printing, and UTF-16 as far as the marks go.
        text.retain(|byte| *byte != 0 && !byte.is_ascii_whitespace());
        if (0..text.len()).any(|start| starts_with_mark(&text[start..])) {
            return Ok(Some("it holds records"));
        }
        text.drain(..text.len().saturating_sub(MARK_BYTES));
        if read_more(&mut text)? == 0 {
            return Ok(None);
        }
    }
}

fn starts_with_mark(text: &[u8]) -> bool {
    let mut values = KEYS
        .iter()
        .filter_map(|key| text.strip_prefix(*key)?.get(..DIGITS));
    text.starts_with(HEADER) || values.any(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}
