//! Every name that Rust allows can be read, no other can, and none poses as another in print.

use cau::{Data, ErrorKind, Record, cau};
use serde_json::{Value, json};

use crate::{forge, reread};

fn read(code: Value, inputs: Value, result: Value) -> Result<Record, cau::Error> {
    let file: String = forge::file(code, json!({"inputs": inputs, "result": {"unit": result}}));
    Record::read(file.as_bytes())
}

/// A file with the name in each place that takes one.
fn in_each_place(name: &str) -> Vec<Result<Record, cau::Error>> {
    let programs: [Value; 8] = [
        json!([["input"], ["name", name]]),
        json!([["let", name], ["input"], ["var"], ["name", "x"]]),
        json!([["lam", name], ["input"], ["name", "x"]]),
        json!([["host", name], ["name", "x"]]),
        json!([["new", name], ["name", "x"]]),
        json!([
            ["item"],
            ["define", 1, name],
            ["lam", "y"],
            ["var"],
            ["name", "x"]
        ]),
        json!([
            ["match", 1],
            ["input"],
            ["arm", name],
            ["p.bind"],
            ["p.any"],
            ["var"],
            ["name", "x"]
        ]),
        json!([
            ["match", 1],
            ["input"],
            ["arm"],
            ["p.variant", name],
            ["input"],
            ["name", "x"]
        ]),
    ];
    let programs = programs
        .into_iter()
        .map(|code| read(code, json!([1]), json!(1)));
    let value: Value = json!([{format!("@{name}"): []}]);
    let in_value = read(json!([["input"], ["name", "x"]]), value, json!(1));
    programs.chain([in_value]).collect()
}

#[test]
fn every_name_that_rust_allows_is_read() {
    let long: String = "n".repeat(5_000);
    for name in [
        "a\u{200c}b",
        "क्\u{200d}ष",
        "मूल्य",
        "ที่อยู่",
        "a·b",
        "℘",
        "_1",
        "type",
        &long,
    ] {
        in_each_place(name)
            .into_iter()
            .for_each(|read| drop(read.unwrap()));
    }
    #[derive(Data)]
    struct Buyer {
        کد‌پستی: i64,
        r#type: i64,
    }
    let buyer: Buyer = Buyer {
        کد‌پستی: 4,
        r#type: 1,
    };
    let unit = cau! { !{ let پیش‌کد = buyer.کد‌پستی; پیش‌کد + buyer.r#type } };
    assert_eq!(
        *reread(&unit.unwrap().record())
            .open::<i64>()
            .unwrap()
            .value(),
        5
    );
}

#[test]
fn no_other_name_is() {
    for name in [
        "18",
        "1st",
        "１８",
        "a≥b",
        "a−1",
        "“a”",
        "\u{301}a",
        "a\u{202e}",
        "a::",
        "a::1",
    ] {
        for (place, read) in in_each_place(name).into_iter().enumerate() {
            assert_eq!(
                read.unwrap_err().kind(),
                ErrorKind::Format,
                "{name} in {place}"
            );
        }
    }
    for code in [
        json!([["input"], ["name", "_"]]),
        json!([["let", "i64::MAX"], ["input"], ["var"], ["name", "x"]]),
        json!([["field", "01"], ["input"], ["name", "x"]]),
        json!([["field", "a::b"], ["input"], ["name", "x"]]),
    ] {
        assert_eq!(
            read(code, json!([1]), json!(1)).unwrap_err().kind(),
            ErrorKind::Format
        );
    }
}

#[test]
fn things_of_one_name_are_told_apart() {
    // Two inputs and two variables, of which the outer is used.
    let told = |[first, second, outer, inner]: [&str; 4]| {
        let code: Value = json!([
            ["unit"],
            ["let", outer],
            ["int", "3"],
            ["let", inner],
            ["int", "4"],
            ["list", 4],
            ["input"],
            ["input", 1],
            ["var", 1],
            ["var"],
            ["name", first],
            ["name", second]
        ]);
        read(code, json!([1, 2]), json!([1, 2, 3, 4]))
            .unwrap()
            .explain()
            .to_string()
    };
    for (names, shown) in [
        (["a", "b", "c", "d"], ["a", "b", "c", "d"]),
        (["a", "a", "a", "a"], ["a", "a#2", "a#3", "a#4"]),
        (["a", "b", "cap", "cap"], ["a", "b", "cap", "cap#2"]),
        (
            ["ab", "a\u{200c}b", "_", "_"],
            ["ab", "a\u{200c}b#2", "_#1", "_#2"],
        ),
        (
            ["true", "b", "false", "if"],
            ["r#true", "b", "r#false", "r#if"],
        ),
    ] {
        let told: String = told(names);
        assert!(
            told.contains(&format!("Inputs\n  {} = 1\n  {} = 2\n", shown[0], shown[1])),
            "{told}"
        );
        assert!(
            told.contains(&format!("[{}] → ", shown.join(", "))),
            "{told}"
        );
    }
}

#[test]
fn each_step_names_its_variable_as_the_rule_does() {
    let n: Option<i64> = Some(2);
    let unit = cau! { !{
        match n {
            Some(n) => { let n = n * 5; [n].iter().map(|n| n + 1).sum::<i64>() }
            None => 0,
        }
    } };
    let told: String = unit.unwrap().explain().to_string();
    for part in [
        "the arm Some(n#2) is taken, n#2 = 2",
        "n#3 = n#2 * 5",
        "[n#3].map(|n#4| n#4 + 1)",
        "for n#4 = 10",
    ] {
        assert!(told.contains(part), "{part}\n{told}");
    }
}
