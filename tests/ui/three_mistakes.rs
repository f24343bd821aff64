//! Each phase finds one mistake, and none hides another.

use cau::{Data, cau};

#[derive(Data)]
pub struct Order {
    pub qty: u32,
}

pub fn of_three_phases(order: &Order) {
    let _ = cau! { !{
        let mut rate = 15;
        let! fee = 2;
        order.weight * rate + fee
    } };
}

pub fn of_syntax() {
    let _ = cau! { !{
        let a = 1 +;
        let b = (2; 3);
        let c = λx x;
        a + b + c
    } };
}

pub fn of_types(order: &Order) {
    let _ = cau! { !{
        let a = order.qty + true;
        let b = order.weight;
        let c = if order.qty { 1 } else { 2 };
        a + b + c
    } };
}

fn main() {}
