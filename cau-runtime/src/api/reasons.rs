//! `depends_on`, `why` and `what_if`, on each type that has a run.

use std::fmt;

use super::{Audited, Error, Value};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::border::data::{Data, Encoder};
use crate::explain::Explanation;
use crate::reasons::{self, Change, Supposed, Trace, World};
use crate::run::{RunRef, Tape};

/// The reasons for a result, in about a dozen lines: the conditions that decided it, the formula of
/// a figure, the inputs and answers behind those, and the nearest values that would have changed it.
///
/// The work is done when it is printed. Each "would be" has been replayed.
///
/// ```
/// let (age, income) = (34, 2400);
/// let unit = cau::cau! { !{ age >= 18 && income >= 2850 } }?;
/// assert!(unit.why().to_string().ends_with("would be true if income were 2850"));
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct Why(Result<(RunRef, Option<u32>), String>);

impl fmt::Display for Why {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<(&str, String)> = match &self.0 {
            Ok((run, part)) => reasons::why(run, *part).unwrap_or_else(|fault| {
                vec![("", format!("This cannot be explained: {}", fault.message))]
            }),
            Err(message) => vec![("Failed", message.clone())],
        };
        let lines: Vec<String> = lines
            .iter()
            .map(|(heading, line)| format!("{heading:<8} {line}"))
            .collect();
        f.write_str(lines.join("\n").trim_start())
    }
}

impl fmt::Debug for Why {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// What a rule gives on changed inputs. It never took place, so it has no record.
///
/// ```
/// let (qty, unit) = (3, 1999);
/// let price = cau::cau! { !{ qty * unit } }?;
/// let other = price.what_if("qty", &4)?.what_if("unit", &1000)?;
/// assert_eq!(other.value().to::<i64>()?, 4000);
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct WhatIf {
    value: Value,
    run: RunRef,
    /// The run that took place, whose answers all hold, and the changes so far.
    recorded: (RunRef, Option<u32>),
    changes: Vec<(String, Tape)>,
}

impl WhatIf {
    fn new<T: Data>(
        recorded: (RunRef, Option<u32>),
        mut changes: Vec<(String, Tape)>,
        path: &str,
        value: &T,
    ) -> Result<Self, Error> {
        let mut encoder: Encoder = Encoder::default();
        encoder.value(value).ok_or_else(|| {
            encoder
                .fault
                .take()
                .unwrap_or_else(|| Fault::new(ErrorKind::Type, "the value cannot be recorded"))
        })?;
        changes.push((path.into(), encoder.tape));
        let apply = |world: World, (path, tape): &(String, Tape)| {
            let change: Change<'_> = &|_| Ok(tape.clone());
            world.with(path, change)
        };
        let Supposed { world, failure } = changes
            .iter()
            .try_fold(World::of(&recorded.0, recorded.1), apply)?
            .suppose()?;
        match failure {
            Some(fault) => Err(Error::of_run((fault, Some(world.run)))),
            None => Ok(Self {
                value: Value::plain(world.run.recorded(world.part)),
                run: world.run,
                recorded,
                changes,
            }),
        }
    }

    /// The result.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The story of the changed run.
    pub fn explain(&self) -> Explanation {
        Explanation::of_run(self.run.clone(), self.recorded.1)
    }

    /// The same with one more change.
    ///
    /// # Errors
    ///
    /// As for [`Audited::what_if`].
    pub fn what_if<T: Data>(&self, path: &str, value: &T) -> Result<Self, Error> {
        Self::new(self.recorded.clone(), self.changes.clone(), path, value)
    }
}

impl fmt::Debug for WhatIf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("WhatIf").field(&self.value).finish()
    }
}

/// A run and the unit in question, or why there is none.
type Subject = Result<(RunRef, Option<u32>), String>;

fn required(subject: Subject) -> Fallible<(RunRef, Option<u32>)> {
    subject.map_err(|message| {
        Fault::new(
            ErrorKind::Type,
            format!("this error has ended no run: {message}"),
        )
    })
}

fn depends_on(subject: Subject) -> Result<Vec<String>, Error> {
    let (run, part): (RunRef, Option<u32>) = required(subject)?;
    Ok(Trace::of(&run, part)?.sources())
}

impl<T> Audited<T> {
    fn subject(&self) -> Subject {
        let origin = self.provenance.origin();
        Ok((origin.run, Some(origin.part)))
    }

    /// The paths of the inputs and answers that the value depends on, through data or control, such
    /// as `applicant.debts[1].monthly`, `applicant.debts.len()` or `score(17)`.
    ///
    /// A change to anything else leaves the value as it is, unless it makes the run fail.
    ///
    /// ```
    /// let (qty, unit, spare) = (3, 1999, 7);
    /// let price = cau::cau! { !{ let unused = spare * 2; qty * unit } }?;
    /// assert_eq!(price.depends_on()?, ["qty", "unit"]);
    /// # Ok::<(), cau::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Mismatch`] or [`ErrorKind::Limit`] if the run does not replay.
    pub fn depends_on(&self) -> Result<Vec<String>, Error> {
        depends_on(self.subject())
    }

    /// The conditions that decided it, and what would have changed it.
    pub fn why(&self) -> Why {
        Why(self.subject())
    }

    /// Replays the rule with another value at a path of [`depends_on`](Self::depends_on)'s kind. No
    /// host function runs: a recorded answer holds for the same function and arguments.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unknown`] if the changed run needs another answer, naming the call;
    /// [`ErrorKind::Type`] if there is no such path or the value has another type; and the failure of
    /// the changed run, which can be explained and has no record.
    pub fn what_if<V: Data>(&self, path: &str, value: &V) -> Result<WhatIf, Error> {
        WhatIf::new(required(self.subject())?, Vec::new(), path, value)
    }
}

impl Error {
    fn subject(&self) -> Subject {
        self.run()
            .map(|run| (run.clone(), None))
            .ok_or_else(|| self.to_string())
    }

    /// What the failure depends on; see [`Audited::depends_on`].
    ///
    /// # Errors
    ///
    /// The same, and [`ErrorKind::Type`] for an error that has ended no run.
    pub fn depends_on(&self) -> Result<Vec<String>, Error> {
        depends_on(self.subject())
    }

    /// The conditions that led to the failure, and what would have avoided it.
    pub fn why(&self) -> Why {
        Why(self.subject())
    }

    /// The failed run with another value at this path.
    ///
    /// # Errors
    ///
    /// As for [`Audited::what_if`].
    pub fn what_if<V: Data>(&self, path: &str, value: &V) -> Result<WhatIf, Error> {
        WhatIf::new(required(self.subject())?, Vec::new(), path, value)
    }
}

#[cfg(feature = "records")]
impl super::Record {
    fn subject(&self) -> Subject {
        Ok((self.0.run.clone(), self.0.part))
    }

    /// What the result or the failure depends on; see [`Audited::depends_on`].
    ///
    /// # Errors
    ///
    /// Those of [`verify`](Self::verify).
    pub fn depends_on(&self) -> Result<Vec<String>, Error> {
        depends_on(self.subject())
    }

    /// The conditions that decided it, and what would have changed it.
    pub fn why(&self) -> Why {
        Why(self.subject())
    }

    /// The recorded rule with another value at this path.
    ///
    /// # Errors
    ///
    /// As for [`Audited::what_if`].
    pub fn what_if<V: Data>(&self, path: &str, value: &V) -> Result<WhatIf, Error> {
        WhatIf::new(required(self.subject())?, Vec::new(), path, value)
    }
}
