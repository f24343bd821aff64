//! What has been released stays as it is: the digests of programs and records, and the public API.
#![cfg(all(feature = "records", feature = "decimal"))]

mod api;
mod digests;
mod signatures;

/// Every line of the file must be among those found, and every line found must be in the file.
/// Lines are only ever added.
#[track_caller]
fn matches_snapshot(name: &str, found: &[String]) {
    let path = format!("{}/tests/released/{name}", env!("CARGO_MANIFEST_DIR"));
    let stored = std::fs::read_to_string(path).unwrap();
    let lost: Vec<_> = (stored.lines())
        .filter(|line| !found.iter().any(|own| own == line))
        .collect();
    assert!(lost.is_empty(), "released, and now changed: {lost:#?}");
    let new: Vec<_> = (found.iter().map(String::as_str))
        .filter(|own| !stored.lines().any(|line| line == *own))
        .collect();
    assert!(new.is_empty(), "add to {name}:\n{}\n", new.join("\n"));
}
