//! Prints the tables of docs/performance.md. With a path, it also writes the chart there.

mod builds;
mod chart;
mod scripts;
mod timing;
mod traced;
#[path = "../../benches/workloads/mod.rs"]
mod workloads;
#[cfg(feature = "zen")]
mod zen;

use std::hint::black_box;
use std::path::Path;

use cau::{Audited, Log, Rule};
use lambda_calculus::{CBV, Classic, parse};
use scripts::Scripts;
use timing::{Times, compare, contender};
use workloads::*;

fn with_trail(unit: &Audited<i64>) -> i64 {
    black_box(unit.trail().unwrap());
    *unit.value()
}

fn a(scripts: &Scripts) -> Times {
    compare(
        "A: fib(27), per call",
        FIB_CALLS,
        vec![
            contender("plain", || plain_fib(black_box(FIB)).unwrap()),
            contender("cau", || fib(black_box(FIB)).into_value()),
            contender("cau with trail", || with_trail(&fib(black_box(FIB)))),
            contender("Lua", || scripts.lua_fib.call(FIB).unwrap()),
            contender("rhai", || scripts.rhai("fib", (FIB,))),
            contender("tracing", || traced::fib(FIB)),
            contender("tracing, events only", || traced::fib_events(FIB)),
        ],
    )
}

fn b(scripts: &Scripts) -> Times {
    compare(
        "B: a sum, per iteration",
        SUM_TO as u64,
        vec![
            contender("plain", || plain_loop(black_box(SUM_TO)).unwrap()),
            contender("plain fold", || plain_fold(black_box(SUM_TO)).unwrap()),
            contender("cau", || tail_loop(black_box(SUM_TO)).into_value()),
            contender("cau fold", || fold(black_box(SUM_TO)).into_value()),
            contender("cau with trail", || {
                with_trail(&tail_loop(black_box(SUM_TO)))
            }),
            contender("Lua", || scripts.lua_sum.call(SUM_TO).unwrap()),
            contender("rhai", || scripts.rhai("sum", (SUM_TO,))),
            contender("tracing", || traced::sum(SUM_TO)),
        ],
    )
}

/// Buffered, as `tracing`'s output is not synced either.
fn append(path: &Path, orders: &[Order]) -> i64 {
    let _ = std::fs::remove_file(path);
    let mut log = Log::open(path).unwrap();
    orders
        .iter()
        .map(price)
        .inspect(|unit| log.append(&unit.record()).unwrap())
        .map(Audited::into_value)
        .sum()
}

fn verify(path: &Path) -> usize {
    Log::read(path)
        .unwrap()
        .map(|record| record.unwrap().verify().unwrap())
        .count()
}

fn c(scripts: &Scripts, orders: &[Order], log: &Path) -> Times {
    let all = |price: &dyn Fn(&Order) -> i64| -> i64 { orders.iter().map(price).sum() };
    let total = append(log, orders);
    compare(
        "C: pricing, per decision",
        ORDERS as u64,
        vec![
            contender("plain", || {
                orders.iter().map(|order| plain_price(order).unwrap()).sum()
            }),
            contender("cau", || {
                orders.iter().map(|order| price(order).into_value()).sum()
            }),
            contender("cau with trail", || all(&|order| with_trail(&price(order)))),
            contender("cau to a log", || append(log, orders)),
            contender("cau verifying the log", || {
                if verify(log) == ORDERS { total } else { 0 }
            }),
            contender("Lua", || {
                all(&|o| {
                    scripts
                        .lua_price
                        .call((o.qty, o.unit, o.vip, o.years))
                        .unwrap()
                })
            }),
            contender("rhai", || {
                all(&|o| scripts.rhai("price", (o.qty, o.unit, o.vip, o.years)))
            }),
            contender("tracing", || {
                all(&|o| traced::price(o.qty, o.unit, o.vip, o.years))
            }),
            contender("tracing, one event", || all(&traced::price_event)),
            #[cfg(feature = "zen")]
            contender("zen-engine, trace on", zen::pricing(orders)),
        ],
    )
}

fn d(title: &'static str, items: &[Item], rate: impl Fn(&str) -> i64 + Copy) -> Times {
    const INVOICES: u64 = 100;
    compare(
        title,
        INVOICES * items.len() as u64,
        vec![
            contender("plain", || {
                (0..INVOICES)
                    .map(|_| plain_invoice(black_box(items), rate).unwrap())
                    .sum()
            }),
            contender("cau", || {
                (0..INVOICES)
                    .map(|_| invoice(black_box(items), rate).into_value())
                    .sum()
            }),
        ],
    )
}

/// The result that is compared is the number of β steps.
fn e() -> Times {
    let term = "(λplus.λtimes.λtwo.λthree.(times two three) (plus two three) (λx.x) (λy.y)) \
                (λm.λn.λf.λx.m f (n f x)) (λm.λn.λf.m (n f)) (λf.λx.f (f x)) (λf.λx.f (f (f x)))";
    let term = parse(term, Classic).unwrap();
    let steps = || {
        church()
            .as_unit()
            .unwrap()
            .trail()
            .unwrap()
            .count(Rule::Beta)
    };
    compare(
        "E: Church arithmetic, per β step",
        steps(),
        vec![
            contender("lambda_calculus", || term.clone().reduce(CBV, 0) as i64),
            contender("cau with trail", || steps() as i64),
        ],
    )
}

