//! Audited functions: the plain call, `audit!` and a replay from a file agree.
#![cfg(all(feature = "audited", feature = "records"))]

use cau::{Audited, Record};

/// Checks a call, and gives its explanation.
macro_rules! agrees {
    ($($call:tt)*) => {{
        let (plain, unit) = ($($call)*, cau::audit!($($call)*).unwrap());
        assert_eq!(format!("{:?}", unit.value()), format!("{plain:?}"));
        crate::verified(&unit)
    }};
}

/// Makes each body an audited function, and checks that it is replayed without any host call.
macro_rules! replayed {
    ($($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[cau::audited]
            fn $name() -> impl std::fmt::Debug + cau::Data $body

            let told = agrees!($name());
            assert!(!told.contains("host") && !told.contains("trust"), "{told}");
        }
    )*};
}

mod awaiting;
mod blocks;
mod calls;
mod forms;
mod library;
mod macros;
mod open;
mod quiet;
mod secrets;
mod stories;

/// The file of a record.
fn written(record: &Record) -> String {
    let mut file = Vec::new();
    record
        .write(&mut file)
        .unwrap_or_else(|error| panic!("{error}"));
    String::from_utf8(file).unwrap()
}

#[track_caller]
fn reread(record: &Record) -> Record {
    let read = Record::read(written(record).as_bytes()).unwrap();
    read.verify().unwrap();
    read
}

#[track_caller]
fn verified<T>(unit: &Audited<T>) -> String {
    let told = reread(&unit.record())
        .explain()
        .depth(9)
        .width(999)
        .to_string();
    unit.trail().unwrap();
    told
}
