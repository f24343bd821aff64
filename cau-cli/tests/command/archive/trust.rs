use std::fs;

use cau::Archive;
use cau_archive::tools::{Entry, Options, Reader};
use serde_json::Value;

use super::{copy_folder, edit, numbers, verified};
use crate::common::archive::{append, decision};
use crate::common::{Desk, share, succeeded};
use crate::refused;

fn is_refused(desk: &Desk, path: &str) -> bool {
    let key = fs::read_to_string(desk.path("key")).unwrap();
    Archive::read(desk.path(path))
        .key(&key)
        .any(|own| own.is_err())
}

/// The text with each line in turn removed, moved down, or altered in each of its values.
fn forgeries(text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let with = |index: usize, count: usize, new: &[&str]| {
        [&lines[..index], new, &lines[index + count..]]
            .concat()
            .concat()
    };
    let mut all = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        all.push(with(index, 1, &[]));
        let is_entry = line.starts_with("{\"entry\"");
        all.extend(is_entry.then(|| with(index, 1, &[line, line])));
        all.extend(
            lines
                .get(index + 1)
                .filter(|_| is_entry)
                .map(|next| with(index, 2, &[next, line])),
        );
        for (colon, _) in line
            .match_indices("\":")
            .filter(|_| !line.starts_with("{\"code\""))
        {
            let Some(digit) = line[colon..].find(|letter: char| letter.is_ascii_digit()) else {
                continue;
            };
            let mut altered = line.as_bytes().to_vec();
            altered[colon + digit] ^= 1;
            all.push(with(index, 1, &[str::from_utf8(&altered).unwrap()]));
        }
    }
    all.dedup();
    all
}

#[test]
fn any_change_of_a_line_is_found() {
    let desk = Desk::new();
    desk.keygen();
    let archive = desk.signed(1);
    (1..=3).for_each(|number| append(&archive, number));
    archive.erase([2]).unwrap();
    append(&archive, 5);
    drop(archive);
    succeeded(desk.cau("extract a --since 2026-01-01 -o e", ""));
    let files = desk
        .segments()
        .into_iter()
        .map(|own| (own, "a"))
        .chain([(desk.path("e"), "e")]);
    let mut count = 0;
    for (file, whole) in files {
        let text = fs::read_to_string(&file).unwrap();
        for forged in forgeries(&text) {
            fs::write(&file, &forged).unwrap();
            assert!(is_refused(&desk, whole), "{forged}");
            count += 1;
        }
        fs::write(&file, text).unwrap();
        assert!(!is_refused(&desk, whole));
    }
    assert!(count > 200, "{count}");
}

#[test]
fn threads_that_check_entries_ahead_read_and_refuse_the_same() {
    let desk = Desk::new();
    let archive = Archive::builder(desk.path("a")).open().unwrap();
    for number in 0..400 {
        let (text, mark) = (
            number.to_string(),
            if number % 50 == 10 { "\"" } else { "é" },
        );
        let labels = [("customer", &*text), ("note", mark), ("region", "")];
        let record = match number as i64 {
            n if n % 30 == 0 => share(n % 60),
            n => cau::cau! { !{ n * 2 } }.unwrap().record(),
        };
        if number == 203 {
            archive.sync().unwrap();
            copy_folder(&desk.path("a"), &desk.path("fork"));
        }
        archive.append(&record, &labels[..number % 4]).unwrap();
    }
    archive.erase([250]).unwrap();
    drop(archive);
    let read = |threads: usize| {
        let options = Options {
            threads,
            ..Options::default()
        };
        let shown = |entry: Entry| {
            let record = entry.record().map(cau::Record::digest);
            format!(
                "{:?}",
                (
                    entry.number,
                    entry.digest,
                    entry.time,
                    entry.line,
                    entry.labels(),
                    record
                )
            )
        };
        let entries = Reader::open(&desk.path("a"), options).unwrap();
        Vec::from_iter(entries.map(|own| own.map(shown).map_err(|error| error.to_string())))
    };
    assert!(read(3).len() == 401 && read(3).iter().all(Result::is_ok));
    assert_eq!(read(3), read(1));

    // Threads begin after 64 KiB.
    let file = &desk.segments()[0];
    let text = fs::read_to_string(file).unwrap();
    let line_at = |place: usize| text[..place].rfind("\n{\"run\"").unwrap() + 1;
    let start = line_at(text.find("\"customer\":\"203\"").unwrap());
    let end = line_at(text.find("\"customer\":\"205\"").unwrap());
    assert!(start > 80_000, "{start}");
    let mut changes = forgeries(&text[start..end]);
    changes.push(
        text[line_at(text.len())..]
            .lines()
            .next()
            .unwrap()
            .to_string()
            + "\n"
            + &text[start..end],
    );
    // A true entry in its place, which only the segment can read, and then the one that stood there.
    let fork = Archive::builder(desk.path("fork")).open().unwrap();
    fork.append(&share(7), &[("note", "\"")]).unwrap();
    drop(fork);
    let forked = fs::read_to_string(desk.path("fork").join(file.file_name().unwrap())).unwrap();
    assert_eq!(forked[..start], text[..start]);
    changes.push([&forked[start..], &text[start..end]].concat());
    assert!(changes.len() > 20);
    for forged in changes {
        fs::write(file, [&text[..start], &forged, &text[end..]].concat()).unwrap();
        let alone = read(1);
        assert!(alone.last().unwrap().is_err(), "{forged}");
        assert_eq!(read(3), alone, "{forged}");
    }
}

