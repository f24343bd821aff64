//! The methods of JSON values. Blocks and routines hold them differently, and converting a whole
//! value to read one part of it would make each step cost its size.

use cau_syntax::foreign::{ForeignType, Operand, Role, Wrapper};

use crate::base::limits::Budget;
use crate::foreign::json::{ARRAY, BOOL, FLOAT, INT, NULL, NUMBER, OBJECT, STRING};
use crate::ops::equal::equal;
use crate::ops::{OUT_OF_BOUNDS, Trap, WRONG_TYPES};
use crate::program::shape::{self, Shape};
use crate::value::Val;

/// A value of a block or of a routine.
pub(crate) trait Tree: Clone {
    fn data(shape: &'static str, content: Option<Self>) -> Self;
    fn from_scalar(scalar: Val) -> Self;
    /// It, if it has no children.
    fn scalar(&self) -> Option<Val>;
    fn shape(&self) -> &str;
    /// The fields of a variant, or the items of a list.
    fn children(&self) -> &[Self];
    /// For a map, its length.
    fn entries(&self) -> Option<usize>;
    fn entry(&self, index: usize) -> Option<(&str, &Self)>;
    fn equals(&self, other: &Self, budget: &Budget) -> Result<bool, Trap>;
}

impl Tree for Val {
    fn data(shape: &'static str, content: Option<Self>) -> Self {
        Self::data(Shape::Static(shape), content.into_iter().collect())
    }

    fn from_scalar(scalar: Val) -> Self {
        scalar
    }

    fn scalar(&self) -> Option<Val> {
        Self::children(self).is_empty().then(|| self.clone())
    }

    fn shape(&self) -> &str {
        Self::shape(self)
    }

    fn children(&self) -> &[Self] {
        Self::children(self)
    }

    fn entries(&self) -> Option<usize> {
        matches!(self, Self::Map(_)).then(|| Self::children(self).len() / 2)
    }

    fn entry(&self, index: usize) -> Option<(&str, &Self)> {
        if let [Self::Text(key), value, ..] = Self::children(self).get(2 * index..)? {
            Some((key, value))
        } else {
            None
        }
    }

    fn equals(&self, other: &Self, budget: &Budget) -> Result<bool, Trap> {
        equal(self, other, budget)
    }
}

pub(crate) fn run<T: Tree>(
    owner: ForeignType,
    name: &str,
    operands: &[&T],
    budget: &Budget,
) -> Result<T, Trap> {
    let signature = (owner.signatures(name, operands.len()).next()).ok_or(WRONG_TYPES)?;
    let truth = |truth: bool| Some(T::from_scalar(Val::Bool(truth)));
    let found: Option<T> = match (name, operands) {
        _ if signature.operands.first() != Some(&Operand::Foreign(owner)) => {
            let variants: [&str; 6] = [NULL, BOOL, NUMBER, STRING, ARRAY, OBJECT];
            let shape = variants.into_iter().find(|own| shape::variant(own) == name);
            shape.map(|shape| T::data(shape, operands.first().map(|&own| own.clone())))
        }
        ("eq" | "ne", &[own, other]) => truth(is_equal(own, other, budget)? == (name == "eq")),
        ("len" | "is_empty", [own]) => {
            let length: usize = own.entries().ok_or(WRONG_TYPES)?;
            let counted: Option<T> = Val::integer(length).map(T::from_scalar);
            if name == "len" {
                counted
            } else {
                truth(length == 0)
            }
        }
        ("contains_key", &[own, key]) => truth(part(own, key, budget)?.is_some()),
        ("get", &[own, key]) => part(own, key, budget)?.cloned(),
        ("index", &[own, key]) => match part(own, key, budget)? {
            None if owner.role == Role::Value => Some(T::data(NULL, None)),
            found => found.cloned(),
        },
        ("pointer", &[own, path]) => match path.scalar() {
            Some(Val::Text(path)) => pointed(own, &path, budget)?.cloned(),
            _ => return Err(WRONG_TYPES),
        },
        (_, &[own]) => match name.split_once('_') {
            Some(("is", "f64")) => truth(number(own).shape() == FLOAT),
            Some(("is", kind)) => truth(seen_as(own, kind).is_some()),
            Some((_, kind)) => seen_as(own, kind),
            None => return Err(WRONG_TYPES),
        },
        _ => return Err(WRONG_TYPES),
    };
    match signature.wrapper {
        Wrapper::Option => Ok(T::data(
            if found.is_some() {
                shape::SOME
            } else {
                shape::NONE
            },
            found,
        )),
        Wrapper::None | Wrapper::Result => found.ok_or(OUT_OF_BOUNDS),
    }
}

fn content<'t, T: Tree>(own: &'t T, shape: &str) -> Option<&'t T> {
    own.children().first().filter(|_| own.shape() == shape)
}

