//! The test vectors, through the macro.

use std::fs;

use serde_json::Value;

use crate::compiled;

/// Each file, its number of vectors, and the attribute that its terms run under.
const FILES: [(&str, usize, &str); 4] = [
    ("examples", 19, ""),
    ("pure", 120, ""),
    ("integers", 80, ""),
    ("by-name", 80, "#![strategy(name)]"),
];

const MAIN: &str = r#"
fn main() {
    let mut wrong = 0;
    for (place, run, expected) in VECTORS {
        let result = run();
        let agrees = match (&result, expected) {
            (Ok(value), Ok(expected)) => {
                cau_calculi::audit::alpha_equivalent(&value.to_string(), expected) == Ok(true)
            }
            (Err(error), Err(expected)) => error.kind() == *expected,
            _ => false,
        };
        if !agrees {
            eprintln!("{place}\n  expected {expected:?}\n  found    {result:?}");
            wrong += 1;
        }
    }
    assert_eq!(wrong, 0, "some vectors do not pass");
}

type Run = fn() -> Result<cau::Value, cau::Error>;
"#;

fn entry(place: &str, attribute: &str, vector: &Value) -> String {
    let term = vector["term"].as_str().unwrap();
    let expected = match vector["value"].as_str() {
        Some(value) => format!("Ok({value:?})"),
        None => format!("Err(cau::ErrorKind::{})", vector["error"].as_str().unwrap()),
    };
    format!("({place:?}, || cau::cau! {{ #![untyped] {attribute} {term} }}, {expected}),\n")
}

#[test]
fn every_vector_passes_through_the_macro() {
    let mut entries = String::new();
    for (file, count, attribute) in FILES {
        let path = format!("{}/tests/vectors/{file}.jsonl", env!("CARGO_MANIFEST_DIR"));
        let text = fs::read_to_string(path).unwrap();
        assert_eq!(text.lines().count(), count, "{file}");
        for (number, line) in (1..).zip(text.lines()) {
            let place = format!("{file}.jsonl:{number}");
            entries += &entry(&place, attribute, &line.parse().unwrap());
        }
    }
    let table = "const VECTORS: &[(&str, Run, Result<&str, cau::ErrorKind>)]";
    compiled::run("vectors", &format!("{MAIN}\n{table} = &[\n{entries}];\n"));
}
