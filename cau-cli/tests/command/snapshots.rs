//! Every command names a snapshot, and none takes it for a run or prints its table.

use cau::{Record, Snapshot, cau};
use serde_json::Value;

use crate::common::{Desk, succeeded};
use crate::refused;

fn zones(count: usize) -> Snapshot<Vec<String>> {
    Snapshot::new((0..count).map(|n| format!("zone{n:03}")).collect()).unwrap()
}

fn pick(zones: &Snapshot<Vec<String>>, row: usize) -> Record {
    cau! { !{ zones[row] } }.unwrap().record()
}

#[test]
fn verify_lists_it_and_asks_no_rule_of_it() {
    let (desk, old, new) = (Desk::new(), zones(200), zones(201));
    let log = desk.log([pick(&old, 7), pick(&old, 8), pick(&new, 7)]);
    let out = succeeded(desk.cau(
        &format!("verify log --rule {}", pick(&old, 0).rule_digest()),
        "",
    ));
    for (snapshot, count) in [(&old, "2 entries"), (&new, "1 entry")] {
        let line = format!("\nsnapshot {} ({count})\n", Snapshot::digest(snapshot));
        assert!(out.contains(&line), "{out}");
    }
    assert!(!out.contains("contributing unit"), "{out}");
    let altered = log.replacen("zone150", "zone15O", 1);
    refused(
        desk.cau("verify -", &altered),
        1,
        "the snapshot does not match its digest",
    );
}

#[test]
fn it_is_pinned_by_a_rule_where_it_is_a_constant() {
    #[allow(non_snake_case)]
    fn count(ZONES: &Snapshot<Vec<String>>) -> Record {
        cau! { !{ ZONES[7] } }.unwrap().record()
    }
    let (desk, approved) = (Desk::new(), count(&zones(200)));
    desk.log([approved.clone(), count(&zones(201))]);
    let ending = desk.cau(&format!("verify log --rule {}", approved.rule_digest()), "");
    refused(ending, 1, "not verified: 1 of 2 entries");
}

#[test]
fn only_the_row_that_was_read_is_shown() {
    let (desk, zones) = (Desk::new(), zones(200));
    desk.log([pick(&zones, 7)]);
    let digest = Snapshot::digest(&zones);
    let output = |arguments: &str| succeeded(desk.cau(&format!("{arguments} log"), ""));
    let commands = [
        "explain",
        "export --format html",
        "export --format prov",
        "export --format dot",
    ];
    for out in commands.map(output) {
        assert!(
            out.contains(&format!("snapshot {digest:.12}: 200 items")),
            "{out}"
        );
        assert!(
            out.contains("zone007") && !out.replace("zone007", "").contains("zone0"),
            "{out}"
        );
        assert!(!out.contains("Unit 1"), "{out}");
    }
    assert_eq!(output("list").lines().count(), 2);
    assert!(output(commands[1]).contains(&digest.to_string()));
    let (prov, id) = (output(commands[2]), format!("cau:snapshot-{digest}"));
    let prov: Value = serde_json::from_str(&prov).unwrap();
    assert_eq!(prov["entity"][&id]["prov:type"]["$"], "cau:Snapshot");
    assert!(
        prov["used"]
            .as_object()
            .unwrap()
            .values()
            .any(|own| own["prov:entity"] == id)
    );
}
