//! Prints values and terms in `cau!` syntax, without recursion and within a budget.

mod operation;
mod pattern;
pub(crate) mod routine;
mod term;
mod value;

use std::borrow::Cow;
use std::fmt::{self, Write};

use cau_syntax::Precedence;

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

enum Item {
    Text(Cow<'static, str>),
    Name(Name),
    Term(Place, TermId, Precedence),
    Value(Val, Precedence),
    /// A container's children from this one on.
    Children(Val, usize),
    Trail(Trail),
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
    bytes_left: usize,
}

impl Printer<'_> {
    fn print(&mut self, first: Item, out: &mut dyn Write) -> fmt::Result {
        let (mut stack, mut items): (Vec<Item>, Vec<Item>) = (vec![first], Vec::new());
        let mut nodes_left = 4 * PRINTED_NODES;
        while let Some(item) = stack.pop() {
            let (own, needed) = match item {
                Item::Text(text) if self.write(&text, out)? => continue,
                Item::Name(name) if self.write(&name, out)? => continue,
                Item::Text(_) | Item::Name(_) => break,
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

    fn to_text(item: Item, replaced: &[(TermId, Val)], bytes: usize) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = Printer {
            exact: false,
            replaced,
            bytes_left: bytes,
        }
        .print(item, &mut text);
        text
    }
}

pub(crate) fn prefix(text: &str, bytes: usize) -> &str {
    (0..=bytes.min(text.len()))
        .rev()
        .find_map(|end| text.get(..end))
        .unwrap_or("")
}

/// The text in quotes, with everything that a terminal could act on escaped, cut if it is long.
pub(crate) fn quoted(text: &str, bytes: usize) -> String {
    let shown = prefix(text, bytes);
    format!(
        "{shown:?}{}",
        if shown.len() < text.len() { "…" } else { "" }
    )
}

/// The same, without the quotes.
pub(crate) fn escaped(text: &str, bytes: usize) -> String {
    let shown = prefix(text, bytes);
    let mut escaped: String =
        shown
            .split_inclusive(['"', '\''])
            .fold(String::new(), |mut escaped, piece| {
                let plain = piece.trim_end_matches(['"', '\'']);
                escaped.extend(plain.escape_debug().chain(piece[plain.len()..].chars()));
                escaped
            });
    if shown.len() < text.len() {
        escaped.push('…');
    }
    escaped
}

/// The value with its closures read back and its trails written out.
pub(crate) fn exact(value: &Val, out: &mut dyn Write) -> fmt::Result {
    Printer {
        exact: true,
        replaced: &[],
        bytes_left: EXACT_BYTES,
    }
    .print(Item::Value(value.clone(), Precedence::Open), out)
}

pub(crate) fn readable(value: &Val, bytes: usize) -> String {
    Printer::to_text(Item::Value(value.clone(), Precedence::Open), &[], bytes)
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
    let place = Place {
        scope: scope.clone(),
        env: None,
        bound: 0,
        is_in_value: false,
    };
    Printer::to_text(Item::Term(place, term, Precedence::Block), replaced, bytes)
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
