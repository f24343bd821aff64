use std::fs;

use super::{copy_folder, edit, everything, numbers, verified};
use crate::common::archive::{append, decision, hour};
use crate::common::{Desk, succeeded};
use crate::refused;

#[test]
fn retiring_leaves_a_signed_trace() {
    let desk = Desk::with_archive(30);
    succeeded(desk.cau("erase a --label customer=1 --yes", ""));
    let before = everything(&desk);
    assert!(
        succeeded(desk.cau("retire a --until 2026-03-01T23:00", ""))
            .starts_with("would retire entries 1 to 16, in 2 segments")
    );
    fs::rename(desk.path("secret.key"), desk.path("moved.key")).unwrap();
    refused(
        desk.cau("retire a --until 2026-03-01 --yes", ""),
        2,
        "needs its secret key",
    );
    assert_eq!(everything(&desk), before);

    let first = (
        desk.segments().remove(1),
        fs::read(&desk.segments()[1]).unwrap(),
    );
    assert!(
        succeeded(desk.cau("retire a --until 2026-03-01 --yes --key-file moved.key", ""))
            .ends_with("entry 32 tells of it\n")
    );
    assert!(verified(&desk).contains("retired  16 entries (1-16)"));
    assert_eq!(numbers(&desk, "a")[0], 17);
    succeeded(desk.cau("extract a --entry 17 -o e", ""));
    succeeded(desk.cau("verify e --key key", ""));
    // As if it had been killed between two files.
    fs::write(first.0, first.1).unwrap();
    verified(&desk);

    let archive = desk
        .builder(40)
        .key_file(desk.path("moved.key"))
        .open()
        .unwrap();
    assert_eq!(archive.retire(hour(24)).unwrap(), 16);
    drop(archive);
    fs::remove_file(&desk.segments()[0]).unwrap();
    refused(
        desk.cau("verify a --key key", ""),
        1,
        "entries 25 to 30 are missing at its front",
    );
    refused(
        desk.cau("retire a --until 2030-01-01 --yes --key-file moved.key", ""),
        1,
        "missing at its front",
    );
}

#[test]
fn repair_keeps_what_precedes_damage_and_deletes_nothing() {
    let desk = Desk::with_archive(20);
    succeeded(desk.cau("erase a --entry 2 --yes", ""));
    assert!(succeeded(desk.cau("repair a --yes", "")).contains("nothing to repair"));
    copy_folder(&desk.path("a"), &desk.path("true"));
    let segments = desk.segments();
    let damages: [(&dyn Fn(), u64); 7] = [
        (
            &|| {
                edit(&segments[1], |text| {
                    text.replace("person-12.", "person-21.")
                })
            },
            11,
        ),
        (
            &|| edit(&segments[1], |text| text.replacen("tree", "\0\0\0\0", 1)),
            8,
        ),
        (
            &|| edit(&segments[1], |text| text[..text.len() - 30].into()),
            16,
        ),
        (&|| fs::remove_file(&segments[1]).unwrap(), 8),
        (&|| fs::remove_file(&segments[2]).unwrap(), 16),
        (&|| fs::write(desk.path("a/checkpoint"), "").unwrap(), 21),
        (&|| fs::write(desk.path("a/0.jsonl"), "stray").unwrap(), 21),
    ];
    for (damage, kept) in damages {
        damage();
        let before = everything(&desk);
        let shown = succeeded(desk.cau("repair a", ""));
        assert!(
            shown.contains(&format!("keeps      the entries up to {kept}\n")),
            "{shown}"
        );
        assert_eq!(everything(&desk), before);
        let done = succeeded(desk.cau("repair a --yes", ""));
        let aside = done
            .lines()
            .filter_map(|own| own.strip_prefix("now in     "))
            .map(|own| fs::read_to_string(own).unwrap());
        let now = everything(&desk) + &String::from_iter(aside);
        assert!(
            before
                .lines()
                .filter(|own| own.starts_with("{\""))
                .all(|own| now.contains(own.trim_end_matches("example.com/loans"))),
            "{done}"
        );
        append(&desk.signed(30), 30);
        let out = verified(&desk);
        assert!(
            out.contains(&format!("repair   1 entry ({})", kept + 1))
                && out.contains("erased   1 entry (2)\n"),
            "{out}"
        );
        copy_folder(&desk.path("true"), &desk.path("a"));
    }

    edit(&segments[1], |text| {
        text.replace("\"version\":2", "\"version\":3")
    });
    refused(desk.cau("repair a --yes", ""), 2, "upgrade cau");
    refused(
        desk.cau("repair a --yes --max-memory 1K", ""),
        2,
        "--max-memory",
    );
    fs::write(&segments[0], "").unwrap();
    refused(desk.cau("repair a --yes", ""), 2, "nothing to save");
    assert_eq!(desk.segments(), segments);
}

#[test]
fn repair_mends_a_log_too() {
    let desk = Desk::new();
    let damaged = desk
        .log((1..=5).map(decision))
        .replace("person-4.", "person-5.");
    fs::write(desk.path("log"), &damaged).unwrap();
    assert!(succeeded(desk.cau("repair log --yes", "")).contains("the entries up to 3\n"));
    assert_eq!(
        fs::read_to_string(desk.path("log.damaged")).unwrap(),
        damaged
    );
    desk.log([decision(6)]);
    assert!(succeeded(desk.cau("verify log", "")).starts_with("verified 4 entries"));
}
