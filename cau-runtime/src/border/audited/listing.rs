//! What the macro and rustc know of an audited function.

use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use cau_syntax::Form;
use rustc_hash::FxHashMap;

use super::facts::KnownTypes;
use super::journal::is_at_root;
use super::quiet::Quiet;
use super::routine::Routine;
use super::select::{Extent, Recorder, Witness};
use super::type_name::TypeName;
use crate::border::data::Encoder;
use crate::program::rust_type::RustType;
use crate::run::Tape;

/// One form as it was written: its number of children, its text and its line.
///
/// A variable's text starts `name#binder`, where `binder` is the place of its pattern in the listing.
pub struct Node(pub Form, pub u32, pub &'static str, pub u32);

/// An audited function's forms, in prefix order.
pub struct Listing {
    pub(super) name: &'static str,
    pub(super) nodes: &'static [Node],
    pub(super) is_async: bool,
    /// `None` if its types are only known once it is called, as those of a generic function are.
    describe: Option<fn() -> Description>,
    described: OnceLock<Description>,
    linked: OnceLock<Routine>,
    /// A copy of that routine's, which takes one test less to reach.
    pub(super) quiet: OnceLock<Quiet>,
    /// By its type name, and whether it was what `audit!` called.
    instances: Mutex<Vec<(&'static str, bool, &'static Routine)>>,
}

/// Puts a function where its callers find it.
pub struct Registered(pub &'static Listing);

inventory::collect!(Registered);

/// The audited functions of this name, in any crate.
pub(super) fn named(name: &str) -> &'static [&'static Listing] {
    static ALL: LazyLock<FxHashMap<&str, Vec<&Listing>>> = LazyLock::new(|| {
        let mut all: FxHashMap<&str, Vec<&Listing>> = FxHashMap::default();
        for Registered(listing) in inventory::iter::<Registered> {
            all.entry(listing.name).or_default().push(listing);
        }
        all
    });
    ALL.get(name).map_or(&[], Vec::as_slice)
}

impl Listing {
    #[allow(missing_docs)]
    pub const fn new(
        name: &'static str,
        nodes: &'static [Node],
        describe: Option<fn() -> Description>,
        is_async: bool,
    ) -> Self {
        Self {
            is_async,
            name,
            nodes,
            describe,
            described: OnceLock::new(),
            linked: OnceLock::new(),
            quiet: OnceLock::new(),
            instances: Mutex::new(Vec::new()),
        }
    }

    pub(super) fn description(&self) -> Option<&Description> {
        self.describe
            .map(|describe| self.described.get_or_init(describe))
    }

    /// The routine of a function that can describe itself.
    #[inline]
    pub fn routine(&'static self) -> &'static Routine {
        static NONE: LazyLock<Description> = LazyLock::new(|| Description::new(""));
        self.linked
            .get_or_init(|| Routine::link(self, self.description().unwrap_or(&NONE), true))
    }

    /// The routine of the instance that has this type in it, if that has been called before.
    pub fn instance(&self, marker: &'static str) -> Option<&'static Routine> {
        let (all, is_root) = (
            self.instances
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
            is_at_root(),
        );
        all.iter()
            .find(|own| (own.0, own.1) == (marker, is_root))
            .map(|own| own.2)
    }

    /// Makes that routine. A program has finitely many instances, so each is kept for good.
    pub fn instantiate(&'static self, description: &Description) -> &'static Routine {
        let routine: &Routine = Box::leak(Box::new(Routine::link(self, description, is_at_root())));
        let mut all = self
            .instances
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        all.push((description.marker, is_at_root(), routine));
        routine
    }
}

pub(super) struct Typed {
    pub name: TypeName,
    pub extent: Extent,
    /// Whether there is a skipped field somewhere in it.
    pub has_secret: bool,
}

/// The types of a function's expressions, and the values of its constants.
pub struct Description {
    marker: &'static str,
    /// The function's own type.
    pub(super) name: TypeName,
    pub(super) types: FxHashMap<usize, Typed>,
    pub(super) constants: FxHashMap<usize, Tape>,
    pub(super) facts: KnownTypes,
}

impl Description {
    /// `marker` is the name of a type that is declared directly in the function.
    pub fn new(marker: &'static str) -> Self {
        let (types, constants, facts) = Default::default();
        Self {
            facts,
            marker,
            name: TypeName::parse(marker).parent(),
            types,
            constants,
        }
    }

    #[allow(missing_docs)]
    pub fn add<T, R: Recorder<T>>(&mut self, node: usize, _: Witness<T>, _: Witness<R>) {
        self.add_named(
            node,
            std::any::type_name::<T>(),
            R::EXTENT,
            &R::recorded_type(),
        );
    }

    fn add_named(&mut self, node: usize, name: &str, extent: Extent, recorded: &RustType) {
        let has_secret: bool = self.facts.learn(recorded);
        self.types.insert(
            node,
            Typed {
                name: TypeName::parse(name),
                has_secret,
                extent,
            },
        );
    }

    #[allow(missing_docs)]
    pub fn add_constant<T, R: Recorder<T>>(&mut self, node: usize, _: Witness<R>, value: &T) {
        let mut encoder: Encoder = Encoder::default();
        if R::EXTENT != Extent::Nothing && R::record(value, &mut encoder).is_some() {
            self.constants.insert(node, encoder.tape);
        }
    }
}
