//! Keeps skipped fields out of records, and a replay away from converted ones.

#![allow(
    clippy::wildcard_enum_match_arm,
    reason = "any other form is a use that is refused"
)]

use cau_syntax::Form;

use super::link::Linker;
use super::routine::Action;
use super::type_name::TypeName;
use crate::program::routine::Sort;
use crate::program::rust_type::HiddenField;
use crate::program::shape;

/// The methods whose result is as secret as their receiver.
const HANDING_ON: [&str; 12] = [
    "as_bytes",
    "as_deref",
    "as_ref",
    "as_slice",
    "as_str",
    "borrow",
    "clone",
    "expose_secret",
    "into",
    "to_owned",
    "to_string",
    "to_vec",
];

impl Linker<'_> {
    /// To be called once the node is linked.
    pub(super) fn keep_hidden(&mut self, node: usize, is_peeked: bool) {
        if self.facts().hidden(None).next().is_none() {
            return;
        }
        if let Some(HiddenField {
            constructor,
            name,
            is_skipped,
        }) = self.misused(node, is_peeked)
        {
            let kind: &str = if is_skipped { "skipped" } else { "converted" };
            let cause: String = format!(
                "the {kind} field `{name}` of `{constructor}` can only be handed to a function that is not audited; do this in one"
            );
            self.refuse(node, &cause);
        }
        let read: Option<HiddenField> = self.reached(node);
        if let (Some(field), false) = (read, self.form(node) == Form::Poke) {
            (self.is_unknown[node], self.nodes[node].is_secret) = (true, field.is_skipped);
            // From a handle, a converted field is read like any other.
            if self.form(node) == Form::Peek
                && (field.is_skipped || self.nodes[node].text.is_none())
            {
                (self.nodes[node].text, self.nodes[node].action) =
                    (Some("opaque".into()), Action::Keep);
            }
        }
        let operands = (0..)
            .zip(self.operands(node))
            .filter(|own| self.nodes[*own.1].is_secret);
        self.nodes[node].secret_operands = operands.map(|own| own.0).collect();
    }

    fn operands(&self, node: usize) -> &[usize] {
        &self.children[node][usize::from(self.form(node) == Form::Call)..]
    }

    /// The hidden field that the node's value is.
    fn reached(&self, node: usize) -> Option<HiddenField> {
        let first: usize = *self.children[node].first()?;
        match self.form(node) {
            Form::Field => self
                .facts()
                .hidden(Some(self.name(first)?))
                .find(|own| own.name == self.text(node))
                .copied(),
            Form::Peek | Form::Poke | Form::Borrow | Form::BorrowMut | Form::Deref => {
                self.reached(first)
            }
            Form::Method
                if HANDING_ON.contains(&self.word(node)) && self.nodes[first].is_secret =>
            {
                self.reached(first)
            }
            _ => None,
        }
    }

    fn misused(&self, node: usize, is_peeked: bool) -> Option<HiddenField> {
        let (form, text): (Form, &str) = (
            self.form(node),
            self.nodes[node].text.as_deref().unwrap_or_default(),
        );
        let all = || self.facts().hidden(None).copied();
        let is_bound = |index: usize| {
            self.children[node]
                .get(index)
                .is_some_and(|&own| !matches!(self.form(own), Form::AnyPattern | Form::RestPattern))
        };
        let has_rest: bool = self.children[node]
            .iter()
            .any(|&own| self.form(own) == Form::RestPattern);
        let is_named = |own: &HiddenField| match form {
            Form::Struct | Form::FieldsPattern if own.constructor == shape::constructor(text) => {
                shape::fields(text)
                    .position(|name| name == own.name)
                    .is_some_and(is_bound)
            }
            Form::VariantPattern if own.constructor == text && has_rest => {
                (0..self.children[node].len()).any(is_bound)
            }
            Form::VariantPattern if own.constructor == text => own.name.parse().is_ok_and(is_bound),
            Form::Call => text.strip_prefix("new ") == Some(own.constructor),
            // A macro may print what it gets, or put it in an error.
            Form::Macro | Form::Assert => {
                own.is_skipped
                    && (self.has_flag(node, &format!(".{}", own.name))
                        || form == Form::Macro
                            && self.children[node]
                                .iter()
                                .any(|&child| self.holds_secret(child)))
            }
            _ => false,
        };
        let is_misuse = |own: &HiddenField| match form {
            Form::Field | Form::Index => own.is_skipped || is_peeked,
            Form::Assign | Form::Compound if self.reached(node + 1).is_some() => true,
            _ => own.is_skipped && self.reached(node).is_none() && !self.is_users_host_call(node),
        };
        all().find(is_named).or_else(|| {
            self.operands(node)
                .iter()
                .filter_map(|&own| self.reached(own))
                .find(is_misuse)
        })
    }

    /// What a standard function gives would be the secret again, or tell of it.
    fn is_users_host_call(&self, node: usize) -> bool {
        let is_standard = |name: &TypeName| {
            let owner: TypeName = name
                .peeled()
                .owner()
                .unwrap_or_else(|| name.peeled().clone());
            owner.is_standard()
                || !matches!(
                    self.classify(&owner).sort,
                    Sort::Opaque | Sort::Own | Sort::Function
                )
        };
        matches!(self.nodes[node].action, Action::Host(_) | Action::Answer)
            && matches!(self.form(node), Form::Call | Form::Method | Form::Apply)
            && !self.name(node + 1).is_some_and(is_standard)
    }
}
