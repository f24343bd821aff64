//! Makes a routine of a function's listing and its types: decides for each call whether a replay
//! does it again, or takes its result from the record.

#![allow(
    clippy::wildcard_enum_match_arm,
    reason = "a form that is not named here is copied"
)]

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use cau_syntax::{Form, IntType, RETURNED, name_hash};
use rustc_hash::FxHashSet;

use super::facts::KnownTypes;
use super::listing::{Description, Listing};
use super::quiet::{Confirmation, Quietness};
use super::resolve::{is_hashed, is_iterable};
use super::routine::{Action, Linked, Routine};
use super::select::Extent;
use super::type_name::TypeName;
use crate::ops::library;
use crate::program::name::is_identifier;
use crate::program::routine::{Sort, Ty};
use crate::program::shape;
use crate::run::Token;

pub(super) struct Linker<'l> {
    listing: &'static Listing,
    description: &'l Description,
    pub children: Vec<Vec<usize>>,
    /// The node after each one's last descendant.
    ends: Vec<usize>,
    data_types: FxHashSet<String>,
    /// Set where a replay lacks the value although its type is one that it knows.
    pub is_unknown: Vec<bool>,
    /// Each node that changes a variable, with that variable's binder.
    changes: Vec<(usize, usize)>,
    pub nodes: Vec<Linked>,
    refusal: Option<String>,
    path: String,
}

impl Routine {
    /// With `may_be_root`, its arguments may come from a record and not from another routine.
    pub(super) fn link(
        listing: &'static Listing,
        description: &Description,
        may_be_root: bool,
    ) -> Self {
        let owner: Option<TypeName> = description.name.owner();
        let owner: Option<&str> = owner
            .as_ref()
            .map(|own| own.peeled().last())
            .filter(|own| is_identifier(own));
        let path: String = owner.map_or(listing.name.into(), |owner| {
            format!("{owner}::{}", listing.name)
        });
        let count: usize = listing.nodes.len();
        let mut linker: Linker<'_> = Linker {
            listing,
            description,
            children: vec![Vec::new(); count],
            ends: vec![0; count],
            data_types: FxHashSet::default(),
            is_unknown: vec![false; count],
            changes: Vec::new(),
            nodes: (0..count).map(|_| Linked::default()).collect(),
            refusal: None,
            path,
        };
        for typed in description.types.values() {
            match typed.extent {
                Extent::All => typed.name.paths(&mut linker.data_types),
                Extent::AllButError => typed
                    .name
                    .peeled()
                    .arguments()
                    .iter()
                    .take(1)
                    .for_each(|own| own.paths(&mut linker.data_types)),
                Extent::Variant | Extent::Nothing => {}
            }
        }
        linker.read(0);
        (1..listing.nodes[0].1 as usize)
            .filter(|_| may_be_root)
            .for_each(|own| linker.is_unknown[own] = linker.extent(own) == Extent::Nothing);
        linker.link(0, false);
        let takes_data: bool =
            (1..listing.nodes[0].1 as usize).all(|own| linker.extent(own) == Extent::All);
        let Linker {
            nodes,
            refusal,
            path,
            ..
        } = linker;
        let (name, first_site) = (description.name.clone(), name_hash(&path) as u32);
        Self {
            listing,
            name,
            path,
            nodes,
            refusal,
            first_site,
            has_secrets: description.facts.hidden(None).any(|own| own.is_skipped),
            takes_data,
            quietness: Quietness::new(),
            callee: OnceLock::new(),
            programs: Mutex::default(),
        }
    }
}

