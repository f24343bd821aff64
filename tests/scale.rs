//! Large runs on a small stack: nothing recurses natively, and sharing is never unfolded.

use cau::{Audited, Rule, cau};

const MILLION: i64 = 1_000_000;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

/// Two separate runs, so that `==` has to compare the graphs.
fn check_twice(run: fn() -> Audited<i64>, value: i64, rule: Rule, count: i64) {
    on_small_stack(move || {
        let (unit, again) = (run(), run());
        let trail = unit.trail().unwrap();
        assert_eq!((*unit.value(), trail.count(rule)), (value, count as u64));
        assert!(trail == again.trail().unwrap());
        assert!(trail.to_string().ends_with('…'));
    });
}

fn chain(length: i64) -> Audited<i64> {
    (0..length).fold(cau! { !{ 0 } }.unwrap(), |unit, _| {
        cau! { !{ let! x = unit; x + 1 } }.unwrap()
    })
}

fn doubled() -> Audited<i64> {
    (0..60).fold(cau! { !{ 0 + 1 } }.unwrap(), |unit, _| {
        cau! { !{ let! x = unit; x + x } }.unwrap()
    })
}

#[test]
#[cfg_attr(debug_assertions, ignore = "a million steps; run it with --release")]
fn recursion_a_million_deep() {
    let run = || {
        cau! { !{ fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } } down(MILLION) } }.unwrap()
    };
    check_twice(run, MILLION, Rule::Beta, MILLION + 1);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "a million steps; run it with --release")]
fn a_million_tail_calls() {
    let run = || {
        cau! { !{ fn go(n: i64, sum: i64) -> i64 { if n == 0 { sum } else { go(n - 1, sum + n) } } go(MILLION, 0) } }.unwrap()
    };
    check_twice(
        run,
        MILLION * (MILLION + 1) / 2,
        Rule::Beta,
        2 * (MILLION + 1),
    );
}

#[test]
#[cfg_attr(debug_assertions, ignore = "a million steps; run it with --release")]
fn a_million_units_each_made_from_the_last() {
    check_twice(|| chain(MILLION), MILLION, Rule::BetaBang, MILLION);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "a million steps; run it with --release")]
fn sixty_rounds_of_doubling() {
    check_twice(doubled, 1 << 60, Rule::BetaBang, (1 << 60) - 1);
    let saturated = (0..10).fold(doubled(), |unit, _| {
        cau! { !{ let! x = unit; x - x } }.unwrap()
    });
    assert_eq!(saturated.trail().unwrap().count(Rule::Delta), u64::MAX);
    assert!(doubled().explain().units(100).to_string().lines().count() < 500);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "a million steps; run it with --release")]
fn a_chain_of_a_million_thunks() {
    on_small_stack(|| {
        let forced = cau! { !{
            fn pile(n: i64, last: cau::Thunk<i64>) -> cau::Thunk<i64> { if n == 0 { last } else { pile(n - 1, lazy { force(last) + 1 }) } }
            let _dropped = pile(MILLION, lazy { 0 });
            force(pile(MILLION, lazy { 0 }))
        } };
        assert_eq!(*forced.unwrap().value(), MILLION);
        let by_need = cau! { #![untyped] #![strategy(need)] fn go(n, sum) { if n == 0 { sum } else { go(n - 1, sum + 1) } } go(MILLION, 0) };
        assert_eq!(by_need.unwrap().to::<i64>().unwrap(), MILLION);
    });
}

#[test]
#[cfg_attr(debug_assertions, ignore = "a million steps; run it with --release")]
fn deep_values_print_compare_and_drop() {
    on_small_stack(|| {
        let deep = cau! { #![untyped]
            fn nest(n, wrap, inner) { if n == 0 { inner } else { nest(n - 1, wrap, wrap inner) } }
            let list = λ_. nest(100_000, λt. Cons(1, t), Nil);
            (list 0 == list 0, nest(100_000, λu. !{ u }, 0), nest(100_000, λf. λx. f x, λx. x), observe("list", list 0))
        }
        .unwrap();
        assert!(deep.to_string().starts_with("(true, !{ !{ !{ "));
        let unit = cau! { #![untyped] !{ observe("all", deep.3) == deep.3 } }
            .unwrap()
            .as_unit()
            .unwrap();
        assert!(unit.observations().to_string().ends_with("1 : 1 : []"));
        let shared = cau! { #![untyped] fn go(n, f) { if n == 0 { f } else { go(n - 1, λx. f (f x)) } } go(100, λx. x) };
        assert!(shared.unwrap().to_string().ends_with('…'));
    });
}

#[cfg(feature = "records")]
mod files {
    use super::*;

    fn saved(unit: &Audited<i64>) -> Vec<u8> {
        let mut bytes = Vec::new();
        unit.record().write(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn sixty_rounds_save_in_linear_size() {
        let bytes = saved(&doubled());
        assert!(bytes.len() < 61 * 350);
        let loaded = cau::Record::read(&bytes[..])
            .unwrap()
            .open::<i64>()
            .unwrap();
        assert!(loaded.trail().unwrap() == doubled().trail().unwrap());
    }

    #[test]
    #[cfg_attr(
        debug_assertions,
        ignore = "takes minutes without optimisation; run it with --release"
    )]
    fn a_chain_of_a_million_units_saves_loads_and_verifies() {
        on_small_stack(|| {
            let record = cau::Record::read(&saved(&chain(MILLION))[..]).unwrap();
            let unit = record.open::<i64>().unwrap();
            assert_eq!(unit.trail().unwrap().count(Rule::BetaBang), MILLION as u64);
            assert!(record.explain().to_string().contains("999,992 units"));
        });
    }
}
