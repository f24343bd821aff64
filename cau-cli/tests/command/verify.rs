use cau::cau;

use crate::common::{Desk, fib, share, succeeded, text};
use crate::{claiming, head, product, refused};

/// The program and the rule of the unit that [`share`] draws on.
fn meal() -> [cau::Digest; 2] {
    let price: i64 = 0;
    let meal: cau::Record = cau! { !{ price * 3 } }.unwrap().record();
    [meal.program_digest(), meal.rule_digest()]
}

#[test]
fn a_record_verifies_whether_its_run_succeeded_or_failed() {
    let failure = ("failed: DivisionByZero", "failed   1 entry\n");
    for (record, (result, failed)) in [(share(4), ("33", "")), (share(0), failure)] {
        let (rule, [meal, meals_rule]) = (record.rule_digest(), meal());
        let (digest, program) = (record.digest(), record.program_digest());
        assert_eq!(
            succeeded(Desk::new().cau("verify -", &text(&record))),
            format!(
                "verified 1 record\nresult   {result}\nrecord   {digest}\nprogram  {program}
program  {meal} (1 contributing unit)
rule     {rule}
rule     {meals_rule} (1 contributing unit)
{failed}"
            )
        );
    }
}

#[test]
fn a_log_is_verified_and_listed() {
    let (desk, records) = (Desk::new(), [share(4), share(0)]);
    desk.log(records.clone());
    let (head, program) = (head(&records), records[0].program_digest());
    let (rule, [meal, meals_rule]) = (records[0].rule_digest(), meal());
    assert_eq!(
        succeeded(desk.cau("verify log", "")),
        format!(
            "verified 2 entries\nhead     {head}\nprogram  {program} (2 entries)
program  {meal} (1 contributing unit)
rule     {rule} (2 entries)
rule     {meals_rule} (1 contributing unit)
failed   1 entry\n"
        )
    );
    let [first, second] = records.map(|record| record.digest());
    assert_eq!(
        succeeded(desk.cau("list log", "")),
        format!(
            "  entry  record        program       result as recorded, not replayed
      1  {first:.12}  {program:.12}  33
      2  {second:.12}  {program:.12}  failed: DivisionByZero
"
        )
    );
}

#[test]
fn every_false_result_is_named_though_its_digests_are_right() {
    let (desk, log) = (Desk::new(), claiming(&[(1, 3), (2, 4), (3, 7)]));
    let errors = "\
cau: standard input: entry 1 (line 3): the recorded result is `3`, but a replay gives `2`
cau: standard input: entry 3 (line 5): the recorded result is `7`, but a replay gives `6`
cau: standard input: not verified: 2 of 3 entries
";
    assert_eq!(
        desk.cau("verify -", &log),
        (1, String::new(), errors.into())
    );
    assert!(succeeded(desk.cau("list -", &log)).ends_with("  7\n"));
}

#[test]
fn any_number_of_threads_finds_the_same_in_the_same_order() {
    let desk = Desk::new();
    let is_false = |n: i64| [7, 256, 257, 700, 1_499].contains(&n);
    let claims = Vec::from_iter((0..1_500).map(|n| (n, 2 * n + i64::from(is_false(n)))));
    std::fs::write(desk.path("log"), claiming(&claims) + "{\"entry\":\"12").unwrap();
    let (status, _, errors) = desk.cau("verify log --threads 1", "");
    assert_eq!(
        (status, errors.matches("but a replay gives").count()),
        (1, 5),
        "{errors}"
    );
    assert!(
        errors.contains("not verified: 5 of 1,500 entries") && errors.contains("cut short"),
        "{errors}"
    );
    for threads in [2, 7] {
        assert_eq!(
            desk.cau(&format!("verify log --threads {threads}"), "").2,
            errors
        );
    }
    refused(desk.cau("verify log --threads 0", ""), 2, "--threads");
}

#[test]
fn threads_that_read_ahead_change_no_verdict() {
    let desk = Desk::new();
    // Repeated runs, runs that draw on an early one, and lines longer than a block.
    let log = desk.log((0..1_600).map(|n: i64| {
        let (early, long) = (
            product(n % 50).open::<i64>().unwrap(),
            "x".repeat(70_000) + &n.to_string(),
        );
        match n % 400 {
            100 | 300..340 => product(n % 90),
            200..210 => cau::cau! { !{ let! x = early; x + n } }.unwrap().record(),
            250 => cau::cau! { !{ long.len() } }.unwrap().record(),
            _ => product(n),
        }
    }));
    let line = log.lines().nth(1_200).unwrap();
    for (changed, status) in [
        (log.clone(), 0),
        (log.replace('\n', "\r\n"), 0),
        (
            log.replace(line, &line.replace("\"inputs\":[", "\"inputs\":[1")),
            1,
        ),
        (log.replace(line, ""), 1),
        (log.replace(line, &format!("{line}\n{line}")), 1),
        (log[..log.len() - 9].into(), 2),
    ] {
        std::fs::write(desk.path("changed"), &changed).unwrap();
        for (name, input) in [("changed", ""), ("-", &*changed)] {
            let alone = desk.cau(&format!("verify {name} --threads 1"), input);
            assert_eq!(alone.0, status, "{alone:?}");
            assert_eq!(
                desk.cau(&format!("verify {name} --threads 3"), input),
                alone
            );
        }
    }
}

