//! A snapshot's table as the machine holds it.
//!
//! It is an ordinary value, so no operation has to know of it. Printing and the conversion for
//! routines recognise it by its address, which stays its own for as long as the table lives.

use std::sync::{Arc, PoisonError, RwLock, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Val, converted, part, scalar};

/// A row's own list is shown up to this length.
const SHOWN_ITEMS: usize = 16;

/// Each live table's pieces by address, with their places in `Table::pieces`.
static PIECES: RwLock<FxHashMap<usize, (Weak<Table>, usize)>> =
    RwLock::new(FxHashMap::with_hasher(FxBuildHasher));

pub(crate) struct Table {
    pub value: Val,
    /// The start of its digest. Empty in a build without records.
    name: String,
    /// What is named and not printed: the whole, its lists and maps of rows, and any long list or
    /// map within a row.
    pub(super) pieces: Vec<Val>,
}

/// One of those.
pub(super) struct Piece {
    pub table: Arc<Table>,
    pub index: usize,
}

impl Table {
    pub fn new(value: Val, name: String) -> Arc<Self> {
        let pieces: Vec<Val> = pieces_of(&value);
        let table: Arc<Self> = Arc::new(Self {
            value,
            name,
            pieces,
        });
        let mut all = PIECES.write().unwrap_or_else(PoisonError::into_inner);
        for (index, piece) in table.pieces.iter().enumerate() {
            all.extend(storage(piece).map(|own| (own, (Arc::downgrade(&table), index))));
        }
        drop(all);
        table
    }

    /// What stands for a whole table in print. `items` is `None` unless it is a list or a map.
    pub fn label(name: &str, items: Option<usize>) -> String {
        let name: String = titled(name);
        items.map_or_else(
            || format!("<{name}>"),
            |count| format!("<{name}: {}>", counted(count)),
        )
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        let mut all = PIECES.write().unwrap_or_else(PoisonError::into_inner);
        for address in self.pieces.iter().filter_map(storage) {
            all.remove(&address);
        }
        if all.len() < all.capacity() / 8 {
            all.shrink_to_fit();
        }
        drop(all);
        converted::forget(std::ptr::from_ref(self).addr());
    }
}

impl Piece {
    /// The piece that this value is, or is a slice of.
    pub fn of(value: &Val) -> Option<Self> {
        let address: usize = storage(value)?;
        let all = PIECES.read().unwrap_or_else(PoisonError::into_inner);
        let (table, index): &(Weak<Table>, usize) = all.get(&address)?;
        Some(Self {
            table: table.upgrade()?,
            index: *index,
        })
    }

    pub fn is_all_in(&self, value: &Val) -> bool {
        self.table.pieces[self.index].children().len() == value.children().len()
    }
}

impl Val {
    /// What is printed in its place, if it is a snapshot's table or many of its rows.
    pub(crate) fn snapshot_label(&self) -> Option<String> {
        let (piece, items): (Piece, Option<usize>) = (Piece::of(self)?, item_count(self));
        let (name, is_all): (&str, bool) = (&piece.table.name, piece.is_all_in(self));
        if piece.index == 0 && is_all {
            return Some(Table::label(name, items));
        }
        let count: usize = items.filter(|&count| is_all || count > SHOWN_ITEMS)?;
        Some(format!("<{} of {}>", counted(count), titled(name)))
    }

    /// Tells a snapshot's whole table from every other live value.
    pub(crate) fn table_address(&self) -> Option<usize> {
        Piece::of(self).filter(|own| own.index == 0 && own.is_all_in(self))?;
        storage(self)
    }
}

/// Where a container's children are. `None` if only it holds them, which is never so of a piece.
fn storage(value: &Val) -> Option<usize> {
    let (address, is_unique): (usize, bool) = match value {
        Val::List(list) => (list.items.address(), list.items.is_unique()),
        Val::Tuple(items) | Val::Map(items) => (items.address(), items.is_unique()),
        Val::Data(object) => (object.address(), object.is_unique()),
        scalar!() | part!() => return None,
    };
    (!is_unique).then_some(address)
}

/// `None` unless it is a list or a map.
fn item_count(value: &Val) -> Option<usize> {
    let is_map: bool = matches!(value, Val::Map(_));
    (is_map || matches!(value, Val::List(_))).then(|| value.children().len() >> u8::from(is_map))
}

fn pieces_of(whole: &Val) -> Vec<Val> {
    let mut pieces: Vec<Val> = vec![whole.clone()];
    // Values that are still to be looked at, each with whether they are within a row.
    let mut waiting: Vec<(&[Val], bool)> = vec![(whole.children(), item_count(whole).is_some())];
    while let Some((siblings, is_in_row)) = waiting.pop() {
        let Some((value, rest)) = siblings.split_first() else {
            continue;
        };
        let items: Option<usize> = item_count(value);
        if items.is_some_and(|count| count > if is_in_row { SHOWN_ITEMS } else { 0 }) {
            pieces.push(value.clone());
        }
        waiting.push((rest, is_in_row));
        waiting.push((value.children(), is_in_row || items.is_some()));
    }
    pieces
}

fn titled(name: &str) -> String {
    format!("snapshot {name}").trim_end().into()
}

fn counted(items: usize) -> String {
    format!("{items} item{}", if items == 1 { "" } else { "s" })
}
