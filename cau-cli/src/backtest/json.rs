//! A back-test as one JSON object.

use cau_runtime::Digest;
use serde_json::{Value, json};

use super::tally::{Change, Example, Group, Tally};

fn example(example: &Example) -> Value {
    let parting = example.parting.as_ref();
    json!({
        "entry": example.entry,
        "old": example.old,
        "new": example.new,
        "old_step": parting.map(|own| &own.old),
        "new_step": parting.map(|own| &own.new),
    })
}

fn change(change: &Change<'_>) -> Value {
    json!({
        "count": change.group.count,
        "step": change.step,
        "old": change.outcomes.map(|own| &own.0),
        "new": change.outcomes.map(|own| &own.1),
        "examples": Value::from_iter(change.group.examples.iter().map(example)),
    })
}

fn cause(group: &Group<(u64, String)>) -> Value {
    let examples = group.examples.iter();
    let examples = examples.map(|(entry, cause)| json!({"entry": entry, "cause": cause}));
    json!({"count": group.count, "examples": Value::from_iter(examples)})
}

pub fn document(tally: &Tally, rule: Digest) -> Value {
    json!({
        "rule": rule.to_string(),
        "same": tally.same,
        "changed": tally.changed,
        "unknown": tally.unknown,
        "changes": Value::from_iter(tally.changes().iter().map(change)),
        "unknowns": Value::from_iter(tally.causes().into_iter().map(cause)),
    })
}
