//! What these programs need beyond the world of the typed blocks.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Debug;
use std::hash::Hash;

use cau::Data;
use fastrand::Rng;

use super::world::{Cents, Sample, any, called};

pub const ORIGIN: (i64, i64) = (0, 0);

#[derive(Data, Debug, Clone, PartialEq)]
pub struct Tags {
    pub set: BTreeSet<u8>,
}

#[derive(Data, Debug, Clone, PartialEq)]
pub enum Odd {
    View,
    _3G,
    Some(bool),
    None { r#type: u64, out: bool },
}

pub fn echo<T: Debug>(value: T) -> T {
    called("echo", &value);
    value
}

/// The number to the precision of an `f32`.
pub fn rough(number: f64) -> f64 {
    echo(f64::from(number as f32))
}

/// Host functions with the names of built-in ones.
pub mod own {
    use super::{Debug, echo};

    pub fn note<T: Debug>(label: &str, value: T) -> T {
        echo((label, value)).1
    }

    pub fn max<T: Debug>(first: T, second: T) -> T {
        echo((first, second)).0
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Sample for $type {
            fn sample(rng: &mut Rng) -> Self {
                match rng.u8(..12) {
                    0 => Self::MAX - Self::from(rng.bool()),
                    1 => Self::MIN + Self::from(rng.bool()),
                    2 => rng.u128(..) as Self >> rng.u32(..Self::BITS),
                    3 => rng.u8(..128) as Self,
                    4 => Self::try_from(rng.i8(-4..0)).unwrap_or(1),
                    _ => rng.u8(..6) as Self,
                }
            }
        }
    )*};
}

integers!(i8 i16 i32 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: Sample + Ord> Sample for BTreeSet<T> {
    fn sample(rng: &mut Rng) -> Self {
        any::<Vec<T>>(rng).into_iter().collect()
    }
}

impl<T: Sample + Eq + Hash> Sample for HashSet<T> {
    fn sample(rng: &mut Rng) -> Self {
        any::<Vec<T>>(rng).into_iter().collect()
    }
}

impl Sample for Cents {
    fn sample(rng: &mut Rng) -> Self {
        Self(any(rng))
    }
}

impl Sample for Tags {
    fn sample(rng: &mut Rng) -> Self {
        Self { set: any(rng) }
    }
}

impl Sample for Odd {
    fn sample(rng: &mut Rng) -> Self {
        match rng.u8(..4) {
            0 => Self::View,
            1 => Self::_3G,
            2 => Self::Some(any(rng)),
            _ => Self::None {
                r#type: any(rng),
                out: any(rng),
            },
        }
    }
}
