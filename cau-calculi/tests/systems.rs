//! The uniform entry, as the command line uses it.

use cau_calculi::audit::{Strategy, Term, alpha_equivalent};
use cau_calculi::{ErrorKind, steps, systems};

#[test]
fn each_example_runs_to_its_result() {
    let results = [
        "![t(β!, t(app(app(r, δ), δ), δ))]{ 4 }",
        "![t(β, t(app(app(r, δ), δ), δ))]{ 12 }",
        "![lam(β)]{ λy. y }",
        "![t(app(r, δ), t(β, δ))]{ 12 }",
        "[t(app(r, β), β)] ▷ m n n",
        "[t(β, app(app(r, β), β))] ▷ m n n",
        "![β]{ 7 }",
        "return 3",
        "c ε",
        "return (λx. return x)",
        "return 49",
        "λz. z ε",
        "return (λx. return x)",
        "return 3",
        "return 49",
        "return 49",
        "1\n-- xs\n1 : _",
        "1\n-- xs\n1 : _",
        "1\n-- xs\n1 : _",
    ];
    assert_eq!(systems().len(), results.len());
    for (system, expected) in systems().iter().zip(results) {
        let mut run = steps(system.name(), system.example(), 100).unwrap();
        let last = run.by_ref().map(Result::unwrap).last().unwrap();
        assert_eq!(
            run.summary().as_deref().unwrap_or(last.state()),
            expected,
            "{}",
            system.name()
        );
    }
}

#[test]
fn a_run_may_take_exactly_its_limit() {
    for system in systems() {
        let run = |limit| {
            steps(system.name(), system.example(), limit)
                .unwrap()
                .collect::<Vec<_>>()
        };
        let whole = run(100);
        assert_eq!(run(whole.len() as u64), whole);
        let mut cut = run(whole.len() as u64 - 1);
        assert_eq!(cut.pop().unwrap().unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(cut, whole[..whole.len() - 1]);
    }
}

#[test]
fn refused_text_has_a_position() {
    for (system, text, message) in [
        ("cau", "!{ λx.\n  x + }", "2:7: expected a term, found `}`"),
        (
            "cau",
            "inspect { r => 1 }",
            "1:18: expected the arm `t`, found `}`",
        ),
        (
            "cau",
            "9223372036854775808",
            "1:1: this number does not fit in an i64",
        ),
        (
            "ljt",
            "λx. return x",
            "1:5: LJT has no such form, or a part is of the wrong sort",
        ),
        ("fjam", "x", "1:1: expected a term, found a value or a list"),
        ("mark-2", "(λx. x) x", "1:9: nothing binds `x`"),
        (
            "mark-2",
            "let a = 1; a = 2 in a",
            "1:12: this name is defined twice",
        ),
        (
            "mark-2",
            "observe \"open 1",
            "1:9: this label has no closing quote",
        ),
    ] {
        let error = steps(system, text, 10).unwrap_err();
        assert_eq!(error.to_string(), message);
        assert!(error.position().is_some());
    }
    assert_eq!(
        steps("secd", "1", 10).unwrap_err().kind(),
        ErrorKind::UnknownSystem
    );
}

#[test]
fn operators_are_checked() {
    let min = i64::MIN;
    for (text, expected) in [
        ("7 - 2 - 1 * 3".into(), Ok("2")),
        ("-7 / 2 + -7 % 2".into(), Ok("-4")),
        ("(1 <= 1) != (2 > 3)".into(), Ok("true")),
        (
            "if 1 >= 2 { 1 } else if 1 == 1 { 2 } else { 3 }".into(),
            Ok("2"),
        ),
        ("(|a, b| a - b)(5, 3)".into(), Ok("2")),
        ("1 % 0".into(), Err(ErrorKind::DivisionByZero)),
        (format!("{min} / -1"), Err(ErrorKind::Overflow)),
        (format!("{min} - 1"), Err(ErrorKind::Overflow)),
        ("1 == true".into(), Err(ErrorKind::Type)),
        ("true + true".into(), Err(ErrorKind::Type)),
        ("if 1 { 2 } else { 3 }".into(), Err(ErrorKind::Type)),
    ] {
        let value = Term::parse(&text).unwrap().evaluate(Strategy::ByValue, 10);
        let found = value
            .map(|value| value.to_string())
            .map_err(|error| error.kind());
        assert_eq!(found, expected.map(String::from), "{text}");
    }
}

#[test]
fn alpha_equivalence_ignores_names_but_not_trails() {
    for (left, right, same) in [
        ("![β]{ λa. λb. a (-1) }", "![β]{ |x, y| { (x)(-1) } }", true),
        ("λa. { let b = a; b }", "λa. (λc. c) a", true),
        ("λa. λb. a", "λa. λb. b", false),
        ("![β]{ 1 }", "![δ]{ 1 }", false),
        ("![t(β, r)]{ 1 }", "![β]{ 1 }", false),
    ] {
        assert_eq!(
            alpha_equivalent(left, right),
            Ok(same),
            "{left} and {right}"
        );
    }
}
