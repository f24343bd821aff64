//! The stories of a run and of the runs that it drew on, as text that any format can lay out.

use rustc_hash::FxHashMap;

use super::dependence::{Paths, feeders};
use super::inputs::Given;
use super::line::{Line, fit, focus};
use super::narrator::{Narration, Narrator};
use super::observations::{self, Snapshot};
use super::units::Units;
use super::words::Wording;
use super::{Input, Step, inputs};
use crate::base::fault::Fallible;
use crate::machine::observe::Observer;
use crate::machine::{Audience, Detail};
use crate::print::{escaped, quoted};
use crate::program::Program;
use crate::reasons::Trace;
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
    /// Whether lines are saved on what did not matter, and on repetitions that went alike.
    pub focuses: bool,
    /// Whether each story has its rule, and each step the inputs that fed it.
    pub links: bool,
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
            focuses: true,
            links: false,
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
            focuses: false,
            kept_lines: 1_000_000,
            ..self
        }
    }
}

/// A line of a rule, as one run took it.
pub struct MarkedLine {
    /// In spaces.
    pub indent: usize,
    /// Its text. A piece within a branch says whether that was ever taken.
    pub pieces: Vec<(String, Option<bool>)>,
    /// For each branch that begins on it: how often it was taken, and how often its `if`, `match`
    /// or loop was reached.
    pub branches: Vec<(u32, u32)>,
}

/// One run, told.
pub struct Story {
    /// 0 for the run that was asked about; its number in `Account::runs` otherwise.
    pub number: usize,
    /// Its audited function, or else the variable or the host function that it came through.
    pub name: Option<String>,
    /// The result, or what the run failed with.
    pub outcome: Result<String, String>,
    /// What mattered comes first.
    pub inputs: Vec<Input>,
    /// Whether its steps say which inputs fed them. For a long run they do not.
    pub is_linked: bool,
    /// How many evaluations the run took.
    pub work: u64,
    /// Empty unless `Options::links` asks for it.
    pub rule: Vec<MarkedLine>,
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
/// It gets this many lines however few are left, if it mattered.
const LEAST_LINES: usize = 6;
/// A story up to this length is read whole.
const SHORT_STORY: usize = 10;
/// A trace keeps every evaluation and every piece of an input, so a run with more of them is told
/// without one.
const MOST_TRACED_WORK: u64 = 100_000;
/// Finding what fed a step may go through the whole trace. This bounds that for all steps together.
const MOST_LINKED_WORK: usize = 200_000_000;
/// It also follows every contributing run. With more of those, only the first story has one.
const MOST_TRACED_RUNS: usize = 64;
/// A cause is not cut shorter than this.
const CAUSE_BYTES: usize = 1000;

struct Teller<'r> {
    sources: Sources<'r>,
    options: Options,
    units: Units,
}

