//! Maps and sets that the fast path sees through a reference. Only the machine looks into one, since
//! Rust would ask the user's `Ord` or `Hash`.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use cau_syntax::{name_hash, op};

use super::ordered::Ordered;
use super::{Accepts, ByName, Cx, HasItems, HasStandardMethods, List, Source, Stream};
use crate::border::data::Data;

/// Such a map or set.
pub trait Keyed<'a>: 'a {
    /// The view of a key.
    type Key: 'a;

    /// Its length.
    fn count(&self) -> usize;
}

/// Such a map.
pub trait Pairs<'a>: Keyed<'a> {
    /// The view of a value.
    type Value: 'a;
}

/// Such a set.
pub trait Members<'a>: Keyed<'a> {}

/// One whose items a block may go through: Rust gives them in the same order, or in none.
#[diagnostic::on_unimplemented(
    message = "`cau!` cannot go through `{Self}`, whose order is your `Ord`",
    label = "its keys are of your own type",
    note = "collect it into a `Vec` before the block"
)]
pub trait InOrder<'a>: Keyed<'a> {
    /// The view of an item.
    type Item: super::View<'a>;
}

macro_rules! keyed {
    ($([$($generics:tt)*] $type:ty, $kind:ident { $($value:tt)* }, $item:ty $(, $order:ident)?;)*) => {$(
        impl<'a, K: Data + 'a, $($generics)*> Keyed<'a> for $type {
            type Key = K::View<'a>;

            fn count(&self) -> usize {
                self.len()
            }
        }

        impl<'a, K: Data + 'a, $($generics)*> $kind<'a> for $type {
            $($value)*
        }

        impl<'a, K: Data + 'a, $($generics)*> InOrder<'a> for $type where $(K::View<'a>: $order)? {
            type Item = $item;
        }

        #[diagnostic::do_not_recommend]
        impl<'a, K: Data + 'a, $($generics)*> HasStandardMethods<Self> for &'a $type {
            fn checked(self) -> Self {
                self
            }
        }
    )*};
}

keyed! {
    [T: Data + 'a] BTreeMap<K, T>, Pairs { type Value = T::View<'a>; }, (K::View<'a>, T::View<'a>), Ordered;
    [T: Data + 'a, S: 'a] HashMap<K, T, S>, Pairs { type Value = T::View<'a>; }, (K::View<'a>, T::View<'a>);
    [] BTreeSet<K>, Members {}, K::View<'a>, Ordered;
    [S: 'a] HashSet<K, S>, Members {}, K::View<'a>;
}

#[diagnostic::do_not_recommend]
impl<'a, M: InOrder<'a>> HasItems<Self> for &'a M {
    fn checked(self) -> Self {
        self
    }
}

/// No type has it.
pub trait Decoy {}

/// rustc takes a lone impl even if its bound fails, and then blames every stage of the chain too.
#[diagnostic::do_not_recommend]
impl<M: Decoy> HasItems<()> for &M {
    fn checked(self) {}
}

#[diagnostic::do_not_recommend]
impl<'a, M: InOrder<'a>> Source<'a> for &'a M {
    type Item = M::Item;
    type Rebuilt<U: super::View<'a>> = List<'a, U>;

    fn open(self, _: &'a Cx) -> Option<(u64, impl Fn(u64) -> Option<M::Item>)> {
        None::<(u64, fn(u64) -> Option<M::Item>)>
    }

    fn rebuild<U: super::View<'a>>(self, _: &'a Cx, _: impl Stream<U>) -> Option<List<'a, U>> {
        None
    }
}

/// For any `Members`, this would overlap the rows of strings.
macro_rules! contains {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, K: Data<View<'a> = V> + 'a, V, $($generics)*> Accepts<'a, (&'a $type, V)> for op::contains {
            type Output = bool;

            fn apply(_: &'a Cx, _: (&'a $type, V)) -> Option<bool> {
                None
            }
        }
    )*};
}

contains! {
    [] BTreeSet<K>;
    [S] HashSet<K, S>;
}

macro_rules! rows {
    ($cx:ident, $own:ident; $($operation:ty, [$($bound:tt)*] ($($key:ty)?) -> $result:ty = $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, M: $($bound)*, K: 'a> Accepts<'a, (&'a M, $($key,)?)> for $operation where M: Keyed<'a, Key = K> {
            type Output = $result;

            fn apply($cx: &'a Cx, ($own, ..): (&'a M, $($key,)?)) -> Option<$result> {
                let _ = ($cx, $own);
                $body
            }
        }
    )*};
}

rows! { cx, own;
    op::len, [Sized] () -> i64 = own.count().try_into().ok();
    op::is_empty, [Sized] () -> bool = Some(own.count() == 0);
    ByName<{ name_hash("first") }>, [Members<'a> + InOrder<'a>] () -> Option<K> = None;
    ByName<{ name_hash("get") }>, [Pairs<'a>] (K) -> Option<M::Value> = cx.unrefined();
    ByName<{ name_hash("index") }>, [Pairs<'a>] (K) -> M::Value = cx.unrefined();
    ByName<{ name_hash("contains_key") }>, [Pairs<'a>] (K) -> bool = cx.unrefined();
    ByName<{ name_hash("keys") }>, [Pairs<'a> + InOrder<'a>] () -> List<'a, K> = cx.unrefined();
    ByName<{ name_hash("values") }>, [Pairs<'a> + InOrder<'a>] () -> List<'a, M::Value> = cx.unrefined();
}
