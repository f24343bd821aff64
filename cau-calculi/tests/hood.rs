//! The examples of the paper on Hood, under each of the three semantics.

use cau_calculi::ErrorKind;
use cau_calculi::lazy::{Demand, Outcome, Program, Semantics};

const ALL: [Semantics; 3] = [Semantics::Natural, Semantics::Mark1, Semantics::Mark2];

const PRELUDE: &str = "letrec
    iterate f x = x : iterate f (f x);
    map f xs = case xs of { [] -> []; y : ys -> f y : map f ys };
    takeWhile p xs = case xs of { [] -> []; y : ys -> if p y then y : takeWhile p ys else [] };
    take n xs = if n == 0 then [] else case xs of { [] -> []; y : ys -> y : take (n - 1) ys };
    onto done xs = case xs of { [] -> done; y : ys -> onto (y : done) ys };
    reverse = onto [];
    sum xs = case xs of { [] -> 0; y : ys -> y + sum ys };
    length xs = case xs of { [] -> 0; _ : ys -> 1 + length ys };
    lastDigit n = n % 10; tenth n = n / 10; nonzero n = n != 0;
in ";

fn run(semantics: Semantics, body: &str, limit: u64) -> Outcome {
    Program::parse(&format!("{PRELUDE}{body}"))
        .unwrap()
        .run(semantics, Demand::Full, limit)
}

fn report(outcome: &Outcome) -> Vec<String> {
    outcome
        .observations()
        .iter()
        .map(|seen| format!("{}: {}", seen.label(), seen.value()))
        .collect()
}

fn assert_observes(body: &str, value: &str, observations: &[&str]) {
    for semantics in ALL {
        let outcome = run(semantics, body, 10_000);
        assert_eq!(outcome.value(), Ok(value));
        assert_eq!(report(&outcome), observations);
    }
}

#[test]
fn section_6_1_has_this_file_and_these_rules() {
    let text =
        r#"letrec ten = 10; tenO = observe "obs1" ten; tenOO = observe "obs2" tenO in tenOO"#;
    for semantics in ALL {
        let outcome = Program::parse(text)
            .unwrap()
            .run(semantics, Demand::Head, 13);
        assert_eq!(outcome.value(), Ok("10"));
        let file = [
            "0 0 Observe obs2",
            "0 0 Enter",
            "0 0 Observe obs1",
            "2 0 Enter",
            "2 0 Cons 0 10",
            "0 0 Cons 0 10",
        ];
        assert_eq!(outcome.annotations(), file);
    }
    let mut steps = cau_calculi::steps("mark-2", text, 13).unwrap();
    let rules: Vec<_> = steps.by_ref().map(|step| step.unwrap().rule()).collect();
    let expected = "letrec var1 var@S var1@ var1 var@S var1@ var1 var3 var3@ var3 var3@ var3";
    assert_eq!(rules.join(" "), expected);
    assert_eq!(steps.summary().unwrap(), "10\n-- obs1\n10\n-- obs2\n10");
}

#[test]
fn the_lists_between_the_stages_of_3408() {
    assert_observes(
        r#"reverse (observe "after map" (map lastDigit (observe "after takeWhile"
            (takeWhile nonzero (observe "after iterate" (iterate tenth 3408))))))"#,
        "3 : 4 : 0 : 8 : []",
        &[
            "after iterate: 3408 : 340 : 34 : 3 : 0 : _",
            "after takeWhile: 3408 : 340 : 34 : 3 : []",
            "after map: 8 : 0 : 4 : 3 : []",
        ],
    );
}

#[test]
fn a_higher_order_function() {
    assert_observes(
        r#"reverse (map lastDigit (takeWhile nonzero (observe "iterate" iterate tenth 3408)))"#,
        "3 : 4 : 0 : 8 : []",
        &[
            r"iterate: { \ { \ 3 -> 0, \ 34 -> 3, \ 340 -> 34, \ 3408 -> 340 } 3408 -> 3408 : 340 : 34 : 3 : 0 : _ }",
        ],
    );
}

#[test]
fn a_function_shows_only_what_it_demanded_itself() {
    assert_observes(
        r#"observe "sum" sum [4, 2, 5]"#,
        "11",
        &[r"sum: { \ (4 : 2 : 5 : []) -> 11 }"],
    );
    assert_observes(
        r#"let xs = take 5 [1, 2, 3, 4, 5, 6, 7] in observe "length" length xs + sum xs"#,
        "20",
        &[r"length: { \ (_ : _ : _ : _ : _ : []) -> 5 }"],
    );
}

#[test]
fn two_observers_of_one_function_each_see_their_calls() {
    assert_observes(
        r#"let f = observe "inner" tenth; g = observe "outer" f in f 10 + g 20"#,
        "3",
        &[r"outer: { \ 20 -> 2 }", r"inner: { \ 20 -> 2, \ 10 -> 1 }"],
    );
}

#[test]
fn one_variable_in_two_fields_is_observed_twice() {
    let body = r#"let n = -1 in case observe "pair" (Pair n n) of { Pair _ b -> b }"#;
    assert_observes(body, "-1", &["pair: Pair _ (-1)"]);
}

#[test]
fn failed_runs_keep_their_observations() {
    for semantics in ALL {
        let looping = run(
            semantics,
            r#"let x = sum (observe "xs" [1, x]) in x"#,
            1_000,
        );
        assert_eq!(looping.value().unwrap_err().kind(), ErrorKind::BlackHole);
        assert_eq!(report(&looping), ["xs: 1 : _ : _"]);

        let endless = run(semantics, r#"observe "all" (iterate (λn. n + 1) 0)"#, 300);
        assert_eq!(endless.value().unwrap_err().kind(), ErrorKind::Limit);
        let seen = report(&endless).concat();
        assert!(
            seen.starts_with("all: 0 : 1 : 2 : ") && seen.ends_with(": _"),
            "{seen}"
        );
    }
}

#[test]
fn head_demand_leaves_fields_alone() {
    let program = Program::parse("(1 / 0) : []").unwrap();
    assert_eq!(
        program.run(Semantics::Mark2, Demand::Head, 10).value(),
        Ok("_ : _")
    );
    let error = program
        .run(Semantics::Mark2, Demand::Full, 10)
        .value()
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::DivisionByZero);
}
