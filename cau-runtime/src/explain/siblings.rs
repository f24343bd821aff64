//! Chooses which of a step's many children stay visible: the first, the last, and the unusual.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::Options;
use super::line::{Content, Line, hidden_at_end, hide, subtrees};

/// This many at the end stay visible.
const KEPT_AT_END: usize = 2;
/// A step shows one repetition for each this many of the other children that it shows.
const STEPS_PER_CALL: usize = 6;
/// A course that at most this many repetitions take is unusual.
const RARE: u32 = 3;
const MAX_COURSES: usize = 64;
/// Repetitions that take no more than this are left as they are.
const FEW_LINES: usize = 12;

/// The children of a step that is under way.
#[derive(Default)]
pub(super) struct Siblings {
    /// The lines at which the latest ones start. They have not been judged yet.
    latest: Vec<usize>,
    plain: usize,
    repeated: usize,
    /// Those that did not matter, which take no place from the others.
    idle: usize,
    /// Repetitions that were kept only for being unusual.
    unusual: usize,
    /// How many calls or rounds took each course.
    courses: FxHashMap<u64, u32>,
    has_hidden_repetitions: bool,
}

/// Tells a call or a round from those that decided anything differently.
fn course(lines: &[Line]) -> Option<u64> {
    lines
        .first()?
        .shown()
        .filter(|own| own.role.is_repeated())?;
    let mut hasher: FxHasher = FxHasher::default();
    for shown in lines.iter().filter_map(Line::shown) {
        (shown.turn(), shown.is_used).hash(&mut hasher);
    }
    Some(hasher.finish())
}

impl Siblings {
    /// Called before the line of a new child is added.
    pub fn make_room(&mut self, lines: &mut Vec<Line>, options: &Options) {
        self.latest.push(lines.len());
        if self.latest.len() <= KEPT_AT_END {
            return;
        }
        let (start, end): (usize, usize) = (self.latest.remove(0), self.latest[0]);
        if self.keeps(&lines[start..end], options) {
            return;
        }
        let (level, later): (usize, Vec<Line>) = (lines[start].level, lines.split_off(end));
        let evicted: Vec<Line> = lines.split_off(start);
        if options.focuses && evicted[0].is_idle() {
            for line in evicted {
                hidden_at_end(lines, level, line.time).absorb_idle(line, level);
            }
        } else {
            hide(lines, evicted, |_, _| Some(level));
        }
        for own in &mut self.latest {
            *own = *own - end + lines.len();
        }
        lines.extend(later);
    }

    /// How many have taken this course, with this one.
    fn count(&mut self, course: u64) -> u32 {
        if self.courses.len() >= MAX_COURSES && !self.courses.contains_key(&course) {
            return u32::MAX;
        }
        let count: &mut u32 = self.courses.entry(course).or_default();
        *count = count.saturating_add(1);
        *count
    }

    fn keeps(&mut self, child: &[Line], options: &Options) -> bool {
        let few: usize = options.width.div_ceil(STEPS_PER_CALL);
        let admits = |count: &mut usize, most: usize| {
            *count += 1;
            *count <= most
        };
        let times: Option<u32> = course(child).map(|own| self.count(own));
        let is_kept: bool = match times {
            _ if options.focuses && child[0].is_idle() => admits(&mut self.idle, few),
            None => admits(&mut self.plain, options.width),
            Some(times) => {
                admits(&mut self.repeated, few) || times <= RARE && admits(&mut self.unusual, few)
            }
        };
        self.has_hidden_repetitions |= times.is_some() && !is_kept;
        is_kept
    }

    /// Once the step has ended: of many repetitions that went alike, the first and the last say all.
    /// Its children are the lines from `first` on.
    pub fn thin_out(mut self, lines: &mut Vec<Line>, first: usize, level: usize) {
        let is_long: bool = !self.courses.is_empty() && lines.len() - first > FEW_LINES;
        if !self.has_hidden_repetitions && !is_long {
            return;
        }
        self.latest.push(lines.len());
        for bounds in std::mem::take(&mut self.latest).windows(2) {
            course(&lines[bounds[0]..bounds[1]]).map(|own| self.count(own));
        }
        let children: Vec<Line> = lines.split_off(first);
        let courses: Vec<(std::ops::Range<usize>, Option<u64>)> = subtrees(&children, level)
            .map(|own| (own.clone(), course(&children[own])))
            .collect();
        let mut is_hidden: Vec<bool> = vec![false; children.len()];
        for (index, (range, own)) in courses.iter().enumerate() {
            let is_alike = |other: &(_, Option<u64>)| other.1 == *own;
            let times: Option<&u32> = own.and_then(|own| self.courses.get(&own));
            let is_usual: bool = times.is_some_and(|&times| times > RARE);
            let is_between: bool =
                courses[..index].iter().any(is_alike) && courses[index + 1..].iter().any(is_alike);
            let is_count: bool = matches!(children[range.start].content, Content::Hidden(_));
            is_hidden[range.clone()].fill(is_usual && is_between || is_count);
        }
        hide(lines, children, |index, _| {
            is_hidden[index].then_some(level)
        });
    }
}
