use std::cell::Cell;

use cau::{Audited, ErrorKind, Rule, Thunk, Value, cau};

fn inside(value: Result<Value, cau::Error>) -> Audited<Value> {
    value.unwrap().as_unit().unwrap()
}

#[test]
fn a_thunk_runs_at_every_force_and_a_lazy_once_in_each_unit() {
    let calls = Cell::new(0);
    let tick = || calls.replace(calls.get() + 1) + 1;
    let counted = |expected: i64| assert_eq!(calls.replace(0), 2 * expected);
    check!(0, { let _t = thunk { tick() }; let _l = lazy { tick() }; 0 });
    counted(0);
    check!(true, { let t = thunk { tick() }; force(t) < force(t) });
    counted(2);
    check!(true, { let l = lazy { tick() }; force(l) == force(l) });
    counted(1);
    check!(true, {
        let! l = !{ lazy { tick() } };
        let first = force(l);
        let! inner = !{ force(l) + 0 * force(l) };
        let! again = !{ force(l) };
        first == force(l) && first < inner && inner < again
    });
    counted(3);
}

#[test]
fn delayed_values_are_parameters_and_results() {
    check!(1, { fn or_else(wanted: bool, other: Thunk<i64>) -> i64 { if wanted { 1 } else { force(other) } } or_else(true, thunk { 1 / 0 }) });
    let n = 20;
    let later: Audited<Thunk<i64>> = cau! { !{ lazy { n + 1 } } }.unwrap();
    check!(42, { let! t = later; force t + force(t) });
}

#[test]
fn a_cell_that_forces_itself_is_an_error() {
    assert!(
        fails!(Limit, { let rec x = lazy { force(x) + 1 }; force(x) })
            .to_string()
            .contains("needs itself")
    );
    let by_need = cau! { #![untyped] #![strategy(need)] let rec x = x + 1; x };
    assert!(by_need.unwrap_err().to_string().contains("needs itself"));
    assert_eq!(
        cau! { #![untyped] force(1) }.unwrap_err().kind(),
        ErrorKind::Type
    );
}

#[test]
fn need_shares_what_name_repeats() {
    let by_name =
        inside(cau! { #![untyped] #![strategy(name)] !{ (λx. λy. x + x) ((λz. z) 2) (1 / 0) } });
    let by_need =
        inside(cau! { #![untyped] #![strategy(need)] !{ (λx. λy. x + x) ((λz. z) 2) (1 / 0) } });
    assert_eq!(
        (by_name.value().to_string(), by_need.value().to_string()),
        ("4".into(), "4".into())
    );
    assert_eq!(by_name.trail().unwrap().count(Rule::Beta), 4);
    assert_eq!(
        by_need.trail().unwrap().to_string(),
        "t(app(β, r), t(β, t(app(app(r, β), δ), δ)))"
    );
}

#[test]
fn lists_can_be_infinite() {
    let total = cau! { #![untyped] #![strategy(need)]
        fn from(n) { Cons(n, from(n + 1)) }
        fn sum(n, xs) { if n == 0 { 0 } else { match xs { Cons(h, t) => h + sum(n - 1, t) } } }
        let rec ones = Cons(1, ones);
        (sum(4, from(1)) + sum(5, ones)) * match from(7) { Cons(_, Cons(8, _)) => 1, _ => 0 }
    };
    assert_eq!(total.unwrap().to_string(), "15");
    let equal = cau! { #![untyped] #![strategy(name)] fn from(n) { Cons(n, from(n + 1)) } Some(1 + 1) == Some(2) && from(0) != from(1) };
    assert_eq!(equal.unwrap().to_string(), "true");
}

#[test]
fn observations_show_only_what_was_demanded() {
    let length = inside(cau! { #![untyped] #![strategy(need)] !{
        fn length(xs) { match xs { Nil => 0, Cons(_, t) => 1 + length(t) } }
        observe("length", length)(Cons(4, Cons(2, Cons(5, Nil)))) + (λx. 0) (observe("unused", 1))
    } });
    assert_eq!(
        length.observations().to_string(),
        "-- length\n{ \\ (_ : _ : _ : []) -> 3 }"
    );

    let strict = cau! { !{
        let twice = observe("twice", |f: fn(i64) -> i64, x: i64| f(f(x)));
        let pair = observe("pair", (lazy { 1 + 1 }, thunk { 3 }, vec![Some(-1)]));
        twice(|x| x * 2, force(pair.0))
    } }
    .unwrap();
    assert_eq!(
        strict.observations().to_string(),
        "-- twice\n{ \\ { \\ 4 -> 8, \\ 2 -> 4 } 2 -> 8 }\n-- pair\n(2, _, [Some (-1)])"
    );

    let error = cau! { observe("divisor", 2 - 2).pow(1) / observe("divisor", 0) }.unwrap_err();
    assert_eq!(error.observations().to_string(), "-- divisor\n0\n0");
}

#[test]
fn observing_changes_nothing_that_an_inspection_can_see() {
    let observed = inside(cau! { #![untyped] #![strategy(need)] !{
        let p = observe("p", Pair(1, 2 + 3));
        match p { Pair(1, 5) => inspect { r => 0, t(a, b) => a + b, beta => 1, .. }, _ => 0 }
    } });
    // A replay that is observed is checked against the recorded value, which is a count of steps.
    assert_eq!(observed.observations().to_string(), "-- p\nPair 1 5");
}

#[test]
fn an_explanation_says_what_was_forced_reused_or_never_needed() {
    let told = cau! { !{ let a = lazy { 1 + 1 }; let _b = thunk { 1 / 0 }; force(a) + force(a) } }
        .unwrap()
        .explain()
        .to_string();
    assert!(told.ends_with("Delayed work\n  a = lazy { 1 + 1 }: forced once, reused once\n  _b = thunk { 1 / 0 }: never needed"), "{told}");
}

#[test]
fn an_observed_tail_call_is_still_a_tail_call() {
    let error = cau! { #![untyped] #![limits(cau::Limits::default().depth(20))] !{
        fn down(n) { if n == 0 { 0 } else { 1 + down(n - 1) } }
        fn go(n) { if n == 0 { down(100) } else { observe("go", go)(n - 1) } }
        go(50)
    } };
    assert_eq!(
        error
            .unwrap_err()
            .observations()
            .to_string()
            .lines()
            .count(),
        51
    );
}
