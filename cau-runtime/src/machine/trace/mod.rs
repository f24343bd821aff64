//! Traced runs, which note what each value came from.
//!
//! Routines run as always, on marked values. Blocks have an evaluator of their own here, since the
//! machine's values have no room for a mark; whoever traces a run checks its result against the tape.

mod block;
mod chain;
mod graph;
mod operation;
mod pattern;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use graph::{Evaluation, Graph, Key, Outline, Source};

use super::routine::Effects;
use super::watch::Site;
use super::{Answers, Asking, Audience, Detail, Machine};
use crate::base::dialect::Dialect;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::Shared;
use crate::base::limits::{Budget, Limit, Limits};
use crate::print::quoted;
use crate::program::routine::NodeId;
use crate::program::{Alias, Program};
use crate::value::mark::{self, Mark};
use crate::value::{Datum, Influence, Scope, Tag, Val, unfit};

/// The shape of a unit in a traced run.
pub(crate) const UNIT: &str = "<unit> 0";
/// That of a block's function or delayed value, whose field is its number.
pub(crate) const CLOSURE: &str = "<function> 0";
/// How many values a step keeps of its own.
const KEPT_VALUES: usize = 12;
/// Tracing recurses, and only with these features does the stack grow on the heap.
const MOST_OPEN: usize = if cfg!(any(feature = "audited", feature = "records")) {
    30_000
} else {
    64
};

/// Where a traced run gets its answers.
pub(crate) trait Feed {
    fn answer(
        &mut self,
        graph: &mut Graph,
        name: &str,
        arguments: &[Val],
        is_source: bool,
    ) -> Fallible<Datum>;

    /// What the next history query said in the recorded run.
    fn query(&mut self) -> Option<bool>;
}

/// One run that is being traced.
pub(crate) struct Tracer<'t> {
    graph: &'t mut Graph,
    feed: &'t mut dyn Feed,
    /// The run whose code is running. A function may come from another.
    run: u32,
    current: Mark,
    /// Where the marks start that the current step has read.
    reads_from: usize,
    depth: usize,
    /// What has decided on jumps out of the current function, loop or labelled block.
    pub(super) jumps: Mark,
    effects: FxHashMap<NodeId, Rc<Effects>>,
}

/// A step that has begun, and what was current before it.
pub(super) struct Open {
    step: Mark,
    around: (Mark, usize),
}

#[cold]
pub(crate) fn untraceable() -> Box<Fault> {
    Fault::new(ErrorKind::Format, "this run cannot be traced")
}

/// What a traced run is held to, besides its answers.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub limits: Limits,
    pub dialect: Dialect,
    /// Whether an overflow in a routine wraps around.
    pub wraps: bool,
}

impl Answers for Terms {
    fn answer(&mut self, _: &str, _: u32, _: &[Val]) -> Fallible<(Val, Influence)> {
        Err(unfit())
    }

    fn may_suspend(&self) -> bool {
        false
    }

    fn aliases(&self) -> Option<&[Alias]> {
        None
    }

    fn asking(&self) -> Asking {
        Asking::ByArguments
    }

    fn ends_at_overflow(&self, _: bool) -> bool {
        !self.wraps
    }

    fn dialect(&self) -> Dialect {
        self.dialect
    }
}

/// Runs the program of `graph.runs[run]` on its inputs. A failure comes with the step of all that led to it.
pub(crate) fn run(
    graph: &mut Graph,
    run: u32,
    feed: &mut dyn Feed,
    mut terms: Terms,
) -> Result<Datum, (Box<Fault>, Mark)> {
    let (scope, reads_from): (Shared<Scope>, usize) =
        (graph.runs[run as usize].scope.clone(), mark::noted());
    let (current, depth, jumps, effects) = Default::default();
    let mut tracer: Tracer<'_> = Tracer {
        graph,
        feed,
        run,
        current,
        reads_from,
        depth,
        jumps,
        effects,
    };
    let (limits, mut audience): (Limits, Audience<'_>) = (terms.limits, Audience::default());
    let mut machine: Machine<'_, '_> =
        Machine::new(&scope, limits, Detail::Values, &mut terms, &mut audience);
    machine.tracer = Some(&mut tracer);
    let result: Fallible<Datum> =
        block::Evaluator::new(&mut machine).eval(Program::MAIN, block::Env::EMPTY);
    drop(machine);
    let causes: Vec<Mark> = mark::take_noted(reads_from);
    result.map_err(|fault| (fault, tracer.graph.step(Mark::NONE, &causes)))
}

