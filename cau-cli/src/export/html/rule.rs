//! A rule's lines, with the branches that one run took.

use std::fmt;

use cau_runtime::report::MarkedLine;

use super::text::Code;
use crate::text::counted;

pub fn write(f: &mut fmt::Formatter<'_>, lines: &[MarkedLine]) -> fmt::Result {
    write!(f, "<pre class=\"rule\" tabindex=\"0\">")?;
    for line in lines {
        write!(f, "<span class=\"line\">")?;
        margin(f, &line.branches)?;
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
fn margin(f: &mut fmt::Formatter<'_>, branches: &[(u32, u32)]) -> fmt::Result {
    let (class, sign): (&str, String) = match branches {
        [] => return Ok(()),
        _ if branches.iter().all(|own| own.0 == 0) => ("never", "–".into()),
        [(count @ 2..=999, _)] => ("taken", format!("{count}×")),
        _ => ("taken", "✓".into()),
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
