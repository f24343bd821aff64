//! How the Rust types of an operation's operands and result go together.

use cau_syntax::{IntType, Op};

use super::solver::{Solver, Then, Variable};
use crate::program::rust_type::Head;

/// `target` is the second operand, if that is a string literal.
pub(super) fn result(
    solver: &mut Solver<'_>,
    op: Op,
    operands: &[Variable],
    target: Option<&str>,
) -> Variable {
    use Op::*;
    let (first, last, other) = (operands[0], operands[operands.len() - 1], solver.unknown());
    let mut all_same = || {
        operands.iter().for_each(|&own| solver.unify(first, own));
        first
    };
    match op {
        Add | Sub | Mul | Div | Rem | BitAnd | BitOr | BitXor | Min | Max | CmpMax | Clamp
        | RemEuclid | DivEuclid | Or => all_same(),
        Eq | Ne | Lt | Le | Gt | Ge => {
            all_same();
            other
        }
        Range | RangeInclusive => {
            all_same();
            solver.make(Head::Range, [first])
        }
        CheckedAdd | CheckedMul | CheckedDiv => {
            all_same();
            solver.make(Head::Option, [first])
        }
        AbsDiff => {
            all_same();
            solver.when_known(first, Then::Unsigned, other);
            other
        }
        Shl | Shr | Neg | Abs | Signum | Pow | Isqrt | Floor | Ceil | Round | Trunc | Fract
        | RoundDp | RoundDpWithStrategy | Normalize | AddField => first,
        AsInteger => solver.make(
            target
                .and_then(IntType::named)
                .map_or(Head::Unknown, Head::Int),
            [],
        ),
        AsDecimal => solver.make(Head::Decimal, []),
        Len => solver.make(Head::Int(IntType::Usize), []),
        Index | Unwrap | Expect => solver.item_value(first),
        UnwrapOr => {
            solver.when_known(first, Then::Item, last);
            last
        }
        Contains => {
            solver.when_known(first, Then::Item, last);
            other
        }
        Get | Member => {
            solver.when_known(first, Then::Indexed(last), other);
            solver.make(Head::Option, [other])
        }
        First | Last | Ok => {
            let item = solver.item_of(first);
            solver.make(Head::Option, [item])
        }
        OkOr => {
            let item = solver.item_of(first);
            solver.make(Head::Result, [item, last])
        }
        ThenSome => solver.make(Head::Option, [last]),
        Filled => solver.make(Head::Array, [first]),
        Slice | SliceFrom => {
            solver.when_known(first, Then::Sliced, other);
            other
        }
        Rev | Chain => {
            let item = solver.item_of(first);
            solver.when_known(last, Then::Item, item);
            solver.make(Head::List, [item])
        }
        Values => {
            let value = solver.item_value(first);
            solver.make(Head::List, [value])
        }
        Zip => {
            let items = [solver.item_of(first), solver.item_of(last)];
            let pair = solver.make(Head::Tuple, items);
            solver.when_known(first, Then::Rebuilt(pair), other);
            other
        }
        Flatten => {
            solver.when_known(first, Then::Flattened, other);
            other
        }
        ToMap => {
            let pair = solver.item_of(first);
            solver.when_known(pair, Then::FromEnd(None, 0), other);
            solver.make(Head::Map, [other])
        }
        Keys | Chars | Split | SplitWhitespace => solver.make(Head::List, [other]),
        StripPrefix | StripSuffix => solver.make(Head::Option, [other]),
        // Floats, strings, characters and Booleans mean the same here as in Rust.
        Not | AsF64 | AsChar | Format | IsPositive | IsNegative | Sqrt | Cbrt | Exp | Exp2 | Ln
        | Log | Log2 | Log10 | Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Sinh | Cosh
        | Tanh | Hypot | RoundTiesEven | Recip | ToDegrees | ToRadians | Powf | Powi | MulAdd
        | IsNan | IsFinite | IsInfinite | IsZero | StartsWith | EndsWith | Trim | TrimStart
        | TrimEnd | ToLowercase | ToUppercase | ToAsciiLowercase | ToAsciiUppercase
        | EqIgnoreAsciiCase | Replace | Repeat | IsAlphabetic | IsNumeric | IsAlphanumeric
        | IsAsciiDigit | IsWhitespace | IsUppercase | IsLowercase | IsEmpty | ContainsKey
        | Join | IsSome | IsNone | IsOk | IsErr => other,
    }
}
