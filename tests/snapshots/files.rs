//! A snapshot in files: once, under its digest, and refused if anything about it is wrong.

use std::fs;

use allocation_counter::measure;
use cau::{ErrorKind, Limits, Log, Record, Records, Snapshot, audit, audited, cau};
use serde_json::{Value, json};

use crate::{Rates, in_block, in_function, logged, rates, text};

fn verdict(file: &str, limits: Limits) -> Result<usize, (ErrorKind, String)> {
    let records = Records::new(file.as_bytes()).limits(limits);
    let verified: Result<Vec<()>, _> = records.map(|record| record?.verify()).collect();
    verified
        .map(|all| all.len())
        .map_err(|error| (error.kind(), error.to_string()))
}

#[track_caller]
fn refused(file: &str, kind: ErrorKind, cause: &str) {
    let (found, message) = verdict(file, Limits::default()).unwrap_err();
    assert!(
        found == kind && message.contains(cause),
        "{found:?}: {message}"
    );
}

/// Adds the digest of the object to it, under this key.
fn named(mut line: Value, key: &str) -> Value {
    line[key] = blake3::hash(line.to_string().as_bytes()).to_string().into();
    line
}

fn table(table: Value) -> Value {
    named(json!({ "table": table }), "snapshot")
}

fn entry(mut line: Value) -> Value {
    let run = blake3::Hash::from_hex(line["run"].as_str().unwrap()).unwrap();
    let record = blake3::hash(&[&run.as_bytes()[..], &[0; 4]].concat());
    line["entry"] = blake3::hash(&[[0; 32], *record.as_bytes()].concat())
        .to_string()
        .into();
    line["part"] = 0.into();
    line
}

/// From docs/format.md alone: these lines, and a run that claims `all.len()` of this input.
fn forged(lines: &[&Value], input: Value, length: usize) -> String {
    let code = json!([["unit"], ["op", 1, "len"], ["input"], ["name", "all"]]);
    let program = named(json!({ "code": code }), "program");
    let run = json!({"inputs": [input], "program": program["program"], "result": {"unit": length}});
    let (header, run) = (
        json!({"format": "cau", "version": 2}),
        entry(named(run, "run")),
    );
    let all = [&header]
        .into_iter()
        .chain(lines.iter().copied())
        .chain([&program, &run]);
    all.map(|line| format!("{line}\n")).collect()
}

fn reference(line: &Value) -> Value {
    json!({"snapshot": line["snapshot"]})
}

#[test]
fn the_format_is_as_specified() {
    let (line, all) = (table(json!([4, 5])), Snapshot::new(vec![4, 5]).unwrap());
    let read = Record::read(forged(&[&line], reference(&line), 2).as_bytes()).unwrap();
    read.verify().unwrap();
    assert_eq!(
        read.digest(),
        cau! { !{ all.len() } }.unwrap().record().digest()
    );
    assert_eq!(line["snapshot"], Snapshot::digest(&all).to_string());
}

#[test]
fn a_changed_table_is_found() {
    let file = text(&in_function(&rates(40), 7).record());
    // No run reads this row.
    refused(
        &file.replace("\"cents\":139", "\"cents\":1"),
        ErrorKind::Mismatch,
        "line 2: the snapshot does not match its digest",
    );
    let (old, new) = (table(json!([4, 5])), table(json!([4])));
    refused(
        &forged(&[&new], reference(&old), 2),
        ErrorKind::Format,
        "the snapshot ",
    );
    refused(
        &forged(&[&new], reference(&new), 2),
        ErrorKind::Mismatch,
        "but a replay gives `1`",
    );
    let [old_name, new_name] = [&old, &new].map(|line| line["snapshot"].as_str().unwrap());
    let swapped = forged(&[&new], reference(&old), 2).replace(old_name, new_name);
    refused(
        &swapped,
        ErrorKind::Mismatch,
        "the run does not match its digest",
    );
}

#[test]
fn it_cannot_pose_as_anything_else() {
    let (line, unit) = (table(json!([4, 5])), table(json!([{"unit": 1}])));
    let (nested, honest) = (
        table(json!([reference(&line)])),
        forged(&[&line], reference(&line), 2),
    );
    let run: Value = serde_json::from_str(honest.lines().last().unwrap()).unwrap();
    let of_run = named(
        json!({"inputs": [{"snapshot": run["run"]}], "program": run["program"], "result": 1}),
        "run",
    );
    let failed = json!({"failed": "Host", "inner": line["snapshot"], "message": ""});
    let of_failure = named(
        json!({"answers": [failed], "inputs": [1], "program": run["program"], "result": 1}),
        "run",
    );
    let start: String = honest.split_inclusive('\n').take(2).collect();
    for (file, cause) in [
        (
            forged(&[&line], json!({"from": line["snapshot"], "part": 0}), 2),
            "or a snapshot as a run",
        ),
        (format!("{honest}{of_run}\n"), "names a run as a snapshot"),
        (format!("{honest}{of_failure}\n"), "or a snapshot as a run"),
        (
            format!("{start}{}\n", entry(json!({"run": line["snapshot"]}))),
            "a snapshot in place of a run",
        ),
        (
            forged(&[&unit], reference(&unit), 1),
            "holds no unit or function",
        ),
        (
            forged(&[&line, &nested], reference(&nested), 1),
            "is malformed or out of place",
        ),
        (
            honest.replace("\"version\":2", "\"version\":1"),
            "line 2: this needs format version 2",
        ),
    ] {
        refused(&file, ErrorKind::Format, cause);
    }
}

