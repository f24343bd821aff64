//! The memory limit holds for a whole command, whatever the runs of a file keep alive.

use std::process::Command;

use cau::{Audited, Function, Record, cau};

use crate::common::{Desk, Ending, run, succeeded};

const UNITS: i64 = 24;

/// A small result whose replay keeps 24 MB.
fn heavy(item: i64) -> Audited<Function<i64, i64>> {
    cau! { !{ let all = vec![item; 1_000_000]; |index: i64| all[index] } }.unwrap()
}

fn uses(unit: Audited<Function<i64, i64>>) -> Audited<i64> {
    cau! { !{ let! f = unit; f(3) } }.unwrap()
}

/// Runs the command on the file `log`, with a limit of 64 MB in a process that has 200 MB.
fn confined(desk: &Desk, command: &str) -> Ending {
    let script = format!("ulimit -v 200000 && exec \"$0\" {command} --max-memory 64M \"$1\"");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_cau")]);
    run(shell.arg(desk.path("log")), "")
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
