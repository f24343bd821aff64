//! The command line. Its comments are the text of `--help`.

use std::path::{Path, PathBuf};

use cau_runtime::{Digest, Limits};
use clap::{Args, Parser, ValueEnum};

use crate::choice::Choice;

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
    List(Source),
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
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Explain {
    /// Only this entry: its number, or 12 or more digits of its record's digest
    #[arg(long)]
    pub entry: Option<Choice>,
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
    pub source: Source,
}

#[derive(Args)]
pub struct Export {
    /// What to write
    #[arg(long)]
    pub format: Format,
    /// This entry: its number, or 12 or more digits of its record's digest [default: the last]
    #[arg(long)]
    pub entry: Option<Choice>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Chosen {
    /// This entry: its number, or 12 or more digits of its record's digest [default: the last]
    #[arg(long)]
    pub entry: Option<Choice>,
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
    pub source: Source,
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

const LIMITS: &str = "Limits of reading and of each replay";

/// A file, and the limits that it is read under.
#[derive(Args)]
pub struct Source {
    /// A record or a log, or - for standard input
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
