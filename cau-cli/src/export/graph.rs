//! A record's run and the runs that it drew on, each once however often it was used.

use std::collections::{BTreeMap, BTreeSet};

use cau_runtime::report::{self, RunSummary, UnitNames};
use cau_runtime::{Digest, Error, Record};

pub struct Graph {
    pub record: Digest,
    /// The record's own result, which may be one unit among several in its run's.
    pub outcome: Result<String, String>,
    /// The record's run, and then the others under their numbers as units.
    pub runs: Vec<RunSummary>,
    /// The text of each program.
    pub programs: BTreeMap<Digest, String>,
}

impl Graph {
    pub fn of(record: &Record, names: UnitNames) -> Result<Self, Error> {
        let (mut runs, mut programs) = (Vec::new(), BTreeMap::new());
        report::runs(record, names, |run, text| -> Result<(), Error> {
            programs.entry(run.program).or_insert_with(text);
            runs.push(run);
            Ok(())
        })?;
        Ok(Self {
            record: record.digest(),
            outcome: report::outcome(record),
            runs,
            programs,
        })
    }

    pub fn outcome_of(&self, number: usize) -> &Result<String, String> {
        if number == 0 {
            &self.outcome
        } else {
            &self.runs[number].outcome
        }
    }

    /// Those of all its runs.
    pub fn snapshots(&self) -> BTreeSet<Digest> {
        let all = self.runs.iter().flat_map(|run| &run.snapshots);
        all.copied().collect()
    }

    /// The units that a run drew on, each with the first input that it came through.
    pub fn sources_of(&self, number: usize) -> BTreeMap<usize, &str> {
        let run = &self.runs[number];
        let inputs = run.inputs.iter().map(|(name, _, from)| (&name[..], from));
        let answers = run.answers.iter().map(|(_, from)| ("host answer", from));
        let mut sources: BTreeMap<usize, &str> = BTreeMap::new();
        for (name, from) in inputs.chain(answers) {
            for &source in from {
                sources.entry(source).or_insert(name);
            }
        }
        sources
    }
}

/// What explanations call a run.
pub fn title(number: usize) -> String {
    match number {
        0 => "Result".into(),
        _ => format!("Unit {number}"),
    }
}
