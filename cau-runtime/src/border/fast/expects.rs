//! What each form expects of a value, as traits whose only job is to word rustc's error.
//!
//! Generated code calls their methods directly, since the bound of a function would add a note
//! about this crate's source. `do_not_recommend` keeps lists of impls out of the error.

use super::{Cx, Func, List, Map, Range, Thunk, Unit};
use crate::border::data::Data;
use crate::ops::format::{Piece, Printable};

/// A value whose type must be `Self`. Nothing is decided until `Self` is known, so that rustc
/// does not take the value's type for the expected one.
#[diagnostic::on_unimplemented(
    message = "mismatched types",
    label = "expected `{Self}`, found `{Found}`"
)]
pub trait Given<Found> {
    /// The value.
    fn given(value: Found) -> Self;
}

#[diagnostic::do_not_recommend]
impl<V> Given<V> for V {
    #[inline(always)]
    fn given(value: V) -> V {
        value
    }
}

/// Each trait has one impl, so it also infers a type that is still unknown. `Self` is the type of
/// a last argument, `()`, so that rustc does that only after it has seen the value.
macro_rules! shapes {
    ($($(#[$attribute:meta])* $name:ident for [$($generics:tt)*] $shape:ty;)*) => {$(
        $(#[$attribute])*
        pub trait $name<Found, Checked> {
            /// The value, whose type is unknown after an error.
            fn checked(value: Found, _: Self) -> Checked;
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*, Last> $name<$shape, $shape> for Last {
            #[inline(always)]
            fn checked(value: $shape, _: Last) -> $shape {
                value
            }
        }
    )*};
}

shapes! {
    /// The head of an application.
    #[diagnostic::on_unimplemented(
        message = "`{Found}` is not a function",
        label = "cannot be applied",
        note = "open a unit with `let!` before you apply what it holds; if this is a call's result, the call has too many arguments"
    )]
    Applies for ['a, A, B] Func<'a, A, B>;

    /// The value of a `let!`.
    #[diagnostic::on_unimplemented(
        message = "`let!` needs a unit, and `{Found}` is none",
        label = "not a unit",
        note = "use `let` for a plain value, or wrap it in `!{{ … }}`"
    )]
    Opens for [V] Unit<V>;

    /// The argument of `force`.
    #[diagnostic::on_unimplemented(
        message = "`force` needs a delayed value, and `{Found}` is none",
        label = "not delayed",
        note = "remove `force`, or make the value with `thunk {{ … }}` or `lazy {{ … }}`"
    )]
    Forces for ['a, V] Thunk<'a, V>;

    /// What slice patterns are matched against.
    #[diagnostic::on_unimplemented(
        message = "a slice pattern needs a list, and `{Found}` is none",
        label = "not a list"
    )]
    Slices for ['a, V] List<'a, V>;
}

/// The start of a chain, checked once here and not again at each of its stages.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no items to go through",
    label = "not a list, range of integers, map, `Option` or `Result`",
    note = "a `BTreeMap` or `BTreeSet` with keys of your own type is in the order of your `Ord`; collect it into a `Vec` before the block"
)]
pub trait HasItems<Checked> {
    /// The value, whose type is unknown after an error.
    fn checked(self) -> Checked;
}

macro_rules! has_items {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> HasItems<Self> for $type {
            #[inline(always)]
            fn checked(self) -> Self {
                self
            }
        }
    )*};
}

has_items! {
    [V] List<'_, V>;
    [V] Map<'_, V>;
    [const INCLUSIVE: bool] Range<i64, INCLUSIVE>;
    [V] Option<V>;
    [V, E] Result<V, E>;
}

/// An operand of `format!`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be formatted in `cau!`",
    label = "not a number, `bool`, `char` or string",
    note = "format its fields, `match` on it, or call a host function"
)]
pub trait Formats<'a> {
    /// The value, ready to print.
    fn formatted(self) -> Piece<'a>;
}

#[diagnostic::do_not_recommend]
impl<'a, V: Printable<'a>> Formats<'a> for V {
    #[inline]
    fn formatted(self) -> Piece<'a> {
        self.piece()
    }
}

/// An input whose view is `V`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an input of `cau!`",
    label = "not `Data`",
    note = "put `#[derive(cau::Data)]` on your own types; convert others before the block",
    note = "dates, UUIDs, JSON and decimals need the feature `chrono`, `jiff`, `time`, `uuid`, `json` or `decimal` of `cau`",
    note = "a host function is no value: call it, as in `|x| f(x)`"
)]
pub trait Input<'a, V> {
    /// Records the input at `index`, and gives its view.
    fn record(&'a self, cx: &'a Cx, index: usize) -> Option<V>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: Data<View<'a> = V> + 'a, V> Input<'a, V> for T {
    #[inline(always)]
    fn record(&'a self, cx: &'a Cx, index: usize) -> Option<V> {
        cx.input(index, self)
    }
}
