//! Every operation that a dependency, a compiler or a platform could change gives what version
//! 0.1.0 gave in its default build. `pins.txt` was made by running these tests on that version,
//! but for `decimal rem`, where that version was at times wrong.
#![cfg(feature = "records")]

#[cfg(feature = "decimal")]
mod decimals;
mod floats;
mod former_builds;
mod unicode;

use std::fmt::Debug;

use cau::{Audited, Data, Error};

/// SplitMix64. A crate's generator may change its sequence, and the pins rest on this one.
struct Draw(u64);

impl Draw {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
        mix(
            mix(
                mix(self.0, 30, 0xBF58_476D_1CE4_E5B9),
                27,
                0x94D0_49BB_1331_11EB,
            ),
            31,
            1,
        )
    }

    fn below(&mut self, end: u32) -> u32 {
        (self.bits() % u64::from(end)) as u32
    }
}

/// The outcome as `describe` puts it, once the machine has agreed with the fast path.
fn replayed<T: Data, D: Debug>(
    outcome: Result<Audited<T>, Error>,
    describe: impl Fn(&T) -> D,
) -> String {
    match outcome {
        Ok(unit) => {
            unit.record().verify().unwrap();
            format!("{:?}", describe(unit.value()))
        }
        Err(error) => format!("{:?}", error.kind()),
    }
}

/// The name of some results, and their digest.
fn pin(name: &str, results: impl Iterator<Item = String>) -> String {
    let digest: blake3::Hash = blake3::hash(results.collect::<Vec<String>>().join("\n").as_bytes());
    format!("{name} {}", &digest.to_hex()[..16])
}

fn assert_pinned(group: &str, pins: &[String]) {
    let pinned = include_str!("pins.txt").lines();
    let pinned: Vec<&str> = pinned
        .filter_map(|line| line.strip_prefix(group)?.strip_prefix(' '))
        .collect();
    let changed = pins.iter().filter(|pin| !pinned.contains(&pin.as_str()));
    let changed: String = changed.map(|pin| format!("\n{group} {pin}")).collect();
    assert!(changed.is_empty(), "these results have changed:{changed}");
    assert_eq!(pins.len(), pinned.len());
}

/// A pin for each term, over the cases of its variables.
macro_rules! pins {
    ($variables:pat in $cases:expr, $describe:expr; $($name:ident { $($term:tt)* })*) => {
        [$($crate::pin(stringify!($name), $cases.iter().map(|case| {
            #[allow(unused_variables)]
            let $variables = case.clone();
            $crate::replayed(cau::cau! { !{ $($term)* } }, $describe)
        }))),*]
    };
}
use pins;
