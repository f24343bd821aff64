//! Rust that a block cannot have, and what to write instead.

use cau::{Data, cau};

#[derive(Data)]
pub struct Order {
    pub qty: u32,
    pub price: f64,
}

impl Order {
    pub fn own_type_as_self() {
        let _ = cau! { Self { qty: 1, price: 1.0 } };
    }
}

pub fn let_mut() {
    let _ = cau! { let mut total = 0; total += 1; total };
}

pub fn assignment() {
    let _ = cau! { let total = 0; total = 1; total };
}

pub fn compound_assignment() {
    let _ = cau! { let total = 0; total += 1; total };
}

pub fn for_loop(items: &[i64]) {
    let _ = cau! { for item in items { item } 1 };
}

pub fn while_loop() {
    let _ = cau! { while true { } 1 };
}

pub fn endless_loop() {
    let _ = cau! { loop { } };
}

pub fn early_return(qty: i64) {
    let _ = cau! { if qty < 0 { return 0; } qty };
}

pub fn awaiting(rate: i64) {
    let _ = cau! { rate.await + 1 };
}

pub fn async_block() {
    let _ = cau! { async { 1 } };
}

pub fn constant_item() {
    let _ = cau! { const RATE: i64 = 2; RATE * 2 };
}

pub fn struct_item() {
    let _ = cau! { struct Pair { a: i64 } let one = 1; Pair { a: one }.a };
}

pub fn let_as_an_operand() {
    let _ = cau! { 1 + let x = 1 };
}

pub fn refutable_let(qty: Option<i64>) {
    let _ = cau! { let Some(n) = qty; n };
}

pub fn let_else(qty: Option<i64>) {
    let _ = cau! { let Some(n) = qty else { 0 }; n };
}

pub fn mutable_borrow(qty: i64) {
    let _ = cau! { &mut qty };
}

pub fn mutable_parameter() {
    let _ = cau! { fn bump(n: &mut i64) -> i64 { n + 1 } bump(1) };
}

pub fn generic_item() {
    let _ = cau! { fn same<T>(x: T) -> T { x } same(1) };
}

pub fn parameter_without_type() {
    let _ = cau! { fn double(n) -> i64 { n * 2 } double(1) };
}

pub fn trait_as_a_type() {
    let _ = cau! { let x: impl Copy = 1; x };
}

pub fn question_mark(qty: Option<i64>) {
    let _ = cau! { qty? + 1 };
}

pub fn panicking() {
    let _ = cau! { panic!("no") };
}

pub fn other_macro() {
    let _ = cau! { println!("no") };
}

pub fn unknown_method(order: &Order) {
    let _ = cau! { order.total() + 1 };
}

pub fn mutating_method(items: &[i64]) {
    let _ = cau! { items.push(1) };
}

pub fn conversion(qty: i32) {
    let _ = cau! { qty.try_into() };
}

pub fn wrapping(qty: u32) {
    let _ = cau! { qty.wrapping_add(1) };
}

pub fn rounding_up(qty: u32) {
    let _ = cau! { qty.div_ceil(4) };
}

pub fn multiple(qty: u32) {
    let _ = cau! { qty.is_multiple_of(4) };
}

pub fn three_way_comparison(qty: u32) {
    let _ = cau! { qty.cmp(&4) };
}

pub fn reducing(items: &[i64]) {
    let _ = cau! { items.iter().reduce(|a, b| a + b) };
}

pub fn neighbours(items: &[i64]) {
    let _ = cau! { items.windows(2).count() };
}

pub fn stepping() {
    let _ = cau! { (0..9).step_by(2).count() };
}

pub fn partitioning(items: &[i64]) {
    let _ = cau! { items.iter().partition(|item| item > 0) };
}

pub fn computed_message(qty: Option<i64>, why: &str) {
    let _ = cau! { qty.expect() };
}

pub fn summing_options(items: &[Option<i64>]) {
    let _ = cau! { items.iter().sum::<Option<i64>>() };
}

pub fn default_of_no_type() {
    let _ = cau! { Order { qty: 1, ..Default::default() } };
}

pub fn late_value(vip: bool) {
    let _ = cau! { let rate; if vip { rate = 15; } else { rate = 0; } rate };
}

pub fn second_let_in_a_condition(qty: Option<i64>) {
    let _ = cau! { if true && let Some(n) = qty { n } else { 0 } };
}

pub fn named_format_argument() {
    let _ = cau! { format!("{total}", total = 1) };
}

pub fn saturating(qty: u32) {
    let _ = cau! { qty.saturating_sub(1) };
}

pub fn default(qty: Option<i64>) {
    let _ = cau! { qty.unwrap_or_default() };
}

pub fn one_argument_too_few(qty: i64) {
    let _ = cau! { qty.pow() };
}

pub fn two_arguments_too_few(qty: i64) {
    let _ = cau! { qty.clamp() };
}

pub fn one_argument_too_many(qty: i64) {
    let _ = cau! { qty.abs(1) };
}

pub fn computed_rounding(price: f64) {
    let _ = cau! { price.round_dp_with_strategy(2, 1) };
}

pub fn collecting_a_set(items: &[i64]) {
    let _ = cau! { items.iter().collect::<VecDeque<i64>>() };
}

pub fn sum_of_unknown_type() {
    let _ = cau! { fn mean(xs: &[i64]) -> i64 { xs.iter().sum() / 2 } mean([1]) };
}

fn main() {}
