//! Macros and attributes of other crates, and `audit!`'s own arguments.

use anyhow::{Result, bail, ensure};
use cau::{Data, audit, audited};

#[audited]
fn checked(cents: i64) -> Result<i64> {
    ensure!(cents >= 0, "{cents} is negative");
    if cents > 100 {
        bail!("too much");
    }
    Ok(cents)
}

#[test]
fn a_macro_may_return() {
    #[derive(Data, Debug)]
    struct Odd(u8);
    macro_rules! even {
        ($number:expr) => {
            if $number % 2 == 1 {
                return Err(Odd($number));
            }
        };
    }
    #[audited]
    fn half(number: u8) -> Result<u8, Odd> {
        even!(number);
        Ok(number / 2)
    }
    #[audited]
    fn all() -> Vec<String> {
        vec![
            format!("{:?}", half(3)),
            half(4).unwrap_or(0).to_string(),
            checked(-1).unwrap_or(7).to_string(),
        ]
    }
    agrees!(all());
    agrees!(half(5));
    for (cents, message) in [(-3, "-3 is negative"), (200, "too much"), (5, "Ok(5)")] {
        let told = crate::verified(&audit!(checked(cents)).unwrap());
        assert!(told.contains(message), "{told}");
    }
}

#[test]
fn what_a_macro_changes_is_recorded() {
    macro_rules! double {
        ($place:ident) => {
            $place *= 2
        };
    }
    #[audited]
    fn changed(mut count: u32) -> String {
        use std::fmt::Write;
        let mut text = String::new();
        double!(count);
        write!(text, "{count}").unwrap();
        tracing::info!(count, "done");
        text + &(count + 1).to_string()
    }
    assert!(agrees!(changed(4)).starts_with("Result: \"89\""));
}

#[test]
fn instrument_may_stand_on_either_side() {
    #[audited]
    #[tracing::instrument]
    fn below(count: u32) -> u32 {
        count + 1
    }
    #[tracing::instrument(ret, err)]
    #[audited]
    fn above(count: u32) -> Result<u32, String> {
        Ok(below(count) * 2)
    }
    #[tracing::instrument(err)]
    #[audited]
    async fn waiting(count: u32) -> Result<u32, String> {
        Ok(above(count)? + 1)
    }
    let told = futures_lite::future::block_on(async { agrees!(waiting(1).await) });
    assert!(
        told.contains("below(count = 1) → 2") && !told.contains("host"),
        "{told}"
    );
}

#[test]
fn an_argument_may_jump_or_borrow_a_temporary() {
    #[audited]
    fn size(extra: usize, text: impl AsRef<str>) -> usize {
        text.as_ref().len() + extra
    }
    let sized = |extra: Option<usize>| Some(*audit!(size(extra?, &"abc".repeat(2))).ok()?.value());
    assert_eq!([sized(Some(1)), sized(None)], [Some(7), None]);
}
