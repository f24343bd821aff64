//! Reads a segment or an extract, in full and by label, with a checkpoint and a key after any zero bytes.
//! The files of `tests/fixtures/v2` make a good first corpus.
#![no_main]

use std::fs;

use cau::{Archive, ArchiveEntries, Limits};

const KEY: &str = include_str!("../../tests/fixtures/v2/archive.vkey");

fn found(entries: ArchiveEntries, limits: Limits) -> Result<Vec<u64>, cau::Error> {
    let chosen =
        |entry: cau::ArchiveEntry| (entry.label("customer") == Some("1")).then(|| entry.number());
    entries
        .limits(limits)
        .filter_map(|entry| entry.map(chosen).transpose())
        .collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let limits: Limits = Limits::default().fuel(2_000).memory(4 << 20);
    let scratch = tempfile::tempdir().unwrap();
    let (folder, mut parts) = (scratch.path(), input.splitn(3, |&byte| byte == 0));
    let is_compressed: bool = input.starts_with(b"\x1F\x8B") || input.starts_with(b"\x28\xB5");
    let file = folder.join("000000000025-20260302T010000Z.jsonl");
    fs::write(
        &file,
        parts.next().filter(|_| !is_compressed).unwrap_or(input),
    )
    .unwrap();
    parts
        .next()
        .inspect(|note| fs::write(folder.join("checkpoint"), note).unwrap());
    let key: String = parts
        .next()
        .map_or(KEY.into(), |own| String::from_utf8_lossy(own).into());

    let by_label = found(Archive::read(&file).label("customer", "1"), limits);
    if let Ok(all) = found(Archive::read(&file), limits) {
        // A log has no labels to choose by.
        assert!(by_label.map_or(all.is_empty(), |own| own == all));
    }
    for path in [folder, &file] {
        drop(found(Archive::read(path).key(&key), limits));
    }
    drop(Archive::builder(folder).limits(limits).open());
});
