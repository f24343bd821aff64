//! `cau step`.

use std::io::{self, Read};

use cau_calculi::ErrorKind;

use crate::arguments::Step;
use crate::console::Console;
use crate::problem::Problem;
use crate::text::harmless;

const RULE_COLUMN: usize = 10;
/// Far more than any term that the parsers accept.
const MAX_TERM_BYTES: usize = 16 << 20;

pub fn run(arguments: &Step, console: &mut Console) -> Result<(), Problem> {
    let (Some(system), Some(term)) = (&arguments.system, &arguments.term) else {
        list_systems(console);
        return Ok(());
    };
    let term: String = if term == "-" {
        read_term()?
    } else {
        term.clone()
    };
    let mut steps =
        cau_calculi::steps(system, &term, arguments.max_steps).map_err(Problem::unusable)?;
    let mut print = |rule: &str, state: &str| {
        console.print(format_args!("{rule:RULE_COLUMN$} {}", harmless(state)));
    };
    print("", steps.start());
    let ending =
        (steps.by_ref()).try_for_each(|step| step.map(|step| print(step.rule(), step.state())));
    if let Some(summary) = steps.summary().filter(|summary| !summary.is_empty()) {
        console.print("");
        summary
            .lines()
            .for_each(|line| console.print(harmless(line)));
    }
    ending.map_err(|error| match error.kind() {
        ErrorKind::Limit => Problem::refuted(format!("{error}; allow more with --max-steps")),
        _ => Problem::refuted(error),
    })
}

fn list_systems(console: &mut Console) {
    for system in cau_calculi::systems() {
        console.print(format_args!(
            "{:12} {}",
            system.name(),
            system.description()
        ));
        console.print(format_args!("{:14} '{}'", "", system.example()));
    }
}

fn read_term() -> Result<String, Problem> {
    let term = io::read_to_string(io::stdin().take(MAX_TERM_BYTES as u64 + 1))
        .map_err(|error| Problem::unusable(format!("cannot read the term: {error}")))?;
    if term.len() > MAX_TERM_BYTES {
        return Err(Problem::unusable("the term is longer than 16 MiB"));
    }
    Ok(term.trim_start_matches('\u{FEFF}').into())
}
