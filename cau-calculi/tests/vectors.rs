//! The project's test vectors, against CAU⁻ and against the paper's machine.

use cau_calculi::Error;
use cau_calculi::audit::{Machine, Strategy, Term, Trail, alpha_equivalent};
use serde_json::Value;

fn vectors(name: &str) -> Vec<Value> {
    let path = format!(
        "{}/../tests/vectors/{name}.jsonl",
        env!("CARGO_MANIFEST_DIR")
    );
    let text = std::fs::read_to_string(path).unwrap();
    let vectors: Vec<Value> = text.lines().map(|line| line.parse().unwrap()).collect();
    assert!(!vectors.is_empty());
    vectors
}

fn check(name: &str, evaluate: impl Fn(&Term) -> Result<Term, Error>) {
    for vector in vectors(name) {
        let term = Term::parse(vector["term"].as_str().unwrap()).unwrap();
        assert_eq!(Term::parse(&term.to_string()).as_ref(), Ok(&term));
        match (evaluate(&term), vector["value"].as_str()) {
            (Ok(value), Some(expected)) => {
                let printed = value.to_string();
                assert_eq!(
                    alpha_equivalent(&printed, expected),
                    Ok(true),
                    "{vector}\n{printed}"
                );
                if !expected.contains('λ') {
                    assert_eq!(printed, expected);
                }
            }
            (Err(error), None) => assert_eq!(format!("{:?}", error.kind()), vector["error"]),
            (outcome, _) => panic!("{vector} gave {outcome:?}"),
        }
    }
}

#[test]
fn call_by_value() {
    for name in ["examples", "pure", "integers"] {
        check(name, |term| term.evaluate(Strategy::ByValue, 10_000));
    }
}

#[test]
fn call_by_name() {
    check("by-name", |term| term.evaluate(Strategy::ByName, 10_000));
}

#[test]
fn machine() {
    for name in ["examples", "pure", "integers"] {
        check(name, |term| Machine::new(term)?.run(100_000));
    }
}

#[test]
fn normal_forms() {
    for vector in vectors("normal-forms") {
        let trail = Trail::parse(vector["trail"].as_str().unwrap()).unwrap();
        assert_eq!(trail.normal_form().unwrap().to_string(), vector["normal"]);
    }
}
