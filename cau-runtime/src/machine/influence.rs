//! Follows what influences each value, so that a history query also sees what reached its unit
//! outside the trail: through a host's arguments, a closure's variables, or a choice made around it.
//!
//! Like a watcher, it keeps no frames on the machine. What starts at some height of the stack ends
//! with the next value that leaves that height.

use std::convert::Infallible;
use std::mem::take;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::heap::Shared;
use crate::program::{Kind, NamedStep};
use crate::value::{
    Binding, Bound, Env, Influence, Unit, UnitInfluence, Val, walk_outside_snapshots,
};

/// Work on sets up to this size is part of a step's own cost.
const FREE_WORK: usize = 4096;

/// A term that is being evaluated.
#[derive(Default)]
struct Open {
    height: usize,
    /// Whether its operands so far decide what runs next within it.
    branches: bool,
    is_application: bool,
    /// What decided that it runs at all.
    control: Influence,
    /// What its value depends on, besides `operands`.
    carried: Influence,
    operands: Influence,
}

struct OpenUnit {
    /// Closures outlive their runs, so this is unique in the process.
    id: u64,
    beyond_trail: Influence,
    /// The units whose histories its trail has, by address. Holding them keeps those unique.
    spliced: FxHashMap<usize, Shared<Unit>>,
}

impl OpenUnit {
    fn new(beyond_trail: Influence) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let (id, spliced) = (NEXT.fetch_add(1, Ordering::Relaxed), FxHashMap::default());
        Self {
            id,
            beyond_trail,
            spliced,
        }
    }
}

/// Counts the work that no fuel pays for.
#[derive(Default)]
struct Work(u64);

impl Work {
    fn count(&mut self, work: usize) {
        self.0 = self.0.saturating_add(work.saturating_sub(FREE_WORK) as u64);
    }

    fn add(&mut self, to: &mut Influence, other: &Influence) {
        self.count(to.add(other));
    }
}

pub(super) struct Tracker {
    /// The innermost term, and those around it. The outermost stands for the run.
    term: Open,
    terms: Vec<Open>,
    unit: OpenUnit,
    units: Vec<OpenUnit>,
    work: Work,
}

impl Tracker {
    pub fn new() -> Box<Self> {
        let (term, terms, units, work) = Default::default();
        Box::new(Self {
            term,
            terms,
            unit: OpenUnit::new(Influence::default()),
            units,
            work,
        })
    }

    pub fn bytes(&self) -> usize {
        self.terms.capacity() * size_of::<Open>()
            + self.units.capacity() * size_of::<OpenUnit>()
            + self.unit.spliced.capacity() * size_of::<usize>()
    }

    pub fn work(&self) -> u64 {
        self.work.0
    }

    /// What has reached the current unit by another route than its trail.
    pub fn beyond_trail(&self) -> &Influence {
        &self.unit.beyond_trail
    }

    /// What the run's result depends on.
    pub fn finish(self) -> Influence {
        self.term.operands
    }

    pub fn enter(&mut self, kind: &Kind, height: usize) {
        let (around, height) = (&mut self.term, height + 1);
        if around.height == height {
            // The term takes the place of one that has chosen it.
            let operands = take(&mut around.operands);
            self.work.add(&mut around.control, &operands);
            self.work.add(&mut around.carried, &operands);
        } else {
            let mut control = around.control.clone();
            if around.branches {
                self.work.add(&mut control, &around.operands);
            }
            let inner = Open {
                height,
                control,
                ..Open::default()
            };
            self.terms.push(std::mem::replace(around, inner));
        }
        self.term.is_application = matches!(kind, Kind::Apply);
        // Taking operands one by one chooses nothing. Anything else is assumed to.
        self.term.branches = !matches!(
            kind,
            Kind::Apply
                | Kind::Op(_)
                | Kind::TypedOp(..)
                | Kind::Tuple
                | Kind::List
                | Kind::New(_)
                | Kind::Host { .. }
        );
    }

    pub fn leave(&mut self, height: usize) {
        while self.term.height > height
            && let Some(around) = self.terms.pop()
        {
            let done = std::mem::replace(&mut self.term, around);
            self.depend(&done.carried);
            self.depend(&done.operands);
        }
    }

    fn depend(&mut self, influence: &Influence) {
        self.work.add(&mut self.term.operands, influence);
    }

    /// The term depends on something that its unit has not seen.
    pub fn absorb(&mut self, influence: &Influence) {
        self.depend(influence);
        self.work.add(&mut self.unit.beyond_trail, influence);
    }

    /// The term depends on all that its unit has seen, of which this is the history.
    pub fn depend_on_unit(&mut self, history: &[NamedStep]) {
        let whole = self.whole(history);
        self.depend(&whole);
    }

