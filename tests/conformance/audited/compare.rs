//! Runs each generated function plainly, under `audit!` and from a file, and compares.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::panic::{self, AssertUnwindSafe};

use cau::{Audited, Error, Record};
use fastrand::Rng;

use super::world::restart_host;

const INPUTS: u64 = 6;

/// What a call gave, and its record if it was audited.
pub type Outcome = (Result<String, String>, Option<Record>);

pub struct Function {
    pub source: &'static str,
    pub first_seed: u64,
    /// Whether it calls standard methods that are not replayed.
    pub has_trust: bool,
    /// Draws the arguments, and makes the plain call or the audited one.
    pub call: fn(&mut Rng, bool) -> Outcome,
}

pub fn plain(value: &dyn Debug) -> Outcome {
    (Ok(format!("{value:?}")), None)
}

pub fn audited<T: Debug>(outcome: Result<Audited<T>, Error>) -> Outcome {
    match &outcome {
        Ok(unit) => (plain(unit.value()).0, Some(unit.record())),
        Err(error) => failed(error),
    }
}

fn failed(error: &Error) -> Outcome {
    // Without checks an overflow wraps, whatever a later panic says.
    assert!(cfg!(debug_assertions) || error.kind() != cau::ErrorKind::Overflow);
    (Err(error.to_string()), error.record())
}

/// The names of the functions that the record's program takes on trust.
fn trusted(file: &str) -> BTreeSet<&str> {
    let calls = ["host ", "host+ "]
        .into_iter()
        .flat_map(|word| file.split(word).skip(1));
    calls
        .filter_map(|rest| rest.split(['"', ' ', '\\']).next())
        .collect()
}

/// Gives the message of a panic, and the number of host calls.
fn check(
    function: &Function,
    seed: u64,
    records: &mut Vec<Record>,
) -> Result<(Option<String>, usize), String> {
    let run = |is_audited: bool| {
        restart_host(seed);
        let call = || (function.call)(&mut Rng::with_seed(seed), is_audited);
        (
            panic::catch_unwind(AssertUnwindSafe(call)).ok(),
            restart_host(seed),
        )
    };
    let ((wanted, wanted_calls), (audited, calls)) = (run(false), run(true));
    let (wanted, (got, record)) = (
        wanted.map(|own| own.0.unwrap()),
        audited.ok_or("`audit!` panicked")?,
    );
    if got.as_ref().ok() != wanted.as_ref() {
        return Err(format!("Rust gives {wanted:?}, and `audit!` {got:?}"));
    } else if calls != wanted_calls {
        return Err(format!(
            "Rust calls {wanted_calls:?}, and `audit!` {calls:?}"
        ));
    }
    let described = |error: Error| format!("{error}\n  Rust gives {got:?}");
    let (record, mut file) = (
        record.ok_or(format!("there is no record of {got:?}"))?,
        Vec::new(),
    );
    record
        .write(&mut file)
        .map_err(|error| format!("{error}\n  Rust gives {got:?}"))?;
    let read = Record::read(&file[..]).map_err(described)?;
    read.verify().map_err(described)?;
    if seed == function.first_seed {
        // This must not panic.
        read.explain().depth(9).to_string();
    }
    if !restart_host(seed).is_empty() {
        return Err("a replay called the host".into());
    }
    let file = String::from_utf8(file).unwrap();
    let trusted = trusted(&file);
    let is_host =
        |name: &&str| name.starts_with("host_") || *name == "from" && function.source.contains('?');
    if let Some(name) = trusted
        .iter()
        .find(|name| !is_host(name) && !function.has_trust)
    {
        return Err(format!("`{name}` is taken on trust"));
    } else if let Some(call) = calls
        .iter()
        .find(|call| !trusted.contains(call.split(' ').next().unwrap()))
    {
        return Err(format!("the program does not name the call `{call}`"));
    }
    records.push(read);
    Ok((got.err(), calls.len()))
}

/// Prints the indexes of the functions that overflow, and reports on the standard error.
pub fn check_all(functions: &[Function]) {
    panic::set_hook(Box::new(|_| {}));
    let (mut failures, mut runs, mut panics, mut calls, mut changes) = (0, 0, 0, 0, 0);
    for (function, index) in functions.iter().zip(0..) {
        let mut records = Vec::new();
        for seed in function.first_seed..function.first_seed + INPUTS {
            let outcome =
                panic::catch_unwind(AssertUnwindSafe(|| check(function, seed, &mut records)));
            match outcome.unwrap_or(Err("a replay panicked".into())) {
                Ok((panic, own)) => {
                    (runs, panics, calls) =
                        (runs + 1, panics + usize::from(panic.is_some()), calls + own);
                    if panic.is_some_and(|message| message.contains("overflow")) {
                        println!("{index}");
                    }
                }
                Err(cause) => {
                    eprintln!("FAILED on seed {seed}: {}\n  {cause}", function.source);
                    failures += 1;
                    break;
                }
            }
        }
        match panic::catch_unwind(AssertUnwindSafe(|| crate::reasons::check(&records)))
            .unwrap_or(Err("a trace panicked".into()))
        {
            Ok(own) => changes += own,
            Err(cause) => {
                eprintln!("FAILED: {}\n  {cause}", function.source);
                failures += 1;
            }
        }
    }
    eprintln!(
        "{} functions, {failures} failures, {runs} runs, {panics} panics, {calls} host calls, {changes} changes",
        functions.len()
    );
    // A large batch must have compared something. The few that overflow may give no occasion.
    let is_idle = functions.len() > 100 && (changes == 0 || panics * 2 > runs);
    std::process::exit((failures > 0 || is_idle).into());
}
