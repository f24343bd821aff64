//! Strings.

use super::rows::scalar_rows;
use super::unicode::is_whitespace;
use super::{OUT_OF_BOUNDS, OVERFLOW, Trap};

scalar_rows! { budget;
    add(a: &'a str, b: &'a str) -> String = {
        budget.make_text(a.len() + b.len())?;
        [a, b].concat()
    };
    lt(a: &'a str, b: &'a str) -> bool = a < b;
    le(a: &'a str, b: &'a str) -> bool = a <= b;
    gt(a: &'a str, b: &'a str) -> bool = a > b;
    ge(a: &'a str, b: &'a str) -> bool = a >= b;
    contains(a: &'a str, b: &'a str) -> bool = a.contains(b);
    starts_with(a: &'a str, b: &'a str) -> bool = a.starts_with(b);
    ends_with(a: &'a str, b: &'a str) -> bool = a.ends_with(b);
    strip_prefix(a: &'a str, b: &'a str) -> Option<&'a str> = a.strip_prefix(b);
    strip_suffix(a: &'a str, b: &'a str) -> Option<&'a str> = a.strip_suffix(b);
    split(a: &'a str, b: &'a str) -> Vec<&'a str> = pieces(budget, a.split(b))?;
    contains(a: &'a str, b: char) -> bool = a.contains(b);
    starts_with(a: &'a str, b: char) -> bool = a.starts_with(b);
    ends_with(a: &'a str, b: char) -> bool = a.ends_with(b);
    strip_prefix(a: &'a str, b: char) -> Option<&'a str> = a.strip_prefix(b);
    strip_suffix(a: &'a str, b: char) -> Option<&'a str> = a.strip_suffix(b);
    split(a: &'a str, b: char) -> Vec<&'a str> = pieces(budget, a.split(b))?;
    replace(a: &'a str, from: &'a str, to: &'a str) -> String = replace(budget, a, from, to)?;
    replace(a: &'a str, from: char, to: &'a str) -> String = replace(budget, a, from.encode_utf8(&mut [0; 4]), to)?;
    trim(a: &'a str) -> &'a str = a.trim_matches(is_whitespace);
    trim_start(a: &'a str) -> &'a str = a.trim_start_matches(is_whitespace);
    trim_end(a: &'a str) -> &'a str = a.trim_end_matches(is_whitespace);
    to_lowercase(a: &'a str) -> String = made(budget, budget.dialect.unicode.lowercase(a))?;
    to_uppercase(a: &'a str) -> String = made(budget, budget.dialect.unicode.uppercase(a))?;
    to_ascii_lowercase(a: &'a str) -> String = made(budget, a.to_ascii_lowercase())?;
    to_ascii_uppercase(a: &'a str) -> String = made(budget, a.to_ascii_uppercase())?;
    eq_ignore_ascii_case(a: &'a str, b: &'a str) -> bool = a.eq_ignore_ascii_case(b);
    chars(a: &'a str) -> Vec<char> = pieces(budget, a.chars())?;
    split_whitespace(a: &'a str) -> Vec<&'a str> = pieces(budget, a.split(is_whitespace).filter(|word| !word.is_empty()))?;
    repeat(a: &'a str, times: i64) -> String = {
        let times = usize::try_from(times).or(Err(OVERFLOW))?;
        budget.make_text(a.len().saturating_mul(times))?;
        if a.is_empty() { String::new() } else { a.repeat(times) }
    };
    slice(a: &'a str, start: i64, end: i64) -> &'a str = a.get(offset(start)?..offset(end)?).ok_or(OUT_OF_BOUNDS)?;
    slice_from(a: &'a str, start: i64) -> &'a str = a.get(offset(start)?..).ok_or(OUT_OF_BOUNDS)?;
}

#[inline]
pub(crate) fn offset(index: i64) -> Result<usize, Trap> {
    index.try_into().or(Err(OUT_OF_BOUNDS))
}

fn made(budget: &Budget, text: String) -> Result<String, Trap> {
    budget.make_text(text.len())?;
    Ok(text)
}

/// A piece is an allocation on the machine, so it counts as several items.
fn pieces<T>(budget: &Budget, pieces: impl Iterator<Item = T> + Clone) -> Result<Vec<T>, Trap> {
    let weight = if size_of::<T>() > size_of::<char>() {
        4
    } else {
        1
    };
    budget.make_list(pieces.clone().count() as u64 * weight)?;
    Ok(pieces.collect())
}

fn replace(budget: &Budget, text: &str, from: &str, to: &str) -> Result<String, Trap> {
    let found = text.matches(from).count();
    budget.spend(found as u64)?;
    budget.make_text(
        (text.len() - found * from.len()).saturating_add(found.saturating_mul(to.len())),
    )?;
    Ok(text.replace(from, to))
}

pub(crate) fn join(budget: &Budget, pieces: &[&str], separator: &str) -> Result<String, Trap> {
    budget.spend(pieces.len() as u64)?;
    let separators = separator
        .len()
        .saturating_mul(pieces.len().saturating_sub(1));
    budget.make_text(
        pieces
            .iter()
            .fold(separators, |bytes, piece| bytes.saturating_add(piece.len())),
    )?;
    Ok(pieces.join(separator))
}
