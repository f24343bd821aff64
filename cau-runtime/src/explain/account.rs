//! The stories of a run and of the runs that it drew on, as text that any format can lay out.

use rustc_hash::FxHashMap;

use super::Step;
use super::line::fit;
use super::narrator::Narrator;
use super::observations::{self, Snapshot};
use super::words::Wording;
use crate::base::fault::Fallible;
use crate::machine::observe::Observer;
use crate::machine::{Audience, Detail};
use crate::print::{escaped, quoted};
use crate::program::Program;
use crate::run::{Run, RunRef, Sources, VerifiedOutcome, values};
use crate::value::Val;

/// How much is told.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How many levels of calls are opened.
    pub depth: usize,
    /// How many steps in a row are shown before the middle ones are hidden.
    pub width: usize,
    /// How many contributing runs are told.
    pub units: usize,
    /// The most that one value or expression takes.
    pub text_bytes: usize,
    /// Calls are no longer opened once a story has this many lines.
    pub kept_lines: usize,
    /// If set, the deepest steps are hidden until the whole has about this many lines.
    pub fit: Option<usize>,
    /// Whether to take snapshots of the observations as they grow.
    pub observe: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            depth: 2,
            width: 36,
            units: 8,
            text_bytes: 100,
            kept_lines: 2_000,
            fit: Some(80),
            observe: false,
        }
    }
}

impl Options {
    /// Opens this many levels of calls.
    #[must_use]
    pub fn with_depth(self, depth: usize) -> Self {
        Self {
            depth,
            ..self.unfitted()
        }
    }

    /// Shows this many steps in a row, and cuts values later.
    #[must_use]
    pub fn with_width(self, width: usize) -> Self {
        let text_bytes = width
            .saturating_mul(3)
            .clamp(Self::default().text_bytes, 1 << 16);
        Self {
            width,
            text_bytes,
            ..self.unfitted()
        }
    }

    /// Tells this many contributing runs.
    #[must_use]
    pub fn with_units(self, units: usize) -> Self {
        Self {
            units,
            ..self.unfitted()
        }
    }

    /// Whoever asks for more does not want it cut back to a screen.
    fn unfitted(self) -> Self {
        Self {
            fit: None,
            kept_lines: 1_000_000,
            ..self
        }
    }
}

/// One run, told.
pub struct Story {
    /// 0 for the run that was asked about; its number in `Account::runs` otherwise.
    pub number: usize,
    /// The result, or what the run failed with.
    pub outcome: Result<String, String>,
    /// Names and values.
    pub inputs: Vec<(String, String)>,
    /// In the order in which they began.
    pub steps: Vec<Step>,
    /// What lay behind the error of a host function, nearest first.
    pub causes: Vec<String>,
    /// Says so if it only replays as a build of version 0.1.0 computed.
    pub dialect: Option<String>,
    /// What became of each `thunk`, `lazy` and unevaluated argument.
    pub deferred: Vec<String>,
    /// The observations whenever they changed, if they were asked for. The last is complete.
    pub observations: Vec<Snapshot>,
}

/// Everything that an explanation says.
pub struct Account {
    /// The run asked about, then contributing ones, nearest first.
    pub stories: Vec<Story>,
    /// How many contributing runs are not told.
    pub hidden_units: usize,
    /// The labels of the notes in the history that no story shows.
    pub hidden_notes: Vec<String>,
}

/// A contributing run gets this share of the lines that the first run may take.
const SHARE_OF_SOURCE: usize = 4;
/// A cause is not cut shorter than this.
const CAUSE_BYTES: usize = 1000;

impl Account {
    pub(crate) fn of(run: &RunRef, part: Option<u32>, options: Options) -> Fallible<Self> {
        let sources = Sources::of(run);
        let mut lines_left = options.fit;
        let mut stories: Vec<Story> = Vec::new();
        let last = sources.runs.len() - 1;
        let mut number = 0;
        loop {
            let most = options.fit.map(|fit| {
                if number == 0 {
                    fit * 3 / 4
                } else {
                    fit / SHARE_OF_SOURCE
                }
            });
            let story = tell(
                &sources,
                number,
                part.filter(|_| number == 0),
                options,
                most,
            )?;
            lines_left = lines_left
                .map(|left| left.saturating_sub(story.inputs.len() + story.steps.len() + 4));
            stories.push(story);
            if number == last || options.units == 0 {
                break;
            }
            // The last place goes to the farthest run, where a long chain began.
            number = if stories.len() >= options.units || lines_left == Some(0) {
                last
            } else {
                number + 1
            };
        }
        let hidden_units = sources.runs.len() - stories.len();
        let hidden_notes = if hidden_units == 0 {
            Vec::new()
        } else {
            hidden_notes(run, &stories, options)?
        };
        Ok(Self {
            stories,
            hidden_units,
            hidden_notes,
        })
    }
}

