//! The command line. Its comments are the text of `--help`.

use std::path::{Path, PathBuf};

use cau_archive::tools::{Time, is_standard_input};
use cau_runtime::report::Test;
use cau_runtime::{Digest, Limits};
use clap::{Args, Parser, ValueEnum};

use crate::choice::Choice;
use crate::problem::Problem;

const EXIT_STATUS: &str = "Exit status: 0 if it holds, 1 if it does not verify, \
                           2 if it cannot be read or the usage is wrong.";

/// Verify, explain and export the records of audited computations
#[derive(Parser)]
#[command(name = "cau", bin_name = "cau", version, after_help = EXIT_STATUS)]
pub enum Command {
    /// Replay every entry, and check that its result follows from its program and inputs
    #[command(after_help = EXIT_STATUS)]
    Verify(Verify),
    /// List the entries as they were recorded, without replaying them
    List(List),
    /// Verify entries, and tell how their results came about
    Explain(Explain),
    /// Verify one entry, and give the reasons for its result in a dozen lines
    Why(Chosen),
    /// Replay one entry on changed inputs, and show where the two runs part
    WhatIf(WhatIf),
    /// Try another rule on every entry's inputs, and report which outcomes change
    Backtest(Backtest),
    /// Verify one entry, and write it as a web page, as provenance or as a graph
    Export(Export),
    /// Write a secret key for an archive, and print its verifier key
    Keygen(Keygen),
    /// Write chosen entries of an archive to a file, each with a proof that the archive has it
    Extract(Extract),
    /// Remove the inputs, answers, results and labels of chosen entries of an archive for good
    Erase(Erase),
    /// Delete an archive's oldest segments, and leave a signed entry that says so
    Retire(Retire),
    /// Compress an archive's segments, but the last
    Compress(Compress),
    /// Keep what precedes damage in an archive or a log, and set the rest aside
    Repair(Change),
    /// Run a term of one of the calculi, and print one rule a line
    Step(Step),
}

