//! Sets of strings, integers or characters. A run sees one as a list in ascending order.

use std::collections::{BTreeSet, HashSet};
use std::hash::BuildHasher;

use super::{Data, Decoder, Encoder};
use crate::border::fast::{Cx, List};
use crate::program::rust_type::{Head, RustType};
use crate::run::Token;
use crate::value::Val;

fn sorted<T: Ord>(elements: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut elements: Vec<T> = elements.into_iter().collect();
    elements.sort_unstable();
    elements
}

macro_rules! sets {
    ($item:ty, $view:ty: $([$($generics:tt)*] $type:ty;)*) => {$(
        impl<$($generics)*> Data for $type {
            type View<'a> = List<'a, $view> where Self: 'a;

            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                let count = out.count(this.len())?;
                out.token(Token::List(count))?;
                sorted(this).into_iter().try_for_each(|element| out.value(element))
            }

            fn cau_type() -> RustType {
                RustType::new(Head::Set, [<$item>::cau_type()])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                decoder.value::<Vec<$item>>(value).map(Self::from_iter)
            }

            fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
                Vec::cau_into_view(sorted(this), cx)
            }

            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                Vec::cau_into_view(sorted(this), cx)
            }

            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> where Self: 'a {
                Vec::<$item>::cau_from_view(view, cx, decoder).map(Self::from_iter)
            }
        }
    )*};
}

/// The order of these is the standard library's, so sorting calls no code of the user's. One impl
/// for all of them would overlap that for other items.
macro_rules! items {
    ($view:ty: $($item:ty),*) => {$(
        sets! { $item, $view:
            [] BTreeSet<$item>;
            [S: BuildHasher + Default] HashSet<$item, S>;
        }
    )*};
}

items!(&'a str: String, &str);
items!(char: char);
items!(i64: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
