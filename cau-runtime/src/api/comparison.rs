//! A recorded run beside one on other inputs or under another rule, for the `cau` command.

use std::cell::RefCell;
use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::report::recorded_outcome;
use super::{Error, Record};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::explain::{MarkedLine, rule};
use crate::foreign::json::is_json;
use crate::machine::watch::Site;
use crate::print::{Receivers, escaped};
use crate::program::shape;
use crate::reasons::{Parting, Supposed, Trace, World, literal, parting};
use crate::record::read_json;
use crate::run::{Tape, Token, values};
use crate::value::{Val, walk};

/// Two outcomes: each a result, or a failure.
pub struct Comparison {
    /// As recorded.
    pub old: Result<String, String>,
    /// As it would have been.
    pub new: Result<String, String>,
    /// Of the whole values, which the texts may cut. Failures are the same if their kinds are.
    pub is_same: bool,
    /// `None` if no step differs, or if a run is too long to trace.
    pub parting: Option<Parting>,
}

/// A new value for a path.
pub struct Setting {
    /// As `depends_on` gives it.
    pub path: String,
    /// A literal.
    pub text: String,
    /// The same as canonical JSON, in case it replaces JSON.
    pub json: String,
}

/// The outcome's tokens. A function has none that tell it from another.
fn outcome(world: &World) -> Fallible<Tape> {
    let mut tape: Tape = Tape::default();
    match world.result() {
        Some(value) => {
            let Ok(()) = walk(&value, |inner| -> Result<(), Infallible> {
                tape.push(values::token(inner));
                Ok(())
            });
        }
        None => tape.append(&world.run.tape, world.run.outcome..world.run.outcome + 1),
    }
    if tape.tokens(0).any(|token| token == Token::Function) {
        let message: &str = "the result holds a function, which cannot be compared";
        return Err(Fault::new(ErrorKind::Unknown, message));
    }
    Ok(tape)
}

fn compare(old: &World, new: &World) -> Fallible<Comparison> {
    Ok(Comparison {
        is_same: outcome(old)?.tokens(0).eq(outcome(new)?.tokens(0)),
        old: recorded_outcome(&old.run, old.part),
        new: recorded_outcome(&new.run, new.part),
        parting: None,
    })
}

/// The record on changed inputs, and the variants in them that neither its rule nor its values name.
///
/// # Errors
///
/// Those of `Record::what_if`, but for a failure of the changed run, which is an outcome.
pub fn what_if(record: &Record, settings: &[Setting]) -> Result<(Comparison, Vec<String>), Error> {
    let old: World = World::of(&record.0.run, record.0.part);
    let names: RefCell<Vec<String>> = RefCell::default();
    let apply = |world: World, setting: &Setting| {
        world.with(&setting.path, &|old: &Val| {
            let is_some: bool = old.shape() == shape::SOME && setting.text != "None";
            let inner: &Val = old.children().first().filter(|_| is_some).unwrap_or(old);
            match is_json(inner.shape()) {
                true => read_json(inner.shape(), &setting.json),
                false => literal(&setting.text, old, &mut names.borrow_mut()),
            }
        })
    };
    let Supposed { world, failure } = settings.iter().try_fold(old.clone(), apply)?.suppose()?;
    let mut comparison: Comparison = compare(&old, &world)?;
    if let (Some(fault), Err(kind)) = (failure, &mut comparison.new) {
        *kind = format!("{kind}: {}", escaped(&fault.message, 400));
    }
    comparison.parting = parting(&Trace::recorded(&old)?, &Trace::recorded(&world)?);

    let code: String = rule::text(record.0.run.program()?);
    let words = code.split(|letter: char| letter != '_' && !letter.is_alphanumeric());
    let words: Vec<&str> = words.chain(["Some", "None", "Ok", "Err"]).collect();
    let is_recorded = |name: &str| {
        let mut tokens = record.0.run.tape.tokens(0);
        tokens.any(|own| matches!(own, Token::Data(own, _) if shape::constructor(own) == name))
    };
    let mut strangers: Vec<String> = names.take();
    strangers.retain(|name| !words.contains(&name.as_str()) && !is_recorded(name));
    Ok((comparison, strangers))
}

/// How often a rule's branches were reached and taken, over many runs.
#[derive(Default)]
pub struct Coverage {
    counts: FxHashMap<Site, u32>,
    /// The runs that were too long to count.
    pub uncounted: u64,
}

impl Coverage {
    /// Takes in the counts of other runs of the same rule.
    pub fn add(&mut self, other: Self) {
        self.uncounted += other.uncounted;
        for (site, count) in other.counts {
            self.count(site, count);
        }
    }

    fn count(&mut self, site: Site, more: u32) {
        let count: &mut u32 = self.counts.entry(site).or_default();
        *count = count.saturating_add(more);
    }

    /// The rule of this record, marked with the counts.
    ///
    /// # Errors
    ///
    /// If its program is malformed.
    pub fn lines(&self, rule: &Record) -> Result<Vec<MarkedLine>, Error> {
        let lines = rule::lines(rule.0.run.program()?, &Receivers::default()).into_iter();
        let count = |site: Site| self.counts.get(&site).copied().unwrap_or(0);
        Ok(lines.map(|line| line.marked(count)).collect())
    }
}

/// The rule of one record, to be tried on the inputs of others. It belongs to one thread.
pub struct NewRule {
    world: World,
    /// Its branches, and the choices that they belong to.
    sites: Vec<Site>,
    /// Of the runs so far, if it was asked for.
    pub coverage: Option<Coverage>,
}

impl NewRule {
    /// Counting the branches makes every run a traced one.
    ///
    /// # Errors
    ///
    /// If its program is malformed.
    pub fn of(record: &Record, counts_branches: bool) -> Result<Self, Error> {
        let lines = rule::lines(record.0.run.program()?, &Receivers::default()).into_iter();
        let branches = lines.flat_map(|line| line.branches);
        let mut sites: Vec<Site> = branches.flat_map(|own| [own.body, own.choice]).collect();
        sites.sort_unstable();
        sites.dedup();
        Ok(Self {
            world: World::of(&record.0.run, record.0.part),
            sites,
            coverage: counts_branches.then(Coverage::default),
        })
    }

    /// Runs it on the inputs and answers of a record that verifies.
    ///
    /// # Errors
    ///
    /// Why the outcome is unknown: an input or an answer is missing, or has another type.
    pub fn try_on(&mut self, record: &Record) -> Result<Comparison, Error> {
        let old: World = World::of(&record.0.run, record.0.part);
        let new: World = old.under(&self.world)?.world;
        let mut comparison: Comparison = compare(&old, &new)?;
        if comparison.is_same && self.coverage.is_none() {
            return Ok(comparison);
        }
        let trace: Trace = Trace::recorded(&new)?;
        if let Some(coverage) = &mut self.coverage {
            coverage.uncounted += u64::from(!trace.is_whole());
            for &site in &self.sites {
                coverage.count(site, trace.count(site));
            }
        }
        if !comparison.is_same {
            comparison.parting = parting(&Trace::recorded(&old)?, &trace);
        }
        Ok(comparison)
    }
}
