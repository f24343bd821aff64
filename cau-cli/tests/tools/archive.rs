//! An archive, held to other implementations of its standards, and in the tools of the manual.

use std::fs;
use std::process::Command;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::common::archive::decision_from;
use crate::common::{Desk, run, succeeded, text};
use crate::{interpreter, python};

#[test]
#[ignore = "needs openssl"]
fn openssl_accepts_the_signature_and_derives_the_same_key() {
    let desk = Desk::with_archive(11);
    let read = |name: &str| fs::read_to_string(desk.path(name)).unwrap();
    let openssl = |arguments: &str| {
        Command::new("openssl")
            .args(arguments.split(' '))
            .current_dir(desk.path(""))
            .output()
            .unwrap()
    };
    let (key, secret, note) = (read("key"), read("secret.key"), read("a/checkpoint"));
    let [name, id, public] = key.trim().splitn(3, '+').collect::<Vec<_>>()[..] else {
        panic!()
    };
    let (signed, signature) = note.split_once(&format!("\n— {name} ")).unwrap();
    let [public, seed, signature] = [public, secret.splitn(5, '+').last().unwrap(), signature]
        .map(|own| BASE64_STANDARD.decode(own.trim()).unwrap());
    assert!(signed.starts_with("example.com/loans\n11\n"));

    // RFC 8410 puts these bytes before a raw key.
    let public_der = [
        b"\x30\x2a\x30\x05\x06\x03\x2b\x65\x70\x03\x21\x00",
        &public[1..],
    ]
    .concat();
    let secret_der = [
        b"\x30\x2e\x02\x01\x00\x30\x05\x06\x03\x2b\x65\x70\x04\x22\x04\x20",
        &seed[1..],
    ]
    .concat();
    let named = [name.as_bytes(), b"\n", &public].concat();
    let altered = signed.replace("\n11\n", "\n12\n");
    for (name, bytes) in [
        ("public.der", &public_der[..]),
        ("secret.der", &secret_der),
        ("named", &named),
        ("signature", &signature[4..]),
        ("signed", signed.as_bytes()),
        ("altered", altered.as_bytes()),
    ] {
        fs::write(desk.path(name), bytes).unwrap();
    }
    let verify = |file: &str| {
        openssl(&format!(
            "pkeyutl -verify -pubin -keyform DER -inkey public.der -rawin -sigfile signature -in {file}"
        ))
    };
    assert!(verify("signed").status.success() && !verify("altered").status.success());
    assert_eq!(
        openssl("pkey -inform DER -in secret.der -pubout -outform DER").stdout,
        public_der
    );
    assert_eq!(
        openssl("dgst -sha256 -binary named").stdout[..4],
        signature[..4]
    );
    assert!(
        openssl("dgst -sha256 -r named")
            .stdout
            .starts_with(id.as_bytes())
    );
}

const MERKLE: &str = r#"
import base64, json, sys
from pymerkle import InmemoryTree

tree, roots, proofs = InmemoryTree(algorithm="sha256"), 0, 0
lines = [json.loads(line) for line in sys.stdin]
for line in lines:
    if "entry" in line and "proof" not in line:
        tree.append_entry(bytes.fromhex(line["entry"]))
for line in lines:
    if "checkpoint" in line:
        size, root = line["checkpoint"].split("\n")[1:3]
        assert tree.get_root(int(size)) == base64.b64decode(root), size
        roots += 1
    elif "proof" in line:
        # Its path has the leaf too, as the first or the second hash.
        path = tree.prove_inclusion(line["number"], int(size)).path
        path.remove(tree.get_leaf(line["number"]))
        assert path == [base64.b64decode(own) for own in line["proof"]], line["number"]
        proofs += 1
print(roots, proofs)
"#;

#[test]
#[ignore = "needs Python with pymerkle"]
fn another_merkle_tree_has_the_same_roots_and_proofs() {
    let (desk, mut extracts) = (Desk::with_archive(0), String::new());
    for size in 1..=35 {
        crate::common::archive::append(&desk.signed(size), size);
        extracts += &succeeded(desk.cau("extract a --since 2026-01-01 -o -", ""));
    }
    // Most segments are not read for one entry.
    for number in 1..=35 {
        extracts += &succeeded(desk.cau(&format!("extract a --entry {number} -o -"), ""));
    }
    let segments: String = desk
        .segments()
        .iter()
        .map(|own| fs::read_to_string(own).unwrap())
        .collect();
    assert_eq!(
        python(MERKLE, &(segments + &extracts)).trim(),
        format!("{} {}", 4 + 35 + 35, 35 * 36 / 2 + 35)
    );
}

