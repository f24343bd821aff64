//! `<` and its like on tuples, dates and ids, at the fuel that the machine takes for them.

use std::cmp::Ordering;

use cau_syntax::op;

use super::{Accepts, Cx, View};

/// A view whose order is Rust's, and needs no code of the user's.
#[diagnostic::on_unimplemented(
    message = "`cau!` does not know the order of `{Self}`",
    label = "not ordered in `cau!`",
    note = "it orders numbers, strings, `char`s, dates, ids, and tuples and options of these"
)]
pub trait Ordered: Copy {
    /// `Some(None)` where a NaN decides.
    fn compare(self, other: Self, cx: &Cx) -> Option<Option<Ordering>>;
}

/// Another library's type, whose `Ord` is the order of its values in a run.
pub trait Ranked: Ord {}

macro_rules! scalars {
    ($($(#[$condition:meta])? $type:ty),*) => {$(
        $(#[$condition])?
        impl Ordered for $type {
            #[inline]
            fn compare(self, other: Self, _: &Cx) -> Option<Option<Ordering>> {
                Some(View::order(self, other))
            }
        }
    )*};
}

scalars!(
    i64,
    f32,
    f64,
    bool,
    char,
    #[cfg(feature = "decimal")]
    rust_decimal::Decimal
);

impl Ordered for &str {
    #[inline]
    fn compare(self, other: Self, cx: &Cx) -> Option<Option<Ordering>> {
        cx.budget.read_text(self.len().min(other.len())).ok()?;
        Some(Some(self.cmp(other)))
    }
}

impl<T: Ranked> Ordered for &T {
    #[inline]
    fn compare(self, other: Self, _: &Cx) -> Option<Option<Ordering>> {
        Some(Some(self.cmp(other)))
    }
}

impl<V: Ordered> Ordered for Option<V> {
    #[inline]
    fn compare(self, other: Self, cx: &Cx) -> Option<Option<Ordering>> {
        cx.budget.compare_container().ok()?;
        match self.zip(other) {
            Some((own, other)) => own.compare(other, cx),
            None => Some(Some(self.is_some().cmp(&other.is_some()))),
        }
    }
}

#[inline]
fn is<V: Ordered>(cx: &Cx, a: V, b: V, wanted: fn(Ordering) -> bool) -> Option<bool> {
    Some(a.compare(b, cx)?.is_some_and(wanted))
}

#[inline]
fn clamp<V: Ordered>(cx: &Cx, a: V, low: V, high: V) -> Option<V> {
    (!is(cx, low, high, Ordering::is_gt)?).then_some(())?;
    Some(if is(cx, a, low, Ordering::is_lt)? {
        low
    } else if is(cx, a, high, Ordering::is_gt)? {
        high
    } else {
        a
    })
}

/// The rows of one shape of view. For all that are `Ordered`, they would overlap those of scalars.
macro_rules! rows {
    (@ [$($generics:tt)*] $cx:ident $op:ident($($operand:ident: $type:ty),*) -> $result:ty = $body:expr) => {
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Accepts<'a, ($($type,)*)> for op::$op {
            type Output = $result;

            #[inline]
            fn apply($cx: &'a Cx, ($($operand,)*): ($($type,)*)) -> Option<$result> {
                $body
            }
        }
    };
    ($generics:tt $type:ty) => {
        rows! { $generics $type, cx;
            lt(a: $type, b: $type) -> bool = is(cx, a, b, Ordering::is_lt);
            le(a: $type, b: $type) -> bool = is(cx, a, b, Ordering::is_le);
            gt(a: $type, b: $type) -> bool = is(cx, a, b, Ordering::is_gt);
            ge(a: $type, b: $type) -> bool = is(cx, a, b, Ordering::is_ge);
            min(a: $type, b: $type) -> $type = Some(if is(cx, a, b, Ordering::is_gt)? { b } else { a });
            max(a: $type, b: $type) -> $type = Some(if is(cx, a, b, Ordering::is_gt)? { a } else { b });
            clamp(a: $type, low: $type, high: $type) -> $type = clamp(cx, a, low, high);
        }
    };
    ($generics:tt $type:ty, $cx:ident; $($op:ident $operands:tt -> $result:ty = $body:expr;)*) => {
        $(rows!(@ $generics $cx $op $operands -> $result = $body);)*
    };
}

macro_rules! tuples {
    ($($($part:ident $index:tt)*;)*) => {$(
        impl<$($part: Ordered),*> Ordered for ($($part,)*) {
            #[inline]
            fn compare(self, other: Self, cx: &Cx) -> Option<Option<Ordering>> {
                cx.budget.compare_container().ok()?;
                $(match self.$index.compare(other.$index, cx)? {
                    Some(Ordering::Equal) => {}
                    decided => return Some(decided),
                })*
                Some(Some(Ordering::Equal))
            }
        }

        rows!([$($part: Ordered),*] ($($part,)*));
    )*};
}

rows!([T: Ranked] &'a T);

tuples! {
    A 0;
    A 0 B 1;
    A 0 B 1 C 2;
    A 0 B 1 C 2 D 3;
    A 0 B 1 C 2 D 3 E 4;
    A 0 B 1 C 2 D 3 E 4 F 5;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11;
}
