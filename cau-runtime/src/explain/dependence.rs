//! What the result depends on, in the terms of a story's rows.

use std::ops::Range;

use super::Input;
use super::line::Line;
use crate::machine::watch::Site;
use crate::reasons::Trace;

/// How many steps are asked about at once. Each may be fed by every path.
const STEPS_AT_ONCE: usize = 256;

/// The paths that a result depends on, in order.
pub(super) struct Paths(Vec<String>);

/// Whether `inner` names a part of `outer`.
fn is_within(inner: &str, outer: &str) -> bool {
    (inner.strip_prefix(outer)).is_some_and(|rest| rest.starts_with(['.', '[']))
}

impl Paths {
    pub fn of(trace: &Trace) -> Self {
        let mut all: Vec<String> = trace.sources();
        all.sort_unstable();
        all.dedup();
        Self(all)
    }

    pub fn has(&self, path: &str) -> bool {
        self.0
            .binary_search_by(|own| own.as_str().cmp(path))
            .is_ok()
    }

    /// Those that name a part of this one.
    pub fn within(&self, path: &str) -> impl Iterator<Item = &String> {
        let place = |next: char| {
            let bound: String = format!("{path}{next}");
            self.0.partition_point(|own| *own < bound)
        };
        // `/` follows `.`, and `\` follows `[`.
        (self.0[place('.')..place('/')].iter()).chain(&self.0[place('[')..place('\\')])
    }
}

/// For each line that is shown, the rows of the inputs that fed it.
pub(super) fn feeders(trace: &Trace, lines: &[Line], rows: &[Input]) -> Vec<Vec<Range<usize>>> {
    let is_about = |source: &str, row: &Input| {
        let own: &str = &row.path;
        !own.is_empty() && (source == own || is_within(source, own))
    };
    let rows_of = |source: String| -> Vec<usize> {
        (0..rows.len())
            .filter(|&row| is_about(&source, &rows[row]))
            .collect()
    };
    let rows_of: Vec<Vec<usize>> = trace.sources().into_iter().map(rows_of).collect();
    let steps: Vec<&[(Site, u32)]> = lines
        .iter()
        .filter_map(Line::shown)
        .map(|own| &own.sites[..])
        .collect();
    let mut all: Vec<Vec<Range<usize>>> = Vec::new();
    for some in steps.chunks(STEPS_AT_ONCE) {
        let mut fed = trace.fed_by(&some.concat()).into_iter();
        for sites in some {
            let mut is_fed: Vec<bool> = vec![false; rows.len()];
            for source in fed.by_ref().take(sites.len()).flatten() {
                rows_of
                    .get(source)
                    .into_iter()
                    .flatten()
                    .for_each(|&row| is_fed[row] = true);
            }
            all.push(stretches(&is_fed));
        }
    }
    all
}

fn stretches(flags: &[bool]) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for index in (0..flags.len()).filter(|&index| flags[index]) {
        match all.last_mut() {
            Some(last) if last.end == index => last.end += 1,
            _ => all.push(index..index + 1),
        }
    }
    all
}
