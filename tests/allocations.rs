//! What auditing allocates. Counts are exact where times are not, so they guard the speed.

#[path = "../benches/workloads/mod.rs"]
mod workloads;

use std::hint::black_box;

use allocation_counter::{AllocationInfo, measure};
use cau::cau;
use workloads::*;

/// The second run, after the block's program has been read.
fn used<T>(run: impl Fn() -> T) -> AllocationInfo {
    run();
    measure(|| drop(black_box(run())))
}

#[test]
fn a_small_rule_allocates_nothing_until_it_is_asked() {
    let (order, parcel) = (orders(1)[0], rules::parcels(1)[0]);
    for run in [
        used(|| price(&order)),
        used(|| fib(20)),
        used(|| tail_loop(SUM_TO)),
        used(|| fold(SUM_TO)),
        used(|| rules::choose(10, 5)),
        used(|| rules::postage(&parcel)),
        used(|| rules::limit_with_query(6_000)),
    ] {
        assert_eq!(run.count_total, 0, "{run:?}");
    }
    assert!(size_of::<cau::Audited<i64>>() <= 136);
    let asked = used(|| price(&order).clone());
    assert!(
        asked.count_total == 1 && asked.bytes_total <= 200,
        "{asked:?}"
    );
}

#[test]
fn a_struct_with_strings_and_a_short_list_takes_one_allocation() {
    for applicant in rules::applicants(20) {
        let run = used(|| rules::credit(&applicant));
        assert!(run.count_total == 1 && run.bytes_total <= 320, "{run:?}");
    }
}

#[test]
fn a_query_on_a_new_unit_needs_no_replay() {
    assert_eq!(
        used(|| rules::opened_with_query(&rules::limit(6_000))).count_total,
        used(|| rules::opened(&rules::limit(6_000))).count_total
    );
}

#[test]
fn a_query_on_a_kept_unit_adds_no_allocation() {
    let unit = rules::limit(6_000);
    assert_eq!(
        used(|| rules::opened_with_query(&unit)).count_total,
        used(|| rules::opened(&unit)).count_total
    );
}

#[test]
fn a_function_without_host_calls_allocates_nothing_under_audit() {
    use functions::audited;
    let order = orders(1)[0];
    for run in [
        used(|| cau::audit!(audited::price(&order)).unwrap()),
        used(|| cau::audit!(audited::fib(15)).unwrap()),
        used(|| cau::audit!(audited::sum(1_000)).unwrap()),
    ] {
        assert_eq!(run.count_total, 0, "{run:?}");
    }
}

#[test]
fn an_invoice_allocates_for_its_tape_and_not_for_its_items() {
    let (items, rates) = items();
    let run = used(|| invoice(&items, |sku| rates[sku]));
    assert!(
        run.count_total <= 5 && run.bytes_max <= 100 * 110,
        "{run:?}"
    );
}

#[test]
fn a_trail_takes_at_most_64_bytes_a_call() {
    assert!(used(|| fib(FIB).trail()).bytes_max <= 64 * FIB_CALLS / 100);
    // Nothing in a loop's trail repeats, so nothing is shared.
    assert!(used(|| tail_loop(100_000).trail()).bytes_max <= 64 * 100_000);
}

#[test]
fn tail_calls_take_constant_space_on_the_machine_too() {
    let run = used(|| {
        cau! {
            fn even(n: i64) -> bool { if n == 0 { true } else { odd(n - 1) } }
            fn odd(n: i64) -> bool { if n == 0 { false } else { even(n - 1) } }
            even(200_000)
        }
        .unwrap()
    });
    assert!(run.count_total > 1 && run.bytes_max < 4_000, "{run:?}");
}

#[test]
fn ten_times_the_work_takes_at_most_twelve_times_the_memory() {
    let grows = |run: &dyn Fn(i64)| {
        let [small, large] = [10_000, 100_000].map(|size| used(|| run(size)));
        assert!(
            large.bytes_max <= 12 * small.bytes_max && large.count_total <= 12 * small.count_total,
            "{small:?} {large:?}"
        );
    };
    grows(&|size| drop(tail_loop(size).trail().unwrap()));
    grows(&|size| drop(chain(size).trail().unwrap()));
    grows(&|size| drop(tail_loop(size / 10).why().to_string()));
    grows(&|size| {
        let items: Vec<i64> = (0..size).collect();
        let sum = cau! { !{ items.iter().map(|n| n * 2).sum::<i64>() } }.unwrap();
        assert_eq!(*sum.value(), size * (size - 1));
        sum.trail().unwrap();
    });
}

#[test]
fn an_explanations_memory_follows_what_is_shown() {
    for unit in [fib(22), tail_loop(50_000), fold(50_000)] {
        assert!(used(|| unit.explain().to_string()).bytes_max < 20_000);
    }
}

