//! The two macros that turn a table of rows into `run`, which gives `None` if no row fits, and
//! `defines`.

use super::Trap;
use crate::base::limits::Budget;
use crate::value::{Val, Wide};

/// A scalar or a string, as a row takes it.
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

impl Operand<'_> for Wide {
    fn from_val(value: &Val) -> Option<Self> {
        if let Val::Wide(wide) = value {
            Some(**wide)
        } else {
            None
        }
    }
}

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

/// A row on scalars and strings.
pub trait Compute<Operands> {
    /// The result's type.
    type Plain;

    /// Runs it.
    fn compute(budget: &Budget, operands: Operands) -> Result<Self::Plain, Trap>;
}

/// Rows that are plain Rust functions, each an impl of [`Compute`]. `?` raises a `Trap`.
macro_rules! scalar_rows {
    ($budget:ident; $($(#[$condition:meta])? $op:ident($($operand:ident: $type:ty),+) -> $result:ty = $body:expr;)*) => {
        use cau_syntax::{Op, op};
        use $crate::base::limits::Budget;
        use $crate::ops::rows::{Compute, IntoVal, Operand};
        use $crate::value::Val;

        $($(#[$condition])? impl<'a> Compute<($($type,)+)> for op::$op {
            type Plain = $result;

            #[inline]
            fn compute($budget: &Budget, ($($operand,)+): ($($type,)+)) -> Result<$result, Trap> {
                $budget.read_text(0 $(+ Operand::<'a>::bytes(&$operand))+)?;
                Ok($body)
            }
        })*

        #[inline]
        pub(super) fn run<'a>(op: Op, budget: &Budget, operands: &[&'a Val]) -> Option<Result<Val, Trap>> {
            match (op, operands) {
                $($(#[$condition])? (op::$op::OP, &[$($operand),+]) if $(<$type>::from_val($operand).is_some())&&+ => {
                    let operands = ($(<$type as Operand<'a>>::from_val($operand)?,)+);
                    Some(op::$op::compute(budget, operands).map(IntoVal::into_val))
                })*
                _ => None,
            }
        }

        pub(super) const fn defines(op: Op) -> bool {
            $(matches!(op, op::$op::OP))||*
        }
    };
}

/// Rows that are match arms on the machine's values.
macro_rules! container_rows {
    ($budget:ident; $($op:ident { $($pattern:pat $(if $guard:expr)? => $body:expr,)+ })*) => {
        use cau_syntax::{Op, op};

        pub(super) fn run(op: Op, $budget: &$crate::base::limits::Budget, operands: &[&Val]) -> Option<Result<Val, Trap>> {
            let row = || -> Result<Option<Val>, Trap> {
                let _ = $budget;
                Ok(match (op, operands) {
                    $($((op::$op::OP, &$pattern) $(if $guard)? => Some($body),)+)*
                    _ => None,
                })
            };
            row().transpose()
        }

        pub(super) const fn defines(op: Op) -> bool {
            matches!(op, $(op::$op::OP)|*)
        }
    };
}

pub(super) use {container_rows, scalar_rows};
