//! A payroll in everyday Rust, over several files. Only `#[audited]` and `Data` were added to it.

mod money;
mod pay;
mod tax;

use cau::audit;

use money::Money;
use pay::{Contract, Employee, Timesheet, payslip};
use tax::{TaxCode, TaxOffice};

fn main() -> Result<(), cau::Error> {
    let office = TaxOffice::with_codes([(17, TaxCode::Standard)]);
    let employee = Employee {
        number: 17,
        contract: Contract::Hourly {
            rate: Money::cents(2150),
        },
        pension_percent: Some(4),
        iban: "DE02 1203 0000 0000 2020 51".into(),
    };
    let sheet = Timesheet {
        weeks: vec![38, 46],
    };

    // A plain call records nothing.
    let plain = payslip(&employee, &sheet, &office);
    let unit = audit!(payslip(&employee, &sheet, &office))?;
    assert_eq!(unit.value(), &plain);
    println!("{}\n", unit.explain().depth(2));

    let overworked = Timesheet {
        weeks: vec![40, 75],
    };
    println!(
        "{}",
        audit!(payslip(&employee, &overworked, &office))?.explain()
    );
    Ok(())
}
