//! What `cau verify` found, as one JSON object.

use cau_archive::tools::{Numbers, Position, Summary};
use serde_json::{Value, json};

use super::findings::Findings;

fn position(own: &Option<Position>) -> Value {
    own.as_ref().map(|own| json!({"entries": own.entries(), "head": own.head.to_string(), "root": own.root()})).into()
}

fn numbers(own: &Numbers) -> Value {
    json!(own.stretches())
}

/// `summary` is `None` if nothing could be opened.
pub fn document(findings: &Findings, summary: Option<&Summary>) -> Value {
    let nothing: Summary = Summary::default();
    let summary: &Summary = summary.unwrap_or(&nothing);
    let adopted: Option<Value> = summary
        .checkpoint
        .as_ref()
        .filter(|_| summary.signer.is_some())
        .map(|own| numbers(&own.adopted));
    json!({
        "verified": findings.problems.is_empty(),
        "problems": findings.problems,
        "entries": findings.entries,
        "records": findings.records,
        "refuted": findings.refuted,
        "failed": findings.census.failures,
        "erased": summary.erased.count(),
        "first": findings.first,
        "last": findings.last.map(|own| own.0),
        "head": findings.head(summary).map(|own| own.1.to_string()),
        "rules": Value::from_iter(findings.census.rules.keys().map(ToString::to_string)),
        "archive": summary.archive.map(|own| own.to_string()),
        "start": position(&summary.start),
        "end": position(&summary.end),
        "sealed": summary.is_sealed,
        "live": summary.is_live,
        "signer": summary.signer.as_ref().map(|own| own.name()),
        "adopted": adopted,
        "erased_entries": numbers(&summary.erased),
        "erasures": numbers(&summary.erasures),
        "repairs": numbers(&summary.repairs),
        "retired": summary.retired,
    })
}
