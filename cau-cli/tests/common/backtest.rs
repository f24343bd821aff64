//! A rule, its successor, and a log of the first.

use cau::{Data, Record, audit, audited};

use super::{Desk, text};

#[derive(Data)]
struct Applicant {
    age: u8,
    income: u32,
}

fn has_guarantor(age: u8) -> bool {
    age.is_multiple_of(2)
}

pub fn old(age: u8, income: u32) -> Record {
    #[audited]
    fn decide(applicant: &Applicant) -> &'static str {
        if applicant.age >= 18 && applicant.income >= 2500 {
            "approved"
        } else {
            "declined"
        }
    }
    audit!(decide(&Applicant { age, income })).unwrap().record()
}

pub fn new(age: u8, income: u32) -> Record {
    #[audited]
    fn decide(applicant: &Applicant) -> &'static str {
        if applicant.age >= 70 && !has_guarantor(applicant.age) {
            return "referred";
        }
        if applicant.age >= 21 && applicant.income >= 2200 {
            "approved"
        } else {
            "declined"
        }
    }
    audit!(decide(&Applicant { age, income })).unwrap().record()
}

/// Writes the files `log` and `rule`, and gives each entry's age and income.
pub fn prepared(desk: &Desk) -> Vec<(u8, u32)> {
    let incomes = |age| (20..30).map(move |hundreds| (age, hundreds * 100));
    let applicants = Vec::from_iter((16..72).flat_map(incomes));
    desk.log(applicants.iter().map(|&(age, income)| old(age, income)));
    std::fs::write(desk.path("rule"), text(&new(0, 0))).unwrap();
    applicants
}
