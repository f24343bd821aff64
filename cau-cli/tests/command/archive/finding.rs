use std::fs;

use cau::{Archive, Data, Snapshot, cau};
use serde_json::{Value, json};

use super::{edit, numbers, rows};
use crate::common::archive::{decision, decision_from, hour};
use crate::common::{Desk, HOSTILE, chain, hostile, run, share, succeeded, text};
use crate::refused;

#[test]
fn entries_are_chosen_by_label_time_test_and_place() {
    let desk = Desk::with_archive(30);
    let record = decision(11).digest().to_string();
    for (choice, chosen) in [
        ("--label customer=1", &[1, 6, 11, 16, 21, 26][..]),
        ("--label customer=1 --label id=id-6.", &[6]),
        ("--label customer=", &[]),
        ("--since 2026-03-02T04:00", &[28, 29, 30]),
        ("--until 2026-03-01T03:00+01:00", &[1, 2]),
        ("--since 2026-03-01T22:00:00.5Z --until 2026-03-01", &[23]),
        (
            "--where applicant.age<15 --since 2026-03-01T09:00",
            &[16, 24],
        ),
        (
            "--where result==true --where limit.income>7000028",
            &[29, 30],
        ),
        ("--where applicant.name=person-4.", &[4]),
        ("--entry last", &[30]),
        (
            "--entry last --label customer=4 --until 2026-03-01T13:00",
            &[9],
        ),
        ("--entry 17", &[17]),
        (&format!("--entry {}", &record[..12]), &[11]),
    ] {
        assert_eq!(numbers(&desk, &format!("a {choice}")), chosen, "{choice}");
    }
    let read = Archive::read(desk.path("a"))
        .label("customer", "1")
        .since(hour(6))
        .until(hour(16));
    assert_eq!(
        Vec::from_iter(read.map(|own| own.unwrap().time())),
        [6, 11, 16].map(hour)
    );

    let (_, why, remark) = desk.cau("why a --label customer=2 --until 2026-03-01T10:00", "");
    assert!(
        why.contains("21 >= 18") && remark.contains("entry 7, the last that is chosen"),
        "{why}{remark}"
    );
    assert_eq!(
        succeeded(desk.cau("explain a --label customer=2", ""))
            .matches("== Entry")
            .count(),
        6
    );
    assert!(
        desk.cau("what-if a --entry 4 --set applicant.age=3", "")
            .1
            .contains("What if  false")
    );
    assert!(
        desk.cau("export --format dot a --label id=id-9.", "")
            .1
            .contains("person-9.")
    );
    fs::write(desk.path("rule"), text(&decision_from(20, 1))).unwrap();
    let report: Value = succeeded(desk.cau(
        "backtest a --with rule --format json --until 2026-03-01T08:00",
        "",
    ))
    .parse()
    .unwrap();
    assert_eq!(
        (&report["same"], &report["changed"]),
        (&json!(6), &json!(2))
    );

    refused(
        desk.cau("list a --where applicant.aeg<18", ""),
        2,
        "no entry has `applicant.aeg`",
    );
    refused(
        desk.cau("list a --where applicant.age<old", ""),
        2,
        "cannot compare",
    );
    refused(desk.cau("list a --where a<1&&b<2", ""), 2, "several flags");
    refused(desk.cau("list a --since tuesday", ""), 2, "give a date");
    refused(
        desk.cau("why a --label customer=9", ""),
        2,
        "no entry with a record is chosen",
    );
    refused(desk.cau("list a --entry 31", ""), 2, "there is no entry 31");
    refused(
        desk.cau("list - --label a=b", &text(&decision(1))),
        2,
        "this is a log",
    );
}

