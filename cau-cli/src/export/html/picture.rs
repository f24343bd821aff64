//! The units that contributed, drawn in rows under the result.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cau_runtime::report::Account;

use super::Text;
use crate::export::graph::{Graph, title};
use crate::text::{counted, cut, outcome};

const BOX_WIDTH: usize = 148;
const BOX_HEIGHT: usize = 48;
const BOX_CHARACTERS: usize = 17;
const COLUMN: usize = BOX_WIDTH + 12;
const ROW: usize = BOX_HEIGHT + 30;
/// How far an arrow that skips a row swings out to pass its boxes.
const DETOUR: usize = 40;

/// One box stands for all the units that the page does not tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Told(usize),
    Untold,
}

#[derive(Default)]
struct Picture<'g> {
    /// Each box's top left corner.
    corners: BTreeMap<Node, (usize, usize)>,
    /// From a unit to its user.
    arrows: BTreeSet<(Node, Node)>,
    /// The input that a unit first came through.
    names: BTreeMap<Node, &'g str>,
    width: usize,
    height: usize,
}

pub fn write(f: &mut fmt::Formatter<'_>, graph: &Graph, account: &Account) -> fmt::Result {
    writeln!(
        f,
        "<section class=\"card\">\n<h2>Units that contributed</h2>"
    )?;
    let explanation = if graph.runs.len() == 1 {
        "None: this run drew on no earlier result."
    } else {
        "A unit is an earlier result with its own history. Choose one to see its steps."
    };
    let picture = Picture::of(graph, account);
    writeln!(
        f,
        "<p class=\"quiet\">{explanation}</p>\n<div id=\"picture\">\
         <svg width=\"{}\" height=\"{}\" role=\"group\" aria-label=\"The units that contributed\">\n\
         <marker id=\"tip\" markerWidth=\"7\" markerHeight=\"6\" refX=\"6\" refY=\"3\" orient=\"auto\">\
         <polygon points=\"0,0 7,3 0,6\"/></marker>",
        picture.width, picture.height
    )?;
    for (source, user) in &picture.arrows {
        arrow(f, picture.corners[source], picture.corners[user])?;
    }
    for (node, (x, y)) in &picture.corners {
        let (target, heading, value): (String, String, String) = match *node {
            Node::Told(number) => {
                let name = picture.names.get(node).map(|name| format!(" · {name}"));
                let heading = title(number) + &name.unwrap_or_default();
                (
                    format!("unit-{number}"),
                    heading,
                    outcome(graph.outcome_of(number)),
                )
            }
            Node::Untold => {
                let units = counted(account.hidden_units as u64, "unit", "units");
                ("untold".into(), "Not told here".into(), units)
            }
        };
        writeln!(
            f,
            "<a href=\"#{target}\" transform=\"translate({x} {y})\"><title>{}: {}</title>\
             <rect width=\"{BOX_WIDTH}\" height=\"{BOX_HEIGHT}\" rx=\"7\"/>\
             <text x=\"10\" y=\"19\">{}</text><text x=\"10\" y=\"37\">{}</text></a>",
            Text(&heading),
            Text(&cut(&value, 200)),
            Text(&cut(&heading, BOX_CHARACTERS + 2)),
            Text(&cut(&value, BOX_CHARACTERS))
        )?;
    }
    writeln!(f, "</svg></div>\n</section>")
}

fn arrow(
    f: &mut fmt::Formatter<'_>,
    (x, y): (usize, usize),
    (to_x, to_y): (usize, usize),
) -> fmt::Result {
    let [start, first, second, end] = if y == to_y + ROW {
        let (x, to_x, to_y) = (x + BOX_WIDTH / 2, to_x + BOX_WIDTH / 2, to_y + BOX_HEIGHT);
        [(x, y), (x, y - 18), (to_x, to_y + 18), (to_x, to_y)]
    } else {
        let (x, to_x) = (x + BOX_WIDTH, to_x + BOX_WIDTH);
        let (y, to_y, side) = (
            y + BOX_HEIGHT / 3,
            to_y + 2 * BOX_HEIGHT / 3,
            x.max(to_x) + DETOUR,
        );
        [(x, y), (side, y), (side, to_y), (to_x, to_y)]
    };
    let [start, first, second, end] = [start, first, second, end].map(|(x, y)| format!("{x},{y}"));
    writeln!(
        f,
        "<path d=\"M{start} C{first} {second} {end}\" marker-end=\"url(#tip)\"/>"
    )
}

impl<'g> Picture<'g> {
    fn of(graph: &'g Graph, account: &Account) -> Self {
        let told: BTreeSet<usize> = account.stories.iter().map(|story| story.number).collect();
        let node = |number: usize| {
            told.get(&number)
                .map_or(Node::Untold, |_| Node::Told(number))
        };
        let mut picture = Self::default();
        let mut depths: BTreeMap<Node, usize> = BTreeMap::new();
        for (number, depth) in longest_distances(graph).into_iter().enumerate() {
            depths.entry(node(number)).or_insert(depth);
            for (source, name) in graph.sources_of(number) {
                if node(source) != node(number) {
                    picture.arrows.insert((node(source), node(number)));
                    picture.names.entry(node(source)).or_insert(name);
                }
            }
        }
        let mut rows: BTreeMap<usize, Vec<Node>> = BTreeMap::new();
        for (node, depth) in depths {
            rows.entry(depth).or_default().push(node);
        }
        let columns = rows.values().map(Vec::len).max().unwrap_or(1);
        for (row, nodes) in rows.values().enumerate() {
            let left = DETOUR + (columns - nodes.len()) * COLUMN / 2;
            for (column, &node) in nodes.iter().enumerate() {
                picture
                    .corners
                    .insert(node, (left + column * COLUMN, 4 + row * ROW));
            }
        }
        picture.width = (columns - 1) * COLUMN + BOX_WIDTH + 2 * DETOUR;
        picture.height = rows.len().saturating_sub(1) * ROW + BOX_HEIGHT + 8;
        picture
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
