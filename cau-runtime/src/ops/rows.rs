//! The two macros that turn a table of rows into both executions' code.

use super::Trap;
use crate::limits::Budget;
use crate::value::Val;

/// An operand that both executions hold in the same Rust type.
pub(super) trait Operand<'a>: Sized {
    fn from_val(value: &'a Val) -> Option<Self>;

    /// The bytes that an operation reads of it, beyond a constant.
    #[inline]
    fn bytes(&self) -> usize {
        0
    }
}

pub(super) trait IntoVal {
    fn into_val(self) -> Val;
}

macro_rules! scalars {
    ($($variant:ident $type:ty),*) => {$(
        impl Operand<'_> for $type {
            #[inline]
            fn from_val(value: &Val) -> Option<Self> {
                if let Val::$variant(scalar) = value { Some(*scalar) } else { None }
            }
        }

        impl IntoVal for $type {
            #[inline]
            fn into_val(self) -> Val {
                Val::$variant(self)
            }
        }
    )*};
}

scalars!(Int i64, Float f64, Bool bool, Char char);
#[cfg(feature = "decimal")]
scalars!(Decimal rust_decimal::Decimal);

impl<'a> Operand<'a> for &'a str {
    fn from_val(value: &'a Val) -> Option<Self> {
        if let Val::Text(text) = value {
            Some(text)
        } else {
            None
        }
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.len()
    }
}

impl IntoVal for &str {
    fn into_val(self) -> Val {
        Val::text(self)
    }
}

impl IntoVal for String {
    fn into_val(self) -> Val {
        Val::text(self)
    }
}

impl<T: IntoVal> IntoVal for Option<T> {
    fn into_val(self) -> Val {
        Val::option(self.map(T::into_val))
    }
}

impl<T: IntoVal> IntoVal for Vec<T> {
    fn into_val(self) -> Val {
        Val::list(self.into_iter().map(T::into_val).collect())
    }
}

pub(super) trait Compute<Operands> {
    type Plain;

    fn compute(budget: &Budget, operands: Operands) -> Result<Self::Plain, Trap>;
}

/// Rows on scalars and strings, whose one body serves both executions. `?` raises a `Trap`.
macro_rules! scalar_rows {
    ($budget:ident; $($name:ident($($operand:ident: $type:ty),+) -> $result:ty = $body:expr;)*) => {
        $(
            impl<'a> $crate::ops::rows::Compute<($($type,)+)> for $crate::ops::op::$name {
                type Plain = $result;

                #[inline]
                fn compute($budget: &$crate::limits::Budget, ($($operand,)+): ($($type,)+)) -> Result<$result, $crate::ops::Trap> {
                    $budget.read_text(0 $(+ $crate::ops::rows::Operand::<'a>::bytes(&$operand))+)?;
                    Ok($body)
                }
            }

            impl<'a> $crate::ops::Accepts<'a, ($($type,)+)> for $crate::ops::op::$name {
                type Output = <$result as $crate::Data>::View<'a>;

                #[inline]
                fn apply(cx: &'a $crate::native::Cx, operands: ($($type,)+)) -> Option<Self::Output> {
                    let plain = <Self as $crate::ops::rows::Compute<_>>::compute(&cx.budget, operands);
                    $crate::Data::cau_into_view(plain.ok()?, cx)
                }
            }
        )*

        pub(super) const ROWS: &[$crate::ops::Row] = &[$($crate::ops::Row {
            name: stringify!($name),
            arity: [$(stringify!($operand)),+].len(),
            run: {
                fn run<'a>(budget: &$crate::limits::Budget, operands: &[&'a $crate::value::Val]) -> Option<Result<$crate::value::Val, $crate::ops::Trap>> {
                    use $crate::ops::rows::{Compute, IntoVal, Operand};
                    let &[$($operand),+] = operands else { return None };
                    let operands = ($(<$type as Operand<'a>>::from_val($operand)?,)+);
                    Some($crate::ops::op::$name::compute(budget, operands).map(IntoVal::into_val))
                }
                run
            },
        }),*];
    };
}

/// Rows on containers, with a body for the fast path and a match arm for the machine. The two
/// must spend the same fuel.
macro_rules! container_rows {
    ($cx:ident, $budget:ident; $(
        $name:ident {
            $(fast[$($generics:tt)*]($($operand:ident: $type:ty),+) -> $result:ty = $fast:expr;)+
            machine[$arity:literal] { $($pattern:pat $(if $guard:expr)? => $slow:expr,)+ }
        }
    )*) => {
        $($(
            impl<'a, $($generics)*> $crate::ops::Accepts<'a, ($($type,)+)> for $crate::ops::op::$name {
                type Output = $result;

                #[inline]
                fn apply($cx: &'a $crate::native::Cx, ($($operand,)+): ($($type,)+)) -> Option<$result> {
                    let _ = $cx;
                    let result: $result = $fast;
                    Some(result)
                }
            }
        )+)*

        pub(super) const ROWS: &[$crate::ops::Row] = &[$($crate::ops::Row {
            name: stringify!($name),
            arity: $arity,
            run: {
                fn run($budget: &$crate::limits::Budget, operands: &[&Val]) -> Result<Val, $crate::ops::Trap> {
                    let _ = $budget;
                    Ok(match *operands {
                        $($pattern $(if $guard)? => $slow,)+
                        _ => return Err($crate::ops::WRONG_TYPES),
                    })
                }
                |budget, operands| Some(run(budget, operands))
            },
        }),*];
    };
}

pub(super) use {container_rows, scalar_rows};
