//! A query sees every history that reached its unit, also by routes that leave no trail.

use cau::{Audited, Function, Thunk, cau};

fn download() -> i64 {
    666
}

fn scan() -> bool {
    true
}

fn peek(unit: &Audited<i64>) -> i64 {
    *unit.value()
}

fn peek_all(units: Vec<Option<Audited<i64>>>) -> i64 {
    units.iter().flatten().map(peek).sum()
}

fn tainted() -> Audited<i64> {
    cau! { !{ download() } }.unwrap()
}

#[test]
fn through_a_hosts_argument() {
    let (taint, clean) = (tainted(), cau! { !{ 1 } }.unwrap());
    check!((666, true), { (peek(&taint), history.contains(download)) });
    check!((666, true), {
        (peek_all(vec![Some(taint)]), history.contains(download))
    });
    check!((1, false), {
        let _ = taint;
        (peek(&clean), history.contains(download))
    });
}

#[test]
fn through_a_returned_function_or_delayed_value() {
    let taint = tainted();
    let add: Function<i64, i64> = cau! { let! x = taint; |y: i64| x + y }.unwrap();
    check!((667, true), {
        let f = add;
        (f(1), history.contains(download))
    });
    let called: Function<i64, i64> = cau! { let x = download(); |y: i64| x + y }.unwrap();
    check!((667, true), {
        let f = called;
        (f(1), history.contains(download))
    });
    let later: Thunk<i64> = cau! { let! x = taint; thunk { x + 1 } }.unwrap();
    check!((667, true), { (force(later), history.contains(download)) });
}

#[test]
fn through_a_branch_outside_the_unit() {
    let taint = tainted();
    let seen = cau! {
        let! big = { let! x = taint; if x > 5 { !{ true } } else { !{ false } } };
        !{ (big, history.contains(download)) }
    };
    let seen = seen.unwrap();
    assert_eq!(*seen.value(), (true, true));
    crate::replays(&seen);

    let chosen = cau! { let! x = taint; if x > 5 { !{ 1 } } else { !{ 2 } } }.unwrap();
    check!((1, true), { let! n = chosen; (n, history.contains(download)) });
}

#[test]
fn through_several_blocks() {
    let taint = tainted();
    let first = cau! { !{ peek(&taint) } }.unwrap();
    let second = cau! { !{ let! n = first; n + 1 } }.unwrap();
    check!((667, true), { let! n = second; (n, history.contains(download)) });
}

#[test]
fn a_later_step_cancels_it_as_any_other() {
    let taint = tainted();
    check!(true, {
        scan();
        peek(&taint);
        history.since(download, scan)
    });
    check!(false, {
        peek(&taint);
        scan();
        history.since(download, scan)
    });
}

#[test]
fn under_any_name_of_the_function() {
    use self::download as get;

    check!((666, true), { (get(), history.contains(download)) });
    check!((666, true), { (download(), history.contains(get)) });
    check!((666, true), {
        (self::download(), history.contains("self::download"))
    });
    let renamed = cau! { !{ get() } }.unwrap();
    check!((666, true), { let! n = renamed; (n, history.contains(download)) });
    check!((true, false), { (scan(), history.contains(get)) });
}

#[test]
fn the_trail_stays_the_papers() {
    let (taint, clean) = (tainted(), cau! { !{ 666 } }.unwrap());
    let [seen, unseen] =
        [taint, clean].map(|unit| cau! { !{ peek(&unit); history.contains(download) } }.unwrap());
    assert!(*seen.value() && !*unseen.value());
    let trails = [seen, unseen].map(|unit| unit.trail().unwrap().to_string());
    assert_eq!(trails[0], trails[1]);
}
