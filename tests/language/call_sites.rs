//! If the two executions ever disagree, no answer is credited to another call.

use cau::native::Cx;
use cau::{Data, ErrorKind, cau};

/// Stands for a fault of ours: the fast path sees 1, and the machine sees 0.
struct TwoFaced;

impl Data for TwoFaced {
    type View<'a> = i64;

    fn cau_encode(_: &Self, out: &mut Self::__CauEncoder) -> Option<()> {
        i64::cau_encode(&0, out)
    }

    fn cau_decode(_: &Self::__CauValue, _: &mut Self::__CauDecoder) -> Option<Self> {
        None
    }

    fn cau_view<'a>(_: &'a Self, _: &'a Cx) -> Option<i64> {
        Some(1)
    }

    fn cau_into_view<'a>(_: Self, _: &'a Cx) -> Option<i64>
    where
        Self: 'a,
    {
        Some(1)
    }

    fn cau_from_view<'a>(_: i64, _: &'a Cx, _: &mut Self::__CauDecoder) -> Option<Self>
    where
        Self: 'a,
    {
        None
    }
}

fn approve() -> i64 {
    111
}

fn reject() -> i64 {
    222
}

fn fee(count: i64) -> i64 {
    count * 10
}

#[test]
fn at_the_hand_over() {
    let n = TwoFaced;
    // The query in a second unit is the machine's.
    let other_site =
        cau! { !{ if n == 1 { approve() } else { reject() }; !{ history.contains(reject) } } };
    let other_argument = cau! { !{ fee(n); !{ history.contains(fee) } } };
    let no_call = cau! { !{ if n == 1 { approve() } else { 0 }; !{ history.contains(approve) } } };
    for outcome in [other_site, other_argument, no_call] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Mismatch);
    }
}

#[test]
fn in_a_replay() {
    let n = TwoFaced;
    let other_site = cau! { !{ if n == 1 { approve() } else { reject() } } };
    let other_argument = cau! { !{ fee(n) } };
    for unit in [other_site, other_argument].map(Result::unwrap) {
        assert_eq!(unit.trail().unwrap_err().kind(), ErrorKind::Mismatch);
        #[cfg(feature = "records")]
        {
            let written = unit.record().write(&mut Vec::new());
            assert_eq!(written.unwrap_err().kind(), ErrorKind::Mismatch);
        }
    }
}
