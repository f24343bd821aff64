//! The fast path and the machine agree on generated typed blocks.

#[allow(dead_code, reason = "the generated program uses it")]
mod compare;
mod generate;
#[allow(dead_code, reason = "the generated program uses it")]
pub mod world;

use generate::{Generator, forms, inputs, mentions};

use crate::{compiled, execution};

const SEED: u64 = 1;
const NESTED_BLOCKS: usize = 60;

const IMPORTS: &str = r#"
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use cau::{Audited, Thunk};
use rust_decimal::{Decimal, RoundingStrategy};

use world::*;

fn main() {
    compare::check_all(BLOCKS);
}
"#;

/// What `cau!` would be with `execution::native` in the place of `cau::native`.
fn block(body: &str, finishes_fast: Option<bool>) -> String {
    let used: String = inputs()
        .filter(|input| mentions(body, input))
        .map(|input| format!("{input}, "))
        .collect();
    format!(
        "compare::Block {{ source: {body:?}, finishes_fast: {finishes_fast:?},
    run: |Inputs {{ {used}.. }}, limits, ticks| execution::outcome(cau::native::expand! {{
        crate::execution; #![limits(limits)] !{{ let _ = vec![0; ticks];
        {body}
}} }}) }},\n"
    )
}

#[test]
fn both_executions_agree_on_values_errors_host_calls_and_limits() {
    let mut generator = Generator::new(SEED);
    let mut blocks = String::new();
    for form in forms() {
        blocks += &block(&generator.body(form, 0), Some(!form.needs_machine));
    }
    for _ in 0..NESTED_BLOCKS {
        let form = generator.any_form();
        blocks += &block(&generator.body(form, 3), None);
    }
    let modules = compiled::modules(&[
        ("compare", "typed/compare.rs"),
        ("execution", "execution.rs"),
        ("world", "typed/world.rs"),
    ]);
    let table = "const BLOCKS: &[compare::Block]";
    let source = format!("#![allow(warnings)]\n{modules}{IMPORTS}\n{table} = &[\n{blocks}];\n");
    compiled::run("typed", &source);
}
