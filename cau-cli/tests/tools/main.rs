//! What other programs make of the command's input and output. Run these with `--ignored`.
//!
//! They need `jq`, Graphviz's `dot`, `openssl`, Java, Chromium (`CHROMIUM`, or `chromium`), and Python
//! (`PYTHON`, or `python3`) with the packages that `.ci/run` installs. A missing one fails its tests.

mod archive;
mod browser;
#[path = "../common/mod.rs"]
mod common;

use std::process::Command;

use cau::{Data, cau};
use rust_decimal::Decimal;
use serde_json::json;

use browser::Browser;
use common::loan::loan;
use common::{
    Desk, HOSTILE, chain, digits, doubled, fib, hostile, hostile_failure, run, share, succeeded,
};

fn interpreter() -> Command {
    Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()))
}

fn python(script: &str, input: &str) -> String {
    succeeded(run(interpreter().args(["-X", "utf8", "-c", script]), input))
}

#[derive(Data)]
enum Nest {
    End,
    In(Box<Nest>),
}

/// Passes a log of awkward values through `rewrite`, and verifies it against the kept digest.
fn assert_survives(rewrite: impl Fn(&str) -> String) {
    let integers = [(1 << 53) + 1, i64::MIN, i64::MAX, 1_000_000_000_000_000];
    let floats = [
        -0.0,
        f64::NAN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        5e-324,
        0.1 + 0.2,
        1.0,
        1e300,
    ];
    let decimals = [Decimal::MAX, Decimal::new(200, 3), Decimal::new(-1, 28)];
    let nest = (0..500).fold(Nest::End, |inner, _| Nest::In(Box::new(inner)));
    let words = [
        HOSTILE,
        "\0\u{7f}\u{85}\u{2028}\u{feff}\u{fffd}\u{ffff}e\u{301}é😀\u{10ffff}",
    ];
    let record = cau! { !{ (integers, floats, decimals, nest, words) } }
        .unwrap()
        .record();
    let desk = Desk::new();
    let log = desk.log([share(0), record.clone(), share(4)]);
    let rewritten = rewrite(&log);
    assert_ne!(rewritten, log);
    std::fs::write(desk.path("rewritten"), rewritten).unwrap();
    let verify = |file: &str| {
        succeeded(desk.cau(&format!("verify {file} --digest {}", record.digest()), ""))
    };
    assert_eq!(verify("rewritten"), verify("log"));
}

#[test]
#[ignore = "needs jq"]
fn every_value_survives_jq() {
    for arguments in [&["."][..], &["-S", "-c", "."], &["-a", "--tab", "."]] {
        assert_survives(|log| succeeded(run(Command::new("jq").args(arguments), log)));
    }
}

#[test]
#[ignore = "needs Python"]
fn every_value_survives_python() {
    for options in ["", "indent=2, sort_keys=True, ensure_ascii=False"] {
        let script = format!(
            "import json, sys\nfor line in sys.stdin: print(json.dumps(json.loads(line), {options}))"
        );
        assert_survives(|log| python(&script, log));
    }
}

