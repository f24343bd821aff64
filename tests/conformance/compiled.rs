//! Builds and runs generated source, so that it goes through the real macro.

use std::fs;
use std::path::Path;

/// Panics unless the program compiles and ends well. The file stays, to be read after a failure.
pub fn run(name: &str, source: &str) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.rs"));
    fs::write(&path, source).unwrap();
    trybuild::TestCases::new().pass(&path);
}

/// Declares these files of this folder as modules with these names.
pub fn modules(files: &[(&str, &str)]) -> String {
    let module = |(name, file): &(&str, &str)| {
        let path = format!("{}/tests/conformance/{file}", env!("CARGO_MANIFEST_DIR"));
        format!("#[path = {path:?}]\nmod {name};\n")
    };
    files.iter().map(module).collect()
}
