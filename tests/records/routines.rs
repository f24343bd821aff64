//! Files that hold audited functions: those that were stored, and those that were tampered with.

use std::collections::HashMap;

use cau::{Data, ErrorKind, Limits, Log, Record, audit, audited, cau};
use serde_json::{Value, json};

use crate::forge::file_of_version;
use crate::text;

#[derive(Data, Clone, Copy, PartialEq, PartialOrd)]
enum Tier {
    Basic,
    Gold,
}

#[derive(Data)]
struct Order {
    tier: Tier,
    lines: Vec<(String, u32)>,
    #[cau(skip)]
    card: u64,
}

const CAP: u32 = 500;

fn is_valid(card: &u64) -> bool {
    *card > 0
}

#[audited]
fn capped(cents: u32) -> Option<u32> {
    cents.checked_mul(2).map(|own| own.min(CAP))
}

#[audited]
fn total(order: &mut Order) -> Result<(u32, String), u8> {
    assert!(is_valid(&order.card), "no card");
    order.lines.sort_unstable_by_key(|line| line.1);
    let (mut sum, mut names) = (0, String::new());
    'lines: for (name, cents) in order.lines.iter_mut().rev() {
        let Some(first @ 'a'..='y') = name.chars().next() else {
            continue 'lines;
        };
        while *cents % 5 != 0 && order.tier > Tier::Basic {
            *cents -= 1;
        }
        sum += capped(*cents).ok_or(1u8)?;
        names += &format!("{first:>2}");
    }
    match &order.lines[..] {
        [_, rest @ ..] if matches!(rest.len(), 1 | 2) => Ok((cau::note("sum", sum), names)),
        _ => Err((sum as f32 / 3.0) as u8),
    }
}

#[audited]
fn keys(stock: HashMap<String, u8>) -> Vec<String> {
    stock.into_keys().collect()
}

fn records() -> Vec<Record> {
    let order = |card| Order {
        tier: Tier::Gold,
        lines: vec![("ink".into(), 402), ("zip".into(), 9), ("pen".into(), 57)],
        card,
    };
    vec![
        audit!(total(&mut order(1))).unwrap().record(),
        audit!(total(&mut order(0))).unwrap_err().record().unwrap(),
        audit!(keys(HashMap::from([("a".into(), 1)])))
            .unwrap()
            .record(),
        cau! { !{ capped(40).unwrap_or(0) + 1 } }.unwrap().record(),
    ]
}

/// The program and the run of a record's file.
fn parts(record: &Record) -> (Value, Value) {
    let mut lines: Vec<Value> = text(record)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let mut run = lines.pop().unwrap();
    run.as_object_mut()
        .unwrap()
        .retain(|key, _| ["inputs", "answers", "result", "error"].contains(&&**key));
    (lines.pop().unwrap()["code"].take(), run)
}

fn read(code: &Value, run: &Value) -> Result<Record, cau::Error> {
    let file = file_of_version(2, code.clone(), run.clone());
    Record::read_with(
        file.as_bytes(),
        Limits::default().fuel(2_000).memory(8 << 20),
    )
}

#[test]
fn stored_ones_verify_and_the_same_functions_keep_their_digests() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/v2/routines.jsonl"
    );
    assert_eq!(
        crate::verified(Log::read(path).unwrap()),
        crate::digests(&records())
    );
}

#[test]
fn an_order_that_cannot_have_happened_is_found() {
    let mismatch = |code: &Value, run: &Value| {
        let error = read(code, run).unwrap().verify().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Mismatch);
        error.to_string()
    };
    let (code, _) = parts(&records()[2]);
    let run = |keys: [&str; 2]| json!({"inputs": [{"map": {"a": 1, "b": 2}}], "answers": [keys], "result": {"unit": keys}});
    for keys in [["a", "b"], ["b", "a"]] {
        read(&code, &run(keys)).unwrap().verify().unwrap();
    }
    for keys in [["a", "a"], ["a", "c"]] {
        assert!(mismatch(&code, &run(keys)).contains("does not have its keys"));
    }
    let (code, mut run) = parts(&records()[0]);
    let sorted = run["answers"].as_array_mut().unwrap().last_mut().unwrap();
    sorted[0]["tuple"][1].as_array_mut().unwrap().swap(0, 1);
    assert!(mismatch(&code, &run).contains("is not its list in order"));
}

#[test]
fn no_change_to_a_program_panics() {
    let (mut random, mut replayed) = (fastrand::Rng::with_seed(14), 0);
    let (code, run) = parts(&records()[0]);
    let all = code.as_array().unwrap();
    for _ in 0..3_000 {
        let mut changed = all.clone();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..all.len());
            // One with as many children keeps the tree whole, so that many get as far as a replay.
            let alike = all
                .iter()
                .filter(|other| other[1].as_u64() == all[place][1].as_u64());
            changed[place] = random.choice(alike.collect::<Vec<_>>()).unwrap().clone();
        }
        if let Ok(record) = read(&changed.into(), &run) {
            replayed += usize::from(record.verify().is_err());
            assert!(!record.explain().to_string().is_empty());
        }
    }
    assert!(replayed > 300, "only {replayed} were read and then refused");
}
