//! How long a fresh crate takes to build, with one block or with one traced function.

use std::fs;
use std::process::Command;
use std::time::Instant;

/// With `packages`, it builds only those and what they need.
fn seconds(dependencies: &str, main: &str, packages: &[&str]) -> f64 {
    let directory = tempfile::tempdir().unwrap();
    let manifest = format!(
        "[package]\nname = \"fresh\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n"
    );
    fs::create_dir(directory.path().join("src")).unwrap();
    fs::write(directory.path().join("Cargo.toml"), manifest).unwrap();
    fs::write(directory.path().join("src/main.rs"), main).unwrap();
    let cargo = |command: &str, packages: &[&str]| {
        let status = Command::new(env!("CARGO"))
            .args([command, "--quiet"])
            .args(packages.iter().flat_map(|own| ["--package", own]))
            .env_remove("CARGO_TARGET_DIR")
            // As for a published crate: only a path dependency is built incrementally.
            .env("CARGO_INCREMENTAL", "0")
            .current_dir(&directory)
            .status();
        assert!(status.unwrap().success(), "cargo {command} failed");
    };
    cargo("fetch", &[]);
    let start = Instant::now();
    cargo("build", packages);
    start.elapsed().as_secs_f64()
}

fn with_cau(has_default_features: bool, packages: &[&str]) -> f64 {
    let dependency = format!(
        "cau = {{ path = {:?}, default-features = {has_default_features} }}",
        concat!(env!("CARGO_MANIFEST_DIR"), "/..")
    );
    seconds(
        &dependency,
        "fn main() { let n = 2; println!(\"{}\", cau::cau! { !{ n + 1 } }.unwrap().value()); }",
        packages,
    )
}

fn with_tracing() -> f64 {
    seconds(
        "tracing = \"0.1\"\ntracing-subscriber = { version = \"0.3\", features = [\"json\"] }",
        "#[tracing::instrument(ret)] fn next(n: i64) -> i64 { n + 1 } fn main() { tracing_subscriber::fmt().json().init(); next(2); }",
        &[],
    )
}

pub fn ratios() -> [(&'static str, f64); 3] {
    let traced: f64 = with_tracing();
    [
        (
            "building a fresh crate ÷ one with `tracing`",
            with_cau(true, &[]) / traced,
        ),
        (
            "the same without default features",
            with_cau(false, &[]) / traced,
        ),
        (
            "its four largest dependencies alone",
            with_cau(true, &["blake3", "serde_json", "stacker", "syn"]) / traced,
        ),
    ]
}
