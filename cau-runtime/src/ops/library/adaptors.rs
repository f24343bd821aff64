//! Iterators that draw one item at a time. Each is a source, an operand and a state.

pub(super) use super::drawing::drain;
pub(crate) use super::drawing::pull;
use super::{Call, panic, range, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::base::heap;
use crate::base::limits::Budget;
use crate::value::{Datum, Place, Tag, unfit};

/// No type that Rust compiles has more adaptors.
pub(super) const MAX_CHAIN: usize = 500;

macro_rules! kinds {
    ($($kind:ident)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Kind { $($kind),* }

        pub(super) const KINDS: &[Kind] = &[$(Kind::$kind),*];
    };
}

kinds! {
    Items Pieces Count Letters Endless Repeat RepeatWith FromFn Successors
    Map Inspect Cloned Filter FilterMap Flatten TakeWhile SkipWhile MapWhile Scan
    Take Skip StepBy Enumerate Zip Chain Rev Peekable Fuse Cycle
}

rows! { ROWS, call;
    "into_iter" "i" => call.given(0);
    "by_ref" "p" => call.given(0);
    "clone" "v" => copy(call.own(), call.budget(), 0)?;
    "copied cloned" "i" => state(Kind::Cloned, source(call)?, (), ());
    "map" "if" => with_operand(call, Kind::Map)?;
    "inspect" "if" => with_operand(call, Kind::Inspect)?;
    "filter" "if" => with_operand(call, Kind::Filter)?;
    "filter_map" "if" => with_operand(call, Kind::FilterMap)?;
    "take_while" "if" => with_operand(call, Kind::TakeWhile)?;
    "skip_while" "if" => with_operand(call, Kind::SkipWhile)?;
    "map_while" "if" => with_operand(call, Kind::MapWhile)?;
    "scan" "ivf" => state(Kind::Scan, source(call)?, call.given(2), call.given(1));
    "flatten" "i" => state(Kind::Flatten, source(call)?, (), ());
    "flat_map" "if" => state(Kind::Flatten, with_operand(call, Kind::Map)?, (), ());
    "take" "in" => state(Kind::Take, source(call)?, (), call.index(1)?);
    "step_by" "in" => match call.index(1)? {
        0 => return Err(panic(ErrorKind::Panic, "the step is zero")),
        step => state(Kind::StepBy, source(call)?, step - 1, 0usize),
    };
    "enumerate" "i" => state(Kind::Enumerate, source(call)?, (), 0usize);
    "chain" "ii" => state(Kind::Chain, source(call)?, iterator(call.given(1), call.budget())?, ());
    "rev" "i" => state(Kind::Rev, source(call)?, (), ());
    "peekable" "i" => state(Kind::Peekable, source(call)?, (), ());
    "fuse" "i" => state(Kind::Fuse, source(call)?, (), ());
    "cycle" "i" => state(Kind::Cycle, source(call)?, copy(&source(call)?, call.budget(), 0)?, ());
    // How many items these draw at the end depends on how the standard library is specialised.
    "skip" "in q" => state(Kind::Skip, source(call)?, (), call.index(1)?);
    "zip" "ii qQ" => zipped(call)?;
}

rows! { SOURCES, call;
    "repeat_n" "svn" => state(Kind::Take, state(Kind::Repeat, call.given(0), (), ()), (), call.index(1)?);
    "repeat_with" "sf" => state(Kind::RepeatWith, Datum::NOTHING, call.given(0), ());
    "from_fn" "sf" => state(Kind::FromFn, Datum::NOTHING, call.given(0), ());
    "successors" "svf" => state(Kind::Successors, Datum::NOTHING, call.given(1), call.value(0)?);
    "zip" "sii qQ" => zipped(call)?;
}

pub(super) fn state(
    kind: Kind,
    source: Datum,
    operand: impl Into<Datum>,
    state: impl Into<Datum>,
) -> Datum {
    Datum::group(
        Tag::Iterator(kind as u8),
        vec![source, operand.into(), state.into()],
    )
}

fn source(call: &Call<'_>) -> Fallible<Datum> {
    iterator(call.given(0), call.budget())
}

fn with_operand(call: &Call<'_>, kind: Kind) -> Fallible<Datum> {
    Ok(state(kind, source(call)?, call.given(1), false))
}

/// The state says whether Rust goes through both by index, and so draws nothing beyond the shorter.
fn zipped(call: &Call<'_>) -> Fallible<Datum> {
    let (first, second): (Datum, Datum) = (source(call)?, iterator(call.given(1), call.budget())?);
    let is_indexed: bool = is_indexed(&first) && is_indexed(&second);
    Ok(state(Kind::Zip, first, second, is_indexed))
}

fn is_indexed(mut own: &Datum) -> bool {
    for _ in 0..MAX_CHAIN {
        match (kind_of(own), own.items()) {
            (Some(Kind::Items), _) => return true,
            (Some(Kind::Count), [_, end, _]) => return !matches!(end, Datum::Int(i128::MAX)),
            (Some(Kind::Zip), [_, _, state]) => return state.truth().is_ok_and(|own: bool| own),
            (Some(Kind::Map | Kind::Cloned | Kind::Enumerate | Kind::Skip), [source, ..]) => {
                own = source
            }
            _ => break,
        }
    }
    false
}

pub(super) fn kind_of(value: &Datum) -> Option<Kind> {
    if let Datum::Group(Tag::Iterator(kind), _) = value.seen() {
        KINDS.get(usize::from(*kind)).copied()
    } else {
        None
    }
}

/// An iterator over a list of what Rust finds in a string one by one.
pub(super) fn pieces(list: Datum) -> Datum {
    let count: usize = list.items().len();
    state(Kind::Pieces, list, count, 0usize)
}

/// `into_iter`. A reference to an iterator stays one.
pub(crate) fn iterator(value: Datum, budget: &Budget) -> Fallible<Datum> {
    let whole: Datum = value.clone().loaded(budget)?;
    let is_range: bool = range::is_range(&whole);
    if kind_of(&whole).is_some() || is_range && matches!(value, Datum::Ref(_)) {
        return Ok(value);
    } else if is_range {
        return range::counter(&whole);
    }
    let count: usize = if let Datum::Group(Tag::List | Tag::Map, items) = &whole {
        items.len()
    } else {
        whole.split()?.is_ok().into()
    };
    let source: Datum = if let Datum::Ref(place) = &value {
        (**place).clone().followed(budget)?.into()
    } else {
        value
    };
    Ok(state(Kind::Items, source, count, 0usize))
}

/// `clone`. Each closure gets variables of its own, since one that is `Clone` changes no others.
pub(super) fn copy(own: &Datum, budget: &Budget, depth: usize) -> Fallible<Datum> {
    let Datum::Group(tag @ (Tag::Iterator(_) | Tag::Function(_)), children) = own.seen() else {
        return Ok(own.clone());
    };
    (depth < MAX_CHAIN).then_some(()).ok_or_else(unfit)?;
    budget.check(budget.spend(children.len() as u64))?;
    let inner = |own: &Datum| -> Fallible<Datum> { heap::deeper(|| copy(own, budget, depth + 1)) };
    let child = |own: &Datum| -> Fallible<Datum> {
        match (tag, own) {
            (Tag::Function(_), Datum::Ref(place)) => {
                Ok(Place::holding(inner(&place.read(budget)?)?).into())
            }
            _ => inner(own),
        }
    };
    Ok(Datum::group(
        tag.clone(),
        children.iter().map(child).collect::<Fallible<_>>()?,
    ))
}
