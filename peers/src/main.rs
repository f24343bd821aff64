//! Prints the tables of docs/performance.md, or only the parts that its arguments name. With a
//! path that ends in `.svg`, it also writes the chart there.

mod builds;
mod chart;
mod files;
mod growth;
mod native;
mod scripts;
mod timing;
mod traced;
#[path = "../../benches/workloads/mod.rs"]
mod workloads;
#[cfg(feature = "zen")]
mod zen;

use std::hint::black_box;
use std::path::Path;

use cau::{Audited, Rule};
use lambda_calculus::{CBV, Classic, parse};
use scripts::Scripts;
use timing::{Times, compare, contender};
use workloads::*;

fn with_trail(unit: &Audited<i64>) -> i64 {
    black_box(unit.trail().unwrap());
    *unit.value()
}

/// On the machine, without a trail.
fn replayed(unit: Audited<i64>) -> i64 {
    unit.record().verify().unwrap();
    unit.into_value()
}

fn a(scripts: &Scripts) -> Times {
    compare(
        "A: fib(27), per call",
        FIB_CALLS,
        vec![
            contender("plain", || plain_fib(black_box(FIB)).unwrap()),
            contender("cau", || fib(black_box(FIB)).into_value()),
            contender("cau replayed", || replayed(fib(black_box(FIB)))),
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

fn c(scripts: &Scripts, orders: &[Order], folder: &Path) -> Times {
    let [log, floor, archive] = &["log", "floor", "archive"].map(|name| folder.join(name));
    let all = |price: &dyn Fn(&Order) -> i64| -> i64 { orders.iter().map(price).sum() };
    let append = || files::to_log(log, orders.iter().map(price));
    let total = append();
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
            contender("cau replayed", || all(&|order| replayed(price(order)))),
            contender("cau to a log", append),
            contender("a log's digests and bytes alone", || {
                files::digests_and_bytes(floor, &files::OF_LOG, orders)
            }),
            contender("cau to an archive", || files::to_archive(archive, orders)),
            contender("an archive's digests and bytes alone", || {
                files::digests_and_bytes(floor, &files::OF_ARCHIVE, orders)
            }),
            contender("cau verifying the log", || {
                if files::verify(log) == ORDERS {
                    total
                } else {
                    0
                }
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
            contender("a flat copy, then plain", || {
                (0..INVOICES)
                    .map(|_| copied_invoice(black_box(items), rate).unwrap())
                    .sum()
            }),
            contender("the same with tags, fuel and a fingerprint", || {
                (0..INVOICES)
                    .map(|_| noted_invoice(black_box(items), rate).unwrap())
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

fn print(times: &Times) {
    println!("| {} | ns | ratio |\n| --- | ---: | ---: |", times.title);
    for (name, time) in &times.rows {
        println!("| {name} | {time:.1} | {:.2} |", time / times.rows[0].1);
    }
    println!();
}

const PARTS: [&str; 7] = [
    "peers",
    "blocks",
    "functions",
    "reasons",
    "command",
    "growth",
    "builds",
];

fn print_ratios(ratios: impl IntoIterator<Item = (&'static str, f64)>) {
    println!("| measure | |\n| --- | ---: |");
    for (name, ratio) in ratios {
        println!("| {name} | {ratio:.2} |");
    }
    println!();
}

fn main() {
    let (charts, mut parts): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|own| own.ends_with(".svg"));
    if parts.is_empty() {
        parts = PARTS.map(String::from).into();
    }
    traced::install();
    let (scripts, orders, (items, rates)) = (Scripts::new(), orders(ORDERS), items());
    let directory = tempfile::tempdir().unwrap();
    let (folder, log) = (directory.path(), &directory.path().join("log"));
    for part in parts {
        match &*part {
            "peers" => {
                let charted: [Times; 3] = [a(&scripts), b(&scripts), c(&scripts, &orders, folder)];
                for path in &charts {
                    std::fs::write(path, chart::svg(&charted.each_ref())).unwrap();
                }
                charted.iter().for_each(print);
                let bytes: u64 = std::fs::metadata(log).unwrap().len() / ORDERS as u64;
                println!("A decision of C takes {bytes} bytes of log.\n");
            }
            "blocks" => {
                print(&d(
                    "D: an invoice whose host call looks up a map, per item",
                    &items,
                    |sku| rates[sku],
                ));
                print(&d(
                    "D: an invoice whose host call does nothing, per item",
                    &items,
                    trivial_rate,
                ));
                print(&e());
                native::rules().iter().for_each(print);
            }
            "functions" => native::functions(&orders).iter().for_each(print),
            "reasons" => print(&growth::reasons(&orders)),
            "command" => files::by_command(folder, &orders).iter().for_each(print),
            "growth" => print_ratios(growth::ratios(&orders, log)),
            "builds" => print_ratios(builds::ratios()),
            other => panic!("`{other}` is none of {PARTS:?}"),
        }
    }
}
