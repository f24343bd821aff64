//! A line that is just as a writer writes it is read without a JSON tree. A carriage return at its
//! end keeps a reader from that, and must change nothing.

use std::collections::BTreeMap;

use cau::{Data, ErrorKind, Limits, Record, Records, cau};

use crate::{logged, quote, total};

#[derive(Clone, Data)]
enum Fee {
    None,
    Flat(i64),
    Banded { from: u32, cents: Vec<i64> },
}

mod other {
    /// It has the name of a variant above.
    #[derive(cau::Data)]
    pub struct Banded {
        pub from: u32,
        pub to: u32,
    }
}

macro_rules! record {
    ($value:expr) => {{
        let value = $value;
        cau! { !{ value } }.unwrap().record()
    }};
}

/// Each record's line, digest, inputs, result and verdict, and then any error.
fn reading(text: &str) -> Vec<String> {
    let mut records = Records::new(text.as_bytes()).limits(Limits::default().fuel(10_000));
    let mut all = Vec::new();
    while let Some(next) = records.next() {
        all.push(match next {
            Ok(own) => format!(
                "{} {} {own:?} {:?} {:?} {:?}",
                records.line(),
                records.head(),
                own.inputs(),
                own.result(),
                own.verify()
            ),
            // A parser's column may be that of the carriage return.
            Err(error) => format!(
                "{:?} {}",
                error.kind(),
                error.to_string().split(" (line").next().unwrap()
            ),
        });
    }
    all
}

#[track_caller]
fn both_ways(text: &str) -> Vec<String> {
    let read = reading(text);
    assert_eq!(read, reading(&text.replace('\n', "\r\n")), "{text}");
    read
}

fn varied() -> Vec<Record> {
    let rate = |n: i64| Fee::Flat(n);
    let shapes = |n: i64| {
        let cents = Vec::from_iter(0..n * 9);
        [
            quote(n, n % 2 == 0).record(),
            record!(vec![
                Fee::None,
                Fee::Flat(-n),
                Fee::Banded { from: 1, cents },
            ]),
            record!(Fee::Banded {
                from: n as u32,
                cents: vec![],
            }),
            record!(other::Banded {
                from: 1,
                to: n as u32,
            }),
            record!(Some(format!("né {n}\u{7f}\u{2028}"))),
            record!(format!("naïve {n}")),
            record!((n, 0.5, 'x', BTreeMap::from([("k".to_string(), n)]))),
            record!(vec![(1_i64 << 53) - 2 + n, -(1 << 53) + 2 - n]),
            cau! { !{ match rate(n) { Fee::Flat(cents) => cents, _ => 0 } } }
                .unwrap()
                .record(),
            cau! { !{ n / (n - n) } }.unwrap_err().record().unwrap(),
        ]
    };
    (0..4)
        .flat_map(shapes)
        .chain([total().record(), quote(0, true).record()])
        .collect()
}

fn log(records: &[Record]) -> String {
    let directory = tempfile::tempdir().unwrap();
    logged(&directory.path().join("log"), Limits::default(), records)
}

#[test]
fn every_kind_of_value_is_read_the_same() {
    let records = varied();
    let read = both_ways(&log(&records));
    assert_eq!(read.len(), records.len());
    for (read, record) in read.iter().zip(&records) {
        let expected = format!("{record:?} {:?}", record.inputs());
        assert!(
            read.contains(&expected) && read.ends_with("Ok(())"),
            "{read}"
        );
    }
}

/// The line with the digests that its text has as it stands, as the entry after `head`.
fn sealed(line: &str, head: &mut blake3::Hash) -> String {
    let Some((start, members)) = line
        .split_once("\"run\":\"")
        .filter(|_| line.starts_with("{\"entry\""))
    else {
        return format!("{line}\n");
    };
    let members = &members[66..];
    let run = blake3::hash(format!("{{{members}").as_bytes());
    let part = start
        .split("\"part\":")
        .nth(1)
        .map_or(u32::MAX, |own| own.trim_end_matches(',').parse().unwrap());
    let record = blake3::hash(&[&run.as_bytes()[..], &part.to_le_bytes()].concat());
    *head = blake3::hash(&[*head.as_bytes(), *record.as_bytes()].concat());
    format!(
        "{{\"entry\":\"{head}{}\"run\":\"{run}\",{members}\n",
        &start[74..]
    )
}

/// Enough lines come first for the last to be among those that are hashed together, and for its
/// shapes to be known.
fn with_last(log: &str, change: impl Fn(&str) -> String) -> String {
    let (before, last) = log.trim_end().rsplit_once('\n').unwrap();
    let mut head = blake3::Hash::from([0; 32]);
    let last = change(last);
    before
        .lines()
        .chain([&*last])
        .map(|line| sealed(line, &mut head))
        .collect()
}

