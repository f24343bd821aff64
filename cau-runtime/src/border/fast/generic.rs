//! Chooses the type of a host function's parameter where the function leaves it open.
//!
//! `T: Display`, `impl AsRef<str>` and a closure without annotations get the type that the argument
//! would have as a block's result. Method lookup does the choosing: it tries each `settle` in turn,
//! and takes the first whose type the parameter can still become.

use std::ops::Deref;

use super::{Type, View};
use crate::border::data::Data;

/// A type that is the owned form of its own view: `i64` and `String`, but not `u8` or `&str`.
/// Without it, an argument of a type not yet known would be taken for the parameter's.
pub trait Canonical {}

impl<'a, T: Data<View<'a>: View<'a, Owned = T>> + 'a> Canonical for T {}

impl<Owned> Type<Owned> {
    /// The value's type.
    #[inline(always)]
    pub fn of(_: &Owned) -> Self {
        Self::INFERRED
    }

    /// Says that this is the view's owned type.
    #[inline(always)]
    pub fn owns<'a, V: View<'a, Owned = Owned>>(self, view: V) -> V {
        view
    }

    /// The choices for a parameter of type `P` that is given a value of this type.
    #[inline(always)]
    pub fn passed_as<P>(self, _: Type<P>) -> ByValue<P, Owned> {
        ByValue(ByReference(BySlice(Fixed(Type::INFERRED))))
    }
}

macro_rules! choices {
    ($($name:ident: $parameter:ty, $owned:ty, else $next:ident;)*) => {$(
        #[doc = concat!("The choice for a parameter `", stringify!($parameter), "`.")]
        pub struct $name<P, Owned>($next<P, Owned>);

        impl<T: Canonical> $name<$parameter, $owned> {
            /// Makes this choice.
            #[inline(always)]
            pub fn settle(&self) {}
        }

        impl<P, Owned> Deref for $name<P, Owned> {
            type Target = $next<P, Owned>;

            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    )*};
}

choices! {
    ByValue: T, T, else ByReference;
    ByReference: &T, T, else BySlice;
    BySlice: &[T], Vec<T>, else Fixed;
}

/// A parameter whose type the function has said.
pub struct Fixed<P, Owned>(Type<(P, Owned)>);

impl<P, Owned> Fixed<P, Owned> {
    /// There is nothing to choose.
    #[inline(always)]
    pub fn settle(&self) {}
}
