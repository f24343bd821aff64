//! Links each call: to the library, to another routine, or to the host.

use cau_syntax::Form;

use super::link::Linker;
use super::listing::Listing;
use super::quiet::Confirmation;
use super::resolve::is_hashed;
use super::routine::Action;
use super::select::Extent;
use super::type_name::{TypeName, is_plain, is_whole};
use crate::ops::library::format;
use crate::program::routine::{Sort, Ty};

impl Linker<'_> {
    fn standard_call(
        &mut self,
        node: usize,
        name: &str,
        owner: &Ty,
        operands: &[usize],
    ) -> Option<String> {
        let row = self.standard(node, name, owner, operands)?;
        let has = |condition: char| {
            row.signature
                .split_once(' ')
                .is_some_and(|own| own.1.contains(condition))
        };
        let has_own_keys: bool =
            (is_hashed(owner) || owner.sort == Sort::Entry) && !is_plain(owner.argument(0));
        let looks_up: bool =
            row.letters().contains(&b'y') || owner.sort == Sort::Entry || name == "len";
        let is_confirmed: bool = has_own_keys
            && looks_up
            && self.extent(node) == Extent::All
            && self.form(node) == Form::Method;
        (self.nodes[node].has_changes, self.nodes[node].is_ordered) =
            (has('U'), has('o') && is_hashed(owner));
        if has('a') || has('U') || is_confirmed {
            self.nodes[node].action = Action::Answer;
        } else {
            self.nodes[node].is_silent =
                owner.sort.is_number() && operands.iter().all(|&own| self.ty(own).sort.is_number());
        }
        let ranks: String = if has('V') {
            self.ranks(operands[0])
                .iter()
                .map(|own| format!(" {own}"))
                .collect()
        } else {
            String::new()
        };
        if row.signature.starts_with(['m', 'p']) || self.form(node) == Form::Compound {
            self.changes_variable(node, operands[0]);
        }
        Some(format!(
            "std{} {name} {owner} {}{ranks}",
            if is_confirmed { "=" } else { "" },
            self.ty(node)
        ))
    }

    pub(super) fn method(&mut self, node: usize, is_peeked: bool) -> String {
        let (form, all): (Form, Vec<usize>) = (self.form(node), self.children[node].clone());
        let name: &str = self.word(node);
        let audited: Option<&Listing> = self
            .audited_method(node, name, &all)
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
            None | Some(_) => self.span_of_number(node, self.ty(all[0])),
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
        self.nodes[node].may_enter = true;
    }

    pub(super) fn path_call(&mut self, node: usize) -> Option<String> {
        let (callee, all): (usize, Vec<usize>) = (node + 1, self.children[node][1..].to_vec());
        self.nodes[node].children -= 1;
        let name: TypeName = self.name(callee)?.peeled().clone();
        match self.text(node) {
            "new" => return Some(format!("new {}", name.variant())),
            "Box" => return Some("std Box std _".into()),
            _ => {}
        }
        let audited: Option<&Listing> = self.audited(
            node,
            name.last(),
            name.owner().as_ref(),
            Some(&name),
            Some(&all),
        );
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
        if name.owner().is_none() {
            self.nodes[node].confirmation = Confirmation::by_path();
        }
        Some(text)
    }

    pub(super) fn macro_call(&mut self, node: usize) -> String {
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
            Some(template) => format!("{} {template:?}", self.host(node, "format", &all, None)),
            None => {
                let tokens: &str = self.text(node).split_once('\n').map_or("", |own| own.1);
                format!("{} {tokens}", self.host(node, self.word(node), &all, None))
                    .trim_end()
                    .into()
            }
        }
    }

    /// Whether the operand lends a recorded value mutably, and is no place that a tap can read again.
    fn lends_unseen(&self, operand: usize) -> bool {
        let is_lent: bool =
            self.name(operand).is_some_and(TypeName::lends_mutably) && is_whole(&self.ty(operand));
        let place: usize = if self.form(operand) == Form::BorrowMut {
            operand + 1
        } else {
            operand
        };
        let is_temporary: bool = place != operand
            && !matches!(self.form(place), Form::Index | Form::Field | Form::Deref);
        is_lent && !is_temporary && !matches!(self.form(place), Form::Var | Form::Peek | Form::Poke)
    }

    /// `callee` is the owner and the path of what is called, if that may turn out to be audited.
    pub(super) fn host(
        &mut self,
        node: usize,
        name: &str,
        operands: &[usize],
        callee: Option<(Option<TypeName>, Option<TypeName>)>,
    ) -> String {
        let last: &str = name.rsplit("::").next().unwrap_or(name);
        let may_be_audited: bool = callee.is_some() && !super::listing::named(last).is_empty();
        let is_known = |own: &usize| !matches!(self.ty(*own).sort, Sort::Opaque | Sort::Function);
        // An iterator takes its closures along.
        let is_changed_within = |&operand: &usize| {
            self.changes_outer(operand)
                || self.name(operand).is_some_and(TypeName::has_closure)
                    && self.within(operand).any(|own| self.changes_outer(own))
        };
        if may_be_audited {
            // The run decides, and a replay fails if this was a host call after all.
        } else if self.name(node).is_some_and(TypeName::lends_mutably)
            && operands.first().is_some_and(is_known)
        {
            self.refuse(node, &format!("`{name}` lends out part of a recorded value, whose changes would be lost; put `#[audited]` on it, or change the value directly"));
        } else if operands.iter().any(|&own| self.lends_unseen(own)) {
            self.refuse(node, &format!("`{name}` is not audited, and may change a value that cannot be read again after it; bind that `&mut` with `let` first"));
        } else if operands.iter().any(is_changed_within) {
            self.refuse(node, &format!("`{name}` is not audited, and gets a closure that changes a variable; put `#[audited]` on it, or write a loop"));
        }
        if !may_be_audited {
            self.comes_from_record(node);
        }
        self.nodes[node].action = callee.map_or(Action::Answer, |own| Action::Host(Box::new(own)));
        let has_changes: bool = !self.text(node).starts_with("format ") && self.has_flag(node, "+");
        let is_generic = |own: &&Listing| own.is_async && own.description().is_none();
        (self.nodes[node].has_changes, self.nodes[node].may_enter) = (
            has_changes,
            may_be_audited && super::listing::named(last).iter().any(is_generic),
        );
        format!("{} {name}", if has_changes { "host+" } else { "host" })
    }
}
