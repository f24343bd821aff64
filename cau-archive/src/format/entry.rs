//! An entry's line, and its digest.
//!
//! All that can be erased is under one salted digest. That stays, so the chain holds and tells nothing.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use cau_runtime::framing::{self, Frame, Json};
use cau_runtime::{Digest, ErrorKind, Record};

use super::members::{self, Member, decoded, hash_list, members};
use super::numbers::Numbers;
use super::time::Time;
use super::tree::Hash;
use crate::failure::{Fallible, malformed};

pub(crate) type Salt = [u8; 16];

const LABEL_BYTES: usize = 64 << 10;

/// What an entry says of its record.
#[derive(Clone)]
pub struct Stamp {
    /// By their keys.
    pub labels: Vec<(String, String)>,
    pub(crate) salt: Salt,
}

/// What was done to the archive itself.
#[derive(Clone)]
pub enum Event {
    /// These entries were erased.
    Erasure(Numbers),
    /// So many entries were taken off the front.
    Retirement(u64),
    /// After so many entries, damage was set aside.
    Repair(u64),
}

/// What an entry holds.
#[derive(Clone)]
pub enum Content {
    /// The entry of a log has no stamp.
    Record(Record, Option<Stamp>),
    /// The digest of what it held.
    Erased(Digest),
    #[allow(missing_docs)]
    Event(Event),
}

/// Where an extract's entry stands in its archive.
#[derive(Clone)]
pub(crate) struct Inclusion {
    pub after: Digest,
    pub number: u64,
    pub proof: Vec<Hash>,
}

/// Appends them as a JSON object. They must be in the order of their keys.
pub(crate) fn write_labels(
    out: &mut Vec<u8>,
    labels: &[(impl AsRef<str>, impl AsRef<str>)],
    for_digest: bool,
) {
    out.push(b'{');
    for (index, (key, value)) in labels.iter().enumerate() {
        out.extend((index > 0).then_some(b','));
        framing::write_text(out, key.as_ref(), for_digest);
        out.push(b':');
        framing::write_text(out, value.as_ref(), for_digest);
    }
    out.push(b'}');
}

/// Sorts them, and refuses those that could not be chosen by.
pub(crate) fn check_labels(labels: &mut [(&str, &str)]) -> Fallible<()> {
    labels.sort_unstable();
    let wrong = |key: &str, cause: &str| {
        Err(framing::error(
            ErrorKind::Type,
            format!("the label {key:?} {cause}"),
        ))
    };
    if labels
        .iter()
        .map(|own| own.0.len() + own.1.len())
        .sum::<usize>()
        > LABEL_BYTES
    {
        Err(framing::error(
            ErrorKind::Limit,
            format!("an entry's labels may have {LABEL_BYTES} bytes together"),
        ))
    } else if let Some((key, _)) = labels
        .iter()
        .find(|own| own.0.is_empty() || own.0.contains('='))
    {
        wrong(key, "needs a key that is not empty and has no `=`")
    } else if let Some(pair) = labels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        wrong(pair[0].0, "is given twice")
    } else {
        Ok(())
    }
}

/// An entry for a record, by reference. `L` is a label's key or value.
pub(crate) struct Decision<'d, L> {
    pub run: Digest,
    pub part: Option<u32>,
    pub labels: &'d [(L, L)],
    pub salt: Salt,
}

impl<L: AsRef<str>> Decision<'_, L> {
    /// The digest that erasure leaves. `scratch` is as it was afterwards.
    pub fn hidden(&self, scratch: &mut Vec<u8>) -> Digest {
        let start: usize = scratch.len();
        scratch.extend(self.salt);
        scratch.extend(self.run.as_bytes());
        scratch.extend(self.part.unwrap_or(u32::MAX).to_le_bytes());
        write_labels(scratch, self.labels, true);
        let digest: Digest = framing::digest(&scratch[start..]);
        scratch.truncate(start);
        digest
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.extend(b"\"labels\":");
        write_labels(out, self.labels, false);
        if let Some(part) = self.part {
            let _ = write!(out, ",\"part\":{part}");
        }
        let mut salt: [u8; 24] = [0; 24];
        let _ = BASE64_STANDARD.encode_slice(self.salt, &mut salt);
        for piece in [
            &b",\"run\":\""[..],
            &framing::hex(&self.run),
            b"\",\"salt\":\"",
            &salt,
            b"\"",
        ] {
            out.extend(piece);
        }
    }
}

