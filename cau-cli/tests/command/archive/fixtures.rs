//! An archive and an extract of format version 2, which every release must open. They are never regenerated.

use std::path::Path;

use super::{copy_folder, numbers};
use crate::common::archive::append;
use crate::common::{Desk, succeeded};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/v2");

#[test]
fn they_verify_and_the_archive_goes_on() {
    let (desk, fixtures) = (Desk::new(), Path::new(FIXTURES));
    copy_folder(&fixtures.join("archive"), &desk.path("a"));
    std::fs::copy(fixtures.join("archive.vkey"), desk.path("old")).unwrap();
    std::fs::copy(fixtures.join("extract.jsonl"), desk.path("e")).unwrap();
    let out = succeeded(desk.cau("verify a --key old", ""));
    for line in [
        "e696eb71cfad2c32ce6292d298571486d14d3294ad2fa02bc23f3ca2423ba417",
        "erased   2 entries (12, 17)",
        "retired  8 entries",
        "repair   1 entry (28)",
        "adopted  3 entries (25-27)",
    ] {
        assert!(out.contains(line), "{out}");
    }
    assert_eq!(
        numbers(&desk, "a --label customer=1 --until 2026-03-01"),
        [11, 16, 21]
    );
    succeeded(desk.cau("verify e --key old", ""));
    assert_eq!(numbers(&desk, "e"), [3, 8, 13, 18, 23]);

    desk.keygen();
    let former = std::fs::read_to_string(desk.path("old")).unwrap();
    append(
        &desk
            .builder(99)
            .key_file(desk.path("secret.key"))
            .former_key(&former)
            .open()
            .unwrap(),
        99,
    );
    assert!(super::verified(&desk).contains("adopted  3 entries (25-27)"));
}

#[test]
fn a_key_and_a_kept_checkpoint_may_be_saved_as_windows_saves_them() {
    let (desk, fixtures) = (Desk::new(), Path::new(FIXTURES));
    copy_folder(&fixtures.join("archive"), &desk.path("a"));
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        for (from, to) in [("archive.vkey", "key"), ("archive/checkpoint", "kept")] {
            let text = std::fs::read_to_string(fixtures.join(from)).unwrap();
            let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
            std::fs::write(
                desk.path(to),
                Vec::from_iter(text.encode_utf16().flat_map(bytes)),
            )
            .unwrap();
        }
        succeeded(desk.cau("verify a --key key --checkpoint kept", ""));
    }
}
