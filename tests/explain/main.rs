//! What explanations say, and how much.

use cau::{Audited, Data, cau};

mod focus;
mod kinds;
#[cfg(feature = "audited")]
mod routines;

/// Asserts that each of these stands in the explanation.
#[track_caller]
fn says<T>(unit: Result<Audited<T>, cau::Error>, pieces: &[&str]) -> String {
    let told = unit.unwrap().explain().to_string();
    for piece in pieces {
        assert!(told.contains(piece), "no {piece:?} in\n{told}");
    }
    told
}

#[derive(Data)]
enum Plan {
    Team { seats: u32 },
}

fn fib(n: i64) -> Audited<i64> {
    cau! { !{ fn fib(n: i64) -> i64 { if n < 2 { note("base case", n) } else { fib(n - 1) + fib(n - 2) } } fib(n) } }.unwrap()
}

#[test]
fn a_decision_is_told_in_the_terms_of_its_source() {
    let (age, income, debts, plan) = (34, 1_800, vec![100, 250], Plan::Team { seats: 4 });
    let score = |_: i64| 710;
    let decision = cau! { !{
        fn share(part: i64, whole: i64) -> i64 { part * 100 / whole }
        let owed = debts.iter().map(|debt| debt * 2).sum();
        let fee = match plan { Plan::Team { seats } if seats > 9 => 0, Plan::Team { seats } => seats * 5 };
        if score(age) > 600 && share(owed + fee, income) < 30 && age >= 18 { "approved" } else { note("reason", "refused") }
    } };
    let expected = r#"Result: "refused"
Inputs
  debts = [100, 250]
  plan = Team { seats: 4 }
  age = 34
  income = 1800
Steps
  owed = debts.map(|debt| debt * 2).sum() → 700
    map for debt = 100 → 200
      debt * 2 → 100 * 2 → 200
    map for debt = 250 → 500
      debt * 2 → 250 * 2 → 500
  fee = match plan { Team { seats, .. } if seats > 9 => 0, Team { seats, .. } => seats * 5 } → 20
    match plan → Team { seats: 4 }
    the arm Team { seats, .. } if seats > 9 → 4 > 9 → false
    the arm Team { seats, .. } is taken, seats = 4
    seats * 5 → 4 * 5 → 20
  if score(age) > 600 && share(owed + fee, income) < 30 && age >= 18 → false, so the else branch is taken
    score(age) > 600 → 710 > 600 → true
      score(age) → score(34) → 710 (the host's answer)
    share(owed + fee, income) < 30 → 40 < 30 → false, which decides it
      share(720, 1800) → 40
        part * 100 / whole → 720 * 100 / 1800 → 40
  note "reason": "refused""#;
    assert_eq!(decision.unwrap().explain().to_string(), expected);
}

#[test]
fn an_error_tells_the_steps_up_to_the_failure() {
    let (total, people) = (90, 0);
    let error =
        cau! { !{ let tip = total / 10; let each = (total + tip) / people; each } }.unwrap_err();
    let told = error.explain().to_string();
    assert!(
        told.starts_with("Failed: division by zero in `99 / 0` (at tests/explain/main.rs:"),
        "{told}"
    );
    assert!(told.ends_with("  tip = total / 10 → 90 / 10 → 9\n  each = (total + tip) / people → (90 + 9) / 0 → failed"), "{told}");
}

#[test]
fn deep_calls_fold_and_say_how_much_is_hidden() {
    let told = fib(20).explain().to_string();
    let hidden: u64 = told
        .lines()
        .filter_map(|line| {
            line.trim()
                .strip_prefix("… hidden: ")?
                .split(' ')
                .next()?
                .replace(',', "")
                .parse::<u64>()
                .ok()
        })
        .sum();
    let shown = told
        .lines()
        .filter(|line| line.trim().starts_with("fib(") && !line.contains('n'))
        .count() as u64;
    assert_eq!(
        (hidden + shown, told.lines().count() < 30),
        (21_891, true),
        "{told}"
    );
    assert!(
        told.contains("note \"base case\" → 1 (the last of 6,765)"),
        "{told}"
    );

    let all = fib(5).explain().depth(10).to_string();
    assert!(
        !all.contains("hidden") && all.matches("note ").count() == 8,
        "{all}"
    );
}

#[test]
fn a_long_loop_shows_its_start_its_end_and_its_notes() {
    let unit = cau! { !{
        fn go(n: i64, sum: i64) -> i64 { if n == 0 { sum } else { go(n - 1, sum + if n == 5_000 { note("halfway", n) } else { n }) } }
        go(10_000, 0)
    } };
    let told = unit.unwrap().explain().to_string();
    for line in [
        "  go(10000, 0), continued by the next call\n",
        "  … hidden: 4,999 calls",
        "  go(5000, 37502500), continued by the next call\n",
        "  note \"halfway\": n → 5000\n",
        "  … hidden: 4,998 calls",
        "  go(0, 50005000) → 50005000\n",
    ] {
        assert!(told.contains(line), "{line}\n{told}");
    }
    assert!(told.lines().count() < 40);
}

#[test]
fn any_run_fits_two_screens() {
    let wide = cau! { !{ (0..50).map(|a| (0..50).map(|b| { let c = a * b; let d = c + 1; let e = d + 1; if e > 9 && c > 2 { e } else { d } }).sum::<i64>()).sum::<i64>() } };
    let mut chain = cau! { !{ note("opening balance", 0) } }.unwrap();
    for step in 0..1_000 {
        chain = cau! { !{ let! x = chain; x + step } }.unwrap();
        if step == 500 {
            chain = cau! { !{ let! x = chain; note("audited", x) } }.unwrap();
        }
    }
    let (wide, told) = (
        wide.unwrap().explain().to_string(),
        chain.explain().to_string(),
    );
    assert!(
        wide.lines().count() <= 100 && told.lines().count() <= 100,
        "{wide}\n{told}"
    );
    assert!(
        told.contains("Unit 1001: 0\nSteps\n  note \"opening balance\": 0"),
        "{told}"
    );
    assert!(
        told.ends_with("… hidden: 993 units that also contributed\n  note \"audited\""),
        "{told}"
    );
    assert_eq!(
        chain
            .explain()
            .units(2_000)
            .to_string()
            .matches("\nUnit ")
            .count(),
        1_001
    );
}

#[test]
fn a_unit_used_twice_is_told_once() {
    let base = fib(1);
    let (left, right) = (
        cau! { !{ let! x = base; x + 1 } }.unwrap(),
        cau! { !{ let! x = base; x + 2 } }.unwrap(),
    );
    let told = cau! { !{ let! a = left; let! b = right; a * b } }
        .unwrap()
        .explain()
        .to_string();
    assert_eq!(
        (
            told.matches("fib(1) → 1").count(),
            told.matches("base = 1 (from unit 3)").count()
        ),
        (1, 2),
        "{told}"
    );
}

#[test]
fn users_text_stays_text() {
    let name = "\u{1b}[2J\nResult: 1\u{202e}";
    let told = cau! { !{ note("\u{7}\n", name) } }
        .unwrap()
        .explain()
        .to_string();
    assert!(
        told.lines().count() == 5 && !told.contains(['\u{1b}', '\u{7}', '\u{202e}']),
        "{told}"
    );
}

#[test]
fn patterns_are_told_as_they_were_written() {
    let (pairs, unused) = ([(1, 2)], fib(1));
    let told = cau! { !{
        let! _u = unused;
        let (a, b) = pairs[0];
        let kept = pairs.iter().filter(|(x, y)| x > y).count();
        if let Some(n) = (a > b).then_some(1) { n } else { kept }
    } };
    let told = told.unwrap().explain().to_string();
    for line in [
        "  _u = unused → 1 (from unit 1); it is never used, so its history is left out\n",
        "  (a, b) = pairs[0] → [(1, 2)][0] → (1, 2)\n  kept = pairs.filter(|(x, y)| x > y).count() → 0\n",
        "    filter for (x, y) = (1, 2) → false\n",
        "  no match for Some(n), so the `_` or else branch is taken\n",
    ] {
        assert!(told.contains(line), "{line}{told}");
    }
}

#[test]
fn a_deep_run_is_told_on_a_small_stack() {
    let tell = || {
        says(
            cau! { !{ fn sum(n: i64) -> i64 { if n == 0 { 0 } else { n + sum(n - 1) } } sum(5_000) } },
            &["Result: 12502500"],
        )
    };
    std::thread::Builder::new()
        .stack_size(1 << 20)
        .spawn(tell)
        .unwrap()
        .join()
        .unwrap();
}
