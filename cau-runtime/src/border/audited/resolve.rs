//! Finds what a call goes to: a standard operation that is replayed, or an audited function.

use cau_syntax::{Form, is_comparison};

use super::link::Linker;
use super::listing::{self, Description, Listing};
use super::select::Extent;
use super::type_name::{TypeName, is_plain};
use crate::ops::library::{self, Row};
use crate::program::routine::{Sort, Ty};

pub(super) fn is_iterable(ty: &Ty) -> bool {
    matches!(
        ty.sort,
        Sort::List
            | Sort::Set
            | Sort::Map
            | Sort::Option
            | Sort::Result
            | Sort::Range
            | Sort::Iterator
    )
}

fn is_collection(sort: Sort) -> bool {
    matches!(
        sort,
        Sort::List | Sort::Set | Sort::HashSet | Sort::Map | Sort::HashMap
    )
}

/// Whether the operation of this name can make a value of the type from nothing, or from items.
fn is_buildable(ty: &Ty, name: &str) -> bool {
    let gathers: bool = matches!(name, "collect" | "from_iter");
    if matches!(ty.sort, Sort::Option | Sort::Result) {
        if gathers {
            is_buildable(ty.argument(0), name)
        } else {
            ty.sort == Sort::Option
        }
    } else if ty.sort == Sort::Tuple {
        ty.arguments
            .iter()
            .all(|own| !gathers && is_buildable(own, name))
    } else {
        ty.sort.is_scalar() || is_collection(ty.sort)
    }
}

fn converts(from: &Ty, to: &Ty, name: &str) -> bool {
    let is_integer = |ty: &Ty| matches!(ty.sort, Sort::Int(_));
    let (tried, is_float): (&Ty, bool) =
        (to.argument(0), matches!(from.sort, Sort::F32 | Sort::F64));
    match name {
        "parse" => tried.sort.is_number() && tried.sort != Sort::Decimal,
        "try_from" | "try_into" => is_integer(from) && is_integer(tried),
        _ if to.sort == Sort::Text => matches!(from.sort, Sort::Text | Sort::Char),
        _ if to.sort.is_scalar() => {
            from.sort.is_scalar()
                && from.sort != Sort::Text
                && !(is_float && to.sort == Sort::Decimal)
        }
        _ => from.sort == Sort::List && is_collection(to.sort),
    }
}

/// The types of a function's parameters, each with whether the function looks into it.
fn parameters<'d>(listing: &Listing, description: &'d Description) -> Vec<(&'d TypeName, bool)> {
    let own = |index: usize| {
        let typed = description.types.get(&index)?;
        Some((
            &typed.name,
            typed.extent == Extent::All && !listing.nodes[index].2.ends_with(" skip"),
        ))
    };
    (1..listing.nodes[0].1 as usize).filter_map(own).collect()
}

/// Whether a call of `name` on `owner`, or of the path `callee`, can be one of this function.
pub(super) fn is_called(
    function: &TypeName,
    owner: Option<&TypeName>,
    callee: Option<&TypeName>,
) -> bool {
    match (function.owner(), owner) {
        (Some(own), Some(owner)) => own.peeled() == owner.peeled(),
        (None, _) => callee.is_some_and(|callee| callee.path() == function.path()),
        (Some(_), None) => false,
    }
}

