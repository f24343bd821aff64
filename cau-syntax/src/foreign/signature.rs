//! The tables of methods, as data.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::{ForeignType, Library, Role};
use crate::operand::IntType;

/// The type of an operand or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operand {
    Foreign(ForeignType),
    /// `None` if it may be of any integer type.
    Int(Option<IntType>),
    Float,
    Bool,
    Text,
    /// A list of JSON values.
    Items,
    Nothing,
}

/// What an operation does where it has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapper {
    /// It panics.
    None,
    /// It gives `None`.
    Option,
    /// It gives the library's own error.
    Result,
}

/// One meaning of a name.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Signature {
    /// Any receiver comes first.
    pub operands: Vec<Operand>,
    pub wrapper: Wrapper,
    pub result: Operand,
}

/// Names, operands and result, as the tables spell them.
type Row = (
    &'static [&'static str],
    &'static [&'static str],
    &'static str,
);
type Table = &'static [(&'static [Role], &'static [Row])];
type Index = HashMap<ForeignType, HashMap<&'static str, Vec<Signature>>>;

macro_rules! spelled {
    ($([$($owner:ident)*] { $([$($name:ident)*] ($($operand:ident),*) -> $result:ty;)* })*) => {
        &[$((
            &[$(Role::$owner),*],
            &[$((&[$(stringify!($name)),*], &[$(stringify!($operand)),*], stringify!($result))),*],
        )),*]
    };
}

fn table(library: Library) -> Table {
    match library {
        Library::Std => std_methods!(spelled),
        Library::Chrono => chrono_methods!(spelled),
        Library::Jiff => jiff_methods!(spelled),
        Library::Time | Library::LargeTime => time_methods!(spelled),
        Library::Uuid => uuid_methods!(spelled),
        Library::Json => json_methods!(spelled),
    }
}

fn rows() -> impl Iterator<Item = &'static Row> {
    let groups = Library::ALL.into_iter().flat_map(table);
    groups.flat_map(|group| group.1)
}

/// The numbers of arguments that methods of this name take.
pub fn method_arities(name: &str) -> impl Iterator<Item = usize> {
    let methods = rows().filter(move |row| row.1.first() == Some(&"Own") && row.0.contains(&name));
    methods.map(|row| row.1.len() - 1)
}

/// Whether some type has a function or method of this name, with this many operands.
pub fn is_function(name: &str, operands: usize) -> bool {
    rows().any(|row| row.1.len() == operands && row.0.contains(&name))
}

impl Operand {
    fn read(word: &str, owner: ForeignType) -> Option<Self> {
        Some(match word {
            "Own" => Self::Foreign(owner),
            "StdDuration" => Self::Foreign(ForeignType::new(Library::Std, Role::Duration)),
            "Int" => Self::Int(None),
            "f64" => Self::Float,
            "bool" => Self::Bool,
            "Text" => Self::Text,
            "Items" => Self::Items,
            "Nothing" => Self::Nothing,
            _ => match Role::named(word) {
                Some(role) => Self::Foreign(ForeignType::new(owner.library, role)),
                None => Self::Int(Some(IntType::named(word)?)),
            },
        })
    }
}

impl Signature {
    fn read(&(_, operands, result): &Row, owner: ForeignType) -> Option<Self> {
        let mut words = result.split(['<', '>', ' ']).filter(|own| !own.is_empty());
        let (wrapper, result): (Wrapper, &str) = match (words.next()?, words.next()) {
            ("Option", Some(content)) => (Wrapper::Option, content),
            ("Tried", Some(content)) => (Wrapper::Result, content),
            (word, _) => (Wrapper::None, word),
        };
        let operands = operands.iter().map(|own| Operand::read(own, owner));
        Some(Self {
            operands: operands.collect::<Option<_>>()?,
            wrapper,
            result: Operand::read(result, owner)?,
        })
    }
}

fn index() -> Index {
    let mut index: Index = Index::new();
    for (owner, _) in ForeignType::all() {
        let groups = (table(owner.library).iter()).filter(|group| group.0.contains(&owner.role));
        for row in groups.flat_map(|group| group.1) {
            for name in row.0 {
                let known = index.entry(owner).or_default().entry(name).or_default();
                known.extend(Signature::read(row, owner));
            }
        }
    }
    index
}

impl ForeignType {
    /// The meanings that this name has with this many operands.
    pub fn signatures(
        self,
        name: &str,
        operands: usize,
    ) -> impl Iterator<Item = &'static Signature> + Clone + use<> {
        static INDEX: OnceLock<Index> = OnceLock::new();
        let named = (INDEX.get_or_init(index).get(&self)).and_then(|own| own.get(name));
        (named.into_iter().flatten()).filter(move |own| own.operands.len() == operands)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_read_and_names_types_that_exist() {
        for library in Library::ALL {
            for (roles, rows) in table(library) {
                for (&role, row) in roles
                    .iter()
                    .flat_map(|role| rows.iter().map(move |row| (role, row)))
                {
                    let owner = ForeignType::new(library, role);
                    let read = Signature::read(row, owner).unwrap_or_else(|| panic!("{row:?}"));
                    for operand in [read.result, Operand::Foreign(owner)]
                        .iter()
                        .chain(&read.operands)
                    {
                        assert!(
                            !matches!(operand, Operand::Foreign(own) if own.name() == "_"),
                            "{row:?}"
                        );
                    }
                }
            }
        }
    }
}
