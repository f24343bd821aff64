//! How long a fresh crate takes to build, with one block or with one traced function.

use std::fs;
use std::process::Command;
use std::time::Instant;

fn seconds(dependencies: &str, main: &str) -> f64 {
    let directory = tempfile::tempdir().unwrap();
    let manifest = format!(
        "[package]\nname = \"fresh\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n"
    );
    fs::create_dir(directory.path().join("src")).unwrap();
    fs::write(directory.path().join("Cargo.toml"), manifest).unwrap();
    fs::write(directory.path().join("src/main.rs"), main).unwrap();
    let cargo = |command: &str| {
        let status = Command::new(env!("CARGO"))
            .args([command, "--quiet"])
            .env_remove("CARGO_TARGET_DIR")
            // As for a published crate: only a path dependency is built incrementally.
            .env("CARGO_INCREMENTAL", "0")
            .current_dir(&directory)
            .status();
        assert!(status.unwrap().success(), "cargo {command} failed");
    };
    cargo("fetch");
    let start = Instant::now();
    cargo("build");
    start.elapsed().as_secs_f64()
}

fn with_cau(has_default_features: bool) -> f64 {
    let dependency = format!(
        "cau = {{ path = {:?}, default-features = {has_default_features} }}",
        concat!(env!("CARGO_MANIFEST_DIR"), "/..")
    );
    seconds(
        &dependency,
        "fn main() { let n = 2; println!(\"{}\", cau::cau! { !{ n + 1 } }.unwrap().value()); }",
    )
}

fn with_tracing() -> f64 {
    seconds(
        "tracing = \"0.1\"\ntracing-subscriber = { version = \"0.3\", features = [\"json\"] }",
        "#[tracing::instrument(ret)] fn next(n: i64) -> i64 { n + 1 } fn main() { tracing_subscriber::fmt().json().init(); next(2); }",
    )
}

fn largest_dependencies() -> f64 {
    seconds(
        "blake3 = \"1.8\"\nserde_json = \"1\"\nstacker = \"0.1\"\nsyn = { version = \"3\", features = [\"full\", \"visit-mut\"] }",
        "fn main() {}",
    )
}

pub fn ratios() -> [(&'static str, f64); 3] {
    let traced: f64 = with_tracing();
    [
        (
            "building a fresh crate ÷ one with `tracing`",
            with_cau(true) / traced,
        ),
        (
            "the same without default features",
            with_cau(false) / traced,
        ),
        (
            "blake3, serde_json, stacker and syn alone",
            largest_dependencies() / traced,
        ),
    ]
}
