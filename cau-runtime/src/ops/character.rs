//! Characters.

use super::Trap;
use super::integer::narrow;
use super::rows::scalar_rows;

scalar_rows! { budget;
    lt(a: char, b: char) -> bool = a < b;
    le(a: char, b: char) -> bool = a <= b;
    gt(a: char, b: char) -> bool = a > b;
    ge(a: char, b: char) -> bool = a >= b;
    is_alphabetic(a: char) -> bool = a.is_alphabetic();
    is_numeric(a: char) -> bool = a.is_numeric();
    is_alphanumeric(a: char) -> bool = a.is_alphanumeric();
    is_ascii_digit(a: char) -> bool = a.is_ascii_digit();
    is_whitespace(a: char) -> bool = a.is_whitespace();
    is_uppercase(a: char) -> bool = a.is_uppercase();
    is_lowercase(a: char) -> bool = a.is_lowercase();
    to_ascii_lowercase(a: char) -> char = a.to_ascii_lowercase();
    to_ascii_uppercase(a: char) -> char = a.to_ascii_uppercase();
    as_integer(a: char, target: &'a str) -> i64 = narrow(u32::from(a).into(), target)?;
}
