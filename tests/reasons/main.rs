//! `depends_on`, `why` and `what_if`, from a file alone.
#![cfg(all(feature = "audited", feature = "records"))]

use cau::{Audited, Data, Record, audited};

mod dependence;
mod what_if;
mod why;

#[derive(Data, Debug, Clone)]
struct Debt {
    monthly: u32,
    lender: String,
}

#[derive(Data, Debug, Clone, Copy, PartialEq)]
enum Status {
    Employed,
    Retired,
}

#[derive(Data, Debug, Clone)]
struct Applicant {
    id: u32,
    age: u8,
    income: u32,
    status: Status,
    debts: Vec<Debt>,
}

#[derive(Data, Debug, Clone, PartialEq)]
enum Decision {
    Approved,
    Declined(String),
}

fn applicant(age: u8, income: u32) -> Applicant {
    let debts = [(300, "Ada"), (650, "Bo")].map(|(monthly, lender)| Debt {
        monthly,
        lender: lender.into(),
    });
    Applicant {
        id: 17,
        age,
        income,
        status: Status::Employed,
        debts: debts.into(),
    }
}

fn score(id: u32) -> u32 {
    600 + id * 5
}

#[audited]
fn decide(applicant: &Applicant) -> Decision {
    if applicant.age < 18 {
        return Decision::Declined("age".into());
    }
    let mut owed = 0;
    for debt in &applicant.debts {
        owed += debt.monthly;
    }
    if applicant.income < owed * 3 {
        return Decision::Declined("income".into());
    }
    Decision::Approved
}

#[track_caller]
fn filed<T>(unit: Result<Audited<T>, cau::Error>) -> Record {
    let mut file = Vec::new();
    unit.map_or_else(|error| error.record().unwrap(), |own| own.record())
        .write(&mut file)
        .unwrap();
    Record::read(&file[..]).unwrap()
}
