//! What a trace comes to: steps, each with the steps that it has read.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::block::Closures;
use crate::base::heap::Shared;
use crate::machine::watch::Site;
use crate::value::mark::Mark;
use crate::value::{Datum, Scope, Val};

/// One evaluation of a piece of code: its run, its site, and how many of that came before.
pub(crate) type Key = (u32, Site, u32);

/// One evaluation, a source, or a step that only joins others.
#[derive(Clone, Default)]
pub(crate) struct Evaluation {
    pub key: Option<Key>,
    source: Option<u32>,
    pub parent: Mark,
    /// The step after the last one within it.
    pub end: Mark,
    /// The step whose value it passes on.
    pub from: Mark,
    /// The source of that value's outline.
    pub outline: Mark,
    reads: Range<u32>,
    /// Cut short. `None` if it jumped or failed.
    pub value: Option<Val>,
}

/// What a source stands for of the value at its path.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outline {
    Value,
    Length,
    Keys,
    /// Whether the map has this key.
    Key,
    Variant,
}

/// A piece of an input or of an answer.
pub(crate) struct Source {
    pub path: String,
    pub outline: Outline,
    pub value: Val,
    pub is_answer: bool,
    pub is_constant: bool,
}

pub(crate) struct TracedRun {
    /// Only for its program and for printing.
    pub scope: Shared<Scope>,
    pub inputs: Vec<Datum>,
}

pub(crate) struct Graph {
    pub steps: Vec<Evaluation>,
    reads: Vec<Mark>,
    pub sources: Vec<Source>,
    pub runs: Vec<TracedRun>,
    pub counts: FxHashMap<(u32, Site), u32>,
    /// Conditions that come out the other way.
    forced: Vec<Key>,
    /// The sources that have been read, and one step that joins them.
    is_read: Vec<bool>,
    pub(super) all_read: Mark,
    pub(super) closures: Closures,
    room: usize,
    room_to_run: usize,
}

impl Graph {
    /// With room for so many steps, and for so many that are no sources.
    pub fn new(room: usize, room_to_run: usize, forced: &[Key]) -> Self {
        let (reads, sources, runs, counts, is_read, all_read, closures) = Default::default();
        Self {
            steps: vec![Evaluation::default()],
            reads,
            sources,
            runs,
            counts,
            forced: forced.to_vec(),
            is_read,
            all_read,
            closures,
            room,
            room_to_run,
        }
    }

    pub fn is_full(&self) -> bool {
        self.steps.len() + self.reads.len() / 16 >= self.room
            || self.steps.len() - self.sources.len() >= self.room_to_run
    }

    pub(super) fn is_forced(&self, step: Mark) -> bool {
        self.steps[step.index()]
            .key
            .is_some_and(|key| self.forced.contains(&key))
    }

    pub fn add_run(&mut self, scope: Shared<Scope>, inputs: Vec<Datum>) -> u32 {
        self.runs.push(TracedRun { scope, inputs });
        self.runs.len() as u32 - 1
    }

    fn push(&mut self, step: Evaluation) -> Mark {
        self.steps.push(Evaluation {
            end: Mark(self.steps.len() as u32 + 1),
            ..step
        });
        Mark(self.steps.len() as u32 - 1)
    }

    fn keep(&mut self, reads: &[Mark]) -> Range<u32> {
        let start: u32 = self.reads.len() as u32;
        self.reads.extend(reads);
        start..self.reads.len() as u32
    }

    pub fn source(&mut self, source: Source) -> Mark {
        self.sources.push(source);
        self.is_read.push(false);
        self.push(Evaluation {
            source: Some(self.sources.len() as u32 - 1),
            ..Evaluation::default()
        })
    }

    pub fn source_of(&self, step: Mark) -> Option<&Source> {
        self.steps[step.index()]
            .source
            .map(|index| &self.sources[index as usize])
    }

    pub fn reads_of(&self, step: Mark) -> &[Mark] {
        let Range { start, end } = self.steps[step.index()].reads;
        &self.reads[start as usize..end as usize]
    }

    pub fn step(&mut self, from: Mark, reads: &[Mark]) -> Mark {
        let kept: Range<u32> = self.keep(reads);
        self.note_sources(from, reads);
        self.push(Evaluation {
            from,
            reads: kept,
            ..Evaluation::default()
        })
    }

    fn note_sources(&mut self, from: Mark, reads: &[Mark]) {
        for &read in reads.iter().chain([&from]) {
            if let Some(index) = self.steps[read.index()].source
                && !std::mem::replace(&mut self.is_read[index as usize], true)
            {
                let reads: Range<u32> = self.keep(&[self.all_read, read]);
                self.all_read = self.push(Evaluation {
                    reads,
                    ..Evaluation::default()
                });
            }
        }
    }

    pub(super) fn begin(&mut self, run: u32, site: Site, parent: Mark) -> Mark {
        let count: &mut u32 = self.counts.entry((run, site)).or_default();
        let key: Key = (run, site, std::mem::replace(count, *count + 1));
        self.push(Evaluation {
            key: Some(key),
            parent,
            ..Evaluation::default()
        })
    }

    pub(super) fn finish(&mut self, step: Mark, from: Mark, reads: &[Mark], value: Option<Val>) {
        self.note_sources(from, reads);
        let (reads, end): (Range<u32>, Mark) = (self.keep(reads), Mark(self.steps.len() as u32));
        let own: &mut Evaluation = &mut self.steps[step.index()];
        (own.from, own.reads, own.value, own.end) = (from, reads, value, end);
    }

    /// The evaluations directly within one, in order.
    pub fn children(&self, step: Mark) -> impl Iterator<Item = Mark> {
        let end: Mark = self.steps[step.index()].end;
        let within = move |own: Mark| (own < end).then_some(own);
        let all = std::iter::successors(within(Mark(step.0 + 1)), move |own| {
            within(self.steps[own.index()].end)
        });
        all.filter(move |own| self.steps[own.index()].parent == step)
    }
}