#[test]
#[ignore = "needs Python with the package prov"]
fn prov_loads_the_provenance() {
    let script = r#"
import sys
from prov.model import ProvDocument, ProvElement, ProvRelation
document = ProvDocument.deserialize(content=sys.stdin.read(), format="json")
assert document == ProvDocument.deserialize(content=document.serialize(format="json"), format="json")
elements = {element.identifier: element for element in document.get_records(ProvElement)}
relations = list(document.get_records(ProvRelation))
for relation in relations:
    assert all(end is None or end in elements for _, end in relation.formal_attributes), relation
[record] = [e for e in elements.values() if document.valid_qualified_name("cau:Record") in e.get_asserted_types()]
print(len(elements), len(relations), *record.value, *record.get_attribute("cau:error"))
"#;
    for (record, expected) in [
        (share(4), "12 10 33".into()),
        (share(0), "12 10 DivisionByZero".into()),
        (doubled(60), format!("186 243 {}", 1u64 << 60)),
        (hostile(), format!("11 9 {HOSTILE:?}")),
    ] {
        assert_eq!(
            python(script, &Desk::new().export("prov", &record)),
            expected + "\n"
        );
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_renders_the_graph() {
    let render = |format: &str, record: &cau::Record| {
        succeeded(run(
            Command::new("dot").arg(format),
            &Desk::new().export("dot", record),
        ))
    };
    let svg = render("-Tsvg", &doubled(60));
    let counts = ["class=\"node\"", "class=\"edge\""].map(|class| svg.matches(class).count());
    assert_eq!(counts, [61, 60]);
    let drawing: serde_json::Value = serde_json::from_str(&render("-Tjson", &hostile())).unwrap();
    let strokes = drawing["objects"][0]["_ldraw_"].as_array().unwrap();
    let first_line = strokes.iter().find_map(|stroke| stroke["text"].as_str());
    assert_eq!(first_line, Some(&format!("Result: {HOSTILE:?}")[..]));
}

#[test]
#[ignore = "needs Chromium"]
fn the_tree_unfolds_and_is_searched_from_the_keyboard() {
    let mut page = Browser::showing(&fib(10));
    assert_eq!(page.visible("#position"), ["Result: step 442 of 442"]);
    assert_eq!(page.visible("#result, #inputs .text"), ["55", "n", "10"]);
    page.press("#fold", "Enter");
    assert_eq!(page.visible(".step .text"), ["fib(10) → 55"]);
    page.press("summary.step", "Enter");
    assert_eq!(page.visible(".step").len(), 3);

    page.search("FIB(7)");
    assert_eq!(page.visible("mark"), ["fib(7)"; 3]);
    page.press("#search", "Enter");
    assert_eq!(page.visible("#matches"), ["2 of 3"]);
    page.search(".*");
    assert_eq!(page.visible("#matches, mark"), ["No matches"]);

    page.press("#unfold", "Enter");
    assert_eq!(page.visible(".step.call").len(), 177);
    page.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn the_slider_shows_the_observations_growing() {
    let mut page = Browser::showing(&digits());
    let steps = page
        .evaluate("document.querySelectorAll('.step').length")
        .as_u64()
        .unwrap();
    page.press("#slider", "Home");
    let mut seen: Vec<String> = Vec::new();
    for number in 1..=steps {
        assert_eq!(
            page.visible("#position"),
            [format!("Result: step {number} of {steps}")]
        );
        assert_eq!(page.visible(".current").len(), 1);
        assert_eq!(
            page.evaluate("document.querySelectorAll('.later').length"),
            steps - number
        );
        seen.extend(page.visible("#observations"));
        page.press("#slider", "ArrowRight");
    }
    let mut stages = seen
        .iter()
        .map(|text| text.trim_start_matches("-- tenths\n"));
    for stage in [
        "",
        "3408 : _",
        "3408 : 340 : _",
        "3408 : 340 : 34 : 3 : 0 : _",
    ] {
        assert!(stages.any(|seen| seen == stage), "{stage} in {seen:#?}");
    }
    page.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn the_picture_leads_to_a_units_steps() {
    let mut page = Browser::showing(&chain(1_000));
    assert_eq!(page.visible("#picture a").len(), 66);
    page.press("#picture a[href='#unit-2']", "Enter");
    page.press("#slider", "End");
    page.press("#back", "Enter");
    assert_eq!(
        page.visible("#position, .current .text"),
        ["Unit 2 (u): step 1 of 2", "x = u → 997 (from unit 3)"]
    );
    page.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn hostile_text_stays_text() {
    let mut page = Browser::showing(&hostile());
    assert_eq!(page.visible("#result"), [format!("{HOSTILE:?}")]);
    page.search("<img src=x");
    assert!(page.visible("mark").len() > 2);
    assert_eq!(
        page.evaluate("[document.scripts.length, document.images.length]"),
        json!([1, 0])
    );
    page.assert_quiet();
    let inject =
        "document.body.append(Object.assign(document.createElement('script'), {text: 'ran = 1'}))";
    assert_eq!(page.evaluate(&format!("{inject}; typeof ran")), "undefined");

    let mut page = Browser::showing(&hostile_failure());
    assert!(page.visible("#result")[0].contains("</script><!--<img"));
    page.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_narrow_screen_needs_no_sideways_scrolling() {
    for record in [hostile(), fib(25), digits(), loan()] {
        let mut page = Browser::showing(&record);
        let screen = json!({"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": false});
        page.call("Emulation.setDeviceMetricsOverride", screen);
        page.press("#unfold", "Enter");
        let widths = page.evaluate(
            "[document.documentElement.scrollWidth, document.documentElement.clientWidth]",
        );
        assert_eq!(widths[0], widths[1]);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn choosing_an_input_lights_up_the_steps_that_it_fed() {
    let mut page = Browser::showing(&loan());
    assert!(
        page.visible("#reasons dd")
            .iter()
            .any(|line| line.contains("overdue > 0"))
    );
    let lit = |page: &mut Browser, path: &str| {
        page.press(&format!("[data-path='{path}']"), "Enter");
        page.visible(".fed .text").join("\n")
    };
    let steps = lit(&mut page, "applicant.age");
    assert!(
        steps.starts_with("if applicant.age < 18") && !steps.contains("overdue"),
        "{steps}"
    );
    let steps = lit(&mut page, "applicant.debts[117].monthly");
    assert!(
        steps.contains("overdue = ") && steps.contains("overdue > 0") && !steps.contains("age <"),
        "{steps}"
    );
    assert_eq!(page.visible("[aria-pressed=true] b"), ["monthly"]);
    assert_eq!(lit(&mut page, "applicant.street"), "");
    assert_eq!(
        page.visible("#fed"),
        ["The result does not depend on applicant.street"]
    );
    assert!(lit(&mut page, "applicant").contains("if applicant.age < 18"));
    page.press("#clear", "Enter");
    assert!(page.visible(".fed, #fed, [aria-pressed=true]").is_empty());
    page.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn words_that_run_leftwards_leave_the_operands_in_their_order() {
    let (city, wanted) = ("חיפה", "אילת");
    let mut page = Browser::showing(&cau! { !{ city == wanted } }.unwrap().record());
    let places = page.evaluate("[...document.querySelectorAll('.step bdi')].map(word => word.getBoundingClientRect().left)");
    assert!(places[0].as_f64().unwrap() < places[1].as_f64().unwrap());
}

#[test]
#[ignore = "needs Chromium"]
fn a_backtests_page_has_its_chart_and_the_branches_that_were_never_taken() {
    let desk = Desk::new();
    common::backtest::prepared(&desk);
    let mut page = Browser::reading(&succeeded(
        desk.cau("backtest log --with rule --format html", ""),
    ));
    assert_eq!(
        page.visible("#result"),
        ["162 of 560 decisions would change"]
    );
    let widths = page
        .evaluate("[...document.querySelectorAll('.change rect')].map(bar => bar.getBBox().width)");
    assert!(
        (widths[0].as_f64().unwrap() / widths[1].as_f64().unwrap() - 147.0 / 15.0).abs() < 0.1,
        "{widths}"
    );
    assert!(page.visible(".change pre").is_empty());
    page.press(".change summary", "Enter");
    assert_eq!(page.visible(".change pre").len(), 3);
    assert_eq!(page.visible("#never"), ["1 of 3 branches"]);
    assert!(page.visible(".skipped").concat().contains("referred"));
    let counts = page.evaluate(
        "[...document.querySelectorAll('.taken')].map(own => own.dataset.sign).join(' ')",
    );
    assert_eq!(counts, "392× 148×");
    page.assert_quiet();
}
