//! Appends loan decisions to a log, for the `cau` command to verify and explain.
//!
//! The log is `decisions.jsonl`, or the path given as an argument.

use cau::{Audited, Data, Error, Log, cau};

#[derive(Data)]
struct Applicant {
    id: String,
    age: u8,
    income: u32,
    repayments: Vec<u32>,
}

fn credit_score(id: &str) -> u16 {
    if id == "A-103" { 580 } else { 720 }
}

fn monthly_rate(amount: u32, months: u32) -> Result<Audited<i64>, Error> {
    cau! { !{
        let interest = amount * 6 / 100;
        (amount + interest) / months
    } }
}

fn decide(applicant: &Applicant, rate: &Audited<i64>) -> Result<Audited<String>, Error> {
    cau! { !{
        let! new_repayment = rate;
        let owed = applicant.repayments.iter().sum::<i64>() + new_repayment;
        let burden = owed * 100 / applicant.income;
        if applicant.age >= 18 && burden <= 35 && credit_score(&applicant.id) >= 600 {
            "approved"
        } else {
            note("refer to an adviser", "declined")
        }
    } }
}

fn main() -> Result<(), Error> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "decisions.jsonl".into());
    let applicants = [
        ("A-101", 34, 4_200, vec![250]),
        ("A-102", 51, 2_100, vec![300, 180]),
        ("A-103", 27, 3_900, vec![]),
        ("A-104", 19, 0, vec![]),
    ];
    let rate = monthly_rate(12_000, 36)?;

    let mut log = Log::open(&path)?;
    for (id, age, income, repayments) in applicants {
        let applicant = Applicant {
            id: id.into(),
            age,
            income,
            repayments,
        };
        // A failure accounts for itself too.
        let record = match decide(&applicant, &rate) {
            Ok(decision) => decision.record(),
            Err(error) => error.record().ok_or(error)?,
        };
        log.append(&record)?;
    }
    log.sync()?;
    println!("wrote {path}; its head is {}", log.head());
    Ok(())
}
