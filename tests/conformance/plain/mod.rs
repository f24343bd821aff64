//! Plain Rust, the fast path and the machine agree on generated programs, or differ as the table in
//! `docs/language.md` says.
//!
//! `CAU_SEEDS=2..40` runs one further batch of nested programs for each of those seeds.

#[allow(dead_code, reason = "the generated program uses it")]
mod compare;
mod generate;
mod types;
#[allow(dead_code, reason = "the generated program uses it")]
#[path = "world.rs"]
mod wider_world;

use generate::{Generator, Program, forms};

use crate::typed::world;
use crate::{compiled, execution};

/// In a run without `CAU_SEEDS`, besides one flat program for each form.
const NESTED_PROGRAMS: usize = 50;
const PROGRAMS_PER_BATCH: usize = 500;

const IMPORTS: &str = r#"
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rust_decimal::{Decimal, RoundingStrategy};

use compare::Difference::*;
use {wider_world::*, world::*};

macro_rules! dec {
    ($number:literal) => { <Decimal as std::str::FromStr>::from_str(stringify!($number)).unwrap() };
}

fn main() {
    compare::check_all(PROGRAMS);
}
"#;

fn entry(program: &Program) -> String {
    let Program {
        body,
        inputs,
        differences,
        ..
    } = program;
    let (mut draws, mut names) = (String::new(), String::new());
    for (name, ty) in inputs {
        draws += &format!("let {name}: {ty} = any(rng); ");
        names += &format!("&{name}, ");
    }
    let differences = Vec::from_iter(differences.iter().copied()).join(", ");
    let source = format!("{draws}\n  {body}");
    format!(
        "compare::Program {{ source: {source:?}, differences: &[{differences}], run: |rng, compare| {{
    {draws}compare(compare::Ways {{ inputs: &[{names}],
    plain: &|| compare::shown(&{{ let result = {{ {body} }}; result }}),
    block: &|| execution::outcome(cau::native::expand! {{ crate::execution; !{{ {body} }} }}),
}}) }} }},\n"
    )
}

fn check(programs: &[Program]) {
    let modules = compiled::modules(&[
        ("compare", "plain/compare.rs"),
        ("execution", "execution.rs"),
        ("reasons", "reasons.rs"),
        ("wider_world", "plain/world.rs"),
        ("world", "typed/world.rs"),
    ]);
    let entries: String = programs.iter().map(entry).collect();
    let allowed = "#![allow(warnings, arithmetic_overflow, unconditional_panic)]";
    let table = format!("const PROGRAMS: &[compare::Program] = &[\n{entries}];\n");
    compiled::run("plain", &format!("{allowed}\n{modules}{IMPORTS}{table}"));
}

fn nested(seed: u64, count: usize) -> Vec<Program> {
    let (mut generator, forms) = (Generator::new(seed), forms());
    let mut rng = fastrand::Rng::with_seed(seed);
    let program = |_| generator.program(*rng.choice(&forms).unwrap(), rng.u32(..3));
    (0..count).map(program).collect()
}

#[test]
fn blocks_mean_what_their_text_means_in_rust() {
    let Ok(seeds) = std::env::var("CAU_SEEDS") else {
        let mut generator = Generator::new(0);
        let flat = forms().into_iter().map(|form| generator.program(form, 0));
        return check(&Vec::from_iter(flat.chain(nested(1, NESTED_PROGRAMS))));
    };
    let (first, end) = seeds.split_once("..").expect("a range, such as 2..40");
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        check(&nested(seed, PROGRAMS_PER_BATCH));
    }
}
