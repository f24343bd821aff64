//! The reasons, word for word.

use cau::{Audited, Data, audit, audited, cau};

use crate::{Applicant, Decision, Status, applicant, decide, filed, score};

#[track_caller]
fn says<T>(unit: Result<Audited<T>, cau::Error>, expected: &str) {
    let why = filed(unit).why().to_string();
    if std::env::var("SHOW").is_ok() {
        println!("@@{}\n{why}\n@@", std::panic::Location::caller().line());
        return;
    }
    assert_eq!(why, expected.trim(), "\n{why}");
}

#[test]
fn a_refusal_has_its_condition_and_the_nearest_values() {
    says(audit!(decide(&applicant(30, 2400))), "");
}

#[test]
fn an_approval_has_all_its_conditions() {
    says(audit!(decide(&applicant(30, 3000))), "");
}

#[test]
fn every_failing_condition_is_named_though_the_run_stopped_at_the_first() {
    const LEAST: u32 = 2850;
    says(audit!(decide(&applicant(17, 2400))), "");
    let applicant = applicant(17, 2400);
    says(
        cau! { !{ applicant.age >= 18 && applicant.status == Status::Employed && applicant.income >= LEAST } },
        "",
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
    says(audit!(lend(&applicant(17, 0))), "");
    says(audit!(lend(&applicant(30, 0))), "");
}

#[test]
fn a_figure_has_its_formula() {
    let (qty, unit, vip) = (3, 1999, true);
    says(
        cau! { !{ let subtotal = qty * unit; let rate = if vip { note("discount", 15) } else { 0 }; subtotal - subtotal * rate / 100 } },
        "",
    );
    let applicant = applicant(70, 1000);
    says(
        cau! { !{ match applicant.status { Status::Retired => 0, Status::Employed => applicant.income / 4 } } },
        "",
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
        "",
    );
    says(
        cau! { !{ parcels.iter().map(|parcel| parcel.grams).max() } },
        "",
    );
    says(audit!(surcharge(&parcels)), "");
}

#[test]
fn the_cause_is_found_in_a_contributing_unit() {
    let (debt, income) = (950, 2400);
    let affordable = cau! { !{ debt * 3 <= income } }.unwrap();
    says(
        cau! { !{ let! holds = affordable; if holds { "yes" } else { "no" } } },
        "",
    );
}

#[test]
fn a_failure_and_a_policy_have_reasons_too() {
    let (bill, people) = (90, 0);
    says(cau! { !{ if bill > 50 { bill / people } else { 0 } } }, "");
    let id = 1;
    says(
        cau! { !{ score(id); if history.contains(score) { "deny" } else { "allow" } } },
        "",
    );
}
