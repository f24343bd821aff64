//! The call-by-value machine of *Explicit Auditing*, and its extensions. `rules` is figure 5.

mod call;
mod chain;
mod delay;
mod direct;
mod extension;
mod frame;
mod history;
mod influence;
mod inspect;
mod matching;
pub(crate) mod observe;
mod routine;
mod rules;
mod shortcut;
pub(crate) mod trace;
mod unit;
pub(crate) mod watch;

use std::collections::LinkedList;
use std::mem;

use cau_syntax::fuel::TICKS_PER_CALL;
#[cfg(feature = "records")]
pub(crate) use direct::value_in_unit;
use frame::Frame;
use influence::Tracker;
use observe::Observer;
use unit::OpenUnit;
use watch::{Event, Watcher};

use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::{self, Shared};
use crate::base::limits::{Budget, Limit, Limits};
use crate::program::{Alias, Program, TermId};
use crate::trail::{MAX_PAIRS, Node, Rule};
use crate::value::{Closure, Env, Influence, Scope, Spares, Val};

/// What a run works out besides its value and its named steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Values,
    Trails,
    /// What history queries need.
    Influence,
    Everything,
}

impl Detail {
    pub const ALL: [Self; 4] = [
        Self::Values,
        Self::Trails,
        Self::Influence,
        Self::Everything,
    ];

    pub fn and(self, other: Self) -> Self {
        Self::ALL[self as usize | other as usize]
    }

    pub fn has(self, other: Self) -> bool {
        self.and(other) == self
    }
}

/// Refining a program and following influence cost no fuel, since they must not change where a run
/// ends. This many ticks, and as many as the fuel has, bound that work instead.
const MOST_UNPAID_WORK: u64 = 1 << 24;

/// How a run's answers are found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Asking {
    /// One after the other.
    InOrder,
    /// The same, but a routine too must say what it asks, as a block does.
    WithArguments,
    /// By what is asked, since the run is not the recorded one.
    ByArguments,
}

/// Where host calls get their results: from the host, or from the journal of an earlier run.
pub(crate) trait Answers {
    /// The result, and what chose the units and functions in it.
    fn answer(&mut self, name: &str, site: u32, arguments: &[Val]) -> Fallible<(Val, Influence)>;

    /// Whether an input or an answer so far may hold unevaluated arguments.
    fn may_suspend(&self) -> bool;

    /// If history queries see every influence, the aliases that they know.
    fn aliases(&self) -> Option<&[Alias]>;

    /// Notes that a query has seen more than the trail would have told it.
    fn saw_influence(&mut self) {}

    fn asking(&self) -> Asking {
        Asking::InOrder
    }

    /// Takes an answer that the machine has worked out itself, or the failure of a call.
    fn supply(&mut self, _answer: Result<&Val, ErrorKind>) {}

    /// Notes that an overflow in a routine has wrapped around.
    fn saw_wrap(&mut self) {}

    /// Notes what a history query has said.
    fn saw_query(&mut self, _answer: bool) {}

    /// Notes that Rust has left the sign of a zero open.
    fn saw_open_zero(&mut self) {}

    /// Whether the run panicked at an overflow. Otherwise any overflow in a routine wrapped. In one
    /// that a block has called, a panic would have left no run.
    fn ends_at_overflow(&self, _is_whole_run: bool) -> bool {
        false
    }

    /// How many bytes of the memory limit are in use before the run starts.
    fn memory_taken(&self) -> u64 {
        0
    }

    /// How the run that got these answers computed.
    fn dialect(&self) -> Dialect {
        Dialect::STANDARD
    }
}

/// Who looks on while the machine runs.
#[derive(Default)]
pub(crate) struct Audience<'w> {
    pub watcher: Option<&'w mut dyn Watcher>,
    pub observer: Option<&'w mut Observer>,
}

enum Next {
    Eval(TermId, Env),
    Return(Val),
}

struct Machine<'r, 'w> {
    /// The program and inputs that the current term belongs to.
    scope: Shared<Scope>,
    /// The scope of the run itself, whose host functions can be called.
    home: usize,
    /// What has happened to the current term so far.
    trail: Node,
    frames: Vec<Frame>,
    values: Vec<Val>,
    /// How many of `frames` stand for no term, and so do not count in the stack's height.
    passing_frames: usize,
    /// The height at each call that waits for its result.
    calls: Vec<usize>,
    calls_made: u64,
    spares: Spares,
    unit: OpenUnit,
    /// A list, since doubling a vector of these could overshoot the memory limit by a gigabyte.
    outer_units: LinkedList<OpenUnit>,
    detail: Detail,
    /// Whether small terms may be evaluated in one go: nothing watches, nothing is suspended.
    shortcuts: bool,
    /// Whether no attempt to run a function directly has failed.
    may_run_directly: bool,
    limits: Limits,
    budget: Budget,
    /// For the work that costs no fuel.
    allowance: Budget,
    tracker: Option<Box<Tracker>>,
    /// Trail nodes of the units other than `unit`.
    other_nodes: usize,
    /// Bytes that neither `heap::held` nor the fields above account for.
    other_bytes: usize,
    heap_at_start: isize,
    answers: &'r mut dyn Answers,
    audience: &'r mut Audience<'w>,
    tracer: Option<&'r mut trace::Tracer<'w>>,
}

