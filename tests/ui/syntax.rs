//! Tokens that are no term, pattern or type.

use cau::{Data, cau};

#[derive(Data)]
pub struct Order {
    pub qty: u32,
    pub price: f64,
}

pub fn missing_operand() {
    let _ = cau! { 1 + };
}

pub fn missing_comma() {
    let _ = cau! { (1; 2) };
}

pub fn stray_token() {
    let _ = cau! { 1 => 2 };
}

pub fn chained_comparison(n: i64) {
    let _ = cau! { 0 < n < 9 };
}

pub fn open_range() {
    let _ = cau! { (0..).take(3) };
}

pub fn cast_to_bool() {
    let _ = cau! { 1 as bool };
}

pub fn large_integer() {
    let _ = cau! { 9_223_372_036_854_775_808 };
}

pub fn huge_integer() {
    let _ = cau! { 1_000_000_000_000_000_000_000_000_000_000_000_000_000 };
}

pub fn large_float() {
    let _ = cau! { 1e999 };
}

pub fn single_precision() {
    let _ = cau! { 1.5f32 };
}

pub fn byte_string() {
    let _ = cau! { b"text" };
}

pub fn if_without_braces(n: i64) {
    let _ = cau! { if n > 0 { 1 } else 2 };
}

pub fn match_without_arrow(n: i64) {
    let _ = cau! { match n { 0 -> 1, _ => 2 } };
}

pub fn match_without_comma(n: i64) {
    let _ = cau! { match n { 0 => 1; _ => 2 } };
}

pub fn repeated_field() {
    let _ = cau! { Order { qty: 1, qty: 2, price: 1.0 } };
}

pub fn format_without_literal(text: &str) {
    let _ = cau! { format!(text) };
}

pub fn format_with_stray_brace() {
    let _ = cau! { format!("{") };
}

pub fn format_with_debug(n: i64) {
    let _ = cau! { format!("{n:?}") };
}

pub fn format_with_too_few_arguments() {
    let _ = cau! { format!("{} {}", 1) };
}

pub fn format_with_too_many_arguments() {
    let _ = cau! { format!("{}", 1, 2) };
}

pub fn brace_as_pattern(n: i64) {
    let _ = cau! { match n { {} => 1 } };
}

pub fn negated_text_pattern(n: i64) {
    let _ = cau! { match n { -"a" => 1, _ => 2 } };
}

pub fn variable_bound_twice() {
    let _ = cau! { match (1, 2) { (a, a) => a } };
}

pub fn binding_self() {
    let _ = cau! { let self = 1; 2 };
}

pub fn literal_as_field_pattern(order: &Order) {
    let _ = cau! { match order { Order { 1 } => 1 } };
}

pub fn field_after_dots(order: &Order) {
    let _ = cau! { match order { Order { .., qty } => qty } };
}

pub fn nested_slice_pattern(items: Option<Vec<i64>>) {
    let _ = cau! { match items { Some([first]) => first, _ => 0 } };
}

pub fn slice_pattern_in_let(items: [i64; 2]) {
    let _ = cau! { let [a, b] = items; a + b };
}

pub fn too_many_alternatives(n: i64) {
    let _ = cau! { match (n, n, n) { (1|2|3|4|5|6|7, 1|2|3|4|5|6|7, 1|2|3|4|5|6|7) if true => 1, _ => 0 } };
}

pub fn unclosed_type_arguments() {
    let _ = cau! { let items: Vec<i64 = [1]; items };
}

fn main() {}
