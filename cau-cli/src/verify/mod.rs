//! `cau verify`.

mod archive;
mod census;
mod findings;
mod json;

use std::num::NonZeroUsize;
use std::path::Path;

use cau_archive::tools::{self, Checkpoint, Options, Verifier};
use cau_runtime::report::{self, Stranger};
use cau_runtime::{Digest, Error, Record};

use crate::arguments::{Selection, Verdict, Verify};
use crate::console::Console;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;
use crate::text::json_line;
use crate::workers::{self, Work};
use findings::Findings;

/// So many entries come before any thread is started, since a short file gains nothing by one.
const WITHOUT_THREADS: u64 = 256;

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
        threads: arguments.threads.unwrap_or_else(workers::cores).get(),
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
    let mut take = |entries: &Entries, any: tools::Entry, replay: Result<(), Problem>| {
        if let Some(record) = any.record() {
            let placed =
                |problem: Problem| Entry::of(&any).into_iter().fold(problem, Problem::within);
            let stranger: Option<Stranger> = report::count(record, &mut findings.census)
                .map_err(|error| placed(Problem::of_reading(&error)))?;
            if let Err(problem) = check(record, &arguments.programs, stranger)
                .and(replay)
                .map_err(placed)
            {
                findings.refuted += 1;
                entries.bar.interrupt(|| findings.report(problem, console));
            }
        }
        findings.add(&any, arguments.digest);
        Ok(())
    };
    let threads: NonZeroUsize =
        NonZeroUsize::new(entries.options.threads).unwrap_or(NonZeroUsize::MIN);
    for _ in 0..if threads.get() == 1 {
        u64::MAX
    } else {
        WITHOUT_THREADS
    } {
        let Some(any) = entries.next_of_any_kind().transpose()? else {
            return Ok(());
        };
        let replay: Result<(), Problem> = Replay.judge(&any);
        take(entries, any, replay)?;
    }
    workers::run(
        threads,
        &|| Some(Replay),
        entries,
        Entries::next_of_any_kind,
        take,
    )
    .map(drop)
}

struct Replay;

impl Work for Replay {
    type Item = tools::Entry;
    type Verdict = Result<(), Problem>;
    type Rest = ();

    fn judge(&mut self, entry: &tools::Entry) -> Result<(), Problem> {
        let verified: Result<(), Error> = entry.record().map_or(Ok(()), Record::verify);
        verified.map_err(|error| Problem::of_replay(&error))
    }

    fn is_light(entry: &tools::Entry) -> bool {
        entry.record().is_none_or(report::is_verified)
    }

    fn finish(self) {}
}

fn check(record: &Record, allowed: &[Digest], stranger: Option<Stranger>) -> Result<(), Problem> {
    let program: Digest = record.program_digest();
    if !allowed.is_empty() && !allowed.contains(&program) {
        let message = format!("it ran the program {program}, which --program does not name");
        return Err(Problem::refuted(message));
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
        return Err(Problem::refuted(message));
    }
    Ok(())
}
