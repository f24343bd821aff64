//! Which entries are wanted, and which segments can have them.

use super::Entry;
use crate::folder::Listed;
use crate::format::numbers::Numbers;
use crate::format::time::Time;

/// An entry must meet all of it.
#[derive(Clone, Default, PartialEq)]
pub struct Choice {
    /// Keys and values.
    pub labels: Vec<(String, String)>,
    /// The earliest time.
    pub since: Option<Time>,
    /// The latest time.
    pub until: Option<Time>,
    #[allow(missing_docs)]
    pub numbers: Option<Numbers>,
}

impl Choice {
    pub(crate) fn of(numbers: &Numbers) -> Self {
        Self {
            numbers: Some(numbers.clone()),
            ..Self::default()
        }
    }

    /// Whether it asks for what the entries of a log lack.
    pub(super) fn needs_stamps(&self) -> bool {
        !self.labels.is_empty() || self.since.or(self.until).is_some()
    }

    pub(super) fn takes(&self, entry: &Entry) -> bool {
        self.since <= entry.time
            && self.until.is_none_or(|until| entry.time <= Some(until))
            && self
                .numbers
                .as_ref()
                .is_none_or(|own| own.contains(entry.number))
            && self
                .labels
                .iter()
                .all(|label| entry.labels().contains(label))
    }

    /// By the names of a file and of the next.
    pub(crate) fn may_be_in(&self, file: &Listed, next: Option<&Listed>) -> bool {
        let Some(name) = file.name else { return true };
        self.until.is_none_or(|until| name.since <= until)
            && next
                .and_then(|own| own.name)
                .zip(self.since)
                .is_none_or(|(next, since)| next.may_follow(since))
            && self
                .numbers
                .as_ref()
                .is_none_or(|own| own.meets(name.first, Listed::last_before(next)))
    }
}
