//! The lines go to what the result depends on.

use std::collections::BTreeMap;

use cau::{Audited, Data, cau};

use crate::kinds::{Parcel, parcels};
use crate::says;

#[derive(Data)]
struct Order {
    buyer: String,
    channel: String,
    coupon: Option<Parcel>,
    greeting: String,
    note: String,
    origin: String,
    parcels: Vec<Parcel>,
    rates: BTreeMap<String, u32>,
    value: u32,
}

fn order() -> Order {
    Order {
        buyer: "Ada".into(),
        channel: "web".into(),
        coupon: parcels(1).pop().map(|own| Parcel {
            zone: "z".repeat(30),
            ..own
        }),
        greeting: "Hello".into(),
        note: "Ring twice".into(),
        origin: "DE".into(),
        parcels: parcels(900),
        rates: (0..40).map(|n| (format!("R{n}"), n)).collect(),
        value: 70,
    }
}

#[test]
fn inputs_are_a_tree_with_what_mattered_first() {
    let (spare, order) = (1, order());
    let unit = cau! { !{
        let _unused = spare + order.buyer.len();
        order.value + order.parcels[317].grams + order.rates["R7"] + order.coupon.map_or(0, |own| own.grams)
    } };
    says(
        unit,
        &[
            r#"Inputs
  order: Order
    coupon: Parcel
      grams = 100
      zone = "zzzzzzzzzzzzzzzzzzzzzzzzzzzzzz" (did not matter)
    parcels: 900 items
      [317] = Parcel { grams: 100, zone: "zone-317" }
      … 899 more items (did not matter)
    rates: 40 items
      ["R7"] = 7
      … 39 more items (did not matter)
    value = 70
    buyer = "Ada" (did not matter)
    channel = "web" (did not matter)
    greeting = "Hello" (did not matter)
    … 2 more fields (did not matter)
  spare = 1 (did not matter)
Steps
"#,
            "→ 4 (did not matter)\n",
        ],
    );
}

#[test]
fn nothing_is_called_idle_that_was_compared_as_a_whole_or_could_hold_a_key() {
    let (one, other) = (order(), order());
    let told = says(
        cau! { !{ one.parcels == other.parcels && !one.rates.contains_key("XX") } },
        &["parcels: 900 items"],
    );
    assert!(!told.contains("items (did not matter)"), "{told}");
    let constant = cau! { !{ 6 * 7 } }.unwrap();
    assert!(!says(cau! { !{ let! x = constant; x } }, &[]).contains("matter"));
}

#[test]
fn a_long_story_drops_what_did_not_matter_unless_more_is_asked_for() {
    let (income, loan) = (1_800, 9_000);
    let unit = cau! { !{
        fn grown(sum: i64, years: i64) -> i64 { if years == 0 { note("final sum", sum) } else { grown(sum + sum / 20, years - 1) } }
        let offer = grown(loan, 6);
        if income >= 2_000 { offer } else { 0 }
    } };
    let unit = unit.unwrap();
    let told = says(
        Ok(unit.clone()),
        &[
            "(did not matter)\n    note \"final sum\" →",
            "\n  if income >= 2000 → 1800 >= 2000 → false",
        ],
    );
    assert!(told.lines().count() < 10, "{told}");
    assert!(
        unit.explain()
            .depth(2)
            .to_string()
            .contains("grown(9450, 5)")
    );
}

#[test]
fn a_unit_that_mattered_is_told_before_those_that_did_not() {
    let offer = |n: i64| cau! { !{ n * 10 } }.unwrap();
    let offers: Vec<Audited<i64>> = (0..30).map(offer).collect();
    let told = says(
        cau! { !{ let! best = offers[17]; best + 1 } },
        &[" (offers[17]): 170\nInputs\n  n = 17\n"],
    );
    assert_eq!(told.matches("\nUnit ").count(), 8);
    says(
        cau! { !{ let! own = offer(4); own } },
        &["Unit 1 (offer): 40"],
    );
}
