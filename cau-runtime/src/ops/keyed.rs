//! Maps whose keys are no strings, which a block holds as lists of pairs in the order of their keys.

use std::cmp::Ordering;

use cau_syntax::Op;

use super::library::compare;
use super::{OUT_OF_BOUNDS, Trap, WRONG_TYPES};
use crate::base::fault::{Fallible, Fault};
use crate::base::limits::Budget;
use crate::value::{Datum, Val};

pub(super) fn run(op: Op, operands: &[Val], budget: &Budget) -> Result<Val, Trap> {
    let [Val::List(pairs), rest @ ..] = operands else {
        return Err(WRONG_TYPES);
    };
    let [key] = rest else {
        budget.make_list(pairs.items().len() as u64)?;
        let halves =
            (pairs.items().iter()).map(|pair| half(pair, (op == Op::Values).into()).cloned());
        return halves.collect::<Result<_, _>>().map(Val::list);
    };
    let place: Option<usize> = search(pairs.items(), key, |pair| half(pair, 0), budget)?.ok();
    let found: Option<Val> =
        (place.map(|place| half(&pairs.items()[place], 1).cloned())).transpose()?;
    if op == Op::Index {
        found.ok_or(OUT_OF_BOUNDS)
    } else if op == Op::Get {
        Ok(Val::option(found))
    } else {
        Ok(Val::Bool(found.is_some()))
    }
}

fn half(pair: &Val, index: usize) -> Result<&Val, Trap> {
    pair.children().get(index).ok_or(WRONG_TYPES)
}

/// Where the key is, or where it belongs.
fn search(
    items: &[Val],
    wanted: &Val,
    key: fn(&Val) -> Result<&Val, Trap>,
    budget: &Budget,
) -> Result<Result<usize, usize>, Trap> {
    let (mut low, mut high): (usize, usize) = (0, items.len());
    while low < high {
        let middle: usize = low.midpoint(high);
        match order(key(&items[middle])?, wanted, budget)? {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(Ok(middle)),
            Ordering::Greater => high = middle,
        }
    }
    Ok(Err(low))
}

/// The items in order, each once.
pub(super) fn ascending(items: Vec<Val>, budget: &Budget) -> Result<Vec<Val>, Trap> {
    let mut set: Vec<Val> = Vec::with_capacity(items.len());
    for item in items {
        if let Err(place) = search(&set, &item, |own| Ok(own), budget)? {
            budget.spend((set.len() - place) as u64 / 16)?;
            set.insert(place, item);
        }
    }
    Ok(set)
}

/// The order of keys, which routines search by too.
fn order(left: &Val, right: &Val, budget: &Budget) -> Result<Ordering, Trap> {
    let compared = || -> Fallible<Option<Ordering>> {
        compare(
            &Datum::of(left, budget)?,
            &Datum::of(right, budget)?,
            budget,
        )
    };
    compared().map_err(trap)?.ok_or(WRONG_TYPES)
}

#[allow(clippy::boxed_local, reason = "faults are passed in boxes")]
pub(super) fn trap(fault: Box<Fault>) -> Trap {
    fault.exceeded.map_or(WRONG_TYPES, |own| Trap::Limit(own.0))
}
