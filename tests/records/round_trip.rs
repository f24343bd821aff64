use std::collections::HashMap;

use cau::{Audited, Data, ErrorKind, Function, Limits, Value, cau};

use crate::{quote, reread, text, total};

#[derive(Data, Debug, PartialEq)]
enum Nest {
    End,
    In {
        next: Box<Nest>,
        tags: HashMap<String, (char, Option<u8>)>,
    },
}

#[test]
fn a_loaded_unit_has_its_value_trail_and_story() {
    let total = total();
    let loaded: Audited<i64> = reread(&total.record()).open().unwrap();
    assert_eq!(
        (loaded.value(), loaded.trail().unwrap()),
        (total.value(), total.trail().unwrap())
    );
    assert_eq!(loaded.explain().to_string(), total.explain().to_string());
    let onward = |unit: &Audited<i64>| {
        cau! { !{ let! x = unit; x > 0 && history.contains("shipping") } }.unwrap()
    };
    assert!(onward(&loaded).value());
    assert_eq!(
        text(&onward(&loaded).record()),
        text(&onward(&total).record())
    );
    assert_eq!(
        total.record().open::<String>().unwrap_err().kind(),
        ErrorKind::Type
    );
}

#[test]
fn every_value_survives_exactly() {
    let ints = [
        i64::MIN,
        (1 << 53) + 1,
        (1 << 53) - 1,
        1_000_000_000_000_000,
    ];
    let floats = [
        -0.0,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::MIN_POSITIVE / 4.0,
        0.1 + 0.2,
        f64::NAN,
    ];
    let words = "\0\u{1b}[2J\"\\\n\u{85}\u{2028}\u{202e}\u{feff}é😀\u{10ffff}";
    let record = reread(
        &cau! { !{ (ints, floats, words, '\u{7f}', (), 1..=2) } }
            .unwrap()
            .record(),
    );
    type All = (
        [i64; 4],
        [f64; 6],
        String,
        char,
        (),
        std::ops::RangeInclusive<u8>,
    );
    let read: All = record.open().unwrap().into_value();
    assert_eq!(
        (read.0, read.1.map(f64::to_bits), &*read.2, read.3, read.5),
        (ints, floats.map(f64::to_bits), words, '\u{7f}', 1..=2)
    );
    assert!(!text(&record).contains(['\u{1b}', '\u{7f}', '\u{85}', '\u{2028}', '\u{202e}']));
}

#[cfg(feature = "decimal")]
#[test]
fn decimals_keep_their_scale_and_sign() {
    use rust_decimal::Decimal;
    let all = [
        Decimal::MAX,
        Decimal::MIN,
        Decimal::new(200, 3),
        Decimal::new(1, 28),
        -Decimal::ZERO,
    ];
    let read: [Decimal; 5] = reread(&cau! { !{ all } }.unwrap().record())
        .open()
        .unwrap()
        .into_value();
    assert_eq!(
        read.map(|decimal| decimal.serialize()),
        all.map(|decimal| decimal.serialize())
    );
}

#[test]
fn a_deep_value_is_written_flat() {
    let tags = || HashMap::from([("b".into(), ('x', Some(1))), ("a".into(), ('y', None))]);
    for (depth, is_flat) in [(3, false), (500, true)] {
        let nest = (0..depth).fold(Nest::End, |next, _| Nest::In {
            next: Box::new(next),
            tags: tags(),
        });
        let record = reread(&cau! { !{ nest } }.unwrap().record());
        assert_eq!(text(&record).contains("\"flat\""), is_flat);
        assert_eq!(*record.open::<Nest>().unwrap().value(), nest);
    }
}

