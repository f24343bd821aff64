//! The standard operations that routines replay, with Rust's meaning. Any other is a host call.

mod adaptors;
mod answer;
mod bits;
mod common;
mod compare;
mod consumers;
mod convert;
#[cfg(feature = "decimal")]
mod decimal;
mod drawing;
mod float;
mod foreign;
pub(crate) mod format;
mod integer;
mod keyed;
mod letter;
mod list;
mod optional;
pub(crate) mod range;
mod search;
mod sorted;
mod text;
#[cfg(test)]
mod unfit_operands;
mod unordered;

use cau_syntax::{IntType, Op};
use smallvec::SmallVec;

pub(crate) use adaptors::{iterator, pull};
pub(crate) use compare::{compare, satisfies};
pub(crate) use foreign::json_part;
pub(crate) use keyed::search;
pub(crate) use list::window;
pub(crate) use unordered::{confirm, in_recorded_order, is_identical};

use super::Trap;
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Budget;
use crate::program::routine::{Sort, Standard};
use crate::value::{Datum, Place, Val, unfit};

pub(crate) type Operands = SmallVec<[Datum; 3]>;

/// What an operation needs of the machine.
pub(crate) trait Runner {
    fn budget(&self) -> &Budget;
    fn apply(&mut self, function: &Datum, arguments: &[Datum]) -> Fallible<Datum>;
    /// Pays for one round of a loop.
    fn round(&mut self) -> Fallible<()>;
    /// Fails if the run panicked at an overflow, and otherwise notes that one wrapped.
    fn overflow(&mut self) -> Fallible<()>;
    /// What the platform gave.
    fn answer(&mut self) -> Fallible<Datum>;
    /// The same. A run that was only supposed takes `own` where the recorded one had no answer.
    fn answer_or(&mut self, own: &Datum) -> Fallible<Datum>;
    /// Notes that the result is a zero, whose sign Rust leaves open.
    fn leaves_zero_open(&mut self);
    /// Joins a unit's history, and gives its value.
    fn open(&mut self, unit: &Datum) -> Fallible<Datum>;
    fn note(&mut self, label: &str, value: &Datum);
}

/// One call of an operation.
pub(crate) struct Call<'c> {
    pub runner: &'c mut dyn Runner,
    pub op: &'c Standard,
    pub operands: Operands,
}

/// One or more operations of the same kind.
///
/// `signature` has a letter for the receiver, one for each argument, and conditions after a space.
///
/// | receiver | argument | condition |
/// | --- | --- | --- |
/// | `v` its value | `v` any value | `e` the receiver is plain: its `==` and `<` are the standard ones |
/// | `m` its value, which is put back | `p` a plain value | `r` the result can be built, `R` it is plain |
/// | `p` its place | `n` an integer, `x` one or a range | `C` the operand converts to the result |
/// | `i` an iterator, or a reference to one | `t` a string or a `char` | `O` the receiver's order is fixed, `o` it is that or recorded |
/// | `s` none | `f` a function, `c` one that calls no host, `k` one that also gives a plain key | `a` the result is recorded |
/// | | `i` something to iterate over | `S` the receiver is a scalar, `L` its items are strings, `D` its content derefs as std does |
/// | | `K` a function that gives a plain key, `w` a variant by its name | `N` the result is a number, `T` an `Option` or a `Result`, `F` the types are those of another library's method |
/// | | `y` any value that a replay knows | `E` the receiver's `==` is the standard one, `V` it is an enum with a known order, `U` the changed receiver is recorded |
/// | | `P` a string's pattern, which has no effects | `q` the iterators' closures have no effects, `Q` none is borrowed, `I` their items are plain |
/// | | | `u` equal items cannot be told apart |
pub(crate) struct Row {
    names: &'static str,
    pub signature: &'static str,
    pub run: fn(&mut Call<'_>) -> Fallible<Datum>,
}

impl Row {
    /// One for each operand.
    pub fn letters(&self) -> &'static [u8] {
        self.signature
            .split(' ')
            .next()
            .unwrap_or_default()
            .trim_start_matches('s')
            .as_bytes()
    }
}

/// Rows of `"names" "signature" => result;`.
macro_rules! rows {
    ($table:ident, $call:ident; $($names:literal $signature:literal => $result:expr;)*) => {
        pub(super) static $table: &[super::Row] = &[$(super::Row {
            names: $names,
            signature: $signature,
            run: |$call| {
                let _ = &$call;
                Ok(Datum::from($result))
            },
        }),*];
    };
}
use rows;

