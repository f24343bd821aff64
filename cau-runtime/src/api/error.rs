use std::fmt;

use crate::base::fault::{ErrorKind, Fault, Position};
use crate::base::heap;
use crate::explain::{Explanation, Observations};
use crate::run::{Failure, RunRef};

/// Why a block, a replay or a file failed.
///
/// It prints its cause and, for a block, the position in the source. A block's error accounts for
/// itself like any result.
///
/// ```
/// use cau::{ErrorKind, cau};
///
/// let (bill, people) = (90, 0);
/// let error = cau! { !{ let each = bill / people; each } }.unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::DivisionByZero);
/// assert!(error.explain().to_string().contains("each = bill / people → 90 / 0 → failed"));
/// # Ok::<(), cau::Error>(())
/// ```
pub struct Error(Box<Details>);

struct Details {
    fault: Fault,
    run: Option<RunRef>,
}

impl Drop for Details {
    /// The source may be another block's error, and so on.
    fn drop(&mut self) {
        heap::release(self.fault.source.take());
    }
}

impl Error {
    pub(super) fn of_run((fault, run): Failure) -> Self {
        Self(Box::new(Details { fault: *fault, run }))
    }

    #[cfg(feature = "records")]
    pub(super) fn fault(&self) -> &Fault {
        &self.0.fault
    }

    #[cfg(feature = "records")]
    pub(super) fn fault_mut(&mut self) -> &mut Fault {
        &mut self.0.fault
    }

    pub(super) fn run(&self) -> Option<&RunRef> {
        self.0.run.as_ref()
    }

    /// The kind of cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.fault.kind
    }

    /// Where in the source the run failed. Files keep no positions, so their errors have none.
    pub fn position(&self) -> Option<Position> {
        self.0.fault.position
    }

    /// The steps up to the failure. For an error that ended no run, just its message.
    pub fn explain(&self) -> Explanation {
        Explanation::of_error(self.0.run.clone(), self.to_string())
    }

    /// What the run had demanded of each `observe` in it.
    pub fn observations(&self) -> Observations {
        Observations::of_run(self.0.run.clone())
    }

    /// The failed run, ready to be saved. `None` if there is none, as when an input is nested too
    /// deeply or a file cannot be read.
    #[cfg(feature = "records")]
    pub fn record(&self) -> Option<super::Record> {
        Some(super::Record::new(
            self.0.run.clone().filter(|own| !own.is_supposed())?,
            None,
        ))
    }
}

#[doc(hidden)]
impl From<Box<Fault>> for Error {
    fn from(fault: Box<Fault>) -> Self {
        Self::of_run((fault, None))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.fault.message)?;
        self.position()
            .map_or(Ok(()), |position| write!(f, " (at {position})"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.fault.source.as_deref().map(|source| source as _)
    }
}
