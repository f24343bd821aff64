//! One function for each form of the language, typed so that rustc's errors make sense.

use std::cell::Cell;
use std::marker::PhantomData;

use cau_syntax::name_hash;

use super::views::Remembered;
use super::{Cx, Depth, Func, List, Thunk, Unit, View};
use crate::border::data::{Data, Decoder};
use crate::ops::format::{self, Piece};
use crate::program::rust_type::RustType;

/// `()`.
pub const NOTHING: () = ();

/// Runs the fast path. A function, so that the closure's return type is known.
#[inline(always)]
pub fn attempt<T>(fast_path: impl FnOnce() -> Option<T>) -> Option<T> {
    fast_path()
}

/// The view of a field or constant.
#[inline(always)]
pub fn read<'a, T: Data>(cx: &'a Cx, value: &'a T) -> Option<T::View<'a>> {
    T::cau_view(value, cx)
}

/// The view of a struct or variant that the block has just made.
#[inline]
pub fn adopt<'a, T: Data + 'a>(cx: &'a Cx, value: T) -> Option<T::View<'a>> {
    T::cau_into_view(value, cx)
}

/// The Rust value for a field of a struct or variant.
#[inline]
pub fn lower<'a, T: Data + 'a>(cx: &'a Cx, view: T::View<'a>) -> Option<T> {
    T::cau_from_view(view, cx, &mut Decoder::default())
}

/// The derive sorts names by their hash, so that a `match` on a large enum builds quickly. The
/// scan is for the few lists that are not sorted.
const fn is_declared(names: &[&str], wanted: u64) -> bool {
    let (mut low, mut high) = (0, names.len());
    while low < high {
        let middle = low.midpoint(high);
        match name_hash(names[middle]) {
            own if own < wanted => low = middle + 1,
            own if own > wanted => high = middle,
            _ => return true,
        }
    }
    let mut index = 0;
    while index < names.len() && name_hash(names[index]) != wanted {
        index += 1;
    }
    index < names.len() || names.is_empty()
}

/// Passes the view on, having checked that its type declares the name with this hash. The machine
/// knows names only, so an alias or a field reached through `Deref` would mean something else there.
#[inline(always)]
pub fn declares<'a, const NAME: u64, V: View<'a>>(view: V) -> V {
    const {
        // `assert!` would be blamed on a line of the standard library.
        let declared = if is_declared(V::NAMES, NAME) {
            Some(())
        } else {
            None
        };
        declared.expect("in `cau!`, write a constructor or field by the name that its type declares: no `use … as`, type alias or `Deref`");
    }
    view
}

/// Reads `.0`, which a tuple holds as a view and a tuple struct as a Rust value.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple or a tuple struct",
    label = "has no such field",
    note = "a unit gives its value to `let!`"
)]
pub trait Positional {
    /// What reads the field.
    type Reader: Default;

    /// The reader for this value's fields.
    #[inline(always)]
    fn reader(&self) -> Self::Reader {
        Self::Reader::default()
    }
}

/// Reads a field of a tuple.
#[derive(Default)]
pub struct OfTuple;

/// Reads a field of a tuple struct.
#[derive(Default)]
pub struct OfStruct;

impl OfTuple {
    /// The field's view.
    #[inline(always)]
    pub fn read<V: Copy>(self, _: &Cx, field: &V) -> Option<V> {
        Some(*field)
    }
}

impl OfStruct {
    /// The field's view.
    #[inline(always)]
    pub fn read<'a, T: Data>(self, cx: &'a Cx, field: &'a T) -> Option<T::View<'a>> {
        read(cx, field)
    }
}

#[diagnostic::do_not_recommend]
impl<T> Positional for &T {
    type Reader = OfStruct;
}

macro_rules! positional {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$first, $($rest),*> Positional for ($first, $($rest,)*) {
            type Reader = OfTuple;
        }
        positional!($($rest)*);
    };
}

positional!(A B C D E F G H I J K L);

/// Enters a unit in a block that has a `lazy`, and returns the number of the unit around it.
pub fn enter_unit(cx: &Cx) -> u64 {
    let (around, last) = cx.units.get();
    cx.units.set((last + 1, last + 1));
    around
}

/// Goes back to the unit `around`.
pub fn leave_unit<V>(cx: &Cx, around: u64, unit: Unit<V>) -> Unit<V> {
    cx.units.set((around, cx.units.get().1));
    unit
}

