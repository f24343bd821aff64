//! A, B and C as ordinary functions: once with `#[audited]`, and once without.

use cau::Data;

#[derive(Clone, Copy, Data)]
pub struct Order {
    pub qty: i64,
    pub unit: i64,
    pub vip: bool,
    pub years: i64,
}

macro_rules! functions {
    ($(#[$attribute:meta])?) => {
        use super::Order;

        $(#[$attribute])?
        pub fn fib(n: i64) -> i64 {
            if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
        }

        /// The remainder keeps the compiler from replacing the loop by a formula.
        $(#[$attribute])?
        pub fn sum(n: i64) -> i64 {
            let mut sum: i64 = 0;
            for k in 1..=n {
                sum += k % 1_000;
            }
            sum
        }

        $(#[$attribute])?
        #[inline(never)]
        pub fn price(order: &Order) -> i64 {
            let subtotal: i64 = order.qty * order.unit;
            let rate: i64 = if order.vip { 15 } else if order.years >= 5 { 10 } else if order.qty > 100 { 5 } else { 0 };
            let net: i64 = subtotal - subtotal * rate / 100;
            net + net * 20 / 100
        }
    };
}

pub mod plain {
    functions!();
}

pub mod audited {
    functions!(#[cau::audited]);
}

/// What a unit of C must have, without its tags and with nothing to find out.
pub struct Kept {
    pub value: i64,
    _words: [i64; 16],
}

/// The least that `audit!` could do: call the function, and give its result in as many bytes as a unit has.
#[inline(never)]
pub fn kept_price(order: &Order) -> Kept {
    let (value, mut words): (i64, [i64; 16]) = (audited::price(order), [0; 16]);
    words[..5].copy_from_slice(&[order.qty, order.unit, order.vip.into(), order.years, value]);
    Kept {
        value,
        _words: words,
    }
}
