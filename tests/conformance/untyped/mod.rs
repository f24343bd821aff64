//! The runtime against the papers' calculi, on seeded random terms.

mod audit;
mod focus;
mod generate;
mod need;
mod observe;
mod term;

use std::collections::BTreeMap;

use cau_calculi::ErrorKind;

/// Whether an oracle gave up, and so says nothing about the term.
fn gave_up(error: &cau_calculi::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Limit | ErrorKind::TooDeep | ErrorKind::TooLarge
    )
}

/// The two crates give the same names to the kinds of error that they share.
fn name(kind: impl std::fmt::Debug) -> String {
    format!("{kind:?}")
}

/// Counts what the cases showed, so that a generator cannot quietly go trivial.
#[derive(Default, Debug)]
struct Tally(BTreeMap<String, u64>);

impl Tally {
    fn count(&mut self, what: &str, happened: bool) {
        *self.0.entry(what.into()).or_default() += u64::from(happened);
    }

    fn require(&self, least: &[(&str, u64)]) {
        println!("{self:?}");
        for (what, count) in least {
            assert!(
                self.0.get(*what) >= Some(count),
                "too few: {what}, in {self:?}"
            );
        }
    }
}
