//! What the entries so far have shown, and the verdict.

use cau_archive::tools::{Entry, Kind, Summary};
use cau_runtime::Digest;
use cau_runtime::report::{self, Census};

use super::{archive, census};
use crate::arguments::Verify;
use crate::console::Console;
use crate::problem::Problem;
use crate::text::{counted, cut, outcome};

const KEPT_PROBLEMS: usize = 20;

#[derive(Default)]
pub struct Findings {
    pub entries: u64,
    /// Those of them with a record.
    pub records: u64,
    pub refuted: u64,
    pub census: Census,
    /// The first ones.
    pub problems: Vec<String>,
    /// The number of the first entry, and the number and the digest of the last.
    pub first: Option<u64>,
    pub last: Option<(u64, Digest)>,
    /// The first record's digest and result.
    first_record: Option<(Digest, String)>,
    dialect: Option<String>,
    /// The first entry whose record has the kept digest.
    kept_record: Option<u64>,
    /// The entry after which the log had the kept digest as its head.
    kept_head: Option<u64>,
}

impl Findings {
    pub fn new(arguments: &Verify) -> Self {
        Self {
            census: Census::new(&arguments.rules),
            ..Self::default()
        }
    }

    pub fn report(&mut self, problem: Problem, console: &mut Console) {
        self.problems
            .extend((self.problems.len() < KEPT_PROBLEMS).then(|| problem.message.clone()));
        console.report(problem);
    }

    pub fn add(&mut self, entry: &Entry, kept: Option<Digest>) {
        (self.entries, self.last) = (self.entries + 1, Some((entry.number, entry.digest)));
        self.first.get_or_insert(entry.number);
        if kept == Some(entry.digest) {
            self.kept_head = Some(entry.number);
        }
        let Some(record) = entry.record() else { return };
        self.records += 1;
        if kept.is_some_and(|kept| kept == record.digest()) {
            self.kept_record.get_or_insert(entry.number);
        }
        self.first_record
            .get_or_insert_with(|| (record.digest(), outcome(&report::outcome(record))));
        self.dialect = self
            .dialect
            .take()
            .or_else(|| report::former_dialect(record));
    }

    /// The record of a file that holds nothing else.
    fn only_record(&self, summary: &Summary) -> Option<&(Digest, String)> {
        self.first_record
            .as_ref()
            .filter(|_| self.entries == 1 && summary.kind == Some(Kind::Log) && !summary.is_torn)
    }

    /// Nothing chains the logs of a folder, or the entries of an extract.
    pub fn head(&self, summary: &Summary) -> Option<(u64, Digest)> {
        self.last.filter(|_| {
            summary.kind == Some(Kind::Segment)
                || summary.kind == Some(Kind::Log) && summary.files == 1
        })
    }

    pub fn verdict(&self, arguments: &Verify, summary: &Summary) -> Result<Vec<String>, Problem> {
        let entries: String = counted(self.entries, "entry", "entries");
        match (self.entries, self.refuted) {
            (0, _) => return Ok(Vec::new()),
            (_, 0) => {}
            (1, _) => return Err(Problem::refuted("not verified")),
            (_, refuted) => {
                return Err(Problem::refuted(format!(
                    "not verified: {refuted} of {entries}"
                )));
            }
        }
        let matched: Option<String> = arguments
            .digest
            .map(|_| self.matched(summary))
            .transpose()?;
        let only: Option<&(Digest, String)> = self.only_record(summary);
        let mut lines: Vec<String> = match only {
            Some((digest, result)) => vec![
                "verified 1 record".into(),
                format!("result   {}", cut(result, 200)),
                format!("record   {digest}"),
            ],
            None => {
                let verified: String = format!(
                    "verified {entries}{}",
                    if summary.is_torn {
                        " before a torn end"
                    } else {
                        ""
                    }
                );
                std::iter::once(verified)
                    .chain(self.head(summary).map(|own| format!("head     {}", own.1)))
                    .collect()
            }
        };
        lines.extend(census::lines(&self.census, only.is_some()));
        lines.extend(
            self.dialect
                .iter()
                .map(|remark| format!("dialect  a run {remark}")),
        );
        lines.extend(archive::lines(
            summary,
            self.last.map_or(0, |own| own.0),
            arguments.checkpoint.is_some(),
        ));
        lines.extend(matched);
        lines.extend(
            (!arguments.programs.is_empty()).then(|| "--program matches every entry".into()),
        );
        lines.extend(
            (!arguments.rules.is_empty())
                .then(|| "--rule matches every run, contributing ones too".into()),
        );
        Ok(lines)
    }

    /// What the kept digest vouches for.
    fn matched(&self, summary: &Summary) -> Result<String, Problem> {
        let only: Option<&(Digest, String)> = self
            .first_record
            .as_ref()
            .filter(|_| self.entries == 1 && summary.kind == Some(Kind::Log));
        let head: Option<(u64, Digest)> = self.head(summary);
        Err(Problem::refuted(
            match (self.kept_head.zip(head), self.kept_record, only, head) {
                (Some((number, (last, _))), ..) if number == last => {
                    return Ok(
                        "--digest matches the head, which covers every entry and their order"
                            .into(),
                    );
                }
                (Some((number, (last, _))), ..) => format!(
                    "--digest was the head after entry {number}, but the log has grown by {} since",
                    counted(last - number, "entry", "entries")
                ),
                (None, Some(_), Some(_), _) => return Ok("--digest matches the record".into()),
                (None, Some(number), ..) => {
                    return Ok(format!(
                        "--digest matches the record of entry {number}, and covers no other entry"
                    ));
                }
                (None, None, Some((record, _)), _) => {
                    format!("--digest does not match the record, which is {record}")
                }
                (None, None, None, Some((_, head))) => {
                    format!("--digest matches no record and not the head, which is {head}")
                }
                (None, None, None, None) => {
                    "--digest matches no record, and these entries have no common head".into()
                }
            },
        ))
    }
}
