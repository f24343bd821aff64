//! What a back-test has found so far, in memory that does not grow with the log.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cau_runtime::Error;
use cau_runtime::report::{Comparison, Parting};

use crate::text::{cut, harmless, outcome};

const EXAMPLES: usize = 3;
/// Prices give a pair of outcomes for each entry, so a step keeps only its first pairs apart.
const PAIRS_OF_A_STEP: usize = 12;
const STEPS: usize = 200;
const CAUSES: usize = 20;
const OUTCOME_CHARACTERS: usize = 200;

pub struct Example {
    pub entry: u64,
    pub old: String,
    pub new: String,
    pub parting: Option<Parting>,
}

pub struct Group<E> {
    pub count: u64,
    /// The first ones.
    pub examples: Vec<E>,
}

/// Groups by key. `None` is the key of all that came when there was no room for theirs.
struct Groups<K, V>(BTreeMap<Option<K>, V>);

impl<K: Ord, V: Default> Groups<K, V> {
    fn of(&mut self, key: K, room: usize) -> &mut V {
        let key: Option<K> = Some(key);
        let has_room: bool = self.0.len() < room || self.0.contains_key(&key);
        self.0.entry(key.filter(|_| has_room)).or_default()
    }
}

impl<K, V> Default for Groups<K, V> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<E> Default for Group<E> {
    fn default() -> Self {
        Self {
            count: 0,
            examples: Vec::new(),
        }
    }
}

impl<E> Group<E> {
    fn add(&mut self, example: E) {
        self.count += 1;
        self.examples
            .extend((self.examples.len() < EXAMPLES).then_some(example));
    }
}

/// Entries that part at one step, from one outcome to another.
pub struct Change<'t> {
    /// `None` if it is not known, or is one of too many.
    pub step: Option<&'t str>,
    /// `None` for the rest of the step's entries, whose outcomes differ.
    pub outcomes: Option<&'t (String, String)>,
    pub group: &'t Group<Example>,
}

impl Change<'_> {
    pub fn title(&self) -> String {
        self.outcomes.map_or_else(
            || "other outcomes".into(),
            |(old, new)| format!("{old} → {new}"),
        )
    }

    pub fn place(&self) -> String {
        self.step.map_or_else(
            || "at another or an untraced step".into(),
            |code| format!("at {code}"),
        )
    }
}

impl Example {
    /// The step as each run had it, under `was` and `now`.
    pub fn steps(&self) -> Vec<(&'static str, &str)> {
        let both = self
            .parting
            .iter()
            .flat_map(|own| [("was", &own.old), ("now", &own.new)]);
        both.map(|(when, step)| (when, step.as_deref().unwrap_or("not reached")))
            .collect()
    }
}

type Pairs = Groups<(String, String), Group<Example>>;

#[derive(Default)]
pub struct Tally {
    pub same: u64,
    pub changed: u64,
    pub unknown: u64,
    changes: Groups<Option<String>, Pairs>,
    /// With each example's entry and message.
    causes: Groups<String, Group<(u64, String)>>,
}

impl Tally {
    pub fn add(&mut self, entry: u64, tried: Result<Comparison, Error>) {
        match tried {
            Ok(comparison) if comparison.is_same => self.same += 1,
            Ok(Comparison {
                old, new, parting, ..
            }) => {
                self.changed += 1;
                let [old, new] = [old, new].map(|own| cut(&outcome(&own), OUTCOME_CHARACTERS));
                let step: Option<String> = parting.as_ref().map(|own| own.code.clone());
                let pairs: &mut Pairs = self.changes.of(step, STEPS);
                let group = pairs.of((old.clone(), new.clone()), PAIRS_OF_A_STEP);
                group.add(Example {
                    entry,
                    old,
                    new,
                    parting,
                });
            }
            Err(error) => {
                self.unknown += 1;
                let message: String = harmless(&error.to_string()).to_string();
                // Calls of one function differ in their arguments.
                let cause: &str = message.split('(').next().unwrap_or_default();
                self.causes.of(cause.into(), CAUSES).add((entry, message));
            }
        }
    }

    pub fn entries(&self) -> u64 {
        self.same + self.changed + self.unknown
    }

    /// The largest first.
    pub fn changes(&self) -> Vec<Change<'_>> {
        let mut all: Vec<Change<'_>> = Vec::new();
        for (step, pairs) in &self.changes.0 {
            all.extend(pairs.0.iter().map(|(outcomes, group)| Change {
                step: step.as_ref().and_then(Option::as_deref),
                outcomes: outcomes.as_ref(),
                group,
            }));
        }
        all.sort_by_key(|own| Reverse(own.group.count));
        all
    }

    /// Why outcomes are unknown, the commonest cause first.
    pub fn causes(&self) -> Vec<&Group<(u64, String)>> {
        let mut all: Vec<&Group<(u64, String)>> = self.causes.0.values().collect();
        all.sort_by_key(|own| Reverse(own.count));
        all
    }
}
