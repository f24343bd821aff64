//! A run's inputs as a tree, with what mattered first.

use std::convert::Infallible;

use super::Options;
use super::dependence::Paths;
use super::words::{Wording, counted};
use crate::print::{is_transparent, operand, step_to};
use crate::program::{Name, shape, spelled};
use crate::value::{Val, has_unrecorded, walk_outside_snapshots};

/// A longer value is taken apart, if it has parts.
const LINE_BYTES: usize = 72;
/// A value up to this length is read at a glance, even if only some of it mattered.
const GLANCE_BYTES: usize = 40;
const MAX_LEVEL: usize = 6;
/// The most rows that the parts of all inputs take, and the least that those of one may.
const MAX_ROWS: usize = 600;
const LEAST_ROWS: usize = 8;
const MAX_ITEMS: usize = 50;
/// Rows that can be chosen stand beside the steps, where long lists would bury the rest.
const LINKED_ITEMS: usize = 4;
const KEY_BYTES: usize = 200;

/// One input, or a part of one. The rows after it with a higher level are its own parts.
#[derive(Clone, Debug)]
pub struct Input {
    /// 0 for a whole input.
    pub level: usize,
    /// As `depends_on` has it. Empty for a row that only counts others.
    pub path: String,
    /// The last step of the path.
    pub name: String,
    /// For a row with parts, what kind of value it is.
    pub value: String,
    /// Whether its parts follow.
    pub has_parts: bool,
    /// Set if the result is known not to depend on it.
    pub is_idle: bool,
}

impl std::fmt::Display for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let between: &str = match (self.path.is_empty(), self.has_parts) {
            (true, _) => "",
            (false, true) => ": ",
            (false, false) => " = ",
        };
        let remark: &str = if self.is_idle {
            " (did not matter)"
        } else {
            ""
        };
        write!(f, "{}{between}{}{remark}", self.name, self.value)
    }
}

pub(super) struct Given {
    pub name: Name,
    /// The same in print, where it differs from every other.
    pub label: Name,
    pub value: Val,
}

/// A value on its way into the tree.
struct Part<'v> {
    value: &'v Val,
    name: String,
    path: String,
    /// How many of the paths that the result depends on are its own or lie within it.
    weight: usize,
    /// Whether nothing finer is known of it, so that none of its parts can be called idle.
    is_whole: bool,
    is_idle: bool,
    /// Set for an item that mattered no more than those which are left out.
    is_usual: bool,
}

struct Tree<'t> {
    rows: Vec<Input>,
    rows_left: usize,
    paths: Option<&'t Paths>,
    wording: &'t Wording<'t>,
    options: &'t Options,
}

pub(super) fn tree(
    inputs: &[Given],
    paths: Option<&Paths>,
    wording: &Wording<'_>,
    options: &Options,
) -> Vec<Input> {
    let mut tree: Tree<'_> = Tree {
        rows: Vec::new(),
        rows_left: 0,
        paths,
        wording,
        options,
    };
    let mut parts: Vec<Part<'_>> = Vec::new();
    for Given { name, label, value } in inputs {
        parts.push(Part {
            name: label.to_string(),
            ..tree.part(value, name.to_string(), "", paths.is_none())
        });
    }
    parts.sort_by_key(|own| own.is_idle);
    let mut waiting: usize = parts.iter().filter(|own| tree.has_parts(own, 0)).count();
    let mut rows_left: usize = options.width.min(MAX_ROWS);
    for part in &parts {
        let share: usize = (rows_left / waiting.max(1)).max(LEAST_ROWS).min(rows_left);
        waiting -= usize::from(tree.has_parts(part, 0));
        tree.rows_left = share;
        tree.add(part, 0);
        rows_left -= share - tree.rows_left;
    }
    tree.rows
}

fn content(mut value: &Val) -> &Val {
    while let (true, [inner]) = (is_transparent(value), value.children()) {
        value = inner;
    }
    value
}

/// A unit, a function or what is not recorded can matter without a path that leads to it.
fn is_untraceable(value: &Val) -> bool {
    let mut found: bool = false;
    let Ok(()) = walk_outside_snapshots(value, |inner| -> Result<(), Infallible> {
        found |= matches!(inner, Val::Unit(_) | Val::Function(_) | Val::Delayed(..));
        Ok(())
    });
    found || has_unrecorded(value)
}

/// `None` unless it is a list or a map.
fn length(value: &Val) -> Option<usize> {
    let is_map: bool = matches!(value, Val::Map(_));
    (is_map || matches!(value, Val::List(_))).then(|| value.children().len() >> u8::from(is_map))
}

