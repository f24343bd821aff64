//! Booleans.

use super::Trap;
use super::integer::narrow;
use super::rows::scalar_rows;

scalar_rows! { budget;
    not(a: bool) -> bool = !a;
    lt(a: bool, b: bool) -> bool = !a & b;
    le(a: bool, b: bool) -> bool = a <= b;
    gt(a: bool, b: bool) -> bool = a & !b;
    ge(a: bool, b: bool) -> bool = a >= b;
    bitand(a: bool, b: bool) -> bool = a & b;
    bitor(a: bool, b: bool) -> bool = a | b;
    bitxor(a: bool, b: bool) -> bool = a ^ b;
    as_integer(a: bool, target: &'a str) -> i64 = narrow(a.into(), target)?;
}
