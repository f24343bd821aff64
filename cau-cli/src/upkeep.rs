//! The commands that make a key or change an archive.

use std::path::Path;

use cau_archive::Archive;
use cau_archive::tools::{self, ErasurePlan, Keeper, Numbers, Options, Repair, Retirement};
use cau_runtime::Error;
use indicatif::HumanBytes;

use crate::arguments::{Change, Compress, Erase, Keygen, Retire, Source};
use crate::console::Console;
use crate::entries::Entries;
use crate::problem::Problem;
use crate::progress::Bar;
use crate::text::{counted, harmless};

/// So many of the runs that stay are named.
const LISTED_RUNS: usize = 20;
const NOT_DONE: &str = "nothing is changed; --yes does this";

/// Runs work under the limits, and with a bar.
fn watched<T>(
    source: &Source,
    work: impl FnOnce(&Path, &Options) -> Result<T, Error>,
) -> Result<T, Problem> {
    let bar: Bar = Bar::new();
    let options: Options = Options {
        limits: source.limits(),
        progress: Some(bar.progress()),
        ..Options::default()
    };
    let outcome: Result<T, Error> = work(source.stored()?, &options);
    bar.clear();
    outcome.map_err(|error| Problem::of_reading(&error))
}

fn keeper(change: &Change) -> Result<Keeper, Problem> {
    watched(&change.source, |folder, options| {
        Keeper::open(folder, change.key_file.as_deref(), options.limits)
    })
}

fn shown(path: &Path) -> String {
    harmless(&path.to_string_lossy()).to_string()
}

pub fn keygen(arguments: &Keygen, console: &mut Console) -> Result<(), Problem> {
    if tools::is_standard_input(&arguments.output) {
        return Err(Problem::unusable(
            "a secret key goes to a file, which only its owner can read",
        ));
    }
    console.print(harmless(
        &Archive::create_key(&arguments.name, &arguments.output).map_err(Problem::unusable)?,
    ));
    Ok(())
}

pub fn erase(Erase { selection, change }: &Erase, console: &mut Console) -> Result<(), Problem> {
    watched(&change.source, |folder, _| tools::check_folder(folder))?;
    // Opening takes off a torn end, and keeps a writer from changing what the plan has found.
    let keeper: Option<Keeper> = selection
        .required()
        .and_then(|_| change.yes.then(|| keeper(change)).transpose())?;
    let chosen: Numbers = Entries::open(&change.source, selection)?.numbers()?;
    let plan: ErasurePlan = watched(&change.source, |folder, options| {
        ErasurePlan::of(folder, &chosen, options)
    })?;
    if plan.entries.is_empty() {
        console.print("no entry with a record is chosen, so there is nothing to erase");
        return Ok(());
    }
    let told: Option<u64> = watched(&change.source, |_, options| {
        keeper
            .as_ref()
            .map_or(Ok(None), |own| plan.carry_out(own, options))
    })?;
    let verb: &str = if change.yes { "erased" } else { "would erase" };
    let runs: String = counted(plan.removed, "run or snapshot", "runs or snapshots");
    console.print(format_args!(
        "{verb} {} ({}), with {runs}",
        counted(plan.entries.count(), "entry", "entries"),
        plan.entries
    ));
    for (run, entry) in plan.kept.iter().take(LISTED_RUNS) {
        console.print(format_args!(
            "kept     {run:.12}, a run or snapshot of theirs that entry {entry} still needs"
        ));
    }
    if plan.kept.len() > LISTED_RUNS {
        let needing: Numbers = plan.kept.values().map(|&own| (own, own)).collect();
        console.print(format_args!(
            "kept     {} more; those that need them first are {needing}",
            plan.kept.len() - LISTED_RUNS
        ));
    }
    plan.set_aside.iter().for_each(|own| {
        console.print(format_args!(
            "kept     {}, which no erasure looks into",
            shown(own)
        ))
    });
    told.inspect(|number| console.print(format_args!("entry {number} tells of it")));
    match keeper {
        None => console.print(NOT_DONE),
        Some(own)
            if !own.signs() && watched(&change.source, |folder, _| tools::is_signed(folder))? =>
        {
            console.remark("the secret key was not found, so `cau verify --key` fails until the archive's writer has signed that entry");
        }
        Some(_) => {}
    }
    Ok(())
}

pub fn retire(Retire { until, change }: &Retire, console: &mut Console) -> Result<(), Problem> {
    watched(&change.source, |folder, _| tools::check_folder(folder))?;
    let keeper: Option<Keeper> = change.yes.then(|| keeper(change)).transpose()?;
    let plan: Retirement = watched(&change.source, |folder, options| {
        Retirement::of(folder, *until, options)
    })?;
    if plan.files.is_empty() {
        console.print("no segment but the last is that old, so there is nothing to retire");
        return Ok(());
    }
    let told: Option<u64> = watched(&change.source, |_, _| {
        keeper.map_or(Ok(None), |own| plan.carry_out(&own))
    })?;
    let (verb, (first, last)): (&str, (u64, u64)) = (
        if change.yes {
            "retired"
        } else {
            "would retire"
        },
        plan.entries,
    );
    console.print(format_args!(
        "{verb} entries {first} to {last}, in {}",
        counted(plan.files.len() as u64, "segment", "segments")
    ));
    plan.files
        .iter()
        .for_each(|own| console.print(format_args!("  {}", shown(own))));
    console.print(told.map_or(NOT_DONE.into(), |number| {
        format!("entry {number} tells of it")
    }));
    Ok(())
}

pub fn compress(
    Compress { until, source }: &Compress,
    console: &mut Console,
) -> Result<(), Problem> {
    let (count, before, after): (u64, u64, u64) = watched(source, |folder, options| {
        tools::compress(folder, *until, options)
    })?;
    console.print(format_args!(
        "compressed {} from {} to {}",
        counted(count, "segment", "segments"),
        HumanBytes(before),
        HumanBytes(after)
    ));
    Ok(())
}

pub fn repair(change: &Change, console: &mut Console) -> Result<(), Problem> {
    let plan: Repair = watched(&change.source, |path, options| match change.yes {
        true => Repair::carry_out(path, change.key_file.as_deref(), options),
        false => Repair::of(path, options),
    })?;
    let Some(damage) = &plan.damage else {
        console.print("its digests and its chain hold, so there is nothing to repair");
        return Ok(());
    };
    console.print(format_args!("damage     {}", harmless(damage)));
    console.print(format_args!(
        "keeps      the entries up to {}",
        plan.last_entry
    ));
    plan.cut.iter().for_each(|own| {
        console.print(format_args!(
            "cuts       {}, and sets a whole copy aside",
            shown(own)
        ))
    });
    plan.moved
        .iter()
        .for_each(|own| console.print(format_args!("sets aside {}", shown(own))));
    plan.set_aside
        .iter()
        .for_each(|own| console.print(format_args!("now in     {}", shown(own))));
    if !change.yes {
        console.print(NOT_DONE);
    }
    Ok(())
}
