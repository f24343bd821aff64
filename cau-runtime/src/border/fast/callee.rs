//! Notes the name that a host function was declared with, so that a history query finds it under
//! any other.

use crate::program::Alias;
use std::marker::PhantomData;

use super::{Cx, Type};

/// A host function `F`, and once it has been called its parameters and its result.
///
/// Its own `note` applies to functions and closures, and that of [`OtherCallee`] to the rest. The
/// bound tells rustc which instance of a generic function `F` is.
pub struct Callee<F: ?Sized, Parameters = (), R = ()>(PhantomData<(Parameters, R, F)>);

impl<F: ?Sized> Callee<F> {
    /// The function that is about to be called.
    #[inline(always)]
    pub fn of(_: &F) -> Self {
        Self(PhantomData)
    }

    /// Adds a tuple of [`Type`]s and the result.
    #[inline(always)]
    pub fn with<Parameters, R>(self, _: Parameters, _: &R) -> Callee<F, Parameters, R> {
        Callee(PhantomData)
    }
}

impl<F: Takes<Parameters, R>, Parameters, R> Callee<F, Parameters, R> {
    /// `written` is the last segment of its path.
    #[inline(always)]
    pub fn note(self, cx: &Cx, written: &'static str) {
        cx.note_name::<F>(written);
    }
}

/// The fallback of `Callee`.
pub trait OtherCallee: Sized {
    /// A pointer has no name.
    #[inline(always)]
    fn note(self, _: &Cx, _: &str) {}
}

impl<F: ?Sized, Parameters, R> OtherCallee for Callee<F, Parameters, R> {}

/// A function of the types that these stand for.
pub trait Takes<Parameters, R> {}

/// Something that a history query can name.
#[diagnostic::on_unimplemented(
    message = "a history query takes a string literal or a function's name, and `{Self}` is no function",
    label = "not a function"
)]
pub trait Named<Parameters>: Sized {
    /// `written` is the last segment of its path.
    #[inline(always)]
    fn is_queried(&self, cx: &Cx, written: &'static str) {
        cx.note_name::<Self>(written);
    }
}

macro_rules! functions {
    ($($first:ident $($rest:ident)*)?) => {
        impl<Function: FnMut($($first, $($rest),*)?) -> R, R, $($first, $($rest),*)?> Named<($($first, $($rest,)*)?)> for Function {}
        impl<Function: FnMut($($first, $($rest),*)?) -> R, R, $($first, $($rest),*)?> Takes<($(Type<$first>, $(Type<$rest>,)*)?), R> for Function {}
        $(functions!($($rest)*);)?
    };
}

functions!(A B C D E F G H I J K L);

impl Cx {
    /// All of this is constant, so the usual case costs nothing once optimised.
    #[inline(always)]
    fn note_name<F>(&self, written: &'static str) {
        let path = std::any::type_name::<F>();
        let is_as_written = path
            .strip_suffix(written)
            .is_some_and(|before| before.ends_with(':'));
        // Only a function item or a closure has no size, and a closure's path ends in a brace.
        if size_of::<F>() == 0 && !is_as_written && !path.ends_with('}') {
            // A function that a parameter stands for comes here at each call.
            let is_same =
                |[name, own]: [&str; 2]| std::ptr::eq(name, written) && std::ptr::eq(own, path);
            if !self.last_renamed.get().is_some_and(is_same) {
                self.last_renamed.set(Some([written, path]));
                self.note_path(written, path);
            }
        }
    }

    #[cold]
    fn note_path(&self, written: &'static str, path: &str) {
        let is_this = |[own, declared]: &Alias| {
            **own == *written
                && path
                    .strip_suffix(&**declared)
                    .is_some_and(|before| before.ends_with(':'))
        };
        if self.encoder.borrow().tape.aliases().iter().any(is_this) {
            return;
        }
        let declared = last_segment(path);
        if declared != written && crate::program::name::is_identifier(declared) {
            self.encoder
                .borrow_mut()
                .tape
                .add_alias([written, declared]);
        }
    }
}

/// Without its generic arguments.
fn last_segment(mut path: &str) -> &str {
    let mut depth = 0;
    while depth > 0 || path.ends_with('>') {
        let Some(bracket) = path.rfind(['<', '>']) else {
            break;
        };
        let (before, rest) = path.split_at(bracket);
        depth += if rest.starts_with('<') {
            -1
        } else {
            i32::from(!before.ends_with('-'))
        };
        path = before;
    }
    let name = path
        .trim_end_matches(':')
        .rsplit(':')
        .next()
        .unwrap_or(path);
    name.strip_prefix("r#").unwrap_or(name)
}
