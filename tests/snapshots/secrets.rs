//! Skipped fields in a snapshot are as secret as in any other input.

use cau::{Data, Snapshot, audit, audited, cau};

use crate::{text, told, value};

#[derive(Data, Debug)]
struct Partner {
    fee: u32,
    #[cau(skip)]
    token: String,
}

fn partners() -> Snapshot<Vec<Partner>> {
    Snapshot::new(vec![Partner {
        fee: 3,
        token: "hunter2".into(),
    }])
    .unwrap()
}

#[test]
fn a_skipped_field_is_in_no_output() {
    let partners = partners();
    let unit = cau! { !{ let own = &partners[0]; own.fee } }.unwrap();
    let all = format!(
        "{partners:?} {} {}",
        text(&unit.record()),
        told(&unit.record())
    );
    assert!(!all.contains("hunter2"), "{all}");
}

#[test]
fn no_rule_can_read_it() {
    #[audited]
    fn length(partners: &Snapshot<Vec<Partner>>) -> usize {
        partners[0].token.len()
    }
    let partners = partners();
    assert!(audit!(length(&partners)).is_err());
    assert!(cau! { !{ partners[0].token.len() } }.is_err());
}

#[test]
fn a_host_gets_it_with_the_table() {
    let partners = partners();
    let signs = |all: &[Partner]| all[0].token == "hunter2";
    assert!(value(cau! { !{ signs(&partners) } }));
    assert!(value(
        cau! { !{ !history.contains("x") && signs(&partners) } }
    ));
}
