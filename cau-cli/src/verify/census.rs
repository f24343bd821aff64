//! The lines of `cau verify` that say what ran, and how it ended.

use std::collections::BTreeMap;

use cau_runtime::Digest;
use cau_runtime::report::{Census, Lowered, Tally};

use crate::text::counted;

pub fn lines(census: &Census, is_one_record: bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    lines.extend(digests("program", &census.programs, is_one_record));
    lines.extend(digests("rule", &census.rules, is_one_record));
    if census.other_rules != Tally::default() {
        lines.push(format!(
            "rule     and others ({})",
            told(census.other_rules)
        ));
    }
    lines.extend(digests("snapshot", &census.snapshots, is_one_record));
    if census.other_snapshots != Tally::default() {
        lines.push(format!(
            "snapshot and others ({})",
            told(census.other_snapshots)
        ));
    }
    if !is_one_record || census.failures > 0 {
        let failures: String = counted(census.failures, "entry", "entries");
        lines.push(format!("failed   {failures}"));
    }
    for (
        name,
        Lowered {
            default,
            settings,
            tally,
        },
    ) in &census.lowered
    {
        let setting: String = match settings {
            (lowest, highest) if lowest == highest => lowest.to_string(),
            (lowest, highest) => format!("between {lowest} and {highest}"),
        };
        lines.push(format!(
            "limit    the writer had lowered {name} from {default} to {setting}, which ended {}",
            told(*tally)
        ));
    }
    lines
}

/// Those of entries come first.
fn digests(title: &str, all: &BTreeMap<Digest, Tally>, is_one_record: bool) -> Vec<String> {
    let mut all: Vec<(&Digest, &Tally)> = all.iter().collect();
    all.sort_by_key(|(_, tally)| tally.entries == 0);
    let line = |(digest, &tally): (&Digest, &Tally)| match tally.contributing {
        0 if is_one_record => format!("{title:9}{digest}"),
        _ => format!("{title:9}{digest} ({})", told(tally)),
    };
    all.into_iter().map(line).collect()
}

fn told(
    Tally {
        entries,
        contributing,
    }: Tally,
) -> String {
    let counts: [(u64, &str, &str); 2] = [
        (entries, "entry", "entries"),
        (contributing, "contributing unit", "contributing units"),
    ];
    let parts: Vec<String> = (counts.into_iter())
        .filter(|count| count.0 > 0)
        .map(|(count, one, several)| counted(count, one, several))
        .collect();
    parts.join(" and ")
}
