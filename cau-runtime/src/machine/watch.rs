//! What the machine tells a watcher.

use crate::base::heap::Shared;
use crate::program::routine::NodeId;
use crate::program::{Delay, Name, TermId, shape};
use crate::value::{Closure, Env, Scope, Val};

/// A place in a run's own program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Site {
    Term(TermId),
    Node(NodeId),
}

pub(crate) enum Event<'e> {
    /// A term starts.
    Enter(TermId),
    /// The body of this λ starts.
    Call(TermId, &'e Env),
    /// This arm is taken.
    Arm(TermId, &'e Env),
    Delay(&'e Shared<Closure>),
    Force {
        delay: Delay,
        cell: &'e Shared<Closure>,
        reused: bool,
    },
}

/// An `if`, a `match` or a block that is longer is told without its branches or statements, which
/// have steps of their own.
pub(crate) const LONGEST_CHOICE: usize = 100;

/// What a step of a routine is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Binding,
    Decision,
    Expression,
    Call,
    Answer,
    Loop,
    Round,
}

/// A step of a routine, in words.
#[derive(Default)]
pub(crate) struct Told {
    pub lead: String,
    /// The expression, and what it came to in turn.
    pub working: Vec<String>,
    pub remark: String,
    /// The expression or the arm, and whether it held or had a content. Rounds that agree in these
    /// went alike.
    pub turn: (Option<NodeId>, Option<bool>),
    /// Set if the expression is a note, with its label and its value.
    pub note: Option<(Name, Val)>,
}

/// Whether it is true, or has a content. `None` for a value that decides nothing by itself.
pub(crate) fn turn_of(value: &Val) -> Option<bool> {
    match (value, value.shape()) {
        (Val::Bool(truth), _) => Some(*truth),
        (_, shape::SOME | shape::OK) => Some(true),
        (_, shape::NONE | shape::ERR) => Some(false),
        _ => None,
    }
}

/// Names the arms that were tried in vain, in about so many bytes. Empty if there are none.
pub(crate) fn refusals(arms: impl Iterator<Item = String>, bytes: usize) -> String {
    let mut text: String = String::new();
    for arm in arms {
        if text.len() > bytes {
            return text + ", …";
        }
        text += if text.is_empty() {
            "no match for "
        } else {
            ", nor for "
        };
        text += &arm;
    }
    text
}

/// Whatever starts at some height of the stack ends with the next value that leaves that height.
/// So a watcher needs no frames of its own, and tail calls stay tail calls.
pub(crate) trait Watcher {
    fn event(&mut self, event: Event<'_>, scope: &Shared<Scope>, height: usize);

    fn leave(&mut self, value: &Val, height: usize);

    /// Begins a step of a routine, and says whether it is shown. If not, it is counted. Nothing is
    /// shown within a step that is hidden, and `is_told` is then `false`.
    fn open(&mut self, topic: Topic, scope: &Shared<Scope>, is_told: bool) -> bool;

    /// Ends the last step that is shown.
    fn close(&mut self, told: Told);

    /// A routine's note.
    fn note(&mut self, label: &Name, value: Val);

    /// Something that a routine's reader must know, and what it was about this time.
    fn warn(&mut self, warning: &Name, detail: String);

    /// A routine's node starts.
    fn evaluates(&mut self, node: NodeId, scope: &Shared<Scope>);

    /// How many more values may be copied to find where two of a routine's differ.
    fn room_to_compare(&mut self) -> &mut usize;

    /// The most that one value or expression takes.
    fn text_bytes(&self) -> usize;

    /// How far the run has come, in the watcher's own count.
    fn clock(&self) -> u64;
}
