//! Host functions, and what cannot cross the border.

use std::fmt::Display;
use std::time::Instant;

use cau::{Audited, Error, cau};

pub fn vat(country: &str) -> u8 {
    country.len() as u8
}

pub fn elapsed(_: Instant) -> u64 {
    0
}

pub fn bump(_: &mut i64) {}

pub fn show<T: Display>(value: T) -> String {
    value.to_string()
}

pub fn shout(text: impl AsRef<str>) -> String {
    text.as_ref().to_uppercase()
}

pub fn find(_: i64) -> Option<i64> {
    None
}

pub fn check(_: i64) -> Result<i64, ()> {
    Ok(0)
}

pub fn wrong_result() -> Result<Audited<bool>, Error> {
    cau! { !{ 1 + 1 } }
}

pub fn result_is_no_unit() -> Result<Audited<i64>, Error> {
    cau! { 1 + 1 }
}

pub fn result_is_no_data() -> Result<Instant, Error> {
    cau! { 1 }
}

pub fn unknown_function() {
    let _ = cau! { !{ tax(1) + 1 } };
}

pub fn unknown_path() {
    let _ = cau! { !{ tables::vat("de") } };
}

pub fn argument() {
    let _ = cau! { !{ vat(49) + 1 } };
}

pub fn too_many_arguments() {
    let _ = cau! { !{ vat("de", 1) } };
}

pub fn too_few_arguments() {
    let _ = cau! { !{ vat() } };
}

pub fn calling_a_number(rate: i64) {
    let _ = cau! { !{ rate(1) } };
}

pub fn calling_a_unit(unit: Audited<i64>) {
    let _ = cau! { !{ unit(1) } };
}

pub fn function_as_a_value() {
    let _ = cau! { let f = vat; f("de") };
}

pub fn input_is_no_data(now: Instant) {
    let _ = cau! { !{ now } };
}

pub fn input_holds_no_data(times: Vec<Instant>) {
    let _ = cau! { !{ times.len() } };
}

pub fn input_in_single_precision(rate: f32) {
    let _ = cau! { !{ rate * 2.0 } };
}

pub fn argument_is_no_data() {
    let _ = cau! { !{ elapsed(1) } };
}

pub fn argument_is_mutable() {
    let _ = cau! { !{ bump(1) } };
}

pub fn answer_is_no_data() {
    let _ = cau! { !{ let _now = Instant::now(); 1 } };
}

pub fn question_mark_on_an_option() {
    let _ = cau! { !{ find(1)? + 1 } };
}

pub fn question_mark_on_a_number() {
    let _ = cau! { !{ vat("de")? + 1 } };
}

pub fn question_mark_on_no_error() {
    let _ = cau! { !{ check(1)? + 1 } };
}

pub fn bound_not_met() {
    let _ = cau! { !{ shout(1) } };
}

pub fn generic_at_two_types() {
    let _ = cau! { !{ show(1) + show(true) } };
}

fn main() {}