impl Linker<'_> {
    /// The one audited function that fits. The run confirms that it is the one that Rust calls.
    pub(super) fn audited(
        &self,
        name: &str,
        owner: Option<&TypeName>,
        callee: Option<&TypeName>,
        operands: Option<&[usize]>,
    ) -> Option<&'static Listing> {
        let fits = |listing: &&Listing, is_exact: bool| {
            let Some(own) = listing
                .description()
                .filter(|own| is_called(&own.name, owner, callee))
            else {
                return false;
            };
            let takes = |(&operand, (wanted, is_read)): (&usize, (&TypeName, bool))| {
                let is_same = || {
                    self.name(operand)
                        .is_some_and(|given| given.peeled() == wanted.peeled())
                };
                (!is_read || !self.is_unknown[operand]) && (!is_exact || is_same())
            };
            let wanted: Vec<(&TypeName, bool)> = parameters(listing, own);
            operands.is_none_or(|given| {
                given.len() == wanted.len() && given.iter().zip(wanted).all(takes)
            })
        };
        [false, true].into_iter().find_map(|is_exact| {
            let mut found = listing::named(name)
                .iter()
                .copied()
                .filter(|own| fits(own, is_exact));
            found.next().filter(|_| found.next().is_none())
        })
    }

    /// The same for an operator or a method, which a comparison may reach through another.
    pub(super) fn audited_method(
        &self,
        form: Form,
        name: &str,
        operands: &[usize],
    ) -> Option<&'static Listing> {
        let find = |name: &str| self.audited(name, self.name(operands[0]), None, Some(operands));
        let basis: &str = if name == "ne" { "eq" } else { "partial_cmp" };
        find(name).or_else(|| {
            (form == Form::Infix && is_comparison(name) && name != "eq").then(|| find(basis))?
        })
    }

    /// The audited `From` between two types.
    pub(super) fn audited_conversion(
        &self,
        from: &TypeName,
        to: &TypeName,
    ) -> Option<&'static Listing> {
        let converts = |listing: &&Listing| {
            let own: Option<&Description> = listing
                .description()
                .filter(|own| own.name.owner().as_ref() == Some(to));
            own.is_some_and(
                |own| matches!(parameters(listing, own)[..], [(only, _)] if only == from),
            )
        };
        listing::named("from").iter().copied().find(converts)
    }

    /// The row of the library that means what this call means.
    pub(super) fn standard(
        &self,
        node: usize,
        name: &str,
        owner: &Ty,
        operands: &[usize],
    ) -> Option<&'static Row> {
        let base: &str = name.trim_end_matches("_assign");
        let row: &Row = library::row(
            owner.sort,
            library::find(owner.sort, base, Some(operands.len()))?,
        )?;
        let is_static: bool = row.signature.starts_with('s');
        let (result, first): (Ty, Option<Ty>) =
            (self.ty(node), operands.first().map(|&own| self.ty(own)));
        let result_content: &Ty = if matches!(result.sort, Sort::Option | Sort::Result) {
            result.argument(0)
        } else {
            &result
        };
        let holds = |condition: u8| match condition {
            b'e' => is_plain(owner),
            b'r' => is_buildable(&result, name),
            b'R' => is_plain(&result),
            b'N' => result_content.sort.is_number(),
            b'T' => matches!(result.sort, Sort::Option | Sort::Result),
            b'C' => first
                .as_ref()
                .is_some_and(|first| converts(first, &result, name)),
            b'o' => !matches!(owner.sort, Sort::HashMap | Sort::HashSet),
            b'S' => owner.sort.is_scalar(),
            b'L' => owner.argument(0).sort == Sort::Text,
            b'D' => owner.argument(0) == result.argument(0),
            _ => true,
        };
        let mut letters = row.letters().iter().zip(operands).enumerate();
        let suits =
            |(index, (&letter, &operand)): (usize, (&u8, &usize))| match index == 0 && !is_static {
                true => !self.is_unknown[operand],
                false => self.suits(letter, operand),
            };
        let conditions: &str = row.signature.split_once(' ').map_or("", |own| own.1);
        let is_in_place: bool = !is_static || self.form(node) == Form::Call;
        (is_in_place && letters.all(suits) && conditions.bytes().all(holds)).then_some(row)
    }

    fn suits(&self, letter: u8, operand: usize) -> bool {
        let ty: Ty = self.ty(operand);
        let body: Option<usize> = self.children[operand]
            .last()
            .copied()
            .filter(|_| self.form(operand) == Form::Closure);
        let has_plain_key: bool = body.is_some_and(|body| is_plain(&self.ty(body)));
        // A sort compares in an order of its own, so its function must leave no trace on the tape.
        let is_quiet = || body.is_some() && self.within(operand).all(|inner| self.is_quiet(inner));
        match letter {
            b'p' => is_plain(&ty),
            b'n' => matches!(ty.sort, Sort::Int(_)),
            b'x' => matches!(ty.sort, Sort::Int(_) | Sort::Range),
            b't' => matches!(ty.sort, Sort::Text | Sort::Char),
            b'i' => is_iterable(&ty),
            b'f' => self.is_function(operand),
            b'c' => is_quiet(),
            b'k' => has_plain_key && is_quiet(),
            b'K' => has_plain_key,
            b'w' => self.form(operand) == Form::Path && !self.is_unknown[operand],
            _ => true,
        }
    }

    /// For a function of the standard library or of `cau`, its owner and its name in the library.
    pub(super) fn standard_path<'n>(&self, callee: &'n TypeName) -> Option<(Ty, &'n str)> {
        let in_module = |name: &'n str| Some((Ty::of(Sort::Module), name));
        let Some(owner) = callee.owner() else {
            let is_known: bool = callee.is_standard()
                && ["cmp", "mem", "iter"]
                    .iter()
                    .any(|own| callee.has_module(own));
            return in_module(callee.last())
                .filter(|_| is_known || callee.is_from(&["cau_runtime"]));
        };
        if callee.last() == "new"
            && owner.is_standard()
            && ["Box", "Rc", "Arc"].contains(&owner.last())
        {
            return in_module("Box");
        }
        Some((self.classify(&owner), callee.last()))
    }
}
