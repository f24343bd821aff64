//! Where two values first differ.

use super::{quoted, readable};
use crate::foreign::json;
use crate::program::shape;
use crate::value::Val;

/// How many values are looked at. Shared children can be exponentially many.
pub(crate) const MAX_COMPARED: usize = 100_000;
/// How much of two texts is shown before the place where they part.
const LETTERS_BEFORE: usize = 8;
/// Of a longer path, only the end is shown.
const MAX_STEPS: usize = 12;

/// Whether it only wraps its one child, and so is no step of a path.
pub(crate) fn is_transparent(value: &Val) -> bool {
    value.children().len() == 1 && (value.shape() == shape::SOME || json::is_json(value.shape()))
}

/// What follows a container's path to name its child at this index. `None` for a map's key.
pub(crate) fn step_to(container: &Val, index: usize, bytes: usize) -> Option<String> {
    Some(if let Val::Map(_) = container {
        let key: &Val = container
            .children()
            .get(index.checked_sub(1)?)
            .filter(|_| index % 2 == 1)?;
        format!("[{}]", readable(key, bytes))
    } else if let Val::List(_) = container {
        format!("[{index}]")
    } else if is_transparent(container) {
        String::new()
    } else {
        let name: Option<&str> = shape::fields(container.shape()).nth(index);
        name.map_or_else(|| format!(".{index}"), |own| format!(".{own}"))
    })
}

/// A remark such as ` (they first differ at [3].qty: 1 and 2)`. Each value takes about `bytes`.
pub(crate) fn difference(left: &Val, right: &Val, bytes: usize) -> Option<String> {
    // The containers that are being compared, each pair with its next child.
    let mut open: Vec<(&Val, &Val, usize)> = Vec::new();
    let mut next: Option<(&Val, &Val)> = Some((left, right));
    for _ in 0..MAX_COMPARED {
        if let Some((left, right)) = next.take() {
            if let Some(found) = on_top(left, right, bytes) {
                return Some(remark(&open, found, bytes));
            }
            open.push((left, right, 0));
        }
        let (left, right, index) = open.last_mut()?;
        next = left
            .children()
            .get(*index)
            .zip(right.children().get(*index));
        let (lengths, step) = ([left, right].map(|own| own.children().len()), *index);
        *index += 1;
        if next.is_none() && lengths[0] != lengths[1] {
            let (left, right, _) = open.pop()?;
            let shown = |own: &Val| {
                let extra: Option<&Val> = own.children().get(step);
                extra.map_or_else(|| "the end".into(), |own| readable(own, bytes))
            };
            let found: String = format!("{} and {}", shown(left), shown(right));
            open.push((left, right, step + 1));
            return Some(remark(&open, (String::new(), found), bytes));
        } else if next.is_none() {
            open.pop();
        }
    }
    None
}

fn remark(open: &[(&Val, &Val, usize)], (within, found): (String, String), bytes: usize) -> String {
    let skipped: usize = open.len().saturating_sub(MAX_STEPS);
    let steps = open[skipped..].iter();
    let steps =
        steps.map(|own| step_to(own.0, own.2 - 1, bytes).unwrap_or_else(|| "[a key]".into()));
    let path: String = (skipped > 0)
        .then(|| "…".into())
        .into_iter()
        .chain(steps)
        .collect();
    let place: String = match (path.is_empty(), within.is_empty()) {
        (true, true) => return String::new(),
        (false, false) => format!("{path}, {within}"),
        _ => path + &within,
    };
    format!(" (they first differ at {place}: {found})")
}

/// How they differ, leaving their children aside: where within them, and by what.
fn on_top(left: &Val, right: &Val, bytes: usize) -> Option<(String, String)> {
    if let (Val::Text(left), Val::Text(right)) = (left, right) {
        let pairs = left.chars().zip(right.chars());
        let same: usize = pairs.take_while(|pair| pair.0 == pair.1).count();
        let skipped: usize = same.saturating_sub(LETTERS_BEFORE);
        let shown = |text: &str| {
            let start: usize = text.chars().take(skipped).map(char::len_utf8).sum();
            let before: &str = if skipped > 0 { "…" } else { "" };
            format!("{before}{}", quoted(&text[start..], bytes))
        };
        return (**left != **right).then(|| {
            let found: String = format!("{} and {}", shown(left), shown(right));
            (format!("character {}", same + 1), found)
        });
    }
    let is_same: bool = match (left, right) {
        (Val::List(_), Val::List(_)) | (Val::Map(_), Val::Map(_)) => true,
        (Val::Tuple(_), Val::Tuple(_)) => true,
        (Val::Data(_), Val::Data(_)) => left.shape() == right.shape(),
        (Val::Float(left), Val::Float(right)) => left == right,
        #[cfg(feature = "decimal")]
        (Val::Decimal(left), Val::Decimal(right)) => left == right,
        _ => readable(left, usize::from(u8::MAX)) == readable(right, usize::from(u8::MAX)),
    };
    let found = || format!("{} and {}", readable(left, bytes), readable(right, bytes));
    (!is_same).then(|| (String::new(), found()))
}