/// `thunk { … }`.
pub fn thunk<'a, V>(_: &'a Cx, run: &'a (dyn Fn(Depth) -> Option<V> + 'a)) -> Thunk<'a, V> {
    Thunk { run, memory: None }
}

/// `lazy { … }`.
pub fn lazy<'a, V>(cx: &'a Cx, run: &'a (dyn Fn(Depth) -> Option<V> + 'a)) -> Thunk<'a, V> {
    Thunk {
        run,
        memory: Some(cx.hold_any(Cell::new(None))),
    }
}

/// `force(…)`.
pub fn force<'a, V: Copy>(cx: &'a Cx, depth: Depth, thunk: Thunk<'a, V>) -> Option<V> {
    let Some(memory) = thunk.memory else {
        return (thunk.run)(depth);
    };
    let unit = cx.units.get().0;
    // Entries of later units are of units that have ended, so they can go.
    let forget_ended = || {
        memory.set(
            std::iter::successors(memory.get(), |entry| entry.earlier)
                .find(|entry| entry.unit <= unit),
        )
    };
    forget_ended();
    if let Some(entry) = memory.get().filter(|entry| entry.unit == unit) {
        return Some(entry.value);
    }
    let value = (thunk.run)(depth)?;
    forget_ended();
    memory.set(Some(cx.hold_any(Remembered {
        unit,
        value,
        earlier: memory.get(),
    })));
    Some(value)
}

/// A form that only the machine can run. It has whatever type its place needs.
#[inline(always)]
pub fn on_machine<T>() -> Option<T> {
    None
}

/// Stands for a type, so that rustc can be told that two expressions have the same one.
pub struct Type<T>(PhantomData<fn(T) -> T>);

impl<T> Clone for Type<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Type<T> {}

impl<T> Type<T> {
    /// A type still to be inferred.
    pub const INFERRED: Self = Self(PhantomData);

    /// The type of functions from this type to another.
    pub fn to<'a, R>(self, _: Type<R>) -> Type<Func<'a, T, R>> {
        Type::INFERRED
    }

    /// Says that a borrowed value is of this type.
    #[inline(always)]
    pub fn is_of(self, _: &T) {}

    /// Stands for a value of this type, in code that is checked and never run.
    #[inline(always)]
    pub fn on_machine(self) -> Option<T> {
        None
    }

    /// The same, as an argument.
    pub fn never(self) -> T {
        unreachable!("this stands under `if false`")
    }

    /// The value, which must be of this type.
    #[inline(always)]
    pub fn has(self, value: T) -> T {
        value
    }
}

/// A field of a derived type, whose type is known to be `Data`.
pub struct Field<T>(fn() -> RustType, Type<T>);

impl<T> Field<T> {
    /// Says that this is the field.
    #[inline(always)]
    pub fn is_of(self, _: &T) {}

    /// The value, which must be of its type.
    #[inline(always)]
    pub fn has(self, value: T) -> T {
        value
    }

    /// Its type, which is this one.
    pub fn describe(self, _: PhantomData<T>) -> RustType {
        self.0()
    }
}

impl Cx {
    /// The type of a derived type's field. Every derived method asks for it first, so that a field
    /// that is not `Data` gives each the same error, which rustc prints once.
    #[inline(always)]
    pub fn field<T: Data>() -> Field<T> {
        Field(T::cau_type, Type::INFERRED)
    }
}

/// A list literal.
pub fn list<'a, V: View<'a>, const N: usize>(cx: &'a Cx, items: [V; N]) -> Option<List<'a, V>> {
    cx.budget.make_list(N as u64).ok()?;
    List::of(cx, &items)
}

/// A list that slice patterns are matched against.
#[inline]
pub fn items<'a, V: View<'a>>(cx: &'a Cx, list: List<'a, V>) -> Option<&'a [V]> {
    list.as_slice(cx)
}

/// `format!`.
pub fn format<'a>(cx: &'a Cx, template: &str, pieces: &[Piece<'_>]) -> Option<&'a str> {
    cx.text(&format::format(&cx.budget, template, pieces).ok()?)
}

/// `dec!(…)`, whose digits the macro has checked.
#[cfg(feature = "decimal")]
#[inline]
pub fn decimal(mantissa: i128, scale: u32) -> Option<rust_decimal::Decimal> {
    rust_decimal::Decimal::try_from_i128_with_scale(mantissa, scale).ok()
}
