//! What other programs do to a log while it is open. Windows does not let them.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};

use cau::{ErrorKind, Log};

use crate::{quote, verified};

#[test]
fn sync_fails_once_the_file_is_not_what_was_written() {
    type Meddler = fn(&Path);
    let meddlers: [(Meddler, &str); 5] = [
        (|path| fs::remove_file(path).unwrap(), "deleted"),
        (
            |path| fs::remove_dir_all(path.parent().unwrap()).unwrap(),
            "deleted",
        ),
        (|path| fs::write(path, "").unwrap(), "emptied"),
        (
            |path| fs::write(path, fs::read_to_string(path).unwrap() + "\n").unwrap(),
            "changed",
        ),
        (
            |path| {
                fs::copy(path, path.with_extension("copy")).unwrap();
                fs::rename(path.with_extension("copy"), path).unwrap();
            },
            "replaced",
        ),
    ];
    for (meddle, cause) in meddlers {
        for appends_more in [false, true] {
            let directory = tempfile::tempdir().unwrap();
            let path: PathBuf = directory.path().join("log");
            let mut log: Log = Log::open(&path).unwrap();
            log.append(&quote(1, true).record()).unwrap();
            log.sync().unwrap();
            meddle(&path);
            let left: Option<Vec<u8>> = fs::read(&path).ok();
            if appends_more {
                log.append(&quote(2, true).record()).unwrap();
            }
            for error in [log.sync().unwrap_err(), log.sync().unwrap_err()] {
                assert!(
                    error.kind() == ErrorKind::Io && error.to_string().contains(cause),
                    "{error}"
                );
            }
            drop(log);
            assert_eq!(fs::read(&path).ok(), left);
        }
    }
}

#[test]
fn a_file_that_was_moved_still_gets_its_entries() {
    let directory = tempfile::tempdir().unwrap();
    let [path, moved] = ["log", "log.1"].map(|name| directory.path().join(name));
    let (mut log, record) = (Log::open(&path).unwrap(), quote(1, true).record());
    log.append(&record).unwrap();
    fs::rename(&path, &moved).unwrap();
    assert!(log.sync().unwrap_err().to_string().contains("moved"));
    assert_eq!(verified(Log::read(&moved).unwrap()), [record.digest()]);
}

#[test]
fn a_log_may_be_reached_through_a_link() {
    let directory = tempfile::tempdir().unwrap();
    let [link, path] = ["current", "log"].map(|name| directory.path().join(name));
    std::os::unix::fs::symlink(&path, &link).unwrap();
    let (mut log, record) = (Log::open(&link).unwrap(), quote(1, true).record());
    log.append(&record).and_then(|()| log.sync()).unwrap();
    assert_eq!(verified(Log::read(&path).unwrap()), [record.digest()]);
}
