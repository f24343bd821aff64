//! `<` and its like on tuples, dates and ids.

use std::cmp::Ordering;

use cau_syntax::Op;

use super::equal::order;
use super::{CROSSED_BOUNDS, Trap, WRONG_TYPES};
use crate::base::limits::Budget;
use crate::program::shape::{NONE, SOME};
use crate::value::Val;

pub(super) fn run(op: Op, budget: &Budget, operands: &[&Val]) -> Option<Result<Val, Trap>> {
    let is = |a: &Val, b: &Val, wanted: fn(Ordering) -> bool| -> Result<bool, Trap> {
        Ok(compare(a, b, budget)?.is_some_and(wanted))
    };
    Some(match (op, operands) {
        (Op::Lt, &[a, b]) => is(a, b, Ordering::is_lt).map(Val::Bool),
        (Op::Le, &[a, b]) => is(a, b, Ordering::is_le).map(Val::Bool),
        (Op::Gt, &[a, b]) => is(a, b, Ordering::is_gt).map(Val::Bool),
        (Op::Ge, &[a, b]) => is(a, b, Ordering::is_ge).map(Val::Bool),
        (Op::Min, &[a, b]) => {
            is(a, b, Ordering::is_gt).map(|swap| if swap { b } else { a }.clone())
        }
        (Op::Max, &[a, b]) => {
            is(a, b, Ordering::is_gt).map(|keep| if keep { a } else { b }.clone())
        }
        (Op::Clamp, &[a, low, high]) => is(low, high, Ordering::is_gt).and_then(|is_crossed| {
            Ok(match is_crossed {
                true => return Err(CROSSED_BOUNDS),
                false if is(a, low, Ordering::is_lt)? => low.clone(),
                false if is(a, high, Ordering::is_gt)? => high.clone(),
                false => a.clone(),
            })
        }),
        _ => return None,
    })
}

/// The first parts that differ decide. The fast path's `Ordered` spends the same fuel.
fn compare(left: &Val, right: &Val, budget: &Budget) -> Result<Option<Ordering>, Trap> {
    let mut open: Vec<(&Val, &Val)> = vec![(left, right)];
    while let Some((left, right)) = open.pop() {
        let own: Option<Ordering> = match (left, right, left.shape(), right.shape()) {
            (Val::Tuple(a), Val::Tuple(b), ..)
                if a.len() == b.len() && budget.dialect.orders_tuples =>
            {
                budget.compare_container()?;
                Some(Ordering::Equal)
            }
            (_, _, a @ (SOME | NONE), b @ (SOME | NONE)) => {
                budget.compare_container()?;
                Some(a.cmp(b))
            }
            (Val::Text(a), Val::Text(b), ..) => {
                budget.read_text(a.len().min(b.len()))?;
                Some(a.as_str().cmp(b))
            }
            _ => order(left, right).ok_or(WRONG_TYPES)?,
        };
        if own != Some(Ordering::Equal) {
            return Ok(own);
        }
        budget.spend(left.children().len() as u64 / 16)?;
        open.extend(left.children().iter().zip(right.children()).rev());
    }
    Ok(Some(Ordering::Equal))
}
