//! Makes a routine of a function's listing and its types: decides for each call whether a replay
//! does it again, or takes its result from the record.

#![allow(
    clippy::wildcard_enum_match_arm,
    reason = "a form that is not named here is copied"
)]

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use cau_syntax::{Form, RETURNED, name_hash};
use rustc_hash::FxHashSet;

use super::assemble::Variant;
use super::listing::{Description, Listing};
use super::resolve::is_iterable;
use super::select::Extent;
use super::type_name::TypeName;
use crate::ops::library::{self, format};
use crate::program::name::is_identifier;
use crate::program::routine::{Sort, Ty};
use crate::program::{Program, shape};
use crate::run::{Tape, Token};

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
    /// Set for an operation on scalars, after which there is nothing to keep.
    pub is_silent: bool,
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
    first_site: u32,
    /// The type that `audit!` first called it by.
    pub(super) callee: OnceLock<&'static str>,
    pub(super) programs: Mutex<Vec<(Variant, Arc<Program>)>>,
}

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
    nodes: Vec<Linked>,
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
            .for_each(|own| linker.comes_from_record(own));
        linker.link(0, false);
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
            callee: OnceLock::new(),
            programs: Mutex::default(),
        }
    }

    pub(super) fn site(&self, node: usize) -> u32 {
        self.first_site.wrapping_add(node as u32)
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

    fn text(&self, node: usize) -> &'static str {
        self.listing.nodes[node].2
    }

    pub fn within(&self, node: usize) -> Range<usize> {
        node..self.ends[node]
    }

    pub fn name(&self, node: usize) -> Option<&TypeName> {
        self.description.types.get(&node).map(|own| &own.name)
    }

    fn extent(&self, node: usize) -> Extent {
        self.description
            .types
            .get(&node)
            .map_or(Extent::Nothing, |own| own.extent)
    }

    pub fn classify(&self, name: &TypeName) -> Ty {
        name.classify(&|path| self.data_types.contains(path))
    }

    /// What a replay knows the node's value to be.
    pub fn ty(&self, node: usize) -> Ty {
        let name: Option<&TypeName> = self.name(node).filter(|_| !self.is_unknown[node]);
        name.map_or(Ty::of(Sort::Opaque), |name| self.classify(name))
    }

    pub fn is_quiet(&self, node: usize) -> bool {
        matches!(self.nodes[node].action, Action::Keep)
    }

    pub fn is_function(&self, node: usize) -> bool {
        let is_named: bool = self.form(node) == Form::Path
            && !self.is_unknown[node]
            && self.nodes[node].constant.is_none();
        is_named || self.form(node) == Form::Closure || self.ty(node).sort == Sort::Function
    }

    fn refuse(&mut self, node: usize, cause: &str) {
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

    fn comes_from_record(&mut self, node: usize) {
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
            Form::For => Some(self.iteration(node)),
            Form::Try => Some(self.conversion(node)),
            Form::Call => self.path_call(node),
            Form::Macro => Some(self.macro_call(node)),
            Form::Apply if self.is_function(all[0]) => Some(String::new()),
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
    }

    /// The forms that need no decision of their own.
    fn follow(&mut self, node: usize, is_peeked: bool) {
        let (form, all): (Form, Vec<usize>) = (self.form(node), self.children[node].clone());
        let tails: &[usize] = match form {
            Form::Borrow | Form::BorrowMut | Form::Deref | Form::Block | Form::Arm => {
                &all[all.len().saturating_sub(1)..]
            }
            Form::If | Form::Match => &all[1..],
            _ => &[],
        };
        self.is_unknown[node] |= tails.iter().any(|&own| self.is_unknown[own]);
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

    fn changes_variable(&mut self, node: usize, place: usize) {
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
        if let Some(listing) = self.audited(name.last(), name.owner().as_ref(), Some(&name), None) {
            self.nodes[node].action = Action::Call(listing);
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
            Some(if is_variant {
                format!("new {last}")
            } else {
                "new Opaque".into()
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
            return self.text(node).into();
        }
        if self.ty(items).sort != Sort::Opaque
            && self.name(node).is_some_and(TypeName::lends_mutably)
        {
            self.refuse(node, "a loop changes items in an order that is not fixed; use a `BTreeMap`, or go through its keys");
        }
        self.nodes[node].action = Action::Answer;
        format!("{} host", self.text(node))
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

    fn standard_call(
        &mut self,
        node: usize,
        name: &str,
        owner: &Ty,
        operands: &[usize],
    ) -> Option<String> {
        let row = self.standard(node, name, owner, operands)?;
        if row.signature.ends_with(" a") {
            self.nodes[node].action = Action::Answer;
        } else {
            self.nodes[node].is_silent =
                owner.sort.is_number() && operands.iter().all(|&own| self.ty(own).sort.is_number());
        }
        if row.signature.starts_with(['m', 'p']) || self.form(node) == Form::Compound {
            self.changes_variable(node, operands[0]);
        }
        Some(format!("std {name} {owner} {}", self.ty(node)))
    }

    fn method(&mut self, node: usize, is_peeked: bool) -> String {
        let (form, all): (Form, Vec<usize>) = (self.form(node), self.children[node].clone());
        let name: &str = self.text(node).trim_end_matches(" +");
        let audited: Option<&Listing> = self
            .audited_method(form, name, &all)
            .filter(|_| form != Form::Index);
        // A literal that is cast has the type that it is cast to.
        let owner: Ty = match self.name(all[0]) {
            None if self.nodes[all[0]]
                .text
                .as_deref()
                .is_some_and(|own| own.starts_with('f')) =>
            {
                Ty::of(Sort::F64)
            }
            None if form == Form::Cast => Ty::of(Sort::Int(cau_syntax::IntType::I128)),
            None | Some(_) => self.ty(all[0]),
        };
        if let Some(text) = audited
            .is_none()
            .then(|| self.standard_call(node, name, &owner, &all))
            .flatten()
        {
            return text;
        } else if form == Form::Index && !is_peeked {
            self.refuse(node, "an index goes into a value that a replay cannot look into; bind the value and the index with `let` first, or call a method");
        }
        let owner: Option<TypeName> = self.name(all[0]).cloned();
        let text: String = self.host(
            node,
            name,
            &all,
            Some((owner, None)).filter(|_| form != Form::Index),
        );
        if let Some(listing) = audited {
            self.calls(node, listing);
        } else if form == Form::Index {
            self.nodes[node].action = Action::Keep;
        }
        text
    }

    fn calls(&mut self, node: usize, listing: &'static Listing) {
        (self.nodes[node].action, self.is_unknown[node]) = (Action::Call(listing), false);
    }

    fn path_call(&mut self, node: usize) -> Option<String> {
        let (callee, all): (usize, Vec<usize>) = (node + 1, self.children[node][1..].to_vec());
        self.nodes[node].children -= 1;
        let name: TypeName = self.name(callee)?.peeled().clone();
        match self.text(node) {
            "new" => return Some(format!("new {}", name.last())),
            "Box" => return Some("std Box std _".into()),
            _ => {}
        }
        let audited: Option<&Listing> =
            self.audited(name.last(), name.owner().as_ref(), Some(&name), Some(&all));
        let standard = self.standard_path(&name).filter(|_| audited.is_none());
        if let Some(text) =
            standard.and_then(|(owner, name)| self.standard_call(node, name, &owner, &all))
        {
            return Some(text);
        }
        let text: String = self.host(
            node,
            self.text(callee),
            &all,
            Some((name.owner(), Some(name.clone()))),
        );
        audited
            .into_iter()
            .for_each(|listing| self.calls(node, listing));
        Some(text)
    }

    fn macro_call(&mut self, node: usize) -> String {
        let all: Vec<usize> = self.children[node].clone();
        let types: Ty = Ty {
            sort: Sort::Tuple,
            arguments: all.iter().map(|&own| self.ty(own)).collect(),
        };
        match self.text(node).strip_prefix("format ") {
            Some(template)
                if format::is_replayed(template)
                    && types.arguments.iter().all(|own| own.sort.is_scalar()) =>
            {
                format!("std format std {types} {template}")
            }
            Some(_) => self.host(node, "format", &all, None),
            None => self.host(node, self.text(node).trim_end_matches(" +"), &all, None),
        }
    }

    /// `callee` is the owner and the path of what is called, if that may turn out to be audited.
    fn host(
        &mut self,
        node: usize,
        name: &str,
        operands: &[usize],
        callee: Option<(Option<TypeName>, Option<TypeName>)>,
    ) -> String {
        let last: &str = name.rsplit("::").next().unwrap_or(name);
        let may_be_audited: bool = callee.is_some() && !super::listing::named(last).is_empty();
        let is_known = |own: &usize| !matches!(self.ty(*own).sort, Sort::Opaque | Sort::Function);
        let is_changed_within = |closure: &usize| {
            let is_outer = |change: &(usize, usize)| {
                self.within(*closure).contains(&change.0) && change.1 < *closure
            };
            self.form(*closure) == Form::Closure && self.changes.iter().any(is_outer)
        };
        if may_be_audited {
            // The run decides, and a replay fails if this was a host call after all.
        } else if self.name(node).is_some_and(TypeName::lends_mutably)
            && operands.first().is_some_and(is_known)
        {
            self.refuse(node, &format!("`{name}` lends out part of a recorded value, whose changes would be lost; put `#[audited]` on it, or change the value directly"));
        } else if operands.iter().any(is_changed_within) {
            self.refuse(node, &format!("`{name}` is not audited, and gets a closure that changes a variable; put `#[audited]` on it, or write a loop"));
        }
        if !may_be_audited {
            self.comes_from_record(node);
        }
        self.nodes[node].action = callee.map_or(Action::Answer, |own| Action::Host(Box::new(own)));
        let has_changes: bool = name != "format" && self.text(node).ends_with(" +");
        format!("{} {name}", if has_changes { "host+" } else { "host" })
    }
}
