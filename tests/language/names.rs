//! A name means what it means to rustc. Those that the macro must refuse are in `tests/ui/names.rs`.

use std::collections::HashSet;

use cau::{Data, cau};

#[test]
fn an_input_may_be_called_history() {
    let history = HashSet::from(["fraud".to_string()]);
    let verdict = cau! { !{
        let history = history;
        if history.contains("fraud") { "deny" } else { "allow" }
    } };
    assert_eq!(verdict.unwrap().value(), "deny");
    let flag = "fraud".to_string();
    assert!(cau! { history.contains(&flag) }.unwrap());
}

#[test]
fn a_path_reaches_a_function_with_a_built_in_name() {
    mod own {
        pub fn note(_label: &str, value: i64) -> i64 {
            value * 2
        }

        pub fn max(a: i64, b: i64) -> i64 {
            a + b
        }
    }
    as_in_rust! {
        { (own::note("m", 7), own::max(1, 2)) }
    }
}

#[test]
fn the_built_in_ones_have_paths_too() {
    fn note() -> i64 {
        7
    }
    let seen = cau! { !{ cau::note("noted", cau::observe("seen", 1)) == 1 && cau::history.contains("noted") } };
    assert!(*seen.unwrap().value() && note() == 7);
}

#[test]
fn any_name_works_in_the_derive() {
    #![allow(non_upper_case_globals, non_camel_case_types)]
    const out: i64 = 3;
    const value: i64 = 4;
    const cx: i64 = 1;

    #[derive(Data, Debug, PartialEq)]
    struct Boxed<Data>(Data);

    #[derive(Data, Debug, PartialEq)]
    enum Action {
        View,
        Some(Boxed<i64>),
        _3G,
        Edit {
            r#type: i64,
            cx: i64,
            this: i64,
            decoder: i64,
        },
    }

    let actions = [
        Action::View,
        Action::Some(Boxed(out)),
        Action::_3G,
        Action::Edit {
            r#type: value,
            cx,
            this: 2,
            decoder: 3,
        },
    ];
    check!(actions, { actions });
    check!(Some(0), {
        actions
            .iter()
            .position(|action| matches!(action, Action::View))
    });
    check!(Some(2), {
        actions
            .iter()
            .position(|action| matches!(action, Action::_3G))
    });
}
