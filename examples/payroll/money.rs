use std::ops::{AddAssign, Sub};

use cau::{Data, audited};

#[derive(Data, Debug, Clone, Copy, PartialEq)]
pub struct Money(pub i64);

#[audited]
impl Money {
    pub const ZERO: Self = Self(0);

    pub fn cents(cents: i64) -> Self {
        Self(cents)
    }

    /// Rounds half up.
    pub fn percent(self, percent: u32) -> Self {
        Self((self.0 * i64::from(percent) + 50) / 100)
    }
}

#[audited]
impl AddAssign for Money {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

#[audited]
impl Sub for Money {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}
