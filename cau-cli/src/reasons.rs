//! `cau why` and `cau what-if`.

use cau_runtime::ErrorKind;
use cau_runtime::report::{self, Comparison, Parting, Setting};

use crate::arguments::{Chosen, WhatIf};
use crate::console::Console;
use crate::entries::{Entries, Entry, remark_on_default};
use crate::problem::Problem;
use crate::text::outcome;

fn verified(chosen: &Chosen, console: &mut Console) -> Result<Entry, Problem> {
    let entry: Entry = Entries::one(&chosen.source, &chosen.selection)?;
    remark_on_default(&entry, &chosen.selection, "this is", console);
    Ok(entry)
}

fn print_row(heading: &str, text: &str, console: &mut Console) {
    console.print(format_args!("{heading:<8} {text}"));
}

pub fn why(chosen: &Chosen, console: &mut Console) -> Result<(), Problem> {
    let entry: Entry = verified(chosen, console)?;
    let lines: Vec<(&str, String)> =
        report::reasons(&entry.record).map_err(|error| entry.unexplained(&error))?;
    for (heading, line) in lines {
        print_row(heading, &line, console);
    }
    Ok(())
}

/// Splits `PATH=VALUE` at the first `=` outside the path's quotes and brackets.
fn setting(text: &str) -> Result<Setting, Problem> {
    let (mut depth, mut is_quoted, mut is_escaped): (isize, bool, bool) = (0, false, false);
    let is_sign = |letter: char| {
        match letter {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '"' => is_quoted = !is_quoted,
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' if !is_quoted => depth -= 1,
            _ => {}
        }
        letter == '=' && depth == 0 && !is_quoted
    };
    let (path, value): (&str, &str) = text.split_once(is_sign).ok_or_else(|| {
        Problem::unusable(format!(
            "--set takes PATH=VALUE, such as applicant.income=2500, and not `{text}`"
        ))
    })?;
    let is_meant_as_json: bool = value.trim_start().starts_with(['{', '[', '"']);
    let json: String = match serde_json::from_str::<serde_json::Value>(value) {
        Ok(mut json) => {
            json.sort_all_objects();
            json.to_string()
        }
        Err(_) if is_meant_as_json => value.into(),
        Err(_) => serde_json::Value::from(value).to_string(),
    };
    Ok(Setting {
        path: path.trim().into(),
        text: value.into(),
        json,
    })
}

pub fn what_if(arguments: &WhatIf, console: &mut Console) -> Result<(), Problem> {
    let settings = arguments.settings.iter().map(|text| setting(text));
    let settings: Vec<Setting> = settings.collect::<Result<_, _>>()?;
    let entry: Entry = verified(&arguments.chosen, console)?;
    let recorded: String = outcome(&report::outcome(&entry.record));
    let (comparison, strangers): (Comparison, Vec<String>) =
        report::what_if(&entry.record, &settings).map_err(|error| {
            if error.kind() == ErrorKind::Unknown {
                print_row("Recorded", &recorded, console);
                print_row("What if", "unknown", console);
            }
            Problem::unusable(error).within(&entry)
        })?;
    for name in strangers {
        console.remark(&format!(
            "neither the rule nor the record names `{name}`; check its spelling"
        ));
    }
    let remark: &str = if comparison.is_same { ", the same" } else { "" };
    print_row("Recorded", &recorded, console);
    print_row("What if", &(outcome(&comparison.new) + remark), console);
    if let Some(Parting { code, old, new }) = comparison.parting {
        print_row("Parts at", &code, console);
        print_row("  was", old.as_deref().unwrap_or("not reached"), console);
        print_row("  now", new.as_deref().unwrap_or("not reached"), console);
    }
    Ok(())
}