/// The `Number` in a `Value`, and anything else as it is.
fn number<T: Tree>(own: &T) -> &T {
    content(own, NUMBER).unwrap_or(own)
}

/// What `as_kind` gives.
fn seen_as<T: Tree>(own: &T, kind: &str) -> Option<T> {
    let int = || content(number(own), INT)?.scalar()?.to_integer::<i128>();
    let found: Option<&T> = match kind {
        "null" => return (own.shape() == NULL).then(|| T::from_scalar(Val::Nothing)),
        "f64" if number(own).shape() == INT => {
            return Some(T::from_scalar(Val::Float(int()? as f64)));
        }
        "f64" => content(number(own), FLOAT),
        "i64" => i64::try_from(int()?).ok().and(content(number(own), INT)),
        "u64" => u64::try_from(int()?).ok().and(content(number(own), INT)),
        "bool" | "boolean" => content(own, BOOL),
        "number" => content(own, NUMBER),
        "str" | "string" => content(own, STRING),
        "array" => content(own, ARRAY),
        _ => content(own, OBJECT),
    };
    found.cloned()
}

/// A `Value` is also equal to the string, `bool` or number that it can be seen as.
fn is_equal<T: Tree>(own: &T, other: &T, budget: &Budget) -> Result<bool, Trap> {
    let seen: Option<T> = match other.scalar() {
        Some(Val::Text(_)) => seen_as(own, "str"),
        Some(Val::Bool(_)) => seen_as(own, "bool"),
        Some(Val::Float(_)) => seen_as(own, "f64"),
        Some(Val::Int(_) | Val::Wide(_)) => content(number(own), INT).cloned(),
        _ => Some(own.clone()),
    };
    seen.map_or(Ok(false), |seen| seen.equals(other, budget))
}

/// Where a map has this key, or where it belongs.
pub(crate) fn search<T: Tree>(
    map: &T,
    key: &str,
    budget: &Budget,
) -> Result<Result<usize, usize>, Trap> {
    budget.read_text(key.len())?;
    let (mut low, mut high): (usize, usize) = (0, map.entries().ok_or(WRONG_TYPES)?);
    while low < high {
        let middle: usize = low.midpoint(high);
        match map.entry(middle).ok_or(WRONG_TYPES)?.0.cmp(key) {
            std::cmp::Ordering::Less => low = middle + 1,
            std::cmp::Ordering::Equal => return Ok(Ok(middle)),
            std::cmp::Ordering::Greater => high = middle,
        }
    }
    Ok(Err(low))
}

fn member<'t, T: Tree>(own: &'t T, key: &str, budget: &Budget) -> Result<Option<&'t T>, Trap> {
    let Some(map) = content(own, OBJECT).or(own.entries().map(|_| own)) else {
        return Ok(None);
    };
    Ok(search(map, key, budget)?
        .ok()
        .and_then(|index| Some(map.entry(index)?.1)))
}

fn part<'t, T: Tree>(own: &'t T, key: &T, budget: &Budget) -> Result<Option<&'t T>, Trap> {
    let key: Val = key.scalar().ok_or(WRONG_TYPES)?;
    if let Val::Text(key) = &key {
        return member(own, key, budget);
    }
    let found = content(own, ARRAY).zip(key.to_integer::<usize>());
    Ok(found.and_then(|(items, index)| items.children().get(index)))
}

/// RFC 6901.
fn pointed<'t, T: Tree>(
    mut own: &'t T,
    path: &str,
    budget: &Budget,
) -> Result<Option<&'t T>, Trap> {
    budget.read_text(path.len())?;
    let mut steps = path.split('/');
    if steps.next() != Some("") {
        return Ok(None);
    }
    for step in steps {
        let index: Option<usize> = step
            .parse()
            .ok()
            .filter(|own: &usize| own.to_string() == step);
        let found: Option<&T> = match content(own, ARRAY) {
            Some(items) => index.and_then(|index| items.children().get(index)),
            None => member(own, &step.replace("~1", "/").replace("~0", "~"), budget)?,
        };
        let Some(inner) = found else { return Ok(None) };
        own = inner;
    }
    Ok(Some(own))
}
