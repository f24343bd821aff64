//! `why`, `what-if` and `backtest`.

use std::collections::BTreeMap;
use std::time::Duration;

use cau::{Data, Record, audit, audited, cau};
use rust_decimal::Decimal;
use serde_json::{Value, json};

use crate::common::backtest::{new, old, prepared};
use crate::common::{Desk, HOSTILE, run, share, succeeded, text};
use crate::{claiming, product, refused};

fn what_if(record: &Record, settings: &[&str]) -> crate::Ending {
    let desk = Desk::new();
    let mut command = desk.command("what-if -");
    command.args(settings.iter().flat_map(|own| ["--set", own]));
    run(&mut command, &text(record))
}

#[test]
fn why_prints_what_the_library_does() {
    let desk = Desk::new();
    desk.log([old(34, 2400), share(0)]);
    for (entry, record) in [(1, old(34, 2400)), (2, share(0))] {
        let out = succeeded(desk.cau(&format!("why log --entry {entry}"), ""));
        assert_eq!(out, format!("{}\n", record.why()));
    }
    assert!(desk.cau("why log", "").2.contains("the last of 2 entries"));
}

#[test]
fn nothing_is_said_of_an_entry_that_does_not_verify() {
    let desk = Desk::new();
    std::fs::write(desk.path("rule"), text(&product(1))).unwrap();
    for command in [
        "why - --entry 2",
        "what-if - --entry 2 --set n=1",
        "backtest - --with rule",
    ] {
        refused(
            desk.cau(command, &claiming(&[(1, 2), (2, 5)])),
            1,
            "entry 2",
        );
    }
    refused(
        desk.cau("backtest rule --with -", &claiming(&[(2, 5)])),
        1,
        "a replay",
    );
}

#[test]
fn what_if_gives_both_outcomes_and_where_they_part() {
    assert_eq!(
        succeeded(what_if(&old(34, 2400), &["applicant.income=2500"])),
        "\
Recorded \"declined\"
What if  \"approved\"
Parts at applicant.income >= 2500
  was    applicant.income >= 2500 → 2400 >= 2500 → false
  now    applicant.income >= 2500 → 2500 >= 2500 → true
"
    );
    let out = succeeded(what_if(
        &old(34, 2400),
        &["applicant.income=2500", "applicant.age=17"],
    ));
    assert!(out.contains("What if  \"declined\", the same\n"), "{out}");
    let out = succeeded(what_if(&share(4), &["guests=0"]));
    assert!(out.contains("What if  failed: DivisionByZero"), "{out}");
    let out = succeeded(what_if(&share(0), &["guests=2", "tip(120)=20"]));
    assert!(
        out.starts_with("Recorded failed: DivisionByZero\nWhat if  70\n"),
        "{out}"
    );
}

#[test]
fn what_if_makes_up_no_answer() {
    let (status, out, errors) = what_if(&share(4), &["meal.price=50"]);
    assert_eq!((status, &out[..]), (2, "Recorded 33\nWhat if  unknown\n"));
    assert!(
        errors.contains("no answer to `tip(150)` was recorded"),
        "{errors}"
    );
}

#[derive(Data)]
#[allow(dead_code)]
enum Plan {
    Free,
    Paid { seats: u32, weight: f64 },
}