#[test]
fn an_altered_or_removed_entry_does_not_verify() {
    let desk = Desk::new();
    let log = desk.log([1, 2, 3].map(product));
    let altered = log.replace("\"inputs\":[2]", "\"inputs\":[5]");
    refused(
        desk.cau("verify -", &altered),
        1,
        "line 4: the run does not match its digest",
    );
    let removed = log.replace(log.lines().nth(3).unwrap(), "");
    refused(
        desk.cau("verify -", &removed),
        1,
        "line 5: this entry does not follow",
    );
    assert_eq!(desk.cau("list -", &removed).0, 1);
}

#[test]
fn what_cannot_be_read_exits_with_2() {
    let (desk, record) = (Desk::new(), text(&product(1)));
    for (arguments, input, cause) in [
        ("verify absent", "", "cau: absent: cannot be read: "),
        ("verify .", "", "cau: .: cannot be read: "),
        ("verify -", "", "the file is empty"),
        ("verify -", "{}", "not a cau record or log"),
        (
            "verify -",
            &record.replace("\"version\":1", "\"version\":3"),
            "upgrade cau",
        ),
        (
            "verify - --digest 12ab",
            &record,
            "a digest is 64 hexadecimal digits",
        ),
        (
            "verify - --max-memory 99999999999G",
            &record,
            "a whole number of bytes",
        ),
        ("verify", "", "<FILE>"),
    ] {
        refused(desk.cau(arguments, input), 2, cause);
    }
}

#[test]
fn a_record_that_is_cut_anywhere_never_verifies() {
    let (desk, record) = (Desk::new(), text(&product(1)));
    for length in 0..record.trim_end().len() {
        refused(
            desk.cau("verify -", &record[..length]),
            2,
            "cau: standard input: ",
        );
    }
}

#[test]
fn a_torn_end_is_reported_after_the_whole_entries() {
    let desk = Desk::new();
    let torn = |claims: &[(i64, i64)]| claiming(claims) + "{\"entry\":\"12";
    let (status, out, errors) = desk.cau("verify -", &torn(&[(1, 2), (2, 4)]));
    assert!(
        out.starts_with("verified 2 entries before a torn end\n"),
        "{out}"
    );
    let cause = "cau: standard input: line 5: the file is cut short in the middle of this line\n";
    assert_eq!((status, &errors[..]), (2, cause));
    refused(desk.cau("verify -", &torn(&[(1, 2), (2, 5)])), 1, cause);
    let kept = head(&[1, 2, 3].map(product));
    let arguments = format!("verify - --digest {kept}");
    refused(
        desk.cau(&arguments, &torn(&[(1, 2), (2, 4)])),
        1,
        "--digest matches no record",
    );
}

#[test]
fn a_kept_digest_says_what_it_covers() {
    let (desk, records) = (Desk::new(), [1, 2, 3].map(product));
    desk.log(records.clone());
    let single = text(&records[0]);
    let verify = |file: &str, kept: cau::Digest| {
        desk.cau(&format!("verify {file} --digest {kept}"), &single)
    };
    for (file, kept, covered) in [
        (
            "log",
            head(&records),
            "the head, which covers every entry and their order",
        ),
        (
            "log",
            records[1].digest(),
            "the record of entry 2, and covers no other entry",
        ),
        ("-", records[0].digest(), "the record"),
    ] {
        let out = succeeded(verify(file, kept));
        assert!(
            out.ends_with(&format!("\n--digest matches {covered}\n")),
            "{out}"
        );
    }
    refused(
        verify("log", head(&records[..2])),
        1,
        "after entry 2, but the log has grown by 1 entry",
    );
    refused(
        verify("log", head(&[1, 2, 3, 4].map(product))),
        1,
        "matches no record and not the head",
    );
    refused(
        verify("-", records[1].digest()),
        1,
        "--digest does not match the record",
    );
}

#[test]
fn every_entry_must_have_run_an_allowed_program() {
    let (desk, records) = (Desk::new(), [product(1), share(2)]);
    desk.log(records.clone());
    let [first, second] = records.map(|record| record.program_digest());
    let arguments = format!("verify log --program {first}");
    refused(
        desk.cau(&arguments, ""),
        1,
        &format!("entry 2 (line 7): it ran the program {second}"),
    );
    let out = succeeded(desk.cau(&format!("{arguments} --program {second}"), ""));
    assert!(out.ends_with("\n--program matches every entry\n"));
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let (desk, n) = (Desk::new(), 50_000);
    let list = cau! { !{ (0..n).collect::<Vec<i64>>().len() } }
        .unwrap()
        .record();
    let inspecting = cau! { !{ let _ = 1 + 2 * 3; inspect { r => 0, t(a, b) => a + b, .. } } };
    for (record, flag, low, high, status) in [
        (&fib(10), "--max-fuel", "9", "1000", 1),
        (&fib(10), "--max-depth", "2", "20", 1),
        (
            &inspecting.unwrap().record(),
            "--max-trail-size",
            "1",
            "1000",
            1,
        ),
        (&list, "--max-value-size", "9", "50000", 1),
        (&list, "--max-memory", "100K", "1g", 1),
        (&list, "--max-memory", "100", "20M", 2),
    ] {
        let verify = |setting: &str| desk.cau(&format!("verify - {flag} {setting}"), &text(record));
        refused(
            verify(low),
            status,
            &format!("was exceeded; raise it with {flag}\n"),
        );
        succeeded(verify(high));
    }
}

#[test]
fn a_run_that_replays_only_in_a_former_dialect_is_pointed_out() {
    let has_remark = |log: &str| succeeded(Desk::new().cau("verify -", log)).contains("\ndialect");
    assert!(has_remark(include_str!(
        "../../../tests/portable/legacy-ops.jsonl"
    )));
    assert!(!has_remark(&text(&product(1))));
}