#[derive(Args)]
pub struct Verify {
    /// Require this kept digest: the log's head, or the digest of a record in the file
    #[arg(long)]
    pub digest: Option<Digest>,
    /// Require every entry to have run this program; repeat it to allow several
    #[arg(long = "program", value_name = "DIGEST")]
    pub programs: Vec<Digest>,
    /// Require every run, contributing ones too, to have this rule: a program with the values of
    /// its constants; repeat it to allow several
    #[arg(long = "rule", value_name = "DIGEST")]
    pub rules: Vec<Digest>,
    /// Require this verifier key's signature over every entry; it may be a file with the key.
    /// Repeat it to allow several
    #[arg(long = "key", value_name = "KEY")]
    pub keys: Vec<String>,
    /// Require the archive to go on from this checkpoint, which was kept earlier
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    /// What to write
    #[arg(long, default_value = "text")]
    pub format: Verdict,
    /// Replay on this many threads, each within the limits [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    pub threads: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct List {
    /// What to write
    #[arg(long, default_value = "text")]
    pub format: Table,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Explain {
    /// Open this many levels of calls [default: 2]
    #[arg(long, value_name = "LEVELS")]
    pub depth: Option<usize>,
    /// Show this many steps in a row, and a sixth as many calls [default: 36]
    #[arg(long, value_name = "STEPS")]
    pub width: Option<usize>,
    /// Tell this many of the units that contributed [default: 8]
    #[arg(long, value_name = "COUNT")]
    pub units: Option<usize>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Export {
    /// What to write
    #[arg(long)]
    pub format: Format,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub chosen: Chosen,
}

// One entry: the last of those that are chosen.
#[derive(Args)]
pub struct Chosen {
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct WhatIf {
    /// Give an input or an answer another value, as in applicant.income=2500; repeat it for several
    #[arg(long = "set", value_name = "PATH=VALUE", required = true)]
    pub settings: Vec<String>,
    #[command(flatten)]
    pub chosen: Chosen,
}

#[derive(Args)]
pub struct Backtest {
    /// A record that the new rule made, on any inputs; of a log, the last entry
    #[arg(long, value_name = "FILE")]
    pub with: PathBuf,
    /// What to write
    #[arg(long, default_value = "text")]
    pub format: Report,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Keygen {
    /// What its checkpoints call the archive, such as example.com/loans
    pub name: String,
    /// The file for the secret key, which must not be there yet
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Extract {
    /// The file to write, which must not be there yet, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Change {
    /// Do it; without this, only show what would be done
    #[arg(long)]
    pub yes: bool,
    /// The secret key that signs the entry about it [default: the file that the writer had]
    #[arg(long, value_name = "FILE")]
    pub key_file: Option<PathBuf>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Erase {
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub change: Change,
}

#[derive(Args)]
pub struct Retire {
    /// The segments that have no entry after this time or date
    #[arg(long, value_name = "TIME", value_parser = Time::end_of)]
    pub until: Time,
    #[command(flatten)]
    pub change: Change,
}

#[derive(Args)]
pub struct Compress {
    /// Only those that were over by this time or date
    #[arg(long, value_name = "TIME", value_parser = Time::end_of)]
    pub until: Option<Time>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Verdict {
    /// The verdict, and what ran
    Text,
    /// One object, which also has what links a segment to its neighbours
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Table {
    /// Columns, with long values cut
    Text,
    /// One flat object an entry, a line each
    Json,
    /// One row an entry, in which no cell is a formula
    Csv,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Report {
    /// The counts, and the largest groups of changes
    Text,
    /// One object with the counts same, changed and unknown, and every group
    Json,
    /// One self-contained web page, with a chart and the rule's branches
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// One self-contained web page
    Html,
    /// W3C PROV-JSON
    Prov,
    /// A graph for Graphviz
    Dot,
}

#[derive(Args)]
pub struct Step {
    /// The calculus or machine to run
    #[arg(long, value_name = "NAME", required_unless_present = "list")]
    pub system: Option<String>,
    /// The term, in the system's syntax, or - for standard input
    #[arg(required_unless_present = "list", allow_negative_numbers = true)]
    pub term: Option<String>,
    /// Give up after this many steps
    #[arg(long, value_name = "STEPS", default_value_t = 10_000)]
    pub max_steps: u64,
    /// List the systems, each with a term to try
    #[arg(long, exclusive = true)]
    pub list: bool,
}

const CHOOSING: &str = "Choosing entries, which must meet all of these";

#[derive(Args, Clone, Default)]
pub struct Selection {
    /// Its number, 12 or more digits of its record's digest, or `last`
    #[arg(long, help_heading = CHOOSING)]
    pub entry: Option<Choice>,
    /// A label that it has
    #[arg(long = "label", value_name = "KEY=VALUE", value_parser = label, help_heading = CHOOSING)]
    pub labels: Vec<(String, String)>,
    /// From this time or date on, in UTC unless it has an offset
    #[arg(long, value_name = "TIME", help_heading = CHOOSING)]
    pub since: Option<Time>,
    /// Up to and including this time or date
    #[arg(long, value_name = "TIME", value_parser = Time::end_of, help_heading = CHOOSING)]
    pub until: Option<Time>,
    /// A comparison of an input or the result with a value, such as 'applicant.age < 18'
    #[arg(long = "where", value_name = "TEST", help_heading = CHOOSING)]
    pub tests: Vec<Test>,
}

impl Selection {
    /// Whether it has anything but `--entry`.
    pub fn narrows(&self) -> bool {
        !self.labels.is_empty() || !self.tests.is_empty() || self.since.or(self.until).is_some()
    }

    /// For a command that must not take every entry by a slip of the hand.
    pub fn required(&self) -> Result<&Self, Problem> {
        let lack = || {
            Problem::unusable("choose entries with --entry, --label, --since, --until or --where")
        };
        (self.narrows() || self.entry.is_some())
            .then_some(self)
            .ok_or_else(lack)
    }
}

fn label(text: &str) -> Result<(String, String), &'static str> {
    let (key, value): (&str, &str) = text
        .split_once('=')
        .ok_or("give a key and a value, as in customer=4711")?;
    Ok((key.into(), value.into()))
}

const LIMITS: &str = "Limits of reading and of each replay";

/// A file, and the limits that it is read under.
#[derive(Args)]
pub struct Source {
    /// A record, a log, an archive's folder, a segment or an extract, or - for standard input
    pub file: PathBuf,
    /// Calls that a run may make
    #[arg(long, value_name = "CALLS", help_heading = LIMITS)]
    max_fuel: Option<u64>,
    /// Calls that may wait for their result at once
    #[arg(long, value_name = "CALLS", help_heading = LIMITS)]
    max_depth: Option<u64>,
    /// Nodes that a run may store for its trails
    #[arg(long, value_name = "NODES", help_heading = LIMITS)]
    max_trail_size: Option<u64>,
    /// Items of a list, or bytes of a string, that a run makes
    #[arg(long, value_name = "LENGTH", help_heading = LIMITS)]
    max_value_size: Option<u64>,
    /// Bytes that may be held; may end in K, M or G
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = LIMITS)]
    max_memory: Option<u64>,
}

impl Source {
    /// Another file under the same limits.
    pub fn with_file(&self, file: &Path) -> Self {
        Self {
            file: file.into(),
            ..*self
        }
    }

    /// As messages call it.
    pub fn name(&self) -> String {
        if is_standard_input(&self.file) {
            "standard input".into()
        } else {
            self.file.to_string_lossy().into()
        }
    }

    /// For a command that reads it more than once.
    pub fn stored(&self) -> Result<&Path, Problem> {
        let lack = || {
            Problem::unusable(
                "this command needs a file or a folder, and cannot read standard input",
            )
        };
        (!is_standard_input(&self.file))
            .then_some(&*self.file)
            .ok_or_else(lack)
    }

    pub fn limits(&self) -> Limits {
        let limits = Limits::default();
        let limits = self.max_fuel.map_or(limits, |n| limits.fuel(n));
        let limits = self.max_depth.map_or(limits, |n| limits.depth(n));
        let limits = self.max_trail_size.map_or(limits, |n| limits.trail_size(n));
        let limits = self.max_value_size.map_or(limits, |n| limits.value_size(n));
        self.max_memory.map_or(limits, |n| limits.memory(n))
    }
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let (digits, unit): (&str, u64) = [('K', 1 << 10), ('M', 1 << 20), ('G', 1 << 30)]
        .into_iter()
        .find_map(|(suffix, unit)| {
            let digits = text.strip_suffix([suffix, suffix.to_ascii_lowercase()])?;
            Some((digits, unit))
        })
        .unwrap_or((text, 1));
    let count: Option<u64> = digits.parse().ok();
    count
        .and_then(|count| count.checked_mul(unit))
        .ok_or("give a whole number of bytes, such as 500000, 800M or 2G")
}
