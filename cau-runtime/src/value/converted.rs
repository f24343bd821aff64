//! Snapshots' tables as routines hold them. Those values cannot leave a thread, so each thread
//! converts a table once.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use super::table::{Piece, Table};
use super::{Datum, Val, unfit};
use crate::base::fault::Fallible;
use crate::base::heap;
use crate::base::limits::{Budget, Limits};

thread_local! {
    static CONVERTED: RefCell<Converted> = RefCell::default();
}

#[derive(Default)]
struct Converted {
    /// Each table's pieces, by the table's address, which the weak pointer keeps from any other.
    tables: FxHashMap<usize, (Weak<Table>, Vec<Datum>)>,
    /// By the address of each of those, its table's address and its place there.
    origins: FxHashMap<usize, (usize, usize)>,
    /// At this many tables, those that other threads have dropped are let go.
    due: usize,
}

impl Converted {
    fn add(&mut self, table: &Arc<Table>) -> Fallible<()> {
        if self.tables.len() >= self.due {
            let dead = self.tables.iter().filter(|own| own.1.0.strong_count() == 0);
            let dead: Vec<usize> = dead.map(|own| *own.0).collect();
            dead.into_iter().for_each(|address| self.remove(address));
            self.due = 2 * self.tables.len();
        }
        let (address, pieces): (usize, Vec<Datum>) = (Arc::as_ptr(table).addr(), convert(table)?);
        for (index, piece) in pieces.iter().enumerate() {
            self.origins
                .extend(storage(piece).map(|own| (own, (address, index))));
        }
        self.tables.insert(address, (Arc::downgrade(table), pieces));
        Ok(())
    }

    fn remove(&mut self, table: usize) {
        let Some((_, pieces)) = self.tables.remove(&table) else {
            return;
        };
        for address in pieces.iter().filter_map(storage) {
            self.origins.remove(&address);
        }
        if self.origins.len() < self.origins.capacity() / 8 {
            self.origins.shrink_to_fit();
        }
    }
}

fn storage(value: &Datum) -> Option<usize> {
    if let Datum::Group(_, items) = value {
        Some(items.address())
    } else {
        None
    }
}

/// One for each of the table's pieces.
fn convert(table: &Arc<Table>) -> Fallible<Vec<Datum>> {
    let mut pieces: Vec<Datum> = vec![Datum::NOTHING; table.pieces.len()];
    let free: Budget = Budget::new(&Limits::DEFAULT.fuel(u64::MAX));
    let mut note = |value: &Val, converted: &Datum| {
        if let Some(piece) = Piece::of(value) {
            pieces[piece.index] = converted.clone();
        }
    };
    Datum::of_nested(&table.value, &free, 0, &mut Some(&mut note))?;
    Ok(pieces)
}

/// It takes no fuel and none of the run's memory, since no run may depend on being the first.
pub(super) fn datum(Piece { table, index }: &Piece) -> Fallible<Datum> {
    let kept = |converted: &RefCell<Converted>| {
        let (converted, address): (&mut Converted, usize) =
            (&mut converted.borrow_mut(), Arc::as_ptr(table).addr());
        if !converted.tables.contains_key(&address) {
            converted.add(table)?;
        }
        let pieces: &[Datum] = converted.tables.get(&address).map_or(&[], |own| &own.1);
        pieces.get(*index).cloned().ok_or_else(unfit)
    };
    // A thread that is ending keeps nothing.
    let unkept = |_| Ok(convert(table)?.swap_remove(*index));
    heap::uncounted(|| CONVERTED.try_with(kept).unwrap_or_else(unkept))
}

/// The piece of a table that this is. One that a routine has changed is a copy, and so none.
pub(super) fn original(value: &Datum) -> Option<Val> {
    let find = |converted: &RefCell<Converted>| {
        let converted: &Converted = &converted.borrow();
        let &(table, index): &(usize, usize) = converted.origins.get(&storage(value)?)?;
        Some((converted.tables.get(&table)?.0.upgrade()?, index))
    };
    let (table, index): (Arc<Table>, usize) = CONVERTED.try_with(find).ok()??;
    table.pieces.get(index).cloned()
}

/// Lets this thread's copy of a table go.
pub(super) fn forget(table: usize) {
    let _ = CONVERTED.try_with(|own| own.try_borrow_mut().map(|mut own| own.remove(table)));
}
