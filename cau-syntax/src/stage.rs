//! The methods that take items one at a time.

use crate::named::named;
use crate::operation::Op;

/// What a stage is given.
#[derive(Clone, Copy)]
enum Takes {
    Nothing,
    Count,
    /// The empty sum or product, which the source does not write.
    Identity,
    /// A function of the item.
    Function,
    /// A value, and a function with this many parameters.
    ValueAndFunction(usize),
}

use Takes::{Count, Function, Identity, Nothing, ValueAndFunction};

const PASSES: bool = false;
const ENDS: bool = true;

named! {
    /// One method of a chain such as `.filter(f).map(g).sum()`.
    ///
    /// `rebuild` is no method. It ends a chain that nothing else ends, and puts the items back into
    /// the kind of container that they came from.
    Stage {
        fn facts() -> (Takes, bool);
        Map "map" => (Function, PASSES),
        Filter "filter" => (Function, PASSES),
        FilterMap "filter_map" => (Function, PASSES),
        TakeWhile "take_while" => (Function, PASSES),
        Take "take" => (Count, PASSES),
        Skip "skip" => (Count, PASSES),
        Enumerate "enumerate" => (Nothing, PASSES),
        Rebuild "rebuild" => (Nothing, ENDS),
        Collect "collect" => (Nothing, ENDS),
        Sum "sum" => (Identity, ENDS),
        Product "product" => (Identity, ENDS),
        Count "count" => (Nothing, ENDS),
        Fold "fold" => (ValueAndFunction(2), ENDS),
        Any "any" => (Function, ENDS),
        All "all" => (Function, ENDS),
        Find "find" => (Function, ENDS),
        Position "position" => (Function, ENDS),
        Next "next" => (Nothing, ENDS),
        Min "min" => (Nothing, ENDS),
        Max "max" => (Nothing, ENDS),
        MinByKey "min_by_key" => (Function, ENDS),
        MaxByKey "max_by_key" => (Function, ENDS),
        MapOr "map_or" => (ValueAndFunction(1), ENDS),
    }
}

impl Stage {
    /// The stage that the source can call by this name.
    pub fn method(name: &str) -> Option<Self> {
        Self::named(name).filter(|&stage| stage != Self::Rebuild)
    }

    /// How many operands it has in a program.
    #[inline]
    pub const fn operands(self) -> usize {
        match self.facts().0 {
            Nothing => 0,
            Count | Identity | Function => 1,
            ValueAndFunction(_) => 2,
        }
    }

    /// How many of those the source writes.
    pub const fn arguments(self) -> usize {
        self.operands() - self.starts_from_identity() as usize
    }

    /// Whether its operand is the empty sum or product.
    pub const fn starts_from_identity(self) -> bool {
        matches!(self.facts().0, Identity)
    }

    /// How many parameters its last operand has, if that is a function.
    #[inline]
    pub const fn parameters(self) -> Option<usize> {
        match self.facts().0 {
            Nothing | Count | Identity => None,
            Function => Some(1),
            ValueAndFunction(parameters) => Some(parameters),
        }
    }

    /// What it combines items with. For a minimum or a maximum, that says whether a later one
    /// replaces the best so far.
    pub const fn combines_with(self) -> Option<Op> {
        match self {
            Self::Sum => Some(Op::Add),
            Self::Product => Some(Op::Mul),
            Self::Min | Self::MinByKey => Some(Op::Lt),
            Self::Max | Self::MaxByKey => Some(Op::Ge),
            _ => None,
        }
    }

    /// Whether it may leave items undrawn.
    pub const fn may_stop_early(self) -> bool {
        use Stage::{All, Any, Find, Next, Position, Take, TakeWhile};
        matches!(self, Take | TakeWhile | Any | All | Find | Position | Next)
    }

    /// Whether it gives a result, and not further items.
    #[inline]
    pub const fn ends_chain(self) -> bool {
        self.facts().1
    }
}
