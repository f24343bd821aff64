//! Operators and methods that compute a value from the values of their operands.

use crate::named::named;
use crate::precedence::Precedence;

/// How an operation is written, which also fixes its number of operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `a + b`.
    Infix(&'static str, Precedence),
    /// `-a`.
    Prefix(&'static str),
    /// `a as f64`.
    Cast(&'static str),
    /// `a as u8`, with the type's name as a second operand.
    IntegerCast,
    /// `a[b]`.
    Index,
    /// `a[b..c]`.
    Slice,
    /// `a[b..]`.
    SliceFrom,
    /// `[a; b]`.
    Filled,
    /// `format!(a, …)`.
    Format,
    /// `a.name(…)`, with this many arguments.
    Method(usize),
    /// Printed as such a method, though the source only implies it.
    Implied(usize),
}

use Notation::*;

macro_rules! operations {
    ($($variant:ident $name:ident => $notation:expr,)*) => {
        named! {
            /// The text of an `op` instruction.
            Op {
                fn row() -> Notation;
                $($variant stringify!($name) => $notation,)*
            }
        }

        /// Each [`Op`] as a type of its name, so that rustc can choose among its rows.
        #[allow(non_camel_case_types, missing_docs)]
        pub mod op {
            $(
                pub struct $name;

                impl $name {
                    pub const OP: super::Op = super::Op::$variant;
                }
            )*
        }
    };
}

operations! {
    // Operators.
    Add add => Infix("+", Precedence::Sum),
    Sub sub => Infix("-", Precedence::Sum),
    Mul mul => Infix("*", Precedence::Product),
    Div div => Infix("/", Precedence::Product),
    Rem rem => Infix("%", Precedence::Product),
    BitAnd bitand => Infix("&", Precedence::BitAnd),
    BitOr bitor => Infix("|", Precedence::BitOr),
    BitXor bitxor => Infix("^", Precedence::BitXor),
    Shl shl => Infix("<<", Precedence::Shift),
    Shr shr => Infix(">>", Precedence::Shift),
    Eq eq => Infix("==", Precedence::Comparison),
    Ne ne => Infix("!=", Precedence::Comparison),
    Lt lt => Infix("<", Precedence::Comparison),
    Le le => Infix("<=", Precedence::Comparison),
    Gt gt => Infix(">", Precedence::Comparison),
    Ge ge => Infix(">=", Precedence::Comparison),
    Range range => Infix("..", Precedence::Range),
    RangeInclusive range_inclusive => Infix("..=", Precedence::Range),
    Neg neg => Prefix("-"),
    Not not => Prefix("!"),
    AsInteger as_integer => IntegerCast,
    AsF64 as_f64 => Cast("f64"),
    AsChar as_char => Cast("char"),
    AsDecimal as_decimal => Cast("Decimal"),
    Index index => Index,
    Slice slice => Slice,
    SliceFrom slice_from => SliceFrom,
    Filled filled => Filled,
    Format format => Format,
    ToMap to_map => Implied(0),
    // Numbers.
    Abs abs => Method(0),
    Signum signum => Method(0),
    Min min => Method(1),
    Max max => Method(1),
    Clamp clamp => Method(2),
    RemEuclid rem_euclid => Method(1),
    DivEuclid div_euclid => Method(1),
    Pow pow => Method(1),
    Isqrt isqrt => Method(0),
    AbsDiff abs_diff => Method(1),
    IsPositive is_positive => Method(0),
    IsNegative is_negative => Method(0),
    CheckedAdd checked_add => Method(1),
    CheckedMul checked_mul => Method(1),
    CheckedDiv checked_div => Method(1),
    Sqrt sqrt => Method(0),
    Cbrt cbrt => Method(0),
    Exp exp => Method(0),
    Exp2 exp2 => Method(0),
    Ln ln => Method(0),
    Log log => Method(1),
    Log2 log2 => Method(0),
    Log10 log10 => Method(0),
    Sin sin => Method(0),
    Cos cos => Method(0),
    Tan tan => Method(0),
    Asin asin => Method(0),
    Acos acos => Method(0),
    Atan atan => Method(0),
    Atan2 atan2 => Method(1),
    Sinh sinh => Method(0),
    Cosh cosh => Method(0),
    Tanh tanh => Method(0),
    Hypot hypot => Method(1),
    Floor floor => Method(0),
    Ceil ceil => Method(0),
    Round round => Method(0),
    RoundTiesEven round_ties_even => Method(0),
    Trunc trunc => Method(0),
    Fract fract => Method(0),
    Recip recip => Method(0),
    ToDegrees to_degrees => Method(0),
    ToRadians to_radians => Method(0),
    Powf powf => Method(1),
    Powi powi => Method(1),
    MulAdd mul_add => Method(2),
    IsNan is_nan => Method(0),
    IsFinite is_finite => Method(0),
    IsInfinite is_infinite => Method(0),
    RoundDp round_dp => Method(1),
    RoundDpWithStrategy round_dp_with_strategy => Method(2),
    Normalize normalize => Method(0),
    IsZero is_zero => Method(0),
    // Strings and characters.
    StartsWith starts_with => Method(1),
    EndsWith ends_with => Method(1),
    StripPrefix strip_prefix => Method(1),
    StripSuffix strip_suffix => Method(1),
    Trim trim => Method(0),
    TrimStart trim_start => Method(0),
    TrimEnd trim_end => Method(0),
    ToLowercase to_lowercase => Method(0),
    ToUppercase to_uppercase => Method(0),
    ToAsciiLowercase to_ascii_lowercase => Method(0),
    ToAsciiUppercase to_ascii_uppercase => Method(0),
    EqIgnoreAsciiCase eq_ignore_ascii_case => Method(1),
    Chars chars => Method(0),
    Split split => Method(1),
    SplitWhitespace split_whitespace => Method(0),
    Replace replace => Method(2),
    Repeat repeat => Method(1),
    IsAlphabetic is_alphabetic => Method(0),
    IsNumeric is_numeric => Method(0),
    IsAlphanumeric is_alphanumeric => Method(0),
    IsAsciiDigit is_ascii_digit => Method(0),
    IsWhitespace is_whitespace => Method(0),
    IsUppercase is_uppercase => Method(0),
    IsLowercase is_lowercase => Method(0),
    // Lists, ranges and maps.
    Len len => Method(0),
    IsEmpty is_empty => Method(0),
    Contains contains => Method(1),
    Get get => Method(1),
    First first => Method(0),
    Last last => Method(0),
    ContainsKey contains_key => Method(1),
    Keys keys => Method(0),
    Values values => Method(0),
    Rev rev => Method(0),
    Zip zip => Method(1),
    Chain chain => Method(1),
    Flatten flatten => Method(0),
    Join join => Method(1),
    // `Option`, `Result` and `bool`.
    IsSome is_some => Method(0),
    IsNone is_none => Method(0),
    IsOk is_ok => Method(0),
    IsErr is_err => Method(0),
    Unwrap unwrap => Method(0),
    Expect expect => Method(1),
    UnwrapOr unwrap_or => Method(1),
    Ok ok => Method(0),
    OkOr ok_or => Method(1),
    Or or => Method(1),
    ThenSome then_some => Method(1),
    // Format version 2.
    Member member => Implied(1),
    CmpMax cmp_max => Implied(1),
    AddField add_field => Implied(2),
}

impl Op {
    /// How it is written.
    #[inline]
    pub const fn notation(self) -> Notation {
        self.row()
    }

    /// The first operation whose notation is wanted.
    pub fn written(is_wanted: impl Fn(Notation) -> bool) -> Option<Self> {
        Self::ALL.into_iter().find(|op| is_wanted(op.notation()))
    }

    /// The operation that the source can call by this name, and its number of arguments.
    pub fn method(name: &str) -> Option<(Self, usize)> {
        let op = Self::named(name)?;
        if let Method(arguments) = op.notation() {
            Some((op, arguments))
        } else {
            None
        }
    }

    /// Whether it can have this many operands.
    pub const fn takes(self, operands: usize) -> bool {
        match self.notation() {
            Prefix(_) | Cast(_) => operands == 1,
            Infix(..) | IntegerCast | Index | SliceFrom | Filled => operands == 2,
            Slice => operands == 3,
            Format => operands > 0,
            Method(arguments) | Implied(arguments) => operands == arguments + 1,
        }
    }

    /// Whether it has no meaning without the feature `decimal`.
    pub const fn needs_decimals(self) -> bool {
        use Op::*;
        matches!(self, AsDecimal | RoundDp | RoundDpWithStrategy | Normalize)
    }

    /// The first version of the file format that has it.
    pub fn format_version(self) -> u32 {
        if self <= Self::ThenSome { 1 } else { 2 }
    }

    /// Whether it gives `None` where its type overflows.
    pub const fn is_checked(self) -> bool {
        matches!(self, Self::CheckedAdd | Self::CheckedMul | Self::CheckedDiv)
    }

    /// The precedence of an infix operator.
    #[inline]
    pub const fn precedence(self) -> Option<Precedence> {
        if let Infix(_, precedence) = self.notation() {
            Some(precedence)
        } else {
            None
        }
    }
}
