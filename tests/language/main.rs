//! What each form of the language means, on the fast path and on the machine alike.

/// Runs a block both ways and checks its value. `trail()` replays it on the machine, and fails
/// if that disagrees; the query makes the machine run it first.
macro_rules! check {
    ($expected:expr, { $($block:tt)* }) => {{
        let fast = cau::cau! { !{ $($block)* } }.unwrap();
        assert_eq!(*fast.value(), $expected);
        crate::replays(&fast);
        assert!(fast.explain().to_string().starts_with("Result: "));
        let slow = cau::cau! { !{ let _ = history.contains("anything"); $($block)* } }.unwrap();
        assert_eq!(*slow.value(), $expected);
    }};
}

/// The block must give what the same tokens give as Rust.
macro_rules! as_in_rust {
    ($({ $($tokens:tt)* })*) => {$( check!({ $($tokens)* }, { $($tokens)* }); )*};
}

macro_rules! fails {
    ($kind:ident, { $($block:tt)* }) => {{
        let error = cau::cau! { !{ $($block)* } }.map(drop).unwrap_err();
        assert_eq!(error.kind(), cau::ErrorKind::$kind, "{error}");
        assert_eq!(error.position().unwrap().file(), file!());
        error
    }};
}

/// Panics unless the unit replays to its value, here and from a file.
#[track_caller]
fn replays<T>(unit: &cau::Audited<T>) {
    unit.trail().unwrap();
    #[cfg(feature = "records")]
    {
        let mut file = Vec::new();
        unit.record().write(&mut file).unwrap();
        cau::Record::read(&file[..]).unwrap().verify().unwrap();
    }
}

mod calculus;
mod call_sites;
mod data;
#[cfg(feature = "decimal")]
mod decimal;
mod direct;
mod history;
mod hosts;
mod hygiene;
mod influence;
mod laziness;
mod methods;
mod names;
mod order;
mod rules;
mod sets;
mod widths;
