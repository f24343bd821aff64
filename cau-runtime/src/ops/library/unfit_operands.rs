//! A program from a file can call any operation on any values. None may panic, or run for free.

use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;

use cau_syntax::IntType;

use super::adaptors::{KINDS, state};
use super::{Call, Row, Runner, tables};
use crate::base::fault::Fallible;
use crate::base::limits::{Budget, Limits};
use crate::program::routine::{Sort, Standard, Ty};
use crate::program::shape;
use crate::value::{Datum, Place};

const CALLS_PER_NAME: usize = 300;
const OWNERS: &str = "i8 i128 u8 u128 f32 f64 bool char String Decimal Ordering Vec Option Result Range Iterator std";
const RESULTS: &str =
    "_ u8 f32 String Vec<u8> Option<i128> Result<u128,_> Tuple<Vec<u8>,Tuple<String,Vec<u8>>>";

/// Its functions and its answers give any value.
struct Stub {
    budget: Budget,
    seed: u64,
}

impl Stub {
    fn below(&mut self, end: usize) -> usize {
        self.seed = self
            .seed
            .wrapping_mul(0x5851_f42d_4c95_7f2d)
            .wrapping_add(1);
        (self.seed >> 33) as usize % end
    }

    fn number(&mut self) -> Datum {
        let edges = [
            0,
            1,
            2,
            3,
            -1,
            37,
            128,
            u32::MAX.into(),
            u64::MAX.into(),
            i128::MIN,
            i128::MAX,
        ];
        edges
            .get(self.below(12))
            .map_or(Datum::Big(u128::MAX), |&own| Datum::Int(own))
    }

    /// `family` makes the operands of a call alike, so that some calls get far.
    fn value(&mut self, family: usize, depth: usize) -> Datum {
        let kinds = if depth < 3 { 10 } else { 4 };
        let kind = if self.below(3) > 0 && family < kinds {
            family
        } else {
            self.below(kinds)
        };
        let inner = |own: &mut Self| own.value(0, depth + 1);
        match kind {
            0 => self.number(),
            1 => ["", "aß, a", "-1.5", "ß"][self.below(4)].into(),
            2 => [f64::NAN, -0.0, 1e300, 0.5][self.below(4)].into(),
            3 => {
                let all: [Datum; 5] = [
                    true.into(),
                    false.into(),
                    'ß'.into(),
                    ().into(),
                    None::<()>.into(),
                ];
                all[self.below(5)].clone()
            }
            4 => Datum::list((0..self.below(4)).map(|_| inner(self)).collect()),
            5 => Place::holding(self.value(4, depth + 1)).into(),
            6 => Some(inner(self)).into(),
            7 => {
                let shape = [shape::RANGE, shape::RANGE_INCLUSIVE][self.below(2)];
                Datum::data(shape, vec![inner(self), inner(self)])
            }
            #[cfg(feature = "decimal")]
            8 => super::decimal::new(
                [0, -15, (1 << 96) - 1][self.below(3)],
                [0, 28][self.below(2)],
            )
            .unwrap_or(().into()),
            _ => state(
                KINDS[self.below(KINDS.len())],
                self.value(9, depth + 1),
                inner(self),
                inner(self),
            ),
        }
    }
}

impl Runner for Stub {
    fn budget(&self) -> &Budget {
        &self.budget
    }

    fn apply(&mut self, _: &Datum, _: &[Datum]) -> Fallible<Datum> {
        self.round()?;
        Ok(self.value(3, 1))
    }

    fn round(&mut self) -> Fallible<()> {
        self.budget.check(self.budget.spend(16))
    }

    fn overflow(&mut self) -> Fallible<()> {
        Ok(())
    }

    fn answer(&mut self) -> Fallible<Datum> {
        Ok(self.value(6, 1))
    }

    fn answer_or(&mut self, _: &Datum) -> Fallible<Datum> {
        self.answer()
    }

    fn leaves_zero_open(&mut self) {}

    fn open(&mut self, unit: &Datum) -> Fallible<Datum> {
        Ok(unit.clone())
    }

    fn note(&mut self, _: &str, _: &Datum) {}
}

/// Says whether the call gave a value.
fn call(owner: Sort, row: &Row, name: &str, seed: u64) -> bool {
    let budget = Budget::new(&Limits::DEFAULT.fuel(200).value_size(1000));
    let mut stub = Stub { budget, seed };
    let results = Vec::from_iter(RESULTS.split(' '));
    let op = Standard {
        name: name.into(),
        owner: Ty {
            sort: owner,
            arguments: vec![Ty::of(Sort::Int(IntType::U8))],
        },
        result: Ty::parse(results[stub.below(results.len())]).unwrap(),
        is_confirmed: false,
        template: "{0:+#07x}{0:ß^9.2}".into(),
        row: OnceLock::new(),
    };
    let family = stub.below(10);
    let operand = |letter: &u8| stub.value(if *letter == b'n' { 0 } else { family }, 0);
    let letters = if name == "format" {
        b"v"
    } else {
        row.letters()
    };
    let operands = letters.iter().map(operand).collect();
    (row.run)(&mut Call {
        runner: &mut stub,
        op: &op,
        operands,
    })
    .is_ok()
}

#[test]
fn no_operation_panics() {
    let (mut panicked, mut values, mut calls) = (Vec::new(), 0, 0);
    for owner in OWNERS.split(' ').map(|name| Sort::named(name).unwrap()) {
        for row in tables(owner).into_iter().flatten() {
            for name in row.names.split_whitespace() {
                let seeds = calls..calls + CALLS_PER_NAME;
                calls = seeds.end;
                let all = || {
                    seeds
                        .filter(|&seed| call(owner, row, name, seed as u64))
                        .count()
                };
                match panic::catch_unwind(AssertUnwindSafe(all)) {
                    Ok(count) => values += count,
                    Err(_) => panicked.push(format!("{}::{name}", owner.name())),
                }
            }
        }
    }
    assert_eq!(panicked, [""; 0]);
    assert!(
        values * 10 > calls,
        "only {values} of {calls} calls got past their checks"
    );
}