#[test]
fn functions_nested_units_and_untyped_values_are_saved_too() {
    let k = 10;
    let add: Audited<Function<i64, i64>> = reread(&cau! { !{ |x: i64| x + k } }.unwrap().record())
        .open()
        .unwrap();
    let nested = cau! { !{ let! f = add; !{ f(1) } } }.unwrap();
    let inner: Audited<i64> = reread(&nested.value().record()).open().unwrap();
    assert_eq!(
        (*inner.value(), inner.trail().unwrap()),
        (11, nested.value().trail().unwrap())
    );
    assert_ne!(nested.record().digest(), nested.value().record().digest());

    let lazy = cau! { #![untyped] #![strategy(need)] !{ let! x = !{ 1 + 1 }; observe("f", λy. !{ x + y }) } }.unwrap().as_unit().unwrap();
    let record = reread(&lazy.record());
    assert_eq!(
        record.open::<Value>().unwrap().value().to_string(),
        "λy. ![app(app(r, δ), r)]{ 2 + y }"
    );
    assert_eq!(record.observations().to_string(), "-- f\n_");
}

#[test]
fn an_error_has_a_record_like_any_result() {
    let refuse = |_: i64| Err::<i64, _>("no \u{1b} rate");
    let source = quote(1, true);
    for error in [
        cau! { !{ let! x = source; x / 0 } }.unwrap_err(),
        cau! { !{ refuse(1)? } }.unwrap_err(),
        cau! { #![limits(Limits::default().fuel(50))] !{ (0..100).sum::<i64>() } }.unwrap_err(),
        cau! { #![limits(Limits::default().depth(5))] !{ fn f(n: i64) -> i64 { 1 + f(n) } f(0) } }
            .unwrap_err(),
        cau! { #![limits(Limits::default().value_size(3))] !{ "ab".repeat(2).len() } }.unwrap_err(),
        cau! { #![untyped] #![limits(Limits::default().trail_size(9))] !{ (λx. x x) (λx. x x) } }
            .unwrap_err(),
        cau! { #![untyped] #![limits(Limits::default().memory(99_000))] !{ (λx. x x) (λx. x x) } }
            .unwrap_err(),
    ] {
        let record = reread(&error.record().unwrap());
        assert_eq!(record.open::<i64>().unwrap_err().kind(), error.kind());
        let (told, own) = (record.explain().to_string(), error.to_string());
        assert!(
            told.starts_with(&format!("Failed: {}", own.split(" (at ").next().unwrap())),
            "{told}"
        );
        assert!(!told.contains('\u{1b}'));
    }
    let huge = u64::MAX;
    reread(&cau! { huge + 1 }.unwrap_err().record().unwrap());
}

#[test]
fn digests_cover_content_and_not_spelling() {
    let n = 2;
    let plain = cau! { !{ (|a: i64, b| a + b)(n, 1_000) } }
        .unwrap()
        .record();
    let spelled = cau! { !{ /* the same */ (λa. λb. { a + (b) }) (&n) 0x3E8 } }
        .unwrap()
        .record();
    assert_eq!(text(&plain), text(&spelled));
    let renamed = cau! { !{ (|x: i64, b| x + b)(n, 1_000) } }
        .unwrap()
        .record();
    assert_ne!(plain.program_digest(), renamed.program_digest());
    let (one, two) = (quote(1, true).record(), quote(2, true).record());
    assert!(one.program_digest() == two.program_digest() && one.digest() != two.digest());
    assert_eq!(
        one.digest()
            .to_string()
            .to_uppercase()
            .parse::<cau::Digest>()
            .unwrap(),
        one.digest()
    );
}

#[test]
fn the_way_a_run_went_does_not_show_in_its_record() {
    let run = |limits: Limits| {
        cau! { #![limits(limits)] !{ (1..=40).map(|n| (n, format!("{n}"))).collect::<Vec<_>>() } }
            .unwrap()
            .record()
    };
    // The smaller arena sends the run to the machine.
    assert_eq!(
        text(&run(Limits::default())),
        text(&run(Limits::default().memory(30_000)))
    );
}

#[test]
fn a_failing_writer_is_an_error() {
    let error = total().record().write(&mut [0u8; 100][..]).unwrap_err();
    assert!(error.kind() == ErrorKind::Io && std::error::Error::source(&error).is_some());
}
