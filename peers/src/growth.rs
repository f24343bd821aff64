//! How times change with more work, and with more threads.

use std::hint::black_box;
use std::path::Path;

use crate::files;
use crate::timing::{Times, compare, contender};
use crate::workloads::{ORDERS, Order, chain, plain_price, price, rules, tail_loop};

/// How much longer ten times the work takes.
fn tenfold(small: i64, run: impl Fn(i64)) -> f64 {
    let sized = |size: i64| {
        let run = &run;
        move || {
            run(size);
            0
        }
    };
    let times: Times = compare(
        "ten times the work",
        1,
        vec![
            contender("small", sized(small)),
            contender("large", sized(10 * small)),
        ],
    );
    times.of("large") / times.of("small")
}

/// How much faster two threads are than one.
fn two_threads(orders: &[Order], price: fn(&Order) -> i64) -> f64 {
    let work = || -> i64 { (0..10).flat_map(|_| orders).map(price).sum() };
    let on_one = || std::thread::scope(|scope| scope.spawn(|| work() + work()).join().unwrap());
    let on_two = || {
        std::thread::scope(|scope| {
            [scope.spawn(work), scope.spawn(work)]
                .map(|own| own.join().unwrap())
                .iter()
                .sum()
        })
    };
    let times: Times = compare(
        "two threads",
        1,
        vec![contender("one", on_one), contender("two", on_two)],
    );
    times.of("one") / times.of("two")
}

pub fn ratios(orders: &[Order], log: &Path) -> Vec<(&'static str, f64)> {
    let logged = |size: i64| {
        files::to_log(log, orders[..size as usize].iter().map(price));
        assert_eq!(files::verify(log), size as usize);
    };
    vec![
        (
            "ten times the loop, with its trail",
            tenfold(100_000, |size| drop(tail_loop(size).trail())),
        ),
        (
            "ten times the chain of units, with its trail",
            tenfold(100_000, |size| drop(chain(size).trail())),
        ),
        (
            "ten times the loop, with `why()`",
            tenfold(100, |size| drop(tail_loop(size).why().to_string())),
        ),
        (
            "ten times the log, written and verified",
            tenfold(ORDERS as i64 / 10, logged),
        ),
        (
            "C on one thread ÷ on two",
            two_threads(orders, |order| price(order).into_value()),
        ),
        (
            "the same for plain Rust",
            two_threads(orders, |order| plain_price(order).unwrap()),
        ),
    ]
}

pub fn reasons(orders: &[Order]) -> Times {
    let applicants: Vec<rules::Applicant> = rules::applicants(20);
    let told = |text: String| i64::from(black_box(text).starts_with("Result"));
    compare(
        "`why()`, per decision",
        20,
        vec![
            contender("C", || {
                orders[..20]
                    .iter()
                    .map(|own| told(price(own).why().to_string()))
                    .sum()
            }),
            contender("H", || {
                applicants
                    .iter()
                    .map(|own| told(rules::credit(own).why().to_string()))
                    .sum()
            }),
        ],
    )
}
