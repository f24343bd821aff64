//! A quick parser for JSON as our writers write it: no white space, no escapes, and only
//! integers. It gives up at anything else, and then `serde_json` decides.

use super::json::{Json, Member};

/// Well within what `serde_json` allows.
const MOST_DEPTH: u32 = 64;
/// So many digits cannot overflow.
const MOST_DIGITS: usize = 18;

/// The tree of a line that may end in a line feed.
pub(super) fn parse(line: &str) -> Option<Json<'_>> {
    let mut rest: &str = line.strip_suffix('\n').unwrap_or(line);
    is_plain(rest).then_some(())?;
    value(&mut rest, MOST_DEPTH).filter(|_| rest.is_empty())
}

/// Whether it has no escape and no control character, which the functions here rely on.
#[inline]
pub(super) fn is_plain(text: &str) -> bool {
    // Without a branch, this loop vectorises.
    let is_odd = |found: bool, byte: u8| found | (byte < b' ') | (byte == b'\\');
    !text.bytes().fold(false, is_odd)
}

#[inline(always)]
fn take(rest: &mut &str, mark: &str) -> bool {
    rest.strip_prefix(mark).map(|own| *rest = own).is_some()
}

/// What follows an opening quote.
#[inline(always)]
pub(super) fn text<'j>(rest: &mut &'j str) -> Option<&'j str> {
    // Most are keys, which end sooner than `memchr` starts.
    let soon: Option<usize> = rest.bytes().take(8).position(|byte| byte == b'"');
    let (own, after) = rest.split_at(soon.or_else(|| memchr::memchr(b'"', rest.as_bytes()))?);
    *rest = &after[1..];
    Some(own)
}

/// The integer that the bytes start with, and its length.
#[inline(always)]
pub(super) fn leading_int(bytes: &[u8]) -> Option<(i64, usize)> {
    let start: usize = usize::from(bytes.first() == Some(&b'-'));
    let (mut size, mut end): (i64, usize) = (0, start);
    while let Some(digit @ 0..10) = bytes.get(end).map(|own| own.wrapping_sub(b'0')) {
        (size, end) = (size.wrapping_mul(10).wrapping_add(digit.into()), end + 1);
    }
    let is_plain: bool =
        (1..=MOST_DIGITS).contains(&(end - start)) && (bytes[start] != b'0' || end == 1);
    is_plain.then(|| (if start == 0 { size } else { -size }, end))
}

pub(super) fn value<'j>(rest: &mut &'j str, depth: u32) -> Option<Json<'j>> {
    let word = |word: &str, json: Json<'j>| rest.strip_prefix(word).map(|own| (own, json));
    let (after, json): (&str, Json<'j>) = match rest.as_bytes().first()? {
        b'"' => {
            return take(rest, "\"")
                .then(|| text(rest))?
                .map(|own| Json::Text(own.into()));
        }
        b'[' => return items(rest, depth.checked_sub(1)?).map(Json::Array),
        b'{' => return members(rest, depth.checked_sub(1)?).map(Json::Object),
        b't' => word("true", Json::Bool(true))?,
        b'f' => word("false", Json::Bool(false))?,
        b'n' => word("null", Json::Null)?,
        _ => leading_int(rest.as_bytes()).map(|(int, length)| (&rest[length..], Json::Int(int)))?,
    };
    *rest = after;
    Some(json)
}

fn items<'j>(rest: &mut &'j str, depth: u32) -> Option<Vec<Json<'j>>> {
    let mut all: Vec<Json<'j>> = Vec::new();
    *rest = &rest[1..];
    while !take(rest, "]") {
        (all.is_empty() || take(rest, ",")).then_some(())?;
        all.push(value(rest, depth)?);
    }
    Some(all)
}

fn members<'j>(rest: &mut &'j str, depth: u32) -> Option<Vec<Member<'j>>> {
    // A line has up to eight, and most other objects are tags of one.
    let mut all: Vec<Member<'j>> = Vec::with_capacity(if depth + 1 == MOST_DEPTH { 8 } else { 1 });
    let mut is_sorted: bool = true;
    *rest = &rest[1..];
    while !take(rest, "}") {
        ((all.is_empty() || take(rest, ",")) && take(rest, "\"")).then_some(())?;
        let key: &str = text(rest)?;
        take(rest, ":").then_some(())?;
        is_sorted &= all.last().is_none_or(|last| order(&last.0, key).is_lt());
        all.push((key.into(), value(rest, depth)?));
    }
    if !is_sorted {
        all.sort_unstable_by(|a, b| order(&a.0, &b.0));
        all.is_sorted_by(|a, b| order(&a.0, &b.0).is_lt())
            .then_some(())?;
    }
    Some(all)
}

/// As `str` has it. Keys mostly differ in their first bytes, so this spares a call.
#[inline(always)]
fn order(one: &str, other: &str) -> std::cmp::Ordering {
    one.bytes().cmp(other.bytes())
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn it_gives_the_tree_of_serde_json_or_gives_up() {
        let line = r#"{"run":"é","a":[0,-12,true,false,null,[],{}],"b":{"x":{"y":"a long text"},"z":999999999999999999}}"#;
        let marks = [
            "", "0", "-", "\"", ",", ":", "[", "]", "{", "}", " ", "\\", "\t", "\n", "e", ".", "a",
            "x", "9",
        ];
        let (mut taken, mut refused) = (0, 0);
        for (place, letter) in line.char_indices() {
            for (mark, skipped) in marks
                .iter()
                .flat_map(|mark| [(mark, 0), (mark, letter.len_utf8())])
            {
                let changed = format!("{}{mark}{}\n", &line[..place], &line[place + skipped..]);
                let theirs = super::super::json::parse_any(&changed, &Cell::new(1_000)).ok();
                match parse(&changed) {
                    Some(ours) => {
                        assert_eq!(Some(ours), theirs, "{changed}");
                        taken += 1;
                    }
                    None => refused += 1,
                }
            }
        }
        assert!(taken > 500 && refused > 500, "{taken} {refused}");
        assert!(parse(&("[".repeat(100_000) + &"]".repeat(100_000))).is_none());
    }
}
