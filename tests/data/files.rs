//! How these types stand in files and explanations.

use std::collections::BTreeMap;

use cau::{Audited, Data, ErrorKind, Limits, Record, audit, audited, cau};
use chrono::{DateTime, FixedOffset, Months, NaiveDate, TimeDelta};
use serde_json::{Value, json};
use uuid::Uuid;

const ID: Uuid = Uuid::from_u128(0x67e55044_10b1_426f_9247_bb680e5fe0c8);
const GRACE: TimeDelta = TimeDelta::hours(36);

#[derive(Data)]
struct Loan {
    id: Uuid,
    start: NaiveDate,
    signed: DateTime<FixedOffset>,
    term: jiff::Span,
    opens: time::Time,
    extra: Value,
    limit: serde_json::Number,
    rates: BTreeMap<u16, u8>,
}

fn loan() -> Loan {
    Loan {
        id: ID,
        start: NaiveDate::from_ymd_opt(2024, 1, 31).unwrap(),
        signed: "2024-01-30T09:15:00.25+01:00".parse().unwrap(),
        term: "P1Y6M".parse().unwrap(),
        opens: time::Time::MIDNIGHT,
        extra: json!({ "tier": "gold", "score": [0.1, 7, null] }),
        limit: u64::MAX.into(),
        rates: [(2024, 5)].into(),
    }
}

#[audited]
fn first_due(loan: &Loan) -> Option<NaiveDate> {
    (loan.id == ID && loan.extra["tier"] == "gold").then(|| loan.start + Months::new(1) + GRACE)
}

fn block(loan: &Loan) -> Audited<(i64, Option<i64>, bool)> {
    cau! { !{
        let due = loan.start + Months::new(1);
        (loan.rates[&due.year()], loan.extra["score"][1].as_i64(), (due, 1) > (loan.start, 2))
    } }
    .unwrap()
}

replayed! {
    ids(a: Uuid = [ID, Uuid::nil(), Uuid::max()], b: Uuid = [ID, Uuid::max()]) {
        (a < b, a == b, a.is_nil(), a.as_u128(), a.get_version_num(), a.to_string(), Uuid::from_u128(b.as_u128()), Uuid::nil())
    }
}

#[test]
fn they_are_written_and_shown_as_people_write_them() {
    let unit = audit!(first_due(&loan())).unwrap();
    let file = crate::verified(&unit.record());
    for wanted in [
        r#"{"format":"cau","version":2}"#,
        r#"{"uuid":"67e55044-10b1-426f-9247-bb680e5fe0c8"}"#,
        r#"{"date":"2024-01-31"}"#,
        r#"{"instant":"2024-01-30T09:15:00.25+01:00"}"#,
        r#"{"span":"P1Y6M"}"#,
        r#"{"time":"00:00:00"}"#,
        r#"{"json":"{\"score\":[0.1,7,null],\"tier\":\"gold\"}"}"#,
        r#"{"number":"18446744073709551615"}"#,
        "lit duration P1DT12H",
    ] {
        assert!(file.contains(wanted), "{wanted} in {file}");
    }
    let told = unit.explain().depth(9).width(999).to_string();
    assert!(
        told.contains("Some(2024-03-01)") && told.contains("67e55044-10b1"),
        "{told}"
    );
    let told = block(&loan()).explain().depth(9).width(999).to_string();
    assert!(
        told.contains("loan.start + Months::new(1)") && told.contains("2024-02-29"),
        "{told}"
    );
}

#[test]
fn the_fixture_is_what_is_written_now() {
    let records = [
        audit!(first_due(&loan())).unwrap().record(),
        block(&loan()).record(),
    ];
    for (record, name) in records.iter().zip(["types-function", "types-block"]) {
        let path = format!(
            "{}/tests/fixtures/v2/{name}.jsonl",
            env!("CARGO_MANIFEST_DIR")
        );
        let kept = Record::read(&std::fs::read(path).unwrap()[..]).unwrap();
        assert_eq!(kept.digest(), record.digest());
    }
}

#[test]
fn one_librarys_record_opens_as_anothers_unless_something_would_be_lost() {
    let Loan { start, signed, .. } = loan();
    let dated = cau! { !{ start } }.unwrap().record();
    let opened: Audited<jiff::civil::Date> = dated.open().unwrap();
    assert_eq!(*opened.value(), jiff::civil::date(2024, 1, 31));
    assert_eq!(dated.open::<time::Date>().unwrap().value().ordinal(), 31);
    let span = cau! { let! own = opened; own - own }.unwrap();
    assert!(span.is_zero());

    let (instant, far) = (
        cau! { !{ signed } }.unwrap().record(),
        cau! { !{ NaiveDate::MAX } }.unwrap().record(),
    );
    assert_eq!(
        instant
            .open::<time::OffsetDateTime>()
            .unwrap()
            .value()
            .hour(),
        9
    );
    assert_eq!(
        instant.open::<jiff::Timestamp>().unwrap_err().kind(),
        ErrorKind::Type
    );
    assert_eq!(
        far.open::<jiff::civil::Date>().unwrap_err().kind(),
        ErrorKind::Type
    );
}

#[test]
fn damaged_values_are_refused() {
    let file = crate::verified(&block(&loan()).record());
    for (old, new) in [
        ("\"version\":2", "\"version\":1"),
        ("2024-01-31", "2024-02-30"),
        ("{\"span\"", "{\"duration\""),
        ("7,null]", "7,null,]"),
        ("7,null]", "7, null]"),
        ("7,null]", "7,null}"),
        ("0.1,", "1e999,"),
        ("\\\"tier\\\"", "\\\"score\\\""),
        ("18446744073709551615", "18446744073709551616"),
    ] {
        assert!(file.contains(old), "{old}");
        let error = Record::read(file.replacen(old, new, 1).as_bytes()).unwrap_err();
        assert!(!error.to_string().contains("digest"), "{new}: {error}");
    }
}

#[test]
fn json_text_counts_against_the_memory_limit() {
    let many = json!(vec![0; 30_000]);
    let file = crate::verified(&cau! { !{ many.is_array() } }.unwrap().record());
    let read = Record::read_with(file.as_bytes(), Limits::default().memory(1 << 20));
    assert!(
        read.unwrap_err()
            .to_string()
            .contains("JSON value is too large")
    );
}
