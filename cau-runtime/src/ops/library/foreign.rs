//! The methods of other libraries' types, which compute as they do in blocks.

use cau_syntax::foreign::{ForeignType, Library, Role};
use smallvec::SmallVec;

use super::{Call, compare, out_of_bounds, panic, rows};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::limits::Budget;
use crate::foreign::json::{ARRAY, NULL, OBJECT};
use crate::ops::foreign::json::{self, Tree};
use crate::ops::{Trap, WRONG_TYPES, foreign, keyed};
use crate::program::routine::{Sort, Standard};
use crate::program::shape;
use crate::value::{Datum, Place, Tag, Val, unfit};

// One for each number of operands. The names are in the tables of `cau-syntax`.
rows! { ROWS, call;
    "" "s F" => run(call)?;
    "" "v F" => run(call)?;
    "" "vv F" => run(call)?;
    "" "vvv F" => run(call)?;
    "" "vvvv F" => run(call)?;
    "" "vvvvv F" => run(call)?;
    "" "vvvvvv F" => run(call)?;
    "" "vvvvvvv F" => run(call)?;
}

fn run(call: &Call<'_>) -> Fallible<Datum> {
    let (Sort::Foreign(owner), budget) = (call.op.owner.sort, call.budget()) else {
        return Err(unfit());
    };
    let name: &str = call.name().trim_end_matches("_assign");
    let operands = (0..call.operands.len()).map(|index| call.value(index));
    let operands: SmallVec<[Datum; 3]> = operands.collect::<Fallible<_>>()?;
    if owner.library == Library::Json {
        let operands: SmallVec<[&Datum; 3]> = operands.iter().collect();
        return json::run(owner, name, &operands, budget).map_err(|trap| fault(trap, budget));
    }
    let values: SmallVec<[Val; 3]> = operands
        .iter()
        .map(|own| own.to_val(&mut 8, budget))
        .collect();
    let values: SmallVec<[&Val; 3]> = values.iter().collect();
    let result: Val =
        foreign::run(owner, name, &values, budget).map_err(|trap| fault(trap, budget))?;
    if result.shape() == shape::ERR {
        return Ok(Err::<(), Datum>(Datum::opaque()).into());
    }
    Datum::of(&result, budget)
}

fn fault(trap: Trap, budget: &Budget) -> Box<Fault> {
    match trap {
        Trap::Limit(limit) => budget.exceeded(limit),
        Trap::Fault(ErrorKind::Type, _) => unfit(),
        // That kind is for integers, which may wrap instead.
        Trap::Fault(ErrorKind::Overflow, message) => panic(ErrorKind::Panic, message),
        Trap::Fault(kind, message) => panic(kind, message),
    }
}

/// `json[key]`. To read what is absent gives `null`, and to write it adds it to an object.
pub(crate) fn json_part(
    base: &Place,
    key: &Datum,
    op: &Standard,
    budget: &Budget,
) -> Fallible<Place> {
    let is_map: bool = op.owner.sort == Sort::Foreign(ForeignType::new(Library::Json, Role::Map));
    let (is_written, null): (bool, Datum) =
        (!op.template.is_empty(), Datum::data(NULL, Vec::new()));
    if is_written && key.text().is_ok() && base.whole(budget)?.shape() == NULL {
        base.replace(
            Datum::data(OBJECT, vec![Datum::group(Tag::Map, Vec::new())]),
            budget,
        )?;
    }
    let (own, inner): (Datum, Place) = (
        base.whole(budget)?,
        if is_map { base.clone() } else { base.child(0) },
    );
    if let (Ok(text), true) = (key.text(), is_map || own.shape() == OBJECT) {
        let found = json::search(&inner.whole(budget)?, text, budget);
        match found.map_err(|trap| fault(trap, budget))? {
            Ok(index) => return Ok(inner.child(index).child(1)),
            Err(index) if is_written && !is_map => {
                drop(own);
                let mut map: Datum = inner.take(budget)?;
                budget.check(budget.spend(map.items().len() as u64 / 16))?;
                map.edit(budget, |pairs| {
                    pairs.insert(index, (key.clone(), null).into())
                })?;
                inner.replace(map, budget)?;
                return Ok(inner.child(index).child(1));
            }
            Err(_) => {}
        }
    } else if let (Ok(index), ARRAY) = (key.index(), own.shape())
        && index < inner.len(budget)?
    {
        return Ok(inner.child(index));
    }
    (!is_written && !is_map)
        .then(|| Place::holding(null))
        .ok_or_else(out_of_bounds)
}

impl Tree for Datum {
    fn data(shape: &'static str, content: Option<Self>) -> Self {
        Self::data(shape, content.into_iter().collect())
    }

    fn from_scalar(scalar: Val) -> Self {
        scalar.to_integer().map_or(Self::Atom(scalar), Self::Int)
    }

    fn scalar(&self) -> Option<Val> {
        match self.seen() {
            Self::Int(int) => Val::integer(*int),
            Self::Atom(own) => Some(own.clone()),
            Self::Big(_) | Self::Group(..) | Self::Ref(_) | Self::Marked(_) => None,
        }
    }

    fn shape(&self) -> &str {
        Self::shape(self)
    }

    fn children(&self) -> &[Self] {
        self.items()
    }

    fn entries(&self) -> Option<usize> {
        matches!(self, Self::Group(Tag::Map, _)).then(|| self.items().len())
    }

    fn entry(&self, index: usize) -> Option<(&str, &Self)> {
        let [key, value] = self.items().get(index)?.items() else {
            return None;
        };
        Some((key.text().ok()?, value))
    }

    fn equals(&self, other: &Self, budget: &Budget) -> Result<bool, Trap> {
        let order = compare(self, other, budget).map_err(keyed::trap)?;
        Ok(order.ok_or(WRONG_TYPES)?.is_eq())
    }
}
