//! The one error type of the crate.

use std::fmt;

/// Why a text was refused or a run ended without a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not in the grammar.
    Syntax,
    /// No system has the given name.
    UnknownSystem,
    /// The machine or translation is not defined on this term.
    Unsupported,
    /// A type checker found no derivation.
    IllTyped,
    /// The run needed a variable that nothing binds.
    Unbound,
    /// Something other than a function was applied.
    NotAFunction,
    /// `let!` was given something other than an audited unit.
    NotAUnit,
    /// An inspection ran outside every audited unit.
    InspectionLocked,
    /// An operator, a branch or `force` met a value of the wrong shape.
    Type,
    /// A result does not fit in an `i64`.
    Overflow,
    /// The divisor of `/` or `%` was zero.
    DivisionByZero,
    /// A lazy binding needed its own value.
    BlackHole,
    /// The run needed more steps than its limit.
    Limit,
    /// A text, a term or a derivation is nested more than 200 levels deep.
    TooDeep,
    /// A term or a machine state outgrew the size that the crate allows.
    TooLarge,
}

/// A place in a source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            position: None,
        }))
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    pub(crate) fn limit(steps: u64) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("the run needs more than {steps} steps"),
        )
    }

    pub(crate) fn not_a_function() -> Self {
        Self::new(ErrorKind::NotAFunction, "only a function can be applied")
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where a parser stopped. Errors of a run have no position.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.0.position {
            write!(f, "{line}:{column}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
