use std::collections::HashMap;

use cau::{Data, audited};

use crate::money::Money;

/// Where each band starts, in cents, and its rate. The highest comes first.
const BANDS: [(i64, u32); 2] = [(150_000, 30), (50_000, 15)];

#[derive(Data, Debug, Clone, Copy, PartialEq)]
pub enum TaxCode {
    Standard,
    Exempt,
}

/// Stands for a service. It is not `Data`, so only what it answers is recorded.
pub struct TaxOffice(HashMap<u32, TaxCode>);

impl TaxOffice {
    pub fn with_codes<const N: usize>(codes: [(u32, TaxCode); N]) -> Self {
        Self(codes.into())
    }

    pub fn code_of(&self, number: u32) -> Option<TaxCode> {
        self.0.get(&number).copied()
    }
}

#[audited]
pub fn income_tax(taxable: Money, code: TaxCode) -> Money {
    if code == TaxCode::Exempt {
        return Money::ZERO;
    }
    let (mut due, mut rest) = (Money::ZERO, taxable.0);
    for (floor, percent) in BANDS {
        if rest > floor {
            due += Money::cents(rest - floor).percent(percent);
            rest = floor;
        }
    }
    due
}