#[test]
fn one_that_no_entry_reaches_is_refused_by_readers_and_writers() {
    let file = forged(&[&table(json!([4, 5]))], json!([1]), 1);
    refused(
        &file,
        ErrorKind::Mismatch,
        "line 2: no entry reaches this snapshot",
    );
    let path = tempfile::NamedTempFile::new().unwrap();
    fs::write(&path, file).unwrap();
    assert_eq!(
        Log::open(path.path()).err().unwrap().kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn a_continued_log_holds_it_once_wherever_a_crash_cut_it() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let old = logged(&path, [cau! { !{ 1 } }.unwrap().record()]);
    let records = || {
        [
            in_block(&rates(2), 0).record(),
            in_block(&rates(2), 1).record(),
        ]
    };
    let whole = logged(&path, records());
    assert_eq!(whole.matches("\"table\"").count(), 1);
    assert!(old.contains("\"version\":1") && whole.contains("upgrade cau"));
    let first_end = whole.trim_end().rfind('\n').unwrap();
    for length in (old.len()..whole.len() - 1).step_by(13) {
        fs::write(&path, &whole[..length]).unwrap();
        let missing = records().into_iter().skip(usize::from(length >= first_end));
        assert_eq!(logged(&path, missing), whole);
    }
}

#[test]
fn one_that_was_let_go_is_read_again() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let tables: Vec<Rates> = (50..80).map(rates).collect();
    let records = tables
        .iter()
        .chain(&tables)
        .enumerate()
        .map(|(n, rates)| in_function(rates, n % 47).record());
    let (file, limits) = (logged(&path, records), Limits::default().memory(100_000));
    assert_eq!(file.matches("\"table\"").count(), 30);
    assert_eq!(verdict(&file, limits), Ok(60));
    let records = Log::read(&path).unwrap().limits(limits);
    assert_eq!(
        records
            .map(|record| record.unwrap().verify().unwrap())
            .count(),
        60
    );
}

#[test]
fn tables_that_would_not_fit_once_decoded_are_not_decoded() {
    // Each fits alone, and the text of all is small.
    let lines: Vec<Value> = (0..12)
        .map(|extra| table(json!(vec![[[0; 0]]; 3_000 + extra])))
        .collect();
    let (limits, all) = (Limits::default().memory(4 << 20), Vec::from_iter(&lines));
    assert_eq!(
        verdict(&forged(&all[..1], reference(all[0]), 3_000), limits),
        Ok(1)
    );
    let file = forged(&all, lines.iter().map(reference).collect(), 12);
    let used = measure(|| {
        let (kind, message) = verdict(&file, limits).unwrap_err();
        assert!(
            kind == ErrorKind::Limit && message.contains("does not fit"),
            "{message}"
        );
    });
    assert!(used.bytes_max <= 4 << 20, "{used:?}");
}

#[test]
fn a_log_refuses_a_table_that_it_could_not_read_back() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let mut log = Log::open_with(&path, Limits::default().memory(100_000)).unwrap();
    let error = log
        .append(&in_block(&rates(2_000), 1).record())
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    // However often it is named, it counts once.
    let many = vec![rates(100); 30];
    log.append(&cau! { !{ many.len() } }.unwrap().record())
        .unwrap();
    log.sync().unwrap();
    assert_eq!(
        verdict(
            &fs::read_to_string(&path).unwrap(),
            Limits::default().memory(100_000)
        ),
        Ok(1)
    );
}

fn fixture() -> [Record; 3] {
    static FEES: std::sync::LazyLock<Snapshot<Vec<f64>>> =
        std::sync::LazyLock::new(|| Snapshot::new(vec![0.5, 1.5]).unwrap());

    #[audited]
    fn fee(row: usize) -> f64 {
        FEES[row]
    }
    let fetch = || rates(3);
    [
        in_block(&rates(3), 1).record(),
        cau! { !{ fetch().len() } }.unwrap().record(),
        audit!(fee(1)).unwrap().record(),
    ]
}

#[test]
fn the_stored_log_verifies_and_keeps_its_digests() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/v2/snapshots.jsonl"
    );
    let stored: Vec<Record> = Log::read(path).unwrap().map(Result::unwrap).collect();
    stored.iter().for_each(|record| record.verify().unwrap());
    assert_eq!(
        Vec::from_iter(stored.iter().map(Record::digest)),
        fixture().map(|own| own.digest())
    );
}
