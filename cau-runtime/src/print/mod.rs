//! Prints values and terms in `cau!` syntax, without recursion and within a budget.

mod control;
mod difference;
mod marks;
mod operation;
mod pattern;
pub(crate) mod routine;
#[cfg(feature = "records")]
pub(crate) mod rule;
#[cfg(feature = "records")]
mod sheet;
pub(crate) mod sugar;
mod term;
mod text;
mod value;

use std::borrow::Cow;
use std::fmt::{self, Write};

use cau_syntax::Precedence;

pub(crate) use difference::{MAX_COMPARED, difference, is_transparent, step_to};
use marks::{Mark, Marks};
#[cfg(feature = "records")]
pub(crate) use sheet::SheetLine;
pub(crate) use sugar::Receivers;
#[cfg(feature = "records")]
pub use text::harmless;
pub(crate) use text::{escaped, prefix, quoted};

use crate::base::heap::Shared;
use crate::program::{Name, TermId};
use crate::trail::{PRINTED_NODES, Trail};
use crate::value::{Env, Scope, Val};

/// Shared values can be exponentially long in print, so even an exact one stops somewhere.
const EXACT_BYTES: usize = 32 << 20;
const BRIEF_BYTES: usize = 80;

/// Where a term's variables get their meaning.
#[derive(Clone)]
struct Place {
    scope: Shared<Scope>,
    /// With an environment, variables and inputs print as their values; without, as their names.
    env: Option<Env>,
    /// Binders passed since the environment.
    bound: u32,
    /// Nothing is replaced inside a closure, which may be the very value that replaces its term.
    is_in_value: bool,
}

impl Place {
    fn in_source(scope: &Shared<Scope>) -> Self {
        Self {
            scope: scope.clone(),
            env: None,
            bound: 0,
            is_in_value: false,
        }
    }
}

enum Item {
    Text(Cow<'static, str>),
    Name(Name),
    Term(Place, TermId, Precedence),
    Value(Val, Precedence),
    /// A container's children from this one on.
    Children(Val, usize),
    Trail(Trail),
    /// An operand's value. It was cut on its own, and takes no room from the rest.
    Operand(String),
    Mark(Mark),
}

impl From<&'static str> for Item {
    fn from(text: &'static str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Item {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<Mark> for Item {
    fn from(mark: Mark) -> Self {
        Self::Mark(mark)
    }
}

impl From<&Name> for Item {
    fn from(name: &Name) -> Self {
        Self::Name(name.clone())
    }
}

/// Appends each argument to a `Vec<Item>`.
macro_rules! put {
    ($items:expr, $($item:expr),+ $(,)?) => {{
        let items = [$($crate::print::Item::from($item)),+];
        $items.extend(items);
    }};
}
use put;

struct Printer<'p> {
    /// Exact printing shows trails and the paper's notation; the other kind is for people.
    exact: bool,
    /// Terms that print as these values.
    replaced: &'p [(TermId, Val)],
    receivers: Option<&'p Receivers>,
    bytes: usize,
    bytes_left: usize,
    /// Kept only for a rule that is laid out.
    marks: Option<Marks>,
}

