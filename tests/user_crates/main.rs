//! `cau` as users' own crates meet it. Each test writes a crate and runs Cargo on it.

mod mounting;
mod size;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Crate(PathBuf);

/// Whether Cargo succeeded, and what it printed.
struct Outcome {
    succeeded: bool,
    printed: String,
}

/// All the crates share one target folder in here, so `cau` is built once.
fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("user_crates")
}

impl Crate {
    /// A crate with no sources yet, whose one dependency is `package` in `folder`, known as `alias`.
    fn new(name: &str, edition: u32, (alias, package, folder): (&str, &str, &Path)) -> Self {
        let own = Self(scratch().join(name));
        if own.0.exists() {
            fs::remove_dir_all(&own.0).unwrap();
        }
        fs::create_dir_all(own.0.join("src")).unwrap();
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '{edition}'\n\
             [dependencies]\n{alias} = {{ package = '{package}', path = {folder:?} }}\n\
             [profile.dev]\nincremental = false\n[workspace]\n"
        );
        fs::write(own.0.join("Cargo.toml"), manifest).unwrap();
        fs::copy(Path::new(ROOT).join("Cargo.lock"), own.0.join("Cargo.lock")).unwrap();
        own
    }

    fn using_cau(name: &str) -> Self {
        Self::new(name, 2024, ("cau", "cau", Path::new(ROOT)))
    }

    fn with(self, file: &str, source: &str) -> Self {
        fs::write(self.0.join("src").join(file), source).unwrap();
        self
    }

    fn cargo(&self, arguments: &[&str]) -> Outcome {
        let output = Command::new(env!("CARGO"))
            .arg(arguments[0])
            .args(["--offline", "--quiet", "--color=never"])
            .args(&arguments[1..])
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", scratch().join("target"))
            .output()
            .unwrap();
        Outcome {
            succeeded: output.status.success(),
            printed: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
        }
    }

    /// Cargo must succeed, and neither it nor the program may print anything but `expected`.
    #[track_caller]
    fn prints(&self, arguments: &[&str], expected: &str) {
        let Outcome { succeeded, printed } = self.cargo(arguments);
        assert!(succeeded && printed == expected, "{printed}");
    }
}
