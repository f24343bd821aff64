//! The methods that take items from a list one at a time.

/// One method of a chain such as `.filter(f).map(g).sum()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Map,
    Filter,
    FilterMap,
    TakeWhile,
    Take,
    Skip,
    Enumerate,
    // The rest end a chain.
    /// No method: the items go back into the kind of container that they came from.
    Rebuild,
    Collect,
    Sum,
    Product,
    Count,
    Fold,
    Any,
    All,
    Find,
    Position,
    Next,
    Min,
    Max,
    MinByKey,
    MaxByKey,
    MapOr,
}

/// Each stage, with its name and how many operands it takes.
const STAGES: [(Stage, &str, usize); 23] = [
    (Stage::Map, "map", 1),
    (Stage::Filter, "filter", 1),
    (Stage::FilterMap, "filter_map", 1),
    (Stage::TakeWhile, "take_while", 1),
    (Stage::Take, "take", 1),
    (Stage::Skip, "skip", 1),
    (Stage::Enumerate, "enumerate", 0),
    (Stage::Rebuild, "rebuild", 0),
    (Stage::Collect, "collect", 0),
    (Stage::Sum, "sum", 1),
    (Stage::Product, "product", 1),
    (Stage::Count, "count", 0),
    (Stage::Fold, "fold", 2),
    (Stage::Any, "any", 1),
    (Stage::All, "all", 1),
    (Stage::Find, "find", 1),
    (Stage::Position, "position", 1),
    (Stage::Next, "next", 0),
    (Stage::Min, "min", 0),
    (Stage::Max, "max", 0),
    (Stage::MinByKey, "min_by_key", 1),
    (Stage::MaxByKey, "max_by_key", 1),
    (Stage::MapOr, "map_or", 2),
];

impl Stage {
    pub fn named(name: &str) -> Option<Self> {
        STAGES
            .iter()
            .find(|entry| entry.1 == name)
            .map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        STAGES[self as usize].1
    }

    pub fn operands(self) -> usize {
        STAGES[self as usize].2
    }

    pub fn ends_chain(self) -> bool {
        self as usize >= Self::Rebuild as usize
    }
}
