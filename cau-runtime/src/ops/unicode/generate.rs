//! Makes the tables from those of `std`, and holds the functions to `std` on every character.
//!
//! A compiler has one version of Unicode: Rust 1.95 makes `tables.rs`, and then 1.89 `since_16.rs`.
//! With `CAU_TABLES=overwrite` the file is written, and otherwise it is compared.

use std::{env, fs};

use super::{Shift, is_whitespace};
use crate::base::dialect::Unicode;

fn characters() -> impl Iterator<Item = char> {
    '\0'..=char::MAX
}

fn table(name: &str, kind: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() < 99) {
            Some(line) => line.push_str(&format!(" {item},")),
            None => lines.push(format!("    {item},")),
        }
    }
    format!(
        "\npub(super) static {name}: &{kind} = &[\n{}\n];\n",
        lines.join("\n")
    )
}

fn set(name: &str, holds: impl Fn(char) -> bool) -> String {
    let mut is_inside: bool = false;
    let edges = characters().filter(|&letter| {
        let was_inside: bool = std::mem::replace(&mut is_inside, holds(letter));
        was_inside != is_inside
    });
    table(
        name,
        "Set",
        edges.map(|edge| format!("{:#x}", u32::from(edge))),
    )
}

fn mapping(case: &str, map: impl Fn(char) -> String) -> String {
    let (mut shifts, mut expansions): (Vec<Shift>, Vec<String>) = (Vec::new(), Vec::new());
    for letter in characters() {
        let (code, mapped): (u32, String) = (letter.into(), map(letter));
        let Ok(other) = mapped.parse::<char>() else {
            expansions.push(format!(
                "('{}', \"{}\")",
                letter.escape_default(),
                mapped.escape_default()
            ));
            continue;
        };
        let distance: i32 = other as i32 - letter as i32;
        match shifts.last_mut() {
            _ if distance == 0 => {}
            Some((first, last, step, own))
                if *own == distance && (first == last || code - *last == *step) =>
            {
                (*step, *last) = (code - *last, code);
            }
            _ => shifts.push((code, code, 1, distance)),
        }
    }
    let written = |(first, last, step, distance): Shift| {
        format!("({first:#x}, {last:#x}, {step}, {distance})")
    };
    table(
        &format!("TO_{case}"),
        "[Shift]",
        shifts.into_iter().map(written),
    ) + &table(&format!("TO_SEVERAL_{case}"), "[Expansion]", expansions)
}

/// `std` shows which characters are cased or ignorable only by what it makes of a sigma after them.
fn ends_word(before: &str, letter: char) -> bool {
    format!("{before}{letter}Σ").to_lowercase().ends_with('ς')
}

fn tables() -> String {
    [
        "//! Unicode 17.0, as `generate.rs` writes it.\n\nuse super::{Expansion, Set, Shift};\n"
            .into(),
        set("WHITESPACE", char::is_whitespace),
        set("ALPHABETIC", char::is_alphabetic),
        set("NUMERIC", char::is_numeric),
        set("UPPERCASE", char::is_uppercase),
        set("LOWERCASE", char::is_lowercase),
        set("TITLECASE", |letter| {
            !letter.is_uppercase() && !letter.is_lowercase() && ends_word("", letter)
        }),
        set("CASE_IGNORABLE", |letter| {
            ends_word("a", letter) && !ends_word("", letter)
        }),
        mapping("UPPER", |letter| letter.to_uppercase().collect()),
        mapping("LOWER", |letter| letter.to_lowercase().collect()),
    ]
    .concat()
}

fn since_16() -> String {
    let is_new = |letter: char| {
        let has_class: bool = Unicode::V17.is_alphabetic(letter)
            || Unicode::V17.is_numeric(letter)
            || Unicode::V17
                .lowercase(&format!("a{letter}Σ"))
                .ends_with('ς');
        has_class && !letter.is_alphanumeric() && !ends_word("a", letter)
    };
    "//! The characters that have a class in Unicode 17.0 and none in 16.0, as `generate.rs` writes them.\n\n\
     use super::Set;\n"
        .to_owned()
        + &set("CLASSIFIED", is_new)
}

/// A later compiler has neither version. `tests/portable` pins the results under any.
fn version_of_std() -> Option<Unicode> {
    match char::UNICODE_VERSION {
        (16, 0, 0) => Some(Unicode::V16),
        (17, 0, 0) => Some(Unicode::V17),
        _ => None,
    }
}

#[test]
fn the_tables_are_those_of_std() {
    let (file, text): (&str, String) = match version_of_std() {
        Some(Unicode::V16) => ("since_16.rs", since_16()),
        Some(Unicode::V17) => ("tables.rs", tables()),
        None => return,
    };
    let path: String = format!("{}/src/ops/unicode/{file}", env!("CARGO_MANIFEST_DIR"));
    if env::var("CAU_TABLES").is_ok_and(|wish| wish == "overwrite") {
        fs::write(&path, &text).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap().lines().eq(text.lines()),
        "{file} differs"
    );
}

#[test]
fn every_character_is_treated_as_by_std() {
    let Some(unicode) = version_of_std() else {
        return;
    };
    for letter in characters() {
        assert_eq!(is_whitespace(letter), letter.is_whitespace(), "{letter:?}");
        assert_eq!(
            unicode.is_alphabetic(letter),
            letter.is_alphabetic(),
            "{letter:?}"
        );
        assert_eq!(
            unicode.is_numeric(letter),
            letter.is_numeric(),
            "{letter:?}"
        );
        assert_eq!(
            unicode.is_uppercase(letter),
            letter.is_uppercase(),
            "{letter:?}"
        );
        assert_eq!(
            unicode.is_lowercase(letter),
            letter.is_lowercase(),
            "{letter:?}"
        );
        let text: String = format!("{letter}Σ aΣ{letter}b");
        assert_eq!(unicode.lowercase(&text), text.to_lowercase());
        let text: &str = &text[..letter.len_utf8()];
        assert_eq!(unicode.uppercase(text), text.to_uppercase());
    }
}
