//! What was demanded of observed values, in the notation of the Hood debugger.

use std::fmt;

use rustc_hash::FxHashMap;

use super::Step;
use super::account::watch;
use crate::machine::Audience;
use crate::machine::observe::{Observer, Seen};
use crate::print::{escaped, readable};
use crate::program::shape;
use crate::run::RunRef;
use crate::value::{Val, part, scalar};

const MAX_BYTES: usize = 8 << 20;
const VALUE_BYTES: usize = 4096;
const MAX_SNAPSHOTS: usize = 200;
const SNAPSHOT_BYTES: usize = 16 << 10;

/// What a run demanded of each `observe("label", …)` in it. Print it to read it.
///
/// Each label is a line `-- label`, followed by one line for each time that its `observe` ran.
/// `_` stands for what was never demanded, and a function is shown as the calls that it got, the
/// latest first. The run is replayed each time this is printed.
#[derive(Clone)]
#[must_use = "observations do nothing until they are printed"]
pub struct Observations(Option<RunRef>);

impl Observations {
    pub(crate) fn of_run(run: Option<RunRef>) -> Self {
        Self(run)
    }
}

impl fmt::Display for Observations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(run) = &self.0 else { return Ok(()) };
        match watch(run, Observer::default, |observer| Audience {
            watcher: None,
            observer: Some(observer),
        }) {
            Ok((observer, ..)) => f.write_str(&render(&observer, u64::MAX, MAX_BYTES)),
            Err(fault) => write!(f, "This cannot be observed: {}", fault.message),
        }
    }
}

impl fmt::Debug for Observations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The observations as they stood from some time on.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Snapshot {
    pub time: u64,
    pub text: String,
}

/// The observations at the end of each step, or of a sample of them, and after the last.
pub(super) fn snapshots(observer: &Observer, steps: &[Step]) -> Vec<Snapshot> {
    let sample = steps
        .iter()
        .enumerate()
        .step_by(steps.len().div_ceil(MAX_SNAPSHOTS).max(1));
    let mut times: Vec<(u64, u64)> = sample
        .map(|(index, step)| {
            (
                step.time,
                steps.get(index + 1).map_or(u64::MAX, |next| next.time),
            )
        })
        .collect();
    times.push((steps.last().map_or(0, |step| step.time), u64::MAX));
    let take = |(time, until): (u64, u64)| Snapshot {
        time,
        text: render(observer, until, SNAPSHOT_BYTES),
    };
    let mut snapshots: Vec<Snapshot> = if observer.roots.is_empty() {
        Vec::new()
    } else {
        times.into_iter().map(take).collect()
    };
    snapshots.dedup_by(|later, earlier| later.text == earlier.text);
    snapshots
}

/// How tightly a form must hold together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Open,
    /// Left of a `:`.
    Head,
    Argument,
}

enum Item {
    Text(String),
    Port(u32, Level),
    /// The calls of a function before this one, each after these earlier arguments.
    Calls {
        function: u32,
        before: usize,
        earlier: Vec<u32>,
    },
}

struct Renderer<'o> {
    observer: &'o Observer,
    until: u64,
    text: String,
    stack: Vec<Item>,
}

fn render(observer: &Observer, until: u64, bytes: usize) -> String {
    let mut renderer = Renderer {
        observer,
        until,
        text: String::new(),
        stack: Vec::new(),
    };
    let mut places: FxHashMap<&str, usize> = FxHashMap::default();
    let mut groups: Vec<(&str, Vec<u32>)> = Vec::new();
    for (label, port) in observer
        .roots
        .iter()
        .filter(|root| observer.ports[root.1 as usize].made < until)
    {
        let place = *places.entry(label).or_insert(groups.len());
        if place == groups.len() {
            groups.push((label, Vec::new()));
        }
        groups[place].1.push(*port);
    }
    for (label, ports) in groups {
        renderer.text += &format!(
            "{}-- {}",
            if renderer.text.is_empty() { "" } else { "\n" },
            escaped(label, VALUE_BYTES)
        );
        for port in ports {
            renderer.text.push('\n');
            renderer.stack.push(Item::Port(port, Level::Open));
            while let Some(item) = renderer.stack.pop() {
                if renderer.text.len() > bytes {
                    return renderer.text + "…";
                }
                let items = renderer.expand(item);
                renderer.stack.extend(items.into_iter().rev());
            }
        }
    }
    renderer.text
}

