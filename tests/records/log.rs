use std::fs;
use std::path::{Path, PathBuf};

use cau::{Digest, ErrorKind, Log, Record, Records, cau};

use crate::{quote, text, total};

fn records() -> Vec<Record> {
    let failed = cau! { 1 / 0 }.unwrap_err().record().unwrap();
    vec![
        quote(3, true).record(),
        quote(7, false).record(),
        total().record(),
        failed,
        quote(7, false).record(),
    ]
}

/// A synced log, and its length after each record.
fn written(directory: &Path) -> (PathBuf, Vec<usize>) {
    let path = directory.join("decisions.jsonl");
    let mut log = Log::open(&path).unwrap();
    let lengths = records().into_iter().map(|record| {
        log.append(&record).and_then(|()| log.sync()).unwrap();
        fs::read(&path).unwrap().len()
    });
    (path.clone(), lengths.collect())
}

fn digests(records: impl IntoIterator<Item = Record>) -> Vec<Digest> {
    records
        .into_iter()
        .inspect(|record| record.verify().unwrap())
        .map(|record| record.digest())
        .collect()
}

#[test]
fn programs_and_runs_stand_once_even_across_writers() {
    let directory = tempfile::tempdir().unwrap();
    let (path, _) = written(directory.path());
    let mut log = Log::open(&path).unwrap();
    log.append(&total().record()).unwrap();
    let head = log.head();
    drop(log);
    let file = fs::read_to_string(&path).unwrap();
    assert_eq!(
        ["\"code\"", "\"inputs\"", "\"entry\""].map(|key| file.matches(key).count()),
        [3, 5, 6]
    );
    let expected = digests(records().into_iter().chain([total().record()]));
    let mut read = Log::read(&path).unwrap();
    assert_eq!(digests(read.by_ref().map(Result::unwrap)), expected);
    assert_eq!(read.head(), head);
    assert_eq!(
        digests(Records::new(file.as_bytes()).map(Result::unwrap)),
        expected
    );
    assert!(
        Record::read(file.as_bytes())
            .unwrap_err()
            .to_string()
            .contains("a log of several records")
    );
}

#[test]
fn a_reformatted_log_is_read_and_appended_to() {
    let directory = tempfile::tempdir().unwrap();
    let (path, _) = written(directory.path());
    let plain = fs::read_to_string(&path).unwrap();
    let pretty: String = plain
        .lines()
        .map(|line| format!("{:#}\r\n", line.parse::<serde_json::Value>().unwrap()))
        .collect();
    for saved in [
        format!("\u{feff}{}", pretty.trim_end()),
        plain.replace("\"from\"", "\"fr\\u006fm\""),
    ] {
        fs::write(&path, saved).unwrap();
        Log::open(&path)
            .unwrap()
            .append(&quote(9, true).record())
            .unwrap();
        assert_eq!(
            digests(Log::read(&path).unwrap().map(Result::unwrap)).len(),
            6
        );
    }
}

#[test]
fn after_a_kill_at_any_byte_all_that_was_synced_is_there_and_appending_goes_on() {
    let directory = tempfile::tempdir().unwrap();
    let (path, lengths) = written(directory.path());
    let (whole, all, next) = (
        fs::read(&path).unwrap(),
        digests(records()),
        total().record(),
    );
    let header = whole.iter().position(|&byte| byte == b'\n').unwrap() + 1;
    for length in 0..=whole.len() {
        // An entry that lacks only its line end is whole.
        let survivors = lengths.iter().filter(|&&end| end <= length + 1).count();
        let is_torn = ![0, header]
            .iter()
            .chain(&lengths)
            .any(|&end| end == length || end == length + 1);
        fs::write(&path, &whole[..length]).unwrap();
        let read: Vec<_> = Log::read(&path).unwrap().collect();
        assert_eq!(read.iter().flatten().count(), survivors);
        assert_eq!(
            read.iter().any(Result::is_err),
            is_torn || length == 0,
            "{length}"
        );

        let mut log = Log::open(&path).unwrap();
        assert_eq!(
            log.torn_end()
                .is_some_and(|torn| whole[..length].ends_with(torn)),
            is_torn,
            "{length}"
        );
        log.append(&next).unwrap();
        drop(log);
        let read: Vec<Digest> = Log::read(&path)
            .unwrap()
            .map(|record| record.unwrap().digest())
            .collect();
        assert_eq!(read, [&all[..survivors], &[next.digest()]].concat());
    }
    fs::write(&path, [&whole[..lengths[1] + 9], &[0; 512]].concat()).unwrap();
    assert_eq!(Log::open(&path).unwrap().torn_end().unwrap().len(), 521);
}

#[test]
fn a_removed_or_reordered_entry_is_found_and_the_file_left_alone() {
    let directory = tempfile::tempdir().unwrap();
    let (path, _) = written(directory.path());
    let file = fs::read_to_string(&path).unwrap();
    let lines: Vec<&str> = file.split_inclusive('\n').collect();
    let (mut removed, mut swapped) = (lines.clone(), lines);
    removed.remove(2);
    swapped.swap(2, 3);
    for damaged in [removed.concat(), swapped.concat()] {
        fs::write(&path, &damaged).unwrap();
        for error in [
            Log::read(&path).unwrap().find_map(Result::err).unwrap(),
            Log::open(&path).unwrap_err(),
        ] {
            assert!(
                error.kind() == ErrorKind::Mismatch
                    && error
                        .to_string()
                        .starts_with("line 3: this entry does not follow"),
                "{error}"
            );
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), damaged);
    }
}

#[test]
fn another_kind_of_file_is_never_cut() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("notes");
    let broken_line = text(&quote(1, true).record()).replace("}}\n", "}\n");
    for content in [
        "{\"draft\": [1, 2",
        "tru",
        "plain text\n",
        "\0\0 binary",
        &broken_line,
    ] {
        fs::write(&path, content).unwrap();
        assert_eq!(
            Log::open(&path).unwrap_err().kind(),
            ErrorKind::Format,
            "{content:?}"
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), content);
    }
    assert_eq!(
        Log::open(directory.path()).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn a_second_writer_is_refused_until_the_first_is_done() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let first = Log::open(&path).unwrap();
    assert!(
        Log::open(&path)
            .unwrap_err()
            .to_string()
            .contains("another writer")
    );
    drop(first);
    Log::open(&path).unwrap();
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let mut log = Log::open("/dev/full").unwrap();
    log.append(&total().record()).unwrap();
    assert_eq!(log.sync().unwrap_err().kind(), ErrorKind::Io);
    let error = (0..1_000)
        .find_map(|qty| log.append(&quote(qty, true).record()).err())
        .unwrap();
    assert!(error.to_string().contains("No space left"), "{error}");
    let head = log.head();
    assert!(log.append(&total().record()).is_err() && log.head() == head);
}