#[test]
fn any_change_of_the_files_is_found() {
    let (desk, other) = (Desk::with_archive(20), Desk::with_archive(20));
    copy_folder(&desk.path("a"), &desk.path("true"));
    let [first, middle, last] = &desk.segments()[..] else {
        panic!()
    };
    let remove = |path| fs::remove_file(path).unwrap();
    let cut = |path, lines: usize| {
        edit(path, |text| {
            text.split_inclusive('\n')
                .rev()
                .skip(lines)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect()
        })
    };
    let checkpoint = desk.path("a/checkpoint");
    let changes: [(&dyn Fn(), &str); 15] = [
        (&|| remove(first), "entries 1 to 8 are missing at its front"),
        (&|| remove(middle), "entries 9 to 16 are missing before"),
        (&|| remove(last), "covers 20 entries, and it ends after 16"),
        (
            &|| [first, middle, last].into_iter().for_each(remove),
            "ends after 0",
        ),
        (&|| cut(last, 3), "ends after 19"),
        (&|| cut(last, 1), "ends after 19"),
        (&|| cut(middle, 1), "has lost its seal"),
        (&|| remove(&checkpoint), "no signature covers it"),
        (
            &|| fs::rename(first, desk.path("a/z.jsonl")).unwrap(),
            "it was moved or added",
        ),
        (
            &|| _ = fs::copy(last, desk.path("a/z.jsonl")),
            "it was moved or added",
        ),
        (
            &|| _ = fs::copy(&other.segments()[1], middle),
            "another archive",
        ),
        (
            &|| fs::rename(middle, desk.path("a/000000000009-20260302T000000Z.jsonl")).unwrap(),
            "renamed",
        ),
        (
            &|| fs::write(desk.path("a/z.jsonl"), crate::common::text(&decision(1))).unwrap(),
            "and is none",
        ),
        (
            &|| edit(&checkpoint, |text| text.replace("\n\n", "\nmore\n\n")),
            "does not match its signature",
        ),
        // Whoever lacks the key can still write entries with every digest right.
        (
            &|| append(&desk.builder(21).open().unwrap(), 21),
            "entries 21 to 21 are not signed",
        ),
    ];
    for (change, cause) in changes {
        change();
        refused(desk.cau("verify a --key key", ""), 1, cause);
        copy_folder(&desk.path("true"), &desk.path("a"));
    }

    // The same entries but one, with all digests made anew.
    remove(&checkpoint);
    cut(last, 3);
    append(&desk.builder(20).open().unwrap(), 21);
    succeeded(desk.cau("verify a", ""));
    fs::copy(desk.path("true/checkpoint"), &checkpoint).unwrap();
    refused(desk.cau("verify a --key key", ""), 1, "digests made anew");
    assert!(
        desk.builder(1)
            .open()
            .unwrap_err()
            .to_string()
            .contains("cau repair")
    );
    copy_folder(&other.path("a"), &desk.path("a"));
    refused(
        desk.cau("verify a --key key", ""),
        1,
        "not by the given key",
    );
    refused(
        desk.cau("verify - --key key", &crate::common::text(&decision(1))),
        1,
        "no part of an archive",
    );
}