impl Tracer<'_> {
    pub(super) fn current(&self) -> Mark {
        self.current
    }

    pub(super) fn input(&self, index: usize) -> Option<Datum> {
        self.graph.runs[self.run as usize]
            .inputs
            .get(index)
            .cloned()
    }

    pub(super) fn answer(
        &mut self,
        name: &str,
        arguments: &[Val],
        is_source: bool,
    ) -> Fallible<Datum> {
        self.feed.answer(self.graph, name, arguments, is_source)
    }

    pub(super) fn effects(&mut self, id: NodeId, find: impl FnOnce() -> Effects) -> Rc<Effects> {
        self.effects
            .entry(id)
            .or_insert_with(|| Rc::new(find()))
            .clone()
    }

    pub(super) fn open(&mut self, site: Site) -> Fallible<Open> {
        if self.depth == MOST_OPEN || self.graph.is_full() {
            return Err(Fault::exceeded(Limit::Memory, 0));
        }
        let step: Mark = self.graph.begin(self.run, site, self.current);
        let around: (Mark, usize) = (
            std::mem::replace(&mut self.current, step),
            self.read_from(mark::noted()),
        );
        self.depth += 1;
        Ok(Open { step, around })
    }

    /// Gives where the marks started before.
    pub(super) fn read_from(&mut self, start: usize) -> usize {
        std::mem::replace(&mut self.reads_from, start)
    }

    fn end(&mut self, Open { step, around }: Open, from: Mark, value: Option<Val>) -> Mark {
        self.graph
            .finish(step, from, &mark::take_noted(self.reads_from), value);
        ((self.current, self.reads_from), self.depth) = (around, self.depth - 1);
        step
    }

    pub(super) fn close(&mut self, open: Open, mut value: Datum, budget: &Budget) -> Datum {
        if let (Ok(truth), true) = (value.bare().truth(), self.graph.is_forced(open.step)) {
            value = Datum::from(!truth).marked(value.via(), Mark::NONE);
        }
        let (step, outline): (Mark, Mark) =
            (self.close_place(open, &value, budget), value.outline());
        value.marked(step, outline)
    }

    /// Ends a step whose value stays where it is.
    pub(super) fn close_place(&mut self, open: Open, value: &Datum, budget: &Budget) -> Mark {
        let shown: Val = mark::unread(|| value.to_val(&mut { KEPT_VALUES }, budget));
        self.graph.steps[open.step.index()].outline = value.outline();
        self.end(open, value.via(), Some(shown))
    }

    /// Ends a step that has jumped or failed. A failure depends on all the steps that it ends.
    pub(super) fn abandon(&mut self, open: Open, has_failed: bool) {
        let step: Mark = self.end(open, Mark::NONE, None);
        mark::note(if has_failed { step } else { Mark::NONE });
    }

    /// One mark for all that the current step has read.
    pub(super) fn read_so_far(&mut self) -> Mark {
        let all: Mark = match mark::take_noted(self.reads_from)[..] {
            [] => Mark::NONE,
            ref several => self.graph.step(Mark::NONE, several),
        };
        mark::note(all);
        all
    }

    pub(super) fn join(&mut self, one: Mark, other: Mark) -> Mark {
        if one == Mark::NONE || other == Mark::NONE {
            one.max(other)
        } else {
            self.graph.step(Mark::NONE, &[one, other])
        }
    }

    /// The value, which from now on also depends on `cause`.
    pub(super) fn link(&mut self, value: Datum, cause: Mark) -> Datum {
        if cause == Mark::NONE {
            return value;
        }
        let (via, outline): (Mark, Mark) =
            (self.graph.step(value.via(), &[cause]), value.outline());
        value.marked(via, outline)
    }

    /// The container without its marks. Of a map's keys, only this one counts as read.
    pub(super) fn look_up(&mut self, container: &Datum, key: &Datum) -> Datum {
        let (Datum::Group(Tag::Map, _), Ok(key), Some(map)) = (
            container.bare(),
            key.text(),
            self.graph.source_of(container.outline()),
        ) else {
            return container.seen().clone();
        };
        let source: Source = Source {
            path: format!("{}[{}]", map.path, quoted(key, usize::MAX)),
            outline: Outline::Key,
            value: Val::Nothing,
            ..*map
        };
        mark::note(self.graph.source(source));
        container.through().clone()
    }
}
