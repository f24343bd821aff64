use cau::cau;

use crate::common::{Desk, chain, digits, fib, share, succeeded, text};
use crate::{claiming, product, refused};

#[test]
fn a_record_is_explained_as_the_library_explains_it() {
    let (fib, chain, long) = (fib(9), chain(20), "x".repeat(150));
    let long = cau! { !{ let copy = long; copy.len() } }.unwrap().record();
    let desk = Desk::new();
    for (record, flags, explanation) in [
        (&share(0), "", share(0).explain()),
        (&fib, "", fib.explain()),
        (&fib, " --depth 7", fib.explain().depth(7)),
        (
            &fib,
            " --depth 0 --width 0",
            fib.explain().depth(0).width(0),
        ),
        (&long, " --width 60", long.explain().width(60)),
        (&chain, " --units 15", chain.explain().units(15)),
    ] {
        let out = succeeded(desk.cau(&format!("explain -{flags}"), &text(record)));
        assert_eq!(out, format!("{explanation}\n"), "{flags}");
    }
}

#[test]
fn a_log_is_explained_whole_or_by_entry() {
    let (desk, records) = (Desk::new(), [share(4), share(0)]);
    desk.log(records.clone());
    let [first, second] = [1, 2].map(|number: usize| {
        let record = &records[number - 1];
        format!(
            "== Entry {number}: {}\n{}\n",
            record.digest(),
            record.explain()
        )
    });
    assert_eq!(
        succeeded(desk.cau("explain log", "")),
        format!("{first}\n{second}")
    );
    let digest = records[1].digest().to_string();
    for choice in ["2", &digest, &digest[..12].to_uppercase()] {
        assert_eq!(
            succeeded(desk.cau(&format!("explain log --entry {choice}"), "")),
            second
        );
    }
    for (choice, cause) in [
        ("3", "there is no entry 3 among its 2 entries"),
        ("000000000001", "there is no record 000000000001"),
        ("0", "counted from 1"),
        ("abcdef", "12 to 64 digits"),
    ] {
        refused(
            desk.cau(&format!("explain log --entry {choice}"), ""),
            2,
            cause,
        );
    }
}

#[test]
fn a_false_entry_is_not_explained_but_its_neighbours_are() {
    let (desk, log) = (Desk::new(), claiming(&[(1, 3), (2, 4)]));
    refused(
        desk.cau("explain - --entry 1", &log),
        1,
        "but a replay gives `2`",
    );
    let (status, out, _) = desk.cau("explain -", &log);
    let second = succeeded(desk.cau("explain - --entry 2", &(log + "{\"torn")));
    assert_eq!((status, out.trim_start()), (1, &second[..]));
    assert!(second.contains(&product(2).explain().to_string()));
}

#[test]
fn observations_follow_the_story() {
    let (desk, record) = (Desk::new(), digits());
    let observed = "-- tenths\n3408 : 340 : 34 : 3 : 0 : _\n";
    assert_eq!(
        succeeded(desk.cau("explain -", &text(&record))),
        format!("{}\n\nObservations\n{observed}", record.explain())
    );
    let unit = record.open::<i64>().unwrap();
    let user = cau! { !{ let! x = unit; x + 1 } }.unwrap().record();
    let out = succeeded(desk.cau("explain -", &text(&user)));
    assert!(
        out.ends_with(&format!("\nObservations of unit 1\n{observed}")),
        "{out}"
    );
}

#[test]
fn observing_may_need_more_than_verifying() {
    let record = cau! { !{ (0..20_000).map(|i| observe("i", i)).sum::<i64>() } };
    let ending = Desk::new().cau(
        "explain - --max-memory 100K",
        &text(&record.unwrap().record()),
    );
    refused(
        ending,
        1,
        "it verifies, but cannot be explained: the memory limit",
    );
}
