//! Each workload in plain checked Rust, in `cau!`, and in `cau!` with its trail.

mod workloads;

use std::hint::black_box;

use cau::Audited;
use criterion::{Criterion, criterion_main};
use workloads::*;

fn compare(
    criterion: &mut Criterion,
    name: &str,
    plain: impl Fn() -> Option<i64>,
    audited: impl Fn() -> Audited<i64>,
) {
    assert_eq!(plain(), Some(*audited().value()));
    let mut group = criterion.benchmark_group(name);
    group.bench_function("plain", |bencher| bencher.iter(&plain));
    group.bench_function("cau", |bencher| bencher.iter(&audited));
    group.bench_function("cau with trail", |bencher| {
        bencher.iter(|| audited().trail().unwrap())
    });
}

fn all() {
    let criterion = &mut Criterion::default().sample_size(20).configure_from_args();
    compare(
        criterion,
        "A fib(27)",
        || plain_fib(black_box(FIB)),
        || fib(black_box(FIB)),
    );
    compare(
        criterion,
        "B tail loop",
        || plain_loop(black_box(SUM_TO)),
        || tail_loop(black_box(SUM_TO)),
    );
    compare(
        criterion,
        "B fold",
        || plain_fold(black_box(SUM_TO)),
        || fold(black_box(SUM_TO)),
    );

    let orders = orders(ORDERS);
    let varied = || {
        let (orders, next) = (&orders, std::cell::Cell::new(0));
        move || {
            &orders[next.replace(if next.get() + 1 == ORDERS {
                0
            } else {
                next.get() + 1
            })]
        }
    };
    let (for_plain, for_cau) = (varied(), varied());
    compare(
        criterion,
        "C pricing",
        || plain_price(for_plain()),
        || price(for_cau()),
    );

    let (items, rates) = items();
    compare(
        criterion,
        "D invoice",
        || plain_invoice(black_box(&items), |sku| rates[sku]),
        || invoice(black_box(&items), |sku| rates[sku]),
    );
    criterion.bench_function("E Church arithmetic", |bencher| bencher.iter(church));
}

criterion_main!(all);
