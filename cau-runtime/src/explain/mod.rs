//! Explanations and observations: replays that are watched.

// Some of what is gathered here is shown only by the command, which needs records.
#![cfg_attr(not(feature = "records"), allow(dead_code, unused_imports))]

mod account;
mod counts;
mod deferred;
mod dependence;
mod inputs;
mod line;
mod narrator;
mod observations;
#[cfg(feature = "records")]
pub(crate) mod rule;
mod siblings;
mod step;
mod units;
mod words;

use std::fmt;

pub use account::{Account, MarkedLine, Options, Story};
pub use inputs::Input;
pub use observations::{Observations, Snapshot};
pub use step::{Sentence, Step, StepKind};

use crate::run::RunRef;

/// Deeper steps are indented no further.
const MAX_INDENT: usize = 60;

/// How a result came about, in the terms of its source. Print it to read it.
///
/// The run is replayed each time it is printed. By default it fits a screen or two: what did not
/// matter, deep calls and long loops are folded into counts, and notes stay visible. The methods ask
/// for more.
///
/// ```
/// let unit = cau::cau! { !{
///     fn factorial(n: i64) -> i64 { if n == 0 { 1 } else { n * factorial(n - 1) } }
///     factorial(5)
/// } }?;
/// assert!(unit.explain().to_string().contains("hidden: 4 calls"));
/// assert!(unit.explain().depth(6).to_string().contains("factorial(0) → 1"));
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "an explanation does nothing until it is printed"]
pub struct Explanation {
    run: Option<RunRef>,
    part: Option<u32>,
    /// The message of the error that is explained.
    failure: Option<String>,
    options: Options,
}

impl Explanation {
    pub(crate) fn of_run(run: RunRef, part: Option<u32>) -> Self {
        Self {
            run: Some(run),
            part,
            failure: None,
            options: Options::default(),
        }
    }

    pub(crate) fn of_error(run: Option<RunRef>, message: String) -> Self {
        Self {
            run,
            part: None,
            failure: Some(message),
            options: Options::default(),
        }
    }

    /// Opens this many levels of calls. The default is 2.
    pub fn depth(self, levels: usize) -> Self {
        Self {
            options: self.options.with_depth(levels),
            ..self
        }
    }

    /// Shows this many steps in a row, and a sixth as many calls, before it hides all but the
    /// last two. Values are cut later too. The default is 36.
    pub fn width(self, steps: usize) -> Self {
        Self {
            options: self.options.with_width(steps),
            ..self
        }
    }

    /// Tells this many of the units that contributed. The default is 8.
    pub fn units(self, count: usize) -> Self {
        Self {
            options: self.options.with_units(count),
            ..self
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failure = self.failure.as_deref();
        let account = self
            .run
            .as_ref()
            .map(|run| Account::of(run, self.part, self.options));
        match (account, failure) {
            (Some(Ok(mut account)), _) => {
                // The error's own message has the position, and knows of failures at the border.
                if let Some(message) = failure {
                    account.stories[0].outcome = Err(message.into());
                }
                account.fmt(f)
            }
            (Some(Err(fault)), None) => write!(f, "This cannot be explained: {}", fault.message),
            (Some(Err(fault)), Some(message)) => write!(
                f,
                "Failed: {message}\nThis cannot be explained: {}",
                fault.message
            ),
            (None, message) => write!(f, "Failed: {}", message.unwrap_or_default()),
        }
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for story in &self.stories {
            let name: String = story.name.iter().map(|own| format!(" ({own})")).collect();
            match (story.number, &story.outcome) {
                (0, Ok(result)) => write!(f, "Result: {result}")?,
                (0, Err(failure)) => write!(f, "Failed: {failure}")?,
                (number, Ok(text)) => write!(f, "\n\nUnit {number}{name}: {text}")?,
                (number, Err(text)) => write!(f, "\n\nUnit {number}{name} failed: {text}")?,
            }
            if let Some(remark) = &story.dialect {
                write!(f, "\nThis run {remark}.")?;
            }
            section(
                f,
                "Inputs",
                story.inputs.iter().map(|input| (input.level, input)),
            )?;
            section(
                f,
                "Steps",
                story.steps.iter().map(|step| (step.level, &step.sentence)),
            )?;
            section(f, "Caused by", story.causes.iter().map(|cause| (0, cause)))?;
            section(
                f,
                "Delayed work",
                story.deferred.iter().map(|sentence| (0, sentence)),
            )?;
        }
        if self.hidden_units > 0 {
            write!(
                f,
                "\n\n… hidden: {} that also contributed",
                words::counted(self.hidden_units as u64, "unit")
            )?;
        }
        self.hidden_notes
            .iter()
            .try_for_each(|label| write!(f, "\n  note {label}"))
    }
}

fn section<T: fmt::Display>(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    lines: impl ExactSizeIterator<Item = (usize, T)>,
) -> fmt::Result {
    if lines.len() > 0 {
        write!(f, "\n{title}")?;
    }
    lines.into_iter().try_for_each(|(level, text)| {
        write!(f, "\n{:1$}{text}", "", 2 * (level.min(MAX_INDENT) + 1))
    })
}
