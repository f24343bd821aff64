//! What a reader must be able to see in one step of a block.

use cau::{Data, cau};

use crate::says;

#[derive(Data)]
#[allow(dead_code)]
pub enum Role {
    Admin,
    Owner,
    Guest,
}

#[derive(Data, Clone, PartialEq)]
pub struct Parcel {
    pub zone: String,
    pub grams: u32,
}

pub fn parcels(count: u32) -> Vec<Parcel> {
    (0..count)
        .map(|n| Parcel {
            zone: format!("zone-{n}"),
            grams: 100,
        })
        .collect()
}

#[test]
fn a_pattern_that_refused_is_named() {
    let (role, some) = (Role::Guest, Some(5));
    says(
        cau! { !{ matches!(role, Role::Admin | Role::Owner) } },
        &["  matches!(role, Admin | Owner) → matches!(Guest, Admin | Owner) → false"],
    );
    says(
        cau! { !{ if let Role::Admin = role { 1 } else { 0 } } },
        &["  match role → Guest\n  no match for Admin, so the `_` or else branch is taken"],
    );
    says(
        cau! { !{ match some { None => 2, Some(x) if x > 9 => 1, _ => 0 } } },
        &[
            "  the arm Some(x) if x > 9 → 5 > 9 → false\n",
            "  no match for None, nor for Some(x) if x > 9, so the",
        ],
    );
}

#[test]
fn each_operand_is_cut_on_its_own() {
    let served: Vec<String> = (0..40).map(|n| format!("region-{n}")).collect();
    let (wanted, essay) = ("Atlantis", "word ".repeat(90));
    says(
        cau! { !{ served.contains(&wanted.to_lowercase()) } },
        &["…].contains(\"atlantis\") → false"],
    );
    says(
        cau! { !{ essay == "short" } },
        &["…\" == \"short\" → false"],
    );
}

#[test]
fn long_values_are_shown_where_they_differ() {
    let (sent, mut billed) = (parcels(60), parcels(60));
    let (same, fewer) = (sent.clone(), parcels(59));
    billed[41].grams = 101;
    says(
        cau! { !{ sent == billed } },
        &["→ false (they first differ at [41].grams: 100 and 101)"],
    );
    says(
        cau! { !{ fewer != sent } },
        &["→ true (they first differ at [59]: the end and Parcel {"],
    );
    assert!(!says(cau! { !{ sent == same } }, &["→ true"]).contains("differ"));
    let (left, right) = ("é".repeat(200) + "abc", "é".repeat(200) + "abd");
    says(
        cau! { !{ left == right } },
        &["at character 203: …\"ééééééabc\" and …\"ééééééabd\")"],
    );
}

#[test]
fn the_few_items_that_went_another_way_are_shown() {
    for hit in [0, 3, 317, 499] {
        let weights: Vec<i64> = (0..500).map(|n| if n == hit { 9_876 } else { 1 }).collect();
        let told = says(
            cau! { !{ weights.iter().filter(|w| w > 50).count() == 0 } },
            &["filter for w = 9876 → true"],
        );
        assert_eq!(
            told.matches("filter for w = 1 → false").count(),
            2,
            "{told}"
        );
    }
    let fees = cau! { !{ (0..900).map(|n| match n { 444 => 70, _ => 1 }).sum::<i64>() } };
    says(fees, &["map for n = 444 → 70"]);
}

#[test]
fn the_last_call_keeps_the_arithmetic_of_its_arguments() {
    let (net, fee) = (300, 25);
    says(
        cau! { !{ fn taxed(amount: i64) -> i64 { amount * 2 } taxed(net + fee) } },
        &["  taxed(net + fee) → taxed(300 + 25) → 650\n    taxed(325) → 650\n"],
    );
}

#[test]
fn a_note_is_told_once() {
    let net = 300;
    let told = says(
        cau! { !{ let tax = note("tax", net / 5); if note("is large", tax > 9) { tax } else { 0 } } },
        &[
            "  tax = note \"tax\": net / 5 → 300 / 5 → 60\n",
            "  if note \"is large\": tax > 9 → 60 > 9 → true, so",
        ],
    );
    assert_eq!(told.matches("note").count(), 2, "{told}");
}

#[cfg(feature = "decimal")]
#[test]
fn a_decimal_does_not_pass_for_an_integer() {
    let three = rust_decimal::Decimal::from(3);
    says(
        cau! { !{ let a = three / dec!(2); let b = 3 / 2; (a, b) } },
        &[
            "  three = dec!(3)\n",
            "a = three / dec!(2) → dec!(3) / dec!(2) → 1.5",
            "b = 3 / 2 → 1\n",
        ],
    );
}