/// In the order in which they are searched.
fn tables(owner: Sort) -> SmallVec<[&'static [Row]; 5]> {
    let tables: &[&'static [Row]] = match owner {
        Sort::Int(IntType::U8) => &[
            integer::ROWS,
            integer::UNSIGNED,
            bits::ROWS,
            letter::ASCII,
            common::ROWS,
        ],
        Sort::Int(int) if int.is_signed() => {
            &[integer::ROWS, integer::SIGNED, bits::ROWS, common::ROWS]
        }
        Sort::Int(_) => &[integer::ROWS, integer::UNSIGNED, bits::ROWS, common::ROWS],
        Sort::F32 | Sort::F64 => &[float::ROWS, common::ROWS],
        Sort::Bool => &[optional::BOOL, common::ROWS],
        Sort::Char => &[letter::ROWS, letter::ASCII, common::ROWS],
        Sort::Text => &[text::ROWS, search::ROWS, common::ROWS],
        #[cfg(feature = "decimal")]
        Sort::Decimal => &[decimal::ROWS, common::ROWS],
        #[cfg(not(feature = "decimal"))]
        Sort::Decimal => &[],
        Sort::Ordering => &[compare::ORDERING, common::ROWS],
        Sort::List => &[list::ROWS, sorted::ROWS, common::COLLECTION, common::ROWS],
        Sort::Set | Sort::HashSet => &[keyed::SET, common::COLLECTION, common::ROWS],
        Sort::Map | Sort::HashMap => &[keyed::MAP, common::COLLECTION, common::ROWS],
        Sort::Entry => &[keyed::ENTRY],
        Sort::Option => &[optional::ROWS, optional::OPTION, common::ROWS],
        Sort::Result => &[optional::ROWS, optional::RESULT, common::ROWS],
        Sort::Range => &[range::ROWS, adaptors::ROWS, consumers::ROWS],
        Sort::Iterator => &[adaptors::ROWS, consumers::ROWS],
        Sort::Audited => &[common::AUDITED, common::ROWS],
        Sort::Foreign(_) => &[foreign::ROWS, common::ROWS],
        Sort::Tuple | Sort::Function => &[common::ROWS],
        Sort::Module => &[common::FUNCTIONS, adaptors::SOURCES],
        Sort::Own => &[common::OWN],
        Sort::Opaque => &[],
    };
    tables.into()
}

/// The place of this operation among its owner's. `operands` is `None` if any number will do.
pub(crate) fn find(owner: Sort, name: &str, operands: Option<usize>) -> Option<usize> {
    if let (Sort::Foreign(own), Some(count)) = (owner, operands)
        && own.signatures(name, count).next().is_some()
    {
        return Some(count);
    }
    let takes =
        |row: &Row| name == "format" || operands.is_none_or(|count| count == row.letters().len());
    let is_meant = |row: &Row| row.names.split_whitespace().any(|own| own == name) && takes(row);
    tables(owner).into_iter().flatten().position(is_meant)
}

pub(crate) fn row(owner: Sort, mut place: usize) -> Option<&'static Row> {
    tables(owner).into_iter().find_map(|table| {
        let found: Option<&Row> = table.get(place);
        place = place.saturating_sub(table.len());
        found
    })
}

/// A panic of the standard library's.
#[cold]
pub(crate) fn panic(kind: ErrorKind, message: &str) -> Box<Fault> {
    Fault::new(kind, message)
}

#[cold]
pub(crate) fn out_of_bounds() -> Box<Fault> {
    panic(ErrorKind::Index, "no such index or key")
}

impl Call<'_> {
    fn budget(&self) -> &Budget {
        self.runner.budget()
    }

    fn spend(&self, ticks: usize) -> Fallible<()> {
        self.budget().check(self.budget().spend(ticks as u64))
    }

    /// To be called before a list of this length is made.
    fn make(&self, length: usize) -> Fallible<()> {
        self.budget().check(self.budget().make_list(length as u64))
    }

    fn name(&self) -> &str {
        &self.op.name
    }

    /// The receiver, or the first operand.
    fn own(&self) -> &Datum {
        &self.operands[0]
    }

    /// An operand as it was given, which may be a reference.
    fn given(&self, index: usize) -> Datum {
        self.operands[index].clone()
    }

    fn value(&self, index: usize) -> Fallible<Datum> {
        self.given(index).loaded(self.budget())
    }

    fn index(&self, index: usize) -> Fallible<usize> {
        self.value(index)?.index()
    }

    fn place(&self, index: usize) -> Fallible<Place> {
        if let Datum::Ref(place) = &self.operands[index] {
            Ok((**place).clone())
        } else {
            Err(unfit())
        }
    }

    /// Calls the operand at `index`.
    fn apply(&mut self, index: usize, arguments: &[Datum]) -> Fallible<Datum> {
        self.runner.apply(&self.operands[index], arguments)
    }

    fn holds(&mut self, index: usize, argument: &Datum) -> Fallible<bool> {
        self.apply(index, std::slice::from_ref(argument))?.truth()
    }

    fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<Datum>) -> R) -> Fallible<R> {
        self.operands[0].edit(self.runner.budget(), change)
    }

    /// The operation of this name in blocks, where that means the same.
    fn shared(&self, name: &str) -> Fallible<Datum> {
        let (budget, mut values): (&Budget, SmallVec<[Val; 3]>) = (self.budget(), SmallVec::new());
        for operand in &self.operands {
            values.push(operand.to_val(&mut 8, budget));
        }
        let operands: SmallVec<[&Val; 3]> = values.iter().collect();
        let op: Op = Op::named(name)
            .filter(|op| op.takes(operands.len()))
            .ok_or_else(unfit)?;
        match super::run(op, budget, &operands) {
            Ok(value) => Datum::of(&value, budget),
            Err(Trap::Limit(limit)) => Err(budget.exceeded(limit)),
            // That kind is for integers, which may wrap instead.
            Err(Trap::Fault(ErrorKind::Overflow | ErrorKind::Type, message)) => {
                Err(panic(ErrorKind::Panic, message))
            }
            Err(Trap::Fault(kind, message)) => Err(panic(kind, message)),
        }
    }
}
