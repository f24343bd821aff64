//! What the page holds, before any script has run.

use cau::{Data, Record, cau};

use crate::common::Desk;
use crate::common::loan::loan;

/// The markup of each line of the record's own rule.
fn rule(record: &Record) -> Vec<String> {
    let page = Desk::new().export("html", record);
    let (_, rule) = page
        .split_once("<pre class=\"rule\" tabindex=\"0\">")
        .unwrap();
    let lines = rule.split_once("\n</span></pre>").unwrap().0.lines();
    lines.map(String::from).collect()
}

fn plain(lines: &[String]) -> String {
    let markup = lines.join("\n");
    let text: String = markup
        .split('<')
        .map(|piece| piece.split_once('>').map_or(piece, |own| own.1))
        .collect();
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&amp;", "&"),
    ];
    entities
        .iter()
        .fold(text, |text, (entity, letter)| text.replace(entity, letter))
}

/// The sign in the margin of the line that has this text, and whether any of the line is faint.
fn mark<'l>(lines: &'l [String], text: &str) -> (&'l str, bool) {
    let line = lines
        .iter()
        .find(|line| plain(std::slice::from_ref(line)).contains(text))
        .unwrap();
    let sign = line
        .split_once("data-sign=\"")
        .map_or("", |own| own.1.split('"').next().unwrap());
    (sign, line.contains("skipped"))
}

#[test]
fn a_function_is_laid_out_as_rustfmt_has_laid_out_its_source() {
    let source = include_str!("../common/loan.rs").replace('\r', "");
    let body = source
        .split_once("-> Decision {\n")
        .unwrap()
        .1
        .split_once("\n}\n")
        .unwrap()
        .0;
    let shown = plain(&rule(&loan()));
    let expected = format!("fn decide(applicant, amount, rates) {{\n{body}\n}}\n");
    assert!(shown.starts_with(&expected), "{shown}");
}

#[test]
fn the_branches_that_were_taken_are_marked() {
    let lines = rule(&loan());
    for (text, expected) in [
        ("if applicant.age < 18", ("–", false)),
        ("too young", ("", true)),
        ("months >= 24", ("–", true)),
        ("| Retired", ("✓", false)),
        ("for debt in", ("200×", false)),
        ("let ceiling", ("✓", true)),
        ("else if overdue", ("✓", false)),
        ("an overdue debt", ("", false)),
        ("else if burden", ("", true)),
        ("Approved {", ("", true)),
    ] {
        assert_eq!(mark(&lines, text), expected, "{text}");
    }
}

#[test]
fn so_is_a_block() {
    #[derive(Data)]
    struct Quote {
        net: i64,
        carrier: String,
    }
    let (weights, zone, express) = (vec![(3, 1), (40, 2)], Some(2), true);
    let unit = cau! { !{
        fn band(grams: i64) -> i64 { if grams < 10 { 1 } else if grams < 100 { 2 } else { 3 } }
        let bands = weights.iter().filter(|(grams, count)| count > 0 && grams > 0).map(|(grams, count)| band(grams) * count).sum::<i64>();
        let (low, high) = (1, 5);
        let factor = match zone { Some(n) if n > high => { let extra = n - high; extra * 2 } Some(_) => low, None => 0 };
        let fee = if express { 5 } else { 0 };
        let net = bands * factor + fee;
        Quote { net, carrier: "; } {".to_string() }
    } };
    let lines = rule(&unit.unwrap().record());
    let expected = r#"fn band(grams) {
    if grams < 10 {
        1
    } else if grams < 100 {
        2
    } else {
        3
    }
}

!{
    let bands = weights
        .filter(|(grams, count)| count > 0 && grams > 0)
        .map(|(grams, count)| band(grams) * count)
        .sum();
    let (low, high) = (1, 5);
    let factor = match zone {
        Some(n) if n > high => {
            let extra = n - high;
            extra * 2
        }
        Some(_) => low,
        None => 0,
    };
    let fee = if express { 5 } else { 0 };
    let net = bands * factor + fee;
    Quote {
        net,
        carrier: "; } {",
    }
}"#;
    assert_eq!(plain(&lines), expected);
    for (text, expected) in [
        ("if grams < 10 ", ("✓", false)),
        ("} else {", ("–", false)),
        ("Some(_)", ("✓", false)),
        ("None", ("–", true)),
    ] {
        assert_eq!(mark(&lines, text), expected, "{text}");
    }
}

#[test]
fn the_reasons_come_first() {
    let page = Desk::new().export("html", &loan());
    let (header, rest) = page.split_once("</header>").unwrap();
    assert!(
        header.contains("overdue &gt; 0") && !header.contains("class=\"step"),
        "{header}"
    );
    assert!(rest.contains("data-path=\"applicant.debts[117].monthly\""));
}
