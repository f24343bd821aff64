//! More blocks, shaped like the rules that people write, each beside the same in plain Rust.

use std::hint::black_box;

use cau::{Audited, Data, cau};

pub const CHOOSE: (i64, i64) = (22, 11);
pub const CHOOSE_CALLS: u64 = 1_410_863;

pub fn plain_choose(n: i64, k: i64) -> Option<i64> {
    if k == 0 || k == n {
        return Some(1);
    }
    plain_choose(n.checked_sub(1)?, k.checked_sub(1)?)?
        .checked_add(plain_choose(n.checked_sub(1)?, k)?)
}

pub fn choose(n: i64, k: i64) -> Audited<i64> {
    cau! { !{
        fn choose(n: i64, k: i64) -> i64 {
            if k == 0 || k == n { 1 } else { choose(n - 1, k - 1) + choose(n - 1, k) }
        }
        choose(n, k)
    } }
    .unwrap()
}

#[derive(Clone, Copy, Data)]
pub struct Parcel {
    pub grams: u32,
    pub km: u32,
    pub express: bool,
}

pub fn parcels(count: usize) -> Vec<Parcel> {
    let mut random = fastrand::Rng::with_seed(2);
    let parcel = |_| Parcel {
        grams: random.u32(50..30_000),
        km: random.u32(1..2_000),
        express: random.u8(..4) == 0,
    };
    (0..count).map(parcel).collect()
}

#[inline(never)]
pub fn plain_postage(parcel: &Parcel) -> Option<i64> {
    let base: i64 = match parcel.grams {
        0..=999 => 390,
        1_000..=9_999 => 690,
        _ => 1_490,
    };
    let cents: i64 = base.checked_add(i64::from(parcel.km).checked_mul(3)? / 10)?;
    Some(if parcel.express {
        cents.checked_mul(2)?
    } else {
        cents
    })
}

#[inline(never)]
pub fn postage(parcel: &Parcel) -> Audited<i64> {
    cau! { !{
        let base = match parcel.grams { 0..=999 => 390, 1_000..=9_999 => 690, _ => 1_490 };
        let cents = base + parcel.km as i64 * 3 / 10;
        if parcel.express { cents * 2 } else { cents }
    } }
    .unwrap()
}

#[derive(Clone, Data)]
pub struct Applicant {
    pub name: String,
    pub country: String,
    pub debts: Vec<i64>,
    pub income: i64,
}

pub fn applicants(count: usize) -> Vec<Applicant> {
    let mut random = fastrand::Rng::with_seed(3);
    let applicant = |number: usize| Applicant {
        name: format!("Applicant {number}"),
        country: ["DE", "FR", "NL"][random.usize(..3)].into(),
        debts: (0..random.usize(1..6))
            .map(|_| random.i64(0..900))
            .collect(),
        income: random.i64(1_000..9_000),
    };
    (0..count).map(applicant).collect()
}

#[inline(never)]
pub fn plain_credit(applicant: &Applicant) -> Option<i64> {
    let debts: i64 = applicant
        .debts
        .iter()
        .copied()
        .try_fold(0, i64::checked_add)?;
    let factor: i64 = if applicant.country == "DE" { 4 } else { 3 };
    Some(
        applicant
            .income
            .checked_sub(debts)?
            .checked_mul(factor)?
            .max(0),
    )
}

#[inline(never)]
pub fn credit(applicant: &Applicant) -> Audited<i64> {
    cau! { !{
        let debts: i64 = applicant.debts.iter().sum();
        let factor = if applicant.country == "DE" { 4 } else { 3 };
        ((applicant.income - debts) * factor).max(0)
    } }
    .unwrap()
}

#[inline(never)]
fn override_limit(amount: i64) -> i64 {
    black_box(amount / 2)
}

#[inline(never)]
pub fn limit(amount: i64) -> Audited<i64> {
    cau! { !{ if amount > 5_000 { override_limit(amount) } else { amount } } }.unwrap()
}

/// The same calls, and then a query about them.
#[inline(never)]
pub fn limit_with_query(amount: i64) -> Audited<i64> {
    cau! { !{
        let limit = if amount > 5_000 { override_limit(amount) } else { amount };
        if history.contains(override_limit) && limit < 0 { 0 } else { limit }
    } }
    .unwrap()
}

#[inline(never)]
pub fn opened(unit: &Audited<i64>) -> Audited<i64> {
    cau! { !{ let! limit = unit; if limit < 0 { 0 } else { limit } } }.unwrap()
}

/// The same, with a query about the unit.
#[inline(never)]
pub fn opened_with_query(unit: &Audited<i64>) -> Audited<i64> {
    cau! { !{ let! limit = unit; if history.contains(override_limit) && limit < 0 { 0 } else { limit } } }.unwrap()
}
