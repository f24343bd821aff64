//! What the running copy of an audited function calls.

use super::journal::with;
use super::routine::{Action, Routine, UNTAPPED};
use super::select::{Extent, Hidden, Recorder, Witness, option};
use crate::border::data::Encoder;
use crate::program::routine::LEFT;
use crate::run::Token;

/// Notes, when it is dropped, that the macro at this site has returned from its function.
pub struct Watch(Option<u32>);

impl Watch {
    /// The macro has come to its end.
    #[inline(always)]
    pub fn stay(self) {
        std::mem::forget(self);
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(site) = self.0.filter(|_| !std::thread::panicking()) {
            with(|journal| {
                journal.answer(site, |out| out.object(&LEFT, |_| Some(())));
                journal.is_left = true;
            });
        }
    }
}

impl Routine {
    #[inline(always)]
    pub(super) fn has_taps(&self) -> bool {
        !std::ptr::eq(self, &raw const UNTAPPED)
    }

    /// Whether the node's value is recorded at all.
    #[inline(always)]
    pub fn is_tapped(&self, node: usize) -> bool {
        self.has_taps() && !matches!(self.nodes[node].action, Action::Keep)
    }

    /// The tap after a call. Says whether it was a host call, whose changes must follow.
    #[inline(always)]
    pub fn after<T, R: Recorder<T>>(&'static self, node: usize, _: Witness<R>, value: &T) -> bool {
        self.has_taps() && self.tap::<T, R>(node, value)
    }

    #[inline]
    fn tap<T, R: Recorder<T>>(&'static self, node: usize, value: &T) -> bool {
        let own = &self.nodes[node];
        !own.is_silent
            && self.note(node, &|out| {
                if own.is_secret {
                    Hidden::record(value, out)
                } else {
                    R::record(value, out)
                }
            })
    }

    fn note(&'static self, node: usize, record: &dyn Fn(&mut Encoder) -> Option<()>) -> bool {
        let was_host: Option<bool> = with(|journal| {
            let (was_host, is_left): (bool, bool) = (
                journal.was_host(self, node),
                std::mem::take(&mut journal.is_left),
            );
            match (was_host, is_left) {
                (true, _) => journal.answer(self.site(node), record),
                (false, true) => journal.write(Some(0), record),
                (false, false) => journal.commit(),
            }
            was_host
        });
        was_host == Some(true) && self.nodes[node].has_changes
    }

    /// Whether the order of the node's first operand is recorded.
    #[inline]
    pub fn is_ordered(&self, node: usize) -> bool {
        self.has_taps() && self.nodes[node].is_ordered
    }

    /// Records that order.
    pub fn order<T, R: Recorder<T>>(&self, node: usize, _: Witness<R>, keyed: &T) {
        with(|journal| journal.answer(self.site(node), |out| R::record(keyed, out)));
    }

    /// Begins a macro that may return from the function.
    pub fn watch(&self, node: usize) -> Watch {
        Watch(self.has_taps().then(|| self.site(node)))
    }

    /// The tap at the start of a `for` loop's round.
    #[inline(always)]
    pub fn round<T, R: Recorder<T>>(&'static self, node: usize, _: Witness<R>, item: &T) {
        if self.has_taps() {
            self.note(node, &|out| option(Some(item), out, R::record));
        }
    }

    /// The tap after a `for` loop.
    #[inline(always)]
    pub fn end(&'static self, node: usize) {
        if self.has_taps() {
            self.note(node, &|out| out.value(&None::<()>));
        }
    }

    /// Begins the list of the operands that a host call may have changed.
    pub fn changes(&self, node: usize, are_read: &[bool]) {
        let count: u32 = are_read.iter().map(|&own| u32::from(own)).sum();
        with(|journal| journal.write(Some(self.site(node)), |out| out.token(Token::List(count))));
    }

    /// One of those.
    pub fn changed<T, R: Recorder<T>>(&self, node: usize, operand: u32, _: Witness<R>, value: &T) {
        let is_secret: bool = self.nodes[node].secret_operands.contains(&operand);
        let record = |out: &mut Encoder| {
            out.token(Token::Tuple(2))
                .and(out.value(&operand))
                .and_then(|()| {
                    if is_secret {
                        Hidden::record(value, out)
                    } else {
                        R::record(value, out)
                    }
                })
        };
        with(|journal| journal.write(None, record));
    }
}

impl<R> Witness<R> {
    /// Whether this recorder keeps anything of the type that the other stands for.
    pub fn keeps<T>(self, _: Witness<T>) -> bool
    where
        R: Recorder<T>,
    {
        R::EXTENT != Extent::Nothing
    }
}
