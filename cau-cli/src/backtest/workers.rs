//! Tries the rule on every core. Batches go round the threads and come back in order, so the tally
//! does not depend on how many there are.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ScopedJoinHandle};

use cau_runtime::report::{Comparison, Coverage, NewRule};
use cau_runtime::{Error, Record};

use super::tally::Tally;
use crate::entries::{Entries, Entry};
use crate::problem::Problem;

const BATCH_ENTRIES: usize = 64;
/// A batch of large entries ends sooner, since they are all held at once.
const BATCH_BYTES: u64 = 256 << 10;
/// As much as the main thread has on Unix.
const STACK_BYTES: usize = 8 << 20;

enum Verdict {
    Refuted(Error),
    Tried(Result<Comparison, Error>),
}

struct Worker<'s> {
    batches: Sender<Vec<Record>>,
    verdicts: Receiver<Vec<Verdict>>,
    thread: ScopedJoinHandle<'s, Option<Coverage>>,
}

fn work(
    mut rule: NewRule,
    batches: &Receiver<Vec<Record>>,
    verdicts: &Sender<Vec<Verdict>>,
) -> Option<Coverage> {
    for batch in batches {
        let judge = |record: Record| match record.verify() {
            Ok(()) => Verdict::Tried(rule.try_on(&record)),
            Err(error) => Verdict::Refuted(error),
        };
        verdicts.send(batch.into_iter().map(judge).collect()).ok()?;
    }
    rule.coverage
}

fn next_batch(entries: &mut Entries) -> Result<Vec<Entry>, Problem> {
    let (mut batch, start): (Vec<Entry>, u64) = (Vec::new(), entries.bytes_read());
    while batch.len() < BATCH_ENTRIES && entries.bytes_read().abs_diff(start) < BATCH_BYTES {
        let Some(entry) = entries.next() else { break };
        batch.push(entry?);
    }
    Ok(batch)
}

fn stopped<E>(_: E) -> Problem {
    Problem::unusable("a thread stopped before its entries were tried")
}

fn collect(batch: Vec<Entry>, worker: &Worker<'_>, tally: &mut Tally) -> Result<(), Problem> {
    for (entry, verdict) in batch
        .into_iter()
        .zip(worker.verdicts.recv().map_err(stopped)?)
    {
        match verdict {
            Verdict::Refuted(error) => return Err(Problem::of_replay(&error).within(entry)),
            Verdict::Tried(comparison) => tally.add(entry.number, comparison),
        }
    }
    Ok(())
}

pub fn run(
    mut entries: Entries,
    rule: &Record,
    counts_branches: bool,
) -> Result<(Tally, Coverage), Problem> {
    thread::scope(|scope| {
        let start = |_| {
            let ((batches, inbox), (outbox, verdicts)) = (mpsc::channel(), mpsc::channel());
            let job = move || work(NewRule::of(rule, counts_branches).ok()?, &inbox, &outbox);
            let thread = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, job);
            let thread =
                thread.map_err(|error| Problem::unusable(error).within("cannot start a thread"))?;
            Ok(Worker {
                batches,
                verdicts,
                thread,
            })
        };
        let cores: usize = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let workers: Vec<Worker<'_>> = (0..cores).map(start).collect::<Result<_, Problem>>()?;
        let mut tally: Tally = Tally::default();
        let mut waiting: VecDeque<(Vec<Entry>, &Worker<'_>)> = VecDeque::new();
        for worker in workers.iter().cycle() {
            let batch: Vec<Entry> = next_batch(&mut entries)?;
            if batch.is_empty() {
                break;
            }
            let records: Vec<Record> = batch.iter().map(|entry| entry.record.clone()).collect();
            worker.batches.send(records).map_err(stopped)?;
            waiting.push_back((batch, worker));
            if waiting.len() > 2 * cores
                && let Some((batch, worker)) = waiting.pop_front()
            {
                collect(batch, worker, &mut tally)?;
            }
        }
        for (batch, worker) in waiting {
            collect(batch, worker, &mut tally)?;
        }
        let mut coverage: Coverage = Coverage::default();
        for Worker {
            batches, thread, ..
        } in workers
        {
            drop(batches);
            coverage.add(thread.join().map_err(stopped)?.unwrap_or_default());
        }
        Ok((tally, coverage))
    })
}
