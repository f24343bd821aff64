//! Tells the runtime a block's Rust types, and keeps the fast path to where they change nothing.

use cau_syntax::fuel::FREE_TEXT;

use super::{Accepts, Callee, Cx, List, Type, View};
use crate::base::fault::Fallible;
use crate::border::data::{Data, foreign};
use crate::program::refine::Refinement;
use crate::program::rust_type::RustType;
use crate::program::{Kind, Pattern, Program};
use crate::run::{Tape, Token};

/// A type that the block has met. Its own `describe` applies if that is `Data`, and that of
/// [`Undescribed`] to the rest, whose errors are reported elsewhere.
pub struct Met<T>(pub Type<T>);

impl<T: Data> Met<T> {
    /// The type.
    pub fn describe(self) -> RustType {
        T::cau_type()
    }
}

/// The fallback of `Met`.
pub trait Undescribed: Sized {
    /// An unknown type.
    fn describe(self) -> RustType {
        RustType::UNKNOWN
    }
}

impl<T> Undescribed for &Met<T> {}

impl Cx {
    /// The fast path, made to give up at once if the types leave it nothing to do.
    #[inline(always)]
    pub fn refined<T, D: Fn() -> [RustType; N], const N: usize>(
        &self,
        fast_path: impl FnOnce() -> Option<T>,
        describe: D,
    ) -> impl FnOnce() -> Option<T> {
        // Each instance of a generic function has a closure of its own.
        let key = (D::call_describe as fn(&D) -> [RustType; N]) as usize;
        let refinement = self.site.refinement(key, || self.refine(&describe()));
        let may_run = match refinement {
            Ok(refinement) => {
                self.refinement.set(Some(refinement));
                #[cfg(feature = "audited")]
                if let Some(statics) = &refinement.statics {
                    self.input_statics(&*statics.0);
                }
                !refinement.needs_machine
            }
            Err(fault) => {
                self.tell_machine(|hand_over| hand_over.unrefined = Some(fault));
                false
            }
        };
        move || if may_run { fast_path() } else { None }
    }

    /// Says what function the host call at `site` goes to, before the block's first run.
    pub fn meets<F: ?Sized>(&self, site: u32, _: Type<Callee<F>>) {
        self.tell_machine(|hand_over| hand_over.callees.push((site, std::any::type_name::<F>())));
    }

    #[cold]
    fn refine(&self, given: &[RustType]) -> Fallible<Refinement> {
        let of_library = |&(site, name): &(u32, &'static str)| {
            foreign::function(name).map(|own| (site, own.0, own.1))
        };
        let callees: Vec<_> =
            self.tell_machine(|own| own.callees.iter().filter_map(of_library).collect());
        let mut refinement = self.site.refine(given, &callees)?;
        refinement.needs_machine |=
            has_costly_pattern(self.site.program()?, &self.encoder.borrow().tape);
        #[cfg(feature = "audited")]
        self.link_routines(&mut refinement)?;
        Ok(refinement)
    }

    /// Passes on the result of the term `at`, unless the width of its type may change it.
    #[inline(always)]
    pub fn within_width<R: Width>(&self, at: u32, result: Option<R>) -> Option<R> {
        let widths = self.refinement.get().map(|own| &own.widths);
        match widths.and_then(|widths| *widths.get(at as usize)?) {
            Some(int) => {
                result.filter(|&own| own.int().is_some_and(|own: i64| int.holds(own.into())))
            }
            None => result,
        }
    }
}

/// The result of an operation that depends on its type's width if it is on integers.
pub trait Width: Copy {
    /// The integer, if it is or holds one.
    fn int(self) -> Option<i64> {
        None
    }
}

impl Width for i64 {
    #[inline(always)]
    fn int(self) -> Option<i64> {
        Some(self)
    }
}

impl<V: Width> Width for Option<V> {
    #[inline(always)]
    fn int(self) -> Option<i64> {
        self?.int()
    }
}

impl<T> Width for &T {}
impl<T> Width for Result<&T, ()> {}

trait Describe<const N: usize>: Fn() -> [RustType; N] {
    fn call_describe(&self) -> [RustType; N] {
        self()
    }
}

impl<D: Fn() -> [RustType; N], const N: usize> Describe<N> for D {}

/// The machine pays fuel to match a constant that has children or is a long string, and Rust's
/// `match` cannot. The inputs are on the tape.
fn has_costly_pattern(program: &Program, tape: &Tape) -> bool {
    let patterns = program
        .ids()
        .filter(|&id| matches!(program.kind(id), Kind::Pattern(Pattern::Is)));
    patterns
        .map(|id| program.kind(program.child(id, 0)))
        .any(|constant| {
            let token = if let Kind::Input(input) = constant {
                tape.get((0..*input).fold(0, |index, _| tape.skip(index)))
            } else {
                constant.text().map(Token::Text)
            };
            matches!(token, Some(Token::Text(text)) if text.len() > FREE_TEXT)
                || token.is_some_and(|own| own.children() > 0 || matches!(own, Token::List(_)))
        })
}

/// The operands of `cmp::max`, unless they are equal and can be told apart.
#[inline(always)]
pub fn untied<'a, V: View<'a>>(cx: &'a Cx, left: V, right: V) -> Option<(V, V)> {
    (left.word() == right.word() || !left.same(right, cx)?).then_some((left, right))
}

/// `.concat()`, which on lists of lists is left to the refined program.
#[allow(non_camel_case_types)]
pub struct concat;

macro_rules! joined {
    ($($item:ty),*) => {$(
        impl<'a> Accepts<'a, (List<'a, $item>, &'a str)> for concat {
            type Output = &'a str;

            fn apply(cx: &'a Cx, operands: (List<'a, $item>, &'a str)) -> Option<&'a str> {
                cau_syntax::op::join::apply(cx, operands)
            }
        }
    )*};
}

joined!(&'a str, char);

impl<'a, V> Accepts<'a, (List<'a, List<'a, V>>, &'a str)> for concat {
    type Output = List<'a, V>;

    fn apply(_: &'a Cx, _: (List<'a, List<'a, V>>, &'a str)) -> Option<List<'a, V>> {
        None
    }
}

/// The view of something that a set can hold.
#[diagnostic::on_unimplemented(
    message = "a set in `cau!` cannot hold `{Self}`",
    label = "not a string, an integer or a `char`",
    note = "collect into a `Vec`"
)]
pub trait Element<'a>: Copy + Ord + 'a {
    /// The items in ascending order, each once.
    fn to_set(cx: &'a Cx, list: List<'a, Self>) -> Option<List<'a, Self>> {
        let mut items: Vec<Self> = list.as_slice(cx)?.to_vec();
        items.sort_unstable();
        items.dedup();
        List::of(cx, &items)
    }
}

#[diagnostic::do_not_recommend]
impl Element<'_> for i64 {}
#[diagnostic::do_not_recommend]
impl Element<'_> for char {}
#[diagnostic::do_not_recommend]
impl<'a> Element<'a> for &'a str {}
