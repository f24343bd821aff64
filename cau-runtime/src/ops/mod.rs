//! Operators and methods. Each row defines one of them on some types, for both executions.

mod collection;
#[cfg(feature = "decimal")]
mod decimal;
pub(crate) mod format;
pub(crate) mod items;
mod number;
mod optional;
mod rows;
mod text;

use std::sync::LazyLock;

use crate::fault::ErrorKind;
use crate::limits::{Budget, Limit};
use crate::native::Cx;
use crate::value::Val;

macro_rules! markers {
    ($($name:ident)*) => {
        /// One type for each operator and method, named as programs name it.
        #[allow(non_camel_case_types, missing_docs)]
        pub mod op { $(pub struct $name;)* }
    };
}

markers! {
    add sub mul div rem neg not bitand bitor bitxor shl shr eq ne lt le gt ge
    as_integer as_f64 as_char as_decimal index slice slice_from range range_inclusive
    abs signum pow min max clamp rem_euclid div_euclid abs_diff is_positive is_negative
    checked_add checked_mul checked_div isqrt
    sqrt cbrt exp exp2 ln log2 log10 sin cos tan asin acos atan sinh cosh tanh
    floor ceil round round_ties_even trunc fract recip to_degrees to_radians
    powf powi atan2 hypot log mul_add is_nan is_finite is_infinite
    round_dp round_dp_with_strategy normalize is_zero
    starts_with ends_with trim trim_start trim_end to_lowercase to_uppercase
    to_ascii_lowercase to_ascii_uppercase eq_ignore_ascii_case chars split split_whitespace
    replace repeat strip_prefix strip_suffix
    is_alphabetic is_numeric is_alphanumeric is_ascii_digit is_whitespace is_uppercase is_lowercase
    len is_empty contains get first last contains_key keys values
    rev zip chain flatten join filled to_map
    is_some is_none is_ok is_err unwrap expect unwrap_or ok ok_or or then_some
}

/// An operation on the fast path. `None` hands the run to the machine.
#[diagnostic::on_unimplemented(
    message = "the operands `{Operands}` cannot be ordered or combined in `cau!`",
    label = "not defined for these types",
    note = "`cau!` orders numbers, strings and `char`s; map anything else to one of them first"
)]
pub trait Accepts<'a, Operands> {
    /// The result's type.
    type Output;

    /// Runs the operation.
    fn apply(cx: &'a Cx, operands: Operands) -> Option<Self::Output>;
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Trap {
    Fault(ErrorKind, &'static str),
    Limit(Limit),
}

impl From<Limit> for Trap {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

pub(crate) const OVERFLOW: Trap = Trap::Fault(ErrorKind::Overflow, "overflow");
pub(crate) const WRONG_TYPES: Trap = Trap::Fault(ErrorKind::Type, "wrong types");
const BY_ZERO: Trap = Trap::Fault(ErrorKind::DivisionByZero, "division by zero");
const OUT_OF_BOUNDS: Trap = Trap::Fault(ErrorKind::Index, "no such index or key");
const CROSSED_BOUNDS: Trap = Trap::Fault(ErrorKind::Type, "the lower bound is not below the upper");

/// `None` if the operands are not of the row's types.
type Run = fn(&Budget, &[&Val]) -> Option<Result<Val, Trap>>;

struct Row {
    name: &'static str,
    arity: usize,
    run: Run,
}

/// An operation on the machine: its rows, tried in turn.
pub(crate) struct Op {
    pub name: &'static str,
    /// `None` for any number above zero.
    arity: Option<usize>,
    rows: Vec<Run>,
}

static OPS: LazyLock<Vec<Op>> = LazyLock::new(|| {
    let tables = [
        number::ROWS,
        #[cfg(feature = "decimal")]
        decimal::ROWS,
        text::ROWS,
        collection::ROWS,
        optional::ROWS,
    ];
    let mut ops = vec![Op {
        name: "format",
        arity: None,
        rows: vec![format::on_machine],
    }];
    for row in tables.into_iter().flatten() {
        match ops.iter_mut().find(|op| op.name == row.name) {
            Some(op) => op.rows.push(row.run),
            None => ops.push(Op {
                name: row.name,
                arity: Some(row.arity),
                rows: vec![row.run],
            }),
        }
    }
    ops
});

impl Op {
    pub fn named(name: &str, arity: usize) -> Option<&'static Self> {
        OPS.iter()
            .find(|op| op.name == name && op.arity.map_or(arity > 0, |own| own == arity))
    }

    #[inline]
    pub fn run(&self, budget: &Budget, operands: &[&Val]) -> Result<Val, Trap> {
        self.rows
            .iter()
            .find_map(|row| row(budget, operands))
            .unwrap_or(Err(WRONG_TYPES))
    }
}
