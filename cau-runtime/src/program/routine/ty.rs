//! The types that tell a standard operation which one it is.

use std::fmt;

use cau_syntax::IntType;
use cau_syntax::foreign::ForeignType;

/// A deeper type is written as `_`.
const MAX_DEPTH: usize = 8;

/// References and smart pointers are what they point to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Int(IntType),
    F32,
    F64,
    Bool,
    Char,
    Text,
    Decimal,
    Ordering,
    List,
    Set,
    HashSet,
    Map,
    HashMap,
    Entry,
    Option,
    Result,
    Tuple,
    Range,
    Iterator,
    Function,
    Audited,
    /// A date, an id or JSON.
    Foreign(ForeignType),
    /// A user's type that is `Data`.
    Own,
    /// One whose values a replay cannot look into.
    Opaque,
    /// The owner of a function that belongs to no type.
    Module,
}

const NAMES: [(Sort, &str); 23] = [
    (Sort::F32, "f32"),
    (Sort::F64, "f64"),
    (Sort::Bool, "bool"),
    (Sort::Char, "char"),
    (Sort::Text, "String"),
    (Sort::Decimal, "Decimal"),
    (Sort::Ordering, "Ordering"),
    (Sort::List, "Vec"),
    (Sort::Set, "BTreeSet"),
    (Sort::HashSet, "HashSet"),
    (Sort::Map, "BTreeMap"),
    (Sort::HashMap, "HashMap"),
    (Sort::Entry, "Entry"),
    (Sort::Option, "Option"),
    (Sort::Result, "Result"),
    (Sort::Tuple, "Tuple"),
    (Sort::Range, "Range"),
    (Sort::Iterator, "Iterator"),
    (Sort::Function, "Fn"),
    (Sort::Audited, "Audited"),
    (Sort::Own, "Data"),
    (Sort::Opaque, "_"),
    (Sort::Module, "std"),
];

impl Sort {
    pub fn named(name: &str) -> Option<Self> {
        let other = || NAMES.iter().find(|own| own.1 == name).map(|own| own.0);
        IntType::named(name)
            .map(Self::Int)
            .or_else(other)
            .or_else(|| ForeignType::named(name).map(Self::Foreign))
    }

    pub fn name(self) -> &'static str {
        if let Self::Int(int) = self {
            return int.name();
        } else if let Self::Foreign(own) = self {
            return own.name();
        }
        NAMES
            .iter()
            .find(|own| own.0 == self)
            .map_or("_", |own| own.1)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Int(_) | Self::F32 | Self::F64 | Self::Decimal)
    }

    pub fn is_scalar(self) -> bool {
        self.is_number() || matches!(self, Self::Bool | Self::Char | Self::Text)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ty {
    pub sort: Sort,
    pub arguments: Vec<Ty>,
}

static OPAQUE: Ty = Ty::of(Sort::Opaque);

impl Ty {
    pub const fn of(sort: Sort) -> Self {
        Self {
            sort,
            arguments: Vec::new(),
        }
    }

    pub fn argument(&self, index: usize) -> &Self {
        self.arguments.get(index).unwrap_or(&OPAQUE)
    }

    /// Reads what `Display` prints.
    pub fn parse(text: &str) -> Option<Self> {
        Self::read(&mut { text }, 0).filter(|own| own.to_string() == text)
    }

    fn read(text: &mut &str, depth: usize) -> Option<Self> {
        let name: &str;
        (name, *text) = text.split_at(text.find(['<', ',', '>']).unwrap_or(text.len()));
        let mut own: Self = Self::of(Sort::named(name).filter(|_| depth <= MAX_DEPTH)?);
        while let Some(rest) = text.strip_prefix(if own.arguments.is_empty() { '<' } else { ',' }) {
            *text = rest;
            own.arguments.push(Self::read(text, depth + 1)?);
        }
        if !own.arguments.is_empty() {
            *text = text.strip_prefix('>')?;
        }
        Some(own)
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        if depth == MAX_DEPTH {
            return f.write_str("_");
        }
        f.write_str(self.sort.name())?;
        for (index, argument) in self.arguments.iter().enumerate() {
            f.write_str(if index == 0 { "<" } else { "," })?;
            argument.write(f, depth + 1)?;
        }
        f.write_str(if self.arguments.is_empty() { "" } else { ">" })
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}
