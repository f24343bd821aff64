//! Threads that prepare and replay whole blocks. The reader's own thread joins in while it waits.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use super::Preparer;
use super::lanes::LANES;
use crate::record::block::Block;
use crate::run::RunRef;

/// As much as the main thread has on Unix.
const STACK_BYTES: usize = 8 << 20;
const BLOCKS_PER_THREAD: usize = 3;
/// These keep the threads at work while the reader sorts its index.
const SPARE_BLOCKS: usize = 10;
const MOST_HELD: usize = 6_000;

struct Job {
    block: Block,
    preparer: Preparer,
    done: SyncSender<io::Result<Block>>,
}

impl Job {
    /// `between` comes after each batch.
    fn run(&mut self, mut between: impl FnMut()) {
        let mut done: usize = 0;
        while self.block.prepare_batch(&mut self.preparer) {
            let lines = self.block.prepared.range(done..);
            lines.for_each(|line| line.run.verify_ahead());
            done = self.block.prepared.len();
            between();
        }
    }

    fn finish(self) {
        let _ = self.done.send(Ok(self.block));
    }
}

/// Holds on to its runs until the reader is through them, since memory that another thread frees
/// makes the two wait for each other.
fn serve(jobs: impl Iterator<Item = Job>) {
    let mut made: VecDeque<RunRef> = VecDeque::new();
    for mut job in jobs {
        job.run(|| {
            // One that is still in use after so long is held for good.
            for _ in 0..LANES {
                if made.len() > MOST_HELD || made.get(LANES).is_some_and(RunRef::is_unique) {
                    made.pop_front();
                }
            }
        });
        made.extend(job.block.prepared.iter().map(|line| line.run.clone()));
        job.finish();
    }
}

/// Its threads end once it is dropped and they are through their blocks.
pub(in crate::record) struct Crew {
    jobs: Sender<Job>,
    waiting: Arc<Mutex<Receiver<Job>>>,
    /// In the order of the file. Behind a mutex only so that a reader is `Sync`.
    results: VecDeque<Mutex<Receiver<io::Result<Block>>>>,
    threads: usize,
}

impl Crew {
    /// `threads` counts the caller's, which does the work of any that cannot be started.
    pub fn new(threads: usize) -> Self {
        let (jobs, waiting) = mpsc::channel();
        let waiting: Arc<Mutex<Receiver<Job>>> = Arc::new(Mutex::new(waiting));
        for _ in 1..threads {
            let waiting: Arc<Mutex<Receiver<Job>>> = waiting.clone();
            let next = move || waiting.lock().ok()?.recv().ok();
            let builder: thread::Builder = thread::Builder::new().stack_size(STACK_BYTES);
            let _ = builder.spawn(|| serve(std::iter::from_fn(next)));
        }
        Self {
            jobs,
            waiting,
            results: VecDeque::new(),
            threads,
        }
    }

    pub fn has_room(&self) -> bool {
        self.results.len().saturating_sub(SPARE_BLOCKS)
            < BLOCKS_PER_THREAD.saturating_mul(self.threads)
    }

    /// An error comes back in its turn.
    pub fn add(&mut self, read: io::Result<Block>, preparer: &Preparer) {
        let (done, result) = mpsc::sync_channel(1);
        self.results.push_back(Mutex::new(result));
        match read {
            Ok(block) => {
                _ = self.jobs.send(Job {
                    block,
                    preparer: preparer.another(),
                    done,
                })
            }
            Err(error) => _ = done.send(Err(error)),
        }
    }

    /// The first that was added.
    pub fn next(&mut self) -> Option<io::Result<Block>> {
        let next: Option<io::Result<Block>> = self.wait();
        // In one loop, the runs come over from another core all at once.
        for line in next.iter().flatten().flat_map(|block| &block.prepared) {
            std::hint::black_box((
                line.run.is_unique(),
                line.run.tape.len(),
                line.run.is_verified(),
            ));
        }
        next
    }

    fn wait(&mut self) -> Option<io::Result<Block>> {
        let result = self
            .results
            .pop_front()?
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        loop {
            if let Ok(done) = result.try_recv() {
                return Some(done);
            }
            // A thread that has the lock is waiting for a job, or taking one.
            match self
                .waiting
                .try_lock()
                .ok()
                .and_then(|own| own.try_recv().ok())
            {
                Some(mut job) => {
                    job.run(|| {});
                    job.finish();
                }
                None => break,
            }
        }
        let stopped = |_| {
            Err(io::Error::other(
                "a thread stopped before it was through its lines",
            ))
        };
        Some(result.recv().unwrap_or_else(stopped))
    }
}
