//! What `verify` says and requires of rules, limits and lines that nothing covers.

use cau::{Audited, Limits, Record, cau};

use crate::common::{Desk, doubled, share, succeeded, text};
use crate::{product, refused};

/// The same program whatever `cap` is, but another rule.
#[allow(non_snake_case)]
fn capped(amount: i64, CAP: i64) -> Audited<i64> {
    cau! { !{ amount.min(CAP) } }.unwrap()
}

fn plus_fee(net: &Audited<i64>) -> Audited<i64> {
    cau! { !{ let! n = net; n + 5 } }.unwrap()
}

#[test]
fn every_run_must_have_an_allowed_rule() {
    let (desk, honest, changed) = (Desk::new(), capped(70, 50), capped(70, 60));
    let deep: Audited<i64> = plus_fee(&plus_fee(&changed));
    let units = [
        &plus_fee(&honest),
        &deep,
        &plus_fee(&deep),
        &changed,
        &capped(9, 50),
    ];
    desk.log(units.map(Audited::record));
    let [fee, honest, changed] = [&deep, &honest, &changed].map(|unit| unit.record().rule_digest());
    let arguments: String = format!("verify log --rule {fee} --rule {honest}");
    let rest: String = format!("ran the rule {changed}, which --rule does not name");
    let errors: String = format!(
        "cau: log: entry 2 (line 8): a contributing unit {rest}
cau: log: entry 3 (line 9): a contributing unit {rest}
cau: log: entry 4 (line 10): it {rest}
cau: log: not verified: 3 of 5 entries\n"
    );
    assert_eq!(desk.cau(&arguments, ""), (1, String::new(), errors));
    let out: String = succeeded(desk.cau(&format!("{arguments} --rule {changed}"), ""));
    assert!(
        out.contains(&format!(
            "rule     {changed} (1 entry and 1 contributing unit)\n"
        )),
        "{out}"
    );
    assert!(
        out.ends_with("\n--rule matches every run, contributing ones too\n"),
        "{out}"
    );
}

#[test]
fn only_so_many_rules_are_listed() {
    let desk = Desk::new();
    desk.log((0..130).map(|cap| capped(1, cap).record()));
    let out: String = succeeded(desk.cau("verify log", ""));
    assert!(out.contains("rule     and others (30 entries)\n"), "{out}");
}

#[test]
fn failures_and_lowered_limits_are_pointed_out() {
    let starved = |fuel: u64| -> Record {
        let sum = cau! { #![limits(Limits::default().fuel(fuel))] (0..99).sum::<i64>() };
        sum.unwrap_err().record().unwrap()
    };
    let too_long = cau! { "ab".repeat(9_000_000) }
        .unwrap_err()
        .record()
        .unwrap();
    let desk = Desk::new();
    desk.log([starved(0), product(1), share(0), too_long, starved(7)]);
    let out: String = succeeded(desk.cau("verify log", ""));
    let end: &str = "\nfailed   4 entries
limit    the writer had lowered fuel from 30000000 to between 0 and 7, which ended 2 entries\n";
    assert!(out.ends_with(end), "{out}");
    let out: String = succeeded(desk.cau("verify -", &text(&starved(0))));
    assert!(out.ends_with(" to 0, which ended 1 entry\n"), "{out}");
}

#[test]
fn a_kept_head_does_not_pass_a_run_that_was_put_in() {
    let desk = Desk::new();
    let log: String = desk.log([plus_fee(&capped(1, 9)).record()]);
    let head: cau::Digest = cau::Log::open(desk.path("log")).unwrap().head();
    let other: String = text(&plus_fee(&capped(2, 9)).record());
    let mut lines: Vec<&str> = log.split_inclusive('\n').collect();
    lines.insert(2, other.split_inclusive('\n').nth(2).unwrap());
    for end in ["", "{\"entry\":\"12"] {
        let ending = desk.cau(
            &format!("verify - --digest {head}"),
            &(lines.concat() + end),
        );
        refused(ending, 1, "line 3: no entry reaches this run");
    }
}

#[test]
fn repeated_lines_change_nothing_that_is_shown() {
    let (desk, plain) = (Desk::new(), text(&doubled(3)));
    let lines: Vec<&str> = plain.split_inclusive('\n').collect();
    let (entry, before) = lines.split_last().unwrap();
    let repeated: String = [before, &before[1..], &[entry]].concat().concat();
    for command in [
        "verify",
        "explain",
        "export --format html",
        "export --format prov",
    ] {
        let shown = |file: &str| succeeded(desk.cau(&format!("{command} -"), file));
        assert_eq!(shown(&repeated), shown(&plain));
    }
}

#[test]
fn the_printed_rule_tells_variables_apart() {
    let n: i64 = 3;
    let unit = cau! { !{
        fn twice(n: i64) -> i64 { let n = n * 2; n }
        let n = twice(n);
        n + 1
    } };
    let document: String = Desk::new().export("prov", &unit.unwrap().record());
    let rule: &str = r"fn twice(n) { let n#2 = n * 2; n#2 }\n!{ let n#2 = twice(n); n#2 + 1 }";
    assert!(document.contains(rule), "{document}");
}

#[test]
fn a_long_pipe_is_read_without_a_temporary_folder_as_far_as_memory_allows() {
    let (desk, padding) = (Desk::new(), "x".repeat(2_000));
    let log = desk.log((0..300).map(|n: i64| cau! { !{ n + padding.len() } }.unwrap().record()));
    let verify = |memory: &str| {
        let mut command = desk.command(&format!("verify - --max-memory {memory}"));
        let command = command.envs(["TMPDIR", "TMP"].map(|name| (name, desk.path("absent"))));
        crate::common::run(command, &log)
    };
    succeeded(verify("1M"));
    refused(verify("200K"), 2, "no temporary file can be written");
}
