//! An audited function, with what has been decided for each of its nodes.

use std::sync::{Mutex, OnceLock};

use super::assemble::{Assembled, Variant};
use super::listing::Listing;
use super::quiet::{Confirmation, Quietness};
use super::type_name::TypeName;
use crate::run::Tape;

/// What the tap after a call does.
#[derive(Default)]
pub(super) enum Action {
    /// The replay does the call again, so what its operands recorded stays.
    #[default]
    Keep,
    /// The result is an answer.
    Answer,
    /// So it is, unless the call entered an audited function of this name, owner and path.
    Host(Box<(Option<TypeName>, Option<TypeName>)>),
    /// The same as `Keep`, once the run has confirmed it.
    Call(&'static Listing),
}

/// One node of a routine.
#[derive(Default)]
pub(super) struct Linked {
    /// `None` if it has no instruction. For a call of a routine, this is what it would be as a host call.
    pub text: Option<String>,
    pub children: u32,
    pub action: Action,
    pub confirmation: Confirmation,
    /// Set for an operation on scalars, after which there is nothing to keep.
    pub is_silent: bool,
    /// Whether the operands that it may have changed are recorded after its result.
    pub has_changes: bool,
    /// Whether the order of its first operand is recorded before it.
    pub is_ordered: bool,
    /// Whether an audited function may be what it calls.
    pub may_enter: bool,
    /// Whether its value is, or comes from, a skipped field. Also those of its operands that are.
    pub is_secret: bool,
    pub secret_operands: Vec<u32>,
    /// The value of a constant, or of what an array's type says is its length.
    pub constant: Option<Tape>,
}

/// An audited function, ready to run under `audit!`.
pub struct Routine {
    pub(super) listing: &'static Listing,
    pub(super) name: TypeName,
    /// As explanations call it.
    pub(super) path: String,
    pub(super) nodes: Vec<Linked>,
    /// Why it cannot be recorded truthfully.
    pub(super) refusal: Option<String>,
    pub(super) has_secrets: bool,
    /// Whether all its parameters are `Data`, so that it is given no code to run.
    pub(super) takes_data: bool,
    pub(super) quietness: Quietness,
    pub(super) first_site: u32,
    /// The type that `audit!` first called it by.
    pub(super) callee: OnceLock<&'static str>,
    pub(super) programs: Mutex<Vec<(Variant, Assembled)>>,
}

/// Stands for a function's routine while nothing is recorded. Its taps do nothing.
pub static UNTAPPED: Routine = Routine {
    listing: {
        static NONE: Listing = Listing::new("", &[], None, false);
        &NONE
    },
    name: TypeName::NONE,
    path: String::new(),
    nodes: Vec::new(),
    refusal: None,
    has_secrets: false,
    takes_data: false,
    quietness: Quietness::new(),
    first_site: 0,
    callee: OnceLock::new(),
    programs: Mutex::new(Vec::new()),
};

impl Routine {
    pub(super) fn site(&self, node: usize) -> u32 {
        self.first_site.wrapping_add(node as u32)
    }
}
