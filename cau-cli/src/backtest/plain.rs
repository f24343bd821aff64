//! A back-test for a terminal.

use std::fmt;

use indicatif::HumanCount;

use super::tally::{Change, Tally};
use crate::text::counted;

const SHOWN_GROUPS: usize = 20;

pub struct Document<'t>(pub &'t Tally);

fn entries(count: u64) -> String {
    counted(count, "entry", "entries")
}

fn change(f: &mut fmt::Formatter<'_>, change: &Change<'_>) -> fmt::Result {
    write!(
        f,
        "\n\n{}: {}\n  {}",
        entries(change.group.count),
        change.title(),
        change.place()
    )?;
    for example in &change.group.examples {
        write!(f, "\n  entry {}", example.entry)?;
        if change.outcomes.is_none() {
            write!(f, ": {} → {}", example.old, example.new)?;
        }
        for (when, step) in example.steps() {
            write!(f, "\n    {when}  {step}")?;
        }
    }
    Ok(())
}

impl fmt::Display for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tally: &Tally = self.0;
        let [same, changed, unknown] = [tally.same, tally.changed, tally.unknown].map(HumanCount);
        write!(
            f,
            "{}: {same} same, {changed} changed, {unknown} unknown",
            entries(tally.entries())
        )?;
        let changes: Vec<Change<'_>> = tally.changes();
        let (shown, rest) = changes.split_at(changes.len().min(SHOWN_GROUPS));
        shown.iter().try_for_each(|own| change(f, own))?;
        if !rest.is_empty() {
            let count: u64 = rest.iter().map(|own| own.group.count).sum();
            write!(
                f,
                "\n\n{} in smaller groups, which --format json or html shows",
                entries(count)
            )?;
        }
        for cause in tally.causes() {
            write!(f, "\n\n{}: unknown", entries(cause.count))?;
            for (entry, message) in &cause.examples {
                write!(f, "\n  entry {entry}: {message}")?;
            }
        }
        Ok(())
    }
}
