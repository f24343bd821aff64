//! What a result depends on.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::World;
use super::feed::{Tracing, parts};
use crate::base::fault::{Fallible, Fault};
use crate::base::limits::{Budget, Limit, Limits};
use crate::machine::trace::{CLOSURE, Graph, Key, Outline, Source, UNIT};
use crate::machine::watch::Site;
use crate::program::routine::OPAQUE;
use crate::run::{RunRef, Token, values};
use crate::value::mark::{self, Mark};
use crate::value::{Datum, Val, walk};

/// What a step takes, with its value and its marks.
const STEP_BYTES: u64 = 400;
/// After so many steps, `fed_by` says nothing of the remaining places.
const MOST_WORK: usize = 200_000_000;

pub(crate) struct Trace {
    pub(super) graph: Graph,
    /// The number of the run itself, among the graph's.
    pub(super) run: u32,
    /// The value that is asked about.
    pub(super) result: Result<Datum, Box<Fault>>,
    /// For each step, whether that depends on it.
    pub(super) is_reached: Vec<bool>,
    /// If the run could not be traced: all its inputs and answers.
    pub(super) everything: Option<Vec<String>>,
    /// Each evaluation of the run's own code, and whether it is of use.
    places: OnceCell<FxHashMap<(Site, u32), (Mark, bool)>>,
}

pub(super) fn free() -> Budget {
    Budget::new(&Limits::DEFAULT.fuel(u64::MAX))
}

/// Whether a traced run has given what the machine gave.
pub(super) fn is_recorded(result: &Datum, run: &RunRef) -> bool {
    let value: Val = mark::unread(|| result.to_val(&mut { usize::MAX }, &free()));
    let (mut recorded, mut is_hidden) = (run.tape.tokens(run.outcome), false);
    let is_zero = |token: Token<'_>| matches!(token, Token::Float(bits) if bits << 1 == 0);
    let agrees = |inner: &Val| {
        let token: Token<'_> = values::token(inner);
        let wanted: Token<'_> = match inner.shape() {
            UNIT => Token::Unit,
            CLOSURE => Token::Function,
            OPAQUE => Token::Data(OPAQUE, 0),
            _ => token,
        };
        let was_hidden: bool =
            std::mem::replace(&mut is_hidden, token.children() > wanted.children());
        (was_hidden
            || recorded
                .next()
                .is_some_and(|own| own == wanted || is_zero(own) && is_zero(wanted)))
        .then_some(())
        .ok_or(())
    };
    walk(&value, agrees).is_ok()
}

impl Source {
    /// As `depends_on` gives it.
    pub(super) fn name(&self) -> String {
        let suffix: &str = match self.outline {
            Outline::Length => ".len()",
            Outline::Keys => ".keys()",
            Outline::Value | Outline::Key | Outline::Variant => "",
        };
        format!("{}{suffix}", self.path)
    }
}

impl Trace {
    pub fn of(run: &RunRef, part: Option<u32>) -> Fallible<Self> {
        Self::recorded(&World::of(run, part))
    }

    pub fn recorded(world: &World) -> Fallible<Self> {
        let transcript = world.transcript(&world.run)?;
        let traced: Option<Self> = Self::new(world, &[], true, None).ok();
        Ok(traced.unwrap_or_else(|| {
            let inputs = transcript.program.inputs.iter().map(ToString::to_string);
            let everything: Vec<String> = inputs
                .chain(transcript.answers.iter().map(|own| own.label.clone()))
                .collect();
            Self {
                graph: Graph::new(0, 0, &[]),
                run: 0,
                result: Ok(Datum::NOTHING),
                is_reached: Vec::new(),
                everything: Some(everything),
                places: OnceCell::new(),
            }
        }))
    }

    /// A trial may take so many steps besides its sources. Any other must end as the recorded run did.
    pub(super) fn new(
        world: &World,
        forced: &[Key],
        has_sources: bool,
        trial: Option<usize>,
    ) -> Fallible<Self> {
        let (room, is_checked): (usize, bool) = (
            (world.run.limits().get(Limit::Memory) / STEP_BYTES).min(1 << 30) as usize,
            trial.is_none(),
        );
        let mut graph: Graph = Graph::new(room, trial.unwrap_or(room), forced);
        let (run, outcome) =
            mark::unread(|| Tracing::new(world, has_sources).run(&mut graph, &world.run, ""))?;
        let agrees: bool = match &outcome {
            Ok(result) => !is_checked || is_recorded(result, &world.run),
            Err((fault, _)) => {
                !is_checked
                    || world.run.tape.get(world.run.outcome) == Some(Token::Failed(fault.kind))
            }
        };
        agrees
            .then_some(())
            .ok_or_else(crate::machine::trace::untraceable)?;
        let (result, roots): (Result<Datum, Box<Fault>>, Vec<Mark>) = match outcome {
            Ok(whole) => {
                let unit: Option<Datum> = world
                    .part
                    .and_then(|part| parts(&mut graph, &whole).into_iter().nth(part as usize));
                let (own, start): (Datum, usize) = (unit.unwrap_or(whole), mark::noted());
                let value: Val = own.to_val(&mut { usize::MAX }, &free());
                let roots: Vec<Mark> = mark::take_noted(start);
                // A function may go on to read anything.
                walk(&value, |inner| {
                    if inner.shape() == CLOSURE {
                        Err(crate::machine::trace::untraceable())
                    } else {
                        Ok(())
                    }
                })?;
                let content: Option<&Datum> = own
                    .bare()
                    .items()
                    .first()
                    .filter(|_| own.bare().shape() == UNIT);
                (Ok(content.unwrap_or(&own).clone()), roots)
            }
            Err((fault, cause)) => (Err(fault), vec![cause]),
        };
        let mut trace: Self = Self {
            is_reached: vec![false; graph.steps.len()],
            graph,
            run,
            result,
            everything: None,
            places: OnceCell::new(),
        };
        trace.is_reached = trace.reach(roots);
        Ok(trace)
    }

