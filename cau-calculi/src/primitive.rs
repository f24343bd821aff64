//! Constants and binary operators, which extend the calculi of all three papers.

use std::fmt;

use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Constant {
    Int(i64),
    Bool(bool),
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => n.fmt(f),
            Self::Bool(b) => b.fmt(f),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

use Operator::*;

impl Operator {
    pub(crate) const ALL: [Self; 11] = [Add, Sub, Mul, Div, Rem, Eq, Ne, Lt, Le, Gt, Ge];

    pub(crate) fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    pub(crate) fn compares(self) -> bool {
        !matches!(self, Add | Sub | Mul | Div | Rem)
    }

    /// An operand is `None` when it is a value but not a constant.
    pub(crate) fn apply(self, left: Option<Constant>, right: Option<Constant>) -> Result<Constant> {
        use Constant::{Bool, Int};
        let checked = |result: Option<i64>| {
            result
                .map(Int)
                .ok_or_else(|| self.error(ErrorKind::Overflow, "overflows an i64"))
        };
        match (self, left, right) {
            (Div | Rem, Some(Int(_)), Some(Int(0))) => {
                Err(self.error(ErrorKind::DivisionByZero, "has a divisor of zero"))
            }
            (Add, Some(Int(a)), Some(Int(b))) => checked(a.checked_add(b)),
            (Sub, Some(Int(a)), Some(Int(b))) => checked(a.checked_sub(b)),
            (Mul, Some(Int(a)), Some(Int(b))) => checked(a.checked_mul(b)),
            (Div, Some(Int(a)), Some(Int(b))) => checked(a.checked_div(b)),
            (Rem, Some(Int(a)), Some(Int(b))) => checked(a.checked_rem(b)),
            (_, Some(Int(_)), Some(Int(_))) | (_, Some(Bool(_)), Some(Bool(_)))
                if self.compares() =>
            {
                Ok(Bool(match left.cmp(&right) {
                    std::cmp::Ordering::Less => matches!(self, Ne | Lt | Le),
                    std::cmp::Ordering::Equal => matches!(self, Eq | Le | Ge),
                    std::cmp::Ordering::Greater => matches!(self, Ne | Gt | Ge),
                }))
            }
            _ => Err(self.error(ErrorKind::Type, "is not defined on these operands")),
        }
    }

    fn error(self, kind: ErrorKind, problem: &str) -> Error {
        Error::new(kind, format!("`{}` {problem}", self.symbol()))
    }
}
