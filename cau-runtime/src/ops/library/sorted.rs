//! Sorting lists, and searching sorted ones.

use std::cmp::Ordering;
use std::iter::Peekable;
use std::slice::from_ref;
use std::vec::IntoIter;

use super::list::copied;
use super::{Call, compare, rows};
use crate::base::fault::Fallible;
use crate::value::{Datum, unfit};

/// Up to this length the standard sort inserts. Doing the same, we agree with it even on an order
/// that is none, such as that of floats with a NaN taken as equal.
const MOST_INSERTED: usize = 20;

type Order<'o> = &'o mut dyn FnMut(&Datum, &Datum) -> Fallible<Ordering>;

rows! { ROWS, call;
    "sort" "m e" => sort(call)?;
    "sort_unstable" "m eu" => sort(call)?;
    "sort_by" "mc" => sort(call)?;
    "sort_by_key sort_by_cached_key" "mk" => sort(call)?;
    "is_sorted" "v e" => is_sorted(call)?;
    "is_sorted_by" "vf" => is_sorted(call)?;
    "is_sorted_by_key" "vK" => is_sorted(call)?;
    "partition_point" "vc" => { let (Ok(index) | Err(index)) = bisect(call)?; index };
    // Rust does not say which of several matches these find.
    "binary_search" "vp e a" => search(call)?;
    "binary_search_by" "vc a" => search(call)?;
    "binary_search_by_key" "vpk a" => search(call)?;
}

fn sort(call: &mut Call<'_>) -> Fallible<()> {
    let sorted: Vec<Datum> = merge_sort(
        copied(call)?.to_vec(),
        &mut |left: &Datum, right: &Datum| call.order_by_name(left, right),
    )?;
    call.edit(|own: &mut Vec<Datum>| *own = sorted)
}

/// Stable. The standard sort cannot pass a failure on, and its comparisons differ between versions.
pub(super) fn merge_sort(mut items: Vec<Datum>, order: Order<'_>) -> Fallible<Vec<Datum>> {
    if items.len() <= MOST_INSERTED {
        for mut index in 1..items.len() {
            while index > 0 && order(&items[index], &items[index - 1])?.is_lt() {
                items.swap(index - 1, index);
                index -= 1;
            }
        }
        return Ok(items);
    }
    let back: Vec<Datum> = items.split_off(items.len() / 2);
    let mut front: Peekable<IntoIter<Datum>> = merge_sort(items, order)?.into_iter().peekable();
    let mut back: Peekable<IntoIter<Datum>> = merge_sort(back, order)?.into_iter().peekable();
    let mut merged: Vec<Datum> = Vec::new();
    while let (Some(left), Some(right)) = (front.peek(), back.peek()) {
        merged.extend(if order(right, left)?.is_lt() {
            back.next()
        } else {
            front.next()
        });
    }
    merged.extend(front.chain(back));
    Ok(merged)
}

fn is_sorted(call: &mut Call<'_>) -> Fallible<bool> {
    let (all, mut last): (Datum, Option<Datum>) = (call.given(0), None);
    for item in all.items() {
        if !follows(call, &mut last, item.clone())? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// One step of `is_sorted` and its kin. `last` is the item before, or its key.
pub(super) fn follows(
    call: &mut Call<'_>,
    last: &mut Option<Datum>,
    item: Datum,
) -> Fallible<bool> {
    call.spend(1)?;
    let item: Datum = if call.name().ends_with("_key") {
        call.apply(1, &[item])?
    } else {
        item
    };
    match last.replace(item.clone()) {
        None => Ok(true),
        Some(before) if call.name().ends_with("_by") => call.apply(1, &[before, item])?.truth(),
        Some(before) => Ok(compare(&before, &item, call.budget())?.is_some_and(Ordering::is_le)),
    }
}

/// How the item at this index stands to what is looked for.
fn probe(call: &mut Call<'_>, index: usize) -> Fallible<Ordering> {
    call.spend(1)?;
    let item: Datum = call.own().items().get(index).cloned().ok_or_else(unfit)?;
    match call.name() {
        "partition_point" => Ok(if call.holds(1, &item)? {
            Ordering::Less
        } else {
            Ordering::Greater
        }),
        "binary_search_by" => call.apply(1, &[item])?.ordering(),
        "binary_search_by_key" => {
            let key: Datum = call.apply(2, from_ref(&item))?;
            call.total_order(&key, &call.operands[1])
        }
        _ => call.total_order(&item, &call.operands[1]),
    }
}

/// It probes where a slice's search does, and so agrees with that on a list that is not sorted.
fn bisect(call: &mut Call<'_>) -> Fallible<Result<usize, usize>> {
    let (mut start, mut count): (usize, usize) = (0, call.own().items().len());
    if count == 0 {
        return Ok(Err(0));
    }
    while count > 1 {
        start += if probe(call, start + count / 2)?.is_le() {
            count / 2
        } else {
            0
        };
        count -= count / 2;
    }
    Ok(match probe(call, start)? {
        Ordering::Less => Err(start + 1),
        Ordering::Equal => Ok(start),
        Ordering::Greater => Err(start),
    })
}

fn search(call: &mut Call<'_>) -> Fallible<Datum> {
    let (own, length): (Result<usize, usize>, usize) = (bisect(call)?, call.own().items().len());
    call.recorded(|call: &mut Call<'_>, recorded: &Datum| {
        let index: usize = recorded.items().first().ok_or_else(unfit)?.index()?;
        Ok(match recorded.split()? {
            Ok(_) => own == Ok(index) || index < length && probe(call, index)?.is_eq(),
            Err(_) => {
                own == Err(index)
                    || index <= length
                        && (index == 0 || probe(call, index - 1)?.is_lt())
                        && (index == length || probe(call, index)?.is_gt())
            }
        })
    })
}
