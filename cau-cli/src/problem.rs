//! Why a command does not succeed, and the exit status that says so.

use std::fmt::Display;

use cau_runtime::{Error, ErrorKind};

/// In rising order of what a caller must not miss.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Holds,
    Unusable,
    Refuted,
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Refuted => 1,
            Self::Unusable => 2,
        }
    }
}

#[derive(Clone)]
pub struct Problem {
    pub status: Status,
    pub message: String,
}

impl Problem {
    /// Something was checked, and does not hold.
    pub fn refuted(message: impl Display) -> Self {
        Self {
            status: Status::Refuted,
            message: message.to_string(),
        }
    }

    /// Nothing could be checked: a file or an argument is of no use.
    pub fn unusable(message: impl Display) -> Self {
        Self {
            status: Status::Unusable,
            message: message.to_string(),
        }
    }

    pub fn of_reading(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Mismatch => Self::refuted(error),
            _ => Self::unusable(with_flag(error)),
        }
    }

    pub fn of_replay(error: &Error) -> Self {
        Self::refuted(with_flag(error))
    }

    pub fn within(self, place: impl Display) -> Self {
        Self {
            message: format!("{place}: {}", self.message),
            ..self
        }
    }
}

/// The library tells a programmer which method raises a limit. Each has a flag of the same name.
fn with_flag(error: &Error) -> String {
    let message = error.to_string();
    let advice = message
        .split_once("`Limits::default().")
        .and_then(|(cause, call)| Some((cause, call.split_once('(')?.0)));
    match (error.kind(), advice) {
        (ErrorKind::Limit, Some((cause, method))) => {
            format!("{cause}--max-{}", method.replace('_', "-"))
        }
        _ => message,
    }
}
