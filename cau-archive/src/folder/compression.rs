//! gzip and zstd.

use std::io::{self, Read, Write};

/// In the order in which a file is preferred to its twins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Compression {
    None,
    Zstd,
    Gzip,
}

impl Compression {
    pub const ALL: [Self; 3] = [Self::None, Self::Zstd, Self::Gzip];

    pub fn extension(self) -> &'static str {
        match self {
            Self::None => ".jsonl",
            Self::Zstd => ".jsonl.zst",
            Self::Gzip => ".jsonl.gz",
        }
    }

    /// By a file's first bytes.
    pub fn of(start: &[u8]) -> Self {
        match start {
            [0x1F, 0x8B, ..] => Self::Gzip,
            // The second is a frame that decoders skip, with which parallel compressors begin.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            _ => Self::None,
        }
    }

    pub fn reader(self, packed: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::None => Box::new(packed),
            Self::Zstd => Box::new(Unpacked(zstd::Decoder::new(packed)?)),
            Self::Gzip => Box::new(Unpacked(flate2::read::MultiGzDecoder::new(packed))),
        })
    }

    pub fn writer<W: Write>(self, out: W) -> io::Result<Packer<W>> {
        Ok(match self {
            Self::None => Packer::None(out),
            Self::Zstd => {
                let mut encoder: zstd::Encoder<'_, W> =
                    zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Packer::Zstd(encoder)
            }
            Self::Gzip => Packer::Gzip(flate2::write::GzEncoder::new(
                out,
                flate2::Compression::default(),
            )),
        })
    }
}

/// Tells a decoder's own errors, which mean damage, from the system's.
struct Unpacked<R>(R);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(out)
            .map_err(|error| match error.raw_os_error() {
                Some(_) => error,
                None => io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("its compression is damaged or cut short ({error})"),
                ),
            })
    }
}

pub(crate) enum Packer<W: Write> {
    None(W),
    Zstd(zstd::Encoder<'static, W>),
    Gzip(flate2::write::GzEncoder<W>),
}

impl<W: Write> Packer<W> {
    pub fn input(&mut self) -> &mut dyn Write {
        match self {
            Self::None(own) => own,
            Self::Zstd(own) => own,
            Self::Gzip(own) => own,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::None(own) => Ok(own),
            Self::Zstd(own) => own.finish(),
            Self::Gzip(own) => own.finish(),
        }?
        .flush()
    }
}
