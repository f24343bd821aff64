//! A run's inputs as a tree. The script makes each row a button that lights up the steps it fed.

use std::fmt;

use cau_runtime::report::Story;

use super::text::{Code, Text};

pub fn write(f: &mut fmt::Formatter<'_>, story: &Story) -> fmt::Result {
    if story.inputs.is_empty() {
        return Ok(());
    }
    let traced: &str = if story.is_linked { " traced" } else { "" };
    let number: usize = story.number;
    writeln!(
        f,
        "<div class=\"inputs{traced}\" data-story=\"unit-{number}\">"
    )?;
    for input in &story.inputs {
        let (level, idle): (usize, &str) = (input.level, if input.is_idle { " idle" } else { "" });
        write!(f, "<div class=\"input level-{level}{idle}\"")?;
        if input.path.is_empty() {
            writeln!(
                f,
                "><span class=\"quiet\">{}</span></div>",
                Text(&input.value)
            )?;
            continue;
        }
        let kind: &str = if input.has_parts { "quiet" } else { "text" };
        writeln!(
            f,
            " data-path=\"{}\"><b class=\"text\">{}</b> <span class=\"{kind}\">{}</span></div>",
            Text(&input.path),
            Code(&input.name),
            Code(&input.value)
        )?;
    }
    writeln!(f, "</div>")
}

/// The card for the inputs of the record's own run.
pub fn card(f: &mut fmt::Formatter<'_>, story: &Story) -> fmt::Result {
    writeln!(f, "<section class=\"card\" id=\"inputs\">\n<h2>Inputs</h2>")?;
    let advice: &str = match (story.inputs.is_empty(), story.is_linked) {
        (true, _) => "This run has none.",
        (false, false) => "For this run, the page cannot show which steps each of them fed.",
        (false, true) => {
            "<span id=\"advice\" hidden>Choose one to light up the steps that it fed.</span>"
        }
    };
    let has_idle: bool = story.inputs.iter().any(|input| input.is_idle);
    let legend: &str = if has_idle {
        " Those in italics did not matter."
    } else {
        ""
    };
    writeln!(f, "<p class=\"quiet\">{advice}{legend}</p>")?;
    write(f, story)?;
    writeln!(f, "</section>")
}
