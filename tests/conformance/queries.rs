//! History queries get the same answers and the same records from both executions.

use cau::{Audited, Error, cau};

use crate::execution;
use download as fetch;

fn download(n: i64) -> i64 {
    n
}

fn scan(n: i64) -> i64 {
    n
}

fn peek(unit: Audited<i64>) -> i64 {
    *unit.value()
}

/// Units with each order of the two steps, by the trail and by other routes.
fn units() -> Vec<Audited<i64>> {
    let tainted = cau! { !{ download(1) } }.unwrap();
    [
        cau! { !{ 1 } },
        cau! { !{ scan(1) } },
        cau! { !{ scan(download(1)) } },
        cau! { !{ download(scan(1)) } },
        cau! { !{ note("download", 1) } },
        cau! { !{ let! x = tainted; x } },
        cau! { !{ peek(tainted) } },
        cau! { !{ fetch(1) } },
        cau! { !{ if scan(1) > 1 { download(1) } else { 1 } } },
        cau! { !{ if download(1) > 1 { note("scan", 1) } else { 1 } } },
        cau! { !{ let _inner = !{ download(1) }; 1 } },
        // More places than a tape tells apart.
        cau! { !{
            let early = [scan(1), scan(1), scan(1), scan(1), scan(1), scan(1), scan(1), scan(1)];
            let later = [scan(1), scan(1), scan(1), scan(1), scan(1), scan(1), scan(1), scan(1)];
            if early == later { 1 } else { download(1) }
        } },
        cau! { if download(1) > 0 { !{ 1 } } else { !{ 2 } } },
    ]
    .map(Result::unwrap)
    .into()
}

/// Holds the block against the machine on every input, and says how often the fast path gave
/// `false`, and how often `true`.
fn finished(
    block: impl Fn(i64, &Audited<i64>, &Audited<i64>) -> Result<Audited<bool>, Error>,
) -> [u32; 2] {
    let (units, mut counts) = (units(), [0; 2]);
    for (n, (a, b)) in (0..4).flat_map(|n| {
        units
            .iter()
            .flat_map(|a| units.iter().map(move |b| (a, b)))
            .map(move |pair| (n, pair))
    }) {
        execution::take_finished_fast();
        let fast = block(n, a, b).unwrap();
        counts[usize::from(*fast.value())] += u32::from(execution::take_finished_fast());
        let slow = execution::on_machine(|| execution::outcome(block(n, a, b))).unwrap();
        assert_eq!(
            fast.record().digest(),
            slow.record().digest(),
            "{}",
            fast.explain()
        );
        fast.record().verify().unwrap();
    }
    counts
}

macro_rules! finished {
    (|$n:ident, $a:ident, $b:ident| $($block:tt)*) => {
        finished(|$n, $a, $b| {
            let _ = ($n, $a, $b);
            cau::native::expand! { crate::execution; $($block)* }
        })
    };
}

#[test]
fn the_fast_path_answers_as_the_machine_does() {
    let counts = [
        finished!(|n, a, b| !{
            let _ = if n > 1 { download(n) } else { 0 };
            history.contains(download)
        }),
        finished!(|n, a, b| !{
            let before = history.contains(download);
            download(n) > 1 && before != history.contains(download)
        }),
        finished!(|n, a, b| !{
            let _ = (0..n)
                .map(|k| {
                    if k % 2 == 0 {
                        download(k)
                    } else {
                        note("scan", k)
                    }
                })
                .sum::<i64>();
            history.since(download, scan)
        }),
        finished!(|n, a, b| !{
            let _ = (n > 1).then(|| download(n));
            history.since(download, download)
        }),
        finished!(|n, a, b|
            fn count(k: i64) -> bool { if k == 0 { history.since(scan, count) } else { count(scan(k) - 1) } }
            fn unused(k: i64) -> i64 { k }
            !{ let _ = if n == 3 { unused(n) } else { n }; count(n) || history.contains(unused) }
        ),
        finished!(|n, a, b| !{ let! x = a; x > 0 && history.contains(download) }),
        finished!(|n, a, b| !{ let! x = a; let! y = b; x + y > 0 && history.since(download, scan) }),
        finished!(|n, a, b| !{ let! x = a; let y = if n > 1 { scan(x) } else { x }; y > 0 && history.since(download, scan) }),
    ];
    for (number, counts) in counts.into_iter().enumerate() {
        assert!(counts[0] > 0 && counts[1] > 0, "{number}: {counts:?}");
    }
}

#[test]
fn the_machine_answers_where_the_trail_may_not_tell_all() {
    let counts = [
        finished!(|n, a, b| !{ fetch(n) >= 0 && history.contains(download) }),
        finished!(|n, a, b| !{ download(n) >= 0 && history.contains("a::download") }),
        finished!(|n, a, b| !{ let! _x = a; history.contains(download) }),
        finished!(|n, a, b| !{ let! x = if n > 1 { a } else { b }; x > 0 && history.contains(download) }),
        finished!(|n, a, b| !{ let! x = !{ download(n) }; x >= 0 && history.contains(download) }),
        finished!(|n, a, b| let _ = download(n); !{ history.contains(download) }),
        finished!(|n, a, b| !{ let! x = a; scan(x) + peek(b.clone()) > 0 && history.since(download, scan) || n == 0 && history.contains(scan) }),
    ];
    assert_eq!(counts, [[0; 2]; 7]);
}
