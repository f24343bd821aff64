//! The order of evaluation, and the edges of methods.

use std::cell::Cell;

use cau::{Data, Limits, cau};

thread_local!(static CLOCK: Cell<i64> = const { Cell::new(0) });

/// 1, 2, 1, 2 and so on.
fn tick() -> i64 {
    CLOCK.set(CLOCK.get() % 2 + 1);
    CLOCK.get()
}

#[test]
fn a_receiver_runs_before_the_arguments() {
    let some = Some(4i64);
    as_in_rust! {
        { some.map(|x| x + tick()).map_or(tick(), |x| x) }
    }
}

#[test]
fn also_before_an_argument_that_fails() {
    let (some, zero) = (Some(4i64), 0);
    let error = cau! { !{ some.map(|x| x + tick()).map_or(1 / zero, |x| x) } }.unwrap_err();
    assert!(error.explain().to_string().contains("tick()"));
}

#[test]
fn an_arrays_map_runs_at_once() {
    fails!(DivisionByZero, {
        [1, 0].map(|x| 10 / x).iter().any(|x| *x > 0)
    });
    check!(true, { [1, 0].iter().map(|x| 10 / x).any(|x| x > 0) });
}

#[test]
fn also_before_a_later_stage_fails() {
    let zero = 0;
    let error = fails!(DivisionByZero, {
        [1, 2]
            .map(|x| x + tick())
            .iter()
            .map(|x| x / zero)
            .sum::<i64>()
    });
    assert_eq!(CLOCK.get(), 2, "{}", error.explain());
}

#[test]
fn a_statement_ends_at_its_closing_brace() {
    let (a, b) = (1i64, 2i64);
    as_in_rust! {
        { if a < b { tick(); } else { tick(); tick(); } (a, tick()) }
        { match a { 0 => {} 1 => { tick(); } _ => {} } -tick() }
        { { tick(); } [b, tick()] }
    }
}

#[test]
fn edges() {
    let (ok, list): (Result<i64, String>, _) = (Ok(4), vec![3i64, 1]);
    let mut spent = 1i64..=1;
    spent.next();
    check!(2, {
        ok.iter().filter(|x| **x > 9).chain(list.iter()).count()
    });
    check!(Some(i64::MAX), { (i64::MIN..=i64::MAX).last() });
    check!(0, { spent.clone().count() });
    check!([3, 1, 3, 1], { [list, list].concat() });
    check!("abc", { ["a", ["b", "c"].concat()].concat() });
}

#[cfg(feature = "decimal")]
#[test]
fn a_tie_goes_as_in_rust() {
    use rust_decimal::Decimal;

    let (short, long) = (Decimal::new(10, 1), Decimal::new(100, 2));
    as_in_rust! {
        { std::cmp::max(short, long).to_string() }
        { std::cmp::min(short, long).to_string() }
        { std::cmp::max(Decimal::ZERO, (-short).fract().trunc()).to_string() }
        { short.max(long).to_string() }
        { short.min(long).to_string() }
    }
}

#[test]
fn constant_patterns_cost_the_same_fuel_in_a_replay() {
    const ORIGIN: (i64, i64) = (0, 0);
    let finished = (0..100).filter_map(|fuel| {
        let limits = Limits::default().fuel(fuel);
        cau! { #![limits(limits)] !{ (0..20).filter(|n| matches!((*n, 0), ORIGIN)).count() } }.ok()
    });
    let count = finished.inspect(crate::replays).count();
    assert!((1..100).contains(&count));
}

#[cfg(feature = "records")]
#[test]
fn what_was_recorded_opens_however_deep() {
    use std::collections::BTreeMap;

    #[derive(Data)]
    enum Node {
        Leaf,
        List(Vec<Node>),
        Boxed(Option<Box<Node>>),
        Map(BTreeMap<String, Node>),
    }

    let wrappers: [fn(Node) -> Node; 3] = [
        |node| Node::List(vec![node]),
        |node| Node::Boxed(Some(Box::new(node))),
        |node| Node::Map([(String::new(), node)].into()),
    ];
    for wrap in wrappers {
        let deep = (0..600).fold(Node::Leaf, |node, _| wrap(node));
        let unit = cau! { !{ deep } }.unwrap();
        unit.record().open::<Node>().unwrap();
    }
}
