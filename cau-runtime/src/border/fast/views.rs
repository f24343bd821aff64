//! The fast path's stand-ins for lists, maps, ranges, units, functions and delayed values.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::{Cx, Depth};
use crate::border::data::{Data, Encoder};
use crate::run::{Provenance, Token, values};

/// A value as the fast path holds it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value of `cau!`",
    label = "cannot be held",
    note = "a tuple has at most twelve parts; use a struct for more"
)]
pub trait View<'a>: Copy + 'a {
    /// Its type as a block's result.
    type Owned: Data<View<'a> = Self> + 'a;

    /// The declared names of its constructors and fields.
    const NAMES: &'static [&'static str] = &[];

    /// Writes it as an outcome.
    fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()>;

    /// Structural equality, at the fuel that the machine takes for it.
    fn same(self, other: Self, cx: &'a Cx) -> Option<bool>;

    /// What a sketch of a host call takes of it.
    #[inline(always)]
    fn word(self) -> u64 {
        0
    }

    /// The order that the machine gives to two scalars.
    #[inline]
    fn order(self, other: Self) -> Option<std::cmp::Ordering>
    where
        Self: PartialOrd,
    {
        self.partial_cmp(&other)
    }

    /// The address and the type of the user's value that it borrows whole, if it does.
    fn identity(self) -> Option<(usize, &'static str)> {
        None
    }

    /// Whether it is a unit.
    const IS_UNIT: bool = false;

    /// Leaves as the only unit of its run, which is made last and so never has to be undone.
    fn leave_unit(self, _: &'a Cx, _: impl FnOnce() -> Provenance) -> Option<Self::Owned> {
        None
    }
}

/// A value shares its address with its first field, but not its type too.
pub(crate) fn identity<T: ?Sized>(value: &T) -> (usize, &'static str) {
    (std::ptr::from_ref(value).addr(), std::any::type_name::<T>())
}

/// A user's list, whose items are converted as they are read.
#[allow(missing_docs, clippy::len_without_is_empty)]
pub trait Sequence<'a, V> {
    fn len(&self) -> usize;
    fn get(&'a self, cx: &'a Cx, index: usize) -> Option<V>;

    fn identity(&self) -> (usize, &'static str) {
        identity(self)
    }
}

/// A `Vec`, slice or array.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum List<'a, V> {
    Slice(&'a [V]),
    Borrowed(&'a (dyn Sequence<'a, V> + 'a)),
}

impl<'a, V: Copy + 'a> List<'a, V> {
    pub(crate) fn of(cx: &'a Cx, items: &[V]) -> Option<Self> {
        cx.slice(items.len() as u64, |index| Some(items[index as usize]))
            .map(Self::Slice)
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Slice(items) => items.len(),
            Self::Borrowed(items) => items.len(),
        }
    }

    #[inline]
    pub(crate) fn get(self, cx: &'a Cx, index: usize) -> Option<V> {
        match self {
            Self::Slice(items) => items.get(index).copied(),
            Self::Borrowed(items) => items.get(cx, index),
        }
    }

    #[inline]
    pub(crate) fn find(self, cx: &'a Cx, index: i64) -> Option<Option<V>> {
        let index = usize::try_from(index)
            .ok()
            .filter(|&index| index < self.len());
        index.map_or(Some(None), |index| self.get(cx, index).map(Some))
    }

    #[inline]
    pub(crate) fn as_slice(self, cx: &'a Cx) -> Option<&'a [V]> {
        match self {
            Self::Slice(items) => Some(items),
            Self::Borrowed(items) => {
                cx.slice(items.len() as u64, |index| items.get(cx, index as usize))
            }
        }
    }
}

impl<'a, V: View<'a>> View<'a> for List<'a, V> {
    type Owned = Vec<V::Owned>;

    fn identity(self) -> Option<(usize, &'static str)> {
        match self {
            Self::Slice(_) => None,
            Self::Borrowed(items) => Some(items.identity()),
        }
    }

    #[inline(always)]
    fn word(self) -> u64 {
        self.len() as u64
    }

    fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
        let (count, start) = (out.count(self.len())?, out.tape.bytes());
        out.token(Token::List(count))?;
        (0..self.len()).try_for_each(|index| {
            // Lists share their items, so one can be far larger written out than held.
            values::outcome_fits(out.tape.bytes() - start, cx.limits()).then_some(())?;
            self.get(cx, index)?.encode(out, cx)
        })
    }

    fn same(self, other: Self, cx: &'a Cx) -> Option<bool> {
        cx.budget.compare_container().ok()?;
        let pairs =
            (0..self.len()).map(|index| Some((self.get(cx, index)?, other.get(cx, index)?)));
        if self.len() == other.len() {
            all_same(cx, pairs)
        } else {
            Some(false)
        }
    }
}

