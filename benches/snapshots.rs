//! What a snapshot of 20,000 rates costs, as a ratio to one of 20.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use cau::{Audited, Data, Log, Record, Snapshot, audit, audited, cau};

/// The two sizes take turns, and the best round of each counts.
const ROUNDS: usize = 25;
const RUNS: usize = 5_000;

#[derive(Data)]
struct Rate {
    zone: String,
    cents: u32,
}

type Rates = Snapshot<Vec<Rate>>;

fn rows(count: u32) -> Vec<Rate> {
    let row = |n: u32| Rate {
        zone: format!("Z{n:05}"),
        cents: 100 + n % 900,
    };
    (0..count).map(row).collect()
}

#[audited]
fn price(rates: &Rates, row: usize, qty: u32) -> u32 {
    rates[row].cents * qty
}

fn in_function(rates: &Rates, run: usize) -> Audited<u32> {
    audit!(price(rates, run % 20, run as u32)).unwrap()
}

fn in_block(rates: &Rates, qty: usize) -> Audited<i64> {
    cau! { !{ rates[qty % 20].cents * qty } }.unwrap()
}

/// Nanoseconds for each call but the first, which takes the table in.
fn each<T>(mut work: impl FnMut(usize) -> T) -> f64 {
    work(0);
    let start: Instant = Instant::now();
    (1..=RUNS).for_each(|run| drop(black_box(work(black_box(run)))));
    start.elapsed().as_secs_f64() * 1e9 / RUNS as f64
}

fn appending(rates: &Rates, path: &Path) -> f64 {
    std::fs::write(path, "").unwrap();
    let mut log: Log = Log::open(path).unwrap();
    each(|run| log.append(&in_function(rates, run).record()).unwrap())
}

fn verifying(rates: &Rates, path: &Path) -> f64 {
    appending(rates, path);
    let mut records = Log::read(path).unwrap();
    each(|_| {
        records
            .next()
            .unwrap()
            .and_then(|own: Record| own.verify())
            .unwrap()
    })
}

fn main() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let tables: [Rates; 2] = [20, 20_000].map(|count| Snapshot::new(rows(count)).unwrap());
    let compare = |title: &str, time: &dyn Fn(&Rates) -> f64| {
        let mut best: [f64; 2] = [f64::INFINITY; 2];
        for size in [0, 1].repeat(ROUNDS) {
            best[size] = best[size].min(time(&tables[size]));
        }
        let [small, large]: [f64; 2] = best;
        println!(
            "{title:28}{small:8.0} ns{large:8.0} ns{:8.2}",
            large / small
        );
    };
    println!("{:28}{:>11}{:>11}{:>8}", "rates", 20, "20,000", "ratio");
    compare("a run of cau!", &|rates| each(|run| in_block(rates, run)));
    compare("a run of audit!", &|rates| {
        each(|run| in_function(rates, run))
    });
    compare("that, and appending it", &|rates| {
        appending(rates, file.path())
    });
    compare("reading and verifying it", &|rates| {
        verifying(rates, file.path())
    });

    let (table, start): (Vec<Rate>, Instant) = (rows(20_000), Instant::now());
    let rates: Rates = Snapshot::new(table).unwrap();
    println!(
        "Snapshot::new of 20,000 rates takes {:.1?}",
        start.elapsed()
    );
    std::fs::write(file.path(), "").unwrap();
    let mut log: Log = Log::open(file.path()).unwrap();
    (0..1_000).for_each(|run| log.append(&in_function(&rates, run).record()).unwrap());
    drop(log);
    let text: String = std::fs::read_to_string(file.path()).unwrap();
    let (log, table): (usize, usize) = (text.len(), text.lines().map(str::len).max().unwrap());
    println!(
        "a log of 1,000 runs has {log} bytes, {:.2} times the table's {table}",
        log as f64 / table as f64
    );
}
