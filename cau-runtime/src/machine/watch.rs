//! What the machine tells a watcher.

use crate::base::heap::Shared;
use crate::program::routine::NodeId;
use crate::program::{Delay, Name, TermId};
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

    /// A routine's note with its value, or a warning.
    fn mark(&mut self, label: &Name, value: Option<Val>);

    /// The most that one value or expression takes.
    fn text_bytes(&self) -> usize;

    /// How far the run has come, in the watcher's own count.
    fn clock(&self) -> u64;
}
