use cau::{ErrorKind, Limits, Rule, cau};

fn login() -> bool {
    true
}

fn logout() -> bool {
    true
}

#[test]
fn hosts_items_and_notes_are_named_steps() {
    let seen = cau! { !{
        fn audit() -> bool { true }
        let before = (history.contains(login), history.contains(audit), history.contains("checked"));
        let _ = (login(), audit(), note("checked", 1));
        (before, (history.contains(login), history.contains(audit), history.contains("checked")), history.contains(logout))
    } };
    assert_eq!(
        *seen.unwrap().value(),
        ((false, false, false), (true, true, true), false)
    );
}

#[test]
fn since_follows_the_order_in_which_steps_ran() {
    let states = cau! { !{
        let never = history.since(login, logout);
        login();
        let inside = history.since(login, logout);
        logout();
        let outside = history.since(login, logout);
        (never, inside, outside, login() && history.since(login, logout))
    } };
    assert_eq!(*states.unwrap().value(), (false, true, false, true));
}

#[test]
fn a_spliced_history_stands_where_it_joined() {
    let (entered, left) = (
        cau! { !{ login() } }.unwrap(),
        cau! { !{ logout() } }.unwrap(),
    );
    assert!(
        cau! { !{ let! b = left; let! a = entered; a && b && history.since(login, logout) } }
            .unwrap()
            .value()
    );
    assert!(
        !cau! { !{ let! a = entered; let! b = left; b && a && history.since(login, logout) } }
            .unwrap()
            .value()
    );
    let relayed = cau! { !{ let! a = entered; !{ a } } }.unwrap();
    assert!(
        cau! { !{ let! unit = relayed; let! a = unit; a && history.contains(login) } }
            .unwrap()
            .value()
    );
}

#[test]
fn only_the_nearest_unit_and_what_it_uses_count() {
    let entered = cau! { !{ login() } }.unwrap();
    assert!(
        !cau! { !{ let! _a = entered; history.contains(login) } }
            .unwrap()
            .value()
    );
    assert!(
        !cau! { !{ let _ = !{ login() }; history.contains(login) } }
            .unwrap()
            .value()
    );
    assert!(
        !cau! { !{ login(); !{ history.contains(login) } } }
            .unwrap()
            .value()
            .value()
    );
}

#[test]
fn a_variable_called_history_is_an_ordinary_one() {
    let history = vec![1, 2];
    assert!(cau! { history.contains(&2) }.unwrap());
    assert!(cau! { let history = ["a"]; history.contains("a") }.unwrap());
}

#[test]
fn a_query_is_one_step_and_takes_no_fuel_for_the_length_of_the_history() {
    let checks = cau! { #![limits(Limits::default().fuel(10_001))] !{
        fn go(n: i64, passed: i64) -> i64 { if n == 0 { passed } else { go(n - 1, passed + history.contains(go) as i64) } }
        go(10_000, 0)
    } }
    .unwrap();
    assert_eq!(
        (
            *checks.value(),
            checks.trail().unwrap().count(Rule::Inspect)
        ),
        (10_000, 10_000)
    );

    let mut unit = cau! { !{ note("origin", 0) } }.unwrap();
    for _ in 0..10_000 {
        unit = cau! { #![limits(Limits::default().fuel(0))] !{ let! n = unit; n + history.contains("origin") as i64 } }.unwrap();
    }
    assert_eq!(*unit.value(), 10_000);
}

#[test]
fn a_query_that_cannot_be_answered_is_an_error() {
    // The fast path keeps to this limit, and the replay that the query needs does not.
    let limits = Limits::default().memory(4_000);
    let source = cau! { #![limits(limits)] !{ fn down(n: i64) -> i64 { if n == 0 { 0 } else { 1 + down(n - 1) } } note("tainted", down(200)) } }.unwrap();
    let error = cau! { !{ let! n = source; n > 0 && history.contains("tainted") } }.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