impl Stamp {
    pub(crate) fn of(&self, record: &Record) -> Decision<'_, String> {
        let (run, part): (Digest, Option<u32>) = framing::subject(record);
        Decision {
            run,
            part,
            labels: &self.labels,
            salt: self.salt,
        }
    }
}

impl Event {
    pub(crate) fn member(&self) -> String {
        match self {
            Self::Erasure(numbers) => {
                let pairs = numbers
                    .stretches()
                    .iter()
                    .map(|(first, last)| format!("[{first},{last}]"));
                format!("\"erases\":[{}]", Vec::from_iter(pairs).join(","))
            }
            Self::Retirement(entries) => format!("\"retires\":{entries}"),
            Self::Repair(entries) => format!("\"repairs\":{entries}"),
        }
    }
}

/// What an entry's digest takes of its content.
#[derive(Clone, Copy)]
pub(crate) struct Commitment {
    pub is_event: bool,
    pub digest: Digest,
}

impl Commitment {
    pub fn of_event(event: &Event) -> Self {
        Self {
            is_event: true,
            digest: framing::digest(event.member().as_bytes()),
        }
    }

    pub fn of_record(digest: Digest) -> Self {
        Self {
            is_event: false,
            digest,
        }
    }

    /// The digest of an entry with it.
    pub fn after(self, head: Digest, time: Time) -> Digest {
        let mut bytes: [u8; 73] = [self.is_event.into(); 73];
        bytes[..32].copy_from_slice(head.as_bytes());
        bytes[33..41].copy_from_slice(&time.0.to_be_bytes());
        bytes[41..].copy_from_slice(self.digest.as_bytes());
        framing::digest(&bytes)
    }
}

/// `members` writes those between the digest and the time.
pub(crate) fn write_line(
    out: &mut Vec<u8>,
    digest: Digest,
    time: Time,
    members: impl FnOnce(&mut Vec<u8>),
) {
    for piece in [&b"{\"entry\":\""[..], &framing::hex(&digest), b"\","] {
        out.extend(piece);
    }
    members(out);
    let _ = writeln!(out, ",\"time\":\"{time}\"}}");
}

impl Inclusion {
    pub fn members(&self) -> String {
        format!(
            ",\"after\":\"{}\",\"number\":{},\"proof\":{}",
            self.after,
            self.number,
            hash_list(&self.proof)
        )
    }
}

/// What a line states. Nothing has compared `digest` with the rest yet.
pub(crate) struct Line {
    pub digest: Digest,
    pub time: Time,
    pub content: Content,
    pub commitment: Commitment,
    pub inclusion: Option<Inclusion>,
}

