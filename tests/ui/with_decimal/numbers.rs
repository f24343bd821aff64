//! Errors that need the feature `decimal`, or list the types of numbers.

use cau::cau;

pub fn computed_decimal() {
    let _ = cau! { dec!(1 + 1) };
}

pub fn decimal_and_integer(qty: i64) {
    let _ = cau! { dec!(0.20) * qty };
}

pub fn sum_of_text(names: &[&str]) {
    let _ = cau! { names.iter().sum() };
}

pub fn greatest_pair(pairs: &[(i64, i64)]) {
    let _ = cau! { pairs.iter().map(|own| [own]).max() };
}

fn main() {}
