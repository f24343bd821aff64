//! The inputs and answers behind the reasons, in a few lines.

use rustc_hash::FxHashSet;

use super::wording::shown;
use crate::machine::trace::{Outline, Source};
use crate::print::escaped;

pub(super) const LINE_BYTES: usize = 100;
/// Of more sources than this, the items of a list are only counted.
const FEW: usize = 4;

/// The path with `…` for each index.
fn pattern(source: &Source) -> String {
    let name: String = source.name();
    let pieces = name.split('[').enumerate().map(|(index, own)| {
        if index == 0 {
            own.into()
        } else {
            format!("…]{}", own.split_once(']').map_or("", |own| own.1))
        }
    });
    pieces.collect::<Vec<String>>().join("[")
}

fn told(source: &Source) -> String {
    let (name, value): (String, String) = (source.name(), shown(&source.value));
    match source.outline {
        Outline::Key | Outline::Keys => name,
        Outline::Variant => format!("{name} is {value}"),
        Outline::Value | Outline::Length => format!(
            "{name} = {value}{}",
            if source.is_answer {
                " (the host's answer)"
            } else {
                ""
            }
        ),
    }
}

/// `groups` has the sources of each reason.
pub(super) fn given(groups: &[Vec<&Source>]) -> Vec<String> {
    let (mut pieces, mut seen): (Vec<String>, FxHashSet<String>) = Default::default();
    let mut counted: Vec<(String, usize)> = Vec::new();
    let (few, many): (Vec<&Vec<&Source>>, Vec<&Vec<&Source>>) =
        groups.iter().partition(|own| own.len() <= FEW);
    for group in few.into_iter().chain(many) {
        // That a key is there says less than its value.
        let mut sources: Vec<&Source> = group.clone();
        sources.sort_by_key(|own| (own.outline == Outline::Key, own.path.contains('[')));
        for source in sources.into_iter().filter(|own| seen.insert(own.name())) {
            let name: String = pattern(source);
            match counted.iter_mut().find(|own| own.0 == name) {
                _ if group.len() <= FEW || !name.contains('[') => pieces.push(told(source)),
                Some(known) => known.1 += 1,
                None => counted.push((name, 1)),
            }
        }
    }
    pieces.extend(
        counted
            .into_iter()
            .map(|(name, count)| format!("{count} more of {name}")),
    );
    pieces
}

/// As many on each line as fit, and then how many are left.
pub(super) fn packed(pieces: &[String], most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let is_last: bool = lines.len() == most;
        match lines.last_mut() {
            Some(line) if line.len() + piece.len() < LINE_BYTES => *line += &format!(", {piece}"),
            Some(line) if is_last => {
                *line += &format!(", and {} more", pieces.len() - index);
                break;
            }
            Some(_) | None => lines.push(escaped(piece, 2 * LINE_BYTES)),
        }
    }
    lines
}
