//! Lists of every kind, and tuples.

use std::rc::Rc;
use std::sync::Arc;

use super::pointers::{borrowed, copied, owned};
use super::{Data, Decoder, Encoder};
use crate::base::fault::{ErrorKind, Fault};
use crate::border::fast::{Cx, List, Sequence, View};
use crate::program::rust_type::{Head, RustType};
use crate::run::Appender;
use crate::run::Token;
use crate::value::Val;

/// `$rebuild` makes the list from a `Vec`, and `$items` yields views that outlive an owned list.
macro_rules! lists {
    ($([$($generics:tt)*] $type:ty, $head:ident, $rebuild:expr, |$this:ident, $cx:ident| $items:expr;)*) => {$(
        impl<T: Data, $($generics)*> Data for $type {
            type View<'a> = List<'a, T::View<'a>> where Self: 'a;

            #[inline]
            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                out.list(&this[..])
            }

            fn cau_type() -> RustType {
                RustType::new(Head::$head, [T::cau_type()])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                let Val::List(list) = value else { return decoder.mismatch(value) };
                $rebuild(decoder.list::<T>(list.items())?, decoder)
            }

            #[inline]
            fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<Self::View<'a>> {
                Some(List::Borrowed(this))
            }

            fn cau_into_view<'a>($this: Self, $cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                let (length, mut items) = ($this.len() as u64, $items);
                $cx.slice(length, |_| items.next()?).map(List::Slice)
            }

            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> where Self: 'a {
                $rebuild(rebuild::<T>(view, cx, decoder)?, decoder)
            }
        }

        impl<'a, T: Data + 'a, $($generics)*> Sequence<'a, T::View<'a>> for $type {
            #[inline]
            fn len(&self) -> usize {
                self[..].len()
            }

            #[inline]
            fn get(&'a self, cx: &'a Cx, index: usize) -> Option<T::View<'a>> {
                T::cau_view(self[..].get(index)?, cx)
            }
        }
    )*};
}

lists! {
    [] Vec<T>, List, owned, |this, cx| this.into_iter().map(|item| T::cau_into_view(item, cx));
    [] Box<[T]>, List, owned, |this, cx| this.into_iter().map(|item| T::cau_into_view(item, cx));
    [const N: usize] [T; N], Array, array, |this, cx| this.into_iter().map(|item| T::cau_into_view(item, cx));
    [] &[T], List, borrowed, |this, cx| this.iter().map(|item| T::cau_view(item, cx));
    [] &mut [T], List, borrowed, |this, cx| this.iter().map(|item| copied(item, cx));
    [] Rc<[T]>, List, owned, |this, cx| this.iter().map(|item| copied(item, cx));
    [] Arc<[T]>, List, owned, |this, cx| this.iter().map(|item| copied(item, cx));
}

fn rebuild<'a, T: Data + 'a>(
    list: List<'a, T::View<'a>>,
    cx: &'a Cx,
    decoder: &mut Decoder,
) -> Option<Vec<T>> {
    cx.reserve(list.len() as u64, size_of::<T>())?;
    let mut items: Vec<T> = Vec::with_capacity(list.len());
    for index in 0..list.len() {
        items.push(T::cau_from_view(list.get(cx, index)?, cx, decoder)?);
    }
    Some(items)
}

fn array<T, const N: usize>(items: Vec<T>, decoder: &mut Decoder) -> Option<[T; N]> {
    let message =
        |length: usize| format!("a list of {length} items does not fit in an array of {N}");
    items.try_into().map_or_else(
        |items: Vec<T>| decoder.fail(Fault::new(ErrorKind::Type, message(items.len()))),
        Some,
    )
}

macro_rules! tuples {
    ($($count:literal: $($type:ident $index:tt)*;)*) => {$(
        #[allow(unused_variables, clippy::unused_unit, reason = "the empty tuple has no children")]
        impl<$($type: Data),*> Data for ($($type,)*) {
            type View<'a> = ($($type::View<'a>,)*) where Self: 'a;

            #[inline]
            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                out.token(Token::Tuple($count))?;
                $(out.value(&this.$index)?;)*
                Some(())
            }

            #[inline(always)]
            fn cau_append(this: &Self, out: &mut Appender<'_>) -> Option<()> {
                out.tuple($count)?;
                $($type::cau_append(&this.$index, out)?;)*
                Some(())
            }

            fn cau_type() -> RustType {
                RustType::new(Head::Tuple, [$($type::cau_type()),*])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                match (value, <&[Val; $count]>::try_from(value.children())) {
                    (Val::Tuple(_) | Val::Nothing, Ok(children)) => Some(($(decoder.value::<$type>(&children[$index])?,)*)),
                    _ => decoder.mismatch(value),
                }
            }

            #[inline]
            fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
                Some(($($type::cau_view(&this.$index, cx)?,)*))
            }

            #[inline]
            fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                Some(($($type::cau_into_view(this.$index, cx)?,)*))
            }

            #[inline]
            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> where Self: 'a {
                Some(($($type::cau_from_view(view.$index, cx, decoder)?,)*))
            }
        }

        #[allow(unused_variables, reason = "the empty tuple has no children")]
        impl<'a, $($type: View<'a>),*> View<'a> for ($($type,)*) {
            type Owned = ($($type::Owned,)*);

            #[inline]
            fn encode(self, out: &mut Encoder, cx: &'a Cx) -> Option<()> {
                out.token(Token::Tuple($count))?;
                $(self.$index.encode(out, cx)?;)*
                Some(())
            }

            #[inline]
            fn same(self, other: Self, cx: &'a Cx) -> Option<bool> {
                if $count != 0 {
                    cx.budget.compare_container().ok()?;
                }
                $(if !self.$index.same(other.$index, cx)? { return Some(false) })*
                Some(true)
            }
        }
    )*};
}

tuples! {
    0: ;
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
    9: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8;
    10: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9;
    11: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10;
    12: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11;
}
