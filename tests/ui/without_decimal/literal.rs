//! `dec!` without its feature.

use cau::cau;

pub fn decimal() {
    let _ = cau! { dec!(0.20) };
}

fn main() {}
