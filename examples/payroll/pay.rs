use cau::{Data, audited};

use crate::money::Money;
use crate::tax::{TaxOffice, income_tax};

const WEEK: u32 = 40;
const LEGAL_MAXIMUM: u32 = 60;

#[derive(Data)]
pub enum Contract {
    Hourly { rate: Money },
    Salaried(Money),
}

#[derive(Data)]
pub struct Employee {
    pub number: u32,
    pub contract: Contract,
    pub pension_percent: Option<u32>,
    #[cau(skip)]
    pub iban: String,
}

#[derive(Data)]
pub struct Timesheet {
    pub weeks: Vec<u32>,
}

#[derive(Data, Debug, PartialEq)]
pub struct Payslip {
    pub gross: Money,
    pub tax: Money,
    pub net: Money,
}

#[derive(Data, Debug, PartialEq)]
pub enum Refusal {
    TooManyHours { week: usize },
    NoTaxCode,
    BadAccount,
}

fn is_account(iban: &str) -> bool {
    iban.chars().filter(char::is_ascii_alphanumeric).count() >= 15
}

#[audited]
impl Contract {
    fn gross(&self, sheet: &Timesheet) -> Result<Money, Refusal> {
        let rate = match self {
            Self::Salaried(salary) => return Ok(*salary),
            Self::Hourly { rate } => *rate,
        };
        let mut gross = Money::ZERO;
        for (index, &hours) in sheet.weeks.iter().enumerate() {
            if hours > LEGAL_MAXIMUM {
                return Err(Refusal::TooManyHours { week: index + 1 });
            }
            let overtime = hours.saturating_sub(WEEK);
            gross += rate.percent(hours * 100 + overtime * 50);
        }
        Ok(gross)
    }
}

#[audited]
pub fn payslip(
    employee: &Employee,
    sheet: &Timesheet,
    office: &TaxOffice,
) -> Result<Payslip, Refusal> {
    if !is_account(&employee.iban) {
        return Err(Refusal::BadAccount);
    }
    let gross = employee.contract.gross(sheet)?;
    let pension = gross.percent(employee.pension_percent.unwrap_or(0));
    let code = office.code_of(employee.number).ok_or(Refusal::NoTaxCode)?;
    let tax = income_tax(gross - pension, code);
    Ok(Payslip {
        gross,
        tax,
        net: gross - pension - tax,
    })
}
