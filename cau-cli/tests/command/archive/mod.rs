//! Archives, from the library's writing to the command's reading.

mod erasure;
mod finding;
mod fixtures;
#[cfg(unix)]
mod kills;
mod trust;
mod upkeep;
mod writing;

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::common::{Desk, succeeded};

fn rows(desk: &Desk, arguments: &str) -> Vec<Value> {
    let (status, out, errors) = desk.cau(&format!("list --format json {arguments}"), "");
    assert_eq!(status, 0, "{errors}");
    out.lines().map(|line| line.parse().unwrap()).collect()
}

fn numbers(desk: &Desk, arguments: &str) -> Vec<u64> {
    rows(desk, arguments)
        .iter()
        .map(|row| row["entry"].as_u64().unwrap())
        .collect()
}

#[track_caller]
fn verified(desk: &Desk) -> String {
    succeeded(desk.cau("verify a --key key", ""))
}

fn edit(path: &Path, change: impl FnOnce(&str) -> String) {
    fs::write(path, change(&fs::read_to_string(path).unwrap())).unwrap();
}

/// The text of every file in the archive.
fn everything(desk: &Desk) -> String {
    let files = fs::read_dir(desk.path("a"))
        .unwrap()
        .map(|own| own.unwrap().path());
    let mut files: Vec<_> = files.filter(|own| own.is_file()).collect();
    files.sort();
    files
        .iter()
        .map(|own| String::from_utf8_lossy(&fs::read(own).unwrap()).into_owned())
        .collect()
}

fn copy_folder(from: &Path, to: &Path) {
    let _ = fs::remove_dir_all(to);
    fs::create_dir(to).unwrap();
    for file in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), to.join(file.file_name())).unwrap();
    }
}
