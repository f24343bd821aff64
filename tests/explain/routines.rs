//! The same of an audited function.

use cau::{Audited, audit, audited, cau};

use crate::kinds::{Parcel, Role, parcels};
use crate::says;

#[test]
fn an_arm_is_named_with_its_guard_and_what_refused_is_named_too() {
    #[audited]
    fn limit(role: &Role, years: u8) -> u32 {
        match role {
            Role::Admin => 900,
            Role::Owner if years > 5 => 500,
            Role::Owner if years > 1 => 200,
            _ => 0,
        }
    }
    says(
        audit!(limit(&Role::Owner, 3)),
        &[
            "so the arm Owner if years > 1 is taken\n    the arm Owner if years > 5 → 3 > 5 → false\n",
        ],
    );
    says(
        audit!(limit(&Role::Guest, 3)),
        &[
            "→ Guest, no match for Admin, nor for Owner if years > 5, nor for Owner if years > 1, so the arm _ is taken",
        ],
    );
}

#[test]
fn a_closure_is_called_by_its_name() {
    #[audited]
    fn total(net: u32, fee: u32) -> u32 {
        let taxed = |amount: u32| amount + amount / 5;
        taxed(net + fee)
    }
    says(
        audit!(total(300, 25)),
        &[
            "Steps\n  taxed = |amount| …\n  taxed(net + fee) → taxed(300 + 25) → 390\n    taxed(amount = 325) → 390\n",
        ],
    );
}

#[test]
fn a_cast_that_loses_data_is_pointed_out() {
    #[audited]
    fn narrow(count: i64, rate: f64) -> (u8, u64, i32, f32, f64) {
        (
            count as u8,
            count as u64,
            rate as i32,
            rate as f32,
            count as f64,
        )
    }
    assert!(!says(audit!(narrow(255, -2.0)), &[]).contains("loses"));
    for (count, rate, losses) in [
        (300, 2.0, &["count to u8 loses data: 300 becomes 44"][..]),
        (
            -1,
            2.0,
            &[
                "count to u8 loses",
                "count to u64 loses data: -1 becomes 18446744073709551615",
            ],
        ),
        (1, 2.5, &["rate to i32 loses data: 2.5 becomes 2"]),
        (1, f64::NAN, &["rate to i32 loses data: NaN becomes 0"]),
        (1, 16_777_217.0, &["rate to f32 loses"]),
        (i64::MAX, 0.0, &["count to u8 loses", "count to f64 loses"]),
    ] {
        let told = says(audit!(narrow(count, rate)), losses);
        assert_eq!(told.matches("loses data").count(), losses.len(), "{told}");
    }
}

#[test]
fn long_operands_hide_neither_each_other_nor_where_they_differ() {
    #[audited]
    fn agree(sent: &[Parcel], billed: &[Parcel]) -> bool {
        sent == billed
    }
    let (sent, mut billed) = (parcels(60), parcels(60));
    billed[41].zone.push('b');
    says(
        audit!(agree(&sent, &billed)),
        &[
            "…] == [Parcel {",
            "(they first differ at [41].zone, character 8: \"zone-41\" and \"zone-41b\")",
        ],
    );
}

#[test]
fn the_one_round_that_went_another_way_is_shown() {
    #[audited]
    fn heavy(all: &[Parcel]) -> (usize, u32) {
        let mut surcharge = 0;
        for parcel in all {
            if parcel.grams > 500 {
                surcharge += 5;
            }
        }
        (all.iter().filter(|own| own.grams > 900).count(), surcharge)
    }
    let mut all = parcels(500);
    (all[317].grams, all[100].grams) = (9_876, 600);
    says(
        audit!(heavy(&all)),
        &[
            "round 101: ",
            "round 318: ",
            "own.grams > 900 → 9876 > 900 → true",
        ],
    );
}

