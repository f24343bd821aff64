//! A library with audited functions, in a style that strict lints accept.

use audit::{Data, audited};

const VAT_PERCENT: u64 = 19;

#[derive(Data, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Plan {
    Free,
    Seats(u32),
}

#[derive(Data, Debug, Clone)]
pub struct Account {
    pub plan: Plan,
    pub credits: Vec<u64>,
    #[cau(skip)]
    pub card: String,
}

#[audited]
impl Account {
    #[must_use]
    pub fn net(&self) -> Option<u64> {
        let Plan::Seats(seats) = self.plan else {
            return Some(0);
        };
        let mut due = u64::from(seats).checked_mul(900)?;
        for credit in &self.credits {
            due = due.saturating_sub(*credit);
        }
        Some(due)
    }

    pub fn spend(&mut self) {
        self.credits.retain(|credit| *credit > 100);
    }
}

#[audited]
#[must_use]
pub fn gross(net: u64) -> u64 {
    net + net * VAT_PERCENT / 100
}

#[audited]
pub async fn later<T: Data + Send>(value: T) -> T {
    std::future::ready(value).await
}
