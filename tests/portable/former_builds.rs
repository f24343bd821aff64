//! Records that version 0.1.0 wrote in other builds than its default one.

use cau::Record;

fn assert_replays(file: &str, shown: &str) {
    // Each is read anew, so that each has to find the dialect.
    let read = || Record::read(file.as_bytes()).unwrap();
    read().verify().unwrap();
    let explanation: String = read().explain().to_string();
    assert!(explanation.contains(shown), "{explanation}");
}

#[test]
fn a_record_by_rust_1_89_replays() {
    assert_replays(include_str!("unicode-16.jsonl"), "true");
}

#[cfg(feature = "decimal")]
#[test]
fn a_record_with_legacy_ops_replays() {
    assert_replays(
        include_str!("legacy-ops.jsonl"),
        "66.666666666666666666666666666",
    );
}

#[cfg(feature = "decimal")]
#[test]
fn a_record_with_both_replays_and_joins_a_run_of_today() {
    use rust_decimal::Decimal;

    let file: &str = include_str!("legacy-ops-unicode-16.jsonl");
    assert_replays(file, "6.6666666666666666666666666666");
    let former = Record::read(file.as_bytes())
        .unwrap()
        .open::<Decimal>()
        .unwrap();
    let gap = cau::cau! { !{ let! share = former; dec!(20) / dec!(3) - share } }.unwrap();
    assert_eq!(*gap.value(), Decimal::new(1, 28));
    let mut written: Vec<u8> = Vec::new();
    gap.record().write(&mut written).unwrap();
    Record::read(&written[..]).unwrap().verify().unwrap();
}