impl Account {
    pub(crate) fn of(run: &RunRef, part: Option<u32>, options: Options) -> Fallible<Self> {
        let mut teller: Teller<'_> = Teller {
            sources: Sources::of(run),
            options,
            units: Units::default(),
        };
        let (count, room): (usize, usize) =
            (teller.sources.runs.len(), options.fit.unwrap_or(usize::MAX));
        let mut stories: Vec<Story> = vec![teller.tell(0, part, room - room / 4)?];
        let mut taken: usize = stories[0].lines();
        let direct = run.tape.parts().map(|own| teller.sources.number(&own.run));
        let direct: usize = direct.max().unwrap_or(0);
        // Numbers below this one are all told.
        let mut nearest: usize = 1;
        while stories.len() <= options.units
            && let Some(untold) = teller.units.untold(nearest..count)
        {
            nearest = untold;
            let (left, urgent): (usize, Option<usize>) =
                (room.saturating_sub(taken), teller.units.next_urgent());
            // The nearest units are told even when the lines are used up, if they mattered.
            let urgent: Option<usize> =
                urgent.filter(|&own| own <= direct || left > 0 && stories.len() < options.units);
            let is_last: bool = stories.len() == options.units || left == 0 && urgent.is_none();
            // The last place goes to the farthest run, where a long chain began.
            let farthest: Option<usize> = teller
                .units
                .untold((untold..count).rev())
                .filter(|_| is_last);
            let number: usize = urgent.or(farthest).unwrap_or(untold);
            let most: usize = (room / SHARE_OF_SOURCE).min(left.max(LEAST_LINES));
            let story: Story = teller.tell(number, None, most)?;
            taken += story.lines();
            stories.push(story);
            if is_last {
                break;
            }
        }
        stories.sort_by_key(|story| story.number);
        let hidden_units = count - stories.len();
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

impl Story {
    /// With its headings.
    fn lines(&self) -> usize {
        self.inputs.len() + self.steps.len() + 4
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

/// A replay that was watched.
struct Watched {
    narration: Narration,
    observer: Option<Observer>,
    verified: VerifiedOutcome,
    detail: Detail,
}

impl Watched {
    fn of(run: &Run, options: Options, trace: Option<&Trace>) -> Fallible<Self> {
        let ((narrator, observer), verified, detail) = watch(
            run,
            || {
                (
                    Narrator::new(options, trace),
                    options.observe.then(Observer::default),
                )
            },
            |(narrator, observer)| Audience {
                watcher: Some(narrator),
                observer: observer.as_mut(),
            },
        )?;
        Ok(Self {
            narration: narrator.finish(),
            observer,
            verified,
            detail,
        })
    }
}

impl Teller<'_> {
    /// The first replay shows whether the run is short enough to trace.
    fn replay(&self, number: usize, part: Option<u32>) -> Fallible<(Watched, Option<Trace>)> {
        let run: &RunRef = self.sources.runs[number];
        let plain: Watched = Watched::of(run, self.options, None)?;
        let is_near: bool = number == 0 || self.sources.runs.len() <= MOST_TRACED_RUNS;
        let is_short: bool =
            is_near && plain.narration.work + run.tape.len() as u64 <= MOST_TRACED_WORK;
        // Evaluations are matched by their numbers, so both must have made the same ones.
        let is_of_replay = |trace: &Trace| {
            trace.is_whole()
                && plain
                    .narration
                    .counts
                    .all()
                    .all(|(site, count)| trace.count(site) == count)
        };
        // The story stands without a trace, so one that meets a limit is done without.
        let Some(trace) = is_short
            .then(|| Trace::of(run, part).ok().filter(is_of_replay))
            .flatten()
        else {
            return Ok((plain, None));
        };
        drop(plain);
        Ok((Watched::of(run, self.options, Some(&trace))?, Some(trace)))
    }

    /// In about `most` lines of steps.
    fn tell(&mut self, number: usize, part: Option<u32>, most: usize) -> Fallible<Story> {
        let (run, options): (&RunRef, Options) = (self.sources.runs[number], self.options);
        let (
            Watched {
                narration,
                observer,
                verified,
                detail,
            },
            trace,
        ) = self.replay(number, part)?;
        let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
        for source in run.tape.parts() {
            let address: Option<usize> = source.value(detail)?.address();
            numbers.extend(address.map(|own| (own, self.sources.number(&source.run))));
        }
        let unit_number = |value: &Val| numbers.get(&value.unobserved().address()?).copied();
        let wording: Wording<'_> = Wording {
            bytes: options.text_bytes,
            unit_number: &unit_number,
            receivers: &narration.receivers,
        };
        let wide: Wording<'_> = Wording {
            bytes: options.text_bytes.saturating_mul(2),
            ..wording
        };

        let (given, paths): (Vec<Given>, Option<Paths>) =
            (given(run, detail)?, trace.as_ref().map(Paths::of));
        let inputs: Vec<Input> = inputs::tree(&given, paths.as_ref(), &wide, &options);
        self.units.set_told(number);
        if !numbers.is_empty() {
            self.units
                .learn_inputs(&given, paths.as_ref(), &unit_number);
            self.units.learn_steps(&narration.lines, &unit_number);
        }

        let is_long: bool = options.focuses
            && (narration.lines.len() > SHORT_STORY.min(most)
                || narration.lines.iter().any(Line::counts_idle));
        let lines = fit(
            if is_long {
                focus(narration.lines)
            } else {
                narration.lines
            },
            most,
        );
        let linked: Option<&Trace> = trace.as_ref().filter(|own| {
            options.links && own.size().saturating_mul(2 * lines.len()) <= MOST_LINKED_WORK
        });
        let steps: Vec<Step> = wording.steps(
            &lines,
            linked.map_or_else(Vec::new, |own| feeders(own, &lines, &inputs)),
        );
        #[cfg(feature = "records")]
        let rule: Vec<MarkedLine> = match options.links {
            true => (super::rule::lines(run.program()?, &narration.receivers).into_iter())
                .map(|line| line.marked(|site| narration.counts.get(site)))
                .collect(),
            false => Vec::new(),
        };
        #[cfg(not(feature = "records"))]
        let rule: Vec<MarkedLine> = Vec::new();
        Ok(Story {
            number,
            name: self.units.name(number, run.program()?),
            outcome: (verified.map(|_| wide.value(&run.recorded(part))))
                .map_err(|fault| fault.message),
            inputs,
            is_linked: linked.is_some(),
            work: narration.work,
            rule,
            causes: causes(run, &self.sources, options),
            dialect: run.dialect().remark(),
            deferred: (narration.deferred).sentences(options.width.div_ceil(2), options.text_bytes),
            observations: observer
                .map_or_else(Vec::new, |own| observations::snapshots(&own, &steps)),
            steps,
        })
    }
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

fn given(run: &Run, detail: Detail) -> Fallible<Vec<Given>> {
    let (mut cursor, mut inputs): (usize, Vec<Given>) = (0, Vec::new());
    let program: &Program = run.program()?;
    for (name, label) in program.inputs.iter().zip(&program.labels().inputs) {
        let value: Val = values::read(&run.tape, &mut cursor, |origin| origin.value(detail))?;
        inputs.push(Given {
            name: name.clone(),
            label: label.clone(),
            value,
        });
    }
    Ok(inputs)
}
