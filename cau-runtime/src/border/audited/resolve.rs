//! Finds what a call goes to: a standard operation that is replayed, or an audited function.

use cau_syntax::{Form, is_comparison};

use super::link::Linker;
use super::listing::{self, Description, Listing};
use super::select::Extent;
use super::type_name::{TypeName, is_plain, is_whole};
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

pub(super) fn is_hashed(ty: &Ty) -> bool {
    matches!(ty.sort, Sort::HashMap | Sort::HashSet)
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
        "parse" => tried.sort.is_scalar() && tried.sort != Sort::Decimal,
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

fn has_decimal(ty: &Ty) -> bool {
    ty.sort == Sort::Decimal || ty.arguments.iter().any(has_decimal)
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
        node: usize,
        name: &str,
        owner: Option<&TypeName>,
        callee: Option<&TypeName>,
        operands: Option<&[usize]>,
    ) -> Option<&'static Listing> {
        let is_awaited: bool = node > 0 && self.is_awaited(node);
        let fits = |listing: &&Listing, is_exact: bool| {
            let Some(own) = listing.description().filter(|own| {
                listing.is_async == is_awaited && is_called(&own.name, owner, callee)
            }) else {
                return false;
            };
            let takes = |(&operand, (wanted, is_read)): (&usize, (&TypeName, bool))| {
                let is_same = || {
                    self.name(operand)
                        .is_some_and(|given| given.peeled() == wanted.peeled())
                };
                (!is_read || !self.is_unknown[operand])
                    && !self.nodes[operand].is_secret
                    && (!is_exact || is_same())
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
        node: usize,
        name: &str,
        operands: &[usize],
    ) -> Option<&'static Listing> {
        let form: Form = self.form(node);
        let find =
            |name: &str| self.audited(node, name, self.name(operands[0]), None, Some(operands));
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
        let names = || operands.iter().filter_map(|&own| self.name(own));
        let holds = |condition: u8| match condition {
            b'e' => is_plain(owner),
            b'r' => is_buildable(&result, name),
            b'R' => is_plain(&result),
            b'N' => result_content.sort.is_number(),
            b'T' => matches!(result.sort, Sort::Option | Sort::Result),
            b'C' => first
                .as_ref()
                .is_some_and(|first| converts(first, &result, name)),
            b'O' => !is_hashed(owner),
            b'o' => !is_hashed(owner) || self.has_flag(node, "~"),
            b'U' => self.has_flag(node, "+"),
            b'E' => {
                names().count() == operands.len()
                    && names().all(|own| self.is_equatable(own))
                    && names().all(|own| self.is_alike(own, operands[0], name))
            }
            b'V' => {
                names().all(|own| self.is_alike(own, operands[0], name))
                    && !self.ranks(operands[0]).is_empty()
            }
            b'F' => self.fits_foreign(node, base, owner, operands),
            b'S' => owner.sort.is_scalar(),
            b'L' => owner.argument(0).sort == Sort::Text,
            b'u' => !has_decimal(owner),
            b'q' => operands.iter().all(|&own| self.draws_quietly(own)),
            b'Q' => !names().any(|own| self.borrows_iterator(own)),
            b'I' => self.form(node) != Form::Infix && names().all(|own| self.has_plain_items(own)),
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
        let is_in_place: bool = (!is_static || self.form(node) == Form::Call)
            && !self.is_awaited(node)
            && operands.iter().all(|&own| !self.nodes[own].is_secret);
        (is_in_place && letters.all(suits) && conditions.bytes().all(holds)).then_some(row)
    }

    /// Whether its `==` compares what a replay has of it.
    fn is_equatable(&self, name: &TypeName) -> bool {
        let ty: Ty = self.classify(name);
        let mut inner = name.peeled().arguments().iter().take(ty.arguments.len());
        let is_container: bool = matches!(
            ty.sort,
            Sort::List | Sort::Option | Sort::Result | Sort::Tuple
        );
        is_plain(&ty)
            || self.facts().variants(name).is_some()
            || is_container && inner.all(|own| self.is_equatable(own))
    }

    /// A user can compare an enum with another type.
    fn is_alike(&self, name: &TypeName, first: usize, method: &str) -> bool {
        let first: Option<&TypeName> = self.name(first).map(TypeName::peeled);
        let is_own = |own: &TypeName| self.classify(own).sort == Sort::Own;
        method == "contains"
            || first.is_some_and(|first| first == name.peeled() || !is_own(first) && !is_own(name))
    }

    /// The variants of the node's type from the least, if that order is known.
    pub(super) fn ranks(&self, node: usize) -> &[&'static str] {
        self.name(node)
            .and_then(|name| self.facts().variants(name))
            .unwrap_or_default()
    }

    /// Whether it does not matter how many items are drawn from this operand.
    fn draws_quietly(&self, operand: usize) -> bool {
        let hides_closure = |node: usize| {
            self.form(node) == Form::Var && self.name(node).is_some_and(TypeName::has_closure)
        };
        let is_loud = |node: usize| self.form(node) == Form::Closure && self.has_effects(node);
        !self.name(operand).is_some_and(TypeName::has_closure)
            || !self
                .within(operand)
                .any(|node| hides_closure(node) || is_loud(node))
    }

    fn borrows_iterator(&self, name: &TypeName) -> bool {
        name.last() == "&mut" && matches!(self.classify(name).sort, Sort::Iterator | Sort::Range)
            || (name.arguments().iter()).any(|own| self.borrows_iterator(own))
    }

    /// Whether the type's name shows that its items compare in the standard way.
    fn has_plain_items(&self, name: &TypeName) -> bool {
        let (ty, own): (Ty, &TypeName) = (self.classify(name), name.peeled());
        let only_selects: bool = ["Filter", "TakeWhile", "SkipWhile"].contains(&own.last());
        let sources: usize = if only_selects { 1 } else { usize::MAX };
        is_plain(&ty)
            || ty.sort == Sort::Iterator
                && !["Map", "FilterMap", "FlatMap", "MapWhile", "Scan"].contains(&own.last())
                && (own.arguments().iter().take(sources)).all(|own| self.has_plain_items(own))
    }

    fn suits(&self, letter: u8, operand: usize) -> bool {
        let ty: Ty = self.ty(operand);
        let body: Option<usize> = self.children[operand]
            .last()
            .copied()
            .filter(|_| self.form(operand) == Form::Closure);
        let has_plain_key: bool = body.is_some_and(|body| is_plain(&self.ty(body)));
        // A sort compares in an order of its own, so its function must leave no trace on the tape.
        let is_quiet = || {
            (body.is_some() || self.form(operand) == Form::Path && self.is_function(operand))
                && self.within(operand).all(|inner| self.is_quiet(inner))
                && !self.has_effects(operand)
        };
        match letter {
            b'p' => is_plain(&ty),
            b'y' => is_whole(&ty),
            b'n' => matches!(ty.sort, Sort::Int(_)),
            b'x' => matches!(ty.sort, Sort::Int(_) | Sort::Range),
            b't' => matches!(ty.sort, Sort::Text | Sort::Char),
            b'P' if ty.sort == Sort::List => ty.argument(0).sort == Sort::Char,
            b'P' => matches!(ty.sort, Sort::Text | Sort::Char) || is_quiet(),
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
            if let Some(owner) = super::foreign::of_function(callee) {
                return Some((owner, callee.last()));
            }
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
