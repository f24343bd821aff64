//! Records and logs: what is written, what is read back, and what is refused.
#![cfg(feature = "records")]

mod damage;
mod dialects;
mod fixtures;
mod forge;
mod log;
mod round_trip;

use cau::{Audited, Record, cau};

fn quote(qty: i64, vip: bool) -> Audited<i64> {
    cau! { !{ let subtotal = qty * 1999; if vip { subtotal * 85 / 100 } else { subtotal } } }
        .unwrap()
}

fn total() -> Audited<i64> {
    let (a, b) = (quote(3, true), quote(1, false));
    let shipping = |country: &str| if country == "né" { 4.5 } else { 9.0 };
    cau! { !{ let! x = a; let! y = b; x + y + note("shipping", shipping("né")) as i64 } }.unwrap()
}

fn text(record: &Record) -> String {
    let mut bytes = Vec::new();
    record.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn reread(record: &Record) -> Record {
    let read = Record::read(text(record).as_bytes()).unwrap();
    read.verify().unwrap();
    assert_eq!(
        (read.digest(), text(&read)),
        (record.digest(), text(record))
    );
    read
}