impl Tree<'_> {
    fn part<'v>(&self, value: &'v Val, step: String, above: &str, is_in_whole: bool) -> Part<'v> {
        let path: String = format!("{above}{step}");
        let (is_named, within): (bool, usize) = self.paths.map_or((false, 0), |all| {
            (all.has(&path), all.within(&path).count())
        });
        let weight: usize = usize::from(is_named) + within;
        Part {
            value,
            // A position keeps its dot, since `1 = 3` would read as a claim.
            name: (step
                .strip_prefix('.')
                .filter(|own| !own.starts_with(|first: char| first.is_ascii_digit())))
            .map_or_else(|| step.clone(), |own| spelled(own).into()),
            path,
            weight,
            // Beside finer paths, its own stands only for which variant it is.
            is_whole: is_in_whole || is_named && within == 0,
            is_idle: !is_in_whole && weight == 0 && !is_untraceable(value),
            is_usual: false,
        }
    }

    /// Those that mattered most come first, for a list or a map. Fields keep their order otherwise.
    fn children<'v>(&self, part: &Part<'v>) -> Vec<Part<'v>> {
        let value: &Val = content(part.value);
        let is_alike: bool = part.weight <= usize::from(part.is_whole);
        // Where all are alike, only the first few can be shown.
        let most: usize = if is_alike { MAX_ROWS } else { usize::MAX };
        let steps = value.children().iter().enumerate();
        let steps = steps.filter_map(|(index, own)| Some((own, step_to(value, index, KEY_BYTES)?)));
        let child =
            |(own, step): (&'v Val, String)| self.part(own, step, &part.path, part.is_whole);
        let mut all: Vec<Part<'v>> = steps.take(most).map(child).collect();
        let outlines = |paths: &Paths| {
            usize::from(paths.has(&part.path))
                + usize::from(paths.has(&format!("{}.len()", part.path)))
        };
        let placed: usize = all.iter().map(|own| own.weight).sum();
        // A path that names no child here, such as an absent key, may bear on any of them.
        if placed + self.paths.map_or(0, outlines) < part.weight {
            all.iter_mut().for_each(|own| own.is_idle = false);
        }
        let is_list: bool = length(value).is_some();
        all.sort_by_key(|own| {
            (
                own.is_idle,
                std::cmp::Reverse(own.weight.min(if is_list { usize::MAX } else { 1 })),
            )
        });
        all
    }

    fn has_parts(&self, part: &Part<'_>, level: usize) -> bool {
        let value: &Val = content(part.value);
        let Some(last) = value.children().last() else {
            return false;
        };
        let is_range: bool = matches!(value.shape(), shape::RANGE | shape::RANGE_INCLUSIVE);
        if level == MAX_LEVEL
            || is_range
            || value.snapshot_label().is_some()
            || part.is_idle && self.options.focuses
        {
            return false;
        }
        let bytes: usize = operand(value, LINE_BYTES).len();
        let is_unnamed: bool = matches!(value, Val::Tuple(_)) && !self.options.links;
        if (part.is_usual || is_unnamed) && bytes <= LINE_BYTES {
            return false;
        }
        let is_row_of_scalars: bool =
            matches!(value, Val::List(_)) && content(last).children().is_empty();
        let is_uneven = || {
            let all: Vec<Part<'_>> = self.children(part);
            all.iter().any(|own| own.is_idle) && all.iter().any(|own| !own.is_idle)
        };
        let is_choosable: bool = self.options.links && !part.is_idle;
        (bytes > LINE_BYTES || is_choosable) && !is_row_of_scalars
            || (bytes > GLANCE_BYTES || is_choosable)
                && part.weight > 0
                && !part.is_whole
                && is_uneven()
    }

    fn add(&mut self, part: &Part<'_>, level: usize) {
        let value: &Val = content(part.value);
        let has_parts: bool = self.rows_left > 1 && self.has_parts(part, level);
        let bytes: usize = if self.options.links {
            2 * LINE_BYTES
        } else {
            self.wording.bytes
        };
        let items: Option<String> = length(value).map(|count| counted(count as u64, "item"));
        let shown: String = match (has_parts, items) {
            (true, Some(items)) => items,
            (true, None) if value.shape().is_empty() => "a tuple".into(),
            (true, None) => spelled(shape::constructor(value.shape())).into(),
            (false, Some(items)) if operand(part.value, bytes).len() > bytes => {
                format!("{} ({items})", operand(part.value, bytes / 2))
            }
            (false, _) => self.wording.value(part.value),
        };
        self.rows.push(Input {
            level,
            path: part.path.clone(),
            name: part.name.clone(),
            value: shown,
            has_parts,
            is_idle: part.is_idle,
        });
        if has_parts {
            self.add_children(part, level + 1);
        }
    }

    fn add_children(&mut self, part: &Part<'_>, level: usize) {
        let (value, mut all): (&Val, Vec<Part<'_>>) = (content(part.value), self.children(part));
        let total: usize = length(value).unwrap_or(value.children().len());
        let is_abridged: bool = self.options.links && length(value).is_some();
        let few: usize =
            (self.options.width / 12).clamp(1, if is_abridged { LINKED_ITEMS } else { MAX_ITEMS });
        let busy: usize = all.iter().filter(|own| !own.is_idle).count();
        let wanted: usize = match length(value) {
            Some(_) if busy > 2 * few => few,
            Some(_) if busy > 0 && (self.options.focuses || is_abridged) => busy,
            Some(_) | None => busy + few,
        };
        // A count in place of one row would save nothing.
        let fits: bool = total <= (wanted + 1).min(self.rows_left).min(all.len());
        let shown: usize = if fits {
            total
        } else {
            wanted.min(self.rows_left - 1).min(all.len())
        };
        self.rows_left -= shown + usize::from(!fits);
        let left_out: Option<usize> = all
            .get(shown)
            .filter(|own| length(value).is_some() && !own.is_idle)
            .map(|own| own.weight);
        for own in all
            .iter_mut()
            .take(shown)
            .skip(usize::from(self.options.links))
        {
            own.is_usual = Some(own.weight) == left_out;
        }
        all[..shown].iter().for_each(|own| self.add(own, level));
        if !fits {
            let noun: &str = if length(value).is_some() {
                "more item"
            } else {
                "more field"
            };
            self.rows.push(Input {
                level,
                path: String::new(),
                name: String::new(),
                value: format!("… {}", counted((total - shown) as u64, noun)),
                has_parts: false,
                is_idle: shown >= busy && (all.len() == total || part.is_idle),
            });
        }
    }
}
