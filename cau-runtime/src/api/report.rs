//! What the `cau` command shows of a record. Not a stable interface.
//!
//! All text is escaped for a terminal already.

use std::collections::BTreeSet;
use std::io::Read;

pub use super::comparison::{Comparison, Coverage, NewRule, Setting, what_if};
use super::{Error, Record, Records};
use crate::base::fault::Fallible;
use crate::explain::rule;
pub use crate::explain::{
    Account, Input, MarkedLine, Options, Sentence, Snapshot, Step, StepKind, Story,
};
pub use crate::print::harmless;
use crate::print::{escaped, readable};
use crate::program::shape::Shape;
pub use crate::reasons::{Parting, Test};

pub use crate::record::{Census, Lowered, Stranger, Tally};
use crate::record::{Digest, program_digest, run_digest};
use crate::run::{Origin, Run, RunRef, Sources, Token, values};
use crate::value::{Table, Val};

const VALUE_BYTES: usize = 1000;

/// One run as it was recorded. Nothing here has been replayed.
pub struct RunSummary {
    /// Runs that are equal have the same digest, and a file holds them once.
    pub digest: Digest,
    /// Its program's digest.
    pub program: Digest,
    /// Each input's name and value, and the runs whose units or functions are in that value.
    pub inputs: Vec<(String, String, Vec<usize>)>,
    /// The same for each answer of a host function, without a name.
    pub answers: Vec<(String, Vec<usize>)>,
    /// The snapshots in its inputs and answers.
    pub snapshots: BTreeSet<Digest>,
    /// The whole result, or the kind of error.
    pub outcome: Result<String, String>,
}

/// What a unit of another run is called within a value.
#[derive(Clone, Copy)]
pub enum UnitNames {
    /// By its run's number, which holds within one record.
    Numbers,
    /// By its run's digest and its part, which hold everywhere.
    Digests,
}

/// Counts the record and the runs that it drew on, and gives one whose rule is not allowed.
///
/// # Errors
///
/// If a temporary file cannot be read.
pub fn count(record: &Record, census: &mut Census) -> Result<Option<Stranger>, Error> {
    Ok(census.add(&record.0.run)?)
}

/// Whether a reader's threads have verified it already.
pub fn is_verified(record: &Record) -> bool {
    record.0.run.is_verified()
}

/// Grows by what this thread adds to the memory of records from files, besides their own lines.
pub fn added_bytes() -> u64 {
    crate::run::added_bytes()
}

/// Replays the record and tells it. Stories are numbered as [`runs`] numbers them.
///
/// # Errors
///
/// If a replay disagrees or exceeds the limits.
pub fn account(record: &Record, options: Options) -> Result<Account, Error> {
    Ok(Account::of(&record.0.run, record.0.part, options)?)
}

/// The lines of `why()`, each with its heading, or with none if it continues the last.
///
/// # Errors
///
/// If the run cannot be traced.
pub fn reasons(record: &Record) -> Result<Vec<(&'static str, String)>, Error> {
    Ok(crate::reasons::why(&record.0.run, record.0.part)?)
}

/// Whether the record passes the test. `None` if it has nothing at the test's path.
///
/// # Errors
///
/// If what it has there cannot be compared with the test's value.
pub fn holds(record: &Record, test: &Test) -> Result<Option<bool>, Error> {
    Ok(test.holds(&record.0.run, record.0.part)?)
}

/// A remark if any run from the record's file has so far replayed in a former dialect only.
pub fn former_dialect(record: &Record) -> Option<String> {
    record.0.run.ledger()?.former_dialect.get()?.remark()
}

/// The record's result, or the kind of its error.
///
/// # Errors
///
/// The second of those.
pub fn outcome(record: &Record) -> Result<String, String> {
    recorded_outcome(&record.0.run, record.0.part)
}

pub(super) fn recorded_outcome(run: &Run, part: Option<u32>) -> Result<String, String> {
    match run.tape.get(run.outcome) {
        Some(Token::Failed(kind)) => Err(format!("{kind:?}")),
        Some(Token::Exceeded(limit, _)) => Err(format!("Limit ({})", limit.name())),
        _ => Ok(readable(&run.recorded(part), VALUE_BYTES)),
    }
}

/// Hands `take` the record's run as number 0, and then every run that contributed, nearest first.
/// It also gets a function that prints the run's program.
///
/// # Errors
///
/// What `take` returns.
pub fn runs<E: From<Error>>(
    record: &Record,
    names: UnitNames,
    mut take: impl FnMut(RunSummary, &dyn Fn() -> String) -> Result<(), E>,
) -> Result<(), E> {
    let sources = Sources::of(&record.0.run);
    for run in &sources.runs {
        let program = run.program().map_err(Error::from)?;
        let mut cursor = 0;
        let mut entries: Vec<(String, Vec<usize>)> = Vec::new();
        while cursor < run.outcome {
            entries.push(entry(run, &mut cursor, &sources, names).map_err(Error::from)?);
        }
        let answers = entries.split_off(program.inputs.len());
        let inputs = program
            .labels()
            .inputs
            .iter()
            .zip(entries)
            .map(|(name, (value, from))| (name.to_string(), value, from))
            .collect();
        let summary = RunSummary {
            digest: run_digest(run),
            program: program_digest(run),
            inputs,
            answers,
            snapshots: run.tape.snapshots().map(run_digest).collect(),
            outcome: recorded_outcome(run, None),
        };
        take(summary, &|| rule::text(program))?;
    }
    Ok(())
}

fn entry(
    run: &Run,
    cursor: &mut usize,
    sources: &Sources<'_>,
    names: UnitNames,
) -> Fallible<(String, Vec<usize>)> {
    if let Some(call) = run.tape.failed_call(cursor) {
        let messages: String = [&[call.message], &call.causes[..]].concat().join(": ");
        let from: Option<usize> = call.inner.map(|inner| sources.number(inner));
        let text: String = format!("failed: {}", escaped(&messages, VALUE_BYTES));
        return Ok((text, Vec::from_iter(from)));
    }
    let mut from: Vec<usize> = Vec::new();
    let value = values::read(&run.tape, cursor, |origin| {
        let Origin { run, part } = origin;
        from.extend((!origin.is_snapshot()).then(|| sources.number(run)));
        let name: String = match names {
            _ if origin.is_snapshot() => snapshot_label(run).replace(' ', "\u{A0}"),
            UnitNames::Numbers => format!("unit\u{A0}{}", sources.number(run)),
            UnitNames::Digests => format!("part\u{A0}{part}\u{A0}of\u{A0}{}", run_digest(run)),
        };
        Ok(Val::data(Shape::Shared(name.into()), Vec::new()))
    })?;
    from.sort_unstable();
    from.dedup();
    Ok((readable(&value, VALUE_BYTES).replace('\u{A0}', " "), from))
}

/// As an explanation has it, without decoding the table.
fn snapshot_label(snapshot: &RunRef) -> String {
    let items: Option<usize> = match snapshot.tape.get(0) {
        Some(Token::List(count) | Token::Map(count)) => Some(count as usize),
        _ => None,
    };
    Table::label(&snapshot.short_name(), items)
}

/// How many bytes of the file have been read.
pub fn progress<R: Read>(records: &Records<R>) -> u64 {
    records.0.offset()
}

/// Whether reading stopped because the file ends within an entry.
pub fn is_torn<R: Read>(records: &Records<R>) -> bool {
    records.0.is_torn()
}
