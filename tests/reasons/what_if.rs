//! Replays on changed inputs.

use std::collections::{BTreeMap, BTreeSet};

use cau::{ErrorKind, audit, audited, cau};

use crate::{Debt, Decision, Status, applicant, decide, filed, score};

#[test]
fn any_path_can_change_and_changes_add_up() {
    let record = filed(audit!(decide(&applicant(17, 2400))));
    let older = record.what_if("applicant.age", &18).unwrap();
    assert_eq!(
        older.value().to::<Decision>().unwrap(),
        Decision::Declined("income".into())
    );
    let richer = older.what_if("applicant.income", &2850).unwrap();
    assert_eq!(richer.value().to::<Decision>().unwrap(), Decision::Approved);
    assert!(
        richer
            .explain()
            .to_string()
            .contains("2850 < 950 * 3 → false"),
        "{}",
        richer.explain()
    );
    for other in [
        older.what_if("applicant.debts[1].monthly", &1),
        older.what_if("applicant.debts", &Vec::<Debt>::new()),
        record.what_if("applicant", &applicant(40, 9000)),
    ] {
        assert_eq!(other.unwrap().value().to_string(), "Approved");
    }
    assert!(record.what_if("applicant.status", &Status::Retired).is_ok());
}

#[test]
fn a_wrong_path_or_type_is_named() {
    #[audited]
    fn has(roles: &BTreeSet<u8>) -> bool {
        roles.contains(&2)
    }
    let record = filed(audit!(decide(&applicant(30, 2400))));
    for (outcome, cause) in [
        (
            record.what_if("applicant.incme", &1),
            "`applicant.incme` is no path in this run, whose inputs are: applicant",
        ),
        (
            record.what_if("applicant.debts[2].monthly", &1),
            "is no path",
        ),
        (
            record.what_if("applicant.income", &"much"),
            "is `2400`, and the new value has another type",
        ),
        (
            record.what_if("applicant.age", &300),
            "`300` is not of the type `u8`",
        ),
        (
            filed(audit!(has(&[1, 2, 3].into()))).what_if("roles[1]", &9),
            "is not of the type `BTreeSet`",
        ),
    ] {
        let error = outcome.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Type && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn an_answer_holds_only_for_the_same_function_and_arguments() {
    let (first, second, swap) = (1, 2, false);
    let record = filed(
        cau! { !{ if swap { score(second) - score(first) } else { score(first) - score(second) } } },
    );
    assert_eq!(
        record.what_if("swap", &true).unwrap().value().to_string(),
        "5"
    );
    assert_eq!(
        record.what_if("score(2)", &0).unwrap().value().to_string(),
        "605"
    );
    let error = record.what_if("first", &3).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unknown && error.to_string().contains("`score(3)`"),
        "{error}"
    );
}

#[test]
fn one_handle_or_template_is_not_taken_for_another() {
    struct Bureau(u32);
    impl Bureau {
        fn rating(&self) -> u32 {
            self.0
        }
    }
    #[audited]
    fn asked(
        home: &Bureau,
        abroad: &Bureau,
        is_home: bool,
        is_long: bool,
        limit: f64,
    ) -> (u32, String, f64) {
        let bureau = if is_home { home } else { abroad };
        if limit > 5.0 {
            tracing::info!("high");
        }
        (
            bureau.rating(),
            if is_long {
                format!("{:?} long", [1])
            } else {
                format!("{:?}", [1])
            },
            limit.powf(2.0),
        )
    }
    let record = filed(audit!(asked(&Bureau(1), &Bureau(2), true, true, 3.0)));
    assert!(
        record
            .what_if("is_home", &false)
            .unwrap_err()
            .to_string()
            .contains("`rating(abroad)`")
    );
    assert_eq!(
        record.what_if("is_long", &false).unwrap_err().kind(),
        ErrorKind::Unknown
    );
    let higher = record.what_if("limit", &6).unwrap();
    assert_eq!(higher.value().to_string(), r#"(1, "[1] long", 36.0)"#);
    assert!(higher.explain().to_string().starts_with("Result: (1,"));
}

#[test]
fn a_change_reaches_every_unit_that_drew_on_it() {
    let (qty, rates) = (3, BTreeMap::from([("DE".to_string(), 19)]));
    let base = cau! { !{ qty * 10 + rates.get("FR").unwrap_or(0) } }.unwrap();
    let (a, b) = (
        cau! { !{ let! n = base; n + 1 } }.unwrap(),
        cau! { !{ let! n = base; n + 2 } }.unwrap(),
    );
    let record = filed(cau! { !{ let! x = a; let! y = b; x + y } });
    assert_eq!(
        record
            .what_if("a.base.qty", &4)
            .unwrap()
            .value()
            .to_string(),
        "83"
    );
    assert_eq!(
        record
            .what_if(r#"b.base.rates["FR"]"#, &5)
            .unwrap()
            .value()
            .to_string(),
        "73"
    );
}

#[test]
fn a_changed_run_may_fail_and_has_no_record() {
    #[audited]
    fn share(bill: u8, people: u8) -> u8 {
        assert!(people < 9);
        (bill + 10) / people
    }
    let (bill, people) = (90, 2);
    for record in [
        filed(audit!(share(90, 2))),
        filed(cau! { !{ share(bill, people) } }),
    ] {
        for (path, value, kind) in [
            ("people", 0, ErrorKind::DivisionByZero),
            ("people", 9, ErrorKind::Panic),
            ("bill", 250, ErrorKind::Overflow),
        ] {
            let error = record.what_if(path, &value).unwrap_err();
            assert!(
                error.kind() == kind && error.record().is_none(),
                "{error:?}"
            );
            assert!(
                error.explain().to_string().contains("→ failed"),
                "{}",
                error.explain()
            );
        }
        assert!(
            record
                .what_if("people", &4)
                .unwrap()
                .explain()
                .to_string()
                .starts_with("Result: 25")
        );
    }
    let error = audit!(share(90, 0)).unwrap_err();
    assert_eq!(
        error.what_if("people", &1).unwrap().value().to_string(),
        "100"
    );
}
