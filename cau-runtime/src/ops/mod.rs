//! What each operation computes. A row defines one operation on operands of some types.

pub(crate) mod add_field;
mod boolean;
mod character;
pub(crate) mod collection;
#[cfg(feature = "decimal")]
pub(crate) mod decimal;
pub(crate) mod equal;
mod float;
mod foreign;
pub(crate) mod format;
pub(crate) mod integer;
pub(crate) mod items;
mod keyed;
pub(crate) mod library;
mod optional;
mod order;
mod rows;
pub(crate) mod text;
pub(crate) mod typed;
mod unicode;
pub(crate) mod wide;

use cau_syntax::Op;

pub use rows::Compute;

use crate::base::fault::ErrorKind;
use crate::base::limits::{Budget, Limit};
use crate::value::{Val, part};

/// Why an operation has no result.
#[derive(Clone, Copy, Debug)]
pub enum Trap {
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

/// Runs the row for these operands: one of the first operand's type, or else one for any type.
#[inline]
pub(crate) fn run(op: Op, budget: &Budget, operands: &[&Val]) -> Result<Val, Trap> {
    let own = match operands.first().ok_or(WRONG_TYPES)? {
        Val::Int(_) => integer::run(op, budget, operands),
        Val::Float(_) => float::run(op, budget, operands),
        Val::Bool(_) => boolean::run(op, budget, operands),
        Val::Char(_) => character::run(op, budget, operands),
        #[cfg(feature = "decimal")]
        Val::Decimal(_) => decimal::run(op, budget, operands),
        Val::Text(_) => text::run(op, budget, operands),
        Val::Tuple(_) => order::run(op, budget, operands),
        Val::Foreign(_) => {
            order::run(op, budget, operands).or_else(|| foreign::standard(op, budget, operands))
        }
        Val::Wide(_) | Val::Nothing | Val::List(_) | Val::Map(_) | Val::Data(_) | part!() => None,
    };
    own.or_else(|| collection::run(op, budget, operands))
        .or_else(|| optional::run(op, budget, operands))
        .unwrap_or_else(|| wide::run(op, operands))
}

// An operation without a row does not compile, and the error is its name.
const _: () = {
    let mut index = 0;
    while index < Op::ALL.len() {
        let op = Op::ALL[index];
        #[cfg(feature = "decimal")]
        let is_decimal = decimal::defines(op);
        #[cfg(not(feature = "decimal"))]
        // Durations have `is_zero` in any build, under an instruction that names their type.
        let is_decimal = op.needs_decimals() || matches!(op, Op::IsZero);
        let is_scalar = integer::defines(op)
            || float::defines(op)
            || boolean::defines(op)
            || character::defines(op)
            || text::defines(op);
        let has_row = is_scalar || is_decimal || collection::defines(op) || optional::defines(op);
        assert!(has_row, "{}", op.name());
        index += 1;
    }
};
