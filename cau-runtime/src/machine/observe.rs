//! `observe`: notes what a run demands of a value, without changing what it evaluates.
//!
//! Each child of an observed value has a port. Children that may never be demanded are wrapped, and
//! fill their port when they are.

use super::frame::Frame;
use super::{Machine, Next};
use crate::base::heap::Shared;
use crate::program::{Name, TermId};
use crate::value::{Env, Observed, Val};

pub(crate) enum Seen {
    Nothing,
    /// A value, with the ports of its children from this one on.
    Value(Val, u32),
    /// The argument's port for each call. The result's port follows it.
    Calls(Vec<u32>),
}

pub(crate) struct Port {
    pub seen: Seen,
    /// The watcher's clock when it was made.
    pub made: u64,
    pub filled: u64,
}

#[derive(Default)]
pub(crate) struct Observer {
    pub ports: Vec<Port>,
    /// Each `observe` that ran, with its port.
    pub roots: Vec<(Name, u32)>,
}

impl Machine<'_, '_> {
    fn clock(&self) -> u64 {
        self.audience
            .watcher
            .as_ref()
            .map_or(0, |watcher| watcher.clock())
    }

    /// Returns the first of `count` new ports.
    fn new_ports(&mut self, count: usize) -> u32 {
        let time = self.clock();
        let Some(observer) = &mut self.audience.observer else {
            return 0;
        };
        let first = observer.ports.len() as u32;
        observer.ports.extend((0..count).map(|_| Port {
            seen: Seen::Nothing,
            made: time,
            filled: time,
        }));
        self.other_bytes += 2 * count * size_of::<Port>();
        first
    }

    fn port(&mut self, port: u32) -> &mut Port {
        let observer = self
            .audience
            .observer
            .as_mut()
            .expect("ports exist only under an observer");
        &mut observer.ports[port as usize]
    }

    pub(super) fn start_observing(&mut self, label: &Name, body: TermId, env: Env) -> Next {
        let port = self.new_ports(1);
        if let Some(observer) = &mut self.audience.observer {
            observer.roots.push((label.clone(), port));
            self.push_passing(Frame::Observe(port));
            self.shortcuts = false;
        }
        Next::Eval(body, env)
    }

    pub(super) fn finish_observing(&mut self, port: u32, value: Val) -> Next {
        self.passing_frames -= 1;
        Next::Return(self.observe(value, port))
    }

    /// Takes one wrapper off a value that is about to be evaluated.
    pub(super) fn unwrap_observed(&mut self, value: Val) -> Val {
        let Val::Observed(observed) = &value else {
            return value;
        };
        self.push_passing(Frame::Observe(observed.port));
        observed.value.clone()
    }

    /// Notes a call of an observed function, and returns the argument to pass.
    pub(super) fn observe_call(&mut self, function: u32, argument: Val) -> Val {
        let call = self.new_ports(2);
        if let Seen::Calls(calls) = &mut self.port(function).seen {
            calls.push(call);
        }
        self.push_passing(Frame::Observe(call + 1));
        if self.scope.is_strict() {
            self.observe(argument, call)
        } else {
            wrap(argument, call, true)
        }
    }

    /// Fills the port, and returns the value with its functions and delayed children wrapped.
    pub(super) fn observe(&mut self, value: Val, port: u32) -> Val {
        // Containers whose children are under way, with the port of their first.
        let mut open: Vec<(Val, u32, Vec<Val>)> = Vec::new();
        let mut next = Some((value, port));
        loop {
            let done = match next.take() {
                Some((value, port)) => match self.fill(&value, port) {
                    // Past the memory limit the run is about to end, and shared children could
                    // take for ever to unfold.
                    Err(first) if self.check_space().is_ok() => {
                        open.push((value, first, Vec::new()));
                        None
                    }
                    Err(_) => Some(value),
                    Ok(wrapped) => Some(wrapped),
                },
                None => open
                    .pop()
                    .map(|(container, _, children)| container.with_children(children)),
            };
            let Some((container, first, children)) = open.last_mut() else {
                return done.unwrap_or(Val::Nothing);
            };
            children.extend(done);
            let is_lazy =
                !self.scope.is_strict() && matches!(container, Val::Data(_) | Val::Tuple(_));
            while let Some(child) = container.children().get(children.len()).cloned() {
                let port = *first + children.len() as u32;
                if !is_lazy {
                    next = Some((child, port));
                    break;
                }
                children.push(wrap(child, port, true));
            }
        }
    }

    /// Gives the value to go on with, or for a container the port of its first child.
    fn fill(&mut self, value: &Val, port: u32) -> Result<Val, u32> {
        if let Val::Delayed(..) = value.unobserved() {
            return Ok(wrap(value.clone(), port, value.is_suspended()));
        }
        let is_function = matches!(value.unobserved(), Val::Function(_));
        // Work that is done again fills the same ports, so they hold all that was ever demanded.
        let seen = &self.port(port).seen;
        let first = if is_function && matches!(seen, Seen::Calls(_)) {
            0
        } else if let Seen::Value(seen, first) = seen
            && !is_function
            && seen.children().len() == value.children().len()
        {
            *first
        } else {
            let first = self.new_ports(value.children().len());
            let seen = if is_function {
                Seen::Calls(Vec::new())
            } else {
                Seen::Value(value.clone(), first)
            };
            let (made, filled) = (self.port(port).made, self.clock());
            *self.port(port) = Port { seen, made, filled };
            first
        };
        match value.children() {
            _ if is_function => Ok(wrap(value.clone(), port, value.is_suspended())),
            [] => Ok(value.clone()),
            _ => Err(first),
        }
    }
}

fn wrap(value: Val, port: u32, pending: bool) -> Val {
    Val::Observed(Shared::new(Observed {
        value,
        port,
        pending,
    }))
}
