//! The methods of strings that look for a pattern: a string, characters, or a test without effects.

use std::ops::Range;

use super::text::{append, each, read};
use super::{Call, rows};
use crate::base::fault::{Fallible, Fault};
use crate::value::{Datum, Tag, Val};

/// Runs a method of `str` with the operand at `$index` as its pattern.
macro_rules! searched {
    ($call:ident, $index:expr, |$text:ident, $pattern:ident| $result:expr) => {{
        let (own, given): (Datum, Datum) = ($call.given(0), $call.value($index)?);
        read($call)?;
        let $text: &str = own.text()?;
        match given.text() {
            Ok($pattern) => {
                $call
                    .budget()
                    .check($call.budget().read_text($pattern.len()))?;
                $result
            }
            Err(_) => tested($call, &given, |$pattern: Test<'_>| $result)?,
        }
    }};
}

rows! { ROWS, call;
    "contains" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.contains(pattern)));
    "starts_with" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.starts_with(pattern)));
    "ends_with" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.ends_with(pattern)));
    "find" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.find(pattern)));
    "rfind" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.rfind(pattern)));
    "strip_prefix" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.strip_prefix(pattern)));
    "strip_suffix" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.strip_suffix(pattern)));
    "split_once" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.split_once(pattern)));
    "rsplit_once" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.rsplit_once(pattern)));
    "trim_start_matches" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.trim_start_matches(pattern)));
    "trim_end_matches" "vP" => searched!(call, 1, |text, pattern| Datum::from(text.trim_end_matches(pattern)));
    "trim_matches" "vP" => {
        let (own, given): (Datum, Datum) = (call.given(0), call.value(1)?);
        read(call)?;
        let text: &str = own.text()?;
        tested(call, &given, |test: Test<'_>| text.trim_matches(test))?.to_owned()
    };
    "split rsplit split_terminator rsplit_terminator split_inclusive matches rmatches" "vP" => pieces(call)?;
    "splitn rsplitn" "vnP" => pieces(call)?;
    "match_indices" "vP" => {
        let found: Vec<Range<usize>> = matches(call, usize::MAX)?;
        let text: &str = call.own().text()?;
        each(call, found.iter().map(|own: &Range<usize>| (own.start, &text[own.clone()])))?
    };
    "replace" "vPt" => replaced(call, usize::MAX)?;
    "replacen" "vPtn" => replaced(call, call.index(3)?)?;
}

type Test<'t> = &'t mut dyn FnMut(char) -> bool;

/// Gives `search` a `char`, a list of them or a function as a test. After a fault nothing passes it.
fn tested<R>(
    call: &mut Call<'_>,
    pattern: &Datum,
    search: impl FnOnce(Test<'_>) -> R,
) -> Fallible<R> {
    let mut fault: Option<Box<Fault>> = None;
    let result: R = search(&mut |letter: char| {
        fault.is_none()
            && passes(call, pattern, letter).unwrap_or_else(|own: Box<Fault>| {
                fault = Some(own);
                false
            })
    });
    fault.map_or(Ok(result), Err)
}

fn passes(call: &mut Call<'_>, pattern: &Datum, letter: char) -> Fallible<bool> {
    let is_it = |own: &Datum| -> bool {
        matches!(own.seen(), Datum::Atom(Val::Char(own)) if *own == letter)
    };
    if let Datum::Group(Tag::List, letters) = pattern {
        call.spend(letters.len())?;
        Ok(letters.iter().any(is_it))
    } else if let Datum::Atom(_) = pattern {
        Ok(is_it(pattern))
    } else {
        call.runner.apply(pattern, &[letter.into()])?.truth()
    }
}

fn pieces(call: &mut Call<'_>) -> Fallible<Datum> {
    let (name, last): (&str, usize) = (&call.op.name, call.operands.len() - 1);
    let (most, whole): (usize, Datum) = (if last == 2 { call.index(1)? } else { 0 }, call.given(0));
    let text: &str = whole.text()?;
    let all: Vec<&str> = searched!(call, last, |_text, pattern| match name {
        "split" => text.split(pattern).collect(),
        "rsplit" => text.rsplit(pattern).collect(),
        "split_terminator" => text.split_terminator(pattern).collect(),
        "rsplit_terminator" => text.rsplit_terminator(pattern).collect(),
        "split_inclusive" => text.split_inclusive(pattern).collect(),
        "matches" => text.matches(pattern).collect(),
        "rmatches" => text.rmatches(pattern).collect(),
        "splitn" => text.splitn(most, pattern).collect(),
        _ => text.rsplitn(most, pattern).collect(),
    });
    each(call, all.iter().copied())
}

/// Where the first so many are.
fn matches(call: &mut Call<'_>, most: usize) -> Fallible<Vec<Range<usize>>> {
    let span = |(start, found): (usize, &str)| -> Range<usize> { start..start + found.len() };
    let all: Vec<Range<usize>> = searched!(call, 1, |text, pattern| text
        .match_indices(pattern)
        .take(most)
        .map(span)
        .collect());
    call.spend(all.len()).map(|()| all)
}

fn replaced(call: &mut Call<'_>, most: usize) -> Fallible<Datum> {
    let found: Vec<Range<usize>> = matches(call, most)?;
    let (text, mut all, mut done): (&str, Datum, usize) = (call.own().text()?, "".into(), 0);
    for span in found {
        append(&mut all, &text[done..span.start].into(), call.budget())?;
        append(&mut all, &call.operands[2], call.budget())?;
        done = span.end;
    }
    append(&mut all, &text[done..].into(), call.budget()).map(|()| all)
}
