//! `Duration` and `SystemTime`.

pub(crate) use std::time::{Duration, SystemTime as Utc};

use cau_syntax::foreign::Library;

use crate::foreign::{Foreign, Moment, SECOND};

pub(crate) const LIBRARY: Library = Library::Std;

super::scalars! {
    Duration, |own| Foreign::Duration(nanos(*own)), Foreign::Duration(nanos) => duration(nanos);
    Utc, |own| Foreign::Instant(moment(*own)?, 0, None), Foreign::Instant(utc, ..) => system_time(utc.total());
}

fn nanos(own: Duration) -> i128 {
    own.as_nanos().cast_signed()
}

fn duration(nanos: i128) -> Option<Duration> {
    let seconds: u64 = nanos.div_euclid(SECOND).try_into().ok()?;
    Some(Duration::new(seconds, nanos.rem_euclid(SECOND) as u32))
}

fn moment(own: Utc) -> Option<Moment> {
    let since = own.duration_since(Utc::UNIX_EPOCH);
    Moment::of_nanos(since.map_or_else(|before| -nanos(before.duration()), nanos))
}

fn system_time(nanos: i128) -> Option<Utc> {
    if nanos < 0 {
        Utc::UNIX_EPOCH.checked_sub(duration(-nanos)?)
    } else {
        Utc::UNIX_EPOCH.checked_add(duration(nanos)?)
    }
}
