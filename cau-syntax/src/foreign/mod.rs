//! The types of other libraries that programs compute with: dates, ids and JSON.
//!
//! A value does not say which library it came from. An instruction does, since libraries differ in
//! their ranges, at the ends of months and in what fails.

#[macro_use]
mod tables;

mod signature;

use std::fmt;

use crate::named::named;

pub use signature::{Operand, Signature, Wrapper, is_function, method_arities};

named! {
    /// Whose meaning an operation has. `LargeTime` is `time` with its feature `large-dates`.
    Library {
        Std "std",
        Chrono "chrono",
        Jiff "jiff",
        Time "time",
        LargeTime "time_large",
        Uuid "uuid",
        Json "json",
    }
}

named! {
    /// What a type is for. `Utc`, `Fixed` and `Zoned` are instants: without an offset, with one, and
    /// in a time zone. A `Duration` is exact, and a `Span` has calendar units.
    Role {
        Date "Date",
        Time "Time",
        DateTime "DateTime",
        Utc "Utc",
        Fixed "Fixed",
        Zoned "Zoned",
        Offset "Offset",
        Duration "Duration",
        Span "Span",
        Days "Days",
        Months "Months",
        Weekday "Weekday",
        Month "Month",
        Uuid "Uuid",
        Value "Value",
        Map "Map",
        Number "Number",
    }
}

/// One library's type. It prints as instructions name it, such as `chrono::NaiveDate`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct ForeignType {
    pub library: Library,
    pub role: Role,
}

/// Each type's role, and its name in instructions.
macro_rules! types {
    ($($($library:ident $prefix:literal)|+ => $roles:tt)*) => {
        const TYPES: &[(Library, &[(Role, &str)])] = &[$($((Library::$library, types!(@ $prefix $roles)),)+)*];
    };
    (@ $prefix:literal { $($role:ident $name:ident,)* }) => {
        &[$((Role::$role, concat!($prefix, "::", stringify!($name)))),*]
    };
}

types! {
    Std "std" => { Duration Duration, Utc SystemTime, }
    Chrono "chrono" => {
        Date NaiveDate, Time NaiveTime, DateTime NaiveDateTime, Utc DateTime, Fixed FixedDateTime,
        Zoned LocalDateTime, Offset FixedOffset, Duration TimeDelta, Days Days, Months Months,
        Weekday Weekday, Month Month,
    }
    Jiff "jiff" => {
        Date Date, Time Time, DateTime DateTime, Utc Timestamp, Zoned Zoned, Offset Offset,
        Duration SignedDuration, Span Span, Weekday Weekday,
    }
    Time "time" | LargeTime "time_large" => {
        Date Date, Time Time, DateTime PrimitiveDateTime, Utc UtcDateTime, Fixed OffsetDateTime,
        Offset UtcOffset, Duration Duration, Weekday Weekday, Month Month,
    }
    Uuid "uuid" => { Uuid Uuid, }
    Json "json" => { Value Value, Map Map, Number Number, }
}

impl ForeignType {
    /// The library's type for this role.
    pub const fn new(library: Library, role: Role) -> Self {
        Self { library, role }
    }

    /// Every type, with its name.
    pub fn all() -> impl Iterator<Item = (Self, &'static str)> {
        TYPES.iter().flat_map(|&(library, roles)| {
            (roles.iter()).map(move |&(role, name)| (Self::new(library, role), name))
        })
    }

    /// The one that instructions call so.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|own| own.1 == name).map(|own| own.0)
    }

    /// What instructions call it.
    pub fn name(self) -> &'static str {
        Self::all()
            .find(|own| own.0 == self)
            .map_or("_", |own| own.1)
    }

    /// Whether its `==` and `<`, if it has them, are those of its values in a run. Months are held
    /// by their names, and JSON is also equal to strings and numbers.
    pub fn is_plain(self) -> bool {
        self.library != Library::Json && !matches!(self.role, Role::Month | Role::Span)
    }
}

impl fmt::Display for ForeignType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
