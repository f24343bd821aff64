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
    let price = quote(3, 1999, true)?;
    println!("{}", price.why());
    Ok(())
}
