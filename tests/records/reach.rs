//! Lines that the chain of entries does not cover.

use std::fs;
use std::path::PathBuf;

use cau::{Audited, ErrorKind, Limits, Log, Record, Records, cau};

use crate::{digests, logged, quote, text, verified};

fn taxed(qty: i64) -> Audited<i64> {
    let net: Audited<i64> = quote(qty, true);
    cau! { !{ let! n = net; n * 6 / 5 } }.unwrap()
}

fn lines(file: &str) -> Vec<&str> {
    file.split_inclusive('\n').collect()
}

#[test]
fn a_run_or_program_that_no_entry_reaches_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let honest: String = logged(
        &path,
        Limits::default(),
        &[taxed(1).record(), taxed(2).record()],
    );
    let inner: Audited<i64> = taxed(9);
    let other: String = text(&cau! { !{ let! t = inner; t - 1 } }.unwrap().record());
    let [_, _, unit, _, on_unit, program, _] = lines(&other)[..] else {
        panic!("{other}");
    };
    let torn: &str = &format!("{on_unit}{{\"entry\":");
    for (inserted, end, start) in [
        (vec![unit], "", "line 6: no entry reaches this run"),
        (vec![unit, unit], "", "line 6: no entry reaches this run"),
        (vec![unit, on_unit], "", "line 7: no entry reaches this run"),
        (vec![program], "", "line 6: no entry reaches this program"),
        // Only a line that would be taken off names it.
        (vec![unit], torn, "line 6: no entry reaches this run"),
    ] {
        let file: String = [
            &lines(&honest)[..5],
            &inserted,
            &lines(&honest)[5..],
            &[end],
        ]
        .concat()
        .concat();
        fs::write(&path, &file).unwrap();
        for error in [
            Records::new(file.as_bytes()).find_map(Result::err).unwrap(),
            Log::read(&path).unwrap().find_map(Result::err).unwrap(),
        ] {
            assert!(
                error.kind() == ErrorKind::Mismatch && error.to_string().starts_with(start),
                "{error}"
            );
        }
    }
}

#[test]
fn a_writer_goes_on_after_a_unit_that_a_failed_append_left_but_not_after_a_false_one() {
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let records: [Record; 2] = [quote(1, true).record(), taxed(9).record()];
    let (first, second) = (text(&records[0]), text(&records[1]));
    let left: &str = lines(&second)[2];
    let with = |unit: &str| [lines(&first)[0], lines(&first)[1], unit, lines(&first)[2]].concat();
    fs::write(&path, with(left)).unwrap();
    logged(&path, Limits::default(), &records[1..]);
    assert_eq!(verified(Log::read(&path).unwrap()), digests(&records));

    let program: String = records[0].program_digest().to_string();
    let mut forged =
        serde_json::json!({"inputs": [9, true], "program": program, "result": {"unit": 1}});
    forged["run"] = blake3::hash(forged.to_string().as_bytes())
        .to_string()
        .into();
    let file: String = with(&format!("{forged}\n"));
    fs::write(&path, &file).unwrap();
    let error: String = Log::open(&path).unwrap_err().to_string();
    assert!(
        error.starts_with("line 3: no entry reaches this run"),
        "{error}"
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), file);
}

#[test]
fn a_run_may_be_reached_by_a_later_entry_or_be_repeated_after_one() {
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let records: Vec<Record> = (1..=40).map(|qty| taxed(qty).record()).collect();
    let honest: String = logged(&path, Limits::default(), &records);
    let (mut early, mut repeated) = (lines(&honest), lines(&honest));
    let last_unit: usize = early.len() - 2;
    early[2..=last_unit].rotate_right(1);
    repeated.insert(last_unit, repeated[2]);
    for file in [early.concat(), repeated.concat()] {
        fs::write(&path, &file).unwrap();
        assert_eq!(verified(Log::read(&path).unwrap()), digests(&records));
        assert_eq!(verified(Records::new(file.as_bytes())), digests(&records));
        assert!(logged(&path, Limits::default(), &records[..1]).starts_with(&file));
    }
}

#[test]
fn a_unit_that_stands_twice_is_told_once() {
    let (net, gross) = (quote(1, true), taxed(1));
    let record: Record = cau! { !{ let! n = net; let! g = gross; g - n } }
        .unwrap()
        .record();
    let plain: String = text(&record);
    let mut repeated: Vec<&str> = lines(&plain);
    repeated.insert(repeated.len() - 1, repeated[2]);
    let told = |file: &str| Record::read(file.as_bytes()).unwrap().explain().to_string();
    assert_eq!(told(&repeated.concat()), told(&plain));
}
