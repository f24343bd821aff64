use std::fmt;
use std::io::{Read, Write};
use std::str::FromStr;

use super::{Audited, Error, Records, Value};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Limits;
use crate::border::data::{Data, Decoder};
use crate::explain::{Explanation, Observations};
use crate::machine::Detail;
use crate::record::{self, Digest, malformed};
use crate::run::{Origin, RunRef, Subject, Token, values};
use crate::value::Val;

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
pub struct Record(pub(super) Subject);

impl Record {
    pub(super) fn new(run: RunRef, part: Option<u32>) -> Self {
        Self(Subject { run, part })
    }

    /// Writes the record as a file of its own. The same program and inputs give the same bytes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`] if the writer fails. A run with host calls is replayed first, and is a
    /// [`ErrorKind::Mismatch`] if that makes other calls.
    pub fn write(&self, writer: impl Write) -> Result<(), Error> {
        Ok(record::write_file(&self.0, writer)?)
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
        Ok(self.0.run.verify()?)
    }

    /// Verifies the record, and gives its unit. `let!` opens that with its history intact.
    ///
    /// An `Option` field that a type has gained since is `None`. The unit's own record then draws
    /// on this one, and names the fields that were added.
    ///
    /// # Errors
    ///
    /// Those of [`verify`](Self::verify); [`ErrorKind::Type`] or [`ErrorKind::Overflow`] if the
    /// value is no `T`, naming the field; and for the record of a failure, that failure.
    pub fn open<T: Data>(&self) -> Result<Audited<T>, Error> {
        let Subject { run, part } = self.0.clone();
        run.verify_sources()?;
        let Some(part) = part else {
            let unreturned =
                "this run's result could not leave its block, so it has no unit to open";
            return Err(match run.check(Detail::Values)?.1 {
                Err(fault) => Error::of_run((fault, Some(run))),
                Ok(_) => Fault::new(ErrorKind::Type, unreturned).into(),
            });
        };
        // This is the one replay: the run keeps it.
        let origin = Origin { run, part };
        Ok(match decode(&origin) {
            Err(fault) if fault.kind == ErrorKind::Type => {
                let value: Val = origin.value(Detail::Values)?;
                match &Decoder::absent_fields::<Audited<T>>(&value, origin.clone())?[..] {
                    [] => Err(fault),
                    absent => decode(&origin.with_fields(absent)?),
                }
            }
            decoded => decoded,
        }?)
    }

    /// Names the record. It covers the program, the inputs, the answers and the result, and the
    /// same of every contributing unit.
    pub fn digest(&self) -> Digest {
        Digest::of_record(record::run_digest(&self.0.run), self.0.part)
    }

    /// Names the program: the block's terms, names and labels, but not its layout, comments, type
    /// annotations or place in the source.
    pub fn program_digest(&self) -> Digest {
        record::program_digest(&self.0.run)
    }

    /// Names the rule together with the values of its constants, which
    /// [`program_digest`](Self::program_digest) leaves out. A constant is an input that is written
    /// as a path, such as `limits::cap`, or starts with a capital, such as `CAP`.
    ///
    /// It does not cover the rules of contributing units; `cau verify --rule` checks those too.
    pub fn rule_digest(&self) -> Digest {
        record::rule_digest(&self.0.run)
    }

    /// The inputs with their names, as they were recorded. A unit stands as its value.
    ///
    /// ```
    /// let net = 200;
    /// let record = cau::cau! { !{ net + net / 5 } }?.record();
    /// assert_eq!(format!("{:?}", record.inputs()), r#"[("net", 200)]"#);
    /// assert_eq!(record.result()?.to::<i64>()?, 240);
    /// # Ok::<(), cau::Error>(())
    /// ```
    pub fn inputs(&self) -> Vec<(String, Value)> {
        let (run, mut cursor): (&RunRef, usize) = (&self.0.run, 0);
        let mut next = || {
            values::read(&run.tape, &mut cursor, |own| {
                Ok(own.run.recorded(Some(own.part)))
            })
            .unwrap_or(Val::Nothing)
        };
        let names = run.program().into_iter().flat_map(|own| &own.inputs);
        names
            .map(|name| (name.to_string(), Value::plain(next())))
            .collect()
    }

    /// The result as it was recorded. Only [`verify`](Self::verify) shows that it follows.
    ///
    /// # Errors
    ///
    /// For the record of a failure, that failure.
    pub fn result(&self) -> Result<Value, Error> {
        let Subject { run, part } = &self.0;
        if let Some(Token::Failed(_) | Token::Exceeded(..)) = run.tape.get(run.outcome) {
            run.check(Detail::Values)?
                .1
                .map_err(|fault| Error::of_run((fault, Some(run.clone()))))?;
        }
        Ok(Value::plain(run.recorded(*part)))
    }

    /// The story of the run, printed from the program that is replayed.
    pub fn explain(&self) -> Explanation {
        Explanation::of_run(self.0.run.clone(), self.0.part)
    }

    /// What the run demanded of each `observe` in it.
    pub fn observations(&self) -> Observations {
        Observations::of_run(Some(self.0.run.clone()))
    }
}

fn decode<T: Data>(origin: &Origin) -> Fallible<T> {
    let decode = |detail: Detail| {
        let has_trails: bool = detail.has(Detail::Trails);
        Decoder::decode(&origin.value(detail)?, origin.clone(), has_trails)
    };
    match decode(Detail::Values) {
        Err(fault) if fault.need.is_some() => decode(Detail::Trails),
        decoded => decoded,
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Record").field(&self.digest()).finish()
    }
}

impl FromStr for Digest {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_hex(text.trim().to_ascii_lowercase().as_bytes())
            .ok_or_else(|| malformed("a digest is 64 hexadecimal digits").into())
    }
}
