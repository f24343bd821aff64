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

/// The least that `audit!` must do for C, by hand. Only a function knows the types of its
/// parameters, so it has to be told through its thread, and to hand its arguments back the same way.
pub mod by_hand {
    use std::cell::Cell;

    use super::{Order, plain};

    thread_local! {
        /// The function that is to note its arguments, or 0.
        static CALLEE: Cell<u64> = const { Cell::new(0) };
        static ARGUMENTS: Cell<[i64; 4]> = const { Cell::new([0; 4]) };
    }

    /// As many bytes as a unit has.
    pub struct Kept {
        pub value: i64,
        _words: [i64; 16],
    }

    #[inline(never)]
    fn price(order: &Order) -> i64 {
        if CALLEE.replace(0) == 1 {
            ARGUMENTS.set([order.qty, order.unit, order.vip.into(), order.years]);
        }
        plain::price(order)
    }

    #[inline(never)]
    pub fn kept_price(order: &Order) -> Kept {
        CALLEE.set(1);
        let (value, mut words): (i64, [i64; 16]) = (price(order), [0; 16]);
        words[..4].copy_from_slice(&ARGUMENTS.get());
        words[4] = value;
        Kept {
            value,
            _words: words,
        }
    }
}
