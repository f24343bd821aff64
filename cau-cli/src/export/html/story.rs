//! One run's steps as a tree that unfolds, with its observations.

use std::fmt;

use cau_runtime::Digest;
use cau_runtime::report::{Step, StepKind, Story};

use super::inputs;
use super::text::{Code, Text};
use crate::export::graph;

/// Browsers flatten elements that nest too deeply, so deeper steps stay at this level.
const MAX_LEVEL: usize = 150;
/// Steps from this level on are indented no further.
const DEEP_LEVEL: usize = 16;
/// A story of at most this many steps starts unfolded.
const FEW_STEPS: usize = 30;
/// In a longer one, so does each outermost step that mattered and has at most this many details.
const FEW_DETAILS: usize = 12;
/// What the snapshots of the result's observations may take, and those of each other unit.
const SNAPSHOT_BYTES: [usize; 2] = [1 << 20, 32 << 10];

pub fn title(story: &Story) -> String {
    match story.name.as_ref().filter(|_| story.number > 0) {
        Some(name) => format!("{} ({name})", graph::title(story.number)),
        None => graph::title(story.number),
    }
}

pub fn write(f: &mut fmt::Formatter<'_>, story: &Story, program: Digest) -> fmt::Result {
    let (number, title) = (story.number, title(story));
    let open = if number == 0 { " open" } else { "" };
    let (Ok(outcome) | Err(outcome)) = &story.outcome;
    writeln!(
        f,
        "<details class=\"story\" id=\"unit-{number}\"{open}>\
         <summary><strong>{}</strong> <code class=\"text\">{}</code></summary>",
        Code(&title),
        Code(outcome)
    )?;
    if number > 0 {
        inputs::write(f, story)?;
    }
    steps(f, &story.steps)?;
    sentences(f, "Caused by", &story.causes)?;
    sentences(f, "Delayed work", &story.deferred)?;
    if let Some(remark) = &story.dialect {
        writeln!(f, "<p>This run {}.</p>", Text(remark))?;
    }
    observations(f, story)?;
    if number > 0 {
        writeln!(f, "<p><a href=\"#rule-{program}\">Its rule</a></p>")?;
    }
    writeln!(f, "</details>")
}

fn sentences(f: &mut fmt::Formatter<'_>, title: &str, sentences: &[String]) -> fmt::Result {
    if !sentences.is_empty() {
        writeln!(f, "<h3>{title}</h3>")?;
    }
    let mut each = sentences.iter();
    each.try_for_each(|sentence| {
        writeln!(f, "<p><code class=\"text\">{}</code></p>", Code(sentence))
    })
}

fn steps(f: &mut fmt::Formatter<'_>, steps: &[Step]) -> fmt::Result {
    // The levels of the steps whose details are being written.
    let mut parents: Vec<usize> = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let level = step.level.min(MAX_LEVEL);
        let next_level = steps
            .get(index + 1)
            .map_or(0, |next| next.level.min(MAX_LEVEL));
        if next_level > level {
            let is_brief = || {
                steps[index + 1..]
                    .iter()
                    .take(FEW_DETAILS + 1)
                    .any(|own| own.level <= level)
                    || steps.len() - index <= FEW_DETAILS
            };
            let open = if steps.len() <= FEW_STEPS || level == 0 && !step.is_idle && is_brief() {
                " open"
            } else {
                ""
            };
            let deep = if level >= DEEP_LEVEL {
                " class=\"deep\""
            } else {
                ""
            };
            write!(f, "<details{open}{deep}>")?;
            row(f, "summary", step)?;
            parents.push(level);
        } else {
            row(f, "div", step)?;
        }
        while parents.pop_if(|parent| *parent >= next_level).is_some() {
            write!(f, "</details>")?;
        }
    }
    Ok(())
}

fn row(f: &mut fmt::Formatter<'_>, element: &str, step: &Step) -> fmt::Result {
    let kind = match step.kind {
        StepKind::Binding | StepKind::Expression => "value",
        StepKind::Decision => "check",
        StepKind::Call => "call",
        StepKind::Answer => "host",
        StepKind::Note => "note",
        StepKind::Hidden => "more",
    };
    let (before, remark) = (step.sentence.before_value(), &step.sentence.remark);
    let (working, value) = match &step.sentence.value {
        Some(value) => (before.trim_end().into(), format!(" {value}{remark}")),
        None => (before + remark, String::new()),
    };
    let idle: &str = if step.is_idle { " idle" } else { "" };
    write!(
        f,
        "<{element} class=\"step {kind}{idle}\" data-time=\"{}\"",
        step.time
    )?;
    if !step.fed_by.is_empty() {
        let rows = step
            .fed_by
            .iter()
            .map(|rows| format!("{}-{}", rows.start, rows.end));
        write!(
            f,
            " data-fed=\"{}\"",
            rows.collect::<Vec<String>>().join(" ")
        )?;
    }
    writeln!(
        f,
        "><span class=\"kind\">{kind}</span><code class=\"text\">{}<b>{}</b></code></{element}>",
        Code(&working),
        Code(&value)
    )
}

/// The last snapshot shows. The earlier ones, or an even sample of them, are for the slider.
fn observations(f: &mut fmt::Formatter<'_>, story: &Story) -> fmt::Result {
    let Some((last, earlier)) = story.observations.split_last() else {
        return Ok(());
    };
    let bytes: usize = earlier.iter().map(|snapshot| snapshot.text.len()).sum();
    let stride = bytes.div_ceil(SNAPSHOT_BYTES[story.number.min(1)]).max(1);
    writeln!(f, "<div class=\"observed\"><h3>Observations</h3>")?;
    let sample = earlier
        .iter()
        .step_by(stride)
        .map(|snapshot| (" hidden", snapshot));
    for (hidden, snapshot) in sample.chain([("", last)]) {
        writeln!(
            f,
            "<pre{hidden} data-time=\"{}\">{}</pre>",
            snapshot.time,
            Text(&snapshot.text)
        )?;
    }
    writeln!(f, "</div>")
}
