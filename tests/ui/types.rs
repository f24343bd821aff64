//! Type errors, which rustc finds in the fast path.

use cau::{Audited, Data, cau};

#[derive(Data)]
pub struct Order {
    pub qty: u32,
    pub price: f64,
}

#[derive(Data)]
pub enum Tier {
    Basic,
    Gold(u8),
}

pub fn operands(order: &Order) {
    let _ = cau! { order.qty * order.price + 1.0 };
}

pub fn comparison(order: &Order) {
    let _ = cau! { order.price > 100 };
}

pub fn equality(name: &str) {
    let _ = cau! { name == 1 };
}

pub fn negation(name: &str) {
    let _ = cau! { -name };
}

pub fn method_of_another_type(qty: i64) {
    let _ = cau! { qty.sqrt() };
}

pub fn casting_an_enum(tier: Tier) {
    let _ = cau! { tier as i64 };
}

pub fn index(items: &[i64]) {
    let _ = cau! { items["first"] };
}

pub fn method_argument(price: f64) {
    let _ = cau! { price.max(0) };
}

pub fn method_arguments(price: f64) {
    let _ = cau! { price.clamp(0, 1) };
}

pub fn position_of_a_unit(unit: Audited<i64>) {
    let _ = cau! { unit.0 };
}

pub fn slice_of_a_number(qty: i64) {
    let _ = cau! { match qty { [] => 0, _ => 1 } };
}

pub fn ordering_an_enum(tier: Tier) {
    let _ = cau! { tier < Tier::Basic };
}

pub fn comparing_units(unit: Audited<i64>) {
    let _ = cau! { unit == unit };
}

pub fn comparing_functions() {
    let _ = cau! { let f = |x: i64| x; f != f };
}

pub fn comparing_units_in_a_closure(unit: Audited<i64>) {
    let _ = cau! { let same = |a, b| a == b; same(unit, unit) };
}

pub fn adding_to_a_unit(unit: Audited<i64>) {
    let _ = cau! { unit + 1 };
}

pub fn branches(vip: bool) {
    let _ = cau! { if vip { 15 } else { "none" } };
}

pub fn missing_else(vip: bool) {
    let _ = cau! { if vip { 15 } };
}

pub fn arms(qty: i64) {
    let _ = cau! { match qty { 0 => 1.0, _ => qty + 1 } };
}

pub fn condition(qty: i64) {
    let _ = cau! { if qty + 1 { 1 } else { 2 } };
}

pub fn logic(qty: i64) {
    let _ = cau! { qty > 0 && qty };
}

pub fn annotation() {
    let _ = cau! { let rate: f64 = 15; rate };
}

pub fn list_items() {
    let _ = cau! { [1, 2.0] };
}

pub fn missing_field(order: &Order) {
    let _ = cau! { order.weight + 1 };
}

pub fn field_of_a_number(qty: i64) {
    let _ = cau! { qty.weight };
}

pub fn position_of_a_number(qty: i64) {
    let _ = cau! { qty.0 };
}

pub fn position_past_the_end() {
    let _ = cau! { (1, 2).2 };
}

pub fn struct_field() {
    let _ = cau! { Order { qty: 1, price: "free" } };
}

pub fn struct_without_a_field() {
    let _ = cau! { Order { qty: 1 } };
}

pub fn struct_with_another_field() {
    let _ = cau! { Order { qty: 1, price: 1.0, weight: 2 } };
}

pub fn variant_field() {
    let _ = cau! { Tier::Gold(true) };
}

pub fn unknown_variant(tier: Tier) {
    let _ = cau! { match tier { Tier::Silver => 1, _ => 0 } };
}

pub fn pattern_of_another_type(qty: i64) {
    let _ = cau! { match qty { Tier::Basic => 1, _ => 0 } };
}

pub fn pattern_with_too_many_fields(tier: Tier) {
    let _ = cau! { match tier { Tier::Gold(a, b) => a + b, _ => 0 } };
}

pub fn pattern_with_another_field(order: &Order) {
    let _ = cau! { let Order { weight, .. } = order; weight };
}

pub fn not_exhaustive(tier: Tier) {
    let _ = cau! { match tier { Tier::Basic => 0 } };
}

pub fn refutable_let(tier: Tier) {
    let _ = cau! { let Tier::Gold(years) = tier; years };
}

pub fn items_of_a_number(qty: i64) {
    let _ = cau! { qty.iter().map(|x| x + 1).sum::<i64>() };
}

pub fn predicate(items: &[i64]) {
    let _ = cau! { items.iter().filter(|x| x + 1).count() };
}

pub fn formatting_a_struct(order: &Order) {
    let _ = cau! { format!("{}", order) };
}

pub fn forcing_a_number() {
    let _ = cau! { force(1) };
}

pub fn opening_a_number(qty: i64) {
    let _ = cau! { let! n = qty; n + 1 };
}

pub fn applying_a_unit() {
    let _ = cau! { let f = !{ |x: i64| x }; f(1) };
}

pub fn applying_a_number() {
    let _ = cau! { let f = 1; f(2) };
}

pub fn item_argument() {
    let _ = cau! { fn double(n: i64) -> i64 { n * 2 } double(1.5) };
}

pub fn item_result() {
    let _ = cau! { fn double(n: i64) -> bool { n * 2 } double(1) };
}

pub fn item_without_result_type() {
    let _ = cau! { fn double(n: i64) { n * 2 } double(1) };
}

pub fn item_with_too_many_arguments() {
    let _ = cau! { fn double(n: i64) -> i64 { n * 2 } double(1, 2) };
}

pub fn item_with_too_few_arguments() {
    let _ = cau! { fn add(a: i64, b: i64) -> i64 { a + b } add(1) * 2 };
}

pub fn item_tail_call_argument() {
    let _ = cau! { fn down(n: i64) -> i64 { if n == 0 { 0 } else { down(true) } } down(1) };
}

pub fn closure_argument() {
    let _ = cau! { let double = |n: i64| n * 2; double("two") };
}

pub fn closure_with_too_many_arguments() {
    let _ = cau! { let double = |n: i64| n * 2; double(1, 2) };
}

pub fn closure_with_too_few_arguments() {
    let _ = cau! { let add = |a: i64, b: i64| a + b; add(1) * 2 };
}

pub fn closure_of_unknown_type() {
    let _ = cau! { let qty = |order| order.qty; 1 };
}

pub fn long_tuple() {
    let _ = cau! { (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13) };
}

pub fn self_application() {
    let _ = cau! { λx. x x };
}

fn main() {}
