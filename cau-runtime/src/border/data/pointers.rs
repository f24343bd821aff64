//! References and smart pointers. Values have no identity, so each is what it points to.

use std::rc::Rc;
use std::sync::Arc;

use super::{Data, Decoder, Encoder};
use crate::base::fault::{ErrorKind, Fault};
use crate::border::fast::{Cx, View, identity};
use crate::program::rust_type::RustType;
use crate::value::Val;

/// `$rebuild` makes the pointer from an owned value, and `$take` gives a view of an owned pointer.
macro_rules! pointers {
    ($($type:ty, $rebuild:expr, |$this:ident, $cx:ident| $take:expr;)*) => {$(
        impl<T: Data> Data for $type {
            type View<'a> = T::View<'a> where Self: 'a;

            const CAU_NAMES: &'static [&'static str] = T::CAU_NAMES;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                T::cau_encode(this, out)
            }

            fn cau_type() -> RustType {
                T::cau_type()
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                $rebuild(T::cau_decode(value, decoder)?, decoder)
            }

            #[inline]
            fn cau_view<'a>(this: &'a Self, cx: &'a Cx) -> Option<T::View<'a>> {
                T::cau_view(this, cx)
            }

            #[inline]
            fn cau_into_view<'a>($this: Self, $cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                $take
            }

            fn cau_from_view<'a>(view: Self::View<'a>, cx: &'a Cx, decoder: &mut Decoder) -> Option<Self> where Self: 'a {
                $rebuild(T::cau_from_view(view, cx, decoder)?, decoder)
            }
        }
    )*};
}

pointers! {
    &T, borrowed, |this, cx| T::cau_view(this, cx);
    &mut T, borrowed, |this, cx| T::cau_view(this, cx);
    Box<T>, owned, |this, cx| T::cau_into_view(*this, cx);
    Rc<T>, owned, |this, cx| copied(&*this, cx);
    Arc<T>, owned, |this, cx| copied(&*this, cx);
}

pub(super) fn owned<T, P: From<T>>(value: T, _: &mut Decoder) -> Option<P> {
    Some(value.into())
}

pub(super) fn borrowed<T, P>(_: T, decoder: &mut Decoder) -> Option<P> {
    let name = std::any::type_name::<P>();
    decoder.fail(Fault::new(
        ErrorKind::Type,
        format!("a `{name}` inside another value cannot be rebuilt; use an owned type"),
    ))
}

/// A view that outlives `value`.
pub(super) fn copied<'a, T: Data + 'a>(value: &T, cx: &'a Cx) -> Option<T::View<'a>> {
    T::cau_into_view(Decoder::default().copy(value, cx)?, cx)
}

/// A derived type is seen through a reference.
impl<'a, T: Data<View<'a> = &'a T>> View<'a> for &'a T {
    type Owned = T;

    const NAMES: &'static [&'static str] = T::CAU_NAMES;

    fn identity(self) -> Option<(usize, &'static str)> {
        Some(identity(self))
    }

    #[inline(always)]
    fn word(self) -> u64 {
        T::cau_word(self)
    }

    #[inline]
    fn encode(self, out: &mut Encoder, _: &Cx) -> Option<()> {
        out.value(self)
    }

    #[inline]
    fn same(self, other: Self, cx: &Cx) -> Option<bool> {
        cx.budget.compare_container().ok()?;
        cx.has_stack()?;
        T::cau_same(self, other, cx)
    }
}
