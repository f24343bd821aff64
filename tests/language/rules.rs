//! Rules as people write them in plain Rust. Each must give what Rust gives for the same tokens.

use std::cell::Cell;
use std::fmt::Display;

use cau::Data;

macro_rules! as_in_rust {
    ($($rule:tt)*) => {
        check!({ $($rule)* }, { $($rule)* })
    };
}

#[derive(Data, Clone, Copy, Debug, PartialEq)]
enum Tier {
    Basic,
    Gold,
    Staff,
}

#[derive(Data)]
struct Customer {
    name: String,
    age: i64,
    tier: Tier,
    score: Option<i64>,
    roles: Vec<String>,
}

#[derive(Data, Debug, PartialEq)]
enum Decision {
    Allow,
    Deny { reason: String },
}

fn customers() -> [Customer; 3] {
    [
        ("ann", 17, Tier::Basic, None),
        ("bob", 40, Tier::Gold, Some(700)),
        ("cy", 70, Tier::Staff, Some(300)),
    ]
    .map(|(name, age, tier, score)| Customer {
        name: name.into(),
        age,
        tier,
        score,
        roles: vec![format!("{tier:?}")],
    })
}

#[test]
fn pricing_and_access() {
    for customer in &customers() {
        as_in_rust! {
            let rebate: i64 = match (customer.tier, customer.age) {
                (Tier::Staff, _) => 30,
                (_, 0..=17 | 65..) => 10,
                (Tier::Gold, age) if age > 30 => 5,
                _ => 0,
            };
            1999 - (1999 * rebate / 100).min(500)
        }
        as_in_rust! {
            if customer.roles.iter().any(|role| role == "Staff") {
                Decision::Allow
            } else if !(18..=65).contains(&customer.age) {
                Decision::Deny { reason: "age".into() }
            } else if let Some(score) = customer.score && score < 800 {
                Decision::Deny { reason: format!("{} has {score}", customer.name) }
            } else {
                Decision::Allow
            }
        }
    }
}

#[test]
fn a_laboratory_figure() {
    let readings: [f64; 4] = [1.5, 2.25, 1.75, 2.5];
    as_in_rust! {
        let n = readings.len() as f64;
        let mean = readings.iter().sum::<f64>() / n;
        let variance = readings.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0);
        let peak = readings.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        ((variance.sqrt() * 100.0).round() / 100.0, peak)
    }
}

#[test]
fn fallbacks_run_only_when_needed() {
    let calls = Cell::new(0);
    let asked = |answer: i64| {
        calls.set(calls.get() + 1);
        answer
    };
    for (customer, runs) in customers().iter().zip([5, 1, 1]) {
        let checked = customer.score.ok_or(1_i64);
        as_in_rust! {
            (
                customer.score.or_else(|| Some(asked(1))),
                customer.score.ok_or_else(|| asked(2)),
                customer.score.map_or_else(|| asked(3), asked),
                checked.map_err(|code| asked(code) + 1),
                checked.or_else(|code| if asked(code) > 1 { Ok(0) } else { Err(false) }),
            )
        }
        assert_eq!(
            calls.take(),
            4 * runs,
            "twice in Rust, once on the fast path and once on the machine"
        );
    }
}

#[test]
fn a_host_closure_needs_no_annotations() {
    let next = |x| x + 1;
    let same = |x| x;
    let pair = |a, b| (b, a);
    check!(5, { next(1) + next(next(1)) });
    check!("tea", { same("tea") });
    check!((true, 0.5), { pair(0.5, true) });
}

#[test]
fn a_host_function_may_be_generic() {
    fn show<T: Display>(value: T) -> String {
        value.to_string()
    }
    fn shout(text: impl AsRef<str>) -> String {
        text.as_ref().to_uppercase()
    }
    fn debug(value: &impl std::fmt::Debug) -> String {
        format!("{value:?}")
    }
    fn longest<T: AsRef<str>>(texts: &[T]) -> usize {
        texts
            .iter()
            .map(|text| text.as_ref().len())
            .max()
            .unwrap_or(0)
    }
    let [customer, ..] = customers();
    check!("17 ANN Basic 5", {
        format!(
            "{} {} {} {}",
            show(customer.age),
            shout(&customer.name),
            debug(&customer.tier),
            longest(&customer.roles)
        )
    });
    check!("1true", { show::<u8>(1) + show::<bool>(true) });
    check!((2, "b".to_owned()), {
        (std::convert::identity(2), std::convert::identity("b"))
    });
}

#[test]
fn an_if_without_else_ends_its_statement() {
    let log = Cell::new(0);
    let warn = |code: i64| log.set(code);
    as_in_rust! { if 2 > 1 { warn(7) } (1, 2) }
    as_in_rust! { if let Some(code) = Some(8) { warn(code); } -3 }
    assert_eq!(log.get(), 8);
}
