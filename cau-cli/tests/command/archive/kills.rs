//! A writer in a process of its own, which is killed or finds the disk full.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use cau::{Archive, ErrorKind};

use super::{everything, verified};
use crate::common::archive::{append, decision};
use crate::common::{Desk, run, succeeded};

const FOLDER: &str = "CAU_TEST_DESK";

fn open(desk: &std::path::Path, bytes: u64) -> Archive {
    Archive::builder(desk.join("a"))
        .segment_bytes(bytes)
        .key_file(desk.join("secret.key"))
        .open()
        .unwrap()
}

/// Runs one test of this file in a new process, behind these words.
fn child(desk: &Desk, wrapper: &[&str], test: &str) -> Command {
    let mut command = Command::new("env");
    command
        .args(wrapper)
        .arg(std::env::current_exe().unwrap())
        .env(FOLDER, desk.path(""));
    command.args([
        "--exact",
        "--ignored",
        "--nocapture",
        "--quiet",
        &format!("archive::kills::{test}"),
    ]);
    command.stdout(Stdio::piped());
    command
}

fn desk_of_child() -> PathBuf {
    std::env::var_os(FOLDER)
        .expect("another test starts this one")
        .into()
}

#[test]
#[ignore = "a part of other tests"]
fn writer() {
    let archive = open(&desk_of_child(), 3_000);
    println!("open");
    for round in 0..3 {
        let numbers = [0, 1, 2].map(|own| archive.append(&decision(round * 3 + own), &[]).unwrap());
        archive.sync().unwrap();
        println!("synced {}\nerasing {}", numbers[2], numbers[0]);
        archive.erase([numbers[0]]).unwrap();
        println!("erased {}", numbers[0]);
    }
}

/// Holds the archive to what a killed writer has said.
fn check(desk: &Desk, said: &str) {
    let all = |word: &str| {
        Vec::from_iter(
            said.lines()
                .filter_map(|own| own.strip_prefix(word)?.parse::<u64>().ok()),
        )
    };
    let archive = open(&desk.path(""), 3_000);
    archive.erase([]).unwrap();
    append(&archive, 99);
    drop(archive);
    assert!(!verified(desk).contains("pending"));
    let entries: Vec<_> = Archive::read(desk.path("a")).map(Result::unwrap).collect();
    assert!(
        entries.len() as u64 > all("synced ").pop().unwrap_or(0),
        "{said}"
    );
    let erased = Vec::from_iter(
        entries
            .iter()
            .filter(|own| own.is_erased())
            .map(|own| own.number()),
    );
    assert!(
        erased.starts_with(&all("erased ")) && all("erasing ").starts_with(&erased),
        "{erased:?} {said}"
    );
    (0..erased.len())
        .for_each(|round| assert!(!everything(desk).contains(&format!("person-{}.", round * 3))));
}

#[test]
fn after_a_kill_all_that_was_synced_is_there() {
    for round in 0..12 {
        let desk = Desk::new();
        desk.keygen();
        let mut process = child(&desk, &[], "writer").spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .map(|own| own.unwrap() + "\n");
        let mut said: String = lines
            .by_ref()
            .skip_while(|own| own != "open\n")
            .take(1 + round / 2)
            .collect();
        std::thread::sleep(Duration::from_micros(1_700 * (round as u64 % 5)));
        process.kill().unwrap();
        process.wait().unwrap();
        said.extend(lines);
        check(&desk, &said);
    }
}

#[test]
#[ignore = "needs strace, and takes a minute"]
fn also_after_a_kill_at_each_system_call() {
    for call in ["write", "fsync", "fdatasync", "rename", "chmod"] {
        for count in 1.. {
            let desk = Desk::new();
            desk.keygen();
            let [traced, injected] = [
                format!("trace={call}"),
                format!("inject={call}:signal=KILL:when={count}"),
            ];
            let output = child(
                &desk,
                &[
                    "strace",
                    "-f",
                    "-o",
                    "/dev/null",
                    "-e",
                    &traced,
                    "-e",
                    &injected,
                ],
                "writer",
            )
            .output()
            .unwrap();
            check(&desk, &String::from_utf8(output.stdout).unwrap());
            if output.status.success() {
                println!("{call}: {} kills", count - 1);
                assert!(count > 3);
                break;
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "a part of another test"]
fn cramped_writer() {
    let allow = |bytes: &str| {
        let arguments = [
            format!("--pid={}", std::process::id()),
            format!("--fsize={bytes}:"),
        ];
        assert!(
            Command::new("prlimit")
                .args(arguments)
                .status()
                .unwrap()
                .success()
        );
    };
    let mut count = 0;
    // The last two leave no room for a checkpoint, or for the next header.
    for (segment_bytes, room) in [(1 << 20, "50000"), (70_000, "60000"), (1, "100"), (1, "0")] {
        let archive = open(&desk_of_child(), segment_bytes);
        allow(room);
        let error = loop {
            match archive.append(&decision(count), &[]) {
                Ok(number) => count = number,
                Err(error) => break error,
            }
        };
        assert_eq!(error.kind(), ErrorKind::Io, "{error}");
        assert!(segment_bytes == 1 || archive.sync().is_err());
        allow("unlimited");
        count = archive.append(&decision(count), &[]).unwrap();
        archive.sync().unwrap();
    }
    println!("count {count}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_loses_nothing() {
    let desk = Desk::new();
    desk.keygen();
    let said = succeeded(run(
        &mut child(&desk, &["--ignore-signal=XFSZ"], "cramped_writer"),
        "",
    ));
    let count: u64 = said
        .lines()
        .find_map(|own| own.strip_prefix("count "))
        .unwrap()
        .parse()
        .unwrap();
    let found = Archive::read(desk.path("a")).map(|own| own.unwrap().record().unwrap().digest());
    assert!(count > 50 && found.eq((0..count).map(|own| decision(own).digest())));
    assert!(!verified(&desk).contains("adopted"));
}
