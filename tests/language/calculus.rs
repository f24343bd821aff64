use cau::{Audited, ErrorKind, Function, Limits, Rule, TrailNode, Value, cau};

fn trail<T>(unit: Result<Audited<T>, cau::Error>) -> String {
    unit.unwrap().trail().unwrap().to_string()
}

#[test]
fn functions_are_written_and_applied_in_either_notation() {
    check!(7, { (|a: i64, b| a + b)(3, 4) });
    check!(7, { (λa. λb. a + b) 3 4 });
    check!(7, { let add = λa: i64, b. a + b; let three = add 3; three(4) });
    check!(12, { let twice = λf. λx. f (f x); twice (λn. n * 2) 3 });
    check!(5, {
        let five = || 5;
        five()
    });
    check!(6, { fn add(a: i64, b: i64) -> i64 { a + b } let inc = add(1); inc 5 });
    check!(9, {
        fn apply(f: impl Fn(i64) -> i64, x: i64) -> i64 {
            f(x)
        }
        apply(|x| x * x, 3)
    });
    check!(3, {
        fn adder(n: i64) -> impl Fn(i64) -> i64 {
            move |x| x + n
        }
        adder(1)(2)
    });
    assert_eq!(
        trail(cau! { !{ (|a, b| a + b)(1 + 1, 2) } }),
        trail(cau! { !{ (λa. λb. a + b) (1 + 1) 2 } })
    );
}

#[test]
fn a_fn_item_steps_as_the_same_closure_does() {
    let item = trail(cau! { !{ fn add(a: i64, b: i64) -> i64 { a + b } 1 + add(1 + 1, 2 * 2) } });
    assert_eq!(item, "t(app(r, t(app(t(app(r, δ), β), δ), t(β, δ))), δ)");
    assert_eq!(item, trail(cau! { !{ 1 + (|a, b| a + b)(1 + 1, 2 * 2) } }));
}

#[test]
fn items_recurse_mutually_and_cross_into_units() {
    check!(true, {
        fn even(n: i64) -> bool { if n == 0 { true } else { odd(n - 1) } }
        fn odd(n: i64) -> bool { if n == 0 { false } else { even(n - 1) } }
        let! answer = !{ even(10) };
        answer
    });
}

#[test]
fn extensions_have_their_documented_trails() {
    let (n, xs) = (2, vec![1, 2]);
    assert_eq!(trail(cau! { !{ n } }), "r");
    assert_eq!(trail(cau! { !{ -(n + 1) } }), "t(app(r, δ), δ)");
    assert_eq!(
        trail(cau! { !{ n > 1 && n < 5 } }),
        "t(app(app(r, δ), δ), δ)"
    );
    assert_eq!(
        trail(cau! { !{ n > 5 && n < 9 } }),
        "t(app(app(r, δ), r), δ)"
    );
    assert_eq!(
        trail(cau! { !{ (n + 1, n).0 } }),
        "t(app(r, t(app(app(r, δ), r), δ)), δ)"
    );
    assert_eq!(trail(cau! { !{ note("n", n + 1) } }), "t(app(r, δ), δ)");
    assert_eq!(trail(cau! { !{ observe("n", n + 1) } }), "δ");
    assert_eq!(
        trail(cau! { !{ match n + 1 { 0 => 0, m if m > 2 => m * 2, _ => 1 } } }),
        "t(app(app(app(app(r, δ), r), r), r), t(δ, t(app(r, δ), t(δ, δ))))"
    );
    assert_eq!(
        trail(cau! { !{ xs.iter().map(|x| x + 1).count() } }),
        "t(δ, t(app(r, t(β, δ)), t(δ, t(app(r, t(β, δ)), δ))))"
    );
    assert_eq!(
        trail(cau! { !{ i64::wrapping_neg(n + 1) } }),
        "t(app(r, δ), δ)"
    );
    assert_eq!(trail(cau! { !{ history.contains("x") } }), "ti");
    assert_eq!(
        trail(cau! { !{ let t = lazy { n + 1 }; force(t) + force(t) } }),
        "t(β, t(app(app(r, t(δ, δ)), δ), δ))"
    );
}

#[test]
fn units_nest_and_hold_functions() {
    let n = 2;
    let nested: Audited<Audited<i64>> = cau! { !{ let! x = !{ n + 1 }; !{ x * 2 } } }.unwrap();
    assert_eq!(nested.trail().unwrap().to_string(), "β!");
    assert_eq!(
        nested.value().trail().unwrap().to_string(),
        "t(app(app(r, δ), r), δ)"
    );
    let inner = nested.value().clone();
    check!(12, { let! unit = nested; let! a = unit; let! b = inner; a + b });

    let add: Audited<Function<i64, i64>> = cau! { !{ let k = n * 5; |x| x + k } }.unwrap();
    assert_eq!(
        trail(cau! { !{ let! f = add; f(1) } }),
        "t(β!, t(app(t(app(r, δ), β), r), t(β, δ)))"
    );
    check!(21, { let! f = add; f(f(1)) });

    let (left, right) = cau! { (!{ 1 + 1 }, vec![!{ 3 }, !{ (|x| x)(4) }]) }.unwrap();
    let trails = [&left, &right[0], &right[1]].map(|unit| unit.trail().unwrap().to_string());
    assert_eq!(trails, ["δ", "r", "β"]);
}