fn fees() -> String {
    let fees = |n: i64| {
        vec![
            Fee::Flat(n),
            Fee::None,
            Fee::Banded {
                from: 7,
                cents: vec![n],
            },
        ]
    };
    let (name, rate) = ("é", |n: i64| n > 3);
    let unit = |n: i64| {
        let fees = fees(n);
        cau! { !{ rate(n) && fees.len() > name.len() } }
            .unwrap()
            .record()
    };
    log(&Vec::from_iter((0..22).map(unit)))
}

#[test]
fn no_change_to_a_line_is_read_differently_even_with_new_digests() {
    let log = fees();
    assert_eq!(with_last(&log, str::to_string), log);
    let last = log.lines().last().unwrap();
    let (start, mut random) = (
        last.find("\"answers\"").unwrap(),
        fastrand::Rng::with_seed(1),
    );
    let marks = [
        "", "0", "1", "-", "\"", ",", "[", "]", "{", "}", " ", "\\", "\t", "t", "[],", "1,",
    ];
    let mut accepted = 0;
    for (place, letter) in last.char_indices().filter(|own| own.0 >= start) {
        for skipped in [0, letter.len_utf8()].repeat(2) {
            let mark = random.choice(marks).unwrap();
            let change =
                |line: &str| format!("{}{mark}{}", &line[..place], &line[place + skipped..]);
            accepted += usize::from(both_ways(&with_last(&log, change))[21].contains("Record("));
        }
    }
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn a_digest_of_other_text_than_the_canonical_is_refused() {
    let deep = "[".repeat(40) + &"]".repeat(40);
    for (written, other) in [
        ("[21]}", "[9007199254740992]}"),
        ("[21]}", "[-0]}"),
        ("[21]}", &format!("{deep}}}")),
        ("[21]}", "[{\"int\":\"21\"}]}"),
        ("{\"@Flat\":[21]}", "{\"@Flat\":{\"0\":21}}"),
        ("{\"@None\":[]}", "{\"@None\":{}}"),
        ("\"cents\":[21],\"from\":7", "\"from\":7,\"cents\":[21]"),
        ("\"answers\":[true]", "\"answers\":[]"),
        ("\"é\"", "\"\\u00e9\""),
        ("\"inputs\":[21,", "\"inputs\":["),
        ("\"part\":0", "\"part\":1"),
    ] {
        let changed = with_last(&fees(), |line| {
            assert!(line.contains(written), "{line}");
            line.replace(written, other)
        });
        let read = both_ways(&changed);
        assert!(
            read[21].starts_with("Mismatch") || read[21].starts_with("Format"),
            "{other}: {}",
            read[21]
        );
    }
}

#[test]
fn each_entry_of_a_batch_must_follow_the_one_before_it() {
    let log = fees();
    let lines = Vec::from_iter(log.split_inclusive('\n'));
    for gone in 2..lines.len() - 1 {
        let read = both_ways(&[&lines[..gone], &lines[gone + 1..]].concat().concat());
        assert_eq!(read.len(), gone - 1);
        assert!(read[gone - 2].contains("does not follow"), "{read:?}");
    }
}

#[test]
fn a_rule_on_integers_verifies_exactly_where_it_opens() {
    let unit = |n: i64, is_odd: bool| {
        cau! { !{
            fn count(n: i64) -> i64 { if n == 0 { 0 } else { 1 + count(n - 1) } }
            if is_odd { count(n) } else { n * 2 }
        } }
        .unwrap()
    };
    let log = log(&[unit(9, true).record()]);
    let mut verdicts = Vec::new();
    let mut compare = |text: &str, limits: Limits| {
        let read = || Record::read_with(text.as_bytes(), limits).unwrap();
        let verdict = read().verify().map_err(|error| error.kind());
        assert_eq!(
            verdict,
            read().open::<i64>().map(drop).map_err(|error| error.kind()),
            "{text} {limits:?}"
        );
        verdicts.push(verdict);
    };
    for setting in 0..25 {
        compare(&log, Limits::default().fuel(setting));
        compare(&log, Limits::default().depth(setting));
    }
    for (written, other) in [
        ("true", "1"),
        ("true", "false"),
        (",9]", ",true]"),
        (":9}", ":8}"),
        (":9}", ":true}"),
        ("true,9]", "false,9007199254740991]"),
    ] {
        assert!(log.contains(written), "{log}");
        compare(
            &with_last(&log, |line| line.replace(written, other)),
            Limits::default(),
        );
    }
    assert!(verdicts.contains(&Ok(())) && verdicts.contains(&Err(ErrorKind::Limit)));
    assert_eq!(verdicts[50..], [Err(ErrorKind::Mismatch); 6]);
}
