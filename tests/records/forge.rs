//! Files written from docs/format.md alone, with digests that are right for content that is not.

use cau::{ErrorKind, Limits, Record};
use serde_json::{Value, json};

fn digest(json: &Value) -> blake3::Hash {
    blake3::hash(json.to_string().as_bytes())
}

/// A file of one program and one run, whose unit is the record unless it failed.
pub fn file(code: Value, run: Value) -> String {
    file_of_version(1, code, run)
}

pub fn file_of_version(version: u32, code: Value, mut run: Value) -> String {
    let mut program = json!({ "code": code });
    program["program"] = digest(&program).to_string().into();
    run["program"] = program["program"].clone();
    let (own, part) = (digest(&run), run.get("result").map(|_| 0u32));
    let record =
        blake3::hash(&[&own.as_bytes()[..], &part.unwrap_or(u32::MAX).to_le_bytes()].concat());
    run["run"] = own.to_string().into();
    run["entry"] = blake3::hash(&[[0; 32], *record.as_bytes()].concat())
        .to_string()
        .into();
    if let Some(part) = part {
        run["part"] = part.into();
    }
    format!(
        "{}\n{program}\n{run}\n",
        json!({"format": "cau", "version": version})
    )
}

fn double() -> Value {
    json!([
        ["unit"],
        ["op", 2, "mul"],
        ["input"],
        ["host", "factor"],
        ["name", "n"]
    ])
}

fn verdict(code: Value, run: Value) -> Result<(), (ErrorKind, String)> {
    let limits = Limits::default().fuel(10_000);
    Record::read_with(file(code, run).as_bytes(), limits)
        .and_then(|record| record.verify())
        .map_err(|error| (error.kind(), error.to_string()))
}

#[test]
fn a_failure_to_order_tuples_still_verifies_and_a_wrong_order_does_not() {
    let code = json!([
        ["unit"],
        ["op", 2, "lt"],
        ["input"],
        ["input", 1],
        ["name", "a"],
        ["name", "b"]
    ]);
    let inputs = json!([{"tuple": [1, 2]}, {"tuple": [1, 3]}]);
    let with = |key: &str, outcome: Value| {
        verdict(code.clone(), json!({"inputs": inputs, key: outcome})).map_err(|own| own.0)
    };
    assert_eq!(with("error", json!({"kind": "Type"})), Ok(()));
    assert_eq!(with("result", json!({"unit": true})), Ok(()));
    assert_eq!(
        with("result", json!({"unit": false})),
        Err(ErrorKind::Mismatch)
    );
}

#[test]
fn no_operands_make_a_method_of_dates_or_json_panic() {
    let values = [
        json!({"date": "+292277026596-12-04"}),
        json!({"time": "23:59:60.5"}),
        json!({"datetime": "-292277022657-01-28T00:00:00"}),
        json!({"instant": "+292277026596-12-04T15:30:07+00:00[a]"}),
        json!({"instant": "-292277022657-01-28T10:28:52+25:59"}),
        json!({"offset": "-25:59"}),
        json!({"duration": "-P213503982334601DT7H15.999999999S"}),
        json!({"span": "-P18446744073709551615Y18446744073709551615W"}),
        json!({"span": "P18446744073709551615DT18446744073709551615H"}),
        json!({"int": "-9223372036854775808"}),
        json!({"int": "18446744073709551615"}),
        json!(-1),
        json!(0),
        json!("/"),
        json!({"json": "[{}]"}),
        json!({"@February": []}),
    ];
    let mut results = 0;
    for (owner, _) in cau_syntax::foreign::ForeignType::all() {
        for (name, count) in "add sub mul div since saturating_add with_day replace_year from_yo_opt from_timestamp from_millisecond \
            weeks years tomorrow last_of_year weekday timestamp_millis to_offset assume_offset and_time length index pointer eq new abs"
            .split_whitespace().flat_map(|name| [(name, 1), (name, 2)])
            .filter(|(name, count)| owner.signatures(name, *count).next().is_some())
        {
            let mut code = vec![json!(["unit"]), json!(["op.typed", count, format!("{owner} {name}")])];
            code.extend([json!(["input"]), json!(["input", 1])].into_iter().take(count));
            code.extend([json!(["name", "a"]), json!(["name", "b"])]);
            for (a, b) in values.iter().flat_map(|a| values[..values.len().pow(count as u32 - 1)].iter().map(move |b| (a, b))) {
                let run = json!({"inputs": [a, b], "error": {"kind": "Type"}});
                let record = Record::read(file_of_version(2, code.clone().into(), run).as_bytes()).unwrap();
                results += usize::from(record.verify().is_err());
            }
        }
    }
    assert!(
        results > 300,
        "{results} calls got past the check of their types"
    );
}