/// Evaluates the scope's main term. Also gives what its value depends on, if that is followed.
pub(crate) fn run(
    scope: Shared<Scope>,
    limits: Limits,
    detail: Detail,
    answers: &mut dyn Answers,
    audience: &mut Audience<'_>,
) -> Fallible<(Val, Influence)> {
    let mut machine: Machine<'_, '_> = Machine::new(&scope, limits, detail, answers, audience);
    let value = machine.run()?;
    machine.within(machine.check_work(), &scope.program, Program::MAIN)?;
    let influence = machine.tracker.map(|tracker| tracker.finish());
    Ok((value, influence.unwrap_or_default()))
}

impl<'r, 'w> Machine<'r, 'w> {
    fn new(
        scope: &Shared<Scope>,
        limits: Limits,
        detail: Detail,
        answers: &'r mut dyn Answers,
        audience: &'r mut Audience<'w>,
    ) -> Self {
        let tracker = detail.has(Detail::Influence).then(Tracker::new);
        let unpaid = limits
            .get(Limit::Fuel)
            .saturating_add(MOST_UNPAID_WORK / TICKS_PER_CALL);
        Self {
            home: scope.address(),
            shortcuts: scope.is_strict()
                && !answers.may_suspend()
                && audience.watcher.is_none()
                && tracker.is_none(),
            may_run_directly: true,
            scope: scope.clone(),
            trail: Node::REFL,
            frames: Vec::new(),
            values: Vec::new(),
            passing_frames: 0,
            calls: Vec::new(),
            calls_made: 0,
            spares: Spares::default(),
            unit: OpenUnit::default(),
            outer_units: LinkedList::new(),
            detail,
            limits: limits.trail_size(limits.get(Limit::TrailSize).min(MAX_PAIRS)),
            budget: Budget::new(&limits).in_dialect(answers.dialect()),
            allowance: Budget::new(&limits.fuel(unpaid)).in_dialect(answers.dialect()),
            tracker,
            other_nodes: 0,
            other_bytes: 0,
            heap_at_start: heap::held().wrapping_sub_unsigned(answers.memory_taken() as usize),
            answers,
            audience,
            tracer: None,
        }
    }

    fn run(&mut self) -> Fallible<Val> {
        let mut next = Next::Eval(Program::MAIN, Env::EMPTY);
        loop {
            let scope = self.scope.clone();
            let program: &Program = &scope.program;
            while self.scope.address() == scope.address() {
                next = match next {
                    Next::Eval(term, env) if self.shortcuts => {
                        self.take_shortcuts(program, term, env)?
                    }
                    Next::Eval(term, env) => self.eval(program, term, env)?,
                    Next::Return(value) => {
                        let height = self.height();
                        if let Some(watcher) = &mut self.audience.watcher {
                            watcher.leave(&value, height);
                        }
                        self.track(|tracker| tracker.leave(height));
                        self.calls.pop_if(|call| *call == height);
                        match self.frames.pop() {
                            Some(frame) => self.resume_quickly(program, frame, value)?,
                            None => return Ok(value),
                        }
                    }
                };
            }
        }
    }

    fn start(&mut self, program: &Program, term: TermId) {
        self.report(Event::Enter(term));
        let height = self.height();
        self.track(|tracker| tracker.enter(program.kind(term), height));
    }

    #[inline(always)]
    fn variable(&mut self, env: &Env, index: u32) -> Val {
        let binding = env.get(index);
        self.track(|tracker| tracker.read(binding));
        binding.value.clone()
    }

    fn input(&mut self, index: u32) -> Val {
        if let (Some(tracker), Some(chosen)) =
            (&mut self.tracker, self.scope.influences.get(index as usize))
        {
            tracker.absorb(chosen);
        }
        self.scope.inputs[index as usize].clone()
    }

    /// The environment of a `let` or a `let!`, whose variable has just been bound.
    #[inline(always)]
    fn marked(&mut self, mut env: Env) -> Env {
        self.track(|tracker| {
            tracker.bind(&mut env);
            tracker.hand_on();
        });
        env
    }

