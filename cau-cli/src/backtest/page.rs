//! A back-test as one self-contained page, without a script.

use std::fmt;

use cau_runtime::Digest;
use cau_runtime::report::MarkedLine;
use indicatif::HumanCount;

use super::tally::{Change, Tally};
use crate::export::html::{self, Code, Text};
use crate::text::counted;

const STYLE: &str = include_str!("page.css");
/// So that one entry in a million still shows.
const LEAST_PERCENT: f64 = 0.4;

pub struct Page<'t> {
    pub tally: &'t Tally,
    pub rule: Digest,
    pub lines: Vec<MarkedLine>,
    pub uncounted: u64,
}

fn percent(part: u64, whole: u64) -> f64 {
    part as f64 * 100.0 / whole.max(1) as f64
}

fn bar(f: &mut fmt::Formatter<'_>, class: &str, count: u64, longest: u64) -> fmt::Result {
    let width: f64 = percent(count, longest).max(if count > 0 { LEAST_PERCENT } else { 0.0 });
    write!(
        f,
        "<b>{}</b><svg aria-hidden=\"true\"><rect class=\"{class}\" width=\"{width:.2}%\" height=\"100%\" rx=\"2\"/></svg>",
        HumanCount(count)
    )
}

fn change(f: &mut fmt::Formatter<'_>, change: &Change<'_>, longest: u64) -> fmt::Result {
    write!(f, "<details class=\"change\"><summary class=\"bar\">")?;
    bar(f, "changed", change.group.count, longest)?;
    let (title, place): (String, String) = (change.title(), change.place());
    writeln!(
        f,
        "<span><code class=\"text\">{}</code><br><code class=\"text quiet\">{}</code></span></summary>",
        Code(&title),
        Code(&place)
    )?;
    for example in &change.group.examples {
        let (entry, old, new) = (example.entry, Code(&example.old), Code(&example.new));
        write!(f, "<pre>entry {entry}: {old} → {new}")?;
        for (when, step) in example.steps() {
            write!(f, "\n  {when}  {}", Code(step))?;
        }
        writeln!(f, "</pre>")?;
    }
    writeln!(f, "</details>")
}

impl Page<'_> {
    fn summary(&self, f: &mut fmt::Formatter<'_>, title: &str) -> fmt::Result {
        let tally: &Tally = self.tally;
        writeln!(
            f,
            "<header class=\"card\"><h1><span class=\"label\">Under the new rule</span> \
             <span id=\"result\">{title}</span></h1>\n<div id=\"totals\">"
        )?;
        for (name, count) in [
            ("same", tally.same),
            ("changed", tally.changed),
            ("unknown", tally.unknown),
        ] {
            write!(f, "<div class=\"bar\">")?;
            bar(f, name, count, tally.entries())?;
            writeln!(
                f,
                "<span>{name}, {:.1}%</span></div>",
                percent(count, tally.entries())
            )?;
        }
        writeln!(f, "</div></header>")
    }

    fn findings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes: Vec<Change<'_>> = self.tally.changes();
        if let Some(largest) = changes.first() {
            writeln!(
                f,
                "<section class=\"card\" id=\"changes\"><h2>What changes</h2><p class=\"quiet\">By old \
                 and new outcome, and by the step where the rules part. Open one for examples.</p>"
            )?;
            changes
                .iter()
                .try_for_each(|own| change(f, own, largest.group.count))?;
            writeln!(f, "</section>")?;
        }
        if self.tally.unknown > 0 {
            writeln!(
                f,
                "<section class=\"card\" id=\"unknowns\"><h2>What cannot be told</h2>"
            )?;
            for cause in self.tally.causes() {
                writeln!(f, "<h3>{}</h3>", counted(cause.count, "entry", "entries"))?;
                for (entry, message) in &cause.examples {
                    writeln!(f, "<pre>entry {entry}: {}</pre>", Code(message))?;
                }
            }
            writeln!(f, "</section>")?;
        }
        Ok(())
    }

    fn rule(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let branches = || self.lines.iter().flat_map(|line| &line.branches);
        writeln!(
            f,
            "<section class=\"card\" id=\"rules\"><h2>The new rule</h2><p class=\"quiet\">The margin counts \
             how often each branch was taken, in the entries whose outcome is known. Never taken, and \
             faint: <span id=\"never\">{} of {}</span>.</p>",
            branches().filter(|own| own.0 == 0).count(),
            counted(branches().count() as u64, "branch", "branches"),
        )?;
        if self.uncounted > 0 {
            let entries: String = counted(self.uncounted, "entry", "entries");
            writeln!(
                f,
                "<p>The counts leave out {entries} that could not be traced.</p>"
            )?;
        }
        html::rule::write(f, &self.lines, html::rule::every_count)?;
        writeln!(
            f,
            "<p class=\"quiet\">Rule <code class=\"digest\">{}</code></p></section>",
            self.rule
        )
    }
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title: String = format!(
            "{} of {} would change",
            HumanCount(self.tally.changed),
            counted(self.tally.entries(), "decision", "decisions")
        );
        html::head(f, &Text(&title), STYLE, None)?;
        writeln!(f, "<body>")?;
        self.summary(f, &title)?;
        self.findings(f)?;
        self.rule(f)?;
        write!(f, "</body>\n</html>")
    }
}
