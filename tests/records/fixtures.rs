//! Files of each format version, which every release must open. They are never regenerated.

use cau::{Audited, Log, Record, cau};

use crate::{text, total};

/// Each log's number of records, and its head.
const STRICT: (usize, &str) = (
    18,
    "1789e24b6d0c19b2d65aa53ca4b6fb09d756d7da7815c2a10b573cd657e40256",
);
const LAZY: (usize, &str) = (
    4,
    "64ca67c7d19f7755133cfa72600373270cecbd760c8d73f43453d7fa4faf113c",
);
const DECIMAL: (usize, &str) = (
    2,
    "34c4c1908e4554cdc5ce7128ba32309143d74aacb263bbf0ad5854e9c63122cd",
);

const ADDITIONS: (usize, &str) = (
    9,
    "de5798f7ecd57450d66c78587ab9399a0f42a63fddd950d5936a7261127be89c",
);

fn path(name: &str) -> String {
    format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn a_record_opens_with_its_value_and_trail() {
    let stored = std::fs::read_to_string(path("v1/total.jsonl")).unwrap();
    let unit = Record::read(stored.as_bytes())
        .unwrap()
        .open::<i64>()
        .unwrap();
    assert_eq!(
        (*unit.value(), unit.trail().unwrap()),
        (7100, total().trail().unwrap())
    );
    // The same block must keep its digests, since users pin them.
    assert_eq!(text(&total().record()), stored);
}

#[test]
fn logs_of_every_form_verify() {
    let decimal = cfg!(feature = "decimal").then_some(("v1/decimal.jsonl", DECIMAL));
    for (name, (count, head)) in [
        ("v1/strict.jsonl", STRICT),
        ("v1/lazy.jsonl", LAZY),
        ("v2/additions.jsonl", ADDITIONS),
    ]
    .into_iter()
    .chain(decimal)
    {
        let mut records = Log::read(path(name)).unwrap();
        let explained = records
            .by_ref()
            .map(Result::unwrap)
            .inspect(|record| record.verify().unwrap())
            .map(|record| record.explain().to_string());
        assert_eq!(
            explained
                .filter(|told| !told.contains("cannot be explained"))
                .count(),
            count
        );
        assert_eq!(records.head().to_string(), head);
    }
}

/// One record for each thing that version 2 adds.
fn additions() -> Vec<Record> {
    use std::collections::BTreeSet;

    use self::download as fetch;

    #[derive(cau::Data)]
    struct Line {
        qty: u8,
        memo: Option<String>,
    }

    mod then {
        #[derive(cau::Data)]
        pub struct Line {
            pub qty: u8,
        }
    }

    let (id, byte, set) = (u128::MAX, 200u8, BTreeSet::from([5usize]));
    let unit = cau! { !{ download() } }.unwrap();
    let peek = |unit: &Audited<i64>| *unit.value();
    let old = cau! { !{ then::Line { qty: 1 } } }.unwrap().record();
    vec![
        cau! { !{ id > 0 } }.unwrap().record(),
        cau! { !{ byte.checked_add(100) } }.unwrap().record(),
        cau! { !{ set.get(&5).is_some() } }.unwrap().record(),
        cau! { !{ let own: BTreeSet<i64> = [2, 1, 2].into(); own.len() } }
            .unwrap()
            .record(),
        cau! { !{ (Line { qty: 700, memo: None }).qty } }
            .unwrap_err()
            .record()
            .unwrap(),
        cau! { !{ peek(&unit); history.contains(download) } }
            .unwrap()
            .record(),
        cau! { !{ fetch(); history.contains(download) } }
            .unwrap()
            .record(),
        old.open::<Line>().unwrap().record(),
        crate::failures::with_cause_and_inner_run(),
    ]
}

fn download() -> i64 {
    666
}

#[test]
fn what_needs_version_2_keeps_its_digests() {
    let stored = crate::verified(Log::read(path("v2/additions.jsonl")).unwrap());
    let (mut stored, mut fresh) = (stored, crate::digests(&additions()));
    // The last has a place in the source in a message.
    assert!(stored.pop().is_some() && fresh.pop().is_some());
    assert_eq!(stored, fresh);
    for record in additions() {
        assert!(text(&record).starts_with(r#"{"format":"cau","version":2}"#));
    }
}
