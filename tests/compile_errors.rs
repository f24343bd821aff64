//! Every compile error, as rustc prints it. `TRYBUILD=overwrite` renews the snapshots.

use std::fs;

#[test]
fn errors_read_as_their_snapshots() {
    let cases = trybuild::TestCases::new();
    // With a passing case trybuild builds code, which `declared_names` needs, and does not only check it.
    cases.pass("tests/ui/accepted/*.rs");
    cases.compile_fail("tests/ui/*.rs");
    cases.compile_fail(if cfg!(feature = "decimal") {
        "tests/ui/with_decimal/*.rs"
    } else {
        "tests/ui/without_decimal/*.rs"
    });
}

/// Keeps a renewed snapshot from bringing in a second error, or losing the only one.
#[test]
fn each_mistake_gives_one_error_and_no_generated_name() {
    let mut checked = 0;
    for folder in [
        "tests/ui",
        "tests/ui/with_decimal",
        "tests/ui/without_decimal",
    ] {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_none_or(|extension| extension != "rs") {
                continue;
            }
            let source = fs::read_to_string(&path).unwrap();
            let snapshot = fs::read_to_string(path.with_extension("stderr")).unwrap();
            let mistakes = match path.file_stem().unwrap().to_str().unwrap() {
                "derive" => source.matches("#[derive(Data)]").count(),
                "audited" | "audited_names" => source.matches("#[audited").count(),
                "three_mistakes" => 3 * source.matches("cau! {").count(),
                _ => source.matches("cau! {").count(),
            };
            let starting = |word: &str| {
                snapshot
                    .lines()
                    .filter(|line| line.starts_with(word))
                    .count()
            };
            assert_eq!(
                (starting("error"), starting("warning")),
                (mistakes, 0),
                "{path:?}"
            );
            for generated in [
                "cau_native",
                "_cx",
                "_input",
                "_argument",
                "_parameter",
                "_host",
                "_slot",
                "__cau",
                "_routine",
                "_value",
                "Witness",
            ] {
                let mut lines = snapshot.lines().filter(|line| !line.contains("pub fn "));
                assert_eq!(
                    lines.find(|line| line.contains(generated)),
                    None,
                    "{path:?}"
                );
            }
            checked += mistakes;
        }
    }
    assert!(checked > 200, "only {checked} cases were found");
}
