//! Works on entries on several threads. Batches go round the threads and come back in order, so
//! what is found does not depend on how many there are.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ScopedJoinHandle};
use std::vec;

use cau_runtime::report::added_bytes;

use crate::entries::Entries;
use crate::problem::Problem;

const BATCH_ENTRIES: usize = 256;
/// A batch of large entries ends sooner, since they are all held at once.
const BATCH_BYTES: u64 = 256 << 10;
/// The same for what their lines do not show: earlier runs that they draw on, and kept replays.
const ADDED_BYTES: u64 = 4 << 20;
/// Among so many light items, one that is not is no reason for a batch either.
const LIGHT_SHARE: usize = 16;
/// As much as the main thread has on Unix.
const STACK_BYTES: usize = 8 << 20;

/// What one thread does to each item, and what it has at its end.
pub trait Work: Sized {
    type Item: Send;
    type Verdict: Send;
    type Rest: Send;

    fn judge(&mut self, item: &Self::Item) -> Self::Verdict;
    fn finish(self) -> Self::Rest;

    /// Whether its verdict takes next to no work.
    fn is_light(_item: &Self::Item) -> bool {
        false
    }
}

struct Judged<W: Work> {
    verdicts: Vec<(W::Item, W::Verdict)>,
    /// The rest of the batch, once those have kept too much.
    left: vec::IntoIter<W::Item>,
}

/// The reading thread's own share of the work.
struct Own<'s, W, S> {
    work: Option<W>,
    start: &'s S,
}

impl<W: Work, S: Fn() -> Option<W>> Own<'_, W, S> {
    fn judge(&mut self, item: &W::Item) -> Result<W::Verdict, Problem> {
        let work: &mut W = match &mut self.work {
            Some(work) => work,
            none @ None => none.insert((self.start)().ok_or_else(|| stopped(()))?),
        };
        Ok(work.judge(item))
    }
}

struct Worker<'s, W: Work> {
    batches: Sender<Vec<W::Item>>,
    verdicts: Receiver<Judged<W>>,
    thread: ScopedJoinHandle<'s, Option<W::Rest>>,
}

pub fn cores() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

fn serve<W: Work>(
    mut work: W,
    batches: &Receiver<Vec<W::Item>>,
    judged: &Sender<Judged<W>>,
) -> Option<W::Rest> {
    for batch in batches {
        let mut verdicts: Vec<(W::Item, W::Verdict)> = Vec::with_capacity(batch.len());
        let (mut left, before): (vec::IntoIter<W::Item>, u64) = (batch.into_iter(), added_bytes());
        while !has_added_much(before)
            && let Some(item) = left.next()
        {
            let verdict: W::Verdict = work.judge(&item);
            verdicts.push((item, verdict));
        }
        judged.send(Judged { verdicts, left }).ok()?;
    }
    Some(work.finish())
}

fn has_added_much(before: u64) -> bool {
    added_bytes().wrapping_sub(before) >= ADDED_BYTES
}

fn stopped<E>(_: E) -> Problem {
    Problem::unusable("a thread stopped before it was through its entries")
}

/// This item and those after it, up to `most`, and how they end if they do.
fn next_batch<T>(
    mut item: Option<Result<T, Problem>>,
    most: usize,
    entries: &mut Entries,
    next: &mut impl FnMut(&mut Entries) -> Option<Result<T, Problem>>,
) -> (Vec<T>, Option<Result<(), Problem>>) {
    let mut batch: Vec<T> = Vec::with_capacity(most);
    let (start, before): (u64, u64) = (entries.bytes_read(), added_bytes());
    loop {
        match item.transpose() {
            Ok(Some(item)) => batch.push(item),
            end => return (batch, Some(end.map(drop))),
        }
        if batch.len() == most
            || entries.bytes_read().abs_diff(start) >= BATCH_BYTES
            || has_added_much(before)
        {
            return (batch, None);
        }
        item = next(entries);
    }
}

/// Hands `take` each item that `next` gives, with its verdict. A problem in reading comes after the
/// items before it. Gives what each thread has at its end.
pub fn run<W: Work>(
    threads: NonZeroUsize,
    start: &(impl Fn() -> Option<W> + Sync),
    entries: &mut Entries,
    mut next: impl FnMut(&mut Entries) -> Option<Result<W::Item, Problem>>,
    mut take: impl FnMut(&Entries, W::Item, W::Verdict) -> Result<(), Problem>,
) -> Result<Vec<W::Rest>, Problem> {
    thread::scope(|scope| {
        let spawn = |_| -> Result<Worker<'_, W>, Problem> {
            let ((batches, inbox), (outbox, verdicts)) = (mpsc::channel(), mpsc::channel());
            let builder: thread::Builder = thread::Builder::new().stack_size(STACK_BYTES);
            let thread = builder.spawn_scoped(scope, move || serve(start()?, &inbox, &outbox));
            let thread =
                thread.map_err(|error| Problem::unusable(error).within("cannot start a thread"))?;
            Ok(Worker {
                batches,
                verdicts,
                thread,
            })
        };
        let workers: Vec<Worker<'_, W>> =
            (0..threads.get()).map(spawn).collect::<Result<_, _>>()?;
        let mut waiting: VecDeque<&Worker<'_, W>> = VecDeque::new();
        let mut own: Own<'_, W, _> = Own { work: None, start };
        let (mut credit, mut batch_entries): (usize, usize) = (0, BATCH_ENTRIES);
        for worker in workers.iter().cycle() {
            let mut first: Option<Result<W::Item, Problem>> = next(entries);
            while waiting.is_empty()
                && let Some(Ok(item)) = &first
                && let Some(left) = if W::is_light(item) {
                    Some(credit + 1)
                } else {
                    credit.checked_sub(LIGHT_SHARE)
                }
                && let Some(Ok(item)) = first.take()
            {
                credit = left.min(BATCH_ENTRIES);
                let verdict: W::Verdict = own.judge(&item)?;
                take(entries, item, verdict)?;
                first = next(entries);
            }
            let (batch, end) = next_batch(first, batch_entries, entries, &mut next);
            let is_light: bool =
                batch.iter().filter(|item| !W::is_light(item)).count() * LIGHT_SHARE <= batch.len();
            worker.batches.send(batch).map_err(stopped)?;
            waiting.push_back(worker);
            let kept: usize = if end.is_some() || is_light {
                0
            } else {
                2 * workers.len()
            };
            for worker in waiting.drain(..waiting.len().saturating_sub(kept)) {
                let Judged { verdicts, left } = worker.verdicts.recv().map_err(stopped)?;
                batch_entries = match left.len() {
                    0 => (batch_entries + 1 + batch_entries / 8).min(BATCH_ENTRIES),
                    _ => verdicts.len(),
                };
                for (item, verdict) in verdicts {
                    take(entries, item, verdict)?;
                }
                for item in left {
                    entries.let_go();
                    let verdict: W::Verdict = own.judge(&item)?;
                    take(entries, item, verdict)?;
                }
                entries.let_go();
            }
            if let Some(end) = end {
                end?;
                break;
            }
        }
        let rest = |Worker {
                        batches, thread, ..
                    }: Worker<'_, W>| {
            drop(batches);
            thread.join().ok().flatten().ok_or_else(|| stopped(()))
        };
        workers
            .into_iter()
            .map(rest)
            .chain(own.work.map(|own| Ok(own.finish())))
            .collect()
    })
}
