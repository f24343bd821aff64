//! One function for each form of the language, typed so that rustc's errors make sense.

use std::cell::Cell;
use std::marker::PhantomData;

use super::views::Remembered;
use super::{Accepts, Cx, Depth, Func, List, Printable, Thunk, Unit, View};
use crate::data::{Data, Exit};
use crate::ops::format::{self, Piece};

/// Runs the fast path. A function, so that the closure's return type is known.
#[inline(always)]
pub fn attempt<T>(fast_path: impl FnOnce() -> Option<T>) -> Option<T> {
    fast_path()
}

/// An operator or method.
#[inline(always)]
pub fn operate<'a, O: Accepts<'a, Operands>, Operands>(
    cx: &'a Cx,
    _: O,
    operands: Operands,
) -> Option<O::Output> {
    O::apply(cx, operands)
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
    T::cau_from_view(view, cx, &mut Exit::default())
}

const fn is_declared(names: &[&str], hash: u64) -> bool {
    let mut index = 0;
    while index < names.len() {
        // FNV-1a, as in the macro.
        let (bytes, mut own, mut at) = (names[index].as_bytes(), 0xCBF2_9CE4_8422_2325_u64, 0);
        while at < bytes.len() {
            (own, at) = (
                (own ^ bytes[at] as u64).wrapping_mul(0x100_0000_01B3),
                at + 1,
            );
        }
        if own == hash {
            return true;
        }
        index += 1;
    }
    names.is_empty()
}

/// Passes the view on, having checked that its type declares the name with this hash. The machine
/// knows names only, so an alias or a field reached through `Deref` would mean something else there.
#[inline(always)]
pub fn declares<'a, const NAME: u64, V: View<'a>>(view: V) -> V {
    const {
        assert!(
            is_declared(V::NAMES, NAME),
            "in `cau!`, write a constructor or field by the name that its type declares: no `use … as`, type alias or `Deref`"
        );
    }
    view
}

/// Reads `.0`, which a tuple holds as a view and a tuple struct as a Rust value.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a tuple or a tuple struct")]
pub trait Positional {
    /// What reads the field.
    type Reader: Default;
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

impl<T> Positional for &T {
    type Reader = OfStruct;
}

macro_rules! positional {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first, $($rest),*> Positional for ($first, $($rest,)*) {
            type Reader = OfTuple;
        }
        positional!($($rest)*);
    };
}

positional!(A B C D E F G H I J K L);

/// The reader for this value's positional fields.
#[inline(always)]
pub fn reader<V: Positional>(_: &V) -> V::Reader {
    V::Reader::default()
}

/// Says that `F` can be applied. With one impl on a fixed type, it also infers an unknown `F`.
#[diagnostic::on_unimplemented(
    message = "`{F}` is not a function",
    label = "cannot be applied",
    note = "open a unit with `let!` before you apply what it holds"
)]
pub trait Applies<'a, F> {
    /// The parameter's type.
    type Argument;
    /// The result's type.
    type Result;

    /// The function.
    fn function(function: F) -> Func<'a, Self::Argument, Self::Result>;
}

impl<'a, A, B> Applies<'a, Func<'a, A, B>> for () {
    type Argument = A;
    type Result = B;

    #[inline(always)]
    fn function(function: Func<'a, A, B>) -> Func<'a, A, B> {
        function
    }
}

/// A value that must be a function.
#[inline(always)]
pub fn function<'a, F>(
    function: F,
) -> Func<'a, <() as Applies<'a, F>>::Argument, <() as Applies<'a, F>>::Result>
where
    (): Applies<'a, F>,
{
    <()>::function(function)
}

/// Application.
#[inline(always)]
pub fn apply<A, B>(depth: Depth, function: Func<'_, A, B>, argument: A) -> Option<B> {
    function.0(depth, argument)
}

/// Says that `U` can be opened, as [`Applies`] does for functions.
#[diagnostic::on_unimplemented(
    message = "`let!` needs a unit, and `{U}` is none",
    label = "not a unit",
    note = "use `let` for a plain value, or wrap it in `!{{ … }}`"
)]
pub trait Opens<U> {
    /// The type of the unit's value.
    type Value;

    /// The unit's value.
    fn open(unit: U) -> Self::Value;
}

impl<V> Opens<Unit<V>> for () {
    type Value = V;

    #[inline(always)]
    fn open(unit: Unit<V>) -> V {
        unit.0
    }
}

/// `let!`.
#[inline(always)]
pub fn open<U>(unit: U) -> <() as Opens<U>>::Value
where
    (): Opens<U>,
{
    <()>::open(unit)
}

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

    /// The value, which must be of this type.
    #[inline(always)]
    pub fn has(self, value: T) -> T {
        value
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

/// An operand of `format!`.
#[inline]
pub fn piece<'a>(value: impl Printable<'a>) -> Piece<'a> {
    value.piece()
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
