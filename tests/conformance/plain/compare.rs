//! Runs a program as plain Rust, on the fast path and on the machine, and compares the three.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe};

use cau::ErrorKind;
use fastrand::Rng;

use super::execution::{Outcome, on_machine};
use super::world::take_calls;

const INPUT_SETS: u64 = 30;
/// On so many, what a result depends on is checked too.
const TRACED_SETS: usize = 4;

/// A row of the table in `docs/language.md`.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Difference {
    OutOfRange,
    BeyondI64,
    Wraps,
    AtOnce,
    HashOrder,
}

pub struct Program {
    pub source: &'static str,
    pub differences: &'static [Difference],
    pub run: Run,
}

/// Draws inputs, and passes on the two ways to run on them.
type Run = fn(&mut Rng, &mut dyn FnMut(Ways));

pub struct Ways<'a> {
    pub inputs: &'a [&'a dyn Debug],
    pub plain: &'a dyn Fn() -> String,
    pub block: &'a dyn Fn() -> Outcome,
}

pub fn shown(value: &dyn Debug) -> String {
    // A block gives a set as a `Vec`.
    format!("{value:?}").replace('{', "[").replace('}', "]")
}

#[derive(PartialEq, Debug)]
struct Seen<E> {
    result: Result<String, E>,
    calls: Vec<String>,
}

fn plain(run: &dyn Fn() -> String) -> Seen<String> {
    let result = panic::catch_unwind(AssertUnwindSafe(run)).map_err(|panic| {
        let fixed = panic.downcast_ref::<&str>().map(ToString::to_string);
        fixed.unwrap_or_else(|| *panic.downcast().unwrap())
    });
    let calls = take_calls();
    Seen { result, calls }
}

fn block(outcome: Outcome) -> Result<Seen<ErrorKind>, String> {
    let calls = take_calls();
    let result = match outcome {
        Ok(unit) => Ok(unit.replays().map(|()| shown(unit.value()))?),
        Err(error) if error.kind() == ErrorKind::Mismatch => return Err(error.to_string()),
        Err(error) => Err(error.kind()),
    };
    Ok(Seen { result, calls })
}

/// How the run ended, or `None` if it differs from Rust's in a way that is not listed.
fn ending(rust: &Seen<String>, ours: &Seen<ErrorKind>, listed: &[Difference]) -> Option<String> {
    let has_same_result = match (&rust.result, &ours.result) {
        (Ok(expected), Ok(value)) => expected == value,
        (Err(_), Err(kind)) => *kind != ErrorKind::Limit,
        _ => false,
    };
    if has_same_result && rust.calls == ours.calls {
        return Some(
            if rust.result.is_ok() {
                "same value"
            } else {
                "both fail"
            }
            .into(),
        );
    }
    let is_refused = ours.result == Err(ErrorKind::Overflow);
    if is_refused && rust.calls == ours.calls && rust.result.as_deref().is_ok_and(is_beyond_i64) {
        return Some("result beyond i64".into());
    }
    let explains = |difference: &&Difference| match difference {
        Difference::OutOfRange => {
            let is_about_range = |message: &String| message.contains("overflow");
            rust.result.as_ref().is_err_and(is_about_range) && ours.calls.starts_with(&rust.calls)
        }
        Difference::BeyondI64 | Difference::Wraps => {
            is_refused && rust.calls.starts_with(&ours.calls)
        }
        Difference::AtOnce | Difference::HashOrder => has_same_result,
    };
    let found = listed.iter().find(explains).map(|it| format!("{it:?}"));
    // Once the order of the calls is open, they cannot show where a run stopped.
    let is_unordered = |it: &Difference| matches!(it, Difference::AtOnce | Difference::HashOrder);
    let has_calls = !(rust.calls.is_empty() && ours.calls.is_empty());
    if found.is_none() && has_calls && listed.iter().any(is_unordered) {
        let (rust, ours) = (without_calls(rust), without_calls(ours));
        return ending(&rust, &ours, listed);
    }
    found
}

fn is_beyond_i64(shown: &str) -> bool {
    let mut numbers =
        shown.split(|letter: char| !letter.is_ascii_digit() && !"-.".contains(letter));
    numbers.any(|it| {
        (it.parse::<i128>().is_ok() || it.parse::<u128>().is_ok()) && it.parse::<i64>().is_err()
    })
}

fn without_calls<E: Clone>(seen: &Seen<E>) -> Seen<E> {
    let (result, calls) = (seen.result.clone(), Vec::new());
    Seen { result, calls }
}

fn compare(ways: &Ways, listed: &[Difference]) -> Result<String, String> {
    let rust = plain(ways.plain);
    let fast = block((ways.block)())?;
    let machine = block(on_machine(ways.block))?;
    if fast != machine {
        return Err(format!("fast: {fast:?}\n  machine: {machine:?}"));
    }
    ending(&rust, &fast, listed).ok_or_else(|| format!("Rust: {rust:?}\n  cau: {fast:?}"))
}

/// Panics unless all three agree on every program, mostly on a value.
pub fn check_all(programs: &[Program]) {
    let (mut tally, mut wrong, mut changes) = (BTreeMap::<String, usize>::new(), 0, 0);
    panic::set_hook(Box::new(|_| {}));
    for (number, program) in (0..).zip(programs) {
        let (mut problem, mut records) = (None, Vec::new());
        for seed in number * INPUT_SETS..(number + 1) * INPUT_SETS {
            (program.run)(&mut Rng::with_seed(seed), &mut |ways| match compare(
                &ways,
                program.differences,
            ) {
                Ok(ending) => {
                    *tally.entry(ending).or_default() += 1;
                    if records.len() < TRACED_SETS {
                        records.extend((ways.block)().map(|unit| unit.record()));
                        take_calls();
                    }
                }
                Err(text) => problem = Some(format!("{text}\n  inputs: {:?}", ways.inputs)),
            });
        }
        match crate::reasons::check(&records) {
            Ok(own) => changes += own,
            Err(text) => problem = problem.or(Some(text)),
        }
        if let Some(problem) = problem {
            eprintln!("{}\n  {problem}\n", program.source);
            wrong += 1;
        }
    }
    drop(panic::take_hook());
    println!("{} programs: {tally:?}, {changes} changes", programs.len());
    assert_eq!(wrong, 0, "programs differ from Rust");
    assert!(changes > programs.len());
    assert!(tally["same value"] * 4 > tally.values().sum::<usize>() * 3);
}