    fn whole(&mut self, history: &[NamedStep]) -> Influence {
        let work = history.len().saturating_mul(history.len()) / 2;
        self.work.count(work);
        if work > super::MOST_UNPAID_WORK as usize {
            // The run ends at its next check, before anything can ask.
            self.work.0 = u64::MAX;
            return Influence::default();
        }
        let mut whole = Influence::of_history(history);
        self.work.add(&mut whole, &self.unit.beyond_trail);
        whole
    }

    pub fn read(&mut self, binding: &Binding) {
        let bound = binding.bound.get();
        let opened = binding.source.get().and_then(|unit| unit.influence.get());
        let is_seen = match opened {
            Some(_) => self.unit.spliced.contains_key(&binding.source.address()),
            None => bound.is_some_and(|bound| bound.unit == self.unit.id),
        };
        let influences = bound
            .map(|own| &own.influence)
            .into_iter()
            .chain(opened.map(|own| &own.whole));
        influences.for_each(|own| {
            if is_seen {
                self.depend(own)
            } else {
                self.absorb(own)
            }
        });
    }

    /// Marks the variable just bound with what the term's operands so far depend on.
    pub fn bind(&mut self, env: &mut Env) {
        if !self.term.operands.is_empty() {
            env.mark(Bound {
                influence: self.term.operands.clone(),
                unit: self.unit.id,
            });
        }
    }

    /// The operands live on in variables, and count only where those are read.
    pub fn hand_on(&mut self) {
        self.term.operands = Influence::default();
    }

    /// The operands so far are a function that is about to get an argument.
    pub fn choose_function(&mut self) {
        let function = take(&mut self.term.operands);
        self.work.add(&mut self.term.control, &function);
        self.work.add(&mut self.term.carried, &function);
    }

    pub fn call(&mut self, env: &mut Env) {
        self.bind(env);
        if self.term.is_application {
            self.hand_on();
        }
    }

    /// A named step, which comes after the term's operands.
    pub fn step(&mut self, step: &NamedStep) {
        self.work.count(self.unit.beyond_trail.precede(&step.name));
        self.work.count(self.term.operands.precede(&step.name));
        let own = Influence::of_history(std::slice::from_ref(step));
        self.work.add(&mut self.term.carried, &own);
    }

    /// A host function can look into every unit and function that it is given.
    pub fn show_host(&mut self, arguments: &[Val]) {
        let mut shown: Vec<Val> = arguments.to_vec();
        let mut closures: FxHashSet<usize> = FxHashSet::default();
        while let Some(value) = shown.pop() {
            let Ok(()) = walk_outside_snapshots(&value, |inner| -> Result<(), Infallible> {
                self.work.0 = self.work.0.saturating_add((!closures.is_empty()).into());
                if let Val::Unit(unit) = inner {
                    unit.influence
                        .get()
                        .into_iter()
                        .for_each(|own| self.absorb(&own.whole));
                } else if let Val::Function(closure) | Val::Delayed(_, closure) = inner
                    && closures.insert(closure.address())
                {
                    closure
                        .env
                        .bindings()
                        .for_each(|binding| self.read(binding));
                    closure
                        .scope
                        .influences
                        .iter()
                        .for_each(|own| self.absorb(own));
                    let captured = closure.env.bindings().map(|binding| &binding.value);
                    shown.extend(
                        captured
                            .chain(&closure.scope.inputs)
                            .filter(|own| own.address().is_some())
                            .cloned(),
                    );
                }
                Ok(())
            });
        }
    }

    pub fn enter_unit(&mut self) {
        let inner = OpenUnit::new(self.term.control.clone());
        self.units.push(std::mem::replace(&mut self.unit, inner));
    }

    /// The history of a `let!` variable joins the trail.
    pub fn splice(&mut self, binding: &Binding) {
        let (source, unit): (&Unit, _) = (&binding.source, &mut self.unit);
        if let Some(bound) = binding.bound.get().filter(|bound| bound.unit != unit.id) {
            self.work.add(&mut unit.beyond_trail, &bound.influence);
        }
        for step in &source.named_steps {
            self.work.count(unit.beyond_trail.precede(&step.name));
        }
        if let Some(own) = source.influence.get() {
            self.work.add(&mut unit.beyond_trail, &own.beyond_trail);
        }
        if unit.spliced.len() == unit.spliced.capacity() {
            // No variable can read a unit that only this table still holds.
            unit.spliced.retain(|_, own| !own.is_unique());
            unit.spliced.reserve(unit.spliced.len());
        }
        unit.spliced
            .insert(binding.source.address(), binding.source.clone());
    }

    pub fn leave_unit(&mut self, history: &[NamedStep]) -> Shared<UnitInfluence> {
        let (whole, of_value) = (self.whole(history), take(&mut self.term.operands));
        let beyond_trail = take(&mut self.unit.beyond_trail);
        if let Some(around) = self.units.pop() {
            self.unit = around;
        }
        Shared::new(UnitInfluence {
            beyond_trail,
            whole,
            of_value,
        })
    }
}
