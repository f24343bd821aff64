//! Functions that reach no host call run with nothing recorded, from their second run on.

use std::cell::Cell;

use cau::{Audited, Data, ErrorKind, audit, audited};

#[audited]
fn double(n: i64) -> i64 {
    assert!(n != 13, "unlucky");
    n * 2
}

#[audited]
fn twice(name: &str, n: i64) -> (String, i64) {
    (name.to_uppercase(), double(double(n)))
}

fn rate(n: i64) -> i64 {
    double(n) + 1
}

#[audited]
fn with_host(n: i64) -> i64 {
    double(rate(n)) + rate(double(n))
}

/// The first run has a journal, and each later one must leave the same record.
#[track_caller]
fn always<T: PartialEq + std::fmt::Debug>(expected: T, run: impl Fn() -> Audited<T>) {
    let units = [run(), run(), run()];
    for unit in &units {
        assert_eq!(*unit.value(), expected);
        assert_eq!(unit.record().digest(), units[0].record().digest());
        unit.record().write(Vec::new()).unwrap();
        unit.record().verify().unwrap();
    }
}

#[test]
fn later_runs_leave_the_record_of_the_first() {
    always(("AB".to_string(), 12), || audit!(twice("ab", 3)).unwrap());
    let long = "x".repeat(5_000);
    always(("X".repeat(5_000), 4), || audit!(twice(&long, 1)).unwrap());
    always(27, || audit!(with_host(3)).unwrap());
}

#[test]
fn calls_in_the_arguments_are_not_the_run() {
    let direct = audit!(double(6)).unwrap().record().digest();
    for _ in 0..3 {
        for unit in [
            audit!(double(double(3))),
            audit!(double(rate(2) + 1)),
            audit!(double(with_host(1) - 5)),
            audit!(double(audit!(double(3)).unwrap().into_value())),
        ] {
            assert_eq!(unit.unwrap().record().digest(), direct);
        }
        assert_eq!(audit!(rate(double(1))).unwrap_err().kind(), ErrorKind::Type);
    }
}

#[test]
fn a_panic_has_its_record_and_leaves_nothing_behind() {
    for _ in 0..3 {
        for error in [
            audit!(double(13)).unwrap_err(),
            audit!(with_host(6)).unwrap_err(),
        ] {
            assert_eq!(error.kind(), ErrorKind::Panic);
            error.record().unwrap().verify().unwrap();
        }
        always(8, || audit!(double(4)).unwrap());
    }
}

#[test]
fn an_error_is_recorded_by_its_message() {
    #[derive(Debug, PartialEq)]
    struct Odd;
    impl std::fmt::Display for Odd {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("it is odd")
        }
    }
    impl std::error::Error for Odd {}
    #[audited]
    fn half(n: i64) -> Result<i64, Odd> {
        if n % 2 == 0 { Ok(n / 2) } else { Err(Odd) }
    }
    always(Ok(2), || audit!(half(4)).unwrap());
    always(Err(Odd), || audit!(half(5)).unwrap());
    assert!(
        audit!(half(5))
            .unwrap()
            .explain()
            .to_string()
            .contains("it is odd")
    );
}

#[test]
fn a_macro_that_returns_is_recorded_at_every_run() {
    #[audited]
    fn ensured(n: i64) -> anyhow::Result<i64> {
        anyhow::ensure!(n > 0, "too few");
        Ok(n)
    }
    #[audited]
    fn bailed(n: i64) -> anyhow::Result<i64> {
        if n <= 0 {
            anyhow::bail!("too few");
        }
        Ok(n)
    }
    for n in [1, 1, 0, 0] {
        for unit in [audit!(ensured(n)).unwrap(), audit!(bailed(n)).unwrap()] {
            unit.record().write(Vec::new()).unwrap();
            assert_eq!(
                unit.explain().to_string().starts_with("Result: Err"),
                n == 0
            );
        }
    }
}

#[test]
fn a_destructor_may_audit_within_one() {
    thread_local!(static INNER: Cell<Option<Audited<i64>>> = const { Cell::new(None) });
    #[derive(Data)]
    struct Noisy(i64);
    impl Drop for Noisy {
        fn drop(&mut self) {
            INNER.set(audit!(double(self.0)).ok());
        }
    }
    #[audited]
    fn outer(n: i64) -> i64 {
        let noisy = Noisy(n + 1);
        noisy.0 + 1
    }
    always(7, || audit!(outer(5)).unwrap());
    assert_eq!(
        INNER.take().unwrap().record().digest(),
        audit!(double(6)).unwrap().record().digest()
    );
}

#[test]
fn a_method_that_only_looks_audited_stays_a_host_call() {
    #[derive(Clone, Copy, Data)]
    struct Meter(i64);
    trait Reads {
        fn read(self) -> i64;
    }
    impl Reads for Meter {
        fn read(self) -> i64 {
            self.0 + 100
        }
    }
    #[audited]
    impl Meter {
        fn read(&self) -> i64 {
            self.0
        }
    }
    #[audited]
    fn bill(meter: Meter, is_due: bool) -> i64 {
        if is_due { meter.read() } else { 0 }
    }
    assert_eq!(Meter::read(&Meter(1)), 1);
    always(0, || audit!(bill(Meter(1), false)).unwrap());
    always(101, || audit!(bill(Meter(1), true)).unwrap());
}

#[audited]
fn steps(n: i64) -> i64 {
    if n <= 1 { 0 } else { 1 + steps(n / 2) }
}

/// A plain call of it audits the next.
#[audited]
fn nested(n: i64) -> i64 {
    if n == 0 {
        0
    } else {
        nested(n - 1) + below(nested, n)
    }
}

fn below(function: impl Fn(i64) -> i64, n: i64) -> i64 {
    audit!(function(n - 1)).unwrap().into_value() + 1
}

#[audited]
#[track_caller]
fn called_from(n: i64) -> u32 {
    if n == 0 {
        caller()
    } else {
        called_from(n - 1).min(caller())
    }
}

#[track_caller]
fn caller() -> u32 {
    u32::MAX - std::panic::Location::caller().line()
}

#[test]
fn a_function_that_calls_itself_is_the_same_function() {
    assert_eq!(steps(1_000), 9);
    always(9, || audit!(steps(1_000)).unwrap());
    assert_eq!(nested(3), 7);
    assert_eq!(called_from(2), u32::MAX - line!());
}

#[derive(Clone, Copy, Data, Debug, PartialEq)]
struct Size {
    width: u8,
    is_folded: bool,
}

#[audited]
fn wider(size: Size, by: Option<u8>) -> Option<Size> {
    Some(Size {
        width: size.width + by?,
        ..size
    })
}

#[audited]
fn area(size: Size, scale: f64, mark: char, count: i64) -> f64 {
    if mark == 'x' {
        f64::from(size.width) * scale
    } else {
        count as f64
    }
}

#[audited]
fn folded(width: u8) -> Option<Size> {
    Some(Size {
        width,
        is_folded: true,
    })
}

#[audited]
fn widths(a: Size, b: Size, c: u8) -> u8 {
    a.width + b.width + c
}

#[test]
fn inputs_and_results_of_every_length_around_a_units_room_are_kept() {
    let size = |width: u8| Size {
        width,
        is_folded: true,
    };
    always(None, || audit!(wider(size(1), None)).unwrap());
    always(Some(size(3)), || audit!(wider(size(1), Some(2))).unwrap());
    always(2.5, || audit!(area(size(5), 0.5, 'x', 7)).unwrap());
    always(Some(size(4)), || audit!(folded(4)).unwrap());
    always(6, || audit!(widths(size(1), size(2), 3)).unwrap());
}
