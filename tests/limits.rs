//! Runs without end stop at a default limit, within two gigabytes, and real work does not.
#![cfg(feature = "records")]

use cau::{Error, ErrorKind, Record, cau};

/// Each case is run, and then verified from its file.
macro_rules! stopped {
    ($($name:ident at $limit:literal: $run:expr;)*) => {$(
        #[test]
        #[cfg_attr(debug_assertions, ignore = "uses up a default limit; run it with --release")]
        fn $name() {
            let used = allocation_counter::measure(|| check($run.map(drop).unwrap_err(), $limit));
            assert!(used.bytes_max < 3 << 29, "{} bytes", used.bytes_max);
        }
    )*};
}

fn check(error: Error, limit: &str) {
    let advice = format!("`Limits::default().{limit}(…)`");
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains(&advice),
        "{error}"
    );
    assert!(error.position().is_some());
    let mut file = Vec::new();
    error.record().unwrap().write(&mut file).unwrap();
    let replayed = Record::read(&file[..]).unwrap().open::<i64>().unwrap_err();
    assert!(
        replayed.kind() == ErrorKind::Limit && replayed.to_string().contains(&advice),
        "{replayed}"
    );
}

stopped! {
    an_endless_loop at "fuel": cau! { !{ fn spin(n: i64) -> i64 { spin(n) } spin(0) } };
    endless_recursion at "depth": cau! { !{ fn dive(n: i64) -> i64 { 1 + dive(n) } dive(0) } };
    omega at "fuel": cau! { #![untyped] !{ (λx. x x) (λx. x x) } };
    omega_by_need at "fuel": cau! { #![untyped] #![strategy(need)] (λx. x x) (λx. x x) };
    a_string_that_doubles at "value_size": cau! { !{ fn grow(text: String) -> i64 { grow(text.clone() + &text) } grow("a") } };
    a_list_that_doubles at "value_size": cau! { !{ fn grow(xs: Vec<i64>) -> i64 { grow(xs.iter().chain(xs).collect()) } grow(vec![1]) } };
    a_huge_range at "fuel": cau! { !{ (0..1_000_000_000_000_000_000).map(|n| n % 2).sum::<i64>() } };
    a_huge_range_collected at "value_size": cau! { !{ (0..1_000_000_000_000_000_000).collect::<Vec<_>>() } };
    inspection_in_a_loop at "fuel": cau! { !{ fn pry(_n: i64) -> i64 { pry(inspect { r => 0, t(a, _) => a, .. }) } pry(0) } };
    an_inspection_of_sixty_rounds at "fuel": {
        let doubled = (0..60).fold(cau! { !{ 0 + 1 } }.unwrap(), |unit, _| cau! { !{ let! x = unit; x + x } }.unwrap());
        cau! { !{ let! x = doubled; x + inspect { r => 0, t(a, b) => a + b, beta => 1, .. } } }
    };
    closures_that_pile_up at "memory": cau! { #![untyped] fn pile(f) { pile(λx. f x) } pile(λx. x) };
    units_that_nest_without_end at "memory": cau! { #![untyped] fn nest(n) { !{ nest(n) } } nest(0) };
    many_large_lists at "memory": cau! { #![untyped] fn hoard(rest) { hoard(Cons([0; 10_000_000], rest)) } hoard(Nil) };
    a_result_that_is_small_only_when_shared at "memory": cau! { #![untyped] fn go(n, x) { if n == 0 { x } else { go(n - 1, (x, x)) } } go(60, 0) };
    comparing_such_a_value at "fuel": cau! { #![untyped] fn go(n, x) { if n == 0 { x == x } else { go(n - 1, (x, x)) } } go(60, 0) };
}

#[test]
#[cfg_attr(
    debug_assertions,
    ignore = "replays seven million calls; run it with --release"
)]
fn real_work_is_well_within_the_defaults() {
    let items: Vec<i64> = (0..1_000_000).collect();
    let fib = cau! { !{ fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } } fib(32) } }.unwrap();
    let list =
        cau! { !{ items.iter().map(|n| n * 2).filter(|n| n % 3 == 0).collect::<Vec<_>>().len() } }
            .unwrap();
    for (unit, expected) in [(fib, 2_178_309), (list, 333_334)] {
        assert_eq!(*unit.value(), expected);
        unit.trail().unwrap();
        unit.record().verify().unwrap();
    }
}
