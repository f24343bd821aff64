//! What the generated functions can call, and the values that they get.

use std::cell::RefCell;
use std::fmt::Debug;

use cau::{Data, audited};
use fastrand::Rng;

thread_local! {
    /// The host's answers, and the calls so far.
    static HOST: RefCell<(Rng, Vec<String>)> = const { RefCell::new((Rng::with_seed(0), Vec::new())) };
}

/// Starts the host anew, and gives the calls that it has had.
pub fn restart_host(seed: u64) -> Vec<String> {
    HOST.replace((Rng::with_seed(seed), Vec::new())).1
}

fn log(call: String) {
    HOST.with_borrow_mut(|host| host.1.push(call));
}

pub fn host_value<T: Any + Debug>() -> T {
    let value = HOST.with_borrow_mut(|host| T::any(&mut host.0));
    log(format!("host_value {value:?}"));
    value
}

pub fn host_echo<T: Debug>(value: T) -> T {
    log(format!("host_echo {value:?}"));
    value
}

pub fn host_change<T: Any + Debug>(place: &mut T) {
    log(format!("host_change {place:?}"));
    *place = HOST.with_borrow_mut(|host| T::any(&mut host.0));
}

pub fn host_fussy<T: Debug>(value: T) -> T {
    log(format!("host_fussy {value:?}"));
    assert!(HOST.with_borrow_mut(|host| host.0.u8(..4)) > 0, "not now");
    value
}

#[derive(Clone, Debug, Data)]
pub struct Account {
    pub balance: i64,
    pub marks: Vec<u8>,
    pub pair: (u128, f32),
}

#[derive(Clone, Copy, Debug, Data)]
pub enum Shape {
    Dot,
    Line(i32),
    Box { width: u8, height: i32 },
}

#[derive(Debug, Data)]
pub struct Refusal {
    pub code: u8,
}

#[audited]
impl From<u8> for Refusal {
    fn from(code: u8) -> Self {
        Self { code: code ^ 1 }
    }
}

/// A conversion that is a host call.
impl From<bool> for Refusal {
    fn from(truth: bool) -> Self {
        Self { code: truth.into() }
    }
}

#[audited]
impl Account {
    pub fn pay(&mut self, amount: i64) {
        self.balance -= amount;
    }

    pub fn mark(&mut self, mark: u8) -> Result<(), u8> {
        self.marks.push(mark);
        if self.marks.len() > 3 {
            Err(mark)
        } else {
            Ok(())
        }
    }

    pub fn worth(&self) -> i64 {
        self.balance + host_echo(self.marks.len()) as i64
    }
}

impl Account {
    pub fn host_reset(&mut self) {
        log(format!("host_reset {self:?}"));
        self.marks.clear();
    }
}

pub trait Any {
    fn any(rng: &mut Rng) -> Self;
}

pub fn any<T: Any>(rng: &mut Rng) -> T {
    T::any(rng)
}

macro_rules! values {
    ($([$($generic:ident)*] $type:ty, |$rng:ident| $value:expr;)*) => {$(
        impl<$($generic: Any),*> Any for $type {
            fn any($rng: &mut Rng) -> Self {
                $value
            }
        }
    )*};
}

/// Most values are small, so that most runs get past their first operation.
macro_rules! integers {
    ($($type:ident $module:ident)*) => {$(
        values! {
            [] $type, |rng| match rng.u8(..20) {
                0 => $type::MIN + rng.$type(0..2),
                1 => $type::MAX - rng.$type(0..2),
                2 => rng.$type(..) >> rng.u32(..$type::BITS),
                3 => rng.i8(-3..0) as $type,
                4 => (1 as $type) << rng.u32(..$type::BITS),
                _ => rng.$type(0..5),
            };
        }

        pub mod $module {
            #[cau::audited]
            pub fn raise(place: &mut $type, by: $type) {
                *place += by;
            }

            #[cau::audited]
            pub fn largest(all: &mut Vec<$type>) -> &mut $type {
                all.iter_mut().max().unwrap()
            }

            #[cau::audited]
            pub fn spread(all: &mut [$type], carry: &mut $type) {
                for own in all {
                    raise(own, *carry);
                    *carry = *own;
                }
            }

            #[cau::audited]
            pub fn countdown(own: $type, rounds: u8) -> $type {
                if rounds == 0 { own } else { countdown(own, rounds - 1) * 2 }
            }
        }
    )*};
}

integers!(i8 of_i8 i16 of_i16 i32 of_i32 i64 of_i64 i128 of_i128 isize of_isize);
integers!(u8 of_u8 u16 of_u16 u32 of_u32 u64 of_u64 u128 of_u128 usize of_usize);

macro_rules! floats {
    ($($type:ident $bits:ident)*) => {$(
        values! {
            [] $type, |rng| match rng.u8(..8) {
                0 => [$type::NAN, $type::INFINITY, $type::MIN, $type::MIN_POSITIVE / 4.0, -0.0, 0.0][rng.usize(..6)],
                1 => $type::from_bits(rng.$bits(..)),
                2 | 3 => $type::from(rng.i8(-8..8)) / 2.0,
                _ => rng.$type() * 20.0 - 5.0,
            };
        }
    )*};
}

floats!(f32 u32 f64 u64);

const WORDS: &[&str] = &[
    "", "a", "aa", "aaa", ",", " ", "1", "27", "-", "+", ".5", "0", "_", "true", "ß", "Éb", "\n",
    "\r\n", "\u{a0}", "1e3",
];

values! {
    [] bool, |rng| rng.bool();
    [] char, |rng| rng.choice(['a', 'A', 'f', ',', ' ', '1', '\n', 'ß', 'É', '½', '😀']).unwrap();
    [] String, |rng| (0..rng.usize(..5)).map(|_| WORDS[rng.usize(..WORDS.len())]).collect();
    [] Account, |rng| Account { balance: any(rng), marks: any(rng), pair: any(rng) };
    [] Shape, |rng| [Shape::Dot, Shape::Line(any(rng)), Shape::Box { width: any(rng), height: any(rng) }][rng.usize(..3)];
    [A] Vec<A>, |rng| (0..rng.usize(..7)).map(|_| any(rng)).collect();
    [A] [A; 3], |rng| [any(rng), any(rng), any(rng)];
    [A] Option<A>, |rng| (rng.u8(..4) > 0).then(|| any(rng));
    [A B] Result<A, B>, |rng| if rng.u8(..3) > 0 { Ok(any(rng)) } else { Err(any(rng)) };
    [A B] (A, B), |rng| (any(rng), any(rng));
}

#[cfg(feature = "decimal")]
values! {
    [] rust_decimal::Decimal, |rng| match rng.u8(..8) {
        0 => [Self::MIN, Self::MAX, -Self::ZERO][rng.usize(..3)],
        1 => Self::from_i128_with_scale(rng.i128(..) >> rng.u32(33..128), rng.u32(..29)),
        _ => Self::new(rng.i64(-300..300), rng.u32(..4)),
    };
}
