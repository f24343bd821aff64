//! `cau list`.

use cau_archive::tools::{Content, Entry, Event};
use cau_runtime::{Record, report};
use serde_json::Value;

use crate::arguments::{List, Table};
use crate::choice::SHORT_DIGEST;
use crate::console::Console;
use crate::entries::Entries;
use crate::problem::Problem;
use crate::text::{counted, cut, harmless, json_line, outcome};

const RESULT_CHARACTERS: usize = 80;
const COLUMNS: [&str; 8] = [
    "entry", "time", "kind", "record", "program", "rule", "result", "error",
];

pub fn run(arguments: &List, console: &mut Console) -> Result<(), Problem> {
    let (mut entries, mut is_first): (Entries, bool) = (
        Entries::open(&arguments.source, &arguments.selection)?,
        true,
    );
    if arguments.format == Table::Csv {
        console.print(format_args!("{},labels", COLUMNS.join(",")));
    }
    while let Some(entry) = entries.next_of_any_kind().transpose()? {
        if std::mem::take(&mut is_first) && arguments.format == Table::Text {
            let time: &str = if entry.time.is_some() {
                "time                  "
            } else {
                ""
            };
            entries.print(
                console,
                format_args!(
                    "  entry  {time}record        program       result as recorded, not replayed"
                ),
            );
        }
        if console.is_open() {
            entries.print(
                console,
                match arguments.format {
                    Table::Text => text(&entry),
                    Table::Json => json(&entry),
                    Table::Csv => csv(&entry),
                },
            );
        }
    }
    if is_first {
        console.remark("no entry is chosen");
    }
    Ok(())
}

/// An entry's kind, and what it says unless it has a record.
fn told(content: &Content) -> (&'static str, Option<String>) {
    match content {
        Content::Record(..) => ("record", None),
        Content::Erased(_) => ("erased", None),
        Content::Event(Event::Erasure(own)) => (
            "erasure",
            Some(format!(
                "erases {}: {own}",
                counted(own.count(), "entry", "entries")
            )),
        ),
        Content::Event(Event::Retirement(last)) => (
            "retirement",
            Some(format!("retires the entries up to {last}")),
        ),
        Content::Event(Event::Repair(last)) => (
            "repair",
            Some(format!("damage after entry {last} was set aside")),
        ),
    }
}

fn text(entry: &Entry) -> String {
    let time: String = entry
        .time
        .map(|own| format!("{:.19}Z  ", own.to_string()))
        .unwrap_or_default();
    let rest: String = match (entry.record(), told(&entry.content)) {
        (Some(record), _) => format!(
            "{:.SHORT_DIGEST$}  {:.SHORT_DIGEST$}  {}",
            record.digest(),
            record.program_digest(),
            cut(&outcome(&report::outcome(record)), RESULT_CHARACTERS)
        ),
        (None, (kind, text)) => format!("({})", text.unwrap_or(kind.into())),
    };
    let labels = entry.labels().iter().map(|(key, value)| {
        format!(
            "  {}",
            harmless(&cut(&format!("{key}={value}"), RESULT_CHARACTERS))
        )
    });
    format!(
        "{:7}  {time}{rest}{}",
        entry.number,
        String::from_iter(labels)
    )
}

/// A text, an integer or a `bool` as itself, and anything else as an explanation shows it.
fn result(record: &Record, shown: String) -> Value {
    let plain = |value: cau_runtime::Value| match shown.starts_with('"') {
        true => value.to::<String>().ok().map(Value::from),
        false => shown.parse::<Value>().ok().filter(|own| {
            own.is_boolean() || own.as_i64().is_some_and(|int| int.unsigned_abs() < 1 << 53)
        }),
    };
    record
        .result()
        .ok()
        .and_then(plain)
        .unwrap_or_else(|| shown.as_str().into())
}

fn cells(entry: &Entry) -> [Value; COLUMNS.len()] {
    let ((kind, text), record): ((&str, Option<String>), Option<&Record>) =
        (told(&entry.content), entry.record());
    let (result, error): (Value, Value) = match record.map(|own| (own, report::outcome(own))) {
        Some((record, Ok(shown))) => (result(record, shown), Value::Null),
        Some((_, Err(kind))) => (Value::Null, kind.into()),
        None => (text.into(), Value::Null),
    };
    let [own, program, rule] = [Record::digest, Record::program_digest, Record::rule_digest]
        .map(|digest| record.map(|own| digest(own).to_string()).into());
    [
        entry.number.into(),
        entry.time.map(|own| own.to_string()).into(),
        kind.into(),
        own,
        program,
        rule,
        result,
        error,
    ]
}

fn json(entry: &Entry) -> String {
    let fixed = COLUMNS.into_iter().map(String::from).zip(cells(entry));
    let labels = entry
        .labels()
        .iter()
        .map(|(key, value)| (format!("label_{key}"), value.as_str().into()));
    let members = fixed
        .chain(labels)
        .map(|(key, value)| format!("{}:{}", json_line(&key.into()), json_line(&value)));
    format!("{{{}}}", Vec::from_iter(members).join(","))
}

fn csv(entry: &Entry) -> String {
    let labels: Value = entry.labels().iter().cloned().collect();
    let labels: Value = (!entry.labels().is_empty())
        .then(|| json_line(&labels))
        .into();
    Vec::from_iter(cells(entry).iter().chain([&labels]).map(cell)).join(",")
}

/// Spreadsheets compute text that starts with one of these, even in quotes. Some split at `;` and take
/// no notice of quotes, so any piece of a text may start a cell.
fn cell(value: &Value) -> String {
    let Value::String(text) = value else {
        return if value.is_null() {
            String::new()
        } else {
            value.to_string()
        };
    };
    let is_formula = |piece: &str| {
        let piece: &str =
            piece.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        let is_number: bool = piece.strip_prefix('-').is_some_and(|own| {
            !own.is_empty()
                && own
                    .bytes()
                    .all(|byte| byte.is_ascii_digit() || byte == b'.')
        });
        piece.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number
    };
    let text: String = harmless(text).to_string();
    let guarded: String = text
        .split_inclusive(';')
        .flat_map(|piece| [if is_formula(piece) { "'" } else { "" }, piece])
        .collect();
    if guarded.contains([',', '"', ';']) {
        format!("\"{}\"", guarded.replace('"', "\"\""))
    } else {
        guarded
    }
}
