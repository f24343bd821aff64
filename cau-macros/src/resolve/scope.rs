//! The names in scope, with what lies between each binder and a use.

use std::collections::HashMap;

use proc_macro2::Ident;

use crate::syntax::{Path, plain};

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A `let`, a parameter or a pattern.
    Plain,
    Opened,
    Item(usize),
    /// A binding whose own mistake has been reported.
    Broken,
}

/// How many variables, units and `fn` items are open at some point.
#[derive(Clone, Copy, Default)]
struct Counts {
    variables: usize,
    units: usize,
    items: usize,
}

struct Entry {
    written: Ident,
    /// What the expansions call it.
    binder: Ident,
    source: Source,
    counts: Counts,
    used: bool,
}

#[derive(Clone, Copy)]
pub struct Mark(usize, Counts);

pub struct Found {
    entry: usize,
    pub binder: Ident,
    pub source: Source,
    /// The de Bruijn index.
    pub index: usize,
    pub crosses_unit: bool,
    pub crosses_item: bool,
}

#[derive(Default)]
pub struct Scope {
    entries: Vec<Entry>,
    by_name: HashMap<String, Vec<usize>>,
    counts: Counts,
}

/// Which macro expansion an identifier was written in. Two variables of one name from different
/// expansions are different, and a span's debug form is the only stable way to tell. Where it
/// says nothing, all are the same.
fn expansion(ident: &Ident) -> String {
    let described = format!("{:?}", ident.span());
    described
        .strip_prefix('#')
        .and_then(|rest| rest.split(' ').next())
        .unwrap_or_default()
        .to_owned()
}

pub fn same_variable(left: &Ident, right: &Ident) -> bool {
    plain(left) == plain(right) && expansion(left) == expansion(right)
}

pub fn same_path(left: &Path, right: &Path) -> bool {
    let is_local = left.as_ident().is_some() && !left.is_capitalised();
    left.segments == right.segments
        && left.tokens.to_string() == right.tokens.to_string()
        && (!is_local || expansion(left.last()) == expansion(right.last()))
}

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark(self.entries.len(), self.counts)
    }

    /// Goes back to the mark, and gives the `let!` variables since then that were never used.
    pub fn leave(&mut self, Mark(length, counts): Mark) -> Vec<Ident> {
        self.counts = counts;
        let mut unused: Vec<Ident> = Vec::new();
        for entry in self.entries.drain(length..) {
            let name = plain(&entry.written);
            if entry.source == Source::Opened && !entry.used && !name.starts_with('_') {
                unused.push(entry.binder);
            }
            self.by_name.entry(name).or_default().pop();
        }
        unused
    }

    pub fn enter_unit(&mut self) {
        self.counts.units += 1;
    }

    pub fn enter_item(&mut self) {
        self.counts.items += 1;
    }

    pub fn is_in_item(&self) -> bool {
        self.counts.items > 0
    }

    pub fn bind(&mut self, name: &Ident, source: Source) {
        self.bind_as(name, name, source);
    }

    pub fn bind_as(&mut self, written: &Ident, binder: &Ident, source: Source) {
        self.counts.variables += usize::from(!matches!(source, Source::Item(_)));
        self.by_name
            .entry(plain(written))
            .or_default()
            .push(self.entries.len());
        self.entries.push(Entry {
            written: written.clone(),
            binder: binder.clone(),
            source,
            counts: self.counts,
            used: false,
        });
    }

    pub fn find(&mut self, name: &Ident) -> Option<Found> {
        let is_visible = |entry: &Entry| {
            matches!(entry.source, Source::Item(_)) || expansion(&entry.written) == expansion(name)
        };
        let place = *self
            .by_name
            .get(&plain(name))?
            .iter()
            .rfind(|&&place| is_visible(&self.entries[place]))?;
        let entry = &mut self.entries[place];
        entry.used = true;
        Some(Found {
            entry: place,
            binder: entry.binder.clone(),
            source: entry.source,
            index: self.counts.variables - entry.counts.variables,
            crosses_unit: self.counts.units > entry.counts.units,
            crosses_item: self.counts.items > entry.counts.items,
        })
    }

    /// Says that a use of the variable has been reported, so that its other uses need not be.
    pub fn mark_broken(&mut self, found: &Found) {
        self.entries[found.entry].source = Source::Broken;
    }

    pub fn binds(&mut self, path: &Path) -> bool {
        path.as_ident().and_then(|name| self.find(name)).is_some()
    }
}
