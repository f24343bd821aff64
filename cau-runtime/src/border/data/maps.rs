//! Maps with string keys. A run always sees them in key order.

use std::borrow::{Borrow, Cow};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use super::scalars::Text;
use super::{Data, Decoder, Encoder};
use crate::border::fast::{Cx, Map, Table};
use crate::program::rust_type::{Head, RustType};
use crate::run::Token;
use crate::value::Val;

macro_rules! maps {
    ($key:ty: $([$($generics:tt)*] $type:ty;)*) => {$(
        impl<T: Data, $($generics)*> Data for $type {
            type View<'a> = Map<'a, T::View<'a>> where Self: 'a;

            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                encode(this.iter(), out)
            }

            fn cau_type() -> RustType {
                RustType::new(Head::Map, [T::cau_type()])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                let Val::Map(entries) = value else { return decoder.mismatch(value) };
                // A plain loop, as in `Decoder::list`.
                let mut decoded: Vec<($key, T)> = Vec::with_capacity(entries.len() / 2);
                for [key, value] in entries.as_chunks().0 {
                    decoded.push((<$key>::from_text(&decoder.value::<String>(key)?), T::cau_decode(value, decoder)?));
                }
                Some(Self::from_iter(decoded))
            }

            fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<Self::View<'a>> {
                Some(Map(this))
            }

            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                let entry = |(key, value): ($key, T)| Some((cx.text(key.as_ref())?, T::cau_into_view(value, cx)?));
                let mut entries: Vec<(&str, T::View<'a>)> = this.into_iter().map(entry).collect::<Option<_>>()?;
                entries.sort_unstable_by_key(|entry| entry.0);
                Map::new(cx, &entries)
            }

            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> where Self: 'a {
                cx.reserve(view.0.len() as u64, size_of::<($key, T)>())?;
                let entry = |&(key, value): &(&str, T::View<'a>)| Some((<$key>::from_text(key), T::cau_from_view(value, cx, decoder)?));
                view.0.entries(cx)?.iter().map(entry).collect()
            }
        }
    )*};
}

/// One impl for all string types would overlap that for other keys.
macro_rules! keys {
    ($($key:ty),*) => {$(
        maps! { $key:
            [] BTreeMap<$key, T>;
            [S: BuildHasher + Default] HashMap<$key, T, S>;
        }
    )*};
}

keys!(String, Box<str>, Rc<str>, Arc<str>, Cow<'_, str>, &str);

macro_rules! tables {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<'a, K: Text + Borrow<str> + Hash + Ord + 'a, T: Data + 'a, $($generics)*> Table<'a, T::View<'a>> for $type {
            fn len(&self) -> usize {
                Self::len(self)
            }

            fn get(&'a self, cx: &'a Cx, key: &str) -> Option<Option<T::View<'a>>> {
                Self::get(self, key).map_or(Some(None), |value| T::cau_view(value, cx).map(Some))
            }

            fn entries(&'a self, cx: &'a Cx) -> Option<&'a [(&'a str, T::View<'a>)]> {
                let entries = in_order(self.iter());
                cx.slice(entries.len() as u64, |index| {
                    let (key, value) = entries[index as usize];
                    Some((key, T::cau_view(value, cx)?))
                })
            }
        }
    )*};
}

tables! {
    [] BTreeMap<K, T>;
    [S: BuildHasher + Default] HashMap<K, T, S>;
}

pub(super) fn encode<'m, K: Text + 'm, T: Data + 'm>(
    entries: impl ExactSizeIterator<Item = (&'m K, &'m T)>,
    out: &mut Encoder,
) -> Option<()> {
    let count: u32 = out.count(entries.len())?;
    out.token(Token::Map(count))?;
    (in_order(entries).into_iter())
        .try_for_each(|(key, value)| out.text(key).and_then(|()| out.value(value)))
}

fn in_order<'m, K: Text + 'm, T>(
    entries: impl Iterator<Item = (&'m K, &'m T)>,
) -> Vec<(&'m str, &'m T)> {
    let mut entries: Vec<(&str, &T)> = entries.map(|(key, value)| (key.as_ref(), value)).collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    entries
}
