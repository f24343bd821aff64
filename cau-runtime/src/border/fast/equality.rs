//! Refuses `==` on functions, units and delayed values when the block is compiled.
//!
//! A bound would refuse the user's generic types too, so method lookup decides: the first `verdict`
//! that fits is taken. What it cannot see, such as a unit in a field, fails at run time.

use std::marker::PhantomData;
use std::ops::Deref;

use super::{Func, List, Map, Range, Thunk, Unit};

/// The operands of `==` or `!=`.
#[allow(missing_docs)]
pub struct Compared<V> {
    pub left: V,
    pub right: V,
}

/// Operands that are not plainly [`Comparable`].
pub struct Suspect<V>(PhantomData<V>);

/// Operands that nothing is known of.
pub struct Unknown;

/// This comes first, since it also fits a type that is not inferred yet.
impl<V: Comparable> Compared<V> {
    /// Passes.
    #[inline(always)]
    pub fn verdict(&self) -> Option<()> {
        None
    }
}

impl<V: Incomparable> Suspect<V> {
    /// Fails, naming the type.
    pub fn verdict(&self) -> Option<V> {
        None
    }
}

impl Unknown {
    /// Passes.
    #[inline(always)]
    pub fn verdict(&self) -> Option<()> {
        None
    }
}

impl<V> Deref for Compared<V> {
    type Target = Suspect<V>;

    #[inline(always)]
    fn deref(&self) -> &Suspect<V> {
        &Suspect(PhantomData)
    }
}

impl<V> Deref for Suspect<V> {
    type Target = Unknown;

    #[inline(always)]
    fn deref(&self) -> &Unknown {
        &Unknown
    }
}

/// Turns a verdict into an error.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be compared",
    label = "functions, units and delayed values have no equality",
    note = "compare what they give: apply a function, open a unit with `let!`, or `force` a delayed value"
)]
pub trait HasEquality: Sized {
    /// Only has to compile.
    #[inline(always)]
    fn check(_verdict: Option<Self>) {}
}

#[diagnostic::do_not_recommend]
impl HasEquality for () {}

/// A function, unit or delayed value, or a container of them.
pub trait Incomparable {}

impl<A, B> Incomparable for Func<'_, A, B> {}
impl<V> Incomparable for Unit<V> {}
impl<V> Incomparable for Thunk<'_, V> {}
impl<V: Incomparable> Incomparable for Option<V> {}
impl<V: Incomparable> Incomparable for List<'_, V> {}
impl<V: Incomparable> Incomparable for Map<'_, V> {}

/// A view that shows no function, unit or delayed value.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be compared here",
    label = "not known to have equality",
    note = "functions, units and delayed values have no equality; to compare a generic type, annotate the closure's parameters"
)]
pub trait Comparable {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Comparable for &T {}
#[diagnostic::do_not_recommend]
impl<V, const INCLUSIVE: bool> Comparable for Range<V, INCLUSIVE> {}

macro_rules! comparable {
    ($([$($part:ident)*] $type:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($part: Comparable),*> Comparable for $type {}
    )*};
}

comparable! {
    [] i64; [] f64; [] bool; [] char; [] ();
    [V] List<'_, V>; [V] Map<'_, V>; [V] Option<V>; [V E] Result<V, E>;
}

#[cfg(feature = "decimal")]
comparable! { [] rust_decimal::Decimal; }

macro_rules! comparable_tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        comparable! { [$first $($rest)*] ($first, $($rest,)*); }
        comparable_tuples!($($rest)*);
    };
}

comparable_tuples!(A B C D E F G H I J K L);
