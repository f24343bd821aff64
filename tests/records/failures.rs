//! A saved failure keeps what lay behind it.

use std::{fmt, io};

use cau::{Audited, Error, ErrorKind, Limits, Record, cau};

use crate::{logged, reread, text};

#[derive(Debug)]
struct Context(&'static str, Box<dyn std::error::Error + Send + Sync>);

impl fmt::Display for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for Context {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.1)
    }
}

fn share(total: i64, people: i64) -> Result<Audited<i64>, Error> {
    cau! { !{ let with_tip = total + 25; with_tip / people } }
}

fn failing_with<E: std::error::Error + Send + Sync + 'static>(error: E) -> Error {
    let mut error = Some(error);
    let mut fail = || Err::<i64, E>(error.take().unwrap());
    cau! { !{ fail()? + 1 } }.unwrap_err()
}

pub fn with_cause_and_inner_run() -> Record {
    let error = Context("no share", Box::new(share(300, 0).unwrap_err()));
    failing_with(error).record().unwrap()
}

fn told(error: &Error) -> String {
    reread(&error.record().unwrap()).explain().to_string()
}

#[test]
fn a_host_errors_causes_are_kept_in_order() {
    let cause = Context("no table", "disk\u{1b}[2J is full".into());
    let error = failing_with(Context("no rate", Box::new(cause)));
    let told = told(&error);
    assert!(
        told.starts_with("Failed: the call of `fail` failed: no rate\n"),
        "{told}"
    );
    assert!(
        told.ends_with("Caused by\n  no table\n  disk\\u{1b}[2J is full"),
        "{told}"
    );
}

#[test]
fn an_error_without_causes_stays_in_version_1() {
    let plain = failing_with(fmt::Error).record().unwrap();
    assert!(text(&plain).starts_with(r#"{"format":"cau","version":1}"#));
}

#[test]
fn an_inner_rules_steps_are_kept_however_it_is_wrapped() {
    let inner = || share(300, 0).unwrap_err();
    for error in [
        failing_with(inner()),
        failing_with(Context("no share", Box::new(inner()))),
        failing_with(io::Error::other(inner())),
        failing_with(failing_with(failing_with(inner()))),
    ] {
        for told in [told(&error), error.explain().to_string()] {
            assert!(
                told.contains("with_tip = total + 25 → 300 + 25 → 325"),
                "{told}"
            );
            assert!(told.contains("Unit 1 failed: "), "{told}");
        }
    }
}

#[test]
fn at_any_depth() {
    let deep = (0..20_000).fold(share(300, 0).unwrap_err(), |error, _| {
        failing_with(Context("again", Box::new(error)))
    });
    assert!(told(&deep).contains("with_tip"));
}

#[test]
fn a_circle_of_causes_ends() {
    #[derive(Debug)]
    struct Circle;

    impl fmt::Display for Circle {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("round")
        }
    }

    impl std::error::Error for Circle {
        fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
            Some(self)
        }
    }

    assert_eq!(
        told(&failing_with(Circle)).matches("\n  round").count(),
        100
    );
}

#[test]
fn the_inner_run_is_covered_by_the_digest() {
    let record = failing_with(share(300, 0).unwrap_err()).record().unwrap();
    let altered = text(&record).replace("[300,0]", "[301,0]");
    assert_eq!(
        Record::read(altered.as_bytes()).unwrap_err().kind(),
        ErrorKind::Mismatch
    );
}

#[test]
fn an_inner_failure_may_be_an_entry_too() {
    let inner = share(300, 0).unwrap_err();
    let records = [
        inner.record().unwrap(),
        failing_with(inner).record().unwrap(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let log = logged(&folder.path().join("log"), Limits::default(), &records);
    assert_eq!(log.matches("[300,0]").count(), 1);
    assert_eq!(
        crate::verified(cau::Records::new(log.as_bytes())),
        crate::digests(&records)
    );
}
