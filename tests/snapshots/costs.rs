//! What is allocated for each run, entry and replay is the same for 20 rows and for 20,000.

use std::hint::black_box;

use allocation_counter::measure;
use cau::{Limits, Log, Record, Snapshot, audit, audited, cau};

use crate::{Rate, Rates, in_block, in_function, logged, price, rates, rows};

/// How often and how much the work allocates the second time.
fn used<T>(mut work: impl FnMut() -> T) -> (u64, u64) {
    work();
    let used = measure(|| drop(black_box(work())));
    (used.count_total, used.bytes_total)
}

fn with_hosts(rates: &Rates) -> Record {
    let (fetch, first) = (|| rates.clone(), |all: &[Rate]| all[0].cents);
    let unit = cau! { !{ fetch()[3].cents + first(&rates) } };
    unit.unwrap().record()
}

fn on_machine(rates: &Rates) -> Record {
    let first = |all: &Rates| all[0].cents;
    cau! { !{ history.contains("x"); first(&rates) } }
        .unwrap()
        .record()
}

fn with_callee(rates: &Rates) -> Record {
    #[audited]
    fn find(rates: &[Rate], zone: &str) -> Option<u32> {
        rates
            .iter()
            .find(|rate| rate.zone == zone)
            .map(|rate| rate.cents)
    }
    #[audited]
    fn quote(rates: &Rates) -> Option<u32> {
        find(&again(rates), "Z00003")
    }
    fn again(rates: &Rates) -> Rates {
        rates.clone()
    }
    audit!(quote(rates)).unwrap().record()
}

const RULES: [fn(&Rates) -> Record; 6] = [
    |rates| in_block(rates, 7).record(),
    |rates| in_function(rates, 7).record(),
    |rates| cau! { !{ price(&rates, 7, 2) } }.unwrap().record(),
    with_hosts,
    on_machine,
    with_callee,
];

#[test]
fn running_and_verifying() {
    let tables = [rates(20), rates(20_000)];
    for rule in RULES {
        let [small, large] = tables.each_ref().map(|rates| used(|| rule(rates)));
        assert_eq!(small, large);
        let [small, large] = tables
            .each_ref()
            .map(|rates| used(|| rule(rates).verify().unwrap()));
        assert_eq!(small, large);
    }
    let (count, bytes) = used(|| in_block(&tables[1], 7));
    assert!(count <= 2 && bytes <= 512, "{count} of {bytes} bytes");
}

/// The bytes allocated for appending, and then for reading and verifying, all but the first entries.
fn log_costs(tables: &[Rates], limits: Limits, gap: i64) -> [u64; 2] {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let mut log = Log::open(&path).unwrap();
    let mut append = |round: usize| {
        for rates in tables {
            log.append(&in_function(rates, round).record()).unwrap();
            let fetch = || rates.clone();
            log.append(&cau! { !{ fetch()[round].cents } }.unwrap().record())
                .unwrap();
            for n in 0..gap {
                log.append(&cau! { !{ n + round } }.unwrap().record())
                    .unwrap();
            }
        }
    };
    append(0);
    let appending = measure(|| (1..6).for_each(append)).bytes_total;
    log.sync().unwrap();
    let mut records = Log::read(&path).unwrap().limits(limits);
    let verify = |record: Result<Record, cau::Error>| record.unwrap().verify().unwrap();
    records
        .by_ref()
        .take(tables.len() * (2 + gap as usize))
        .for_each(verify);
    [appending, measure(|| records.for_each(verify)).bytes_total]
}

#[test]
fn appending_and_reading_with_tables_that_take_turns() {
    // Decoded, the large ones take more than a reader keeps of other replays.
    let limits = Limits::default().memory(64 << 20);
    let [small, large] = [20, 4_000].map(|count| {
        log_costs(
            &[rates(count), rates(count + 1), rates(count + 2)],
            limits,
            0,
        )
    });
    assert!(
        large[0] <= small[0] + 20_000 && large[1] <= small[1] + 60_000,
        "{small:?} {large:?}"
    );
}

#[test]
fn a_table_outlasts_the_entries_that_do_not_use_it() {
    let [small, large] =
        [20, 2_000].map(|count| log_costs(&[rates(count)], Limits::default(), 100));
    assert!(large[1] <= small[1] + 60_000, "{small:?} {large:?}");
}

#[test]
fn a_log_of_a_thousand_runs_is_little_more_than_its_table() {
    let directory = tempfile::tempdir().unwrap();
    let rates = rates(20_000);
    let log = logged(
        &directory.path().join("log"),
        (0..1_000).map(|row| in_function(&rates, row).record()),
    );
    let table = log.lines().map(str::len).max().unwrap();
    assert!(
        table > 20_000 * 35 && log.len() * 2 <= table * 3,
        "{} for {table}",
        log.len()
    );
}

#[test]
fn a_reader_keeps_within_its_limit_however_many_tables_there_are() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let tables = (0..40).map(|extra| Snapshot::new(rows(1_000 + extra)).unwrap());
    logged(&path, tables.map(|rates| in_function(&rates, 1).record()));
    let memory = 2 << 20;
    let records = Log::read(&path)
        .unwrap()
        .limits(Limits::default().memory(memory));
    let used = measure(|| records.for_each(|record| record.unwrap().verify().unwrap()));
    assert!(used.bytes_max <= memory, "{used:?}");
}