#[test]
fn a_value_is_read_as_the_type_of_the_one_that_it_replaces() {
    let (name, price, rate, wait) = ("Ada", Decimal::new(150, 2), 0.5, Duration::from_secs(60));
    let (plan, limit, pairs) = (
        Plan::Paid {
            seats: 1,
            weight: 1.0,
        },
        Some(3),
        vec![('a', true)],
    );
    let rates = BTreeMap::from([("a=b".to_string(), 1)]);
    let record = cau! { !{ (name, price, rate, wait, plan, limit, pairs, rates) } }
        .unwrap()
        .record();
    let cases = [
        ("name=12, \"3\"", r#"("12, \"3\"", "#),
        ("name=\" a\\n\"", r#"(" a\n", "#),
        ("price=0.1", "\"Ada\", 0.1, "),
        ("rate=2", ", 2.0, "),
        ("wait=PT2H", ", PT2H, "),
        (
            "plan=Plan::Paid { weight: 2, seats: 1_000 }",
            "Paid { seats: 1000, weight: 2.0 }",
        ),
        ("plan.seats=9", "Paid { seats: 9, "),
        ("limit=4", "Some(4)"),
        ("limit=None", "None"),
        (
            "pairs=[('x', false), ('y', true),]",
            "[('x', false), ('y', true)]",
        ),
        ("rates[\"a=b\"]=-2", "\"a=b\": -2"),
    ];
    for (setting, shown) in cases {
        let out = succeeded(what_if(&record, &[setting]));
        assert!(
            out.lines().nth(1).unwrap().contains(shown),
            "{setting}: {out}"
        );
    }
    let deep = format!("pairs={}", "[".repeat(50_000));
    let bad = [
        ("rate", "PATH=VALUE"),
        ("rat=1", "is no path in this run"),
        ("rate=1.2.3", "is no value like `0.5`"),
        ("rate=true", "another type"),
        ("limit=0.5", "another type"),
        ("wait=soon", "is no value"),
        ("plan=Paid { seats: 1 }", "is no value"),
        (&deep, "is no value"),
    ];
    for (setting, cause) in bad {
        refused(what_if(&record, &[setting]), 2, cause);
    }
    assert!(
        what_if(&record, &["plan=Fre"])
            .2
            .contains("names `Fre`; check its spelling")
    );
}

#[test]
fn json_is_set_as_json() {
    let customer = json!({"tier": "basic", "tags": []});
    let record = cau! { !{ customer } }.unwrap().record();
    let cases = [
        ("customer[\"tier\"]=gold", "\"gold\""),
        ("customer={\"b\": 1, \"a\": [null, 2.5]}", "[null, 2.5]"),
    ];
    for (setting, shown) in cases {
        let out = succeeded(what_if(&record, &[setting]));
        assert!(
            out.lines().nth(1).unwrap().contains(shown),
            "{setting}: {out}"
        );
    }
    refused(
        what_if(&record, &["customer={\"a\":"]),
        2,
        "is not the JSON",
    );
}

fn backtest(desk: &Desk, format: &str) -> String {
    succeeded(desk.cau(&format!("backtest log --with rule --format {format}"), ""))
}

#[test]
fn a_backtest_counts_what_the_new_rule_really_gives() {
    let desk = Desk::new();
    let applicants = prepared(&desk);
    let differs = |&&(age, income): &&(u8, u32)| {
        let outcome = |record: Record| record.open::<String>().unwrap().value().clone();
        outcome(old(age, income)) != outcome(new(age, income))
    };
    let known = Vec::from_iter(applicants.iter().filter(|own| own.0 < 70));
    let changed = known.iter().copied().filter(differs).count();
    let report: Value = serde_json::from_str(&backtest(&desk, "json")).unwrap();
    assert_eq!(
        [&report["same"], &report["changed"], &report["unknown"]],
        [
            known.len() - changed,
            changed,
            applicants.len() - known.len()
        ]
    );
    assert_eq!(report["rule"], new(0, 0).rule_digest().to_string());
    assert_eq!(backtest(&desk, "text"), include_str!("backtest.txt"));
}

#[test]
fn a_rule_changes_nothing_in_its_own_log_and_needs_its_inputs() {
    let desk = Desk::new();
    desk.log((0..300).map(share));
    let out = succeeded(desk.cau("backtest log --with -", &text(&share(0))));
    assert_eq!(out, "300 entries: 300 same, 0 changed, 0 unknown\n");
    let out = succeeded(desk.cau("backtest log --with -", &text(&product(0))));
    assert!(
        out.contains("300 unknown") && out.contains("no input `n` was recorded"),
        "{out}"
    );
    refused(desk.cau("backtest - --with -", ""), 2, "only one");
    refused(
        desk.cau("backtest log --with - -o log", &text(&share(0))),
        2,
        "holds records",
    );
}

#[test]
fn figures_are_grouped_by_their_step_and_the_new_constants_count() {
    fn fee(n: u32, is_new: bool) -> Record {
        macro_rules! at {
            ($rate:literal) => {{
                const RATE: u32 = $rate;
                #[audited]
                fn fee(n: u32) -> u32 {
                    n * RATE + 1
                }
                audit!(fee(n)).unwrap().record()
            }};
        }
        if is_new { at!(3) } else { at!(2) }
    }
    let desk = Desk::new();
    desk.log((0..1000).map(|n| fee(n, false)));
    std::fs::write(desk.path("rule"), text(&fee(0, true))).unwrap();
    let report: Value = serde_json::from_str(&backtest(&desk, "json")).unwrap();
    assert_eq!([&report["same"], &report["changed"]], [1, 999]);
    let (groups, rest) = (report["changes"].as_array().unwrap(), &report["changes"][0]);
    assert_eq!(groups.len(), 13);
    assert_eq!(
        json!([rest["count"], rest["step"], rest["old"]]),
        json!([987, "n * RATE", null])
    );
    assert_eq!(
        json!([rest["examples"][0]["entry"], rest["examples"][0]["new"]]),
        json!([14, "40"])
    );
}

#[test]
fn an_added_or_dropped_condition_is_the_step_only_where_it_took_effect() {
    let (desk, cents) = (Desk::new(), 1000);
    let flat = |vip: bool| cau! { !{ let _ = vip; cents * 2 } }.unwrap().record();
    let graded = |vip: bool| {
        cau! { !{ if vip { 0 } else { cents * 3 } } }
            .unwrap()
            .record()
    };
    let steps = |log: [Record; 2], rule: Record| {
        desk.log(log);
        std::fs::write(desk.path("rule"), text(&rule)).unwrap();
        let report: Value = serde_json::from_str(&backtest(&desk, "json")).unwrap();
        std::fs::remove_file(desk.path("log")).unwrap();
        json!([report["changes"][0]["step"], report["changes"][1]["step"]])
    };
    assert_eq!(
        steps([true, false].map(flat), graded(true)),
        json!(["cents * 3", "vip"])
    );
    assert_eq!(
        steps([true, false].map(graded), flat(true)),
        json!(["cents * 2", "vip"])
    );
}

#[test]
fn outcomes_are_compared_whole_and_shown_as_text() {
    let (desk, words) = (Desk::new(), format!("{HOSTILE}{}", "a".repeat(5000)));
    desk.log([cau! { !{ format!("{}1", words) } }.unwrap().record()]);
    let rule = cau! { !{ format!("{}2", words) } }.unwrap().record();
    std::fs::write(desk.path("rule"), text(&rule)).unwrap();
    let (plain, page) = (backtest(&desk, "text"), backtest(&desk, "html"));
    assert!(
        plain.starts_with("1 entry: 0 same, 1 changed") && !plain.contains(['\u{1b}', '\u{202e}'])
    );
    assert!(page.contains("&lt;img") && !page.contains("<img") && !page.contains("<script"));
}

#[test]
fn no_command_shows_a_skipped_field() {
    #[derive(Data)]
    struct Request {
        amount: u32,
        #[cau(skip)]
        token: String,
    }
    fn accepts(token: &str) -> bool {
        token.len() > 3
    }
    #[audited]
    fn pay(request: Request) -> (bool, Request) {
        (accepts(&request.token) && request.amount < 9, request)
    }
    let request = Request {
        amount: 7,
        token: "hunter2".into(),
    };
    let desk = Desk::new();
    let mut all = desk.log([audit!(pay(request)).unwrap().record()]);
    let commands = [
        "list",
        "verify",
        "explain",
        "why",
        "what-if --set request.amount=9",
        "backtest --with log --format html",
        "export --format html",
        "export --format prov",
        "export --format dot",
    ];
    all.extend(commands.map(|command| succeeded(desk.cau(&format!("{command} log"), ""))));
    assert!(all.contains("<not recorded>") && !all.contains("hunter2"));
    refused(
        desk.cau("what-if log --set request.token=a", ""),
        2,
        "is not recorded",
    );
}
