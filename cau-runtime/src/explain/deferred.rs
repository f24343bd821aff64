//! What became of the delayed work at each place in the program.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::words::times;
use crate::base::heap::Shared;
use crate::print::source;
use crate::program::TermId;
use crate::value::{Closure, Scope};

struct Tally {
    scope: Shared<Scope>,
    made: u64,
    /// How many of those were ever forced.
    needed: u64,
    forced: u64,
    reused: u64,
}

#[derive(Default)]
pub(super) struct Deferred {
    /// By program, in the order of their first use, and term.
    places: BTreeMap<(usize, TermId), Tally>,
    programs: FxHashMap<usize, usize>,
    /// Cells made and not forced yet. Holding them keeps their addresses from being used again.
    waiting: FxHashMap<usize, Shared<Closure>>,
    sweep_at: usize,
}

impl Deferred {
    fn tally(&mut self, cell: &Closure) -> Option<&mut Tally> {
        // An inspection's fold has no instructions: nobody wrote it.
        if cell.scope.program.instructions.is_empty() {
            return None;
        }
        let next = self.programs.len();
        let program = *self
            .programs
            .entry(Arc::as_ptr(&cell.scope.program).addr())
            .or_insert(next);
        let new = || Tally {
            scope: cell.scope.clone(),
            made: 0,
            needed: 0,
            forced: 0,
            reused: 0,
        };
        Some(self.places.entry((program, cell.term)).or_insert_with(new))
    }

    pub fn made(&mut self, cell: &Shared<Closure>) {
        let Some(tally) = self.tally(cell) else {
            return;
        };
        tally.made += 1;
        if self.waiting.len() > self.sweep_at {
            self.waiting.retain(|_, cell| !cell.is_unique());
            self.sweep_at = self.waiting.len() * 2 + 1024;
        }
        self.waiting.insert(cell.address(), cell.clone());
    }

    pub fn forced(&mut self, cell: &Shared<Closure>, reused: bool) {
        let is_first = self.waiting.remove(&cell.address()).is_some();
        if let Some(tally) = self.tally(cell) {
            tally.needed += u64::from(is_first);
            *(if reused {
                &mut tally.reused
            } else {
                &mut tally.forced
            }) += 1;
        }
    }

    /// One sentence for each place, at most `most` and one for the rest.
    pub fn sentences(&self, most: usize, bytes: usize) -> Vec<String> {
        let mut sentences: Vec<String> = self
            .places
            .iter()
            .take(most)
            .map(|(&(_, term), tally)| tally.sentence(term, bytes))
            .collect();
        if self.places.len() > most {
            sentences.push(format!("… and {} more", self.places.len() - most));
        }
        sentences
    }
}

impl Tally {
    fn sentence(&self, term: TermId, bytes: usize) -> String {
        let program = &self.scope.program;
        let name = program.name_of(term).map_or_else(String::new, |_| {
            format!("{} = ", program.labels().of(program.term(term).parent))
        });
        let unneeded = self.made - self.needed;
        let facts = [
            (self.made > 1).then(|| format!("made {}", times(self.made))),
            (self.forced > 0).then(|| format!("forced {}", times(self.forced))),
            (self.reused > 0).then(|| format!("reused {}", times(self.reused))),
            (unneeded > 0).then(|| {
                if self.needed == 0 {
                    "never needed".into()
                } else {
                    format!("{unneeded} never needed")
                }
            }),
        ];
        let facts: Vec<String> = facts.into_iter().flatten().collect();
        format!(
            "{name}{}: {}",
            source(&self.scope, term, &[], bytes),
            facts.join(", ")
        )
    }
}
