//! Results in files. `docs/format.md` specifies what is written.

mod digest;
mod json;
mod log;
mod read;
pub(crate) mod report;
mod text;
mod value_in;
mod value_out;
mod write;

use std::fmt;
use std::io::{Read, Write};

pub use digest::Digest;
pub use log::Log;
pub use read::Records;

use crate::data::{Data, Exit};
use crate::fault::{ErrorKind, Fallible, Fault};
use crate::machine::Detail;
use crate::run::{Agreed, Origin, RunRef};
use crate::{Audited, Error, Explanation, Limits, Observations};

/// The first line of every file.
const HEADER: &str = "{\"format\":\"cau\",\"version\":1}\n";
const VERSION: i64 = 1;

/// A result or a failure, with all that is needed to verify and explain it elsewhere: the program,
/// the inputs and the host functions' answers, and the same for every unit that it drew on.
///
/// A record holds those inputs and answers in clear.
///
/// ```
/// use cau::{Record, cau};
///
/// let net = 200;
/// let mut file = Vec::new();
/// cau! { !{ net + net / 5 } }?.record().write(&mut file)?;
///
/// let record = Record::read(&file[..])?;
/// record.verify()?;
/// assert_eq!(*record.open::<i64>()?.value(), 240);
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct Record {
    run: RunRef,
    /// Which unit of the run's result; `None` for the run as a whole.
    part: Option<u32>,
}

impl Record {
    pub(crate) fn new(run: RunRef, part: Option<u32>) -> Self {
        Self { run, part }
    }

    /// Writes the record as a file of its own. The same program and inputs give the same bytes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`] if the writer fails.
    pub fn write(&self, mut writer: impl Write) -> Result<(), Error> {
        let mut lines = write::Lines::default();
        lines.buffer.extend(HEADER.as_bytes());
        let mut written = Ok(());
        lines.append(self, |full| {
            written = std::mem::replace(&mut written, Ok(())).and_then(|()| writer.write_all(full));
            full.clear();
        })?;
        let written = written
            .and_then(|()| writer.write_all(&lines.buffer))
            .and_then(|()| writer.flush());
        written.map_err(|error| io_error("write the record", error))
    }

    /// Reads a file that holds one record, and checks its digests. It does not replay anything:
    /// that is [`verify`](Self::verify).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Format`] if it is no such file, is cut short or is of a newer version,
    /// [`ErrorKind::Mismatch`] if it was altered, [`ErrorKind::Limit`] if it is too large, and
    /// [`ErrorKind::Io`] if the reader fails. The message names the line.
    pub fn read(reader: impl Read) -> Result<Self, Error> {
        Self::read_with(reader, Limits::default())
    }

    /// Like [`read`](Self::read), with the limits for reading the file and for every replay of it.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read).
    pub fn read_with(reader: impl Read, limits: Limits) -> Result<Self, Error> {
        let mut records = Records::new(reader).limits(limits);
        let problem = match (records.next().transpose()?, records.next().transpose()?) {
            (Some(record), None) => return Ok(record),
            (None, _) => "the file ends before its record",
            _ => "the file is a log of several records; read it with `Log::read` or `Records`",
        };
        Err(Fault::new(
            ErrorKind::Format,
            format!("line {}: {problem}", records.line()),
        )
        .into())
    }

    /// Replays the record without any host code, and checks that its result, or its failure,
    /// follows from its program, inputs and answers.
    ///
    /// That does not show that they are the true ones. For that, compare [`digest`](Self::digest)
    /// with one that was kept or signed when the record was made.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Mismatch`] naming what disagrees, or [`ErrorKind::Limit`] if the replay needs
    /// more than the reader's limits allow.
    pub fn verify(&self) -> Result<(), Error> {
        self.replay().map(drop).map_err(Error::from)
    }

    fn replay(&self) -> Fallible<Agreed> {
        for source in self.run.tape.sources() {
            source.run.replayed(Detail::Values).map_err(|mut fault| {
                fault.message = format!("in a contributing unit, {}", fault.message);
                fault
            })?;
        }
        Ok(self.run.check(Detail::Values)?.1)
    }

    /// Verifies the record, and gives its unit. `let!` opens that with its history intact.
    ///
    /// # Errors
    ///
    /// Those of [`verify`](Self::verify); [`ErrorKind::Type`] or [`ErrorKind::Overflow`] if the
    /// value is no `T`; and for the record of a failure, that failure.
    pub fn open<T: Data>(&self) -> Result<Audited<T>, Error> {
        let part = match (self.replay()?, self.part) {
            (Err(fault), _) => return Err(Error::new(fault, Some(self.run.clone()))),
            (Ok(_), None) => {
                return Err(Fault::new(
                    ErrorKind::Type,
                    "this run's result could not leave its block, so it has no unit to open",
                )
                .into());
            }
            (Ok(_), Some(part)) => part,
        };
        let origin = Origin {
            run: self.run.clone(),
            part,
        };
        let decode = |detail: Detail| {
            Exit::decode(
                &origin.value(detail)?,
                origin.clone(),
                detail == Detail::Trails,
            )
        };
        Ok(decode(Detail::Values).or_else(|fault| {
            if fault.needs_trails {
                decode(Detail::Trails)
            } else {
                Err(fault)
            }
        })?)
    }

    /// Names the record. It covers the program, the inputs, the answers and the result, and the
    /// same of every contributing unit.
    pub fn digest(&self) -> Digest {
        Digest::of_record(write::run_digest(&self.run), self.part)
    }

    /// Names the rule: the block's terms, names and labels, but not its layout, comments, type
    /// annotations or place in the source.
    pub fn program_digest(&self) -> Digest {
        write::program_digest(&self.run)
    }

    /// The story of the run, printed from the program that is replayed.
    pub fn explain(&self) -> Explanation {
        Explanation::of_run(self.run.clone(), self.part)
    }

    /// What the run demanded of each `observe` in it.
    pub fn observations(&self) -> Observations {
        Observations::of_run(Some(self.run.clone()))
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Record").field(&self.digest()).finish()
    }
}

fn io_error(doing: &str, error: std::io::Error) -> Error {
    Error::from(Fault::new(
        ErrorKind::Io,
        format!("cannot {doing}: {error}"),
    ))
    .caused_by(Some(error.into()))
}

fn malformed(message: impl Into<String>) -> Box<Fault> {
    Fault::new(ErrorKind::Format, message)
}

/// The kinds that a run can end with, by their names in a file.
const FAILURES: [(ErrorKind, &str); 9] = [
    (ErrorKind::NotAFunction, "NotAFunction"),
    (ErrorKind::NotAUnit, "NotAUnit"),
    (ErrorKind::Type, "Type"),
    (ErrorKind::InspectionLocked, "InspectionLocked"),
    (ErrorKind::Overflow, "Overflow"),
    (ErrorKind::DivisionByZero, "DivisionByZero"),
    (ErrorKind::Index, "Index"),
    (ErrorKind::Host, "Host"),
    (ErrorKind::Limit, "Limit"),
];
