//! The units that contributed, drawn in rows under the result.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cau_runtime::report::Account;

use super::text::Text;
use crate::export::graph::{Graph, title};
use crate::text::{counted, cut, outcome};

const BOX_WIDTH: usize = 144;
const BOX_HEIGHT: usize = 48;
const BOX_CHARACTERS: usize = 16;
const COLUMN: usize = BOX_WIDTH + 12;
const ROW: usize = BOX_HEIGHT + 34;
const MARGIN: usize = 4;
/// Arrows that skip a row pass the boxes on the right, in these lanes.
const LANES: usize = 4;
const LANE: usize = 7;
/// Half of the page has room for this much.
const SIDE_WIDTH: usize = 310;

/// One box stands for all the units that the page does not tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Told(usize),
    Untold,
}

#[derive(Default)]
pub struct Picture {
    /// Each box's top left corner.
    corners: BTreeMap<Node, (usize, usize)>,
    /// From a unit to its user.
    arrows: BTreeSet<(Node, Node)>,
    /// The two lines in each box.
    captions: BTreeMap<Node, (String, String)>,
    width: usize,
    height: usize,
}

impl Picture {
    pub fn of(graph: &Graph, account: &Account) -> Self {
        let stories = account.stories.iter();
        let told: BTreeMap<usize, Option<&str>> = stories
            .map(|story| (story.number, story.name.as_deref()))
            .collect();
        let node = |number: usize| {
            told.get(&number)
                .map_or(Node::Untold, |_| Node::Told(number))
        };
        let mut picture = Self::default();
        let mut depths: BTreeMap<Node, usize> = BTreeMap::new();
        for (number, depth) in longest_distances(graph).into_iter().enumerate() {
            let user = node(number);
            depths.entry(user).or_insert(depth);
            picture.captions.entry(user).or_insert_with(|| {
                if user == Node::Untold {
                    let units = counted(account.hidden_units as u64, "unit", "units");
                    return ("Not told here".into(), units);
                }
                let name = told[&number]
                    .filter(|_| number > 0)
                    .map(|name| format!(" · {name}"));
                (
                    title(number) + &name.unwrap_or_default(),
                    outcome(graph.outcome_of(number)),
                )
            });
            for source in graph.sources_of(number).into_keys() {
                if node(source) != user {
                    picture.arrows.insert((node(source), user));
                }
            }
        }
        picture.arrange(depths);
        picture
    }

    fn arrange(&mut self, depths: BTreeMap<Node, usize>) {
        let mut rows: BTreeMap<usize, Vec<Node>> = BTreeMap::new();
        for (node, depth) in depths {
            rows.entry(depth).or_default().push(node);
        }
        let columns = rows.values().map(Vec::len).max().unwrap_or(1);
        for (row, nodes) in rows.values().enumerate() {
            let left = MARGIN + (columns - nodes.len()) * COLUMN / 2;
            for (column, &node) in nodes.iter().enumerate() {
                self.corners
                    .insert(node, (left + column * COLUMN, ROW - BOX_HEIGHT + row * ROW));
            }
        }
        let has_detours = self.arrows.iter().any(|arrow| !self.is_direct(arrow));
        let lanes = if has_detours { (LANES + 1) * LANE } else { 0 };
        self.width = (columns - 1) * COLUMN + BOX_WIDTH + 2 * MARGIN + lanes;
        self.height = rows.len() * ROW + MARGIN;
    }

    fn is_direct(&self, (source, user): &(Node, Node)) -> bool {
        self.corners[source].1 == self.corners[user].1 + ROW
    }

    pub fn fits_at_side(&self) -> bool {
        self.width <= SIDE_WIDTH
    }

    /// From the top of a unit's box to the bottom of its user's, through no other box.
    fn path(&self, arrow: &(Node, Node), lane: usize) -> String {
        let ((x, y), (to_x, to_y)) = (self.corners[&arrow.0], self.corners[&arrow.1]);
        let (x, to_x, to_y) = (x + BOX_WIDTH / 2, to_x + BOX_WIDTH / 2, to_y + BOX_HEIGHT);
        if self.is_direct(arrow) {
            return format!("M{x},{y} C{x},{to_y} {to_x},{y} {to_x},{to_y}");
        }
        let (aside, lane) = (BOX_WIDTH / 4 + lane * LANE, self.width - (lane + 1) * LANE);
        format!(
            "M{},{y} v-8 H{lane} V{} H{} V{to_y}",
            x + aside,
            to_y + 12,
            to_x + aside
        )
    }
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let explanation = if self.arrows.is_empty() {
            "None: this run drew on no earlier result."
        } else {
            "A unit is an earlier result with its own history. Choose one to see its steps."
        };
        // No arrow leaves the first row, so the gap above it is left out.
        let top = ROW - BOX_HEIGHT - MARGIN;
        let (width, height) = (self.width, self.height - top);
        writeln!(
            f,
            "<section class=\"card\">\n<h2>Units that contributed</h2>\n\
             <p class=\"quiet\">{explanation}</p>\n<div id=\"picture\">\
             <svg width=\"{width}\" height=\"{height}\" viewBox=\"0 {top} {width} {height}\" \
             role=\"group\" aria-label=\"The units that contributed\">\n\
             <marker id=\"tip\" markerWidth=\"7\" markerHeight=\"6\" refX=\"6\" refY=\"3\" orient=\"auto\">\
             <polygon points=\"0,0 7,3 0,6\"/></marker>"
        )?;
        for (index, arrow) in self.arrows.iter().enumerate() {
            let path = self.path(arrow, index % LANES);
            writeln!(f, "<path d=\"{path}\" marker-end=\"url(#tip)\"/>")?;
        }
        for (node, (x, y)) in &self.corners {
            let (heading, value) = &self.captions[node];
            let target: String = match node {
                Node::Told(number) => format!("unit-{number}"),
                Node::Untold => "untold".into(),
            };
            writeln!(
                f,
                "<a href=\"#{target}\" transform=\"translate({x} {y})\"><title>{}: {}</title>\
                 <rect width=\"{BOX_WIDTH}\" height=\"{BOX_HEIGHT}\" rx=\"7\"/>\
                 <text x=\"10\" y=\"19\">{}</text><text x=\"10\" y=\"37\">{}</text></a>",
                Text(heading),
                Text(&cut(value, 200)),
                Text(&cut(heading, BOX_CHARACTERS + 2)),
                Text(&cut(value, BOX_CHARACTERS))
            )?;
        }
        write!(f, "</svg></div>\n</section>")
    }
}

/// Each run's greatest distance from the result, which puts it below all its users.
fn longest_distances(graph: &Graph) -> Vec<usize> {
    let count = graph.runs.len();
    let mut waiting_users: Vec<usize> = vec![0; count];
    for source in (0..count).flat_map(|number| graph.sources_of(number).into_keys()) {
        waiting_users[source] += 1;
    }
    let (mut distances, mut ready): (Vec<usize>, Vec<usize>) = (vec![0; count], vec![0]);
    while let Some(user) = ready.pop() {
        for source in graph.sources_of(user).into_keys() {
            distances[source] = distances[source].max(distances[user] + 1);
            waiting_users[source] -= 1;
            if waiting_users[source] == 0 {
                ready.push(source);
            }
        }
    }
    distances
}