fn all_same<'a, V: View<'a>>(
    cx: &'a Cx,
    pairs: impl IntoIterator<Item = Option<(V, V)>>,
) -> Option<bool> {
    for pair in pairs {
        cx.budget.spend(1).ok()?;
        if !pair.and_then(|(left, right)| left.same(right, cx))? {
            return Some(false);
        }
    }
    Some(true)
}

/// A map with string keys.
#[allow(missing_docs, clippy::len_without_is_empty)]
pub trait Table<'a, V> {
    fn len(&self) -> usize;
    fn get(&'a self, cx: &'a Cx, key: &str) -> Option<Option<V>>;
    /// In key order.
    fn entries(&'a self, cx: &'a Cx) -> Option<&'a [(&'a str, V)]>;

    fn identity(&self) -> (usize, &'static str) {
        identity(self)
    }
}

impl<'a, V: Copy> Table<'a, V> for &'a [(&'a str, V)] {
    fn len(&self) -> usize {
        self[..].len()
    }

    fn get(&self, _: &Cx, key: &str) -> Option<Option<V>> {
        Some(
            self.binary_search_by_key(&key, |entry| entry.0)
                .ok()
                .map(|index| self[index].1),
        )
    }

    fn entries(&self, _: &Cx) -> Option<Self> {
        Some(self)
    }
}

/// A `HashMap` or `BTreeMap`.
#[derive(Clone, Copy)]
pub struct Map<'a, V>(pub(crate) &'a (dyn Table<'a, V> + 'a));

impl<'a, V> Map<'a, V> {
    pub(crate) fn new(cx: &'a Cx, sorted: &[(&'a str, V)]) -> Option<Self>
    where
        V: Copy + 'a,
    {
        Some(Self(cx.hold(List::of(cx, sorted)?.as_slice(cx)?)))
    }

    pub(crate) fn find(&self, cx: &'a Cx, key: &str) -> Option<Option<V>> {
        cx.budget.read_text(key.len()).ok()?;
        self.0.get(cx, key)
    }
}

impl<'a, V: View<'a>> View<'a> for Map<'a, V> {
    type Owned = BTreeMap<String, V::Owned>;

    fn identity(self) -> Option<(usize, &'static str)> {
        Some(self.0.identity())
    }

    #[inline(always)]
    fn word(self) -> u64 {
        self.0.len() as u64
    }

    fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
        let count = out.count(self.0.len())?;
        out.token(Token::Map(count))?;
        self.0.entries(cx)?.iter().try_for_each(|&(key, value)| {
            values::outcome_fits(out.tape.bytes(), cx.limits()).then_some(())?;
            out.text(key).and_then(|()| value.encode(out, cx))
        })
    }

    fn same(self, other: Self, cx: &'a Cx) -> Option<bool> {
        cx.budget.compare_container().ok()?;
        if self.0.len() != other.0.len() {
            return Some(false);
        }
        for (left, right) in self.0.entries(cx)?.iter().zip(other.0.entries(cx)?) {
            if !(all_same(cx, [Some((left.0, right.0))])?
                && all_same(cx, [Some((left.1, right.1))])?)
            {
                return Some(false);
            }
        }
        Some(true)
    }
}

/// `start..end`, or `start..=end`.
#[derive(Clone, Copy)]
pub struct Range<V, const INCLUSIVE: bool> {
    pub(crate) start: V,
    pub(crate) end: V,
}

/// A unit. The fast path needs only its value.
#[derive(Clone, Copy)]
pub struct Unit<V>(pub V);

/// A function of one argument.
#[derive(Clone, Copy)]
pub struct Func<'a, A, B>(pub &'a (dyn Fn(Depth, A) -> Option<B> + 'a));

/// A value that was forced in a unit, and the one before it.
pub(super) struct Remembered<'a, V> {
    pub unit: u64,
    pub value: V,
    pub earlier: Option<&'a Self>,
}

/// A `thunk`, or with a memory a `lazy`.
#[derive(Clone, Copy)]
pub struct Thunk<'a, V> {
    pub(crate) run: &'a (dyn Fn(Depth) -> Option<V> + 'a),
    pub(super) memory: Option<&'a Cell<Option<&'a Remembered<'a, V>>>>,
}
