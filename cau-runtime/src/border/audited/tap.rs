//! What the running copy of an audited function calls.

use super::assemble::Variant;
use super::journal::{Frame, Journal, Refused, with};
use super::link::{Action, Routine};
use super::resolve::is_called;
use super::select::{Extent, Hidden, Recorder, Witness, option};
use super::type_name::TypeName;
use crate::border::data::Encoder;
use crate::program::routine::LEFT;
use crate::run::Token;

/// A function or a closure that is running.
pub struct Activation {
    /// `None` if nothing is recorded.
    outer: Option<Frame>,
    routine: Option<&'static Routine>,
    is_root: bool,
}

impl Activation {
    /// Records a parameter, if `audit!` called this function.
    pub fn input<T, R: Recorder<T>>(&self, _: Witness<R>, value: &T) {
        if self.is_root {
            with(|journal| journal.write(None, |out| R::record(value, out)));
        }
    }
}

impl Drop for Activation {
    fn drop(&mut self) {
        let Some(outer) = self.outer else { return };
        with(|journal| {
            if std::thread::panicking() {
                journal.unwound.push(journal.frame.mark);
            } else {
                journal.unwound.clear();
            }
            let entered = self.routine.map_or(outer.entered, |own| {
                (outer.entered.0.saturating_add(1), Some(own))
            });
            (journal.frame, journal.depth) =
                (Frame { entered, ..outer }, journal.depth.saturating_sub(1));
        });
    }
}

/// Notes, when it is dropped, that the macro at this site has returned from its function.
pub struct Watch(u32);

impl Watch {
    /// The macro has come to its end.
    #[inline(always)]
    pub fn stay(self) {
        std::mem::forget(self);
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            with(|journal| {
                journal.answer(self.0, |out| out.object(&LEFT, |_| Some(())));
                journal.is_left = true;
            });
        }
    }
}

impl Routine {
    /// Begins a call of this function.
    pub fn enter(&'static self) -> Activation {
        let mut is_root: bool = false;
        let is_refused: Option<bool> = with(|journal| {
            if journal.depth == 0 && !journal.is_in_block {
                // An earlier one only computed an argument.
                *journal = Journal {
                    callee: journal.callee,
                    ..Journal::default()
                };
                is_root = self.is_called_as(journal.callee);
                journal.root = is_root.then_some(self);
                journal.fault = is_root
                    .then(|| self.program(&Variant::default()).err())
                    .flatten();
            }
            is_root && journal.fault.is_some()
        });
        if is_refused == Some(true) && cfg!(panic = "unwind") {
            std::panic::resume_unwind(Box::new(Refused));
        }
        let mut activation: Activation = self.closure();
        (activation.routine, activation.is_root) = (Some(self), is_root);
        activation
    }

    fn is_called_as(&self, callee: &'static str) -> bool {
        callee == self.listing.name || self.callee.get() == Some(&callee) || {
            let name: TypeName = TypeName::parse(callee);
            let is_own: bool = name.last() == self.listing.name
                && is_called(&self.name, name.owner().as_ref(), Some(&name));
            is_own.then(|| self.callee.get_or_init(|| callee)).is_some()
        }
    }

    /// Begins a call of a closure in this function.
    pub fn closure(&self) -> Activation {
        let outer: Option<Frame> = with(|journal| {
            let outer: Frame = journal.frame;
            journal.depth += 1;
            journal.commit();
            outer
        });
        Activation {
            outer,
            routine: None,
            is_root: false,
        }
    }

    /// Whether the node's value is recorded at all.
    #[inline]
    pub fn is_tapped(&self, node: usize) -> bool {
        !matches!(self.nodes[node].action, Action::Keep)
    }

    /// The tap after a call. Says whether it was a host call, whose changes must follow.
    #[inline]
    pub fn after<T, R: Recorder<T>>(&'static self, node: usize, _: Witness<R>, value: &T) -> bool {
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
        self.nodes[node].is_ordered
    }

    /// Records that order.
    pub fn order<T, R: Recorder<T>>(&self, node: usize, _: Witness<R>, keyed: &T) {
        with(|journal| journal.answer(self.site(node), |out| R::record(keyed, out)));
    }

    /// Begins a macro that may return from the function.
    pub fn watch(&self, node: usize) -> Watch {
        Watch(self.site(node))
    }

    /// The tap at the start of a `for` loop's round.
    pub fn round<T, R: Recorder<T>>(&'static self, node: usize, _: Witness<R>, item: &T) {
        self.note(node, &|out| option(Some(item), out, R::record));
    }

    /// The tap after a `for` loop.
    pub fn end(&'static self, node: usize) {
        self.note(node, &|out| out.value(&None::<()>));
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