impl Linker<'_> {
    fn read(&mut self, node: usize) -> usize {
        let mut next: usize = node + 1;
        for _ in 0..self.listing.nodes[node].1 {
            self.children[node].push(next);
            next = crate::base::heap::deeper(|| self.read(next));
        }
        self.ends[node] = next;
        next
    }

    pub fn form(&self, node: usize) -> Form {
        self.listing.nodes[node].0
    }

    pub fn text(&self, node: usize) -> &'static str {
        self.listing.nodes[node].2
    }

    /// The macro's marks follow the first word of a node's text.
    pub fn has_flag(&self, node: usize, flag: &str) -> bool {
        self.text(node)
            .lines()
            .take(1)
            .flat_map(|own| own.split(' ').skip(1))
            .any(|own| own == flag)
    }

    pub fn word(&self, node: usize) -> &'static str {
        self.text(node)
            .split([' ', '\n'])
            .next()
            .unwrap_or_default()
    }

    pub fn is_awaited(&self, call: usize) -> bool {
        self.form(call - 1) == Form::Await && self.text(call - 1).is_empty()
    }

    pub fn facts(&self) -> &KnownTypes {
        &self.description.facts
    }

    pub fn holds_secret(&self, node: usize) -> bool {
        self.description
            .types
            .get(&node)
            .is_some_and(|own| own.has_secret)
    }

    pub fn within(&self, node: usize) -> Range<usize> {
        node..self.ends[node]
    }

    pub fn name(&self, node: usize) -> Option<&TypeName> {
        self.description.types.get(&node).map(|own| &own.name)
    }

    pub fn extent(&self, node: usize) -> Extent {
        self.description
            .types
            .get(&node)
            .map_or(Extent::Nothing, |own| own.extent)
    }

    pub fn classify(&self, name: &TypeName) -> Ty {
        name.classify(&|path| self.data_types.contains(path) || self.facts().has(path))
    }

    /// What a replay knows the node's value to be.
    pub fn ty(&self, node: usize) -> Ty {
        let name: Option<&TypeName> = self.name(node).filter(|_| !self.is_unknown[node]);
        name.map_or(Ty::of(Sort::Opaque), |name| self.classify(name))
    }

    pub fn is_quiet(&self, node: usize) -> bool {
        matches!(self.nodes[node].action, Action::Keep)
    }

    pub fn changes_outer(&self, closure: usize) -> bool {
        let is_outer = |change: &(usize, usize)| {
            self.within(closure).contains(&change.0) && change.1 < closure
        };
        self.form(closure) == Form::Closure && self.changes.iter().any(is_outer)
    }

    /// Whether a call of this closure may call the host or change a variable.
    pub fn has_effects(&self, closure: usize) -> bool {
        let is_effect = |node: usize| {
            matches!(self.nodes[node].action, Action::Answer | Action::Host(_))
                || matches!(self.form(node), Form::Apply | Form::BorrowMut)
        };
        self.changes_outer(closure) || self.within(closure).any(is_effect)
    }

    pub fn is_function(&self, node: usize) -> bool {
        let is_named: bool = self.form(node) == Form::Path
            && !self.is_unknown[node]
            && self.nodes[node].constant.is_none();
        is_named || self.form(node) == Form::Closure || self.ty(node).sort == Sort::Function
    }

    pub fn refuse(&mut self, node: usize, cause: &str) {
        let line: u32 = self.listing.nodes[node].3;
        self.refusal.get_or_insert_with(|| {
            format!("`{}` cannot be audited: on line {line}, {cause}", self.path)
        });
    }

    fn binder(&self, variable: usize) -> Option<usize> {
        self.text(variable).split([' ', '#']).nth(1)?.parse().ok()
    }

    /// The variable or constant that a place is part of.
    fn root(&self, mut node: usize) -> usize {
        while matches!(
            self.form(node),
            Form::Field | Form::Index | Form::Deref | Form::Peek | Form::Poke | Form::BorrowMut
        ) {
            node = self.children[node][0];
        }
        node
    }

    pub fn comes_from_record(&mut self, node: usize) {
        if self.extent(node) == Extent::Nothing && self.ty(node).sort.is_scalar() {
            self.refuse(node, "a value of a generic type cannot be recorded; add the bound `cau::Data` to that type");
        }
        self.is_unknown[node] = self.extent(node) == Extent::Nothing;
    }

    fn link(&mut self, node: usize, is_peeked: bool) {
        let (form, text, all): (Form, &str, Vec<usize>) = (
            self.form(node),
            self.text(node),
            self.children[node].clone(),
        );
        if form == Form::Let {
            // A variable is as unknown as its value, and is read after that.
            all[1..]
                .iter()
                .chain(&all[..1])
                .for_each(|&child| self.link(child, false));
            self.is_unknown[all[0]] = all.get(1).is_some_and(|&value| self.is_unknown[value]);
        } else {
            let is_path: bool = matches!(form, Form::Peek | Form::Poke)
                || is_peeked && matches!(form, Form::Field | Form::Index | Form::Deref);
            for (place, &child) in all.iter().enumerate().skip((form == Form::Call).into()) {
                crate::base::heap::deeper(|| self.link(child, is_path && place == 0));
            }
        }
        self.nodes[node].children = all.len() as u32;
        self.nodes[node].text = match form {
            Form::Function => Some(self.path.clone()),
            Form::Var | Form::BindPattern => Some(self.variable(node)),
            Form::Literal => Some(self.literal(node)),
            Form::Peek | Form::Poke => self.peek(node),
            Form::Path => self.path(node),
            Form::Struct => Some(self.construction(node)),
            Form::Range if text == "a.." => Some(match self.ty(all[0]).sort {
                Sort::Int(int) if int != IntType::Usize => format!("{text} {}", int.name()),
                _ => text.into(),
            }),
            Form::For => Some(self.iteration(node)),
            Form::Try => Some(self.conversion(node)),
            Form::Call => self.path_call(node),
            Form::Macro => Some(self.macro_call(node)),
            Form::Await if !text.is_empty() => Some(self.host(node, "await", &all, None)),
            Form::Async => Some(String::new()),
            Form::Assert => Some(format!(
                "{}{}",
                self.word(node),
                if self.has_flag(node, "host") {
                    " host"
                } else {
                    ""
                }
            )),
            Form::Apply if self.is_function(all[0]) && !self.is_awaited(node) => {
                Some(String::new())
            }
            Form::Apply => Some(self.host(node, "call", &all, None)),
            Form::Method
            | Form::Infix
            | Form::Prefix
            | Form::Compound
            | Form::Index
            | Form::Cast => Some(self.method(node, is_peeked)),
            _ => {
                self.follow(node, is_peeked);
                Some(text.into())
            }
        };
        self.keep_hidden(node, is_peeked);
    }

    /// The forms that need no decision of their own.
    fn follow(&mut self, node: usize, is_peeked: bool) {
        let (form, all): (Form, Vec<usize>) = (self.form(node), self.children[node].clone());
        let tails: &[usize] = match form {
            Form::Borrow
            | Form::BorrowMut
            | Form::Deref
            | Form::Block
            | Form::Arm
            | Form::Await => &all[all.len().saturating_sub(1)..],
            Form::If | Form::Match => &all[1..],
            _ => &[],
        };
        self.is_unknown[node] |= tails.iter().any(|&own| self.is_unknown[own]);
        if matches!(form, Form::Assign | Form::BorrowMut) {
            self.writes_json(all[0]);
        }
        let matched: Option<(usize, usize)> = match (form, &all[..]) {
            (Form::Let | Form::Test, &[pattern, value, ..])
            | (Form::Matches, &[value, pattern, ..]) => Some((value, pattern)),
            (Form::Match, &[value, arm, ..]) => Some((value, arm + 1)),
            _ => None,
        };
        let is_opaque = |own: &Self, value: usize| {
            own.name(value).is_some() && own.ty(value).sort == Sort::Opaque
        };
        if let Some((value, pattern)) = matched
            && is_opaque(self, value)
            && !matches!(self.form(pattern), Form::BindPattern | Form::AnyPattern)
        {
            self.refuse(node, "a pattern looks into a value that is not recorded; derive `cau::Data` for its type, or match it in a function that is not audited");
        } else if form == Form::Field && !is_peeked && is_opaque(self, all[0]) {
            self.refuse(node, "a field is read from a value that is not recorded; derive `cau::Data` for its type, or bind the value with `let` first");
        } else if matches!(form, Form::Tuple | Form::Array)
            && all.iter().any(|&own| {
                self.is_unknown[own]
                    && self
                        .name(own)
                        .is_some_and(|name| self.classify(name).sort == Sort::Iterator)
            })
        {
            self.refuse(node, "an iterator from a function that is not audited is put into a tuple or an array; give it a `let` of its own");
        } else if form == Form::Assign {
            self.changes_variable(node, all[0]);
        } else if form == Form::Repeat && self.text(node).is_empty() {
            let length: usize = self
                .name(node)
                .and_then(TypeName::array_length)
                .unwrap_or(0);
            self.nodes[all[1]].text = Some(format!("int {length}"));
        }
    }

    pub fn changes_variable(&mut self, node: usize, place: usize) {
        self.changes
            .extend(self.binder(self.root(place)).map(|binder| (node, binder)));
    }

    fn variable(&mut self, node: usize) -> String {
        let (text, binder): (&str, usize) = (self.text(node), self.binder(node).unwrap_or(node));
        self.is_unknown[node] = self.is_unknown[binder] || self.text(binder).ends_with(" skip");
        let (name, rest): (&str, &str) = text.split_once('#').unwrap_or((text, ""));
        let mode: &str = rest
            .trim_end_matches(" skip")
            .split_once(' ')
            .map_or("", |own| own.1);
        format!("{name} {mode}").trim_end().into()
    }

    /// A number's type is its witness's, or else the one that it is cast to.
    fn literal(&self, node: usize) -> String {
        let Some(digits) = self.text(node).strip_prefix("number ") else {
            return self.text(node).into();
        };
        let is_narrow: bool = self
            .ty(if self.name(node).is_some() {
                node
            } else {
                node - 1
            })
            .sort
            == Sort::F32;
        let is_float: bool =
            matches!(self.ty(node).sort, Sort::F32 | Sort::F64) || digits.contains(['.', 'e', 'E']);
        format!(
            "{} {digits}",
            if !is_float {
                "int"
            } else if is_narrow {
                "f32"
            } else {
                "f64"
            }
        )
    }

    fn peek(&mut self, node: usize) -> Option<String> {
        let root: usize = self.root(node);
        let is_known: bool = self.extent(root) == Extent::All && !self.is_unknown[root];
        if !is_known && self.form(node) == Form::Peek {
            self.nodes[node].action = Action::Answer;
            self.is_unknown[node] =
                self.extent(node) == Extent::Nothing && self.ty(root).sort != Sort::Tuple;
        }
        (!is_known).then(String::new)
    }

    fn path(&mut self, node: usize) -> Option<String> {
        let written: &str = self.text(node);
        let last: &str = written.rsplit("::").next().unwrap_or(written);
        if let Some(value) = self.description.constants.get(&node) {
            if let (Some(Token::Data(name, 0)), true) = (
                value.get(0),
                last.contains(char::is_lowercase) || value.get(0) == Some(Token::Data(last, 0)),
            ) {
                return Some(format!("new {name}"));
            }
            self.nodes[node].constant = Some(value.clone());
            return Some(written.into());
        }
        let Some(name) = self.name(node).map(TypeName::peeled).cloned() else {
            return Some(format!("new {last}"));
        };
        if let Some(listing) =
            self.audited(node, name.last(), name.owner().as_ref(), Some(&name), None)
        {
            // No tap follows a function that is only named.
            (self.nodes[node].action, self.nodes[node].confirmation) =
                (Action::Call(listing), Confirmation::by_path());
            return Some(format!("host {}", listing.name));
        }
        // Only operations that need no more than their owner's type can stand without a call.
        let standard = self.standard_path(&name).and_then(|(owner, name)| {
            let row = library::row(owner.sort, library::find(owner.sort, name, None)?)?;
            let from: Option<Ty> = (name == "from")
                .then(|| owner.clone())
                .filter(|own| own.sort == Sort::Text);
            let is_simple: bool =
                owner.sort.is_scalar() && ["v", "vp", "vn", "vp e", "v S"].contains(&row.signature);
            (is_simple || from.is_some()).then(|| {
                format!(
                    "std {name} {owner} {}",
                    from.unwrap_or(Ty::of(Sort::Opaque))
                )
            })
        });
        let is_variant: bool =
            last.starts_with(char::is_uppercase) && last.contains(char::is_lowercase);
        self.is_unknown[node] = standard.is_none() && !is_variant;
        standard.or_else(|| {
            Some(if name.is_from(&["serde_json"]) && is_variant {
                format!("new {}", name.variant())
            } else if is_variant {
                format!("new {last}")
            } else {
                format!(
                    "host {}",
                    if written.is_empty() {
                        "_constant"
                    } else {
                        written
                    }
                )
            })
        })
    }

    /// `Self` goes by its type's name.
    fn construction(&self, node: usize) -> String {
        let text: &str = self.text(node);
        let own: Option<&TypeName> = self
            .name(node)
            .filter(|_| shape::constructor(text) == "Self");
        own.map_or(text.into(), |name| {
            text.replacen("Self", name.peeled().last(), 1)
        })
    }

    fn iteration(&mut self, node: usize) -> String {
        let items: usize = self.children[node][1];
        if is_iterable(&self.ty(items)) {
            return self.word(node).into();
        } else if is_hashed(&self.ty(items)) {
            self.nodes[node].is_ordered = true;
            return format!(
                "{} {}",
                self.word(node),
                if self.ty(items).sort == Sort::HashMap {
                    "entries"
                } else {
                    "items"
                }
            );
        } else if self.extent(items) == Extent::All
            && !self.is_unknown[items]
            && self.name(node).is_some_and(TypeName::lends_mutably)
        {
            self.refuse(node, "a loop changes the items of a type that a replay cannot go through; go through its list or map");
        }
        self.nodes[node].action = Action::Answer;
        format!("{} host", self.word(node))
    }

    fn conversion(&mut self, node: usize) -> String {
        let error = |own: usize| {
            self.name(own)
                .and_then(|name| name.peeled().arguments().get(1))
        };
        let (Some(from), Some(to)) = (error(self.children[node][0]), error(node + RETURNED)) else {
            return String::new();
        };
        if from == to
            || [from, to]
                .iter()
                .all(|own| self.classify(own).sort == Sort::Text)
        {
            return String::new();
        }
        self.nodes[node].action = match self.audited_conversion(from, to) {
            Some(listing) => Action::Call(listing),
            None if self.extent(node + RETURNED) == Extent::All
                || self.classify(to).sort != Sort::Opaque =>
            {
                Action::Answer
            }
            None => return "opaque".into(),
        };
        "host from".into()
    }
}
