//! The workloads, in plain checked Rust and in `cau!`. The peers' package uses this file too.
#![allow(dead_code, reason = "each benchmark uses some of them")]

pub mod functions;
pub mod rules;

use std::hint::black_box;

use cau::{Audited, Data, Value, cau};
pub use functions::Order;

pub const FIB: i64 = 27;
pub const FIB_CALLS: u64 = 635_621;
pub const SUM_TO: i64 = 1_000_000;
pub const ORDERS: usize = 200_000;

pub fn plain_fib(n: i64) -> Option<i64> {
    if n < 2 {
        Some(n)
    } else {
        plain_fib(n.checked_sub(1)?)?.checked_add(plain_fib(n.checked_sub(2)?)?)
    }
}

pub fn fib(n: i64) -> Audited<i64> {
    cau! { !{
        fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }
        fib(n)
    } }
    .unwrap()
}

pub fn plain_loop(mut n: i64) -> Option<i64> {
    let mut sum: i64 = 0;
    while n != 0 {
        (n, sum) = (n.checked_sub(1)?, sum.checked_add(n)?);
    }
    Some(sum)
}

pub fn tail_loop(n: i64) -> Audited<i64> {
    cau! { !{
        fn go(n: i64, sum: i64) -> i64 { if n == 0 { sum } else { go(n - 1, sum + n) } }
        go(n, 0)
    } }
    .unwrap()
}

pub fn plain_fold(n: i64) -> Option<i64> {
    (1..=n).try_fold(0, i64::checked_add)
}

pub fn fold(n: i64) -> Audited<i64> {
    cau! { !{ (1..=n).fold(0, |sum, k| sum + k) } }.unwrap()
}

pub fn orders(count: usize) -> Vec<Order> {
    let mut random = fastrand::Rng::with_seed(1);
    let order = |_| Order {
        qty: random.i64(1..200),
        unit: random.i64(1..10_000),
        vip: random.u8(..5) == 0,
        years: random.i64(0..10),
    };
    (0..count).map(order).collect()
}

// Neither rule is inlined into the loop that times it, as it would not be into a service.
#[inline(never)]
pub fn plain_price(
    &Order {
        qty,
        unit,
        vip,
        years,
    }: &Order,
) -> Option<i64> {
    let subtotal = qty.checked_mul(unit)?;
    let rate = if vip {
        15
    } else if years >= 5 {
        10
    } else if qty > 100 {
        5
    } else {
        0
    };
    let net = subtotal.checked_sub(subtotal.checked_mul(rate)? / 100)?;
    net.checked_add(net.checked_mul(20)? / 100)
}

#[inline(never)]
pub fn price(
    &Order {
        qty,
        unit,
        vip,
        years,
    }: &Order,
) -> Audited<i64> {
    cau! { !{
        let subtotal = qty * unit;
        let rate = if vip { 15 } else if years >= 5 { 10 } else if qty > 100 { 5 } else { 0 };
        let net = subtotal - subtotal * rate / 100;
        net + net * 20 / 100
    } }
    .unwrap()
}

#[derive(Data)]
pub struct Item {
    pub sku: String,
    pub qty: u32,
    pub cents: i64,
}

pub type Rates = std::collections::HashMap<String, i64>;

pub fn items() -> (Vec<Item>, Rates) {
    let items: Vec<Item> = (0..100)
        .map(|n| Item {
            sku: format!("SKU-{n:05}"),
            qty: 1 + n % 7,
            cents: 199 + i64::from(n) * 13,
        })
        .collect();
    let rates = items
        .iter()
        .map(|item| (item.sku.clone(), item.cents % 21))
        .collect();
    (items, rates)
}

pub fn plain_invoice(items: &[Item], mut rate: impl FnMut(&str) -> i64) -> Option<i64> {
    items.iter().try_fold(0, |sum: i64, item| {
        sum.checked_add(
            item.cents
                .checked_mul(item.qty.into())?
                .checked_mul(rate(&item.sku).checked_add(100)?)?
                / 100,
        )
    })
}

/// The least that any snapshot must do: copy the items and the answers into flat buffers.
pub fn copied_invoice(items: &[Item], rate: impl Fn(&str) -> i64) -> Option<i64> {
    let mut words: Vec<i64> = Vec::with_capacity(4 * items.len());
    let mut text: String = String::with_capacity(16 * items.len());
    for item in items {
        text.push_str(&item.sku);
        words.extend([text.len() as i64, item.qty.into(), item.cents]);
    }
    let sum: Option<i64> = plain_invoice(items, |sku| {
        let answer: i64 = rate(sku);
        words.push(answer);
        answer
    });
    black_box((words, text));
    sum
}

/// That, with what a record needs besides: a tag for each word, fuel, and a fingerprint of the calls.
pub fn noted_invoice(items: &[Item], rate: impl Fn(&str) -> i64) -> Option<i64> {
    let mut words: Vec<(u8, i64)> = Vec::with_capacity(5 * items.len());
    let mut text: String = String::with_capacity(16 * items.len());
    for item in items {
        text.push_str(&item.sku);
        words.extend([
            (2, 0),
            (0, item.cents),
            (0, item.qty.into()),
            (1, text.len() as i64),
        ]);
    }
    let (mut fuel, mut calls): (u64, u64) = black_box((u64::MAX, 0));
    let sum: Option<i64> = plain_invoice(items, |sku| {
        fuel = fuel.checked_sub(32).expect("enough fuel");
        calls = (calls.rotate_left(29) ^ sku.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let answer: i64 = rate(sku);
        words.push((0, answer));
        answer
    });
    black_box((words, text, fuel, calls));
    sum
}

pub fn invoice(items: &[Item], rate: impl Fn(&str) -> i64) -> Audited<i64> {
    cau! { !{ items.iter().map(|item| item.cents * item.qty * (rate(&item.sku) + 100) / 100).sum() } }.unwrap()
}

/// A host function that does next to nothing, so that the cost of recording shows.
#[inline(never)]
pub fn trivial_rate(sku: &str) -> i64 {
    black_box(sku.len() as i64)
}

/// (2 + 3)^(2 × 3) = 15,625 in Church numerals, as the number of times that it applies the identity.
pub fn church() -> Value {
    cau! { #![untyped] !{
        (λplus. λtimes. λtwo. λthree. (times two three) (plus two three) (λx. x) (λy. y))
            (λm. λn. λf. λx. m f (n f x))
            (λm. λn. λf. m (n f))
            (λf. λx. f (f x))
            (λf. λx. f (f (f x)))
    } }
    .unwrap()
}

pub fn chain(length: i64) -> Audited<i64> {
    (0..length).fold(cau! { !{ 0 } }.unwrap(), |unit, _| {
        cau! { !{ let! x = unit; x + 1 } }.unwrap()
    })
}
