//! All the runs that one run drew on.

use rustc_hash::FxHashMap;

use super::RunRef;

/// A run and its sources at any remove, each once, nearest first. Snapshots are none of them.
pub(crate) struct Sources<'r> {
    pub runs: Vec<&'r RunRef>,
    numbers: FxHashMap<usize, usize>,
}

impl<'r> Sources<'r> {
    pub fn of(run: &'r RunRef) -> Self {
        let mut sources = Self {
            runs: vec![run],
            numbers: [(run.address(), 0)].into_iter().collect(),
        };
        let mut next = 0;
        while let Some(&run) = sources.runs.get(next) {
            for source in run.tape.sources().iter().filter(|own| !own.is_snapshot()) {
                sources
                    .numbers
                    .entry(source.run.address())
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
    pub fn number(&self, run: &RunRef) -> usize {
        self.numbers[&run.address()]
    }
}
