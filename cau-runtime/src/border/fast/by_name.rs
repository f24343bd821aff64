//! Operations that only the machine runs, since their meaning depends on a Rust type. rustc checks
//! them here, and the block's refinement finds the same types again.

use std::ops::Deref;

use super::{Accepts, Cx, HasStandardMethods, List, Map, Range};
use crate::base::fault::{ErrorKind, Fault};

/// The operation whose name has this hash.
pub struct ByName<const NAME: u64>;

/// The receiver of an operation that other types have besides the language's own.
///
/// One more row of the same operation would keep rustc from inferring that `|xs| xs[0]` takes a
/// list. So method lookup chooses the operation, and takes a type that is not known yet for built in.
pub struct Subject<V>(pub V);

/// A receiver that is not [`BuiltIn`].
pub struct OtherSubject;

/// A view that is no reference to a Rust value.
pub trait BuiltIn {}

impl BuiltIn for i64 {}
impl BuiltIn for f64 {}
impl BuiltIn for &str {}
#[cfg(feature = "decimal")]
impl BuiltIn for rust_decimal::Decimal {}
impl<V> BuiltIn for List<'_, V> {}
impl<V> BuiltIn for Map<'_, V> {}
impl<V, const INCLUSIVE: bool> BuiltIn for Range<V, INCLUSIVE> {}

impl<V: BuiltIn> Subject<V> {
    /// The language's own.
    #[inline(always)]
    pub fn operation<const NAME: u64, O>(&self, own: O) -> O {
        own
    }
}

impl OtherSubject {
    /// The one of the same name.
    pub fn operation<const NAME: u64, O>(&self, _: O) -> ByName<NAME> {
        ByName
    }
}

impl<V> Deref for Subject<V> {
    type Target = OtherSubject;

    fn deref(&self) -> &OtherSubject {
        &OtherSubject
    }
}

macro_rules! kinds {
    ($($(#[$attribute:meta])* $name:ident;)*) => {$(
        $(#[$attribute])*
        pub trait $name<'a, Operands, Output> {
            /// Hands the run to the machine.
            fn run(cx: &'a Cx, operands: Operands, operation: Self) -> Option<Output>;
        }

        #[diagnostic::do_not_recommend]
        impl<'a, O, Operands, Output> $name<'a, Operands, Output> for O
        where
            O: Accepts<'a, Operands, Output = Output>,
        {
            fn run(cx: &'a Cx, operands: Operands, _: O) -> Option<Output> {
                O::apply(cx, operands)
            }
        }
    )*};
}

kinds! {
    /// A method of dates, ids or JSON.
    #[diagnostic::on_unimplemented(
        message = "`cau!` does not know this method for the receiver and arguments `{Operands}`",
        label = "not defined for these types",
        note = "call it as a host function, as in `Type::method(&value)`, and its answer is recorded"
    )]
    Known;

    /// One whose name is also that of a method of Rust's integers.
    #[diagnostic::on_unimplemented(
        message = "`cau!` does not know this method for the receiver and arguments `{Operands}`",
        label = "not defined for these types",
        note = "every integer is an `i64` here, so write `+` or `-`, and bound the result with `.max(0)` or `.min(…)`"
    )]
    Bounded;
}

/// `.as_str()`, which changes nothing but on JSON.
#[diagnostic::on_unimplemented(
    message = "`cau!` cannot call this method of `{Self}`",
    label = "a method of your own type",
    note = "call it as a host function, as in `Type::method(&value)`"
)]
pub trait AsStr<Output> {
    /// `None` hands the run to the machine.
    fn seen(self, cx: &Cx) -> Option<Output>;
}

#[diagnostic::do_not_recommend]
impl<V: HasStandardMethods<V>> AsStr<V> for V {
    #[inline(always)]
    fn seen(self, _: &Cx) -> Option<V> {
        Some(self)
    }
}

impl Cx {
    /// The refinement keeps the fast path from starting, unless it has missed this operation.
    #[cold]
    pub(super) fn unrefined<T>(&self) -> Option<T> {
        let fault: Box<Fault> = Fault::new(ErrorKind::Type, crate::program::refine::UNKNOWN_TYPE);
        self.tell_machine(|hand_over| hand_over.unrefined = Some(fault));
        None
    }
}
