//! Times the contenders of one workload side by side.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 15;
/// A quick contender is repeated until one sample takes this long.
const SAMPLE: Duration = Duration::from_millis(30);

/// A name, and a run that gives the workload's result.
pub type Contender<'c> = (&'static str, Box<dyn FnMut() -> i64 + 'c>);

pub fn contender<'c>(name: &'static str, run: impl FnMut() -> i64 + 'c) -> Contender<'c> {
    (name, Box::new(run))
}

pub struct Times {
    pub title: &'static str,
    /// Nanoseconds for each unit of work.
    pub rows: Vec<(&'static str, f64)>,
}

impl Times {
    pub fn of(&self, name: &str) -> f64 {
        self.rows
            .iter()
            .find(|row| row.0 == name)
            .expect("a contender of this name")
            .1
    }
}

/// Each one's best sample. They take turns, so that a busy moment is not one contender's alone.
pub fn compare(title: &'static str, units: u64, mut contenders: Vec<Contender<'_>>) -> Times {
    eprintln!("timing {title}");
    let expected = contenders[0].1();
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..ROUNDS {
        for ((name, run), best) in contenders.iter_mut().zip(&mut best) {
            let (start, mut runs) = (Instant::now(), 0);
            while runs == 0 || start.elapsed() < SAMPLE {
                assert_eq!(black_box(run()), expected, "{name} gives another result");
                runs += 1;
            }
            *best = best.min(start.elapsed().as_nanos() as f64 / (runs * units) as f64);
        }
    }
    Times {
        title,
        rows: contenders
            .iter()
            .map(|contender| contender.0)
            .zip(best)
            .collect(),
    }
}
