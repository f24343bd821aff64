//! All the runs that one run drew on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Run;

/// A run and its sources at any remove, each once, nearest first.
pub(crate) struct Sources<'r> {
    pub runs: Vec<&'r Arc<Run>>,
    numbers: FxHashMap<*const Run, usize>,
}

impl<'r> Sources<'r> {
    pub fn of(run: &'r Arc<Run>) -> Self {
        let mut sources = Self {
            runs: vec![run],
            numbers: [(Arc::as_ptr(run), 0)].into_iter().collect(),
        };
        let mut next = 0;
        while let Some(&run) = sources.runs.get(next) {
            for source in run.tape.sources() {
                sources
                    .numbers
                    .entry(Arc::as_ptr(&source.run))
                    .or_insert_with(|| {
                        sources.runs.push(&source.run);
                        sources.runs.len() - 1
                    });
            }
            next += 1;
        }
        sources
    }

    /// Its place in `runs`.
    pub fn number(&self, run: &Arc<Run>) -> usize {
        self.numbers[&Arc::as_ptr(run)]
    }
}
