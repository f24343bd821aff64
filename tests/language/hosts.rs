use std::cell::RefCell;
use std::collections::HashMap;
use std::error::Error as _;
use std::num::ParseIntError;

use cau::{Audited, Data, ErrorKind, cau};

#[derive(Data, Debug, PartialEq)]
struct Item {
    name: String,
    qty: u8,
}

impl Item {
    fn weight(&self) -> u32 {
        u32::from(self.qty) * 10
    }
}

mod tables {
    pub fn vat(country: &str) -> u8 {
        if country == "de" { 19 } else { 0 }
    }
}

fn parse(text: &str) -> Result<i32, ParseIntError> {
    text.parse()
}

#[test]
fn arguments_are_owned_or_borrowed_as_the_function_asks() {
    fn describe(item: &Item, all: &[Item], note: Option<&str>, count: &usize) -> String {
        format!("{} {} {note:?} {count}", item.name, all.len())
    }
    fn consume(item: Item, names: Vec<String>, pair: (u8, f64)) -> Item {
        Item {
            name: names.concat() + &item.name,
            qty: pair.0,
        }
    }
    fn name(item: &Item) -> &str {
        &item.name
    }
    let items = vec![
        Item {
            name: "a".into(),
            qty: 1,
        },
        Item {
            name: "b".into(),
            qty: 2,
        },
    ];
    let index: HashMap<&str, &Item> = items
        .iter()
        .map(|item| (item.name.as_str(), item))
        .collect();
    let find = |key: &str| index.get(key).copied();
    let answer = || 42;
    check!("a 2 Some(\"hi\") 3", {
        describe(&items[0], &items, Some("hi"), &3)
    });
    check!(
        Item {
            name: "xyb".into(),
            qty: 7
        },
        { consume(items[1].clone(), vec!["x", "y"], (7, 0.5)) }
    );
    check!((19, 30, 42), {
        (
            tables::vat("de"),
            items.iter().map(Item::weight).sum(),
            answer(),
        )
    });
    check!(Some("b".to_owned()), { find("b").map(|item| name(item)) });
    check!(38, {
        fn twice(country: &str) -> i64 {
            2 * tables::vat(country)
        }
        twice("de")
    });
}

#[test]
fn each_call_runs_once_and_in_order() {
    let calls = RefCell::new(Vec::new());
    let log = |n: i64| {
        calls.borrow_mut().push(n);
        n
    };
    let plain = cau! { !{ log(1) + log(log(2) + 1) } }.unwrap();
    plain.trail().unwrap();
    plain.explain().to_string();
    assert_eq!(calls.take(), [1, 2, 3]);

    let inspected =
        cau! { !{ log(1) + inspect { r => log(2), t(a, _) => a, .. } + log(3) } }.unwrap();
    inspected.trail().unwrap();
    assert_eq!(calls.take(), [1, 2, 3]);

    let deep = cau! { !{ fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } } log(1) + down(100_000) + log(2) } }.unwrap();
    deep.trail().unwrap();
    assert_eq!((*deep.value(), calls.take()), (100_003, vec![1, 2]));

    let error = cau! { !{ log(1) / log(0) + log(9) } }.unwrap_err();
    assert!(error.explain().to_string().contains("log(0)"));
    assert_eq!(calls.take(), [1, 0]);

    let double = cau! { !{ |x: i64| x * 2 } }.unwrap();
    cau! { !{ let! f = double; log(f(log(4))) } }
        .unwrap()
        .trail()
        .unwrap();
    assert_eq!(calls.take(), [4, 8]);

    cau! { (1..9).map(|x| log(x)).filter(|x| log(-x) < -1).next() }.unwrap();
    assert_eq!(calls.take(), [1, -1, 2, -2]);
}

#[test]
fn a_run_that_restarts_for_its_trail_calls_nothing_twice() {
    let counter =
        cau! { !{ |_: i64| inspect { r => 0, t(a, b) => a + b, beta => 1, .. } } }.unwrap();
    let mut calls = 0;
    let mut fetch = || {
        calls += 1;
        counter.clone()
    };
    let steps = cau! { !{ let! count = fetch(); count(0) + [1, 2].iter().map(|_| { let! _f = fetch(); 0 }).sum() } }.unwrap();
    steps.trail().unwrap();
    assert_eq!((*steps.value(), calls), (2, 3));
}

#[test]
fn a_failure_ends_the_run_and_keeps_its_source() {
    check!(13, { parse("12")? + 1 });
    for error in [
        fails!(Host, { parse("1")? + parse("x")? }),
        fails!(Host, {
            let _ = history.contains(parse);
            parse("x")?
        }),
    ] {
        assert!(
            error
                .to_string()
                .starts_with("the call of `parse` failed: invalid digit"),
            "{error}"
        );
        assert_eq!(
            error.source().unwrap().downcast_ref(),
            Some(&parse("x").unwrap_err())
        );
    }
}

#[test]
fn what_does_not_fit_is_an_error_and_no_second_call() {
    let calls = RefCell::new(0);
    let widen = |n: u8| {
        *calls.borrow_mut() += 1;
        u64::MAX - u64::from(n)
    };
    assert!(
        fails!(Overflow, { widen(-1) })
            .to_string()
            .contains("-1 does not fit in `u8`")
    );
    assert_eq!(calls.take(), 0);
    assert!(
        fails!(Overflow, { widen(1) + 1 })
            .to_string()
            .contains("an integer beyond `i64` cannot be computed with")
    );
    assert_eq!(calls.take(), 1);
}

#[test]
fn units_go_to_and_come_from_the_host() {
    fn tax(amount: i64) -> Result<Audited<i64>, cau::Error> {
        cau! { !{ amount / 5 } }
    }
    fn steps(unit: &Audited<i64>) -> u64 {
        unit.trail().unwrap().count(cau::Rule::Delta)
    }
    let total = cau! { !{ let! vat = tax(100)?; 100 + vat } }.unwrap();
    assert_eq!(
        total.trail().unwrap().to_string(),
        "t(let!(δ, r), t(β!, t(app(r, δ), δ)))"
    );
    check!(3, { steps(&total) });
    fails!(Type, { steps(&!{ 1 }) });
}

#[test]
fn a_function_cannot_reach_the_hosts_of_a_block_that_has_ended() {
    let rate = cau! { !{ |country: &str| tables::vat(country) } }.unwrap();
    let error = cau! { !{ let! f = rate; f("de") } }.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Host);
    assert!(error.to_string().contains("after its block has ended"));
}

#[test]
fn a_panic_unwinds_and_harms_no_unit() {
    fn explode(_: i64) -> i64 {
        panic!("the host's own panic")
    }
    let unit = cau! { !{ 1 + 1 } }.unwrap();
    let fast = std::panic::catch_unwind(|| cau! { !{ let! x = unit; explode(x) } });
    let slow = std::panic::catch_unwind(
        || cau! { !{ let! x = unit; if history.contains("a") { 0 } else { explode(x) } } },
    );
    assert!(fast.is_err() && slow.is_err());
    assert_eq!(unit.trail().unwrap().to_string(), "δ");
    check!(4, { let! x = unit; x * 2 });
}

#[test]
fn a_closure_that_calls_the_host_can_lie_beside_an_input() {
    let (xs, double) = (vec![1, 2], |n: i64| n * 2);
    check!(4, {
        let pair = (|x: i64| double(x), xs);
        pair.0(pair.1[1])
    });
}