impl Line {
    pub fn of(frame: &mut Frame<'_>, scratch: &mut Vec<u8>) -> Fallible<Self> {
        let keys: [&str; 13] = [
            "entry", "labels", "part", "run", "salt", "time", "erased", "erases", "retires",
            "repairs", "after", "number", "proof",
        ];
        let [
            entry,
            labels,
            part,
            run,
            salt,
            time,
            erased,
            erases,
            retires,
            repairs,
            after,
            number,
            proof,
        ] = members(frame.json, keys)?;
        let count = |all: &[Member<'_>]| all.iter().filter(|own| own.is_there()).count();
        if count(&[erased, erases, retires, repairs]) + count(&[labels, part, run, salt]).min(1)
            != 1
        {
            return Err(malformed(
                "this is neither a program, a run nor an entry: a key is missing or out of place",
            ));
        }
        let (content, commitment): (Content, Commitment) = if count(&[labels, part, run, salt]) > 0
        {
            let StatedDecision {
                stamp,
                run,
                part,
                hidden,
            } = StatedDecision::of([labels, part, run, salt], scratch)?;
            (
                Content::Record(frame.record(run, part)?, Some(stamp)),
                Commitment::of_record(hidden),
            )
        } else if let Some(digest) = erased.optional(Member::digest)? {
            (Content::Erased(digest), Commitment::of_record(digest))
        } else {
            let event: Event = match (
                retires.optional(Member::number)?,
                repairs.optional(Member::number)?,
            ) {
                (Some(entries), _) => Event::Retirement(entries),
                (_, Some(entries)) => Event::Repair(entries),
                (None, None) => Event::Erasure(
                    erases.read("ascending pairs of a first and a last number", read_numbers)?,
                ),
            };
            let commitment: Commitment = Commitment::of_event(&event);
            (Content::Event(event), commitment)
        };
        frame.check_all_reached()?;
        let inclusion = || {
            Fallible::Ok(Inclusion {
                after: after.digest()?,
                number: number.number()?,
                proof: proof.hashes()?,
            })
        };
        Ok(Self {
            digest: entry.digest()?,
            time: read_time(time)?,
            content,
            commitment,
            inclusion: (count(&[after, number, proof]) > 0)
                .then(inclusion)
                .transpose()?,
        })
    }
}

/// What an entry for a record states of it.
pub(crate) struct StatedDecision {
    pub stamp: Stamp,
    pub run: Digest,
    pub part: Option<u32>,
    /// The digest that erasure leaves.
    pub hidden: Digest,
}

impl StatedDecision {
    fn of([labels, part, run, salt]: [Member<'_>; 4], scratch: &mut Vec<u8>) -> Fallible<Self> {
        let stamp: Stamp = Stamp {
            labels: labels.read("an object of strings", read_labels)?,
            salt: salt.read("16 bytes in base64", |own| decoded(members::text(own)?))?,
        };
        let small = |json: &Json<'_>| {
            u32::try_from(members::number(json)?)
                .ok()
                .filter(|&own| own < u32::MAX)
        };
        let (run, part): (Digest, Option<u32>) = (
            run.digest()?,
            part.optional(|own| own.read("a small natural number", small))?,
        );
        let hidden: Digest = Decision {
            run,
            part,
            labels: &stamp.labels,
            salt: stamp.salt,
        }
        .hidden(scratch);
        Ok(Self {
            stamp,
            run,
            part,
            hidden,
        })
    }

    /// That of a segment's line, with its digest and its time.
    pub fn of_line(json: &Json<'_>, scratch: &mut Vec<u8>) -> Fallible<(Self, Digest, Time)> {
        let [entry, labels, part, run, salt, time] =
            members(json, ["entry", "labels", "part", "run", "salt", "time"])?;
        Ok((
            Self::of([labels, part, run, salt], scratch)?,
            entry.digest()?,
            read_time(time)?,
        ))
    }
}

fn read_time(time: Member<'_>) -> Fallible<Time> {
    time.read("a time such as 2026-03-17T09:30:00.000000Z", |own| {
        Time::of_text(members::text(own)?)
    })
}

fn read_labels(json: &Json<'_>) -> Option<Vec<(String, String)>> {
    let Json::Object(all) = json else { return None };
    all.iter()
        .map(|(key, value)| Some((key.to_string(), members::text(value)?.into())))
        .collect()
}

fn read_numbers(json: &Json<'_>) -> Option<Numbers> {
    let pair = |json: &Json<'_>| match members::items(json)? {
        [first, last] => members::number(first)
            .zip(members::number(last))
            .filter(|own| 0 < own.0 && own.0 <= own.1),
        _ => None,
    };
    let pairs: Vec<(u64, u64)> = members::items(json)?
        .iter()
        .map(pair)
        .collect::<Option<_>>()?;
    pairs
        .is_sorted_by(|a, b| a.1 + 1 < b.0)
        .then(|| pairs.into_iter().collect())
}
