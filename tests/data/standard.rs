//! `Duration`, `SystemTime`, and the order of tuples.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use cau::{Limits, Record, audit, audited, cau};

const LENGTHS: [Duration; 5] = [
    Duration::ZERO,
    Duration::new(0, 1),
    Duration::new(90_061, 999_999_999),
    Duration::from_secs(i64::MAX as u64),
    Duration::MAX,
];
const COUNTS: [u64; 4] = [0, 61, 1_000_000_007, u64::MAX];

fn times() -> [SystemTime; 4] {
    [
        UNIX_EPOCH,
        UNIX_EPOCH + LENGTHS[2],
        UNIX_EPOCH - LENGTHS[1],
        UNIX_EPOCH + Duration::from_secs(1 << 33),
    ]
}

replayed! {
    built(n: u64 = COUNTS) { (Duration::from_secs(n), Duration::from_millis(n), Duration::from_micros(n), Duration::from_nanos(n)) }
    carried(n: u64 = COUNTS, nanos: u32 = [0, u32::MAX]) { Duration::new(n, nanos) }
    read(a: Duration = LENGTHS) {
        (a.as_secs(), a.as_millis(), a.as_micros(), a.as_nanos(), a.subsec_millis(), a.subsec_micros(), a.subsec_nanos(), a.as_secs_f64(), a.is_zero())
    }
    combined(a: Duration = LENGTHS, b: Duration = LENGTHS) {
        (a < b, a == b, a.max(b), a.checked_add(b), a.checked_sub(b), a.saturating_add(b), a.saturating_sub(b), a.abs_diff(b))
    }
    added(a: Duration = LENGTHS, b: Duration = LENGTHS) { let mut sum = a; sum += b; sum }
    subtracted(a: Duration = LENGTHS, b: Duration = LENGTHS) { a - b }
    scaled(a: Duration = LENGTHS, n: u32 = [0, 1, 7, u32::MAX]) { (a.checked_mul(n), a.checked_div(n)) }
    multiplied(a: Duration = LENGTHS, n: u32 = [0, 7]) { a / n * 3 }
    stepped(t: SystemTime = times(), a: Duration = LENGTHS) { (t.checked_add(a), t.checked_sub(a)) }
    since(t: SystemTime = times(), u: SystemTime = times()) { (t < u, t.duration_since(u).ok(), t + Duration::from_secs(1) > UNIX_EPOCH) }
}

#[test]
fn blocks_compute_with_them() {
    for_all!([a = LENGTHS, b = LENGTHS] {
        as_in_rust!((a < b, a == b, a.min(b), a.is_zero(), a.checked_add(b), a.saturating_sub(b), a.subsec_nanos()));
        as_in_rust!(a - b + a);
    });
    for_all!([t = times(), u = times()] {
        as_in_rust!(t.duration_since(u).ok().map(|own| own.as_secs()));
        as_in_rust!(t + Duration::from_secs(60) > u);
    });
    let n = 2u64;
    as_in_rust!(Duration::from_secs(n * 30));
    as_in_rust!(Duration::checked_mul(Duration::from_millis(n), 3));
}

#[test]
fn the_clock_is_an_answer() {
    #[audited]
    fn is_expired(until: SystemTime) -> bool {
        SystemTime::now() > until
    }

    let until = times()[1];
    for unit in [
        audit!(is_expired(until)),
        cau! { !{ SystemTime::now() > until + Duration::from_secs(1) } },
    ] {
        let file = crate::verified(&unit.unwrap().record());
        assert!(file.contains(r#""answers":[{"instant":"20"#), "{file}");
    }
}

#[test]
fn a_function_of_the_users_is_not_taken_for_the_librarys() {
    struct Duration;
    impl Duration {
        fn from_secs(seconds: u64) -> std::time::Duration {
            std::time::Duration::from_secs(seconds + 1)
        }
    }

    let unit = cau! { !{ (std::time::Duration::from_secs(1) + Duration::from_secs(1) + Duration::from_secs(5)).as_secs() } }.unwrap();
    assert_eq!(*unit.value(), 9);
    assert!(
        crate::verified(&unit.record())
            .contains(r#""answers":[{"duration":"PT2S"},{"duration":"PT6S"}]"#)
    );
}

#[test]
fn rustc_still_infers_a_receiver_from_its_operation() {
    let first = cau! { |xs| xs[0] + 1 }.unwrap();
    let distance = cau! { |a, b| a.abs_diff(b) * 2 }.unwrap();
    assert_eq!(
        cau! { let (f, g) = (first, distance); f([4]) + g(1, 3) }.unwrap(),
        9
    );
}

#[test]
fn tuples_are_ordered_part_by_part() {
    let (filed, deadline) = ((2031, 3, 9), (2031, 4, 1));
    as_in_rust!((
        filed < deadline,
        filed >= deadline,
        filed.max(deadline),
        filed.clamp(deadline, deadline)
    ));
    let all = [
        (1, "b", Some(0.5)),
        (1, "b", None),
        (1, "b", Some(f64::NAN)),
        (1, "ab", Some(9.0)),
        (0, "c", Some(f64::NAN)),
    ];
    for_all!([a = all, b = all] { as_in_rust!((a < b, a <= b, a > b, a >= b, ((a.0, a.1), 'x') < ((b.0, b.1), 'y'))) });
    as_in_rust!(
        all.iter()
            .map(|own| (own.0, own.1))
            .max_by_key(|own| (own.1.len(), own.0))
    );
}

#[test]
fn both_executions_spend_the_same_fuel_on_tuples() {
    let (a, b) = (
        (1, (Some(Duration::ZERO), "a".repeat(999)), 3),
        (1, (Some(Duration::ZERO), "a".repeat(999)), 4),
    );
    let mut outcomes = Vec::new();
    for fuel in 0..40 {
        let fast = cau! { #![limits(Limits::default().fuel(fuel))] a < b && a != b };
        let slow = cau! { #![untyped] #![limits(Limits::default().fuel(fuel))] a < b && a != b };
        assert_eq!(fast.is_ok(), slow.is_ok(), "{fuel}");
        outcomes.push(fast.is_ok());
    }
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
}

/// This runs without the libraries' features too.
#[test]
fn records_verify_without_the_libraries_that_made_them() {
    for file in [
        include_str!("../fixtures/v2/types-function.jsonl"),
        include_str!("../fixtures/v2/types-block.jsonl"),
    ] {
        let record = Record::read(file.as_bytes()).unwrap();
        record.verify().unwrap();
        assert!(record.explain().to_string().contains("2024-01-31"));
    }
}