#[test]
fn each_inspection_multiplies_the_trail() {
    let counts = cau! { !{
        let _ = 1 + 1;
        let a = inspect { r => 0, t(a, b) => a + b, beta => 1, beta_bang => 1, ti => 1, .. };
        let b = inspect { r => 0, t(a, b) => a + b, beta => 1, beta_bang => 1, ti => 1, .. };
        let c = inspect { ti => 1, beta => 1, t(a, b) => a + b, beta_bang => 1, r => 0, .. };
        let d = inspect { r => 0, t => λa. λb. a + b, beta => 1, beta_bang => 1, ti => 1, .. };
        (a, b, c, d)
    } };
    assert_eq!(*counts.unwrap().value(), (2, 10, 54, 272));
}

#[test]
fn the_delta_arm_tells_extensions_from_calls() {
    let steps = cau! { !{ let n = 1 + 2 + 3; n * 0 + inspect { r => 0, t(a, b) => a + b, beta => 100, delta => 1, .. } } };
    assert_eq!(*steps.unwrap().value(), 103);
    assert_eq!(
        trail(
            cau! { !{ inspect { r => 0, t(a, _) => a, delta => 0 + 0, lam(a) => a, app(_, _) => 7, .. } } }
        ),
        "t(app(r, δ), t(ti, t(app(β, r), β)))"
    );
}

#[test]
fn counts_and_folds_agree() {
    let unit = cau! { !{ let! x = !{ (|n| n + 1)(1) }; x * x } }.unwrap();
    let trail = unit.trail().unwrap();
    assert_eq!(
        [Rule::Beta, Rule::BetaBang, Rule::Inspect, Rule::Delta].map(|rule| trail.count(rule)),
        [2, 1, 0, 3]
    );
    let steps = trail.fold(|node: TrailNode<u64>| match node {
        TrailNode::Step(_) => 1,
        TrailNode::Trans(a, b) | TrailNode::App(a, b) | TrailNode::LetBang(a, b) => a + b,
        _ => 0,
    });
    assert_eq!(steps, 6);
}

#[test]
fn errors_name_their_cause_and_place() {
    let (big, zero) = (i64::MAX, 0);
    let line = line!() + 1;
    let error = cau! { !{ 1 + (big + 1) } }.unwrap_err();
    let position = error.position().unwrap();
    assert_eq!(
        (error.kind(), position.line(), position.column()),
        (ErrorKind::Overflow, line, 36)
    );
    assert!(
        error
            .to_string()
            .starts_with("overflow in `9223372036854775807 + 1` (at "),
        "{error}"
    );
    fails!(DivisionByZero, { 1 / zero });
    fails!(DivisionByZero, { 1 % zero });
    fails!(Overflow, { -9223372036854775808 / -1 });
    fails!(Overflow, { -(-big - 1) });
    let locked = cau! { (|_: i64| inspect { r => 0, t(a, _) => a, .. })(0) };
    assert_eq!(locked.unwrap_err().kind(), ErrorKind::InspectionLocked);
}

#[test]
fn fuel_and_depth_are_counted_in_calls() {
    let run = |limits: Limits, n: i64| cau! { #![limits(limits)] fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } } !{ down(n) } };
    for limits in [Limits::default().fuel(10), Limits::default().depth(10)] {
        run(limits, 9).unwrap().trail().unwrap();
        assert_eq!(run(limits, 10).unwrap_err().kind(), ErrorKind::Limit);
    }
    let small = run(Limits::default().trail_size(10), 9).unwrap();
    assert!(
        small
            .trail()
            .unwrap_err()
            .to_string()
            .contains("trail_size")
    );
}

#[test]
fn untyped_values_convert_and_go_into_other_blocks() {
    let n = 20;
    let value: Value = cau! { #![untyped] !{ (λx. x x) (λy. y) (n + 1) } }.unwrap();
    assert_eq!(value.to_string(), "![t(app(t(β, β), δ), β)]{ 21 }");
    let unit = value.as_unit().unwrap();
    assert_eq!(unit.value().to::<u8>().unwrap(), 21);
    assert_eq!(
        unit.value().to::<bool>().unwrap_err().kind(),
        ErrorKind::Type
    );
    assert!(unit.value().as_unit().is_none());
    let typed: Audited<i64> = value.to().unwrap();
    check!(42, { let! x = typed; x * 2 });

    let double = cau! { #![untyped] λx. x * 2 }.unwrap();
    let both = cau! { #![untyped] !{ let! a = value; let! b = typed; double a + b } }.unwrap();
    assert_eq!(both.as_unit().unwrap().value().to_string(), "63");
    let passed_on = cau! { (1, both) }.unwrap();
    assert_eq!(passed_on.1.to_string(), both.to_string());
}

#[test]
fn results_can_go_to_other_threads() {
    fn shareable<T: Send + Sync + 'static + std::fmt::Debug>(_: &T) {}
    let unit = cau! { !{ 1 + 1 } }.unwrap();
    shareable(&unit);
    shareable(&cau! { 1 / 0 }.unwrap_err());
    assert_eq!(size_of::<cau::Error>(), size_of::<usize>());
    let trails = std::thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(|| unit.trail().unwrap()))
            .map(|thread| thread.join().unwrap())
    });
    assert!(trails.iter().all(|trail| trail.to_string() == "δ"));
}