#[test]
fn lazy_cycles_and_chains_leak_nothing() {
    let run = used(|| {
        let ones = cau! { #![untyped] #![strategy(need)] let rec ones = Cons(1, ones); !{ match ones { Cons(_, Cons(_, rest)) => rest } } };
        let knot = cau! { !{ let rec x = lazy { force(x) + 1 }; force(x) } };
        (
            ones.unwrap().to_string(),
            knot.unwrap_err().explain().to_string(),
            chain(1_000).trail(),
        )
    });
    assert_eq!((run.count_current, run.bytes_current), (0, 0));
}

#[cfg(feature = "records")]
#[test]
#[cfg_attr(debug_assertions, ignore = "a million entries; run it with --release")]
fn a_log_of_any_length_is_written_opened_and_verified_in_a_few_megabytes() {
    #[derive(cau::Data)]
    struct Transfer {
        from: i64,
    }
    let unit = |n: i64| cau! { !{ n * 3 } }.unwrap();
    let on_top = |unit: cau::Audited<i64>, n: i64| cau! { !{ let! u = unit; u + n } }.unwrap();
    let transfer = |transfer: Transfer| cau! { !{ transfer.from } }.unwrap();
    let shapes: [&dyn Fn(i64) -> cau::Audited<i64>; 5] = [
        &unit,
        &|from| transfer(Transfer { from }),
        &|n| on_top(unit(7), n),
        &|n| on_top(unit(n), 1),
        &|n| on_top(unit(n * 7_919 % 50_021), n),
    ];
    let most: i64 = std::env::var("CAU_LOG_ENTRIES").map_or(1_000_000, |own| own.parse().unwrap());
    for (number, shape) in shapes.into_iter().enumerate() {
        let [short, long] = [100_000, most].map(|entries: i64| {
            let directory = tempfile::tempdir().unwrap();
            let path = directory.path().join("log");
            let write = || {
                let mut log = cau::Log::open(&path).unwrap();
                (0..entries).for_each(|n| log.append(&shape(n).record()).unwrap());
            };
            let open = || drop(cau::Log::open(&path).unwrap());
            let verify = || {
                let records = cau::Log::read(&path).unwrap();
                let verified = records.map(|record| record.unwrap().verify().unwrap());
                assert_eq!(verified.count() as i64, entries);
            };
            [measure(write), measure(open), measure(verify)].map(|used| used.bytes_max)
        });
        for (short, long) in short.into_iter().zip(long) {
            assert!(
                long < short + 500_000 && long < 20_000_000,
                "{number}: {short}, {long}"
            );
        }
    }
}

#[cfg(feature = "records")]
#[test]
fn a_log_takes_at_most_350_bytes_a_decision_and_is_read_in_constant_memory() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("log");
    let mut log = cau::Log::open(&path).unwrap();
    let orders = orders(10_000);
    // The first record also reads the program.
    log.append(&price(&orders[0]).record()).unwrap();
    let written = measure(|| {
        orders
            .iter()
            .for_each(|order| log.append(&price(order).record()).unwrap())
    });
    drop(log);
    assert!(written.count_total < 10_200, "{written:?}");
    assert!(std::fs::metadata(&path).unwrap().len() <= 350 * 10_000);
    let read = measure(|| {
        cau::Log::read(&path)
            .unwrap()
            .for_each(|record| record.unwrap().verify().unwrap())
    });
    assert!(read.bytes_max < 64_000, "{read:?}");
}

#[cfg(feature = "records")]
fn logged(path: &std::path::Path, units: impl Iterator<Item = cau::Audited<i64>>) {
    let mut log = cau::Log::open(path).unwrap();
    units.for_each(|unit| log.append(&unit.record()).unwrap());
}

#[cfg(feature = "records")]
#[test]
fn long_lines_are_read_without_a_tree() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let first = |item: i64| {
        let rows = vec![vec![item]; 5_000];
        cau! { !{ rows[0][0] } }.unwrap()
    };
    logged(file.path(), (0..40).map(first));
    let read = measure(|| assert_eq!(cau::Log::read(file.path()).unwrap().flatten().count(), 40));
    // A tree has an allocation for each row.
    assert!(read.count_total < 3 * 5_000, "{read:?}");
}

/// The replay of a number is large only with its trail, which an inspection asks for.
#[cfg(feature = "records")]
#[test]
fn threads_that_read_ahead_do_not_keep_the_trails_of_their_runs() {
    use cau_runtime::framing;

    let inspecting = |start: i64| {
        let sum = cau! { !{ (0..5_000).fold(start, |sum, k| sum + k) } }.unwrap();
        cau! { !{
            let steps = inspect { r => 0, t(a, b) => a + b, .. };
            let! x = sum;
            x + steps
        } }
        .unwrap()
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    // Threads start after some entries, and know only the programs that have been read by then.
    let between = orders(600);
    let start = std::iter::once(inspecting(0)).chain(between.iter().map(price));
    logged(file.path(), start.chain((1..=250).map(inspecting)));

    let bytes = framing::Bytes::File(file.reopen().unwrap());
    let mut records = framing::log(bytes, cau::Limits::default().memory(32 << 20)).unwrap();
    framing::verify_ahead(&mut records, 2);
    assert_eq!(records.by_ref().take(400).count(), 400);
    // Otherwise this thread may take the blocks itself.
    std::thread::sleep(std::time::Duration::from_millis(500));
    let read = measure(|| records.for_each(|record| record.unwrap().verify().unwrap()));
    assert!(read.bytes_max < 3 << 20, "{read:?}");
}
