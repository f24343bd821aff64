//! Records whose result's type has changed since.

use cau::{Audited, Data, ErrorKind, Record, cau};

use crate::reread;

mod then {
    #[derive(cau::Data)]
    pub struct Quote {
        pub net: i64,
        pub lines: Vec<Line>,
    }

    #[derive(cau::Data)]
    pub enum Line {
        Free,
        Item { qty: i64 },
    }
}

#[derive(Data, Debug, PartialEq)]
struct Quote {
    about: Option<String>,
    net: i64,
    lines: Vec<Line>,
    memo: Option<String>,
}

#[derive(Data, Debug, PartialEq)]
enum Line {
    Free { reason: Option<String> },
    Item { qty: i64, size: Option<u8> },
}

fn stored() -> Record {
    use then::{Line, Quote};

    let unit = cau! { !{
        Quote { net: note("priced", 4 * 25), lines: [Line::Item { qty: 300 }, Line::Free, Line::Item { qty: 1 }] }
    } };
    reread(&unit.unwrap().record())
}

fn expected() -> Quote {
    let item = |qty| Line::Item { qty, size: None };
    let lines = vec![item(300), Line::Free { reason: None }, item(1)];
    Quote {
        about: None,
        net: 100,
        lines,
        memo: None,
    }
}

#[test]
fn new_optional_fields_are_none_and_the_trail_is_the_same() {
    let (new, old) = (
        stored().open::<Quote>().unwrap(),
        stored().open::<then::Quote>().unwrap(),
    );
    assert_eq!(*new.value(), expected());
    assert_eq!(new.trail().unwrap(), old.trail().unwrap());
    assert_eq!(old.record().digest(), stored().digest());
    assert_eq!(
        *reread(&new.record()).open::<Quote>().unwrap().value(),
        expected()
    );
}

#[test]
fn a_later_block_sees_them_in_both_executions() {
    let (opened, expected) = (stored().open::<Quote>().unwrap(), expected());
    let fast = cau! { !{ let! quote = opened; quote.memo.is_none() && quote == expected } };
    let slow = cau! { !{ let! quote = opened; quote == expected && history.contains("priced") } };
    for unit in [fast.unwrap(), slow.unwrap()] {
        assert!(reread(&unit.record()).open::<bool>().unwrap().value());
    }
}

#[test]
fn also_within_inner_units() {
    let nested = cau! { !{ (1, !{ then::Line::Item { qty: 2 } }) } }.unwrap();
    let opened = reread(&nested.record())
        .open::<(i64, Audited<Line>)>()
        .unwrap();
    let inner = opened.into_value().1;
    let same = cau! { !{ let! line = inner; line == (Line::Item { qty: 2, size: None }) } };
    assert!(
        reread(&same.unwrap().record())
            .open::<bool>()
            .unwrap()
            .value()
    );
}

#[test]
fn any_other_change_names_the_field() {
    macro_rules! refused {
        ($kind:ident, $message:expr, $($item:item)*) => {{
            $(#[derive(Data, Debug)] $item)*
            let error = stored().open::<Quote>().unwrap_err();
            assert_eq!(error.kind(), ErrorKind::$kind);
            assert!(error.to_string().ends_with($message), "{error}");
        }};
    }
    refused! { Type, "lacks the field `tax` of `Quote`",
        struct Quote { net: i64, lines: Vec<Line>, tax: i64 }
    }
    refused! { Type, "has a field `lines`, which `Quote` lacks", struct Quote { net: i64 } }
    refused! { Type, ", in the field `net`", struct Quote { net: String, lines: Vec<Line> } }
    refused! { Overflow, ", in the field `lines.qty`",
        struct Quote { net: i64, lines: Vec<Line> }
        enum Line { Free, Item { qty: u8 } }
    }
}