/// How much longer ten times the work takes.
fn tenfold(title: &'static str, small: i64, run: impl Fn(i64)) -> f64 {
    let sized = |size: i64| {
        let run = &run;
        move || {
            run(size);
            0
        }
    };
    let times = compare(
        title,
        1,
        vec![
            contender("small", sized(small)),
            contender("large", sized(10 * small)),
        ],
    );
    times.of("large") / times.of("small")
}

fn two_threads(orders: &[Order], price: fn(&Order) -> i64) -> f64 {
    let work = || -> i64 { (0..10).flat_map(|_| orders).map(price).sum() };
    let times = compare(
        "two threads",
        1,
        vec![
            contender("one", || {
                std::thread::scope(|scope| scope.spawn(|| work() + work()).join().unwrap())
            }),
            contender("two", || {
                std::thread::scope(|scope| {
                    [scope.spawn(work), scope.spawn(work)]
                        .map(|thread| thread.join().unwrap())
                        .iter()
                        .sum()
                })
            }),
        ],
    );
    times.of("one") / times.of("two")
}

fn main() {
    traced::install();
    let (scripts, orders, (items, rates)) = (Scripts::new(), orders(ORDERS), items());
    let directory = tempfile::tempdir().unwrap();
    let log = &directory.path().join("log.jsonl");
    let (a, b, c, e) = (a(&scripts), b(&scripts), c(&scripts, &orders, log), e());
    let bytes = std::fs::metadata(log).unwrap().len() as f64 / ORDERS as f64;
    let d_lookup = d(
        "D: an invoice whose host call looks up a map, per item",
        &items,
        |sku| rates[sku],
    );
    let d_trivial = d(
        "D: an invoice whose host call does nothing, per item",
        &items,
        trivial_rate,
    );

    for times in [&a, &b, &c, &d_lookup, &d_trivial, &e] {
        println!("| {} | ns | ratio |\n| --- | ---: | ---: |", times.title);
        times.rows.iter().for_each(|(name, time)| {
            println!("| {name} | {time:.1} | {:.2} |", time / times.rows[0].1)
        });
        println!();
    }
    if let Some(path) = std::env::args().nth(1) {
        std::fs::write(path, chart::svg(&[&a, &b, &c])).unwrap();
    }

    println!("| measure | target | measured | |\n| --- | --- | ---: | --- |");
    let row = |name: &str, sign: &str, bound: f64, measured: f64| {
        let is_met = if sign == "≤" {
            measured <= bound
        } else {
            measured >= bound
        };
        println!(
            "| {name} | {sign} {bound} | {measured:.2} | {} |",
            if is_met { "met" } else { "**missed**" }
        );
    };
    row("A ÷ plain", "≤", 2.0, a.of("cau") / a.of("plain"));
    row(
        "B as a tail loop ÷ plain",
        "≤",
        2.0,
        b.of("cau") / b.of("plain"),
    );
    row(
        "B as a fold ÷ plain",
        "≤",
        2.0,
        b.of("cau fold") / b.of("plain"),
    );
    row("C ÷ plain", "≤", 5.0, c.of("cau") / c.of("plain"));
    row(
        "D ÷ plain, host looks up a map",
        "≤",
        5.0,
        d_lookup.of("cau") / d_lookup.of("plain"),
    );
    row(
        "D ÷ plain, host does nothing",
        "≤",
        5.0,
        d_trivial.of("cau") / d_trivial.of("plain"),
    );
    row(
        "tracing ÷ A with its trail",
        "≥",
        15.0,
        a.of("tracing") / a.of("cau with trail"),
    );
    row(
        "tracing ÷ C to a log",
        "≥",
        5.0,
        c.of("tracing") / c.of("cau to a log"),
    );
    row("bytes of log for each decision", "≤", 350.0, bytes);
    row(
        "verifying that log ÷ rhai on C",
        "≤",
        1.0,
        c.of("cau verifying the log") / c.of("rhai"),
    );
    row(
        "lambda_calculus ÷ E",
        "≥",
        1.0,
        e.of("lambda_calculus") / e.of("cau with trail"),
    );
    row(
        "ten times the loop, with its trail",
        "≤",
        12.0,
        tenfold("loops", 100_000, |size| drop(tail_loop(size).trail())),
    );
    row(
        "ten times the chain of units, with its trail",
        "≤",
        12.0,
        tenfold("chains", 100_000, |size| drop(chain(size).trail())),
    );
    let logged = |size: i64| {
        assert!(append(log, &orders[..size as usize]) > 0 && verify(log) == size as usize)
    };
    row(
        "ten times the log, written and verified",
        "≤",
        12.0,
        tenfold("logs", ORDERS as i64 / 10, logged),
    );
    row(
        "C on two threads ÷ on one",
        "≥",
        1.8,
        two_threads(&orders, |order| price(order).into_value()),
    );
    row(
        "the same for plain Rust, as a control",
        "≥",
        1.8,
        two_threads(&orders, |order| plain_price(order).unwrap()),
    );
    row(
        "building a fresh crate ÷ one with tracing",
        "≤",
        1.0,
        builds::with_cau() / builds::with_tracing(),
    );
}
