//! Works on entries on several threads. Batches go round the threads and come back in order, so
//! what is found does not depend on how many there are.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ScopedJoinHandle};

use crate::entries::Entries;
use crate::problem::Problem;

const BATCH_ENTRIES: usize = 256;
/// A batch of large entries ends sooner, since they are all held at once.
const BATCH_BYTES: u64 = 256 << 10;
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

type Judged<W> = Vec<(<W as Work>::Item, <W as Work>::Verdict)>;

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
    verdicts: &Sender<Judged<W>>,
) -> Option<W::Rest> {
    for batch in batches {
        let judged = |item: W::Item| {
            let verdict: W::Verdict = work.judge(&item);
            (item, verdict)
        };
        verdicts
            .send(batch.into_iter().map(judged).collect())
            .ok()?;
    }
    Some(work.finish())
}

fn stopped<E>(_: E) -> Problem {
    Problem::unusable("a thread stopped before it was through its entries")
}

/// This item and those after it up to the batch's size, and how they end if they do.
fn next_batch<T>(
    mut item: Option<Result<T, Problem>>,
    entries: &mut Entries,
    next: &mut impl FnMut(&mut Entries) -> Option<Result<T, Problem>>,
) -> (Vec<T>, Option<Result<(), Problem>>) {
    let (mut batch, start): (Vec<T>, u64) =
        (Vec::with_capacity(BATCH_ENTRIES), entries.bytes_read());
    loop {
        match item.transpose() {
            Ok(Some(item)) => batch.push(item),
            end => return (batch, Some(end.map(drop))),
        }
        if batch.len() == BATCH_ENTRIES || entries.bytes_read().abs_diff(start) >= BATCH_BYTES {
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
        let (mut own, mut credit): (Option<W>, usize) = (None, 0);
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
                let work: &mut W = match &mut own {
                    Some(work) => work,
                    none @ None => none.insert(start().ok_or_else(|| stopped(()))?),
                };
                let verdict: W::Verdict = work.judge(&item);
                take(entries, item, verdict)?;
                first = next(entries);
            }
            let (batch, end) = next_batch(first, entries, &mut next);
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
                let mut judged = worker.verdicts.recv().map_err(stopped)?.into_iter();
                judged.try_for_each(|(item, verdict)| take(entries, item, verdict))?;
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
            .chain(own.map(|own| Ok(own.finish())))
            .collect()
    })
}
