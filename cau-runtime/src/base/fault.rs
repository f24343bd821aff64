//! What went wrong, and where. The public `Error` adds the run that it ended.

use std::fmt;
use std::sync::Arc;

use crate::base::limits::{Budget, Limit};

/// The cause of an [`Error`](crate::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Something other than a function was applied to an argument.
    NotAFunction,
    /// `let!` was given something other than a unit.
    NotAUnit,
    /// A value does not suit the operation, pattern or Rust type that it met.
    Type,
    /// `inspect` or a history query ran outside every unit.
    InspectionLocked,
    /// A number does not fit its type.
    Overflow,
    /// An integer or a decimal was divided by zero.
    DivisionByZero,
    /// An index or key is not there, or `unwrap` met `None` or `Err`.
    Index,
    /// A host function failed.
    Host,
    /// The run went past one of its [`Limits`](crate::Limits), or can never end.
    Limit,
    /// A file is not a well-formed record or log.
    Format,
    /// A replay or a digest disagrees with what was recorded.
    Mismatch,
    /// Reading or writing failed.
    Io,
    /// An audited function panicked, for another cause than the kinds above name.
    Panic,
    /// A run on other inputs needs a host answer that was not recorded.
    Unknown,
}

/// A place in the Rust source of a `cau!` block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub(crate) file: &'static str,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Position {
    /// The file, as `file!()` names it.
    pub fn file(&self) -> &str {
        self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u32 {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Boxed where it is returned, so that the happy path stays small.
pub(crate) type Fallible<T> = Result<T, Box<Fault>>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Need {
    Trails,
    Influence,
}

pub(crate) type Cause = Arc<dyn std::error::Error + Send + Sync>;

#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) position: Option<Position>,
    /// The limit that was exceeded, and what it was set to.
    pub(crate) exceeded: Option<(Limit, u64)>,
    /// Not a failure: the run met something that needs more than it kept, and starts over.
    pub(crate) need: Option<Need>,
    /// What a host function or the operating system failed with.
    pub(crate) source: Option<Cause>,
    /// The line of a file at which reading failed.
    #[cfg(feature = "records")]
    pub(crate) line: Option<u64>,
    /// Whether that file is of a later format version, and so may well be whole.
    #[cfg(feature = "records")]
    pub(crate) is_newer: bool,
}

impl Fault {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Box<Self> {
        let message = message.into();
        Box::new(Self {
            kind,
            message,
            position: None,
            exceeded: None,
            need: None,
            source: None,
            #[cfg(feature = "records")]
            line: None,
            #[cfg(feature = "records")]
            is_newer: false,
        })
    }

    #[cold]
    pub(crate) fn needs(need: Need) -> Box<Self> {
        let mut fault = Self::new(ErrorKind::Type, "this needs more detail of its run");
        fault.need = Some(need);
        fault
    }

    #[cold]
    pub(crate) fn exceeded(limit: Limit, setting: u64) -> Box<Self> {
        let (name, unit) = (limit.name(), limit.unit());
        let mut fault = Self::new(
            ErrorKind::Limit,
            format!(
                "the {} limit of {setting} {unit} was exceeded; raise it with \
                 `Limits::default().{name}(…)`, given to `#![limits(…)]` or to the file's reader",
                name.replace('_', " "),
            ),
        );
        fault.exceeded = Some((limit, setting));
        fault
    }

    pub(crate) fn caused_by(mut self: Box<Self>, source: Option<Cause>) -> Box<Self> {
        self.source = source;
        self
    }

    /// Keeps the innermost position.
    pub(crate) fn at(mut self: Box<Self>, position: Option<Position>) -> Box<Self> {
        self.position = self.position.or(position);
        self
    }
}

impl Budget {
    /// The setting is not known here. Whoever knows the limits puts it in.
    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit) -> Box<Fault> {
        Fault::exceeded(limit, 0)
    }

    #[inline]
    pub(crate) fn check(&self, spent: Result<(), Limit>) -> Fallible<()> {
        spent.map_err(|limit| self.exceeded(limit))
    }
}
