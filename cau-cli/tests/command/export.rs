use std::collections::{HashMap, HashSet};
use std::fs;

use serde_json::Value;

use crate::common::{Desk, chain, doubled, fib, hostile, hostile_failure, share, succeeded};
use crate::{claiming, refused};

const FORMATS: [&str; 3] = ["html", "prov", "dot"];

#[test]
fn the_graph_has_a_box_for_each_run() {
    let dot = Desk::new().export("dot", &share(4));
    let program = share(4).program_digest();
    for line in [
        &format!(
            r#"  run0 [label="Result: 33\lmeal = unit 1\lguests = 4\l1 host answer\lprogram {program:.12}\l", penwidth=2];"#
        ),
        r#"  run1 -> run0 [label=" meal"];"#,
        r#"  run1 [label="Unit 1: 120\lprice = 40\lprogram "#,
    ] {
        assert!(dot.contains(line), "{dot}");
    }
}

#[test]
fn provenance_refers_only_to_what_it_declares() {
    for (record, relations) in [
        (share(4), 10),
        (share(0), 10),
        (doubled(60), 243),
        (chain(0), 3),
    ] {
        let document: Value = serde_json::from_str(&Desk::new().export("prov", &record)).unwrap();
        let members = |section: &str| document[section].as_object().into_iter().flatten();
        let declared: HashSet<&str> = (["entity", "activity", "agent"]
            .into_iter()
            .flat_map(members))
        .map(|(id, _)| &id[..])
        .collect();
        assert!(declared.contains(&format!("cau:record-{}", record.digest())[..]));
        let sections = [
            "used",
            "wasGeneratedBy",
            "wasDerivedFrom",
            "wasAssociatedWith",
        ];
        assert_eq!(sections.into_iter().flat_map(members).count(), relations);
        for (_, relation) in sections.into_iter().flat_map(members) {
            for id in relation.as_object().unwrap().values() {
                assert!(declared.contains(id.as_str().unwrap()), "{id}");
            }
        }
    }
}

#[test]
fn a_log_gives_the_chosen_entry_or_its_last() {
    let desk = Desk::new();
    desk.log([share(4), share(3)]);
    for format in FORMATS {
        let arguments = format!("export --format {format} log");
        let remark = "cau: exported the last of 2 entries; --entry chooses another\n";
        assert_eq!(
            desk.cau(&arguments, ""),
            (0, desk.export(format, &share(3)), remark.into())
        );
        assert_eq!(
            succeeded(desk.cau(&format!("{arguments} --entry 1 -o out"), "")),
            ""
        );
        assert_eq!(
            fs::read_to_string(desk.path("out")).unwrap(),
            desk.export(format, &share(4))
        );
    }
}

#[test]
fn nothing_unverified_is_written() {
    let desk = Desk::new();
    for format in FORMATS {
        let arguments = format!("export --format {format} - -o out");
        refused(
            desk.cau(&arguments, &claiming(&[(1, 3)])),
            1,
            "but a replay gives `2`",
        );
        refused(
            desk.cau(&arguments, &(claiming(&[(1, 2)]) + "{")),
            2,
            "cut short",
        );
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn an_export_never_replaces_records() {
    let desk = Desk::new();
    let log = desk.log([share(4)]);
    refused(
        desk.cau("export --format dot log -o log", ""),
        2,
        "it holds records",
    );
    assert_eq!(fs::read_to_string(desk.path("log")).unwrap(), log);
    refused(
        desk.cau("export --format dot log -o absent/out", ""),
        2,
        "cannot write absent/out: ",
    );
}

#[test]
fn damaged_newer_and_reformatted_records_are_not_replaced_either() {
    let desk = Desk::new();
    let log: String = desk.log([share(4)]);
    let headless: &str = log.split_once('\n').unwrap().1;
    let pretty = headless
        .lines()
        .map(|line| format!("{:#}\n", line.parse::<Value>().unwrap()));
    let pretty: String = pretty.collect();
    let kept: [Vec<u8>; 8] = [
        log.replace("[40]", "[41]").into(),
        log.replace("\"version\":1", "\"version\":9").into(),
        log[..20].into(),
        log[log.find("{\"entry").unwrap()..][..40].into(),
        // The first mark lies across two reads.
        ("x".repeat((64 << 10) - 8) + &log[..20]).into(),
        pretty.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [&[0; 4096], headless.as_bytes()].concat(),
        b"\x1F\x8B\x08 as gzip starts".into(),
    ];
    for content in kept {
        fs::write(desk.path("out"), &content).unwrap();
        refused(
            desk.cau("export --format dot log -o out", ""),
            2,
            "records, which an export never",
        );
        assert!(fs::read(desk.path("out")).unwrap() == content);
    }
    fs::write(desk.path("out"), "notes ".repeat(20_000)).unwrap();
    succeeded(desk.cau("export --format dot log -o out", ""));
    assert_eq!(
        fs::read_to_string(desk.path("out")).unwrap(),
        desk.export("dot", &share(4))
    );
    let _writer: cau::Log = cau::Log::open(desk.path("new")).unwrap();
    refused(
        desk.cau("export --format dot log -o new", ""),
        2,
        "cannot write new: ",
    );
}

#[test]
fn a_provenance_id_has_one_value_in_every_export() {
    let mut known: HashMap<String, Value> = HashMap::new();
    let mut repeats: usize = 0;
    // The same runs have other numbers in each of these.
    for record in [chain(1), chain(2), chain(3)] {
        let document: Value = serde_json::from_str(&Desk::new().export("prov", &record)).unwrap();
        let sections = document.as_object().unwrap().values();
        for (id, value) in sections.flat_map(|section| section.as_object().unwrap()) {
            if let Some(earlier) = known.insert(id.clone(), value.clone()) {
                assert_eq!(&earlier, value, "{id}");
                repeats += usize::from(id.starts_with("cau:input-"));
            }
        }
    }
    assert_eq!(repeats, 3);
}

#[test]
fn sixty_rounds_of_doubling_export_in_linear_size() {
    let desk = Desk::new();
    for format in FORMATS {
        let [short, middle, long] =
            [20, 40, 60].map(|rounds| desk.export(format, &doubled(rounds)).len());
        // The numbers grow by six digits too.
        assert!(
            long - middle < (middle - short) * 3 / 2 && long < 150_000,
            "{format}: {long}"
        );
    }
    assert_eq!(
        desk.export("html", &doubled(60))
            .matches("class=\"story\"")
            .count(),
        61
    );
}

#[test]
fn a_long_run_gives_a_bounded_page() {
    let desk = Desk::new();
    let page = desk.export("html", &fib(25));
    assert!(page.len() < 500_000, "{}", page.len());
    // Both halves are told, not only the first.
    assert!(page.contains(">fib(23) →<b> 28657") && page.matches(">fib(22) →").count() == 3);
    let page = desk.export("html", &chain(100_000));
    assert!(page.len() < 100_000 && page.contains("not told here: 99,936 more units"));
}

#[test]
fn a_records_text_adds_no_markup() {
    for record in [hostile(), hostile_failure()] {
        let page = Desk::new().export("html", &record);
        assert!(page.contains("&lt;/script&gt;&lt;!--&lt;img"));
        let counts = ["</script>", "<!--", "<img"].map(|markup| page.matches(markup).count());
        assert_eq!(counts, [1, 0, 0]);
    }
}