#[test]
fn a_note_is_told_once_and_outlasts_its_step() {
    #[audited]
    fn tax(net: u32, rounds: u32) -> u32 {
        let mut sum = 0;
        for _ in 0..rounds {
            let due = cau::note("due", net / 5);
            sum += due;
        }
        sum
    }
    let told = says(
        audit!(tax(300, 1)),
        &["due = note(\"due\", net / 5) → note(\"due\", 300 / 5) → 60\n      sum +="],
    );
    assert_eq!(told.lines().filter(|line| line.contains("note")).count(), 1);
    says(
        audit!(tax(300, 50)),
        &["note \"due\" → 60 (the last of 48)"],
    );
}

#[test]
fn what_did_not_matter_is_folded_and_what_changed_a_variable_is_not() {
    #[audited]
    fn decide(income: u32, name: &str) -> bool {
        let mut interest = 1_000;
        for _ in 0..7 {
            let gain = interest / 10;
            interest += gain;
        }
        let greeting = name.len() + interest;
        let mut needed = 2_000;
        if income > 9_000 {
            needed += greeting as u32;
        }
        needed += 500;
        income >= needed
    }
    let told = says(
        audit!(decide(1_800, "Ada")),
        &[
            "Inputs\n  income = 1800\n  name = \"Ada\" (did not matter)\n",
            "Steps\n  … hidden: 3 steps that did not matter\n  mut needed = 2000\n  if income > 9000 →",
            "so needed goes from 2000 to 2500",
        ],
    );
    assert!(!told.contains("round"), "{told}");
}

#[test]
fn a_unit_is_named_by_its_function() {
    #[audited]
    fn monthly_rate(amount: u32) -> u32 {
        amount / 12
    }
    let rate: Audited<u32> = audit!(monthly_rate(240)).unwrap();
    says(
        cau! { !{ let! due = rate; due + 1 } },
        &["\nUnit 1 (monthly_rate): 20\n"],
    );
}

#[test]
fn rounds_that_went_alike_give_up_their_lines() {
    #[audited]
    fn grown(mut sum: u32, years: u32) -> u32 {
        for _ in 0..years {
            let gain = sum / 10;
            sum += gain;
        }
        sum
    }
    says(
        audit!(grown(1_000, 7)),
        &["1100\n    … hidden: 5 rounds, 10 steps\n    round 7: "],
    );
    assert!(!says(audit!(grown(1_000, 3)), &[]).contains("hidden"));
}

#[test]
fn idle_steps_in_a_row_have_one_count() {
    #[audited]
    fn third(n: u8) -> u8 {
        let _a = n + 1;
        let _b = n + 2;
        let _c = n + 3;
        let _d = n + 4;
        let _e = n + 5;
        let _f = n + 6;
        let _g = n + 7;
        let _h = n + 8;
        let _i = n + 9;
        let _j = n + 10;
        let _k = n + 11;
        let _l = n + 12;
        let _m = n + 13;
        let _n = n + 14;
        n / 3
    }
    says(
        audit!(third(9)),
        &["Steps\n  … hidden: 14 steps that did not matter\n  n / 3 →"],
    );
}

#[test]
fn of_many_items_that_were_read_the_one_that_counted_comes_first() {
    #[audited]
    fn barred(all: &[Parcel]) -> usize {
        all.iter()
            .filter(|own| own.grams > 900 && own.zone == "zone-317")
            .count()
    }
    let mut all = parcels(500);
    all[317].grams = 9_876;
    says(
        audit!(barred(&all)),
        &["  all: 500 items\n    [317] = Parcel { grams: 9876, zone: \"zone-317\" }\n    [0] = "],
    );
}

#[test]
fn what_is_not_recorded_is_never_said_not_to_matter() {
    struct Registry(u32);
    #[derive(cau::Data)]
    struct Account {
        #[cau(skip)]
        pin: u32,
        owner: String,
    }
    fn accepts(registry: &Registry, pin: &u32) -> bool {
        registry.0 == *pin
    }
    #[audited]
    fn opens(registry: &Registry, account: &Account) -> bool {
        accepts(registry, &account.pin)
    }
    let account = Account {
        pin: 7,
        owner: "x".repeat(70),
    };
    says(
        audit!(opens(&Registry(7), &account)),
        &[
            "registry = <not recorded>\n",
            "pin = <not recorded>\n",
            "x\" (did not matter)\n",
        ],
    );
}
