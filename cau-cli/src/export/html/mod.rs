//! One self-contained page. It reads without its script, which adds the search, the slider and
//! the choice of an input.

mod head;
mod inputs;
mod picture;
pub mod rule;
mod story;
mod text;

use std::collections::BTreeMap;
use std::fmt;

use cau_runtime::report::{self, Account, Options, Story};
use cau_runtime::{Digest, Error, Record};

use super::graph::Graph;
use crate::choice::SHORT_DIGEST;
use crate::text::{counted, cut};
pub use head::head;
use picture::Picture;
pub use text::{Code, Text};

const SCRIPT: &str = include_str!("page.js");
const CONTROLS: &str = include_str!("controls.html");
const MEANING: &str = include_str!("meaning.html");

/// What bounds a page, however long the run.
const FULLEST: Options = Options {
    depth: 32,
    width: 6_000,
    units: 64,
    text_bytes: 400,
    kept_lines: 4_000,
    fit: Some(8_000),
    observe: true,
    focuses: false,
    links: true,
};
const LISTED_SNAPSHOTS: usize = 64;
/// Reasons need a trace, which keeps every evaluation.
const MOST_REASONED_WORK: u64 = 1_000_000;
/// Depths and widths to fall back on.
const SPARER: [(usize, usize); 3] = [(9, 1_200), (5, 360), (2, 120)];

pub struct Page {
    graph: Graph,
    account: Account,
    /// The lines of `why()`, each under its heading, or why there are none.
    reasons: Result<Vec<(&'static str, String)>, String>,
}

impl Page {
    pub fn of(record: &Record, graph: Graph) -> Result<Self, Error> {
        // A story that runs out of lines tells its start in depth and nothing of its end.
        let mut account = report::account(record, FULLEST)?;
        for (depth, width) in SPARER {
            if account.stories[0].steps.len() < FULLEST.kept_lines * 3 / 4 {
                break;
            }
            account = report::account(
                record,
                Options {
                    depth,
                    width,
                    ..FULLEST
                },
            )?;
        }
        let reasons = match account.stories[0].work {
            ..=MOST_REASONED_WORK => report::reasons(record).map_err(|error| error.to_string()),
            _ => Err("this run is too long for a page to follow".into()),
        };
        Ok(Self {
            graph,
            account,
            reasons,
        })
    }

    fn summary(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let story = &self.account.stories[0];
        let (class, label, outcome) = match &story.outcome {
            Ok(result) => ("succeeded", "Result", result),
            Err(failure) => ("failed", "The run failed", failure),
        };
        let size = if outcome.len() > 60 {
            " class=\"long\""
        } else {
            ""
        };
        writeln!(f, "<header class=\"card {class}\">")?;
        writeln!(
            f,
            "<h1><span class=\"label\">{label}</span> <code id=\"result\"{size}>{}</code></h1>",
            Code(outcome)
        )?;
        writeln!(
            f,
            "<a class=\"verified\" href=\"#meaning\">Verified by replay at export</a>"
        )?;
        self.reasons(f)?;
        writeln!(f, "</header>")
    }

    fn reasons(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: &[(&str, String)] = match &self.reasons {
            Ok(lines) => lines,
            Err(message) => {
                return writeln!(
                    f,
                    "<p class=\"quiet\">No reasons can be given: {}</p>",
                    Text(message)
                );
            }
        };
        writeln!(f, "<dl id=\"reasons\">")?;
        // The heading above has the outcome.
        for (heading, line) in lines.iter().skip(1) {
            if !heading.is_empty() {
                write!(f, "<dt>{}</dt>", Text(heading))?;
            }
            writeln!(f, "<dd class=\"text\">{}</dd>", Code(line))?;
        }
        writeln!(f, "</dl>")
    }

