//! `cau verify`.

mod archive;
mod census;
mod findings;
mod json;

use std::path::Path;

use cau_archive::tools::{Checkpoint, Options, Verifier};
use cau_runtime::Digest;
use cau_runtime::report::{self, Stranger};

use crate::arguments::{Selection, Verdict, Verify};
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;
use crate::text::json_line;
use findings::Findings;

pub fn run(arguments: &Verify, console: &mut Console) -> Result<(), Problem> {
    let mut findings: Findings = Findings::new(arguments);
    let mut entries: Result<Entries, Problem> = options(arguments)
        .and_then(|own| Entries::open_with(&arguments.source, &Selection::default(), own));
    let ending: Result<(), Problem> = match &mut entries {
        Ok(entries) => read(entries, arguments, &mut findings, console),
        Err(problem) => Err(problem.clone()),
    };
    let mut lines: Vec<String> = Vec::new();
    if let Ok(entries) = &entries
        && (ending.is_ok() || entries.summary().is_torn)
    {
        match findings.verdict(arguments, entries.summary()) {
            Ok(verdict) => lines = verdict,
            Err(problem) => findings.report(problem.within(&entries.file), console),
        }
    }
    if arguments.format == Verdict::Text {
        lines.into_iter().for_each(|line| console.print(line));
        return ending;
    }
    ending
        .err()
        .into_iter()
        .for_each(|problem| findings.report(problem, console));
    console.print(json_line(&json::document(
        &findings,
        entries.as_ref().ok().map(Entries::summary),
    )));
    Ok(())
}

fn options(arguments: &Verify) -> Result<Options, Problem> {
    let kept: Option<Checkpoint> = arguments
        .checkpoint
        .as_deref()
        .map(Checkpoint::read)
        .transpose()
        .map_err(Problem::unusable)?;
    Ok(Options {
        keys: arguments
            .keys
            .iter()
            .map(|own| key(own))
            .collect::<Result<_, _>>()?,
        kept,
        ..Options::default()
    })
}

/// No message repeats it, since it may be a secret key.
fn key(text: &str) -> Result<Verifier, Problem> {
    let path: &Path = Path::new(text);
    let key = if path.is_file() {
        Verifier::read(path)
    } else {
        text.parse()
    };
    key.map_err(|error| Problem::unusable(error).within("--key"))
}

fn read(
    entries: &mut Entries,
    arguments: &Verify,
    findings: &mut Findings,
    console: &mut Console,
) -> Result<(), Problem> {
    while let Some(any) = entries.next_of_any_kind().transpose()? {
        if let Some(entry) = Entry::of(&any) {
            let stranger: Option<Stranger> = report::count(&entry.record, &mut findings.census)
                .map_err(|error| Problem::of_reading(&error).within(&entry))?;
            if let Err(problem) = check(&entry, &arguments.programs, stranger) {
                findings.refuted += 1;
                entries.bar.interrupt(|| findings.report(problem, console));
            }
        }
        findings.add(&any, arguments.digest);
    }
    Ok(())
}

fn check(entry: &Entry, allowed: &[Digest], stranger: Option<Stranger>) -> Result<(), Problem> {
    let program: Digest = entry.record.program_digest();
    if !allowed.is_empty() && !allowed.contains(&program) {
        let message = format!("it ran the program {program}, which --program does not name");
        return Err(Problem::refuted(message).within(entry));
    }
    if let Some(Stranger {
        rule,
        is_contributing,
    }) = stranger
    {
        let who: &str = if is_contributing {
            "a contributing unit"
        } else {
            "it"
        };
        let message = format!("{who} ran the rule {rule}, which --rule does not name");
        return Err(Problem::refuted(message).within(entry));
    }
    entry.verify()
}
