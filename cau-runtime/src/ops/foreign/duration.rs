//! Exact lengths of time.

use cau_syntax::foreign::Library;

use super::{Call, int, range};
use crate::foreign::{DAY, Foreign, HOUR, MINUTE, Moment, SECOND};
use crate::value::Val;

pub(super) fn run(call: &Call<'_>) -> Option<Val> {
    let Some(&Foreign::Duration(own)) = call.foreign(0) else {
        let [count, nanos]: [i128; 2] = call.ints(0).map(|own| own.unwrap_or(0));
        return duration(count * unit(call.name) + nanos);
    };
    let library: Library = call.owner.library;
    let (least, most): (i128, i128) = range::nanos(library).into_inner();
    let other = || {
        if let &Foreign::Duration(other) = call.foreign(1)? {
            Some(other)
        } else {
            None
        }
    };
    match call.name.trim_start_matches("checked_") {
        "add" => duration(own + other()?),
        // `jiff` negates first, which the least number of seconds does not survive.
        "sub" if library == Library::Jiff && other()? / SECOND == i64::MIN.into() => None,
        // `time` subtracts the seconds first, and fails if they alone overflow.
        "sub"
            if matches!(library, Library::Time | Library::LargeTime)
                && i64::try_from(own / SECOND - other()? / SECOND).is_err() =>
        {
            None
        }
        "sub" => duration(own - other()?),
        "saturating_add" => duration((own + other()?).min(most)),
        "saturating_sub" => duration((own - other()?).max(least)),
        "abs_diff" => duration((own - other()?).abs()),
        "neg" => duration(-own),
        "abs" => duration(own.abs().min(most)),
        "mul" if library == Library::Chrono => {
            let product: i128 = own.checked_mul(call.int(1)?)?;
            (i64::MIN + 1..i64::MAX)
                .contains(&Moment::of_nanos(product)?.seconds)
                .then(|| duration(product))?
        }
        "mul" => duration(own.checked_mul(call.int(1)?)?),
        "div" if library == Library::Chrono => duration(chrono_quotient(own, call.int(1)?)?),
        "div" => duration(own.checked_div(call.int(1)?)?),
        "is_zero" => Some(Val::Bool(own == 0)),
        "is_positive" => Some(Val::Bool(own > 0)),
        "is_negative" => Some(Val::Bool(own < 0)),
        "as_secs_f64" => Some(Val::Float(
            (own / SECOND) as f64 + (own % SECOND) as f64 / 1e9,
        )),
        name if name.starts_with("subsec_") => int(own % SECOND / unit(name)),
        name => int(own / unit(name)),
    }
}

fn duration(nanos: i128) -> Option<Val> {
    Some(Val::foreign(Foreign::Duration(nanos)))
}

/// The nanoseconds of the unit that a method's name ends in.
fn unit(name: &str) -> i128 {
    match name.rsplit('_').next().unwrap_or(name) {
        "weeks" => 7 * DAY,
        "days" => DAY,
        "hours" => HOUR,
        "minutes" | "mins" => MINUTE,
        "milliseconds" | "millis" => 1_000_000,
        "microseconds" | "micros" => 1_000,
        "nanoseconds" | "nanos" => 1,
        _ => SECOND,
    }
}

/// `chrono` divides seconds and nanoseconds apart, and rounds each.
fn chrono_quotient(nanos: i128, divisor: i128) -> Option<i128> {
    let Moment { seconds, nanos } = Moment::of_nanos(nanos)?;
    Some((i128::from(seconds) * SECOND).checked_div(divisor)? + i128::from(nanos) / divisor)
}
