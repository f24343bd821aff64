//! Runs, seen one named rule at a time.

use std::fmt;

use crate::error::{Error, Result};

/// A deterministic transition system.
pub(crate) trait Transitions {
    /// Applies one rule and names it, or gives `None` in a final state.
    fn step(&mut self) -> Result<Option<&'static str>>;

    fn show(&self) -> String;

    /// What the run has produced, where the printed state does not make that plain.
    fn summary(&self) -> Option<String> {
        None
    }

    fn finish(&mut self, limit: u64) -> Result<()> {
        for _ in 0..=limit {
            if self.step()?.is_none() {
                return Ok(());
            }
        }
        Err(Error::limit(limit))
    }
}

/// One application of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    rule: &'static str,
    state: String,
}

impl Step {
    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The term or machine state after the step.
    pub fn state(&self) -> &str {
        &self.state
    }
}

/// The steps of a run. If the run gets stuck or exceeds its limit, the last item is the error.
pub struct Steps {
    system: Box<dyn Transitions + Send + Sync>,
    start: String,
    limit: u64,
    taken: u64,
    ended: bool,
}

impl Steps {
    pub(crate) fn new(system: impl Transitions + Send + Sync + 'static, limit: u64) -> Self {
        Self {
            start: system.show(),
            system: Box::new(system),
            limit,
            taken: 0,
            ended: false,
        }
    }

    /// The state before the first step.
    pub fn start(&self) -> &str {
        &self.start
    }

    /// What to show after the last step: a machine's value as a term, and for the lazy systems
    /// the observations, even those of a run that failed. It may span several lines.
    pub fn summary(&self) -> Option<String> {
        self.system.summary()
    }
}

impl Iterator for Steps {
    type Item = Result<Step, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let step = self.system.step().transpose().map(|rule| {
            let rule = rule?;
            if self.taken == self.limit {
                return Err(Error::limit(self.limit));
            }
            self.taken += 1;
            Ok(Step {
                rule,
                state: self.system.show(),
            })
        });
        self.ended = !matches!(step, Some(Ok(_)));
        step
    }
}

impl std::iter::FusedIterator for Steps {}

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Steps");
        fields
            .field("start", &self.start)
            .field("taken", &self.taken)
            .finish_non_exhaustive()
    }
}

/// Implements `Display` and `Debug` with one expression that gives the text.
macro_rules! printed_as {
    ($type:ty, |$this:ident| $text:expr) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $this = self;
                f.write_str(&$text)
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}
pub(crate) use printed_as;

/// The length at which one part of a printed machine state is cut.
pub(crate) const EXCERPT_BYTES: usize = 400;

/// The first items of a stack, an environment or a heap, for a printed machine state.
pub(crate) fn listed(mut items: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = items.by_ref().take(12).collect();
    shown.extend(items.next().map(|_| "…".into()));
    format!("[{}]", shown.join(", "))
}