fn hidden_notes(run: &RunRef, stories: &[Story], options: Options) -> Fallible<Vec<String>> {
    let steps = stories.iter().flat_map(|story| &story.steps);
    let mut labels = std::collections::BTreeSet::new();
    for source in run.tape.parts() {
        if let Val::Unit(unit) = source.value(Detail::Values)? {
            let notes = unit.named_steps.iter().filter(|step| step.is_note);
            labels.extend(notes.map(|step| quoted(&step.name, options.text_bytes)));
        }
    }
    for shown in steps.filter_map(|step| step.sentence.label.as_ref()) {
        labels.remove(shown);
    }
    Ok(labels.into_iter().collect())
}

/// Replays the run before an audience that `start` makes anew for each attempt.
pub(super) fn watch<W>(
    run: &Run,
    start: impl Fn() -> W,
    audience: impl Fn(&mut W) -> Audience<'_>,
) -> Fallible<(W, VerifiedOutcome, Detail)> {
    let mut watchers = start();
    let (detail, verified) = run.replay_with(Detail::Values, |conditions| {
        watchers = start();
        run.perform(conditions, &mut audience(&mut watchers))
    })?;
    Ok((watchers, verified, detail))
}

fn tell(
    sources: &Sources<'_>,
    number: usize,
    part: Option<u32>,
    options: Options,
    most: Option<usize>,
) -> Fallible<Story> {
    let run = sources.runs[number];
    let ((narrator, observer), verified, detail) = watch(
        run,
        || {
            (
                Narrator::new(options),
                options.observe.then(Observer::default),
            )
        },
        |(narrator, observer)| Audience {
            watcher: Some(narrator),
            observer: observer.as_mut(),
        },
    )?;
    let (lines, deferred) = narrator.finish();
    let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
    for source in run.tape.parts() {
        numbers.extend(
            source
                .value(detail)?
                .address()
                .map(|address| (address, sources.number(&source.run))),
        );
    }
    let unit_number = |value: &Val| numbers.get(&value.unobserved().address()?).copied();
    let wording = Wording {
        bytes: options.text_bytes,
        unit_number: &unit_number,
    };
    let steps = wording.steps(&fit(lines, most.unwrap_or(usize::MAX)));
    let wording = Wording {
        bytes: options.text_bytes.saturating_mul(2),
        ..wording
    };
    let outcome = verified
        .map(|_| wording.value(&run.recorded(part)))
        .map_err(|fault| fault.message);
    let observations = observer.map_or_else(Vec::new, |observer| {
        observations::snapshots(&observer, &steps)
    });
    let inputs = inputs(run, run.program()?, detail, &wording)?;
    let deferred = deferred.sentences(options.width.div_ceil(2), options.text_bytes);
    Ok(Story {
        number,
        outcome,
        inputs,
        steps,
        causes: causes(run, sources, options),
        dialect: run.dialect().remark(),
        deferred,
        observations,
    })
}

fn causes(run: &Run, sources: &Sources<'_>, options: Options) -> Vec<String> {
    let Some(call) = (0..run.outcome).find_map(|mut index| run.tape.failed_call(&mut index)) else {
        return Vec::new();
    };
    let bytes: usize = options.text_bytes.max(CAUSE_BYTES);
    let told = call.causes.iter().map(|cause| escaped(cause, bytes));
    let inner = call
        .inner
        .map(|inner| format!("unit {}", sources.number(inner)));
    told.chain(inner).collect()
}

fn inputs(
    run: &Run,
    program: &Program,
    detail: Detail,
    wording: &Wording<'_>,
) -> Fallible<Vec<(String, String)>> {
    let (mut cursor, mut inputs) = (0, Vec::new());
    for name in &program.labels().inputs {
        let value = values::read(&run.tape, &mut cursor, |origin| origin.value(detail))?;
        inputs.push((name.to_string(), wording.value(&value)));
    }
    Ok(inputs)
}