#[test]
fn the_format_is_as_specified() {
    let (n, factor) = (21, || 2);
    let own = cau::cau! { !{ n * factor() } }.unwrap().record();
    let read = Record::read(
        file(
            double(),
            json!({"inputs": [21], "answers": [2], "result": {"unit": 42}}),
        )
        .as_bytes(),
    )
    .unwrap();
    assert_eq!(read.digest(), own.digest());
    assert_eq!(*read.open::<u8>().unwrap().value(), 42);
}

#[test]
fn verify_names_what_disagrees() {
    for (run, cause) in [
        (
            json!({"inputs": [21], "answers": [2], "result": {"unit": 43}}),
            "the recorded result is `43`, but a replay gives `42`",
        ),
        (
            json!({"inputs": [21], "result": {"unit": 42}}),
            "calls `factor`, and no answer",
        ),
        (
            json!({"inputs": [21], "answers": [2, 2], "result": {"unit": 42}}),
            "more host answers",
        ),
        (
            json!({"inputs": [21], "answers": [true], "result": {"unit": 42}}),
            "a replay fails: wrong types in `21 * true`",
        ),
        (
            json!({"inputs": [21], "answers": [2], "error": {"kind": "Overflow"}}),
            "an error of kind Overflow, but a replay gives `42`",
        ),
    ] {
        let (kind, message) = verdict(double(), run.clone()).unwrap_err();
        assert!(
            kind == ErrorKind::Mismatch && message.contains(cause),
            "{message}"
        );
        let record = Record::read(file(double(), run).as_bytes()).unwrap();
        assert!(
            record
                .explain()
                .to_string()
                .starts_with("This cannot be explained")
        );
        assert_eq!(
            record.open::<i64>().unwrap_err().kind(),
            ErrorKind::Mismatch
        );
    }
}

#[test]
fn a_replay_obeys_the_readers_limits_and_not_the_files() {
    let omega = json!([
        ["unit"],
        ["apply", 1],
        ["lam", "x"],
        ["apply", 1],
        ["var"],
        ["var"],
        ["lam", "x"],
        ["apply", 1],
        ["var"],
        ["var"]
    ]);
    let claims = |setting: &str| json!({"inputs": [], "error": {"kind": "Limit", "limit": "fuel", "setting": setting}});
    assert_eq!(verdict(omega.clone(), claims("100")), Ok(()));
    for run in [
        claims("18446744073709551615"),
        json!({"inputs": [], "result": {"unit": 1}}),
    ] {
        let (kind, message) = verdict(omega.clone(), run).unwrap_err();
        assert!(
            kind == ErrorKind::Limit && message.contains("fuel limit of 10000"),
            "{message}"
        );
    }
}

#[test]
fn a_program_that_could_mislead_or_crash_is_refused() {
    let deep: Vec<Value> = [json!(["match", 1]), json!(["int", "1"]), json!(["arm"])]
        .into_iter()
        .chain(vec![json!(["p.tuple", 1]); 100])
        .collect();
    for code in [
        json!([]),
        json!([["unit"]]),
        json!([["var"]]),
        json!([["input", 3]]),
        json!([["item"]]),
        json!([["p.any"]]),
        json!([["lam", "x\u{1b}[2J"], ["var"]]),
        json!([["lam", "x = 1; y"], ["var"]]),
        json!([["unit", "hidden text"], ["int", "1"]]),
        json!([["op", 3, "add"], ["int", "1"], ["int", "1"], ["int", "1"]]),
        json!([["chain", "sum"], ["list"], ["int", "100"]]),
        json!([["list", 4_000_000_000u32]]),
        json!([["int", "1"], ["define", 2, "f"], ["lam", "x"], ["var"]]),
        deep.into(),
    ] {
        let (kind, message) =
            verdict(code.clone(), json!({"inputs": [], "result": {"unit": 1}})).unwrap_err();
        assert!(
            kind == ErrorKind::Format && message.starts_with("line 2: the program "),
            "{code}: {message}"
        );
    }
}

#[test]
fn a_value_that_could_mislead_or_crash_is_refused() {
    for value in [
        json!(null),
        json!({"unit": 1}),
        json!({"char": "ab"}),
        json!({"@Some\u{1b}": []}),
        json!({"@Some 0": []}),
        json!({"flat": []}),
        json!({"flat": [1, 2]}),
        json!({"flat": [["list", 4_000_000_000u32]]}),
        json!({"flat": [["@Some 0", 0]]}),
        json!({"flat": [["map", 2], "b", 1, "a", 2]}),
        json!({"from": "0".repeat(64), "part": 0}),
    ] {
        let (kind, message) =
            verdict(double(), json!({"inputs": [value], "result": {"unit": 1}})).unwrap_err();
        assert!(
            kind == ErrorKind::Format && message.starts_with("line 3: "),
            "{value}: {message}"
        );
    }
}