    fn reach(&self, mut waiting: Vec<Mark>) -> Vec<bool> {
        let mut is_reached: Vec<bool> = vec![false; self.graph.steps.len()];
        while let Some(step) = waiting.pop() {
            if step != Mark::NONE && !std::mem::replace(&mut is_reached[step.index()], true) {
                waiting.push(self.graph.steps[step.index()].from);
                waiting.extend(self.graph.reads_of(step));
            }
        }
        is_reached
    }

    /// The steps that the result depends on, in the order in which they began.
    pub(super) fn reached(&self) -> impl DoubleEndedIterator<Item = Mark> {
        (0..self.is_reached.len() as u32)
            .map(Mark)
            .filter(|own| self.is_reached[own.index()])
    }

    /// The paths of the inputs and answers that the result depends on.
    pub fn sources(&self) -> Vec<String> {
        let mut seen: FxHashSet<String> = FxHashSet::default();
        let names = self
            .reached()
            .filter_map(|own| self.graph.source_of(own))
            .map(Source::name);
        self.everything
            .clone()
            .unwrap_or_else(|| names.filter(|own| seen.insert(own.clone())).collect())
    }

    pub(super) fn step_of(&self, key: Key) -> Option<Mark> {
        self.graph
            .steps
            .iter()
            .position(|own| own.key == Some(key))
            .map(|index| Mark(index as u32))
    }

    /// How often this code of the run's own program was evaluated.
    pub fn count(&self, site: Site) -> u32 {
        self.graph
            .counts
            .get(&(self.run, site))
            .copied()
            .unwrap_or(0)
    }

    /// How many steps it has.
    pub fn size(&self) -> usize {
        self.graph.steps.len()
    }

    /// Whether its counts are those of the run.
    pub fn is_whole(&self) -> bool {
        self.everything.is_none()
    }

    fn by_place(&self) -> &FxHashMap<(Site, u32), (Mark, bool)> {
        self.places.get_or_init(|| {
            // A step is of use if anything within it is.
            let mut is_used: Vec<bool> = self.is_reached.clone();
            for (index, step) in self
                .graph
                .steps
                .iter()
                .enumerate()
                .rev()
                .filter(|own| own.1.key.is_some())
            {
                is_used[step.parent.index()] |= is_used[index];
            }
            let steps = self
                .graph
                .steps
                .iter()
                .zip(0..)
                .filter_map(|(step, index)| {
                    Some((step.key.filter(|own| own.0 == self.run)?, Mark(index)))
                });
            steps
                .map(|((_, site, occurrence), step)| {
                    ((site, occurrence), (step, is_used[step.index()]))
                })
                .collect()
        })
    }

    /// Whether the result depends on this evaluation, or on one within it. `true` when in doubt.
    pub fn is_used(&self, site: Site, occurrence: u32) -> bool {
        !self.is_whole()
            || self
                .by_place()
                .get(&(site, occurrence))
                .is_none_or(|own| own.1)
    }

    /// For each evaluation, the indexes in `sources()` of those that have fed it.
    pub fn fed_by(&self, places: &[(Site, u32)]) -> Vec<Vec<usize>> {
        let names: FxHashMap<String, usize> = self.sources().into_iter().zip(0..).collect();
        let mut work: usize = 0;
        let of = |place: &(Site, u32)| {
            let Some(&(step, _)) = self
                .is_whole()
                .then(|| self.by_place().get(place))
                .flatten()
                .filter(|_| work < MOST_WORK)
            else {
                return Vec::new();
            };
            work += self.graph.steps.len();
            let is_reached: Vec<bool> = self.reach(
                std::iter::once(step)
                    .chain(self.graph.children(step).take(2))
                    .collect(),
            );
            let sources = (0..)
                .map(Mark)
                .zip(is_reached)
                .filter(|own| own.1)
                .filter_map(|own| self.graph.source_of(own.0));
            let mut found: Vec<usize> = sources
                .filter_map(|own| names.get(&own.name()).copied())
                .collect();
            found.sort_unstable();
            found.dedup();
            found
        };
        places.iter().map(of).collect()
    }
}
