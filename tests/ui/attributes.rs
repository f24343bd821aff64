//! Attributes of a block.

use cau::cau;

pub fn unknown() {
    let _ = cau! { #![typed] 1 };
}

pub fn repeated() {
    let _ = cau! { #![untyped] #![untyped] 1 };
}

pub fn unknown_strategy() {
    let _ = cau! { #![untyped] #![strategy(fast)] 1 };
}

pub fn strategy_in_a_typed_block() {
    let _ = cau! { #![strategy(name)] 1 };
}

pub fn empty_limits() {
    let _ = cau! { #![limits()] 1 };
}

pub fn limits_of_another_type() {
    let _ = cau! { #![limits(1_000)] 1 };
}

pub fn not_at_the_top() {
    let _ = cau! { let x = 1; #[inline] x };
}

pub fn host_in_an_untyped_block() {
    let _ = cau! { #![untyped] std::process::id() };
}

pub fn unbound_in_an_untyped_block() {
    let _ = cau! { #![untyped] λx. y };
}

pub fn variable_missing_from_an_alternative() {
    let _ = cau! { #![untyped] match Some(1) { None | Some(x) => 1 } };
}

pub fn variable_missing_from_a_later_alternative() {
    let _ = cau! { #![untyped] match Some(1) { Some(x) | None => x } };
}

fn main() {}
