//! The Rust types of a block's values, as far as they change what it means.

use std::fmt;

use cau_syntax::IntType;
use cau_syntax::foreign::ForeignType;

/// A type in an instruction nests no deeper than this.
const MAX_DEPTH: usize = 32;

/// A type. References and smart pointers are what they point to.
#[derive(Clone)]
pub struct RustType {
    pub(crate) head: Head,
    pub(crate) arguments: Vec<RustType>,
}

/// What a type is, without its arguments.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Head {
    Unknown,
    Int(IntType),
    Decimal,
    /// A `Vec`, a slice or an iterator.
    List,
    Array,
    Set,
    /// Its one argument is the type of its values.
    Map,
    /// A map whose keys are no strings. Its arguments are the types of its values and of its keys.
    Keyed,
    Foreign(ForeignType),
    Option,
    Result,
    Range,
    Tuple,
    Unit,
    Thunk,
    Function,
    /// A user's type, which lists its fields on demand, since it may be recursive.
    Derived(fn(&mut Fields)),
}

/// The fields of a user's type: each one's constructor, name and type.
#[derive(Default)]
pub struct Fields(
    Vec<(&'static str, &'static str, RustType)>,
    pub(crate) Facts,
);

/// What audited functions must know of a user's type.
#[derive(Default)]
pub(crate) struct Facts {
    pub type_name: &'static str,
    pub hidden: Vec<HiddenField>,
    pub variants: Option<Variants>,
}

/// A field that a record does not hold as it is.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "audited"), allow(dead_code))]
pub(crate) struct HiddenField {
    pub constructor: &'static str,
    pub name: &'static str,
    /// Otherwise it is converted.
    pub is_skipped: bool,
}

/// For an enum without fields: `None` unless `==` tells exactly its variants apart, and else those in
/// ascending order, if it has one.
pub type Variants = fn() -> Option<Vec<&'static str>>;

impl Fields {
    /// Lists one.
    pub fn add(&mut self, constructor: &'static str, name: &'static str, own: RustType) {
        self.0.push((constructor, name, own));
    }

    /// Says whose fields they are.
    pub fn belong_to<T>(&mut self, variants: Option<Variants>) {
        (self.1.type_name, self.1.variants) = (std::any::type_name::<T>(), variants);
    }

    /// Lists one that is skipped or converted.
    pub fn hide(&mut self, constructor: &'static str, name: &'static str, is_skipped: bool) {
        self.1.hidden.push(HiddenField {
            constructor,
            name,
            is_skipped,
        });
    }

    /// The names and types of this constructor's fields, or of all.
    pub(crate) fn of(
        list: fn(&mut Self),
        constructor: Option<&str>,
    ) -> impl Iterator<Item = (&'static str, RustType)> {
        let mut fields = Self::default();
        list(&mut fields);
        let own = fields
            .0
            .into_iter()
            .filter(move |own| constructor.is_none_or(|it| it == own.0));
        own.map(|(_, name, own)| (name, own))
    }

    pub(crate) fn find(
        list: fn(&mut Self),
        constructor: Option<&str>,
        name: &str,
    ) -> Option<RustType> {
        Self::of(list, constructor)
            .find(|field| field.0 == name)
            .map(|field| field.1)
    }
}

/// The heads that an instruction can name, each with its number of arguments.
const CONTAINERS: [(&str, Head, Option<usize>); 7] = [
    ("Vec", Head::List, Some(1)),
    ("Set", Head::Set, Some(1)),
    ("Map", Head::Map, Some(1)),
    ("Option", Head::Option, Some(1)),
    ("Result", Head::Result, Some(2)),
    ("Range", Head::Range, Some(1)),
    ("Tuple", Head::Tuple, None),
];

impl Head {
    pub(crate) fn is(self, other: Self) -> bool {
        if let (Self::Int(own), Self::Int(other)) = (self, other) {
            return own == other;
        } else if let (Self::Foreign(own), Self::Foreign(other)) = (self, other) {
            return own == other;
        }
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    fn container_name(self) -> Option<&'static str> {
        let head = if self.is(Self::Array) {
            Self::List
        } else {
            self
        };
        CONTAINERS
            .iter()
            .find(|own| own.1.is(head))
            .map(|own| own.0)
    }
}

impl RustType {
    /// A type that nothing is known of, or whose details do not matter.
    pub const UNKNOWN: Self = Self {
        head: Head::Unknown,
        arguments: Vec::new(),
    };

    /// A type with these arguments.
    pub fn new<const N: usize>(head: Head, arguments: [Self; N]) -> Self {
        Self {
            head,
            arguments: arguments.into(),
        }
    }

    /// A user's type.
    pub fn derived(fields: fn(&mut Fields)) -> Self {
        Self::new(Head::Derived(fields), [])
    }

    /// Whether it, or a type in the containers that it is made of, is such a one.
    pub(crate) fn has(&self, is_wanted: fn(Head) -> bool) -> bool {
        let is_container = self.head.container_name().is_some();
        is_wanted(self.head) || is_container && self.arguments.iter().any(|own| own.has(is_wanted))
    }

    /// Reads what `Display` prints.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::read(&mut { text }, 0).filter(|own| own.to_string() == text)
    }

    fn read(text: &mut &str, depth: usize) -> Option<Self> {
        let name;
        (name, *text) = text.split_at(text.find(['<', ',', '>']).unwrap_or(text.len()));
        let Some(&(_, head, arity)) = CONTAINERS.iter().find(|own| own.0 == name) else {
            return Some(Self::new(
                IntType::named(name).map_or(Head::Unknown, Head::Int),
                [],
            ));
        };
        let mut arguments: Vec<Self> = Vec::new();
        while let Some(rest) = text.strip_prefix(if arguments.is_empty() { "<" } else { ", " }) {
            *text = rest;
            arguments.push((depth < MAX_DEPTH).then(|| Self::read(text, depth + 1))??);
        }
        *text = text.strip_prefix('>')?;
        arity
            .is_none_or(|arity| arity == arguments.len())
            .then_some(Self { head, arguments })
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        if let Head::Int(int) = self.head {
            return f.write_str(int.name());
        }
        let name = self.head.container_name();
        let Some(name) = name.filter(|_| depth < MAX_DEPTH && !self.arguments.is_empty()) else {
            return f.write_str("_");
        };
        f.write_str(name)?;
        for (index, argument) in self.arguments.iter().enumerate() {
            f.write_str(if index == 0 { "<" } else { ", " })?;
            argument.write(f, depth + 1)?;
        }
        f.write_str(">")
    }
}

/// As a `fit` instruction has it, such as `Vec<Tuple<u8, _>>`.
impl fmt::Display for RustType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}
