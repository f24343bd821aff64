//! What a result depends on, and what it does not.

use std::collections::BTreeMap;

use cau::{Audited, Snapshot, audit, audited, cau};

use crate::{Applicant, Status, applicant, decide, filed, score};

#[track_caller]
fn depends<T>(unit: Result<Audited<T>, cau::Error>, expected: &str) {
    assert_eq!(filed(unit).depends_on().unwrap().join(" "), expected);
}

#[test]
fn fields_items_and_lengths_are_told_apart() {
    depends(audit!(decide(&applicant(17, 9000))), "applicant.age");
    depends(
        audit!(decide(&applicant(30, 9000))),
        "applicant.age applicant.debts.len() applicant.debts[0].monthly applicant.debts[1].monthly applicant.income",
    );
    let applicant = applicant(30, 100);
    depends(
        cau! { !{ applicant.debts[1].monthly } },
        "applicant.debts[1].monthly",
    );
    depends(
        cau! { !{ applicant.debts.iter().map(|debt| (debt.monthly, debt.lender)).map(|pair| pair.0).sum::<i64>() } },
        "applicant.debts.len() applicant.debts[0].monthly applicant.debts[1].monthly",
    );
    depends(
        cau! { !{ applicant.debts.iter().any(|debt| debt.monthly > 100) } },
        "applicant.debts.len() applicant.debts[0].monthly",
    );
    depends(
        cau! { !{ match applicant.status { Status::Retired => applicant.age, _ => applicant.income } } },
        "applicant.income applicant.status",
    );
}

#[test]
fn what_was_computed_and_not_used_is_left_out() {
    #[audited]
    fn rule(a: u32, b: u32, c: u32, late: bool) -> u32 {
        let (mut pair, mut all) = ((a * 2, b * 2), vec![a, b]);
        if late {
            pair.1 += score(c);
        }
        all[1] += c;
        pair.0 + all[0]
    }
    depends(audit!(rule(1, 2, 3, true)), "a");
    let (a, b) = (1, 2);
    depends(
        cau! { !{ let _unused = score(b); let both = [a + 1, b + 1]; both[0] } },
        "a",
    );
}

#[test]
fn what_did_not_happen_counts() {
    #[audited]
    fn rule(late: bool, stop: bool, index: usize, other: bool) -> (u32, u32, u32) {
        fn bump(count: &mut u32, stop: bool) {
            if stop {
                return;
            }
            *count += 1;
        }
        let (mut fee, mut count, mut all, mut unused) = (10, 0, [1, 2], 0);
        if late {
            fee += 5;
        }
        if other {
            unused += 1;
        }
        let _ = unused;
        bump(&mut count, stop);
        all[index] = 9;
        (fee, count, all[0])
    }
    depends(audit!(rule(false, true, 1, true)), "late stop index");
}

#[test]
fn an_absent_key_counts_and_the_other_rows_do_not() {
    #[audited]
    fn rate(rates: &Snapshot<BTreeMap<String, u32>>, code: &str) -> u32 {
        rates.get(code).copied().unwrap_or(rates["DE"])
    }
    let rates = BTreeMap::from([("DE".to_string(), 19), ("FR".to_string(), 20)]);
    depends(
        cau! { !{ rates.get("XX").unwrap_or(rates["DE"]) } },
        r#"rates["DE"] rates["XX"]"#,
    );
    let rates = Snapshot::new(rates).unwrap();
    depends(
        audit!(rate(&rates, "XX")),
        r#"rates["DE"] code rates["XX"]"#,
    );
}

#[test]
fn it_goes_through_host_arguments_units_and_audited_callees() {
    #[audited]
    fn adult(applicant: &Applicant) -> bool {
        applicant.age >= 18
    }
    let (applicant, qty, spare) = (applicant(30, 1), 3, 4);
    depends(
        cau! { !{ adult(&applicant) && score(applicant.id) > 600 } },
        "applicant.age applicant.id score(17)",
    );
    let price = cau! { !{ (qty * 5, spare) } }.unwrap();
    depends(cau! { !{ let! pair = price; pair.0 + 1 } }, "price.qty");
}

#[test]
fn a_failure_depends_on_what_led_to_it() {
    let (bill, people, tip, split) = (90, 0, 5, true);
    depends(
        cau! { !{ let extra = tip * 2; if split { bill / people } else { extra } } },
        "split bill people",
    );
}

#[test]
fn a_run_that_cannot_be_followed_depends_on_everything() {
    let (used, spare) = (1, 2);
    depends(
        cau! { !{ let _unused = spare; used + inspect { r => 0, t(a, b) => a + b, beta => 1, .. } } },
        "spare used",
    );
}
