//! Opens a file or a pipe, and learns from its first bytes what it is.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use cau_runtime::framing::{self, Bytes};

use crate::failure::Fallible;
use crate::folder::compression::Compression;
use crate::folder::{Listed, is_standard_input};

/// No header is longer, even pretty-printed in UTF-16.
const HEADER_BYTES: usize = 64 << 10;

pub(crate) type Stream = Box<dyn Read + Send>;

/// What a file is.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Also a single record.
    Log,
    #[allow(missing_docs)]
    Segment,
    #[allow(missing_docs)]
    Extract,
}

/// How much of a compressed file has been read. `None` for a plain one.
#[derive(Clone, Default)]
pub(crate) struct Counter(Option<Arc<AtomicU64>>);

impl Counter {
    pub fn get(&self) -> Option<u64> {
        self.0.as_ref().map(|own| own.load(Ordering::Relaxed))
    }
}

struct Counted(Stream, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(out)
            .inspect(|&count| _ = self.1.fetch_add(count as u64, Ordering::Relaxed))
    }
}

pub(crate) struct Opened {
    pub kind: Kind,
    pub bytes: Bytes,
    pub packed: Counter,
}

pub(crate) fn name(path: &Path) -> String {
    if is_standard_input(path) {
        "standard input".into()
    } else {
        path.to_string_lossy().into()
    }
}

/// Reads until `is_enough`, and no further than a pipe has to give.
fn start(stream: &mut impl Read, is_enough: fn(&[u8]) -> bool) -> io::Result<Vec<u8>> {
    let (mut bytes, mut chunk): (Vec<u8>, [u8; 4096]) = (Vec::new(), [0; 4096]);
    while !is_enough(&bytes) && bytes.len() < HEADER_BYTES {
        match stream.read(&mut chunk) {
            Ok(0) => break,
            Ok(count) => bytes.extend(&chunk[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(bytes)
}

fn has_header(start: &[u8]) -> bool {
    start.contains(&b'}')
}

fn kind(start: &[u8]) -> Kind {
    // That undoes pretty-printing and UTF-16, as far as the keys go.
    let header = start
        .iter()
        .take_while(|&&byte| byte != b'}')
        .filter(|byte| byte.is_ascii_graphic());
    let header: Vec<u8> = header.copied().collect();
    let keys: [(&[u8], Kind); 2] = [
        (b"\"archive\":", Kind::Segment),
        (b"\"extract\":", Kind::Extract),
    ];
    keys.into_iter()
        .find(|own| memchr::memmem::find(&header, own.0).is_some())
        .map_or(Kind::Log, |own| own.1)
}

fn of_stream(mut stream: Stream) -> io::Result<Opened> {
    let magic: Vec<u8> = start(&mut stream, |own| own.len() >= 4)?;
    let (compression, count): (Compression, Arc<AtomicU64>) =
        (Compression::of(&magic), Arc::default());
    let mut text: Stream = compression.reader(Counted(
        Box::new(Cursor::new(magic).chain(stream)),
        count.clone(),
    ))?;
    let header: Vec<u8> = start(&mut text, has_header)?;
    Ok(Opened {
        kind: kind(&header),
        bytes: Bytes::Stream(Box::new(Cursor::new(header).chain(text))),
        packed: Counter((compression != Compression::None).then_some(count)),
    })
}

fn of_file(listed: &Listed) -> io::Result<Opened> {
    // It may have been compressed since the folder was listed.
    let mut file: File = File::open(&listed.path)
        .or_else(|error| listed.twins().next().map_or(Err(error), File::open))?;
    if file.metadata()?.is_file() {
        let header: Vec<u8> = start(&mut file, has_header)?;
        file.rewind()?;
        if Compression::of(&header) == Compression::None {
            return Ok(Opened {
                kind: kind(&header),
                bytes: Bytes::File(file),
                packed: Counter(None),
            });
        }
    }
    of_stream(Box::new(file))
}

pub(crate) fn open(listed: &Listed) -> Fallible<Opened> {
    let opened: io::Result<Opened> = if is_standard_input(&listed.path) {
        of_stream(Box::new(io::stdin()))
    } else {
        of_file(listed)
    };
    let mut opened: Opened = opened.map_err(|error| framing::io_error("be read", error))?;
    // Its header may be what is damaged.
    if listed.name.is_some() {
        opened.kind = Kind::Segment;
    }
    Ok(opened)
}
