//! Operations with an integer beyond `i64` among their operands.

use std::cmp::Ordering;

use cau_syntax::{IntType, Op};

use super::equal::order;
use super::integer::DOES_NOT_FIT;
use super::{CROSSED_BOUNDS, Trap, WRONG_TYPES};
use crate::base::fault::ErrorKind;
use crate::value::Val;

pub(crate) const TOO_WIDE: Trap = Trap::Fault(
    ErrorKind::Overflow,
    "an integer beyond `i64` cannot be computed with",
);

/// For operands that no row fits.
#[cold]
pub(super) fn run(op: Op, operands: &[&Val]) -> Result<Val, Trap> {
    if !operands.iter().any(|own| matches!(own, Val::Wide(_))) {
        return Err(WRONG_TYPES);
    }
    let is = |a: &Val, b: &Val, wanted: fn(Ordering) -> bool| {
        order(a, b).flatten().map(wanted).ok_or(WRONG_TYPES)
    };
    Ok(match (op, operands) {
        (Op::Lt, &[a, b]) => Val::Bool(is(a, b, Ordering::is_lt)?),
        (Op::Le, &[a, b]) => Val::Bool(is(a, b, Ordering::is_le)?),
        (Op::Gt, &[a, b]) => Val::Bool(is(a, b, Ordering::is_gt)?),
        (Op::Ge, &[a, b]) => Val::Bool(is(a, b, Ordering::is_ge)?),
        (Op::Min, &[a, b]) => if is(a, b, Ordering::is_le)? { a } else { b }.clone(),
        (Op::Max, &[a, b]) => if is(a, b, Ordering::is_gt)? { a } else { b }.clone(),
        (Op::Clamp, &[_, low, high]) if is(low, high, Ordering::is_gt)? => {
            return Err(CROSSED_BOUNDS);
        }
        (Op::Clamp, &[a, low, _]) if is(a, low, Ordering::is_lt)? => low.clone(),
        (Op::Clamp, &[a, _, high]) => if is(a, high, Ordering::is_gt)? {
            high
        } else {
            a
        }
        .clone(),
        (Op::AsInteger, &[a @ Val::Wide(wide), Val::Text(target)]) => {
            let fits = wide.fits(IntType::named(target).ok_or(WRONG_TYPES)?);
            fits.then(|| a.clone()).ok_or(DOES_NOT_FIT)?
        }
        _ => return Err(TOO_WIDE),
    })
}
