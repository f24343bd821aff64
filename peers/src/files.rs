//! Logs and archives, and the command on them.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use cau::{Archive, Audited, Log};
use sha2::{Digest, Sha256};

use crate::timing::{Times, compare, contender};
use crate::workloads::{Order, plain_price, price, rules};

const ARCHIVE_ENTRIES: usize = 1_000_000;
const CUSTOMERS: usize = 100_000;

/// Buffered, as `tracing`'s output is not synced either.
pub fn to_log(path: &Path, units: impl Iterator<Item = Audited<i64>>) -> i64 {
    let _ = fs::remove_file(path);
    let mut log: Log = Log::open(path).unwrap();
    units
        .inspect(|unit| log.append(&unit.record()).unwrap())
        .map(Audited::into_value)
        .sum()
}

/// Each entry has one label.
pub fn to_archive(folder: &Path, orders: &[Order]) -> i64 {
    let _ = fs::remove_dir_all(folder);
    let archive: Archive = Archive::builder(folder).open().unwrap();
    let append = |(number, order): (usize, &Order)| {
        let (unit, customer): (Audited<i64>, String) =
            (price(order), (number % CUSTOMERS).to_string());
        archive
            .append(&unit.record(), &[("customer", &customer)])
            .unwrap();
        unit.into_value()
    };
    orders.iter().enumerate().map(append).sum()
}

/// What a format asks of a writer for each entry: the lengths of what it hashes, and of its lines.
pub struct Demands {
    blake3: [usize; 3],
    sha256: &'static [usize],
    bytes: usize,
}

pub const OF_LOG: Demands = Demands {
    blake3: [135, 36, 64],
    sha256: &[],
    bytes: 288,
};
/// A leaf of the tree, and on average one node above it.
pub const OF_ARCHIVE: Demands = Demands {
    blake3: [135, 72, 73],
    sha256: &[33, 65],
    bytes: 464,
};

/// The least that a writer must do: an entry's digests, and as many bytes in a file.
pub fn digests_and_bytes(path: &Path, demands: &Demands, orders: &[Order]) -> i64 {
    let _ = fs::remove_file(path);
    let (mut file, mut line) = (
        BufWriter::with_capacity(64 << 10, File::create(path).unwrap()),
        vec![0; demands.bytes],
    );
    let write = |order: &Order| {
        for length in demands.blake3 {
            let digest: blake3::Hash = blake3::hash(&line[..length]);
            line[..32].copy_from_slice(digest.as_bytes());
        }
        for &length in demands.sha256 {
            let digest: [u8; 32] = Sha256::digest(&line[..length]).into();
            line[32..64].copy_from_slice(&digest);
        }
        file.write_all(&line).unwrap();
        plain_price(order).unwrap()
    };
    orders.iter().map(write).sum()
}

/// Gives the number of entries.
pub fn verify(path: &Path) -> usize {
    Log::read(path)
        .unwrap()
        .map(|record| record.unwrap().verify().unwrap())
        .count()
}

/// The command, built as it is installed. It runs once on each set of cores, all at the same time.
fn command() -> impl Fn(&[&str], &Path, &[&str]) -> i64 {
    let root: &Path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let mut cargo: Command = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--quiet",
        "--release",
        "--package=cau-cli",
        "--target-dir=target",
    ]);
    assert!(cargo.current_dir(root).status().unwrap().success());
    move |arguments, path, cores| {
        let start = |cores: &&str| {
            let mut cau: Command = Command::new("taskset");
            cau.args(["-c", cores])
                .arg(root.join("target/release/cau"))
                .args(arguments)
                .arg(path);
            cau.stdout(Stdio::null()).spawn().unwrap()
        };
        for mut child in Vec::from_iter(cores.iter().map(start)) {
            assert!(child.wait().unwrap().success());
        }
        0
    }
}

pub fn by_command(folder: &Path, orders: &[Order]) -> Vec<Times> {
    let (cau, [small, medium, large, short, archive]) = (
        command(),
        ["small", "medium", "large", "short", "archive"].map(|own| folder.join(own)),
    );
    let on_cores = |title: &'static str, entries: usize, log: &Path| {
        let mut times: Times = compare(
            title,
            entries as u64,
            vec![
                contender("one core", || cau(&["verify"], log, &["0"])),
                contender("two cores", || cau(&["verify"], log, &["0,1"])),
                contender("a command on each core", || {
                    cau(&["verify"], log, &["0", "1"])
                }),
            ],
        );
        times.rows[2].1 /= 2.0;
        times
    };
    to_log(&small, orders.iter().map(price));
    to_log(
        &medium,
        rules::applicants(100_000).iter().map(rules::credit),
    );
    to_archive(&short, &orders[..100_000]);
    let larger = |start: i64| cau::cau! { !{ (0..180).fold(start, |sum, k| sum + k) } }.unwrap();
    to_log(&large, (0..20_000).map(larger));
    to_archive(&archive, &crate::workloads::orders(ARCHIVE_ENTRIES));
    let once = |arguments: &[&str]| {
        let start: Instant = Instant::now();
        black_box(cau(arguments, &archive, &["0,1"]));
        start.elapsed().as_nanos() as f64 / ARCHIVE_ENTRIES as f64
    };
    let best = |arguments: &[&str]| {
        (0..3)
            .map(|_| once(arguments))
            .fold(f64::INFINITY, f64::min)
    };
    vec![
        on_cores("`cau verify` on C's log, per entry", orders.len(), &small),
        on_cores("`cau verify` on H's log, per entry", 100_000, &medium),
        on_cores(
            "`cau verify` on folds of 180 items, per entry",
            20_000,
            &large,
        ),
        on_cores("`cau verify` on C's archive, per entry", 100_000, &short),
        Times {
            title: "an archive of a million entries of C, per entry",
            rows: vec![
                (
                    "`cau list --label`",
                    best(&["list", "--label", "customer=4711"]),
                ),
                ("`cau verify`", best(&["verify"])),
            ],
        },
    ]
}
