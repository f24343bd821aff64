//! Runs compiled blocks with and without their fast path, and compares all that can be seen.

use std::collections::BTreeMap;
use std::error::Error as _;

use cau::{Error, Limits};

use super::execution::{Outcome, on_machine, take_finished_fast, told};
use super::world::{Inputs, take_calls};

const INPUT_SETS: u64 = 40;
/// Limits are swept on the first few sets only.
const SWEPT_SETS: u64 = 5;
const MOST_FUEL: u64 = 40;
/// Fuel is counted in sixteenths of a call.
const TICKS_PER_CALL: i64 = 16;

/// Enough for any block, unless an extreme input makes it huge.
fn ample() -> Limits {
    Limits::default().fuel(10_000)
}

pub struct Block {
    pub source: &'static str,
    /// Whether the fast path must finish it on some input, or on none. `None` if either will do.
    pub finishes_fast: Option<bool>,
    /// The last argument is the number of ticks to waste first.
    pub run: fn(&Inputs, Limits, i64) -> Outcome,
}

#[derive(PartialEq, Debug)]
struct Seen {
    result: String,
    calls: Vec<String>,
}

fn seen(outcome: &Outcome) -> Seen {
    let result = match outcome {
        Ok(unit) => format!("{unit:?}"),
        Err(error) => format!("{error:?}, from {:?}", error.source()),
    };
    let calls = take_calls();
    Seen { result, calls }
}

/// How many compared runs ended in each way.
#[derive(Default, Debug)]
struct Tally(BTreeMap<String, u64>);

impl Tally {
    /// Compares the two executions, and says how the run ended.
    fn compare(
        &mut self,
        block: &Block,
        inputs: &Inputs,
        limits: Limits,
        ticks: i64,
    ) -> Result<String, String> {
        let failed = |problem| format!("{problem}\n  {limits:?}, {ticks} ticks, {inputs:?}");
        take_calls();
        take_finished_fast();
        let outcome = (block.run)(inputs, limits, ticks);
        let fast = seen(&outcome);
        let machine = seen(&on_machine(|| (block.run)(inputs, limits, ticks)));
        if fast != machine {
            return Err(failed(format!("fast: {fast:?}\n  machine: {machine:?}")));
        }
        let (replay, ending) = match &outcome {
            Ok(unit) if take_finished_fast() => (unit.replays(), "fast".into()),
            Ok(unit) => (unit.replays(), "handed over".into()),
            Err(error) => (told(error.explain().to_string()), ending_of(error)),
        };
        replay.map_err(failed)?;
        if let [call, ..] = &take_calls()[..] {
            return Err(failed(format!("a replay called {call}")));
        }
        *self.0.entry(ending.clone()).or_default() += 1;
        Ok(ending)
    }

    fn sweep(&mut self, block: &Block, inputs: &Inputs) -> Result<(), String> {
        let limits = ample();
        for fuel in 0..MOST_FUEL {
            if self.compare(block, inputs, limits.fuel(fuel), 0)? == "fuel" {
                continue;
            }
            // With just enough fuel, wasted ticks show a difference of less than a call.
            for ticks in 1..TICKS_PER_CALL {
                if self.compare(block, inputs, limits.fuel(fuel), ticks)? == "fuel" {
                    break;
                }
            }
            break;
        }
        for depth in 0..8 {
            if self.compare(block, inputs, limits.depth(depth), 0)? != "depth" {
                break;
            }
        }
        for size in [0, 1, 2, 3, 5, 8, 20, 60] {
            if self.compare(block, inputs, limits.value_size(size), 0)? != "value_size" {
                break;
            }
        }
        Ok(())
    }

    fn check(&mut self, block: &Block, sets: &[Inputs]) -> Result<(), String> {
        let mut finished_fast = false;
        for (number, inputs) in (0..).zip(sets) {
            finished_fast |= self.compare(block, inputs, ample(), 0)? == "fast";
            if number < SWEPT_SETS {
                self.sweep(block, inputs)?;
            }
        }
        match block.finishes_fast {
            Some(true) if !finished_fast => Err("the fast path never finished".into()),
            Some(false) if finished_fast => Err("the fast path finished".into()),
            _ => Ok(()),
        }
    }
}

/// The limit that was exceeded, or else the kind.
fn ending_of(error: &Error) -> String {
    let message = error.to_string();
    let limit = ["fuel", "depth", "value_size"]
        .into_iter()
        .find(|limit| message.contains(&format!(".{limit}(")));
    limit.map_or_else(|| format!("{:?}", error.kind()), String::from)
}

/// Panics unless both executions agree on every block, and every ending was met often enough.
pub fn check_all(blocks: &[Block]) {
    let (mut tally, mut wrong) = (Tally::default(), 0);
    for (number, block) in (0..).zip(blocks) {
        let seeds = number * INPUT_SETS..(number + 1) * INPUT_SETS;
        if let Err(problem) = tally.check(block, &seeds.map(Inputs::new).collect::<Vec<_>>()) {
            eprintln!("{}\n  {problem}\n", block.source);
            wrong += 1;
        }
    }
    println!("{} blocks: {tally:?}", blocks.len());
    assert_eq!(wrong, 0, "the executions disagree");
    let least = [
        ("fast", 20_000),
        ("handed over", 200),
        ("fuel", 3_000),
        ("depth", 300),
        ("value_size", 500),
        ("Overflow", 500),
        ("DivisionByZero", 50),
        ("Index", 200),
        ("Type", 20),
        ("Host", 20),
    ];
    for (ending, count) in least {
        assert!(tally.0.get(ending) >= Some(&count), "too few: {ending}");
    }
}
