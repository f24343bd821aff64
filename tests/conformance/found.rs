//! The smallest cases of what the generated programs have found.

use cau::{ErrorKind, cau};

#[test]
fn booleans_are_ordered_as_in_rust() {
    let ordered = |a: bool, b: bool| {
        let unit = cau! { !{ [a < b, a <= b, a > b, a >= b] } }.unwrap();
        unit.trail().unwrap();
        unit.into_value()
    };
    assert_eq!(ordered(false, true), [true, true, false, false]);
    assert_eq!(ordered(true, false), [false, false, true, true]);
    assert_eq!(ordered(true, true), [false, true, false, true]);
    assert_eq!(ordered(false, false), [false, true, false, true]);
}

#[test]
fn a_failed_operation_prints_a_closure_among_its_operands() {
    let error = cau! { #![untyped] (λx. x) + 1 }.unwrap_err();
    assert!(error.to_string().contains("`(|x| x) + 1`"), "{error}");

    let error = cau! { [1].iter().map(|x| x).take(-1) }.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Overflow);
    assert!(
        error.to_string().contains("`[1].map(|x| x).take(-1)`"),
        "{error}"
    );
}

#[test]
fn an_operand_from_another_block_prints_as_its_own_source() {
    let function = cau! { #![untyped] λx. x * 2 }.unwrap();
    let error = cau! { #![untyped] function + 1 }.unwrap_err();
    assert!(error.to_string().contains("`(|x| x * 2) + 1`"), "{error}");
}
