//! The memory limit holds for a whole command, whatever the runs of a file keep alive.

use std::process::Command;

use cau::{Archive, Audited, Function, Record, cau};

use crate::common::{Desk, Ending, run, succeeded};

const UNITS: i64 = 24;

/// A small result whose replay keeps 24 MB.
fn heavy(item: i64) -> Audited<Function<i64, i64>> {
    keeping(item, 1_000_000)
}

fn keeping(item: i64, count: i64) -> Audited<Function<i64, i64>> {
    cau! { !{ let all = vec![item; count]; |index: i64| all[index] } }.unwrap()
}

/// Enough for threads to take over.
fn preamble() -> impl Iterator<Item = Record> {
    (0..300).map(|number| cau! { !{ number + 1 } }.unwrap().record())
}

fn uses(unit: Audited<Function<i64, i64>>) -> Audited<i64> {
    cau! { !{ let! f = unit; f(3) } }.unwrap()
}

/// Runs the command on the file `log`, with a limit of 64 MB in a process that has 200 MB.
fn confined(desk: &Desk, command: &str) -> Ending {
    confined_to(desk, &format!("{command} --max-memory 64M"), "log")
}

fn confined_to(desk: &Desk, command: &str, file: &str) -> Ending {
    let script = format!("ulimit -v 200000 && exec \"$0\" {command} \"$1\"");
    let mut shell = Command::new("sh");
    // Otherwise glibc sets 64 MB of addresses aside for each thread.
    shell.env("MALLOC_ARENA_MAX", "1");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_cau")]);
    run(shell.arg(desk.path(file)), "")
}

#[test]
fn the_replays_of_one_entry_go_before_the_next() {
    let desk = Desk::new();
    desk.log((0..UNITS).map(|item| uses(heavy(item)).record()));
    assert!(succeeded(confined(&desk, "verify")).starts_with("verified 24 entries"));
}

#[test]
fn the_replays_of_one_record_share_the_limit() {
    let together = |count: i64| -> Record {
        let units: Vec<_> = (0..count).map(heavy).collect();
        cau! { !{ units.len() } }.unwrap().record()
    };
    let desk = Desk::new();
    desk.log([together(2)]);
    succeeded(confined(&desk, "verify"));
    desk.log([together(UNITS)]);
    for command in ["verify", "explain --entry 2"] {
        let (status, _, errors) = confined(&desk, command);
        assert!(status != 0 && errors.contains("--max-memory"), "{errors}");
    }
}

#[test]
fn threads_do_not_keep_the_replays_of_a_whole_batch() {
    let desk = Desk::new();
    let drawing = (0..500).map(|item| uses(keeping(item, 100_000)).record());
    let records: Vec<Record> = preamble().chain(drawing).collect();
    desk.log(records.clone());
    let archive = Archive::builder(desk.path("archive")).open().unwrap();
    for record in &records {
        archive.append(record, &[]).unwrap();
    }
    archive.sync().unwrap();
    for file in ["log", "archive"] {
        let told = succeeded(confined_to(
            &desk,
            "verify --threads 2 --max-memory 64M",
            file,
        ));
        assert!(told.starts_with("verified 800 entries"), "{told}");
    }
}

#[test]
fn threads_do_not_keep_the_earlier_runs_of_a_whole_batch() {
    let desk = Desk::new();
    let large = |number: i64| {
        let text = "x".repeat(1 << 20);
        cau! { !{ if text.is_empty() { 0 } else { number } } }.unwrap()
    };
    let units: Vec<Audited<i64>> = (0..8).map(large).collect();
    let drawing = (0..220).zip(units.iter().cycle());
    let drawing = drawing.map(|(more, unit)| cau! { !{ let! x = unit; x + more } }.unwrap());
    let first = units.iter().map(Audited::record).chain(preamble());
    desk.log(first.chain(drawing.map(|unit| unit.record())));
    let told = succeeded(confined_to(
        &desk,
        "verify --threads 2 --max-memory 8M",
        "log",
    ));
    assert!(told.starts_with("verified 528 entries"), "{told}");
}
