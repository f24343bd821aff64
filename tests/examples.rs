//! Runs each example as a user would, and holds the README to what it prints.

#[path = "common/cargo.rs"]
mod cargo;

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

/// With the features of the whole workspace, whose libraries are built already.
fn built() -> Vec<PathBuf> {
    let messages = cargo::messages(&["build", "--workspace", "--all-features", "--examples"]);
    let programs = messages
        .iter()
        .filter_map(|message| message["executable"].as_str());
    programs.map(PathBuf::from).collect()
}

fn run(example: &str, arguments: &[&str]) -> String {
    static BUILT: LazyLock<Vec<PathBuf>> = LazyLock::new(built);
    let program = BUILT
        .iter()
        .find(|path| path.file_stem().unwrap() == example);
    let output = Command::new(program.unwrap())
        .args(arguments)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn prints(example: &str, expected: &[&str]) {
    let output = run(example, &[]);
    for line in expected {
        assert!(output.contains(line), "no {line:?} in\n{output}");
    }
}

#[test]
fn the_readme_has_the_quote_example_and_its_real_output() {
    let readme = include_str!("../README.md");
    let (_, code) = include_str!("../examples/quote.rs")
        .split_once("\n\n")
        .unwrap();
    assert!(readme.contains(&format!(
        "```rust\n{code}```\n\n```text\n{}```",
        run("quote", &[])
    )));
}

#[test]
fn church() {
    let opened = "t(app(β, r), β) becomes t(β!, lam(app(app(r, t(app(β, r), β)), r)))";
    prints(
        "church",
        &[
            "2 + 6 = 8",
            "![t(app(β, r), β)]{ λp. p 2 6 }",
            "β!).\n   2\n",
            opened,
        ],
    );
}

#[test]
fn invoice() {
    prints(
        "invoice",
        &[
            "Result: Invoice { net: 143.47, tax: 27.26, total: 170.73 }",
            "145.80 + 27.70 = 173.50",
        ],
    );
}

#[test]
fn access() {
    prints(
        "access",
        &[
            "(removing /var/cache/session.tmp)\nfrom the settings: Deleted(\"/var/cache/session.tmp\")\nfrom a request: Refused",
        ],
    );
}

#[test]
fn laboratory() {
    prints(
        "laboratory",
        &[
            "Result: 340.6",
            "Unit 1 (photometer): Line {",
            "Unit 2 (pipette): 0.99766",
        ],
    );
}

#[test]
fn digits() {
    prints(
        "digits",
        &[
            "add up to: 15",
            "-- after iterate\n3408 : 340 : 34 : 3 : 0 : _\n",
            "{ \\ (_ : _ : _ : []) -> 3 }",
        ],
    );
}

#[cfg(feature = "records")]
#[test]
fn decisions() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let output = run("decisions", &[path.to_str().unwrap()]);
    let mut records = cau::Log::read(&path).unwrap();
    let outcomes: Vec<_> = records
        .by_ref()
        .map(|record| {
            record
                .unwrap()
                .open::<String>()
                .map(cau::Audited::into_value)
                .map_err(|error| error.kind())
        })
        .collect();
    assert_eq!(
        outcomes,
        [
            Ok("approved".into()),
            Ok("declined".into()),
            Ok("declined".into()),
            Err(cau::ErrorKind::DivisionByZero)
        ]
    );
    assert!(output.contains(&records.head().to_string()));
}

#[test]
fn payroll() {
    let output = run("payroll", &[]);
    for line in [
        "gross: Money(187050), net: Money(155698), tax: Money(23870)",
        "Err(TooManyHours { week: 2 }), which ends the call",
    ] {
        assert!(output.contains(line), "no {line:?} in\n{output}");
    }
    assert!(!output.contains("DE02"));
}
