//! The items of a long list take a quicker way onto a tape, and leave the same record.

use std::fmt::Debug;

use cau::{Audited, Data, Record, audit, audited, cau};

#[derive(Clone, Debug, PartialEq, Data)]
struct Item {
    sku: String,
    count: u64,
    weight: Option<f64>,
    marks: (bool, char, ()),
    kind: Kind,
}

/// More than an appender looks among.
#[derive(Clone, Debug, PartialEq, Data)]
#[rustfmt::skip]
enum Kind {
    A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P,
    Named { name: String, level: i8 },
    Listed(Vec<i64>),
}

#[derive(Clone, Debug, PartialEq, Data)]
struct Account {
    owner: String,
    #[cau(skip)]
    pin: u32,
}

fn kind(random: &mut fastrand::Rng, kinds: usize) -> Kind {
    use Kind::*;
    let named = Named {
        name: "é".repeat(random.usize(..4)),
        level: random.i8(..),
    };
    let listed = Listed((0..random.i64(0..40)).collect());
    let all = [
        A, named, B, listed, C, D, E, F, G, H, I, J, K, L, M, N, O, P,
    ];
    all[random.usize(..kinds)].clone()
}

fn item(random: &mut fastrand::Rng, kinds: usize) -> Item {
    let is_rare = |random: &mut fastrand::Rng| random.u8(..20) == 0;
    let most = if is_rare(random) { 900 } else { 12 };
    Item {
        sku: (0..random.usize(..most))
            .map(|_| random.alphanumeric())
            .collect(),
        count: random.u64(..) >> if is_rare(random) { 0 } else { 40 },
        weight: random.bool().then(|| random.f64()),
        marks: (random.bool(), random.char(..), ()),
        kind: kind(random, kinds),
    }
}

fn counted<T: Data + Clone>(items: &[T]) -> Record {
    let unit: Audited<i64> = cau! { !{ items.len() } }.unwrap();
    unit.record()
}

fn text(record: &Record) -> String {
    let mut bytes = Vec::new();
    record.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// A box has no quicker way.
#[track_caller]
fn is_recorded_as_if_boxed<T: Data + Clone>(items: &[T]) -> Record {
    let boxed = Vec::from_iter(items.iter().cloned().map(Box::new));
    let (record, expected) = (counted(items), counted(&boxed));
    assert_eq!(text(&record), text(&expected));
    record
}

#[track_caller]
fn is_kept<T: Data + Clone + Debug + PartialEq>(items: &[T]) {
    let record = Record::read(text(&is_recorded_as_if_boxed(items)).as_bytes()).unwrap();
    record.verify().unwrap();
    assert_eq!(record.inputs()[0].1.to::<Vec<T>>().unwrap(), items);
}

#[test]
fn lists_of_every_length_and_kind_of_item_are_kept() {
    let mut random = fastrand::Rng::with_seed(7);
    for length in (0..50).chain([200, 1_000]) {
        for kinds in [1, 3, 18] {
            is_kept(&Vec::from_iter(
                (0..length).map(|_| item(&mut random, kinds)),
            ));
        }
        is_kept(&Vec::from_iter((0..length).map(|_| random.i32(..))));
        is_kept(&Vec::from_iter((0..length).map(|n| "x".repeat(n % 70))));
        is_kept(&Vec::from_iter(
            (0..length).map(|n| vec![(n, n % 3 == 0); n % 30]),
        ));
    }
}

#[test]
fn a_skipped_field_of_a_late_item_stays_out() {
    let account = |n: u32| {
        (n > 90).then(|| Account {
            owner: format!("owner {n}"),
            pin: 731_000 + n,
        })
    };
    let text = text(&is_recorded_as_if_boxed(&Vec::from_iter(
        (0..100).map(account),
    )));
    assert!(
        text.contains("owner 99") && !text.contains("731099"),
        "{text}"
    );
}

#[cfg(feature = "decimal")]
#[test]
fn decimals_of_every_size_are_kept_and_one_with_too_many_places_is_refused() {
    use rust_decimal::Decimal;
    let decimal = |n: u32| {
        Decimal::from_i128_with_scale(
            (1 << (n % 96)) * if n.is_multiple_of(2) { 1 } else { -1 },
            n % 29,
        )
    };
    let mut items = Vec::from_iter((0..200).map(decimal));
    is_kept(&items);
    items[150] = Decimal::new(1, 28);
    items[150].rescale(30);
    assert_eq!(items[150].scale(), 30);
    let refused: Result<Audited<i64>, _> = cau! { !{ items.len() } };
    assert!(refused.unwrap_err().to_string().contains("places"));
}

#[audited]
fn total(items: &[(u32, String)], more: u32) -> (u32, Vec<u32>) {
    let counts: Vec<u32> = items
        .iter()
        .map(|item| item.0 + item.1.len() as u32)
        .collect();
    (
        counts.iter().sum::<u32>() + stock(more).iter().sum::<u32>(),
        counts,
    )
}

fn stock(count: u32) -> Vec<u32> {
    (0..count).collect()
}

#[test]
fn long_arguments_answers_and_results_replay() {
    let items = Vec::from_iter((0..100).map(|n| (n, n.to_string())));
    let unit = audit!(total(&items, 100)).unwrap();
    assert_eq!(unit.value().0, 4_950 + 190 + 4_950);
    Record::read(text(&unit.record()).as_bytes())
        .unwrap()
        .verify()
        .unwrap();
}
