use cau::{Data, cau};

#[derive(Data, Debug, PartialEq)]
struct Member {
    years: u8,
}

#[derive(Data, Debug, PartialEq)]
struct Request {
    trace: u64,
    session: u128,
    amount: i64,
}

fn is_sampled(trace: u64) -> bool {
    trace % 2 == 1
}

#[test]
fn checked_methods_check_their_own_width() {
    let (count, byte, small) = (10u32, 200u8, i8::MIN);
    check!(None, { count.checked_add(u32::MAX) });
    check!(Some(255), { byte.checked_add(55) });
    check!(None, { u8::checked_add(200, 100) });
    check!(None, { small.checked_div(-1) });
    check!(None, {
        fn twice(n: u8) -> Option<u8> {
            n.checked_mul(2)
        }
        twice(byte)
    });
    check!(Some(1), { count.checked_add(1 - count) });
    check!(Some(400), { (byte as u16).checked_mul(2) });
}

#[test]
fn a_product_that_only_fits_the_wider_type_is_never_none() {
    let (amount, rate) = (u64::MAX / 4, 3u64);
    fails!(Overflow, {
        amount.checked_mul(rate).map(|all| all / amount)
    });
    check!(None, { amount.checked_mul(rate + 2) });
}

#[test]
fn a_shift_that_loses_bits_is_an_error() {
    let word = 0xdead_beef_u32;
    fails!(Overflow, { word << 8 });
    check!(0xef00, { (word & 0xff) << 8 });
}

#[test]
fn a_field_holds_only_what_its_type_can() {
    fails!(Overflow, { (Member { years: 700 }).years });
    check!(255, { (Member { years: 255 }).years });
}

#[test]
fn integers_beyond_i64_pass_through_until_they_are_computed_with() {
    let request = Request {
        trace: u64::MAX,
        session: u128::MAX,
        amount: 5,
    };
    as_in_rust! {
        { request.amount < 100 }
        { request.trace > 5 && request.trace != 0 }
        { is_sampled(request.trace) }
        { format!("{} {}", request.trace, request.session) }
        { Request { amount: 6, ..request } }
    }
    fails!(Overflow, { request.trace % 2 });
    let as_result = cau! { !{ request.trace } }.unwrap_err();
    assert_eq!(as_result.kind(), cau::ErrorKind::Overflow);
}
