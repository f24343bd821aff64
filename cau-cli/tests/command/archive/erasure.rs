use std::fs;

use cau::Archive;
use serde_json::Value;

use super::{copy_folder, edit, everything, numbers, rows, verified};
use crate::common::archive::{append, decision};
use crate::common::{Desk, succeeded};
use crate::refused;

#[test]
fn nothing_stays_that_a_guess_could_confirm() {
    let desk = Desk::with_archive(20);
    let (before, checkpoint) = (
        everything(&desk),
        fs::read(desk.path("a/checkpoint")).unwrap(),
    );
    fs::write(desk.path("kept"), checkpoint).unwrap();
    let shown = succeeded(desk.cau("erase a --label customer=2", ""));
    assert!(
        shown.starts_with("would erase 4 entries (2, 7, 12, 17), with 8 runs")
            && shown.ends_with("--yes does this\n"),
        "{shown}"
    );
    assert_eq!(everything(&desk), before);

    let done = succeeded(desk.cau("erase a --label customer=2 --yes", ""));
    assert!(
        done.contains("that entry 1 still needs\nentry 21 tells of it"),
        "{done}"
    );
    let after = everything(&desk);
    // A line goes or stays whole, so any text of one that went must be gone, unless another has it too.
    let gone = Vec::from_iter(
        before
            .lines()
            .filter(|own| own.starts_with('{') && !after.contains(own)),
    );
    assert_eq!(gone.len(), 4 * 3);
    for line in gone.iter().map(|own| own.parse::<Value>().unwrap()) {
        for trace in [&line["run"], &line["salt"], &line["labels"]["id"]]
            .into_iter()
            .filter_map(Value::as_str)
        {
            assert!(!after.contains(trace), "{trace}");
        }
    }
    for number in 1..=20 {
        assert_eq!(
            after.contains(&format!("person-{number}.")),
            number % 5 != 2
        );
        assert_eq!(
            after.contains(&format!("[{}]", 7_000_000 + number)),
            number % 5 != 2
        );
    }
    let out = succeeded(desk.cau("verify a --key key --checkpoint kept", ""));
    assert!(
        out.starts_with("verified 21 entries")
            && out.contains("erased   4 entries (2, 7, 12, 17)\n")
            && !out.contains("adopted"),
        "{out}"
    );
    assert_eq!(
        [2, 21].map(|own| rows(&desk, "a")[own - 1]["kind"].clone()),
        ["erased", "erasure"]
    );
    assert_eq!(numbers(&desk, "a --label customer=2"), [0; 0]);
    refused(desk.cau("why a --entry 7", ""), 2, "entry 7 was erased");
    assert_eq!(numbers(&desk, "a --entry last"), [20]);
    assert!(
        succeeded(desk.cau("erase a --label customer=2 --yes", "")).contains("nothing to erase")
    );
}

#[test]
fn equal_entries_leave_different_digests() {
    let desk = Desk::new();
    let archive = desk.builder(1).open().unwrap();
    (0..3).for_each(|_| append(&archive, 1));
    let first = archive.erase([1, 2, 99]).unwrap();
    assert_eq!(
        (Vec::from_iter(first.entries()), first.still_needed_by()),
        (vec![1, 2], vec![3])
    );
    assert_eq!(
        Archive::read(desk.path("a"))
            .nth(2)
            .unwrap()
            .unwrap()
            .record()
            .unwrap()
            .digest(),
        decision(1).digest()
    );
    assert_eq!(archive.erase([3]).unwrap().still_needed_by(), [0; 0]);
    let text = everything(&desk);
    let left = text.split("\"erased\":").skip(1).map(|own| &own[..64]);
    assert_eq!(std::collections::BTreeSet::from_iter(left).len(), 3);
    assert!(!text.contains("person") && !text.contains("\"code\""));
}

#[test]
fn compressed_segments_their_twins_and_drafts_lose_it_too() {
    let desk = Desk::with_archive(20);
    let (first, text) = (
        desk.segments().remove(0),
        fs::read(&desk.segments()[0]).unwrap(),
    );
    succeeded(desk.cau("compress a", ""));
    fs::write(&first, &text).unwrap();
    fs::write(desk.path("a/old.upkeep-draft"), &text).unwrap();
    succeeded(desk.cau("erase a --label customer=3 --yes", ""));
    assert!(!everything(&desk).contains("person-3."));
    fs::remove_file(&first).unwrap();
    refused(desk.cau("verify a", ""), 1, "entries 1 to 8 are missing");
    assert!(desk.segments()[0].to_string_lossy().ends_with(".zst"));
    let kinds = rows(&desk, &desk.segments()[0].display().to_string());
    assert_eq!(kinds[13 - 9]["kind"], "erased");
}

#[test]
fn content_that_goes_without_an_erasure_is_found() {
    let desk = Desk::with_archive(10);
    copy_folder(&desk.path("a"), &desk.path("before"));
    succeeded(desk.cau("erase a --entry 3 --yes", ""));
    let (first, name) = (
        desk.segments().remove(0),
        desk.segments()[0].file_name().unwrap().to_owned(),
    );
    let (erased, whole) = (
        fs::read(&first).unwrap(),
        fs::read(desk.path("before").join(&name)).unwrap(),
    );

    // As if it had been killed after its own entry.
    fs::write(&first, whole).unwrap();
    assert!(verified(&desk).contains("pending  1 entry (3)"));
    assert!(
        succeeded(desk.cau("erase a --entry 4 --yes", "")).starts_with("erased 2 entries (3-4)")
    );
    assert!(!verified(&desk).contains("pending"));

    fs::write(desk.path("before").join(name), erased).unwrap();
    refused(
        desk.cau("verify before --key key", ""),
        1,
        "no erasure names these entries, whose content was removed: 3",
    );
}

#[test]
fn it_needs_a_choice_an_archive_and_its_writer() {
    let desk = Desk::with_archive(3);
    desk.log([decision(1)]);
    refused(desk.cau("erase a --yes", ""), 2, "choose entries");
    refused(
        desk.cau("erase log --entry 1 --yes", ""),
        2,
        "no folder with the segments",
    );
    let archive = desk.signed(4);
    refused(desk.cau("erase a --entry 1 --yes", ""), 2, "another writer");
    drop(archive);
    succeeded(desk.cau("keygen other -o other.key", ""));
    refused(
        desk.cau("erase a --entry 1 --yes --key-file other.key", ""),
        1,
        "not signed by the key in",
    );

    edit(&desk.path("a/key-path"), |_| {
        desk.path("other.key").display().to_string()
    });
    let (status, _, errors) = desk.cau("erase a --entry 1 --yes", "");
    assert!(
        status == 0 && errors.contains("the secret key was not found"),
        "{errors}"
    );
    refused(
        desk.cau("verify a --key key", ""),
        1,
        "entries 4 to 4 are not signed",
    );
    succeeded(desk.cau("erase a --entry 2 --yes --key-file secret.key", ""));
    assert!(verified(&desk).contains("adopted  1 entry (4)"));
}
