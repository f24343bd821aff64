//! The machine knows a constructor or field by its name alone. This is checked when code is built.

use std::ops::Deref;

use cau::{Data, cau};

#[derive(Data)]
pub struct Order {
    pub qty: u32,
}

#[derive(Data)]
pub struct Urgent {
    pub order: Order,
}

impl Deref for Urgent {
    type Target = Order;

    fn deref(&self) -> &Order {
        &self.order
    }
}

type Purchase = Order;
type Sale = Order;

pub fn aliased_constructor() {
    let _ = cau! { Purchase { qty: 1 } };
}

pub fn aliased_pattern(order: &Order) {
    let _ = cau! { let Sale { qty } = order; qty };
}

pub fn field_through_deref(urgent: &Urgent) {
    let _ = cau! { urgent.qty };
}

fn main() {
    let order = Order { qty: 1 };
    aliased_constructor();
    aliased_pattern(&order);
    field_through_deref(&Urgent { order });
}
