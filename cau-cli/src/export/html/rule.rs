//! A rule's lines, with the branches that were taken.

use std::fmt;

use cau_runtime::report::MarkedLine;

use super::text::Code;
use crate::text::counted;

/// What the margin says of a line's branches, of which some were taken.
type Sign = fn(&[(u32, u32)]) -> String;

pub fn tick_or_count(branches: &[(u32, u32)]) -> String {
    match branches {
        [(count @ 2..=999, _)] => format!("{count}×"),
        _ => "✓".into(),
    }
}

pub fn every_count(branches: &[(u32, u32)]) -> String {
    Vec::from_iter(branches.iter().map(|own| format!("{}×", own.0))).join(" ")
}

pub fn write(f: &mut fmt::Formatter<'_>, lines: &[MarkedLine], sign: Sign) -> fmt::Result {
    write!(f, "<pre class=\"rule\" tabindex=\"0\">")?;
    for line in lines {
        write!(f, "<span class=\"line\">")?;
        margin(f, &line.branches, sign)?;
        write!(f, "{:1$}", "", line.indent)?;
        // The margin cannot say which of two branches on a line it means.
        let is_shared: bool = line.branches.len() > 1;
        for (text, was_taken) in &line.pieces {
            match was_taken {
                Some(false) => write!(f, "<span class=\"skipped\">{}</span>", Code(text))?,
                Some(true) if is_shared => write!(f, "<span class=\"ran\">{}</span>", Code(text))?,
                Some(true) | None => write!(f, "{}", Code(text))?,
            }
        }
        write!(f, "\n</span>")?;
    }
    writeln!(f, "</pre>")
}

/// Its sign is an attribute, so that a copy of the rule is only the rule.
fn margin(f: &mut fmt::Formatter<'_>, branches: &[(u32, u32)], sign: Sign) -> fmt::Result {
    let (class, sign): (&str, String) = match branches {
        [] => return Ok(()),
        _ if branches.iter().all(|own| own.0 == 0) => ("never", "–".into()),
        _ => ("taken", sign(branches)),
    };
    let times = |count: u32| counted(count.into(), "time", "times");
    let each = branches
        .iter()
        .map(|&(taken, reached)| format!("reached {}, taken {}", times(reached), times(taken)));
    let title: String = each.collect::<Vec<String>>().join("; ");
    write!(
        f,
        "<span class=\"{class}\" role=\"img\" title=\"{title}\" data-sign=\"{sign}\"></span>"
    )
}