    fn stories(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "<section class=\"card\" id=\"stories\">\n<h2>How it came about</h2>\n{CONTROLS}"
        )?;
        for story in &self.account.stories {
            story::write(f, story, self.graph.runs[story.number].program)?;
        }
        if let hidden @ 1.. = self.account.hidden_units {
            let units = counted(hidden as u64, "more unit", "more units");
            writeln!(
                f,
                "<p id=\"untold\" class=\"quiet\">Verified, but not told here: {units}.</p>"
            )?;
        }
        for label in &self.account.hidden_notes {
            writeln!(f, "<p><code class=\"text\">note {}</code></p>", Text(label))?;
        }
        let mut steps = self.account.stories.iter().flat_map(|story| &story.steps);
        if self.account.hidden_units > 0 || steps.any(|step| step.kind == report::StepKind::Hidden)
        {
            writeln!(
                f,
                "<p class=\"quiet\">The search leaves out what is only counted here. <code>cau explain</code> \
                 tells more with <code>--depth</code>, <code>--width</code> and <code>--units</code>.</p>"
            )?;
        }
        writeln!(f, "</section>")
    }

    fn rules(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut users: BTreeMap<Digest, Vec<&Story>> = BTreeMap::new();
        for story in &self.account.stories {
            let program = self.graph.runs[story.number].program;
            users.entry(program).or_default().push(story);
        }
        let mut users: Vec<(Digest, Vec<&Story>)> = users.into_iter().collect();
        users.sort_by_key(|(_, stories)| stories[0].number);
        writeln!(
            f,
            "<section class=\"card\" id=\"rules\">\n<h2>The rule</h2>\n<p class=\"quiet\">The margin marks \
             each branch that was taken, or counts how often. Those that never were are faint.</p>"
        )?;
        for (program, stories) in users {
            let (first, title): (&Story, String) = (stories[0], story::title(stories[0]));
            let open = if first.number == 0 { " open" } else { "" };
            let others = match stories.len() - 1 {
                0 => String::new(),
                count => format!(
                    " and {}, marked for the first",
                    counted(count as u64, "more unit", "more units")
                ),
            };
            writeln!(
                f,
                "<details{open}><summary>{}{others}</summary>\n<div id=\"rule-{program}\">",
                Code(&title)
            )?;
            rule::write(f, &first.rule, rule::tick_or_count)?;
            writeln!(
                f,
                "</div><p class=\"quiet\">Program <code class=\"digest\">{program}</code></p></details>"
            )?;
        }
        writeln!(f, "</section>")
    }

    fn digests(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (record, program) = (self.graph.record, self.graph.runs[0].program);
        write!(
            f,
            "<section class=\"card\" id=\"meaning\">\n{MEANING}\
             <h3>Record</h3><code class=\"digest\">{record}</code>\n\
             <h3>Program</h3><code class=\"digest\">{program}</code>\n"
        )?;
        for snapshot in self.graph.snapshots().into_iter().take(LISTED_SNAPSHOTS) {
            writeln!(
                f,
                "<h3>Snapshot</h3><code class=\"digest\">{snapshot}</code>"
            )?;
        }
        writeln!(f, "</section>")
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let script: String = SCRIPT.replace('\r', "");
        let (Ok(outcome) | Err(outcome)) = &self.account.stories[0].outcome;
        let title: String = format!(
            "{} · record {:.SHORT_DIGEST$}",
            cut(outcome, 60),
            self.graph.record
        );
        head(f, &Text(&title), "", Some(&script))?;
        writeln!(f, "<body>")?;
        self.summary(f)?;
        inputs::card(f, &self.account.stories[0])?;
        writeln!(f, "<main>")?;
        self.stories(f)?;
        self.rules(f)?;
        let picture = Picture::of(&self.graph, &self.account);
        let class: &str = if picture.fits_at_side() {
            " class=\"pair\""
        } else {
            ""
        };
        writeln!(f, "<aside{class}>\n{picture}")?;
        self.digests(f)?;
        write!(
            f,
            "</aside>\n</main>\n<script>{script}</script>\n</body>\n</html>"
        )
    }
}