    /// Starts a subterm's trail, and returns its parent's.
    #[inline]
    fn set_trail_aside(&mut self) -> Node {
        mem::replace(&mut self.trail, Node::REFL)
    }

    /// Records a step at a redex: `outer; congruence; rule`.
    #[inline]
    fn contract(&mut self, outer: Node, congruence: Node, rule: Rule) {
        let builder = &mut self.unit.builder;
        let before = builder.then(outer, congruence);
        self.trail = builder.step(before, rule);
    }

    /// Makes what runs next an operand of the current extension: `app(r, q)`, then `δ`.
    fn step_aside(&mut self, then: Frame) {
        let outer = self.set_trail_aside();
        self.frames.extend([then, Frame::Aside { outer }]);
    }

    fn finish_aside(&mut self, outer: Node, value: Val) -> Next {
        let operand = self.unit.builder.app(Node::REFL, self.trail);
        self.contract(outer, operand, Rule::Delta);
        Next::Return(value)
    }

    #[inline]
    fn pop_value(&mut self) -> Val {
        self.values
            .pop()
            .expect("each frame pops only the values that it pushed")
    }

    fn close(&self, term: TermId, env: Env) -> Shared<Closure> {
        Shared::new(Closure {
            scope: self.scope.clone(),
            term,
            env,
        })
    }

    /// Moves to the program that a closure came from, until the next value returns.
    #[inline]
    fn switch_to(&mut self, scope: &Shared<Scope>) {
        if scope.address() != self.scope.address() {
            let left = mem::replace(&mut self.scope, scope.clone());
            // In a tail call, the frame on top already says where to return.
            if !matches!(self.frames.last(), Some(Frame::Scope(_))) {
                self.push_passing(Frame::Scope(left));
            }
        }
    }

    fn return_to(&mut self, scope: Shared<Scope>, value: Val) -> Next {
        self.passing_frames -= 1;
        self.scope = scope;
        Next::Return(value)
    }

    #[inline]
    fn report(&mut self, event: Event<'_>) {
        if let Some(watcher) = &mut self.audience.watcher {
            watcher.event(event, &self.scope, self.frames.len() - self.passing_frames);
        }
    }

    #[inline(always)]
    fn track(&mut self, note: impl FnOnce(&mut Tracker)) {
        #[cold]
        #[inline(never)]
        fn apart(tracker: &mut Tracker, note: impl FnOnce(&mut Tracker)) {
            note(tracker);
        }
        if let Some(tracker) = &mut self.tracker {
            apart(tracker, note);
        }
    }

    /// A call at the height of the one that it is in is a tail call.
    #[inline]
    fn height(&self) -> usize {
        self.frames.len() - self.passing_frames
    }

    /// Pushes a frame that only passes a value on, so that observing changes no call's depth.
    fn push_passing(&mut self, frame: Frame) {
        self.passing_frames += 1;
        self.frames.push(frame);
    }

    #[inline]
    fn check_space(&self) -> Result<(), Limit> {
        if (self.other_nodes + self.unit.builder.size()) as u64 > self.limits.get(Limit::TrailSize)
        {
            return Err(Limit::TrailSize);
        }
        let bytes = heap::held().wrapping_sub(self.heap_at_start).max(0) as usize
            + self.other_bytes
            + self.tracker.as_ref().map_or(0, |tracker| tracker.bytes())
            + self.unit.bytes()
            + self.frames.capacity() * size_of::<Frame>()
            + self.values.capacity() * size_of::<Val>();
        if bytes as u64 > self.limits.get(Limit::Memory) {
            Err(Limit::Memory)
        } else {
            self.check_work()
        }
    }

    #[inline]
    fn check_work(&self) -> Result<(), Limit> {
        let allowed = self
            .limits
            .get(Limit::Fuel)
            .saturating_mul(TICKS_PER_CALL)
            .saturating_add(MOST_UNPAID_WORK);
        match &self.tracker {
            Some(tracker) if tracker.work() >= allowed => Err(Limit::Fuel),
            _ => Ok(()),
        }
    }

    /// Gives a limit that `check` met its message and position.
    #[inline]
    fn within(&self, check: Result<(), Limit>, program: &Program, term: TermId) -> Fallible<()> {
        check.map_err(|limit| {
            Fault::exceeded(limit, self.limits.get(limit)).at(program.position(term))
        })
    }
}

#[cold]
fn stuck(kind: ErrorKind, message: String, program: &Program, term: TermId) -> Box<Fault> {
    Fault::new(kind, message).at(program.position(term))
}

/// For a term where `Program::build` lets none of its kind stand.
#[cold]
fn out_of_place(program: &Program, term: TermId) -> Box<Fault> {
    stuck(
        ErrorKind::Format,
        "a term is out of place".into(),
        program,
        term,
    )
}
