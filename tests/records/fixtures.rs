//! Files of format version 1, which every release must open. They are never regenerated.

use cau::{Log, Record};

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

fn path(name: &str) -> String {
    format!("{}/tests/fixtures/v1/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn a_record_opens_with_its_value_and_trail() {
    let stored = std::fs::read_to_string(path("total.jsonl")).unwrap();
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
    let decimal = cfg!(feature = "decimal").then_some(("decimal.jsonl", DECIMAL));
    for (name, (count, head)) in [("strict.jsonl", STRICT), ("lazy.jsonl", LAZY)]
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
