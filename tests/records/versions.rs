//! Format version 2, which a file takes only when it needs it.

use std::fs;
use std::path::PathBuf;

use cau::{Audited, ErrorKind, Limits, Log, Record, Records, cau};

use crate::{digests, logged, quote, reread, text, verified};

const UPGRADE: &str = "{\"upgrade cau to read format version\":2}\n";

fn header(version: u32) -> String {
    format!("{{\"format\":\"cau\",\"version\":{version}}}\n")
}

fn wide(id: u128) -> Audited<i64> {
    let order: (u128, i64) = (id, 3);
    cau! { !{ order.1 } }.unwrap()
}

/// Needs version 2 only for the unit that it draws on.
fn on_wide() -> Record {
    let unit: Audited<i64> = wide(u64::MAX.into());
    cau! { !{ let! n = unit; n + 1 } }.unwrap().record()
}

#[test]
fn a_record_has_the_first_version_that_can_hold_it() {
    let largest: u128 = i64::MAX as u128;
    for (record, version) in [
        (wide(largest).record(), 1),
        (wide(largest + 1).record(), 2),
        (on_wide(), 2),
    ] {
        let file: String = text(&reread(&record));
        assert!(
            file.starts_with(&header(version)) && !file.contains(UPGRADE),
            "{file}"
        );
    }
    let told: String = reread(&wide(u128::MAX).record()).explain().to_string();
    assert!(
        told.contains(&format!("order = ({}, 3)", u128::MAX)),
        "{told}"
    );
}

#[test]
fn a_log_is_upgraded_once_wherever_a_crash_cuts_it() {
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let records: [Record; 3] = [quote(1, true).record(), on_wide(), wide(u128::MAX).record()];
    let old: String = logged(&path, Limits::default(), &records[..1]);
    let upgraded: String = logged(&path, Limits::default(), &records[1..2]);
    assert!(upgraded.starts_with(&(old.clone() + UPGRADE)) && old.starts_with(&header(1)));
    let whole: String = logged(&path, Limits::default(), &records[2..]);
    assert_eq!(whole.matches(UPGRADE).count(), 1);
    assert_eq!(verified(Log::read(&path).unwrap()), digests(&records));
    for length in old.len()..upgraded.len() - 1 {
        fs::write(&path, &upgraded[..length]).unwrap();
        let mut log: Log = Log::open(&path).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), old);
        records[1..]
            .iter()
            .for_each(|record| log.append(record).unwrap());
        drop(log);
        assert_eq!(fs::read_to_string(&path).unwrap(), whole);
    }
}

#[test]
fn a_refused_record_does_not_upgrade_the_log() {
    let directory = tempfile::tempdir().unwrap();
    let path: PathBuf = directory.path().join("log");
    let mut log: Log = Log::open_with(&path, Limits::default().memory(20_000)).unwrap();
    let ids: Vec<u64> = vec![u64::MAX; 500];
    log.append(&cau! { !{ ids.len() } }.unwrap().record())
        .unwrap_err();
    log.sync().unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), header(1));
}

#[test]
fn content_must_not_be_newer_than_its_file_nor_a_file_than_its_reader() {
    let body: String = text(&on_wide()).replace(&header(2), "");
    for (start, message) in [
        (
            header(1),
            "line 3: this needs format version 2, but the file has version 1",
        ),
        (header(3), "line 1: the file has format version 3"),
        (header(0), "line 1: this is not a cau record"),
        (
            header(1) + &UPGRADE.replace('2', "3"),
            "line 2: the file has format version 3",
        ),
        (
            header(2) + UPGRADE,
            "line 2: an upgrade must name a format version above 2",
        ),
        (
            header(1) + &UPGRADE.replace('}', ",\"x\":1}"),
            "line 2: the key \"x\"",
        ),
    ] {
        let error = Records::new((start + &body).as_bytes())
            .find_map(Result::err)
            .unwrap();
        assert!(
            error.kind() == ErrorKind::Format && error.to_string().starts_with(message),
            "{error}"
        );
    }
}
