//! Characters.

use super::Trap;
use super::integer::narrow;
use super::rows::scalar_rows;
use super::unicode::is_whitespace;

scalar_rows! { budget;
    lt(a: char, b: char) -> bool = a < b;
    le(a: char, b: char) -> bool = a <= b;
    gt(a: char, b: char) -> bool = a > b;
    ge(a: char, b: char) -> bool = a >= b;
    is_alphabetic(a: char) -> bool = budget.dialect.unicode.is_alphabetic(a);
    is_numeric(a: char) -> bool = budget.dialect.unicode.is_numeric(a);
    is_alphanumeric(a: char) -> bool = budget.dialect.unicode.is_alphabetic(a) || budget.dialect.unicode.is_numeric(a);
    is_ascii_digit(a: char) -> bool = a.is_ascii_digit();
    is_whitespace(a: char) -> bool = is_whitespace(a);
    is_uppercase(a: char) -> bool = budget.dialect.unicode.is_uppercase(a);
    is_lowercase(a: char) -> bool = budget.dialect.unicode.is_lowercase(a);
    to_ascii_lowercase(a: char) -> char = a.to_ascii_lowercase();
    to_ascii_uppercase(a: char) -> char = a.to_ascii_uppercase();
    as_integer(a: char, target: &'a str) -> i64 = narrow(u32::from(a).into(), target)?;
}
