//! The reasons, word for word.

use cau::{Audited, Data, audit, audited, cau};

use crate::{Applicant, Decision, Status, applicant, decide, filed, score};

#[track_caller]
fn says<T>(unit: Result<Audited<T>, cau::Error>, expected: &str) {
    let why = filed(unit).why().to_string();
    assert_eq!(why, expected.trim(), "\n{why}");
}

#[test]
fn a_refusal_has_its_condition_and_the_nearest_values() {
    says(
        audit!(decide(&applicant(30, 2400))),
        r#"
Result   Declined("income")
Because  applicant.income < owed * 3 → 2400 < 2850 → true
Given    applicant.income = 2400, applicant.debts[0].monthly = 300, applicant.debts[1].monthly = 650
What if  would be Approved if applicant.income were 2850
         would be Approved if applicant.debts[0].monthly were 150
         would be Approved if applicant.debts[1].monthly were 500"#,
    );
}

#[test]
fn an_approval_has_all_its_conditions() {
    says(
        audit!(decide(&applicant(30, 3000))),
        r#"
Result   Approved
Because  applicant.age < 18 → 30 < 18 → false
         applicant.income < owed * 3 → 3000 < 2850 → false
Given    applicant.age = 30, applicant.income = 3000, applicant.debts[0].monthly = 300
         applicant.debts[1].monthly = 650
What if  would be Declined("income") if applicant.income were 2849
         would be Declined("income") if applicant.debts[0].monthly were 351
         would be Declined("income") if applicant.debts[1].monthly were 701
         would be Declined("age") if applicant.age were 17"#,
    );
}

#[test]
fn every_failing_condition_is_named_though_the_run_stopped_at_the_first() {
    const LEAST: u32 = 2850;
    says(
        audit!(decide(&applicant(17, 2400))),
        r#"
Result   Declined("age")
Because  applicant.age < 18 → 17 < 18 → true
         also applicant.income < owed * 3 → 2400 < 2850 → true
Given    applicant.age = 17, applicant.income = 2400, applicant.debts[0].monthly = 300
         applicant.debts[1].monthly = 650
What if  would be Approved if applicant.age were 18 and applicant.income were 2850"#,
    );
    let applicant = applicant(17, 2400);
    says(
        cau! { !{ applicant.age >= 18 && applicant.status == Status::Employed && applicant.income >= LEAST } },
        "
Result   false
Because  applicant.age >= 18 → 17 >= 18 → false
         also applicant.income >= LEAST → 2400 >= 2850 → false
Given    applicant.age = 17, applicant.income = 2400, LEAST = 2850
What if  would be true if applicant.age were 18 and applicant.income were 2850",
    );
}

#[test]
fn an_answer_that_is_missing_is_not_made_up() {
    #[audited]
    fn lend(applicant: &Applicant) -> Decision {
        if applicant.age >= 18 && score(applicant.id) >= 700 {
            Decision::Approved
        } else {
            Decision::Declined("risk".into())
        }
    }
    says(
        audit!(lend(&applicant(17, 0))),
        r#"
Result   Declined("risk")
Because  applicant.age >= 18 → 17 >= 18 → false
Given    applicant.age = 17
What if  if applicant.age were 18, the outcome is unknown, since no answer to `score(17)` was recorded"#,
    );
    says(
        audit!(lend(&applicant(30, 0))),
        r#"
Result   Declined("risk")
Because  score(applicant.id) >= 700 → 685 >= 700 → false
Given    score(17) = 685 (the host's answer)
What if  would be Approved if score(17) were 700"#,
    );
}

#[test]
fn a_figure_has_its_formula() {
    let (qty, unit, vip) = (3, 1999, true);
    says(
        cau! { !{ let subtotal = qty * unit; let rate = if vip { note("discount", 15) } else { 0 }; subtotal - subtotal * rate / 100 } },
        r#"
Result   5098
Because  vip → true
Formula  subtotal - subtotal * rate / 100 → 5997 - 5997 * 15 / 100 → 5098
         subtotal = qty * unit → 3 * 1999 → 5997
Given    vip = true, qty = 3, unit = 1999
Note     "discount": 15
What if  would be 5997 if vip were false"#,
    );
    let applicant = applicant(70, 1000);
    says(
        cau! { !{ match applicant.status { Status::Retired => 0, Status::Employed => applicant.income / 4 } } },
        "
Result   250
Because  applicant.status → Employed
Formula  applicant.income / 4 → 1000 / 4 → 250
Given    applicant.status = Employed, applicant.income = 1000
What if  would be 0 if applicant.status were Retired",
    );
}

#[test]
fn of_many_items_the_one_that_counted_is_named() {
    #[derive(Data)]
    struct Parcel {
        grams: u32,
        id: u32,
    }
    #[audited]
    fn surcharge(parcels: &[Parcel]) -> u32 {
        let mut sum = 0;
        for parcel in parcels {
            sum += parcel.grams.saturating_sub(1000) * 2;
        }
        sum
    }
    let parcels: Vec<_> = (0..900)
        .map(|id| Parcel {
            grams: if id == 412 { 1500 } else { 100 },
            id,
        })
        .collect();
    says(
        cau! { !{ parcels.iter().filter(|parcel| parcel.grams > 1000).count() } },
        "
Result   1
Because  parcel.grams > 1000 → 1500 > 1000 → true, for parcels[412] (1 of 900)
Formula  parcels.filter(|parcel| parcel.grams > 1000).count() → 1
Given    parcels[412].grams = 1500, parcels.len() = 900, 899 more of parcels[…].grams
What if  would be 0 if parcels[412].grams were 1000",
    );
    says(
        cau! { !{ parcels.iter().map(|parcel| parcel.grams).max() } },
        "
Result   Some(1500)
Formula  parcels.map(|parcel| parcel.grams).max() → 1500, for parcels[412]
Given    parcels[412].grams = 1500, parcels.len() = 900, 899 more of parcels[…].grams",
    );
    says(audit!(surcharge(&parcels)), "
Result   1000
Formula  sum += parcel.grams.saturating_sub(1000) * 2 → 1000, of 900 terms
         the only one that counts: parcel.grams.saturating_sub(1000) * 2 → 500 * 2 → 1000, for parcels[412]
Given    parcels[412].grams = 1500, 899 more of parcels[…].grams");
}

#[test]
fn the_cause_is_found_in_a_contributing_unit() {
    let (debt, income) = (950, 2400);
    let affordable = cau! { !{ debt * 3 <= income } }.unwrap();
    says(
        cau! { !{ let! holds = affordable; if holds { "yes" } else { "no" } } },
        r#"
Result   "no"
Because  debt * 3 <= income → 2850 <= 2400 → false
Given    affordable.debt = 950, affordable.income = 2400
What if  would be "yes" if affordable.debt were 800
         would be "yes" if affordable.income were 2850"#,
    );
}

#[test]
fn a_failure_and_a_policy_have_reasons_too() {
    let (bill, people) = (90, 0);
    says(
        cau! { !{ if bill > 50 { bill / people } else { 0 } } },
        "
Failed   division by zero in `90 / 0`
Because  bill > 50 → 90 > 50 → true
Formula  bill / people → 90 / 0 → failed
Given    bill = 90, people = 0
What if  would be 0 if bill were 50",
    );
    let id = 1;
    says(
        cau! { !{ score(id); if history.contains(score) { "deny" } else { "allow" } } },
        r#"
Result   "deny"
Because  history.contains("score") → true
Given    id = 1, score(1) = 605 (the host's answer)"#,
    );
}
