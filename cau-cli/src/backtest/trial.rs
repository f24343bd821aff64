//! Tries the rule on each entry, on every core.

use cau_runtime::report::{Comparison, Coverage, NewRule};
use cau_runtime::{Error, Record};

use super::tally::Tally;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;
use crate::workers::{self, Work};

struct Trial(NewRule);

impl Work for Trial {
    type Item = Entry;
    /// A problem if the entry does not verify.
    type Verdict = Result<Result<Comparison, Error>, Problem>;
    type Rest = Coverage;

    fn judge(&mut self, entry: &Entry) -> Self::Verdict {
        entry.verify().map(|()| self.0.try_on(&entry.record))
    }

    fn finish(self) -> Coverage {
        self.0.coverage.unwrap_or_default()
    }
}

pub fn run(
    mut entries: Entries,
    rule: &Record,
    counts_branches: bool,
) -> Result<(Tally, Coverage), Problem> {
    let (mut tally, mut coverage): (Tally, Coverage) = Default::default();
    let start = || NewRule::of(rule, counts_branches).ok().map(Trial);
    let shares: Vec<Coverage> = workers::run(
        workers::cores(),
        &start,
        &mut entries,
        Entries::next,
        |_, entry, verdict| verdict.map(|comparison| tally.add(entry.number, comparison)),
    )?;
    shares.into_iter().for_each(|own| coverage.add(own));
    Ok((tally, coverage))
}