impl<'o> Renderer<'o> {
    fn seen(&self, port: u32) -> &'o Seen {
        let port = &self.observer.ports[port as usize];
        if port.filled < self.until {
            &port.seen
        } else {
            &Seen::Nothing
        }
    }

    /// The calls that a function has had by now.
    fn calls(&self, port: u32) -> &'o [u32] {
        let Seen::Calls(calls) = self.seen(port) else {
            return &[];
        };
        &calls
            [..calls.partition_point(|&call| self.observer.ports[call as usize].made < self.until)]
    }

    fn expand(&mut self, item: Item) -> Vec<Item> {
        let text = |text: &str| Item::Text(text.into());
        match item {
            Item::Text(text) => {
                self.text += &text;
                Vec::new()
            }
            Item::Port(port, level) => match (self.seen(port), self.calls(port).len()) {
                (Seen::Value(value, first), _) => data(value, *first, level),
                (_, 0) => vec![text("_")],
                (_, before) => vec![
                    text("{ "),
                    Item::Calls {
                        function: port,
                        before,
                        earlier: Vec::new(),
                    },
                    text(" }"),
                ],
            },
            Item::Calls {
                function,
                before,
                earlier,
            } => {
                let call = self.calls(function)[before - 1];
                let arguments = [&earlier[..], &[call]].concat();
                // A curried function is shown as one function of several arguments.
                let mut items = match self.calls(call + 1).len() {
                    0 => {
                        let arguments = arguments
                            .into_iter()
                            .flat_map(|port| [Item::Port(port, Level::Argument), text(" ")]);
                        [text("\\ ")]
                            .into_iter()
                            .chain(arguments)
                            .chain([text("-> "), Item::Port(call + 1, Level::Open)])
                            .collect()
                    }
                    before => vec![Item::Calls {
                        function: call + 1,
                        before,
                        earlier: arguments,
                    }],
                };
                if before > 1 {
                    items.extend([
                        text(", "),
                        Item::Calls {
                            function,
                            before: before - 1,
                            earlier,
                        },
                    ]);
                }
                items
            }
        }
    }
}

fn data(value: &Val, first: u32, level: Level) -> Vec<Item> {
    let (kind, count) = (value.shape(), value.children().len() as u32);
    let name = shape::constructor(kind);
    let children = |open: &str,
                    labels: &mut dyn Iterator<Item = String>,
                    level: Level,
                    close: &str|
     -> Vec<Item> {
        let children = labels
            .zip(first..first + count)
            .flat_map(|(label, port)| [Item::Text(label), Item::Port(port, level)]);
        [Item::Text(open.into())]
            .into_iter()
            .chain(children)
            .chain([Item::Text(close.into())])
            .collect()
    };
    let separated = |between: [&'static str; 2]| {
        [""].into_iter()
            .chain(between.into_iter().cycle())
            .map(String::from)
    };
    let (own, mut items) = match value {
        _ if kind == "Nil" => (Level::Argument, vec![Item::Text("[]".into())]),
        _ if kind == "Cons 0 1" => (
            Level::Open,
            vec![
                Item::Port(first, Level::Head),
                Item::Text(" : ".into()),
                Item::Port(first + 1, Level::Open),
            ],
        ),
        Val::List(_) => (
            Level::Argument,
            children("[", &mut separated([", "; 2]), Level::Open, "]"),
        ),
        Val::Tuple(_) => (
            Level::Argument,
            children("(", &mut separated([", "; 2]), Level::Open, ")"),
        ),
        Val::Map(_) => (
            Level::Argument,
            children("{", &mut separated([": ", ", "]), Level::Open, "}"),
        ),
        _ if shape::is_positional(kind) => (
            Level::Head,
            children(
                name,
                &mut std::iter::repeat(" ".into()),
                Level::Argument,
                "",
            ),
        ),
        _ if count > 0 => {
            let mut labels = separated([","; 2])
                .zip(shape::fields(kind))
                .map(|(comma, field)| format!("{comma} {field}: "));
            (
                Level::Head,
                children(&format!("{name} {{"), &mut labels, Level::Open, " }"),
            )
        }
        scalar!() | part!() | Val::Data(_) => {
            let text = readable(value, VALUE_BYTES);
            (
                if text.starts_with('-') {
                    Level::Head
                } else {
                    Level::Argument
                },
                vec![Item::Text(text)],
            )
        }
    };
    if own < level {
        items.insert(0, Item::Text("(".into()));
        items.push(Item::Text(")".into()));
    }
    items
}
