//! The digest of a rule.

use cau::{Data, Record, cau};
use serde_json::{Value, json};

use crate::{forge, reread};

#[test]
fn a_rules_digest_is_as_specified() {
    const RATE: f64 = 0.5;
    let net: i64 = 8;
    let record: Record = cau! { !{ (net.min(i64::MAX) as f64) * RATE } }
        .unwrap()
        .record();
    let text: Value = json!({
        "constants": [{"int": "9223372036854775807"}, {"float": "3fe0000000000000"}],
        "program": record.program_digest().to_string(),
    });
    let expected: blake3::Hash = blake3::hash(text.to_string().as_bytes());
    for record in [reread(&record), record] {
        assert_eq!(record.rule_digest().as_bytes(), expected.as_bytes());
    }
}

#[test]
fn it_covers_constants_and_no_other_input() {
    let constants =
        ["CAP", "_CAP", "Currency::USD", "limits::cap", "ПОРОГ"].map(|name| (name, true));
    let variables = ["cap", "_cap", "self", "netEUR", "порог", "年齢"].map(|name| (name, false));
    for (name, is_constant) in constants.into_iter().chain(variables) {
        let [one, other] = [1, 2].map(|value: i64| {
            let code: Value = json!([["unit"], ["input"], ["name", name]]);
            let file: String =
                forge::file(code, json!({"inputs": [value], "result": {"unit": value}}));
            Record::read(file.as_bytes()).unwrap().rule_digest()
        });
        assert_eq!(one != other, is_constant, "{name}");
    }
}

#[test]
fn a_constant_is_shown_even_if_its_value_has_its_name() {
    #[derive(Data, Clone, Copy, PartialEq)]
    #[allow(clippy::upper_case_acronyms)]
    enum Currency {
        USD,
    }
    let paid_in: Currency = Currency::USD;
    let record: Record = cau! { !{ paid_in == Currency::USD } }.unwrap().record();
    let told: String = reread(&record).explain().to_string();
    assert!(
        told.contains("Inputs\n  paid_in = USD\n  Currency::USD = USD\n"),
        "{told}"
    );
}
