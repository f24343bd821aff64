//! A rule of fifty lines, with a large input.

use std::collections::BTreeMap;

use cau::{Data, Record, audit, audited};

#[derive(Data)]
pub struct Debt {
    lender: String,
    monthly: u32,
    is_overdue: bool,
}

#[derive(Data)]
#[allow(dead_code)]
pub enum Work {
    Employed { months: u32 },
    Freelance { years: u32 },
    Retired,
    Unemployed,
}

#[derive(Data)]
pub struct Applicant {
    name: String,
    street: String,
    country: String,
    age: u32,
    income: u32,
    work: Work,
    debts: Vec<Debt>,
    balances: Vec<i64>,
}

#[derive(Data)]
pub enum Decision {
    Approved { monthly: u32, percent: u32 },
    Declined(String),
}

fn credit_score(name: &str) -> u32 {
    650 + name.len() as u32
}

// The page prints this function as it stands here, but for its types.
#[audited]
fn decide(applicant: &Applicant, amount: u32, rates: &BTreeMap<String, u32>) -> Decision {
    if applicant.age < 18 {
        return Declined("too young".to_string());
    }
    let Some(base) = rates.get(&applicant.country) else {
        return Declined("country not served".to_string());
    };
    let margin = match applicant.work {
        Employed { months, .. } if months >= 24 => 1,
        Employed { .. } | Retired => 2,
        Freelance { years, .. } => {
            let discount = years.min(3);
            6 - discount
        }
        Unemployed => return Declined("no regular income".to_string()),
    };
    let percent = base + margin;
    let mut total = amount;
    for _ in 0..5 {
        total += total * percent / 100;
    }
    let monthly = total / 60;
    let overdue = applicant
        .debts
        .iter()
        .filter(|debt| debt.is_overdue && debt.monthly > 25)
        .count();
    let mut owed = 0;
    for debt in &applicant.debts {
        owed += debt.monthly;
    }
    let burden = (owed + monthly) * 100 / applicant.income;
    let ceiling = if applicant.age < 25 { 30 } else { 40 };
    let has_savings = applicant.balances.iter().any(|balance| *balance > 5000);
    if credit_score(&applicant.name) < 600 {
        Declined("credit score".to_string())
    } else if overdue > 0 && !has_savings {
        Declined("an overdue debt".to_string())
    } else if burden > ceiling
        && (applicant.income < 8000 || applicant.debts.len() > 300)
        && amount > applicant.income * 2
    {
        Declined("repayments too high".to_string())
    } else {
        Approved { monthly, percent }
    }
}

use Decision::{Approved, Declined};
use Work::{Employed, Freelance, Retired, Unemployed};

/// Declined for one overdue debt among 200.
pub fn loan() -> Record {
    let debt = |n: u32| Debt {
        lender: format!("Lender {n}"),
        monthly: if n == 117 { 140 } else { 3 },
        is_overdue: n == 117,
    };
    let applicant = Applicant {
        name: "नेहा शर्मा".into(),
        street: "רחוב הרצל 12".into(),
        country: "DE".into(),
        age: 34,
        income: 4_200,
        work: Employed { months: 14 },
        debts: (0..200).map(debt).collect(),
        balances: (0..365).map(|day| 900 + day * 7 % 400).collect(),
    };
    let rates = ["AT", "BE", "DE", "ES", "FR", "IT", "NL", "PT"]
        .map(String::from)
        .into_iter()
        .zip(2..)
        .collect();
    audit!(decide(&applicant, 12_000, &rates)).unwrap().record()
}