#[test]
fn a_made_up_variable_never_shows() {
    let told = says(
        cau! { !{ let it = 5; let f = |(x, y): (i64, i64), z: i64| x + y + z + it; f((1, 2), 3) } },
        &[
            "  f = |(x, y), z| x + y + z + it\n",
            "x + y + z + it → 1 + 2 + 3 + 5 → 11",
        ],
    );
    assert!(!told.contains('#') && !told.contains("match"), "{told}");
}

#[test]
fn constants_that_differ_only_in_their_generic_arguments_are_told_apart() {
    struct Cap<const N: i64>;
    impl<const N: i64> Cap<N> {
        const V: i64 = N;
    }
    says(
        cau! { !{ Cap::<1>::V - Cap::<2>::V } },
        &["Cap::V - Cap::V#2 → 1 - 2 → -1"],
    );
}

#[test]
fn methods_are_told_as_they_were_written() {
    let (some, failed, xs) = (Some(5), Err::<i64, i64>(4), [1, 2, 3]);
    let unit = cau! { !{
        let a = some.is_none_or(|x| x > 9);
        let b = some.unwrap_or_else(|| 0);
        let c = xs[..=1].len();
        let d = failed.map_err(|code| code + 1);
        let e = failed.is_ok_and(|x| x > 0) || xs.iter().any(|x| x > 2);
        let f = some.ok_or_else(|| 7);
        let g = some.or_else(|| Some(1));
        (a, b, c, d, e, f, g)
    } };
    says(
        unit,
        &[
            "a = some.is_none_or(|x| x > 9) → false",
            "b = some.unwrap_or_else(|| 0) → Some(5).unwrap_or_else(|| 0) → 5\n  c = xs[..=1].len() →",
            "d = failed.map_err(|code| code + 1) → Err(4).map_err(|code| code + 1) → Err(5)",
            "e = failed.is_ok_and(|x| x > 0) || xs.any(|x| x > 2) → true",
            "f = some.ok_or_else(|| 7) →",
            "g = some.or_else(|| Some(1)) →",
        ],
    );
}

#[test]
fn a_match_that_only_resembles_a_method_stays_a_match() {
    let (some, other) = (Some(5), 7);
    says(
        cau! { !{ let a = match some { Some(it) => other, None => 0 }; let b = match some { Some(it @ 1) => it, _ => 0 }; let c = match some { Some(_) => false, _ => true }; (a, b, c) } },
        &["a = match some {", "b = match some {", "c = match some {"],
    );
}

#[test]
fn any_script_stays_readable_and_what_could_mislead_stays_escaped() {
    for word in [
        "मूल्य",
        "ที่อยู่",
        "می\u{200c}خواهم",
        "שָׁלוֹם",
        "Vie\u{323}\u{302}t",
        "❤\u{fe0f}",
    ] {
        says(
            cau! { !{ word.is_empty() } },
            &[&format!("word = \"{word}\"\n")],
        );
    }
    for (word, shown) in [
        ("\u{301}a", r"\u{301}a"),
        ("ad\u{200d}min", r"ad\u{200d}min"),
        ("a\u{fe0f}", r"a\u{fe0f}"),
        ("م\u{200c}", r"م\u{200c}"),
        (
            "क\u{202e}\u{2066}\u{200f}\u{85}",
            r"क\u{202e}\u{2066}\u{200f}\u{85}",
        ),
        ("\n\u{301}\"'\\", r#"\n\u{301}\"'\\"#),
        (
            "a\u{301}\u{301}\u{301}\u{301}\u{301}",
            "a\u{301}\u{301}\u{301}\u{301}\\u{301}",
        ),
    ] {
        says(
            cau! { !{ word.is_empty() } },
            &[&format!("word = \"{shown}\"\n")],
        );
    }
}

#[test]
fn no_number_is_cut_into_another() {
    let sizes = vec![123_456_789; 40];
    says(
        cau! { !{ sizes.contains(&7) } },
        &["123456789, …].contains(7)"],
    );
}

#[test]
fn a_long_choice_leaves_its_branches_to_the_steps_within() {
    let (zone, long) = (2, true);
    let unit = cau! { !{
        let carrier = match zone { 1 => "the first carrier of all the parcels", 2 => "the second carrier of all the parcels", _ => "nobody at all" };
        let speed = if long { "as fast as the carrier of these parcels can go" } else { "at the pace that suits the carrier best" };
        (carrier, speed)
    } };
    says(
        unit,
        &[
            "carrier = match zone { … } → \"the second",
            "speed = if long { … } else { … } → \"as fast",
        ],
    );
}
