//! Unbound names, and history that would be lost.

use cau::{Audited, Data, cau};

#[derive(Data)]
pub struct Order {
    pub qty: u32,
    pub price: f64,
}

pub fn unbound_variable(subtotal: i64) {
    let _ = cau! { !{ subtotl + subtotl * subtotal } };
}

pub fn misspelt_local() {
    let _ = cau! { let subtotal = 1; subtotal + subtotl };
}

pub fn unbound_constant() {
    let _ = cau! { LIMIT + 1 };
}

pub fn unbound_variant() {
    let _ = cau! { Silver };
}

pub fn unbound_struct() {
    let _ = cau! { Invoice { total: 1 }.total };
}

pub fn unbound_type() {
    let _ = cau! { fn total(invoice: Invoice) -> i64 { invoice.total } 1 };
}

pub fn let_crosses_a_unit() {
    let _ = cau! { let x = 1 + 1; !{ x * x } };
}

pub fn parameter_crosses_a_unit() {
    let _ = cau! { |x: i64| !{ x } };
}

pub fn pattern_crosses_a_unit() {
    let _ = cau! { match Some(1) { Some(x) => !{ x }, None => !{ 0 } } };
}

pub fn opened_and_unused(unit: Audited<i64>) {
    let _ = cau! { !{ let! x = unit; 1 } };
}

pub fn item_captures_a_local() {
    let _ = cau! { let rate = 2; fn scale(x: i64) -> i64 { x * rate } scale(1) };
}

pub fn item_captures_an_input(rate: i64) {
    let _ = cau! { fn scale(x: i64) -> i64 { x * rate } scale(rate) };
}

pub fn item_captures_a_host_closure(rate: fn(i64) -> i64) {
    let _ = cau! { fn scale(x: i64) -> i64 { rate(x) } scale(1) };
}

pub fn item_defined_twice() {
    let _ = cau! { fn one() -> i64 { 1 } fn one() -> i64 { 2 } one() };
}

pub fn half_typed_field(order: &Order) {
    let _ = cau! { !{ order. } };
}

pub fn half_typed_field_in_a_let(order: &Order) {
    let _ = cau! { !{ let qty = order.; qty + 1 } };
}

fn main() {}