#[test]
fn only_a_kept_checkpoint_shows_a_rollback() {
    let desk = Desk::with_archive(5);
    copy_folder(&desk.path("a"), &desk.path("old"));
    append(&desk.signed(6), 6);
    fs::copy(desk.path("a/checkpoint"), desk.path("kept")).unwrap();
    assert!(
        succeeded(desk.cau("verify a --key key --checkpoint old/checkpoint", ""))
            .contains("--checkpoint matches")
    );
    copy_folder(&desk.path("old"), &desk.path("a"));
    verified(&desk);
    refused(
        desk.cau("verify a --key key --checkpoint kept", ""),
        1,
        "rolled back",
    );
    append(&desk.signed(6), 7);
    refused(
        desk.cau("verify a --checkpoint kept", ""),
        1,
        "not those of the kept checkpoint",
    );
}

#[test]
fn what_a_writer_signs_on_trust_stays_marked() {
    let desk = Desk::with_archive(3);
    append(&desk.builder(4).open().unwrap(), 4);
    append(&desk.signed(5), 5);
    append(&desk.signed(6), 6);
    assert!(verified(&desk).contains("adopted  1 entry (4) "));

    let former = fs::read_to_string(desk.path("key")).unwrap();
    fs::remove_file(desk.path("secret.key")).unwrap();
    desk.keygen();
    copy_folder(&desk.path("a"), &desk.path("before"));
    drop(
        desk.builder(7)
            .key_file(desk.path("secret.key"))
            .former_key(&former)
            .open()
            .unwrap(),
    );
    assert!(verified(&desk).contains("adopted  1 entry (4) "));
    copy_folder(&desk.path("before"), &desk.path("a"));
    drop(desk.signed(7));
    assert!(verified(&desk).contains("adopted  6 entries (1-6) "));
}

#[test]
fn a_secret_key_is_never_replaced_or_shown() {
    let desk = Desk::with_archive(1);
    let secret = fs::read_to_string(desk.path("secret.key")).unwrap();
    refused(desk.cau("keygen other -o secret.key", ""), 2, "exists");
    refused(
        desk.cau("export --format dot a -o secret.key", ""),
        2,
        "holds a secret key",
    );
    refused(
        desk.cau("export --format dot a -o a/checkpoint", ""),
        2,
        "holds a checkpoint",
    );
    refused(
        desk.cau("keygen a+b -o new.key", ""),
        2,
        "without spaces or `+`",
    );
    for given in ["secret.key", secret.trim()] {
        let ending = desk.cau(&format!("verify a --key {given}"), "");
        assert!(!ending.2.contains(secret[secret.len() - 30..].trim()));
        refused(ending, 2, "this is a secret key");
    }
    refused(
        desk.cau("verify a --key nonsense", ""),
        2,
        "a verifier key is",
    );
    assert_eq!(fs::read_to_string(desk.path("secret.key")).unwrap(), secret);
}

#[test]
fn an_extract_proves_its_entries_and_holds_nothing_of_the_others() {
    let desk = Desk::with_archive(37);
    assert!(
        succeeded(desk.cau("extract a --label customer=2 -o e", ""))
            .starts_with("extracted 8 entries")
    );
    assert!(succeeded(desk.cau("verify e --key key", "")).contains("--key matches"));
    assert_eq!(numbers(&desk, "e"), numbers(&desk, "a --label customer=2"));
    let text = fs::read_to_string(desk.path("e")).unwrap();
    let entries = super::everything(&desk);
    let entries = entries
        .lines()
        .filter(|own| own.starts_with("{\"entry\""))
        .map(|own| own.parse::<Value>().unwrap());
    for (entry, number) in entries.zip(1..) {
        let traces = [
            format!("person-{number}."),
            format!("id-{number}."),
            (7_000_000 + number).to_string(),
        ];
        for trace in traces
            .into_iter()
            .chain(["run", "salt", "time"].map(|own| entry[own].as_str().unwrap().into()))
        {
            assert_eq!(text.contains(&trace), number % 5 == 2, "{trace}");
        }
    }
    refused(desk.cau("extract a --entry 1 -o e", ""), 2, "exists");
    refused(desk.cau("extract a -o f", ""), 2, "choose entries");
    refused(
        desk.cau("extract a --label customer=9 -o f", ""),
        2,
        "no entry",
    );
    assert!(!desk.path("f").exists());

    let segments = desk
        .segments()
        .into_iter()
        .map(|own| own.display().to_string());
    for source in segments.chain(["e".into()]) {
        let extract = succeeded(desk.cau(&format!("extract {source} --entry last -o -"), ""));
        assert!(
            succeeded(desk.cau("verify - --key key", &extract)).starts_with("verified 1 entry")
        );
    }
    append(&desk.builder(38).open().unwrap(), 38);
    refused(
        desk.cau("extract a --entry 38 -o f", ""),
        2,
        "no checkpoint covers these entries yet: 38",
    );
}
