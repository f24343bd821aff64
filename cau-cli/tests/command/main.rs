//! Transcripts of the command: what it prints, and its exit status.

#[path = "../common/mod.rs"]
mod common;

mod archive;
mod explain;
mod export;
mod flags;
#[cfg(target_os = "linux")]
mod memory;
mod page;
mod reasons;
mod rules;
mod snapshots;
mod step;
mod streams;
mod verify;

use cau::{Record, cau};
use serde_json::json;

use common::{Ending, text};

/// Asserts that nothing was printed but a message with `cause` in it.
#[track_caller]
fn refused((status, out, errors): Ending, expected: i32, cause: &str) {
    assert_eq!((status, &out[..]), (expected, ""), "{errors}");
    assert!(errors.contains(cause), "{errors}");
}

fn product(n: i64) -> Record {
    cau! { !{ n * 2 } }.unwrap().record()
}

/// A log that claims these inputs and results of [`product`], with every digest right.
fn claiming(claims: &[(i64, i64)]) -> String {
    let honest = text(&product(0));
    let mut log: String = honest.split_inclusive('\n').take(2).collect();
    let mut head = blake3::Hash::from([0; 32]);
    for (input, result) in claims {
        let program = product(0).program_digest().to_string();
        let line =
            json!({"inputs": [input], "program": program, "result": {"unit": result}}).to_string();
        let run = blake3::hash(line.as_bytes());
        let record = blake3::hash(&[&run.as_bytes()[..], &[0; 4]].concat());
        head = blake3::hash(&[*head.as_bytes(), *record.as_bytes()].concat());
        log += &format!(
            "{{\"entry\":\"{head}\",\"part\":0,\"run\":\"{run}\",{}\n",
            &line[1..]
        );
    }
    log
}

/// The head of a log of these records.
fn head(records: &[Record]) -> cau::Digest {
    let desk = common::Desk::new();
    desk.log(records.iter().cloned());
    cau::Log::open(desk.path("log")).unwrap().head()
}
