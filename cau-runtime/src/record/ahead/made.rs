//! The runs that a thread has made for the reader. It holds on to them until the reader is through
//! them, since memory that another thread frees makes the two wait for each other.

use std::collections::VecDeque;

use crate::run::RunRef;

/// A run that the reader keeps for good stops the others from being freed, up to this much.
const MOST_BYTES: usize = 3 << 20;
/// What a run takes besides its tape.
const RUN_BYTES: usize = 400;
/// About as many as a block has of the shortest lines.
const COUNTED: usize = 256;

#[derive(Default)]
pub(super) struct Made {
    runs: VecDeque<RunRef>,
    bytes: usize,
}

impl Made {
    pub fn hold<'r>(&mut self, runs: impl Iterator<Item = &'r RunRef>) {
        for run in runs {
            self.bytes += weight(run);
            self.runs.push_back(run.clone());
        }
        while self.bytes > MOST_BYTES {
            self.free(1);
        }
    }

    /// How many of the oldest nobody else holds.
    pub fn count_unused(&self) -> usize {
        let oldest = self.runs.iter().take(COUNTED);
        oldest.take_while(|run| fetch(run)).count()
    }

    /// Lets go of the oldest.
    pub fn free(&mut self, count: usize) {
        for run in (0..count).map_while(|_| self.runs.pop_front()) {
            self.bytes -= weight(&run);
        }
    }
}

fn weight(run: &RunRef) -> usize {
    RUN_BYTES + run.tape.bytes()
}

/// Brings a run over from another core, and says whether nobody else holds it. In a loop without
/// atomic writes, the waits for many runs overlap.
#[inline(always)]
pub(super) fn fetch(run: &RunRef) -> bool {
    let is_unique: bool = run.is_unique();
    std::hint::black_box((
        is_unique,
        run.is_snapshot(),
        (run.tape.len(), run.tape.calls),
        (run.is_verified(), run.ledger().is_some()),
    ));
    is_unique
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::Limits;
    use crate::run::{Code, Run, Tape, Token};

    fn run_of(bytes: usize) -> RunRef {
        let mut tape = Tape::default();
        tape.push(Token::Text(&"x".repeat(bytes)));
        Run::shared(Code::Snapshot(None), &Limits::DEFAULT, &mut tape, 0)
    }

    #[test]
    fn a_run_that_the_reader_keeps_holds_up_only_so_many_bytes() {
        let (mut made, kept) = (Made::default(), run_of(1));
        made.hold([&run_of(1), &kept].into_iter());
        assert_eq!(made.count_unused(), 1);
        for _ in 0..100 {
            made.hold([&run_of(100_000)].into_iter());
            let bytes: usize = made.runs.iter().map(|run| run.tape.bytes()).sum();
            assert!(bytes <= MOST_BYTES);
        }
        assert!(kept.is_unique());
        assert_eq!(made.count_unused(), made.runs.len());
        made.free(usize::MAX);
        assert_eq!(made.bytes, 0);
    }
}
