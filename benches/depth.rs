//! The claim of *Explicit Auditing*: as a redex sinks deeper, keeping the trail normal after each
//! step costs quadratic time, and delaying that costs linear time.

use cau::cau;
use cau_calculi::audit::{Strategy, Term};
use criterion::{BenchmarkId, Criterion, criterion_main};

fn all() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("sinking redex");
    for depth in [50, 100, 200, 400] {
        let text = format!(
            "!{{ (λf. f f {depth}) (λf. λn. if n == 0 {{ 0 }} else {{ 1 + f f (n - 1) }}) }}"
        );
        let term = Term::parse(&text).unwrap();
        let eager = || term.evaluate(Strategy::ByValue, 1_000_000).unwrap();
        let delayed = || {
            cau! { #![untyped] !{ (λf. f f depth) (λf. λn. if n == 0 { 0 } else { 1 + f f (n - 1) }) } }.unwrap()
        };
        assert_eq!(eager().to_string(), delayed().to_string());
        // Both end with the normal trail in print.
        group.bench_function(BenchmarkId::new("eager", depth), |bencher| {
            bencher.iter(|| eager().to_string())
        });
        group.bench_function(BenchmarkId::new("runtime", depth), |bencher| {
            bencher.iter(|| delayed().to_string())
        });
    }
}

criterion_main!(all);
