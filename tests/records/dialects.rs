//! A run may be in a former dialect, and that gives a forger no other result.
#![cfg(feature = "decimal")]

use cau::{ErrorKind, Record};
use serde_json::{Value, json};

use crate::forge::file;

fn verdict(code: &Value, [left, right, result]: [&str; 3]) -> Result<(), ErrorKind> {
    let run: Value = json!({
        "inputs": [{"decimal": left}, {"decimal": right}],
        "result": {"unit": {"decimal": result}},
    });
    let record: Record = Record::read(file(code.clone(), run).as_bytes()).unwrap();
    record.verify().map_err(|error| error.kind())
}

fn binary(operation: &str) -> Value {
    json!([
        ["unit"],
        ["op", 2, operation],
        ["input"],
        ["input", 1],
        ["name", "a"],
        ["name", "b"]
    ])
}

#[test]
fn a_quotient_is_that_of_one_arithmetic_or_the_other() {
    for (quotient, wanted) in [
        ("6.6666666666666666666666666665", Err(ErrorKind::Mismatch)),
        ("6.6666666666666666666666666666", Ok(())),
        ("6.6666666666666666666666666667", Ok(())),
        ("6.6666666666666666666666666668", Err(ErrorKind::Mismatch)),
    ] {
        assert_eq!(
            verdict(&binary("div"), ["20", "3", quotient]),
            wanted,
            "{quotient}"
        );
    }
}

#[test]
fn one_run_cannot_mix_arithmetics() {
    let gap: Value = json!([
        ["unit"],
        ["op", 2, "sub"],
        ["op", 2, "div"],
        ["input"],
        ["input", 1],
        ["op", 2, "div"],
        ["input"],
        ["input", 1],
        ["name", "a"],
        ["name", "b"]
    ]);
    assert_eq!(
        verdict(&gap, ["20", "3", "0.0000000000000000000000000000"]),
        Ok(())
    );
    assert_eq!(
        verdict(&gap, ["20", "3", "0.0000000000000000000000000001"]),
        Err(ErrorKind::Mismatch)
    );
}

#[test]
fn a_false_remainder_of_legacy_ops_is_refused() {
    let (dividend, divisor): (&str, &str) =
        ("92996120931483809054625.0", "0.00000000000000000000071258");
    assert_eq!(
        verdict(
            &binary("rem"),
            [dividend, divisor, "0.00000000000000000000051452"]
        ),
        Ok(())
    );
    assert_eq!(
        verdict(&binary("rem"), [dividend, divisor, dividend]),
        Err(ErrorKind::Mismatch)
    );
}