#[test]
fn a_test_compares_as_the_value_s_type() {
    #[derive(Data)]
    enum Plan {
        Free,
        Paid { seats: u8 },
    }
    let desk = Desk::new();
    let rates = Snapshot::new(vec![1.5, 2.5]).unwrap();
    let record = |plan: Plan, score: Option<u8>, price: &str, tags: &[&str]| {
        let price: rust_decimal::Decimal = price.parse().unwrap();
        cau! { !{ (plan, score, price, tags.len(), rates[0]); 1 } }
            .unwrap()
            .record()
    };
    desk.log([
        record(Plan::Free, None, "1.50", &[]),
        record(Plan::Paid { seats: 3 }, Some(9), "10", &["a<b"]),
        share(0),
    ]);
    for (test, chosen) in [
        ("plan==Paid", &[2][..]),
        ("plan!=Paid", &[1]),
        ("plan==Paid{seats:4}", &[]),
        ("plan.seats>=3", &[2]),
        ("score==None", &[1]),
        ("score!=None", &[2]),
        ("score<10", &[2]),
        ("score==Some(9)", &[2]),
        ("price==1.5", &[1]),
        ("price>9", &[2]),
        ("tags[0]==\"a<b\"", &[2]),
        ("tags==[]", &[1]),
        ("rates[1]>2", &[1, 2]),
        ("meal==120", &[3]),
        ("result==1", &[1, 2]),
    ] {
        assert_eq!(
            numbers(&desk, &format!("log --where {test}")),
            chosen,
            "{test}"
        );
    }
}

#[test]
fn choosing_by_time_or_number_opens_no_other_segment() {
    let desk = Desk::with_archive(36);
    [0, 1, 4]
        .into_iter()
        .for_each(|index| fs::write(&desk.segments()[index], "unreadable").unwrap());
    assert_eq!(
        numbers(
            &desk,
            "a --since 2026-03-01T17:00:01 --until 2026-03-02T08:00"
        ),
        Vec::from_iter(18..=32)
    );
    assert_eq!(numbers(&desk, "a --entry 24"), [24]);
    refused(
        desk.cau("list a", ""),
        2,
        "000000000001-20260301T010000Z.jsonl: line 1",
    );
}

#[test]
fn a_search_for_a_label_finds_what_reading_all_finds() {
    let desk = Desk::new();
    let archive = desk
        .builder(1)
        .segment_age(std::time::Duration::MAX)
        .segment_bytes(12_000)
        .open()
        .unwrap();
    let table = Snapshot::new(vec![1, 2]).unwrap();
    let values = ["1", "11", "Müller", "a\"b", HOSTILE];
    for number in 0..90 {
        // It looks like a label, and like the names of runs.
        let decoy = std::collections::BTreeMap::from([("k", "1".into()), ("from", "0".repeat(64))]);
        let record = match number % 6 {
            0 => cau! { !{ table[0] + number } }.unwrap().record(),
            1 => cau! { !{ decoy.len() } }.unwrap().record(),
            2 => chain(number % 30),
            3 => share(number as i64 % 2),
            _ => decision(number as u64 % 12),
        };
        archive
            .append(
                &record,
                &[("k", values[number % 5]), ("kk", "1"), ("run", "x")],
            )
            .unwrap();
    }
    drop(archive);
    let check = || {
        for value in values {
            let told = |own: cau::ArchiveEntry| {
                (
                    own.number(),
                    own.digest(),
                    own.record().unwrap().explain().to_string(),
                )
            };
            let all = Archive::read(desk.path("a"))
                .map(Result::unwrap)
                .filter(|own| own.label("k") == Some(value));
            let found = Vec::from_iter(
                Archive::read(desk.path("a"))
                    .label("k", value)
                    .map(|own| told(own.unwrap())),
            );
            assert_eq!((found.len(), &found), (18, &Vec::from_iter(all.map(told))));
        }
    };
    check();
    let segments = desk.segments();
    edit(&segments[0], |text| text.replace('\n', "\r\n"));
    edit(&segments[1], |text| {
        text.lines()
            .map(|own| format!("{:#}\n", own.parse::<Value>().unwrap()))
            .collect()
    });
    edit(&segments[2], |text| {
        text.replace("\n{\"entry\"", "\n\n{ \"entry\"")
    });
    check();

    // It passes over damage in other entries, and a verification refuses what it would miss.
    edit(&segments[0], |text| {
        text.replacen("\"k\":\"11\"", "\"k\":\"\\u00311\"", 1)
    });
    assert_eq!(numbers(&desk, "a --label k=1").len(), 18);
    refused(desk.cau("verify a", ""), 1, "a search would miss it");
    edit(&segments[0], |text| {
        text.replacen("\"k\":\"1\",\"kk\":\"1\"", "\"k\":\"1\",\"kk\":\"2\"", 1)
    });
    refused(
        desk.cau("list a --label k=1", ""),
        1,
        "line 5: this entry does not follow",
    );
    fs::remove_file(&segments[0]).unwrap();
    fs::remove_file(&segments[2]).unwrap();
    assert!(
        desk.cau("list a --label k=none", "")
            .2
            .contains("are missing before this segment")
    );
}

