//! A price that can say how it came about.

use cau::{Audited, Error, cau};

fn quote(qty: i64, unit: i64, vip: bool) -> Result<Audited<i64>, Error> {
    cau! { !{
        let subtotal = qty * unit;
        let rate = if vip { 15 } else { 0 };
        subtotal - subtotal * rate / 100
    } }
}

fn main() -> Result<(), Error> {
    let (a, b) = (quote(3, 1999, true)?, quote(1, 500, false)?);
    println!("price: {}", a.value());
    println!("trail: {}", a.trail()?);

    // `let!` opens a unit, and the total carries both histories.
    let total = cau! { !{ let! x = a; let! y = b; x + y } }?;
    println!("\n{}", total.explain());
    Ok(())
}
