//! Blocks among the user's own names, macros, methods, generics and futures.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use cau::{Audited, Data, Error, cau};

#[derive(Data, Debug, PartialEq)]
struct Order {
    qty: u32,
    price: i64,
}

#[derive(Data)]
enum Tier {
    Basic,
    Gold(u8),
}

/// Uses each name as an input, a variable, a parameter, a pattern, a host closure and a `fn`.
macro_rules! in_every_role {
    ($($name:ident)*) => {$({
        let pair = (Tier::Gold(2), [1, 2]);
        let same = |n: i64| n;
        {
            let $name = 5;
            check!(17, { same($name) + pair.1.iter().map(|n| n * $name).sum::<i64>() - 3 });
            check!(6, { let f = |n: i64| n + $name; None.unwrap_or_else(|| f(1)) });
        }
        check!(9, { let $name = 3; let f = |$name: i64| same($name) * $name; f($name) });
        check!(4, { match pair.0 { Tier::Gold($name) if $name > 1 => $name * $name, _ => 0 } });
        check!(3, {
            fn $name(n: i64, total: i64) -> i64 { if n == 0 { total } else { $name(n - 1, total + n) } }
            let f = $name;
            f(2, 0)
        });
        check!(0, { fn down($name: i64) -> i64 { if $name == 0 { 0 } else { down($name - 1) } } down(2) });
        let $name = |n: i64| n + 1;
        check!(5, { $name(1) + [2].map($name)[0] });
    })*};
}

#[test]
fn names_of_generated_code_are_free_to_use() {
    in_every_role!(cx value site result call depth _depth answer it cau_native);
    const SITE: i64 = 1;
    let (fast, limits, whole, scrutinee, probe, items, source, function, _input0) =
        (1, 2, 3, 4, 5, 6, 7, 8, 9);
    check!(46, {
        let (a, b) = (fast + limits, whole);
        let f = |n: i64| n + function;
        match Tier::Basic { Tier::Basic => f(a + b + scrutinee + probe), _ => 0 }
            + [SITE].iter().map(|n| n + items + source + _input0).sum::<i64>()
    });
}

#[test]
fn a_fragment_keeps_its_precedence() {
    macro_rules! tripled {
        ($e:expr) => {
            check!((9, -3, 3, 7), { ($e * 3, -$e, $e.abs(), 10 - $e) })
        };
    }
    macro_rules! forwarded {
        ($e:expr) => {
            tripled!($e)
        };
    }
    tripled!(1 + 2);
    forwarded!(5 - 2);
}

#[test]
fn every_kind_of_fragment_is_read() {
    macro_rules! rule {
        ($name:ident, $ty:ty, $pat:pat, $block:block, $literal:literal, $host:path, $record:path, $stmt:stmt, $item:item, $call:expr, $lambda:expr) => {
            check!((3, 2, -5, 4, 7, 6, 8), {
                $item
                $stmt;
                let $name: $ty = Some(2);
                let matched = match $name { $pat => $block, _ => 0 };
                let tested = match -5 { $literal => $name.unwrap_or(0), _ => 0 };
                let unit = !$block;
                let! opened = unit;
                (matched, tested, $literal, $host(-4), $record { qty: 7, price: 0 }.qty, $call + opened, $lambda(4))
            })
        };
    }
    rule!(
        qty, Option<u8>, Some(1 | 2) | None, { 1 + 2 }, -5, i64::wrapping_abs, self::Order,
        let one = 1, fn third(n: i64) -> i64 { n * 3 }, third(one), |n: i64| n * 2
    );
}

#[test]
fn a_fragment_is_an_argument_and_a_function() {
    macro_rules! applied {
        ($function:expr, $argument:expr) => {
            check!((6, 6), { let twice = |n: i64| n * 2; (twice $argument, $function($argument)) })
        };
    }
    let double = |n: i64| n * 2;
    applied!(double, 1 + 2);
}

#[test]
fn variables_of_one_name_from_two_expansions_differ() {
    macro_rules! bound_inside {
        ($e:expr) => {
            check!(110, {
                let x = 10;
                x + $e
            })
        };
    }
    macro_rules! two_inputs {
        ($other:ident) => {{
            let x = 1;
            check!((1, 100), { (x, $other) })
        }};
    }
    macro_rules! two_in_a_pattern {
        ($other:ident) => {
            check!((1, 2), {
                let (x, $other) = (1, 2);
                (x, $other)
            });
            check!((1, 2), {
                match (Tier::Gold(1), Tier::Gold(2)) {
                    (Tier::Gold(x), Tier::Gold($other)) => (x, $other),
                    _ => (0, 0),
                }
            });
        };
    }
    let x = 100;
    bound_inside!(x);
    two_inputs!(x);
    two_in_a_pattern!(x);
}

impl Order {
    const FEE: i64 = 5;

    fn rebate(&self) -> i64 {
        self.price / 10
    }

    fn total(&self) -> Result<Audited<i64>, Error> {
        cau! { !{ self.qty * (self.price - Self::rebate(self)) + Self::FEE } }
    }

    fn doubled(self) -> Result<Self, Error> {
        cau! { Order { qty: self.qty * 2, ..self } }
    }

    fn grow(&mut self) -> Result<(), Error> {
        self.price = cau! { self.price + 1 }?;
        Ok(())
    }
}

#[test]
fn methods_read_self() {
    let mut order = Order { qty: 2, price: 99 };
    order.grow().unwrap();
    let total = order.total().unwrap();
    total.trail().unwrap();
    assert_eq!(*total.value(), 185);
    assert_eq!(order.doubled().unwrap(), Order { qty: 4, price: 100 });
}

#[test]
fn one_block_serves_every_instance_of_a_generic_function() {
    fn count<T: Data>(items: &[T], wanted: &T) -> Audited<i64> {
        cau! { !{ items.iter().filter(|item| item == wanted).count() } }.unwrap()
    }
    fn scaled<const N: usize>(weigh: impl Fn(i64) -> i64) -> Audited<i64> {
        cau! { !{ weigh(N) } }.unwrap()
    }
    let units = [
        count(&[1_u8, 2, 1], &1),
        count(&["a", "b"], &"b"),
        count(&[Tier::Basic], &Tier::Gold(1)),
        scaled::<2>(|n| n * 2),
        scaled::<3>(|n| -n),
    ];
    for (unit, expected) in units.iter().zip([2, 1, 0, 4, -3]) {
        unit.trail().unwrap();
        assert_eq!(*unit.value(), expected);
    }
}

#[test]
fn a_unit_is_held_across_await_in_a_task_on_another_thread() {
    let task = async {
        let first = cau! { !{ 20 + 1 } }?;
        // The block's temporaries live until the end of this statement.
        let second = std::future::ready(cau! { !{ let! x = first; x * 2 } }?).await;
        second.trail()?;
        Ok::<_, Error>((first.into_value(), second.into_value()))
    };
    let spawned = std::thread::spawn(|| pin!(task).poll(&mut Context::from_waker(Waker::noop())));
    assert!(matches!(spawned.join().unwrap(), Poll::Ready(Ok((21, 42)))));
}