impl Printer<'_> {
    fn readable(bytes: usize) -> Self {
        Self {
            exact: false,
            replaced: &[],
            receivers: None,
            bytes,
            bytes_left: bytes,
            marks: None,
        }
    }

    fn print(&mut self, mut stack: Vec<Item>, out: &mut dyn Write) -> fmt::Result {
        stack.reverse();
        let mut items: Vec<Item> = Vec::new();
        let mut nodes_left = 4 * PRINTED_NODES;
        while let Some(item) = stack.pop() {
            let (own, needed) = match item {
                Item::Text(text) if self.write(&text, out)? => continue,
                Item::Name(name) if self.write(&name, out)? => continue,
                Item::Text(_) | Item::Name(_) => break,
                Item::Operand(text) => {
                    out.write_str(&text)?;
                    continue;
                }
                Item::Mark(mark) => {
                    let offset: usize = self.bytes - self.bytes_left;
                    self.marks
                        .iter_mut()
                        .for_each(|all| all.push((offset, mark)));
                    continue;
                }
                Item::Trail(_) if nodes_left == 0 => return out.write_str("…"),
                Item::Trail(trail) => {
                    let allowed = nodes_left.min(PRINTED_NODES);
                    let mut unused = allowed;
                    trail.print(out, &mut unused)?;
                    nodes_left -= allowed - unused;
                    continue;
                }
                Item::Term(place, term, level) => {
                    (self.term(&place, term, level, &mut items), level)
                }
                Item::Value(value, level) => (self.value(&value, level, &mut items), level),
                Item::Children(container, index) => (
                    value::child(container, index, &mut items),
                    Precedence::Block,
                ),
            };
            if own < needed {
                items.insert(0, "(".into());
                put!(items, ")");
            }
            stack.extend(items.drain(..).rev());
        }
        Ok(())
    }

    /// Returns whether all of the text fitted.
    fn write(&mut self, text: &str, out: &mut dyn Write) -> Result<bool, fmt::Error> {
        let fitting = prefix(text, self.bytes_left);
        self.bytes_left -= fitting.len();
        out.write_str(fitting)?;
        if fitting.len() < text.len() {
            out.write_str("…")?;
        }
        Ok(fitting.len() == text.len())
    }

    fn text(&mut self, items: Vec<Item>) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = self.print(items, &mut text);
        text
    }
}

/// The value with its closures read back and its trails written out.
pub(crate) fn exact(value: &Val, out: &mut dyn Write) -> fmt::Result {
    let mut printer: Printer<'_> = Printer {
        exact: true,
        ..Printer::readable(EXACT_BYTES)
    };
    printer.print(vec![Item::Value(value.clone(), Precedence::Open)], out)
}

pub(crate) fn readable(value: &Val, bytes: usize) -> String {
    Printer::readable(bytes).text(vec![Item::Value(value.clone(), Precedence::Open)])
}

/// The same within other text: what is cut is closed again, so that the rest reads as the rest.
pub(crate) fn operand(value: &Val, bytes: usize) -> String {
    closed(value, Precedence::Open, bytes)
}

fn closed(value: &Val, level: Precedence, bytes: usize) -> String {
    let text: String = Printer::readable(bytes).text(vec![Item::Value(value.clone(), level)]);
    let Some(kept) = text.strip_suffix('…') else {
        return text;
    };
    // The first digits of an item would read as a smaller number.
    let is_of_number =
        |letter: char| !value.children().is_empty() && matches!(letter, '0'..='9' | '.' | '-');
    format!(
        "{}…{}",
        kept.trim_end_matches(is_of_number),
        value::closing(value)
    )
}

/// What each operand may take, of an expression that may take `bytes`.
pub(crate) fn operand_bytes(bytes: usize) -> usize {
    bytes / 2
}

pub(crate) fn brief(value: &Val) -> String {
    readable(value, BRIEF_BYTES)
}

/// A term as the source might have had it, with these subterms replaced by their values.
pub(crate) fn source(
    scope: &Shared<Scope>,
    term: TermId,
    replaced: &[(TermId, Val)],
    bytes: usize,
) -> String {
    source_knowing(scope, term, replaced, None, bytes)
}

/// The same, with the methods of `Option` and `Result` under their own names.
pub(crate) fn source_knowing(
    scope: &Shared<Scope>,
    term: TermId,
    replaced: &[(TermId, Val)],
    receivers: Option<&Receivers>,
    bytes: usize,
) -> String {
    let mut printer: Printer<'_> = Printer {
        replaced,
        receivers,
        ..Printer::readable(bytes)
    };
    printer.text(vec![Item::Term(
        Place::in_source(scope),
        term,
        Precedence::Block,
    )])
}

/// An operation with its first operands replaced by their values.
pub(crate) fn with_operands(scope: &Shared<Scope>, term: TermId, operands: &[Val]) -> String {
    let replaced: Vec<(TermId, Val)> = scope
        .program
        .children(term)
        .iter()
        .copied()
        .zip(operands.iter().cloned())
        .collect();
    source(scope, term, &replaced, 2 * BRIEF_BYTES)
}
