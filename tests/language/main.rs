//! What each form of the language means, on the fast path and on the machine alike.

/// Runs a block both ways and checks its value. `trail()` replays it on the machine, and fails
/// if that disagrees; the query makes the machine run it first.
macro_rules! check {
    ($expected:expr, { $($block:tt)* }) => {{
        let fast = cau::cau! { !{ $($block)* } }.unwrap();
        assert_eq!(*fast.value(), $expected);
        fast.trail().unwrap();
        assert!(fast.explain().to_string().starts_with("Result: "));
        let slow = cau::cau! { !{ let _ = history.contains("anything"); $($block)* } }.unwrap();
        assert_eq!(*slow.value(), $expected);
    }};
}

macro_rules! fails {
    ($kind:ident, { $($block:tt)* }) => {{
        let error = cau::cau! { !{ $($block)* } }.map(drop).unwrap_err();
        assert_eq!(error.kind(), cau::ErrorKind::$kind, "{error}");
        assert_eq!(error.position().unwrap().file(), file!());
        error
    }};
}

mod calculus;
mod data;
#[cfg(feature = "decimal")]
mod decimal;
mod history;
mod hosts;
mod hygiene;
mod laziness;
mod methods;
mod rules;
