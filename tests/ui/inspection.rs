//! Inspections and history queries.

use cau::cau;

pub fn missing_arms() {
    let _ = cau! { !{ inspect { r => 0, t(a, b) => a + b, beta => 1 } } };
}

pub fn dots_without_t() {
    let _ = cau! { !{ inspect { r => 0, .. } } };
}

pub fn repeated_arm() {
    let _ = cau! { !{ inspect { r => 0, r => 1, t(a, b) => a + b, .. } } };
}

pub fn unknown_arm() {
    let _ = cau! { !{ inspect { r => 0, t(a, b) => a + b, gamma => 1, .. } } };
}

pub fn arm_after_dots() {
    let _ = cau! { !{ inspect { r => 0, t(a, b) => a + b, .., beta => 1 } } };
}

pub fn leaf_with_parameter() {
    let _ = cau! { !{ inspect { r(a) => a, t(a, b) => a + b, .. } } };
}

pub fn too_many_parameters() {
    let _ = cau! { !{ inspect { r => 0, t(a, b) => a + b, lam(a, b) => a, .. } } };
}

pub fn too_few_parameters() {
    let _ = cau! { !{ inspect { r => 0, t(a) => a, .. } } };
}

pub fn arm_without_arrow() {
    let _ = cau! { !{ inspect { r = 0, t(a, b) => a + b, .. } } };
}

pub fn arm_without_name() {
    let _ = cau! { !{ inspect { 0 } } };
}

pub fn arm_of_another_type() {
    let _ = cau! { !{ inspect { r => 0, t(a, b) => a + b, beta => true, .. } } };
}

pub fn arm_is_no_function() {
    let _ = cau! { !{ inspect { r => 0, t => 1, .. } } };
}

pub fn inspection_outside_units() {
    let _ = cau! { inspect { r => 0, t(a, b) => a + b, .. } };
}

pub fn query_outside_units() {
    let _ = cau! { history.contains("a") };
}

pub fn query_with_one_name_too_few() {
    let _ = cau! { !{ history.since("a") } };
}

pub fn query_of_a_number() {
    let _ = cau! { !{ history.contains(1) } };
}

pub fn query_of_a_variable(limit: i64) {
    let _ = cau! { !{ history.contains(limit) } };
}

pub fn query_of_an_unknown_name() {
    let _ = cau! { !{ history.contains(approve) } };
}

fn main() {}
