//! Snapshots: a rule reads one as it reads the table, and nothing else grows with the table.
#![cfg(all(feature = "audited", feature = "records"))]

mod blocks;
mod costs;
mod files;
mod functions;
mod secrets;
mod stories;

use std::collections::BTreeMap;
use std::path::Path;

use cau::{Audited, Data, Log, Record, Snapshot, audit, audited, cau};

#[derive(Data, Clone, Debug, PartialEq)]
struct Rate {
    zone: String,
    cents: u32,
}

type Rates = Snapshot<Vec<Rate>>;

#[derive(Data, Clone, Debug)]
struct Tariff {
    base: u32,
    by_zone: BTreeMap<String, u32>,
    rates: Vec<Rate>,
}

#[derive(Data, Clone)]
struct Shop {
    markup: u32,
    rates: Rates,
}

/// Row 7 is `Z00007`, at 107 cents.
fn rows(count: u32) -> Vec<Rate> {
    let row = |n: u32| Rate {
        zone: format!("Z{n:05}"),
        cents: 100 + n,
    };
    (0..count).map(row).collect()
}

fn rates(count: u32) -> Rates {
    Snapshot::new(rows(count)).unwrap()
}

fn tariff(count: u32) -> Snapshot<Tariff> {
    let by_zone = rows(count)
        .into_iter()
        .map(|row| (row.zone, row.cents))
        .collect();
    Snapshot::new(Tariff {
        base: 5,
        by_zone,
        rates: rows(count),
    })
    .unwrap()
}

#[audited]
fn price(rates: &Rates, row: usize, qty: u32) -> u32 {
    rates[row].cents * qty
}

fn in_function(rates: &Rates, row: usize) -> Audited<u32> {
    audit!(price(rates, row, 2)).unwrap()
}

fn in_block(rates: &Rates, row: usize) -> Audited<i64> {
    cau! { !{ rates[row].cents * 2 } }.unwrap()
}

fn text(record: &Record) -> String {
    let mut bytes = Vec::new();
    record.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn logged(path: &Path, records: impl IntoIterator<Item = Record>) -> String {
    let mut log = Log::open(path).unwrap();
    records
        .into_iter()
        .for_each(|record| log.append(&record).unwrap());
    log.sync().unwrap();
    std::fs::read_to_string(path).unwrap()
}

/// Checks the record through a file, and gives its whole explanation.
#[track_caller]
fn told(record: &Record) -> String {
    let read = Record::read(text(record).as_bytes()).unwrap();
    read.verify().unwrap();
    assert_eq!(
        (read.digest(), text(&read)),
        (record.digest(), text(record))
    );
    let [own, other] = [record, &read].map(|own| own.explain().depth(9).width(999).to_string());
    assert_eq!(own, other);
    own
}

#[track_caller]
fn value<T>(unit: Result<Audited<T>, cau::Error>) -> T {
    let unit = unit.unwrap();
    let told = told(&unit.record());
    assert!(!told.contains("cannot be explained"), "{told}");
    unit.trail().unwrap();
    unit.into_value()
}

fn name<T>(snapshot: &Snapshot<T>) -> String {
    format!("snapshot {:.12}", Snapshot::digest(snapshot))
}
