//! The workloads that are held against plain Rust alone.

use std::hint::black_box;

use cau::{Audited, audit};

use crate::timing::{Times, compare, contender};
use crate::workloads::functions::{Order, audited, by_hand, plain};
use crate::workloads::rules::*;
use crate::workloads::{FIB, FIB_CALLS, ORDERS, SUM_TO};

/// The sum of a rule's results on all the inputs.
fn all<T>(inputs: &[T], rule: impl Fn(&T) -> i64) -> impl Fn() -> i64 {
    move || inputs.iter().map(&rule).sum()
}

/// As a function that returns a unit to its caller would.
#[inline(never)]
fn apart(work: impl FnOnce() -> Audited<i64>) -> Audited<i64> {
    work()
}

pub fn functions(orders: &[Order]) -> Vec<Times> {
    macro_rules! three_ways {
        ($title:literal, $units:expr, $inputs:expr, |$input:pat_param| $function:ident($argument:expr) $(, $more:expr)?) => {
            compare(
                $title,
                $units,
                vec![
                    contender(
                        "plain",
                        all($inputs, |$input| plain::$function(black_box($argument))),
                    ),
                    contender(
                        "audited, called plainly",
                        all($inputs, |$input| audited::$function(black_box($argument))),
                    ),
                    contender(
                        "under audit!",
                        all($inputs, |$input| {
                            apart(|| audit!(audited::$function(black_box($argument))).unwrap())
                                .into_value()
                        }),
                    ),
                    $($more)?
                ],
            )
        };
    }
    vec![
        three_ways!("A as a function, per call", FIB_CALLS, &[FIB], |&n| fib(n)),
        three_ways!(
            "B as a function, per iteration",
            SUM_TO as u64,
            &[SUM_TO],
            |&n| sum(n)
        ),
        three_ways!(
            "C as a function, per decision",
            ORDERS as u64,
            orders,
            |order| price(order),
            contender(
                "its arguments handed back by hand",
                all(orders, |order| black_box(&by_hand::kept_price(black_box(
                    order
                )))
                .value)
            )
        ),
    ]
}

pub fn rules() -> Vec<Times> {
    let ((n, k), parcels, applicants) = (CHOOSE, parcels(ORDERS), applicants(10_000));
    let amounts: Vec<i64> = applicants.iter().map(|own| own.income).collect();
    let units: Vec<Audited<i64>> = amounts[..1_000].iter().map(|&own| limit(own)).collect();
    vec![
        compare(
            "F: 22 choose 11, per call",
            CHOOSE_CALLS,
            vec![
                contender("plain", || {
                    plain_choose(black_box(n), black_box(k)).unwrap()
                }),
                contender("cau", || choose(black_box(n), black_box(k)).into_value()),
            ],
        ),
        compare(
            "G: postage, per parcel",
            ORDERS as u64,
            vec![
                contender("plain", all(&parcels, |own| plain_postage(own).unwrap())),
                contender("cau", all(&parcels, |own| postage(own).into_value())),
            ],
        ),
        compare(
            "H: credit, per applicant",
            applicants.len() as u64,
            vec![
                contender(
                    "a clone, then plain",
                    all(&applicants, |own| plain_credit(&own.clone()).unwrap()),
                ),
                contender("cau", all(&applicants, |own| credit(own).into_value())),
            ],
        ),
        compare(
            "I: a block with a host call, per run",
            amounts.len() as u64,
            vec![
                contender("cau", all(&amounts, |&own| limit(own).into_value())),
                contender(
                    "cau with a query",
                    all(&amounts, |&own| limit_with_query(own).into_value()),
                ),
            ],
        ),
        compare(
            "I: a block that opens a kept unit, per run",
            units.len() as u64,
            vec![
                contender("cau", all(&units, |own| opened(own).into_value())),
                contender(
                    "cau with a query",
                    all(&units, |own| opened_with_query(own).into_value()),
                ),
            ],
        ),
        compare(
            "I: a block that opens a new unit, per pair",
            amounts.len() as u64,
            vec![
                contender(
                    "cau",
                    all(&amounts, |&own| opened(&limit(own)).into_value()),
                ),
                contender(
                    "cau with a query",
                    all(&amounts, |&own| opened_with_query(&limit(own)).into_value()),
                ),
            ],
        ),
    ]
}
