//! Pipes, full disks and terminals.

use std::fs;
use std::process::Stdio;

use crate::common::{Desk, HOSTILE, hostile, hostile_failure, run, succeeded};
use crate::{claiming, product};

const COMMANDS: [&str; 6] = [
    "verify",
    "list",
    "explain",
    "export --format html",
    "export --format prov",
    "export --format dot",
];

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_status() {
    let desk = Desk::new();
    // Enough to fill any buffer before the last entry.
    let honest: Vec<(i64, i64)> = (0..500).map(|n| (n, 2 * n)).collect();
    let altered = claiming(&honest).replace("[499]", "[500]");
    let forged = claiming(&[&honest[..], &[(1, 3)]].concat());
    for (log, expected, of_list) in [(claiming(&honest), 0, 0), (altered, 1, 1), (forged, 1, 0)] {
        fs::write(desk.path("log"), log).unwrap();
        for name in COMMANDS {
            let mut command = desk.command(&format!("{name} log"));
            let status = command
                .stdout(closed_pipe())
                .stderr(closed_pipe())
                .status()
                .unwrap();
            assert_eq!(
                status.code(),
                Some(if name == "list" { of_list } else { expected }),
                "{name}"
            );
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let desk = Desk::new();
    desk.log([product(1)]);
    for name in COMMANDS {
        let full = fs::File::create("/dev/full").unwrap();
        let output = desk
            .command(&format!("{name} log"))
            .stdout(full)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{name}");
        assert!(output.stderr.starts_with(b"cau: cannot write the output: "));
    }
}

#[test]
fn a_long_log_is_not_held_in_memory() {
    let (desk, padding) = (Desk::new(), "x".repeat(2_000));
    let log =
        desk.log((0..3_000).map(|n: i64| cau::cau! { !{ n + padding.len() } }.unwrap().record()));
    fs::create_dir(desk.path("scratch")).unwrap();
    for file in ["log", "-"] {
        let mut command = desk.command(&format!("verify {file} --max-memory 200K"));
        let out = succeeded(run(command.env("TMPDIR", desk.path("scratch")), &log));
        assert!(out.starts_with("verified 3,000 entries\n"), "{out}");
    }
    assert_eq!(fs::read_dir(desk.path("scratch")).unwrap().count(), 0);
}

#[track_caller]
fn assert_harmless(text: &str) {
    let acts =
        |character: char| character != '\n' && character.is_control() || character == '\u{202e}';
    assert!(!text.contains(acts), "{text:?}");
}

#[test]
fn a_records_text_never_reaches_a_terminal_unescaped() {
    for record in [hostile(), hostile_failure()] {
        let desk = Desk::new();
        desk.log([record]);
        for name in COMMANDS {
            assert_harmless(&succeeded(desk.cau(&format!("{name} log"), "")));
        }
        assert!(succeeded(desk.cau("explain log", "")).contains(r"\u{1b}[2J\u{9b}\u{202e}\r\n"));
    }
}

#[test]
fn an_argument_never_reaches_a_terminal_unescaped() {
    let desk = Desk::new();
    desk.log([product(1)]);
    for start in [
        "verify",
        "verify log",
        "verify log --digest",
        "export --format dot log -o",
        "step 1 --system",
    ] {
        let (status, out, errors) = run(desk.command(start).arg(HOSTILE), "");
        assert!(status == 2 && errors.contains(r"\u{202e}"), "{errors}");
        assert_harmless(&(out + &errors));
    }
    let term = "observe \"\u{1b}[2J\" 1";
    let out = succeeded(run(desk.command("step --system mark-2").arg(term), ""));
    assert!(out.contains(r"-- \u{1b}[2J"), "{out}");
    assert_harmless(&out);
}
