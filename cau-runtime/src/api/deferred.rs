//! Functions and delayed values as results. They run only inside another block.

use std::fmt;
use std::marker::PhantomData;

use crate::border::data::{Data, Decoder, Encoder};
use crate::border::fast::{self, Cx, View};
use crate::program::rust_type::{Head, RustType};
use crate::run::Origin;
use crate::value::Val;

/// A function from `A` to `B` that a block made, usually as `Audited<Function<A, B>>`.
///
/// Rust cannot call it. Pass it to another block, which can; a function of two parameters is a
/// `Function<A, Function<B, C>>`.
///
/// ```
/// use cau::{Audited, Function, cau};
///
/// let add_tax: Audited<Function<i64, i64>> = cau! { !{ |net| net + net / 5 } }?;
/// assert_eq!(*cau! { !{ let! f = add_tax; f(100) } }?.value(), 120);
/// # Ok::<(), cau::Error>(())
/// ```
pub struct Function<A, B>(Origin, PhantomData<fn(A) -> B>);

/// A `thunk { … }` or `lazy { … }` that a block made. Another block can `force` it.
pub struct Thunk<T>(Origin, PhantomData<fn() -> T>);

macro_rules! deferred {
    ($($name:ident, $view:ident<$($type:ident),+>, $variant:ident, $stand_in:expr;)*) => {$(
        impl<$($type),+> Clone for $name<$($type),+> {
            fn clone(&self) -> Self {
                Self(self.0.clone(), PhantomData)
            }
        }

        impl<$($type),+> fmt::Debug for $name<$($type),+> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).finish_non_exhaustive()
            }
        }

        impl<$($type: Data),+> Data for $name<$($type),+> {
            type View<'a> = fast::$view<'a, $($type::View<'a>),+> where Self: 'a;

            fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
                out.source(&this.0)
            }

            fn cau_type() -> RustType {
                RustType::new(Head::$name, [$($type::cau_type()),+])
            }

            fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
                let Val::$variant(..) = value else { return decoder.mismatch(value) };
                Some(Self(decoder.origin_of(value, 1)?, PhantomData))
            }

            fn cau_view<'a>(_: &'a Self, cx: &'a Cx) -> Option<Self::View<'a>> {
                Some($stand_in(cx))
            }

            fn cau_into_view<'a>(_: Self, cx: &'a Cx) -> Option<Self::View<'a>> where Self: 'a {
                Some($stand_in(cx))
            }

            fn cau_from_view<'a>(_: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self> where Self: 'a {
                None
            }
        }

        impl<'a, $($type: View<'a>),+> View<'a> for fast::$view<'a, $($type),+> {
            type Owned = $name<$($type::Owned),+>;

            fn encode(self, _: &mut Encoder, _: &Cx) -> Option<()> {
                None
            }

            fn same(self, _: Self, _: &Cx) -> Option<bool> {
                None
            }
        }
    )*};
}

// Only the machine has their code, so running a stand-in hands over to it.
deferred! {
    Function, Func<A, B>, Function, |_| fast::Func(&|_, _| None);
    Thunk, Thunk<T>, Delayed, |cx| fast::thunk(cx, &|_| None);
}
