//! What a refined program does where Rust's types matter.

use std::cmp::Ordering;

use cau_syntax::{IntType, Op};
use smallvec::SmallVec;

use super::equal::order;
use super::integer::DOES_NOT_FIT;
use super::items::Items;
use super::{Trap, WRONG_TYPES, foreign, keyed};
use crate::base::fault::ErrorKind;
use crate::base::limits::Budget;
use crate::program::rust_type::{Head, RustType};
use crate::program::shape;
use crate::program::typed::Typed;
use crate::value::Val;

const NO_TYPES: Trap = Trap::Fault(ErrorKind::Type, "this method needs a typed block");

pub(crate) fn run(typed: &Typed, operands: &[Val], budget: &Budget) -> Result<Val, Trap> {
    match typed {
        Typed::Checked(int, op) => checked(*int, *op, operands),
        Typed::Keyed(op) => keyed::run(*op, operands, budget),
        Typed::Foreign { owner, name, .. } => {
            let operands: SmallVec<[&Val; 4]> = operands.iter().collect();
            foreign::run(owner.ok_or(NO_TYPES)?, name, &operands, budget)
        }
    }
}

/// `checked_add` and its like, on integers of this type.
fn checked(int: IntType, op: Op, operands: &[Val]) -> Result<Val, Trap> {
    macro_rules! widest {
        ($type:ty) => {{
            let [a, b] = operands else {
                return Err(WRONG_TYPES);
            };
            let operand = |own: &Val| own.to_integer::<$type>().ok_or(DOES_NOT_FIT);
            let (a, b) = (operand(a)?, operand(b)?);
            let result = match (op, a, b) {
                (Op::CheckedAdd, ..) => a.checked_add(b),
                (Op::CheckedMul, ..) => a.checked_mul(b),
                (Op::CheckedDiv, ..) => a.checked_div(b),
                _ => return Err(WRONG_TYPES),
            };
            result.and_then(Val::integer)
        }};
    }
    let are_in_range: bool = operands.iter().all(|own| fits(own, int));
    let result = if are_in_range && !int.is_signed() {
        widest!(u128)
    } else {
        widest!(i128)
    };
    match result.filter(|result| fits(result, int)) {
        // Earlier arithmetic has left the type, so `None` would blame the wrong step.
        None if !are_in_range => Err(DOES_NOT_FIT),
        result => Ok(Val::option(result)),
    }
}

pub(super) fn fits(value: &Val, int: IntType) -> bool {
    matches!(value, Val::Int(own) if int.holds((*own).into()))
        || matches!(value, Val::Wide(own) if own.fits(int))
}

/// Why a value cannot be given a type.
pub(crate) enum Misfit {
    Integer(Val, IntType),
    Trap(Trap),
}

impl<T: Into<Trap>> From<T> for Misfit {
    fn from(trap: T) -> Self {
        Self::Trap(trap.into())
    }
}

/// The value as one of this type: its integers are in range, and its sets ascend without repeats.
/// Recursion is bounded by the type.
pub(crate) fn fit(value: &Val, wanted: &RustType, budget: &Budget) -> Result<Val, Misfit> {
    let argument = |index: usize| match (wanted.head, value.shape()) {
        (Head::Tuple, _) => wanted.arguments.get(index),
        (Head::Result, shape::ERR) => wanted.arguments.get(1),
        (Head::Map, _) if index.is_multiple_of(2) => None,
        _ => wanted.arguments.first(),
    };
    let children = |children: &[Val]| -> Result<Vec<Val>, Misfit> {
        budget.spend(children.len() as u64)?;
        let one = |(index, child): (usize, &Val)| {
            argument(index).map_or(Ok(child.clone()), |wanted| fit(child, wanted, budget))
        };
        children.iter().enumerate().map(one).collect()
    };
    Ok(match wanted.head {
        Head::Int(int) if fits(value, int) => value.clone(),
        Head::Int(int) => return Err(Misfit::Integer(value.clone(), int)),
        Head::List | Head::Array if !matches!(value, Val::List(_)) => {
            let items = Items::of(value, budget)?;
            budget.make_list(items.length)?;
            Val::list((0..items.length).map(|index| items.get(index)).collect())
        }
        Head::Set => Val::list(ascending(children(value.children())?, budget)?),
        Head::List
        | Head::Array
        | Head::Map
        | Head::Option
        | Head::Result
        | Head::Range
        | Head::Tuple => value.with_children(children(value.children())?),
        Head::Unknown
        | Head::Decimal
        | Head::Keyed
        | Head::Foreign(_)
        | Head::Unit
        | Head::Thunk
        | Head::Function
        | Head::Derived(_) => value.clone(),
    })
}

fn ascending(mut items: Vec<Val>, budget: &Budget) -> Result<Vec<Val>, Trap> {
    let is_simple = |item: &Val| {
        matches!(
            item,
            Val::Int(_) | Val::Wide(_) | Val::Char(_) | Val::Text(_)
        )
    };
    if !items.iter().all(is_simple) {
        return keyed::ascending(items, budget);
    }
    for item in &items {
        order(&items[0], item).ok_or(WRONG_TYPES)?;
        if let Val::Text(text) = item {
            budget.read_text(text.len())?;
        }
    }
    let compare = |a: &Val, b: &Val| order(a, b).flatten().unwrap_or(Ordering::Equal);
    items.sort_by(compare);
    items.dedup_by(|a, b| compare(a, b).is_eq());
    Ok(items)
}
