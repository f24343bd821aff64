//! Long blocks compile, and so do deep ones up to the limits. Past them, there is one error.

use std::fmt::Write;

use crate::Crate;

const MAX_NESTING: usize = 128;
const MAX_SHAPE_NESTING: usize = 32;
const MAX_ELSE_IFS: usize = 1_000;

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

fn else_ifs(count: usize) -> String {
    each(count + 1, |n| {
        format!("if x + {count} <= {n} {{ 0 }} else ")
    }) + "{ x }"
}

/// Terms that have `depth` levels, and the value of `x`.
fn deep_terms(depth: usize) -> Vec<String> {
    let (half, rest) = (depth / 2, " + 0".repeat(depth % 2));
    vec![
        nested("0 + (", "x", ")", depth),
        nested("", "x", " * 1", depth),
        nested("", "x", ".abs()", depth),
        nested("- ", "x", "", 2 * half) + &rest,
        nested("{ let _ = 0; ", "x", " }", depth),
        nested("if true { ", "x", " } else { 0 }", depth),
        nested("match 0 { _ => ", "x", " }", depth),
        nested("same(", "x", ")", depth),
        format!("({}) as i64", nested("true == (", "true", ")", depth - 1)),
        nested("Some(x).map_or(0, |_| ", "x", ")", half) + &rest,
        nested("(|_: i64| ", "x", ")(0)", half) + &rest,
        nested("(", "x", ",).0", half) + &rest,
        nested("fn f() -> i64 { ", &format!("1{rest}"), " } f()", half),
    ]
}

/// Blocks whose type or pattern has `depth` levels, with the value of `x`.
fn deep_shapes(depth: usize) -> Vec<String> {
    let pattern = nested("Some(", "_", ")", depth - 1);
    let value = nested("Some(", "0", ")", depth - 1);
    vec![
        format!(
            "let _: {} = None; x",
            nested("Option<", "i64", ">", depth - 1)
        ),
        format!("match {value} {{ {pattern} => x, _ => 0 }}"),
    ]
}

/// A program with one block on each line from the second, which checks that each gives 1.
fn program(items: &str, blocks: &[String]) -> String {
    let mut source = format!("{items} fn same(x: i64) -> i64 {{ x }} fn main() {{ let x = 1;\n");
    for block in blocks {
        writeln!(source, "(|| assert_eq!({block}, 1))();").unwrap();
    }
    source + "let _ = same(x); }"
}

fn plain(term: &str) -> String {
    format!("cau::cau! {{ {term} }}.unwrap()")
}

/// Its trail is built too, so the machine has run it.
fn replayed(term: &str) -> String {
    format!(
        "cau::cau! {{ !{{ {term} }} }}.map(|unit| (unit.trail().unwrap(), unit.into_value()).1).unwrap()"
    )
}

#[test]
fn long_rule_tables_compile_and_run() {
    let lets = each(500, |n| format!("let a{} = a{n} + 1; ", n + 1));
    let rows = each(1_000, |n| format!("(\"code {n}\", {n}), "));
    let arms = each(500, |n| format!("{n} => x * {n}, "));
    let variants = each(250, |n| format!("Code::No{n} => {n}, "));
    let blocks = [
        format!("let a0 = x; {lets} a500 - 500"),
        format!("[{rows}].iter().find(|row| row.0 == \"code 999\").unwrap().1 - 998"),
        format!("match x + 498 {{ {arms} _ => 0 }} - 498"),
        format!("match Code::No1 {{ {variants} }}"),
        else_ifs(MAX_ELSE_IFS),
    ];
    let code = format!(
        "#[derive(cau::Data)] enum Code {{ {} }}",
        each(250, |n| format!("No{n}, "))
    );
    Crate::using_cau("long")
        .with(
            "main.rs",
            &program(&code, &blocks.map(|block| replayed(&block))),
        )
        .prints(&["run"], "");
}

#[test]
fn nesting_at_the_limits_compiles_and_runs() {
    let mut terms = deep_terms(MAX_NESTING);
    terms.extend(
        [("(", ")"), ("{", "}")].map(|(open, close)| nested(open, "x", close, MAX_NESTING)),
    );
    let mut blocks: Vec<String> = terms.iter().map(|term| plain(term)).collect();
    blocks.extend(
        deep_shapes(MAX_SHAPE_NESTING)
            .iter()
            .map(|block| replayed(block)),
    );
    Crate::using_cau("deep")
        .with("main.rs", &program("", &blocks))
        .prints(&["run"], "");
}

#[test]
fn nesting_past_the_limits_is_one_error() {
    const FAR: usize = 600;
    let too_deep = "this is nested more than 128 levels deep; name some of its parts with `let`";
    let mut terms = [deep_terms(MAX_NESTING + 1), deep_terms(FAR)].concat();
    for depth in [MAX_NESTING + 1, FAR] {
        terms.extend(
            [
                ("(", ")"),
                ("{", "}"),
                ("[", "]"),
                ("!{", "}"),
                ("x || x && x == x | x + x * (", ")"),
                ("if ", " { 1 }"),
                ("inspect { r => ", "}"),
            ]
            .map(|(open, close)| nested(open, "x", close, depth)),
        );
    }
    terms.extend(["|a| ", "λa. ", "! ", "- "].map(|prefix| prefix.repeat(5_000) + "x"));
    terms.extend(
        [" + 1", " && x", ".a", "[0]", "?", " as i64"].map(|suffix| nested("", "x", suffix, 5_000)),
    );
    let mut cases: Vec<(String, &str)> = terms.into_iter().map(|term| (term, too_deep)).collect();
    let deep_type = "this type is nested more than 32 levels deep; give a part of it a name with `type`, outside the block";
    let deep_pattern = "this pattern is nested more than 32 levels deep; match in two steps";
    for depth in [MAX_SHAPE_NESTING + 1, 100] {
        cases.extend(
            deep_shapes(depth)
                .into_iter()
                .zip([deep_type, deep_pattern]),
        );
    }
    cases.extend([
        (
            format!("let _: {}i64 = 0; x", "fn() -> ".repeat(5_000)),
            deep_type,
        ),
        (
            format!("match x {{ {}_ => x }}", "a @ ".repeat(5_000)),
            deep_pattern,
        ),
        (
            format!("match x {{ {} => x }}", nested("(0 | ", "_", ",)", 20)),
            deep_pattern,
        ),
        (
            else_ifs(MAX_ELSE_IFS + 1),
            "more than 1000 `else if`s follow this; use `match`, or look the answer up in a list",
        ),
        (
            format!("#![untyped] [{}]", "0,\n".repeat(200_000)),
            "this block has more than 200000 terms; split it into several",
        ),
    ]);

    let blocks: Vec<String> = cases.iter().map(|case| plain(&case.0)).collect();
    let outcome = Crate::using_cau("too_deep")
        .with(
            "main.rs",
            &program("#![allow(mixed_script_confusables)]", &blocks),
        )
        .cargo(&["build", "--message-format=short"]);
    let errors: Vec<(usize, &str)> = (outcome.printed.lines())
        .filter_map(|line| {
            let (place, message) = line.strip_prefix("src/main.rs:")?.split_once(": ")?;
            Some((
                place.split(':').next()?.parse().ok()?,
                message.trim_start_matches("error: "),
            ))
        })
        .collect();
    let expected: Vec<(usize, &str)> = (2..).zip(cases.iter().map(|case| case.1)).collect();
    assert!(errors == expected, "{}", outcome.printed);
    assert!(
        outcome
            .printed
            .contains(&format!("due to {} previous errors", cases.len()))
    );
}
