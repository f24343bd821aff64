//! Builds and runs generated source, so that it goes through the real macro.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::LazyLock;

/// Panics unless the program compiles and ends well.
pub fn run(name: &str, source: &str) {
    let output = run_with(name, source, &[]);
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{printed}");
    println!("{name}: {printed}");
}

/// Runs a program that alone is compiled with these flags. Its file stays, to be read after a failure.
pub fn run_with(name: &str, source: &str, flags: &[&str]) -> Output {
    static LIBRARIES: LazyLock<Vec<String>> = LazyLock::new(libraries);
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let path = program.with_extension("rs");
    fs::write(&path, source).unwrap();
    let mut rustc = Command::new(std::env::var("RUSTC").unwrap_or("rustc".into()));
    rustc
        .args([
            "--edition=2024",
            "-Cstrip=debuginfo",
            "-Ccodegen-units=1",
            "--error-format=short",
        ])
        .args(&*LIBRARIES)
        .args(flags);
    let status = rustc.arg(&path).arg("-o").arg(&program).status().unwrap();
    assert!(status.success(), "{} does not compile", path.display());
    let output = Command::new(&program).output().unwrap();
    fs::remove_file(program).unwrap();
    output
}

/// The arguments that give `rustc` the libraries of this test. Cargo has usually built them already.
fn libraries() -> Vec<String> {
    let (mut command, mut arguments) = (vec!["test", "--no-run", "--test=conformance"], Vec::new());
    if cfg!(feature = "decimal") {
        command.extend(["--workspace", "--all-features"]);
        arguments.push(r#"--cfg=feature="decimal""#.into());
    }
    command.extend((!cfg!(debug_assertions)).then_some("--release"));
    for message in crate::cargo::messages(&command) {
        let (name, file) = (
            message["target"]["name"].as_str(),
            message["filenames"][0].as_str(),
        );
        if let (
            Some(name @ ("cau" | "cau_calculi" | "fastrand" | "serde_json" | "rust_decimal")),
            Some(file),
        ) = (name, file)
        {
            let folder = Path::new(file).parent().unwrap().display();
            arguments.extend([
                format!("--extern={name}={file}"),
                format!("-Ldependency={folder}"),
            ]);
        }
    }
    arguments
}

/// Declares these files of this folder as modules with these names.
pub fn modules(files: &[(&str, &str)]) -> String {
    let module = |(name, file): &(&str, &str)| {
        let path = format!("{}/tests/conformance/{file}", env!("CARGO_MANIFEST_DIR"));
        format!("#[path = {path:?}]\nmod {name};\n")
    };
    files.iter().map(module).collect()
}
