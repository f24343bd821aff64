//! `async fn`.

use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicU32, Ordering};
use std::task::{Context, Poll, Waker};

use cau::{Audited, Error, ErrorKind, audit, audited};
use futures_lite::future::{block_on, yield_now, zip};

use crate::{reread, verified};

struct Bureau(AtomicU32);

impl Bureau {
    async fn score(&self, id: u32) -> u32 {
        yield_now().await;
        self.0.fetch_add(1, Ordering::Relaxed);
        assert!(id != 13, "no such file");
        doubled(id)
    }

    async fn append(&self, all: &mut Vec<u32>) {
        yield_now().await;
        all.push(1);
    }
}

#[audited]
fn doubled(id: u32) -> u32 {
    id * 2
}

#[audited]
async fn rating(id: u32, bureau: &Bureau) -> u32 {
    bureau.score(id).await + 1
}

#[audited]
async fn decide(id: u32, bureau: &Bureau) -> Vec<u32> {
    let mut all = vec![rating(id, bureau).await];
    bureau.append(&mut all).await;
    let later = rating(id + 1, bureau);
    let (a, b) = zip(rating(id + 2, bureau), async { bureau.score(id).await }).await;
    all.extend([later.await, a, b]);
    all
}

fn expected(id: u32) -> Vec<u32> {
    vec![id * 2 + 1, 1, id * 2 + 3, id * 2 + 5, id * 2]
}

type Task<'b> = Pin<Box<dyn Future<Output = Result<Audited<Vec<u32>>, Error>> + Send + 'b>>;

fn task(id: u32, bureau: &Bureau) -> Task<'_> {
    Box::pin(async move { audit!(decide(id, bureau).await) })
}

fn poll<F: Future + ?Sized>(future: Pin<&mut F>) -> Poll<F::Output> {
    future.poll(&mut Context::from_waker(Waker::noop()))
}

#[test]
fn audited_callees_are_replayed_and_each_host_runs_once() {
    let bureau = Bureau(AtomicU32::new(0));
    let unit = block_on(task(20, &bureau)).unwrap();
    let told = verified(&unit);
    assert_eq!(
        (unit.value(), bureau.0.load(Ordering::Relaxed)),
        (&expected(20), 4)
    );
    assert!(
        told.contains("bureau.score(id).await + 1 → 40 + 1 → 41") && !told.contains("doubled"),
        "{told}"
    );
    assert_eq!(block_on(decide(20, &bureau)), expected(20));
}

#[test]
fn tasks_that_interleave_and_change_threads_keep_their_answers() {
    let bureau = Bureau(AtomicU32::new(0));
    let mut tasks: Vec<(u32, Task<'_>)> = (20..26).map(|id| (id, task(id, &bureau))).collect();
    let mut finished = 0;
    while !tasks.is_empty() {
        let round = || {
            tasks.reverse();
            // A plain call between them records nothing.
            tasks.retain_mut(|(id, task)| {
                match (poll(pin!(decide(0, &bureau))), poll(task.as_mut())) {
                    (_, Poll::Ready(unit)) => {
                        assert!(
                            verified(&unit.unwrap())
                                .starts_with(&format!("Result: {:?}", expected(*id)))
                        );
                        finished += 1;
                        false
                    }
                    (_, Poll::Pending) => true,
                }
            });
        };
        std::thread::scope(|scope| scope.spawn(round).join().unwrap());
    }
    assert_eq!(finished, 6);
}

#[test]
fn one_that_is_dropped_halfway_harms_no_other() {
    fn abandon(task: Task<'_>) -> u32 {
        drop(task);
        5
    }
    #[audited]
    fn outer(task: Task<'_>) -> u32 {
        doubled(abandon(task))
    }
    let bureau = Bureau(AtomicU32::new(0));
    let mut half = task(1, &bureau);
    assert!(poll(half.as_mut()).is_pending());
    assert!(verified(&audit!(outer(half)).unwrap()).starts_with("Result: 10"));
    verified(&block_on(task(2, &bureau)).unwrap());
}

#[test]
fn a_panic_after_an_await_has_a_record() {
    let error = block_on(task(12, &Bureau(AtomicU32::new(0)))).unwrap_err();
    let story = reread(&error.record().unwrap()).explain().to_string();
    assert!(
        error.kind() == ErrorKind::Panic
            && story.contains("no such file")
            && story.contains("→ 25"),
        "{story}"
    );
}

#[test]
fn methods_and_generic_functions_can_be_awaited() {
    #[derive(cau::Data)]
    struct Loan(u32);
    #[audited]
    impl Loan {
        async fn rated(&self, bureau: &Bureau) -> u32 {
            same(rating(self.0, bureau).await).await
        }
    }
    #[audited]
    async fn same<T: cau::Data>(value: T) -> T {
        yield_now().await;
        value
    }
    let bureau = Bureau(AtomicU32::new(0));
    let told = block_on(async { agrees!(Loan(3).rated(&bureau).await) });
    assert!(told.contains("same(value = 7) → 7"), "{told}");
}
