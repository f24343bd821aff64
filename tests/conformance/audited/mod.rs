//! The plain call, `audit!` and a replay from a file agree on generated functions, with overflow
//! checks and without.
//!
//! Flat functions have every form in them. `CAU_SEEDS=2..42` runs a batch of nested ones for each
//! of those seeds instead. With `CAU_OPT_LEVEL=3`, or any other, all are built as a release is.
#![cfg(all(feature = "audited", feature = "records"))]

#[allow(dead_code, reason = "the generated program uses it")]
mod compare;
mod generate;
#[allow(dead_code, reason = "the generated program uses it")]
mod world;

use generate::{Form, Function, Generator, forms};

use crate::compiled;

const FUNCTIONS_PER_BATCH: usize = 500;
/// The time to compile a function grows with its length.
const MOST_BYTES: usize = 150;

const IMPORTS: &str = r#"
use std::fmt::Debug;

#[cfg(feature = "decimal")]
use rust_decimal::prelude::*;
use world::*;

fn main() {
    compare::check_all(FUNCTIONS);
}
"#;

/// The function's source, and its entry in the table.
fn written(function: &Function, index: usize) -> (String, String) {
    let (mut parameters, mut draws, mut names) = (String::new(), String::new(), String::new());
    for own in &function.parameters {
        let (word, name) = (if own.is_mutable { "mut " } else { "" }, &own.name);
        parameters += &format!("{word}{name}: {}, ", own.ty);
        draws += &format!("let {name} = any(rng); ");
        names += &format!("{name}, ");
    }
    let Function {
        result,
        body,
        has_trust,
        seed,
        ..
    } = function;
    let source = format!("fn f{index}({parameters}) -> Result<{result}, Refusal> {{ {body} }}");
    let entry = format!(
        "compare::Function {{ source: {source:?}, first_seed: {seed}, has_trust: {has_trust}, call: |rng, is_audited| {{ {draws}
    if is_audited {{ compare::audited(cau::audit!(f{index}({names}))) }} else {{ compare::plain(&f{index}({names})) }} }} }},\n"
    );
    (format!("#[cau::audited] {source}\n"), entry)
}

/// Says whether all agree, and which of them panicked at an overflow.
fn check_with(name: &str, functions: &[&Function], flags: &[&str]) -> (bool, Vec<usize>) {
    let modules = compiled::modules(&[
        ("compare", "audited/compare.rs"),
        ("reasons", "reasons.rs"),
        ("world", "audited/world.rs"),
    ]);
    let (sources, entries): (String, String) = functions
        .iter()
        .zip(0..)
        .map(|(own, index)| written(own, index))
        .unzip();
    let allowed = "#![allow(warnings, arithmetic_overflow, unconditional_panic)]";
    let table = format!("const FUNCTIONS: &[compare::Function] = &[\n{entries}];\n");
    let source = format!("{allowed}\n{modules}{IMPORTS}{sources}{table}");
    let output = compiled::run_with(name, &source, flags);
    println!(
        "{name}: {}",
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    let overflowing = String::from_utf8(output.stdout).unwrap();
    (
        output.status.success(),
        overflowing
            .lines()
            .map(|own| own.parse().unwrap())
            .collect(),
    )
}

/// Compiling takes nearly all the time. So unless it optimises, the build without checks has only the
/// functions that overflowed with them: the others would run the same code again.
fn check(name: &str, functions: &[Function]) -> bool {
    let all = Vec::from_iter(functions);
    let released = |chosen: &[&Function], level: &str| {
        let flags = ["-Cdebug-assertions=off", &format!("-Copt-level={level}")];
        check_with(&format!("{name}_release"), chosen, &flags).0
    };
    if let Ok(level) = std::env::var("CAU_OPT_LEVEL") {
        return released(&all, &level);
    }
    let (agrees, mut overflowing) =
        check_with(&format!("{name}_debug"), &all, &["-Cdebug-assertions=on"]);
    assert!(!overflowing.is_empty(), "nothing overflows in {name}");
    overflowing.dedup();
    released(
        &Vec::from_iter(overflowing.iter().map(|&index| all[index])),
        "0",
    ) && agrees
}

fn nested(seed: u64) -> Vec<Function> {
    let (mut generator, forms) = (Generator::new(seed), forms());
    let statements = Vec::from_iter(forms.iter().copied().filter(Form::is_statement));
    let mut rng = fastrand::Rng::with_seed(seed);
    let one = |index: usize| {
        let form = *rng
            .choice(if index.is_multiple_of(3) {
                &statements
            } else {
                &forms
            })
            .unwrap();
        // Each form gets its turn, however long it is.
        let mut tries = [3, 3, 2, 2, 2, 1, 1, 1]
            .into_iter()
            .map(|depth| generator.function(form, depth));
        let short = tries.find(|own| own.body.len() <= MOST_BYTES);
        short.unwrap_or_else(|| generator.function(form, 0))
    };
    (0..FUNCTIONS_PER_BATCH).map(one).collect()
}

#[test]
fn functions_replay_as_they_ran() {
    let Ok(seeds) = std::env::var("CAU_SEEDS") else {
        return assert!(check("audited", &Generator::new(0).all_forms()));
    };
    let (first, end) = seeds.split_once("..").expect("a range, such as 2..42");
    let seeds = first.parse().unwrap()..end.parse().unwrap();
    let fails = |&seed: &u64| !check(&format!("audited_{seed}"), &nested(seed));
    assert_eq!(
        Vec::from_iter(seeds.filter(fails)),
        [0; 0],
        "these seeds fail"
    );
}
