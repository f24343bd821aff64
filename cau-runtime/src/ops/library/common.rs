//! What many types have, and the functions that belong to none.

use super::adaptors::{Kind, iterator, state};
use super::compare::{compare, satisfies};
use super::unordered::{self, arranged};
use super::{Call, convert, format, panic, rows};
use crate::base::fault::{ErrorKind, Fallible};
use crate::value::{Datum, unfit};

rows! { ROWS, call;
    "eq ne" "vy E" => call.is_same(call.own(), &call.operands[1])? == (call.name() == "eq");
    "lt le gt ge" "vp e" => satisfies(compare(call.own(), &call.operands[1], call.budget())?, call.name());
    "cmp" "vp e" => call.total_order(call.own(), &call.operands[1])?;
    "partial_cmp" "vp e" => compare(call.own(), &call.operands[1], call.budget())?;
    "min max" "vp e" => extreme(call)?;
    "clamp" "vpp e" => clamp(call)?;
    "clone to_owned" "v" => call.given(0);
    "to_string" "v S" => format::display(call.own(), call.op.owner.sort, None, call.budget())?;
    "into" "v C" => convert::to(call, call.given(0), &call.op.result)?;
    "from" "sv C" => convert::to(call, call.value(0)?, &call.op.result)?;
    "default" "s r" => convert::default(&call.op.result)?;
}

rows! { OWN, call;
    "eq ne" "vy E" => call.is_same(call.own(), &call.operands[1])? == (call.name() == "eq");
    "lt le gt ge" "vy V" => satisfies(Some(by_rank(call)?), call.name());
    "cmp" "vy V" => by_rank(call)?;
    "partial_cmp" "vy V" => Some(by_rank(call)?);
    "min max" "vy V" => call.given(usize::from(by_rank(call)?.is_gt() == (call.name() == "min")));
    "clone to_owned" "v" => call.given(0);
}

rows! { COLLECTION, call;
    "new" "s r" => convert::default(&call.op.result)?;
    "with_capacity" "sn r" => convert::default(&call.op.result)?;
    "from_iter" "si r" => super::consumers::collect(call)?;
    "len" "v" => call.own().items().len();
    "is_empty" "v" => call.own().items().is_empty();
    "clear" "m" => call.edit(Vec::clear)?;
    "reserve" "vn" => ();
    "shrink_to_fit" "v" => ();
    "iter" "v o" => arranged(call, iterator(call.given(0), call.budget())?)?;
    "into_iter" "i o" => arranged(call, iterator(call.given(0), call.budget())?)?;
    "sort_unstable_by" "mc U" => unordered::sort(call)?;
    "sort_unstable_by_key" "mk U" => unordered::sort(call)?;
}

rows! { AUDITED, call;
    "value into_value" "v" => call.runner.open(&call.operands[0])?;
}

rows! { FUNCTIONS, call;
    "min max" "spp R" => extreme(call)?;
    "drop" "sv" => ();
    "Box" "sv" => call.given(0);
    "replace" "svv" => call.place(0)?.replace(call.given(1), call.budget())?;
    "take" "sv r" => call.place(0)?.replace(convert::default(&call.op.result)?, call.budget())?;
    "swap" "svv" => {
        let second: Datum = call.place(1)?.read(call.budget())?;
        let first: Datum = call.place(0)?.replace(second, call.budget())?;
        drop(call.place(1)?.replace(first, call.budget())?)
    };
    "empty" "s" => iterator(Datum::list(Vec::new()), call.budget())?;
    "once" "sv" => iterator(Datum::list(vec![call.given(0)]), call.budget())?;
    "repeat" "sv" => state(Kind::Repeat, call.given(0), (), ());
    "format" "s" => format::format(call)?;
    "note" "svv" => {
        let label: Datum = call.value(0)?;
        call.runner.note(label.text()?, &call.operands[1]);
        call.given(1)
    };
}

fn by_rank(call: &Call<'_>) -> Fallible<std::cmp::Ordering> {
    call.budget()
        .check(call.budget().read_text(call.op.template.len()))?;
    let rank = |own: Datum| {
        call.op
            .template
            .split(' ')
            .position(|name| name == own.shape())
            .ok_or_else(unfit)
    };
    Ok(rank(call.value(0)?)?.cmp(&rank(call.value(1)?)?))
}

/// Of two that are equal, `min` gives the first and `max` the second.
fn extreme(call: &Call<'_>) -> Fallible<Datum> {
    let is_greater: bool = call.total_order(call.own(), &call.operands[1])?.is_gt();
    Ok(call.given(usize::from(is_greater == (call.name() == "min"))))
}

fn clamp(call: &Call<'_>) -> Fallible<Datum> {
    let order =
        |left: usize, right: usize| call.total_order(&call.operands[left], &call.operands[right]);
    if order(1, 2)?.is_gt() {
        return Err(panic(
            ErrorKind::Panic,
            "the lower bound is above the upper",
        ));
    }
    Ok(call.given(if order(0, 1)?.is_lt() {
        1
    } else if order(0, 2)?.is_gt() {
        2
    } else {
        0
    }))
}