#[test]
fn rows_are_flat_and_no_cell_is_a_formula() {
    let desk = Desk::new();
    let archive = desk.builder(1).open().unwrap();
    let texts = [
        "=1+1",
        "+1",
        "-2+3",
        "@SUM(A1)",
        " \t=1",
        "a;=1",
        "\"=1",
        "\r=1",
        "x,\"y\"\n=1",
    ];
    for text in texts {
        archive
            .append(
                &cau! { !{ text } }.unwrap().record(),
                &[(
                    text.trim_matches(['=', '1'])
                        .split('=')
                        .next()
                        .filter(|own| !own.is_empty())
                        .unwrap_or("k"),
                    text,
                )],
            )
            .unwrap();
    }
    for record in [cau! { !{ 0 - 5 } }.unwrap().record(), share(0), hostile()] {
        archive.append(&record, &[("note", HOSTILE)]).unwrap();
    }
    drop(archive);
    let all = rows(&desk, "a");
    assert!(
        all.iter()
            .flat_map(|row| row.as_object().unwrap().values())
            .all(|own| !own.is_object() && !own.is_array())
    );
    assert!(
        all.iter()
            .zip(texts)
            .all(|(row, text)| row["result"] == text)
    );
    assert_eq!(
        [&all[9]["result"], &all[10]["error"], &all[11]["label_note"]],
        [&json!(-5), &json!("DivisionByZero"), &json!(HOSTILE)]
    );

    let csv = succeeded(desk.cau("list a --format csv", ""));
    assert!(csv.starts_with("entry,time,kind,record,program,rule,result,error,labels\n1,2026-03-01T01:00:00.000000Z,record,"));
    assert!(csv.lines().count() == 13 && csv.contains(",'=1+1,") && csv.contains(",-5,"));
    for cell in csv.split([',', ';', '\n', '\t']).filter(|own| *own != "-5") {
        assert!(
            !cell
                .trim_start_matches(['"', ' '])
                .starts_with(['=', '+', '-', '@']),
            "{cell}"
        );
    }
    for format in ["text", "json", "csv"] {
        let out = succeeded(desk.cau(&format!("list a --format {format}"), ""));
        assert!(
            !out.contains(
                |letter: char| letter.is_control() && letter != '\n' || letter == '\u{202e}'
            )
        );
    }
}

#[test]
fn files_folders_and_compressed_files_are_read_alike() {
    let desk = Desk::with_archive(20);
    let whole = rows(&desk, "a");
    succeeded(run(
        std::process::Command::new("gzip").arg(&desk.segments()[2]),
        "",
    ));
    assert!(
        succeeded(desk.cau("compress a --until 2026-03-01T10:00", ""))
            .starts_with("compressed 1 segment ")
    );
    assert_eq!(rows(&desk, "a"), whole);
    assert_eq!(numbers(&desk, "a --label customer=3"), [3, 8, 13, 18]);
    assert_eq!(
        numbers(&desk, &desk.segments()[0].display().to_string()),
        Vec::from_iter(1..=8)
    );
    let piped = desk
        .command("verify - --key key")
        .stdin(fs::File::open(&desk.segments()[0]).unwrap())
        .output()
        .unwrap();
    assert!(piped.status.success());
    crate::common::archive::append(&desk.signed(21), 21);
    assert!(super::verified(&desk).starts_with("verified 21 entries"));

    let packed = fs::read(&desk.segments()[0]).unwrap();
    fs::write(&desk.segments()[0], &packed[..packed.len() - 9]).unwrap();
    refused(desk.cau("verify a", ""), 2, "its compression is damaged");

    fs::create_dir(desk.path("days")).unwrap();
    for day in [1, 2] {
        fs::write(
            desk.path(&format!("days/{day}.jsonl")),
            text(&decision(day)),
        )
        .unwrap();
    }
    succeeded(run(
        std::process::Command::new("gzip").arg(desk.path("days/1.jsonl")),
        "",
    ));
    let out = succeeded(desk.cau("verify days", ""));
    assert!(
        out.starts_with("verified 2 entries\nprogram") && out.contains("nothing chains together"),
        "{out}"
    );
    assert!(succeeded(desk.cau("verify days/1.jsonl.gz", "")).starts_with("verified 1 record"));
}
