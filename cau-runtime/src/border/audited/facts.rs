//! What the derive says of the users' types that a function handles.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::future::Pause;
use super::type_name::TypeName;
use crate::program::rust_type::{Facts, Fields, Head, HiddenField, RustType};

struct Known {
    facts: Facts,
    has_secret: bool,
    variants: OnceLock<Option<Vec<&'static str>>>,
}

/// By their paths.
#[derive(Default)]
pub(super) struct KnownTypes(FxHashMap<String, Known>);

impl KnownTypes {
    /// Adds those within a type, and says whether one of them has a skipped field.
    pub fn learn(&mut self, own: &RustType) -> bool {
        let mut has_secret: bool = false;
        own.arguments
            .iter()
            .for_each(|inner| has_secret |= self.learn(inner));
        let Head::Derived(list) = own.head else {
            return has_secret;
        };
        let mut fields: Fields = Fields::default();
        list(&mut fields);
        let path: String = TypeName::parse(fields.1.type_name).path();
        if let Some(known) = self.0.get(&path) {
            return known.has_secret;
        }
        has_secret = fields.1.hidden.iter().any(|field| field.is_skipped);
        self.0.insert(
            path.clone(),
            Known {
                facts: fields.1,
                has_secret,
                variants: OnceLock::new(),
            },
        );
        Fields::of(list, None).for_each(|(_, inner)| has_secret |= self.learn(&inner));
        self.0
            .entry(path)
            .and_modify(|known| known.has_secret = has_secret);
        has_secret
    }

    pub fn has(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    /// The skipped and converted fields of one type, or of all.
    pub fn hidden(&self, of: Option<&TypeName>) -> impl Iterator<Item = &HiddenField> {
        let path: Option<String> = of.map(|own| own.peeled().path());
        let known = self
            .0
            .iter()
            .filter(move |own| path.as_ref().is_none_or(|path| path == own.0));
        known.flat_map(|own| &own.1.facts.hidden)
    }

    /// For an enum whose `==` tells exactly its variants apart, those from the least, if it has an
    /// order. Only its own operators can say, so they run once on each pair.
    pub fn variants(&self, of: &TypeName) -> Option<&[&'static str]> {
        let known: &Known = self.0.get(&of.peeled().path())?;
        let compare = || {
            let _pause: Pause = Pause::new();
            std::panic::catch_unwind(known.facts.variants?).ok()?
        };
        known.variants.get_or_init(compare).as_deref()
    }
}
