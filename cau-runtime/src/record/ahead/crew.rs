//! Threads that prepare and replay whole blocks. The reader's own thread joins in while it waits.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::Preparer;
use super::lanes::LANES;
use super::made::{Made, fetch};
use crate::record::block::Block;

/// As much as the main thread has on Unix.
const STACK_BYTES: usize = 8 << 20;
const BLOCKS_PER_THREAD: usize = 3;
/// These keep the threads at work while the reader sorts its index.
const SPARE_BLOCKS: usize = 10;
/// The most that threads keep alive in replays, by holding runs that the reader is through.
const REPLAY_BYTES: u64 = 1 << 20;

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
            self.block.verify_ahead(done);
            done = self.block.prepared.len();
            between();
        }
    }

    fn finish(self) {
        let _ = self.done.send(Ok(self.block));
    }
}

fn locked(made: &Mutex<Made>) -> MutexGuard<'_, Made> {
    made.lock().unwrap_or_else(PoisonError::into_inner)
}

fn serve(jobs: impl Iterator<Item = Job>, made: &Mutex<Made>) {
    for mut job in jobs {
        let mut unused: usize = locked(made).count_unused();
        // A batch at a time, so that the next takes over their memory.
        job.run(|| {
            let count: usize = unused.min(LANES);
            locked(made).free(count);
            unused -= count;
        });
        locked(made).hold(job.block.prepared.iter().map(|line| &line.run));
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
    /// One for each thread but the caller's.
    made: Vec<Arc<Mutex<Made>>>,
    /// The least that replays have taken since those were emptied.
    replay_bytes: u64,
}

impl Crew {
    /// `threads` counts the caller's, which does the work of any that cannot be started.
    pub fn new(threads: usize) -> Self {
        let (jobs, waiting) = mpsc::channel();
        let waiting: Arc<Mutex<Receiver<Job>>> = Arc::new(Mutex::new(waiting));
        let start = |_| {
            let made: Arc<Mutex<Made>> = Arc::default();
            let own: Arc<Mutex<Made>> = made.clone();
            let waiting: Arc<Mutex<Receiver<Job>>> = waiting.clone();
            let next = move || waiting.lock().ok()?.recv().ok();
            let builder: thread::Builder = thread::Builder::new().stack_size(STACK_BYTES);
            let thread = builder.spawn(move || serve(std::iter::from_fn(next), &own));
            thread.ok().map(|_| made)
        };
        let made: Vec<Arc<Mutex<Made>>> = (1..threads).map_while(start).collect();
        Self {
            jobs,
            waiting,
            results: VecDeque::new(),
            threads,
            made,
            replay_bytes: 0,
        }
    }

    /// A run gains a replay once another draws on it, so the threads' runs go when replays grow.
    #[inline]
    pub fn let_go(&mut self, replay_bytes: u64) {
        self.replay_bytes = self.replay_bytes.min(replay_bytes);
        if replay_bytes - self.replay_bytes > REPLAY_BYTES {
            self.empty_threads();
            self.replay_bytes = replay_bytes;
        }
    }

    #[cold]
    fn empty_threads(&self) {
        (self.made.iter()).for_each(|own| locked(own).free(usize::MAX));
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
        if let Some(Ok(block)) = &next {
            for line in &block.prepared {
                fetch(&line.run);
            }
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
