//! Malformed functions, units and bindings.

#![allow(mixed_script_confusables)]

use cau::{Audited, cau};

pub fn empty_block() {
    let _ = cau! {};
}

pub fn lambda_without_dot() {
    let _ = cau! { λx x + 1 };
}

pub fn lambda_without_parameter() {
    let _ = cau! { λ. 1 };
}

pub fn lambda_with_keyword() {
    let _ = cau! { λif. 1 };
}

pub fn lambda_without_body() {
    let _ = cau! { λx. };
}

pub fn lambda_as_argument() {
    let _ = cau! { let f = |g: fn(i64) -> i64| g(1); f λx. x };
}

pub fn closure_without_bar() {
    let _ = cau! { |x x + 1 };
}

pub fn closure_without_body() {
    let _ = cau! { let f = |x|; f(1) };
}

pub fn iota_without_braces() {
    let _ = cau! { !{ ι(1) } };
}

pub fn move_without_closure() {
    let _ = cau! { move 1 };
}

pub fn empty_unit() {
    let _ = cau! { !{ } };
}

pub fn written_trail() {
    let _ = cau! { ![r]{ 1 } };
}

pub fn unit_as_argument() {
    let _ = cau! { let f = |u: Audited<i64>| u; f !{ 1 } };
}

pub fn block_as_argument() {
    let _ = cau! { let f = |x: i64| x; f { 1 } };
}

pub fn open_without_name(unit: Audited<i64>) {
    let _ = cau! { let! = unit; 1 };
}

pub fn open_without_value() {
    let _ = cau! { let! x; x };
}

pub fn open_with_pattern(unit: Audited<(i64, i64)>) {
    let _ = cau! { let! (a, b) = unit; a + b };
}

pub fn open_without_body(unit: Audited<i64>) {
    let _ = cau! { let! x = unit; };
}

pub fn open_without_semicolon() {
    let _ = cau! { let! x = !{ 1 } let y = 2; x + y };
}

pub fn open_a_literal() {
    let _ = cau! { let! x = 1; x };
}

pub fn apply_a_written_unit() {
    let _ = cau! { (!{ |x: i64| x })(1) };
}

pub fn undelayed_recursion() {
    let _ = cau! { let rec x = 1; x };
}

pub fn label_is_no_literal(label: &str) {
    let _ = cau! { !{ note(label, 1) } };
}

fn main() {}
