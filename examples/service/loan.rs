//! The rule, and the bureau that it asks when it has to.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use cau::{Data, audited};
use serde::{Deserialize, Serialize};

#[derive(Data, Deserialize)]
pub struct Application {
    pub customer: u32,
    age: u8,
    income: u32,
    amount: u32,
    months: u32,
    /// The customer's consent to a lookup. It goes to the bureau, and into no record.
    #[cau(skip)]
    token: String,
}

#[derive(Data, Serialize, Clone, Debug, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    Approved { monthly: u32 },
    Declined(String),
}

/// Stands in for the client of another service.
#[derive(Default)]
pub struct Bureau {
    pub lookups: AtomicU32,
}

impl Bureau {
    async fn score(&self, customer: u32, token: &str) -> Option<u32> {
        self.lookups.fetch_add(1, Ordering::Relaxed);
        tokio::time::sleep(Duration::from_millis((customer % 20).into())).await;
        (!token.is_empty()).then_some(500 + customer % 300)
    }
}

#[audited]
fn instalment(amount: u32, months: u32) -> u32 {
    (amount + amount / 100 * 6).div_ceil(months)
}

#[audited]
pub async fn decide(application: &Application, bureau: &Bureau) -> Decision {
    if application.age < 18 {
        return Decision::Declined("too young".to_string());
    }
    let monthly = instalment(application.amount, application.months);
    if monthly > application.income / 3 {
        return Decision::Declined("not affordable".to_string());
    }
    match bureau.score(application.customer, &application.token).await {
        Some(score) if score >= 600 => Decision::Approved { monthly },
        Some(_) => Decision::Declined("low score".to_string()),
        None => Decision::Declined("no consent".to_string()),
    }
}
