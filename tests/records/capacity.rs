//! What a log takes, the same limits can read and reopen.

use std::fs;
use std::path::{Path, PathBuf};

use cau::{Audited, Digest, ErrorKind, Limits, Log, Record, Records, cau};

use crate::{digests, logged, quote, verified};

const SMALL: u64 = 64 << 10;

fn small() -> Limits {
    Limits::default().memory(SMALL)
}

fn length(text: &str) -> Audited<i64> {
    cau! { !{ text.len() } }.unwrap()
}

fn sum(left: &Audited<i64>, right: &Audited<i64>) -> Audited<i64> {
    cau! { !{ let! a = left; let! b = right; (a + b) % 1000 } }.unwrap()
}

fn assert_readable(path: &Path, expected: &[Digest]) {
    assert_eq!(verified(Log::read(path).unwrap().limits(small())), expected);
    let stream = Records::new(fs::File::open(path).unwrap());
    assert_eq!(verified(stream.limits(small())), expected);
    Log::open_with(path, small()).unwrap();
}

/// Grows a record until it is refused. The writer must draw the line where the reader does.
fn assert_refused_where_unreadable(record: impl Fn(usize) -> Record, too_large: usize) {
    let directory = tempfile::tempdir().unwrap();
    let attempt = |size: usize, limits: Limits| {
        let path: PathBuf = directory.path().join("log");
        fs::write(&path, "").unwrap();
        let mut log: Log = Log::open_with(&path, limits).unwrap();
        log.append(&quote(1, true).record()).unwrap();
        let outcome: Result<(), cau::Error> = log.append(&record(size));
        log.append(&quote(2, true).record()).unwrap();
        (path, outcome)
    };
    let sizes: Vec<usize> = (0..too_large).collect();
    let first: usize = sizes.partition_point(|&size| attempt(size, small()).1.is_ok());
    let [before, after] = [1, 2].map(|qty| quote(qty, true).record().digest());
    assert_readable(
        &attempt(first - 1, small()).0,
        &[before, record(first - 1).digest(), after],
    );

    let (path, refused) = attempt(first, small());
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Limit);
    assert_readable(&path, &[before, after]);

    // The reader takes a line that is two bytes longer, its end included.
    let (path, _) = attempt(first + 2, Limits::default());
    let error = Log::read(path)
        .unwrap()
        .limits(small())
        .find_map(Result::err);
    assert_eq!(error.unwrap().kind(), ErrorKind::Limit);
}

#[test]
fn a_line_that_is_too_long_is_refused() {
    assert_refused_where_unreadable(|size| length(&"x".repeat(size)).record(), 20_000);
    // These take six bytes in a file, and three in a digest.
    let escaped = |size: usize| sum(&length("fine"), &length(&"\u{2028}".repeat(size))).record();
    assert_refused_where_unreadable(escaped, 5_000);
}

#[test]
fn a_line_with_too_many_values_is_refused() {
    let record = |size: usize| {
        let rows: Vec<(Vec<u8>, &str)> = vec![(Vec::new(), "[\",:\\"); 100];
        let flags: Vec<u8> = vec![1; size];
        cau! { !{ rows.len() + flags.len() } }.unwrap().record()
    };
    assert_refused_where_unreadable(record, 2_000);
}

#[test]
fn a_record_with_too_long_a_history_is_refused() {
    // Each run is reached in very many ways, and must count once.
    let record = |size: usize| {
        let (mut older, mut newer) = (length("a"), length("bb"));
        for _ in 0..size {
            (newer, older) = (sum(&older, &newer), newer);
        }
        newer.record()
    };
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let is_readable =
        |size: usize| Record::read_with(crate::text(&record(size)).as_bytes(), small()).is_ok();
    let first: usize = (0..2_000)
        .collect::<Vec<usize>>()
        .partition_point(|&size| is_readable(size));
    let mut log: Log = Log::open_with(&path, small()).unwrap();
    log.append(&record(first - 1)).unwrap();
    drop(log);
    let mut log: Log = Log::open_with(&path, small()).unwrap();
    assert_eq!(
        log.append(&record(first)).unwrap_err().kind(),
        ErrorKind::Limit
    );
    log.append(&record(first - 2)).unwrap();
    drop(log);
    let read = Log::read(&path).unwrap().limits(small());
    assert_eq!(read.map(Result::unwrap).count(), 2);
}

#[test]
fn any_earlier_run_may_be_named_however_the_log_was_saved() {
    let units: Vec<Audited<i64>> = (0..300).map(|n| length(&format!("é𝄞{n:0900}"))).collect();
    let pairs: Vec<Audited<i64>> = units.chunks(2).map(|two| sum(&two[0], &two[1])).collect();
    let late = (0..150).map(|n| sum(&pairs[n * 37 % 150], &units[n * 74 % 300]));
    let all = pairs
        .iter()
        .cloned()
        .chain(late)
        .chain(units.iter().cloned());
    let records: Vec<Record> = all.map(|unit| unit.record()).collect();
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    logged(&path, small(), &records[..200]);
    let plain: String = logged(&path, small(), &records[200..]);
    assert!(plain.len() as u64 > 4 * SMALL && plain.matches("\"inputs\"").count() == 600);
    assert_readable(&path, &digests(&records));

    let lines = plain
        .lines()
        .map(|line| line.parse::<serde_json::Value>().unwrap());
    let pretty: String = lines.map(|line| format!("{line:#}\r\n\r\n")).collect();
    let pretty: String = format!("\u{feff}{pretty}");
    let utf16 = |unit: fn(u16) -> [u8; 2]| pretty.encode_utf16().flat_map(unit).collect();
    let saved: [Vec<u8>; 3] = [
        pretty.clone().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for content in saved {
        fs::write(&path, content).unwrap();
        let read: Vec<Result<Record, _>> = Log::read(&path).unwrap().limits(small()).collect();
        // A unit that was read again is still one unit, though two ways lead to it.
        let told: String = read[299].as_ref().unwrap().explain().to_string();
        assert_eq!(told, records[299].explain().to_string());
        assert_eq!(verified(read.into_iter()), digests(&records));
    }
}

#[test]
fn a_run_that_changes_between_two_readings_is_refused() {
    let units: Vec<Audited<i64>> = (0..200).map(|n| length(&format!("{n:0900}"))).collect();
    let records: Vec<Record> = units
        .iter()
        .chain(&units[..1])
        .map(Audited::record)
        .collect();
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let file: String = logged(&path, small(), &records);
    let mut read = Log::read(&path).unwrap().skip(199);
    read.next().unwrap().unwrap();
    fs::write(&path, file.replacen("[\"000", "[\"999", 1)).unwrap();
    let error: String = read.next().unwrap().unwrap_err().to_string();
    assert!(error.contains("the file changed"), "{error}");
}
