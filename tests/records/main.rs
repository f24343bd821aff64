//! Records and logs: what is written, what is read back, and what is refused.
#![cfg(feature = "records")]
// Some tests have names in Persian.
#![allow(uncommon_codepoints)]

mod as_written;
mod capacity;
mod damage;
mod dialects;
mod failures;
mod fixtures;
mod forge;
mod log;
mod names;
mod reach;
mod rotation;
mod round_trip;
#[cfg(feature = "audited")]
mod routines;
mod rules;
mod schema;
mod versions;

use std::path::Path;

use cau::{Audited, Digest, Limits, Log, Record, cau};

fn quote(qty: i64, vip: bool) -> Audited<i64> {
    cau! { !{ let subtotal = qty * 1999; if vip { subtotal * 85 / 100 } else { subtotal } } }
        .unwrap()
}

fn total() -> Audited<i64> {
    let (a, b) = (quote(3, true), quote(1, false));
    let shipping = |country: &str| if country == "né" { 4.5 } else { 9.0 };
    cau! { !{ let! x = a; let! y = b; x + y + note("shipping", shipping("né")) as i64 } }.unwrap()
}

fn text(record: &Record) -> String {
    let mut bytes = Vec::new();
    record.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Appends the records under these limits, and gives the whole file.
fn logged(path: &Path, limits: Limits, records: &[Record]) -> String {
    let mut log: Log = Log::open_with(path, limits).unwrap();
    records
        .iter()
        .for_each(|record| log.append(record).unwrap());
    log.sync().unwrap();
    std::fs::read_to_string(path).unwrap()
}

/// The digests of the records, each of which must verify.
fn verified(records: impl Iterator<Item = Result<Record, cau::Error>>) -> Vec<Digest> {
    let records = records.map(Result::unwrap);
    let records = records.inspect(|record| record.verify().unwrap());
    records.map(|record| record.digest()).collect()
}

fn digests(records: &[Record]) -> Vec<Digest> {
    records.iter().map(Record::digest).collect()
}

fn reread(record: &Record) -> Record {
    let read = Record::read(text(record).as_bytes()).unwrap();
    read.verify().unwrap();
    assert_eq!(
        (read.digest(), text(&read)),
        (record.digest(), text(record))
    );
    read
}