#[test]
#[ignore = "needs Python with duckdb"]
fn the_manual_s_query_runs_in_duckdb() {
    let desk = Desk::with_archive(30);
    succeeded(desk.cau("erase a --entry 6 --yes", ""));
    fs::write(
        desk.path("entries.json"),
        succeeded(desk.cau("list a --format json", "")),
    )
    .unwrap();
    let manual = include_str!("../../../docs/archives.md");
    let query = manual
        .split("```sql")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let query = query.replace("entries.json", &desk.path("entries.json").to_string_lossy());
    let rows = python(
        "import duckdb, sys; print([(str(r[0]), *r[1:]) for r in duckdb.sql(sys.stdin.read()).fetchall()])",
        &query,
    );
    let expected = "[('2026-03-01', 'false', 11, 5), ('2026-03-01', 'true', 11, 5), ('2026-03-02', 'false', 4, 4), ('2026-03-02', 'true', 3, 3)]";
    assert_eq!(rows.trim(), expected);
}

#[test]
#[ignore = "needs Java, and Python with pyspark"]
fn the_spark_job_counts_as_the_command_does() {
    let desk = Desk::with_archive(44);
    fs::write(desk.path("rule"), text(&decision_from(20, 1))).unwrap();
    for command in [
        "erase a --label customer=2 --yes",
        "retire a --until 2026-03-01T09:00 --yes",
        "compress a --until 2026-03-02",
    ] {
        succeeded(desk.cau(command, ""));
    }
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/spark");
    let mut job = interpreter();
    job.arg(format!("{folder}/audit_archive.py"))
        .args("a --with rule --output out --key".split(' '))
        .arg(desk.path("key"));
    job.args(["--cau", env!("CARGO_BIN_EXE_cau")])
        .current_dir(desk.path(""));
    let python_itself = job.get_program().to_owned();
    job.env("PYSPARK_PYTHON", python_itself)
        .env("SPARK_LOCAL_IP", "127.0.0.1");
    job.env("PYSPARK_SUBMIT_ARGS", "--master local[2] --conf spark.ui.enabled=false --driver-java-options -XX:TieredStopAtLevel=1 pyspark-shell");
    let (status, out, errors) = run(&mut job, "");
    assert_eq!(status, 0, "{out}{errors}");

    let totals: Value = out.lines().last().unwrap().parse().unwrap();
    let report = |arguments: &str| {
        desk.cau(&format!("{arguments} --format json"), "")
            .1
            .parse::<Value>()
            .unwrap()
    };
    let (verified, tried) = (
        report("verify a --key key"),
        report("backtest a --with rule"),
    );
    for (whole, counts) in [
        (
            &verified,
            &["entries", "records", "refuted", "failed", "erased"][..],
        ),
        (&tried, &["same", "changed", "unknown"]),
    ] {
        counts
            .iter()
            .for_each(|&count| assert_eq!(totals[count], whole[count], "{count}"));
    }
    assert_eq!(
        [&totals["segments"], &totals["records"], &totals["changed"]],
        [&json!(6), &json!(29), &json!(7)]
    );
    let rows = python(
        "import duckdb, sys; print(len(duckdb.read_parquet(sys.stdin.read()).fetchall()))",
        &desk.path("out/*.parquet").to_string_lossy(),
    );
    assert_eq!(rows.trim(), "6");

    // Its check of the links, with each segment left out in turn.
    let reports = desk
        .segments()
        .into_iter()
        .map(|own| report(&format!("verify {}", own.display())));
    let script = format!(
        "import json, sys; sys.dont_write_bytecode = True; sys.path.insert(0, {folder:?}); from audit_archive import broken_links
reports = [own | {{'segment': 's'}} for own in json.load(sys.stdin)]
print([bool(broken_links(reports[:n] + reports[n + 1:], ['', '46'])) for n in range(7)])"
    );
    assert_eq!(
        python(&script, &Value::from_iter(reports).to_string()).trim(),
        "[True, True, True, True, True, True, False]"
    );
}
