//! What the machine tells a watcher.

use crate::base::heap::Shared;
use crate::program::{Delay, TermId};
use crate::value::{Closure, Env, Scope, Val};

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

/// Whatever starts at some height of the stack ends with the next value that leaves that height.
/// So a watcher needs no frames of its own, and tail calls stay tail calls.
pub(crate) trait Watcher {
    fn event(&mut self, event: Event<'_>, scope: &Shared<Scope>, height: usize);

    fn leave(&mut self, value: &Val, height: usize);

    /// How far the run has come, in the watcher's own count.
    fn clock(&self) -> u64;
}
