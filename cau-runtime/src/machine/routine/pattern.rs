//! Matches values against patterns, with Rust's binding modes.

use std::cell::RefCell;
use std::cmp::Ordering;

use cau_syntax::{Bounds, Form};

use super::place::{field_index, is_opaque, is_place};
use super::{Evaluator, Flow};
use crate::base::heap::Shared;
use crate::ops::library::compare;
use crate::program::routine::{Meaning, Node, NodeId};
use crate::program::shape;
use crate::value::{Datum, Place, Tag, unfit};

/// What a pattern is matched against.
#[derive(Clone)]
pub(super) struct Subject {
    pub value: Datum,
    place: Option<Place>,
    /// Whether it was reached through a `&mut`, so that variables borrow from it.
    is_borrowed: bool,
    /// Whether rustc has found the pattern to match any value of its type.
    pub is_certain: bool,
}

impl Subject {
    pub fn of(value: Datum) -> Self {
        Self {
            value,
            place: None,
            is_certain: false,
            is_borrowed: false,
        }
    }

    fn child(&self, index: usize) -> Self {
        let place: Option<Place> = self.place.as_ref().map(|own| own.child(index));
        Self {
            value: self.value.items()[index].clone(),
            place,
            ..*self
        }
    }
}

/// What is left to do once a pattern has matched: the rest of the pattern, and then any guard.
type Then<'t, E> = &'t mut dyn FnMut(&mut E) -> Flow<bool>;

impl Evaluator<'_, '_, '_> {
    pub(super) fn subject(&mut self, id: NodeId) -> Flow<Subject> {
        if !is_place(self.node(id)) {
            return self.operand(id).map(Subject::of);
        }
        let place: Place = self.aside(|own| own.place(id))?;
        Ok(Subject {
            value: place.read(self.budget())?,
            place: Some(place),
            is_borrowed: false,
            is_certain: false,
        })
    }

    /// Binds a pattern that rustc has found to match any value of its type.
    pub(super) fn bind(&mut self, pattern: NodeId, subject: Subject) -> Flow<()> {
        if self.matches(
            pattern,
            Subject {
                is_certain: true,
                ..subject
            },
            &mut |_| Ok(true),
        )? {
            Ok(())
        } else {
            Err(unfit().into())
        }
    }

    /// Gives every variable of the pattern a place that has no value yet.
    pub(super) fn declare(&mut self, pattern: NodeId) -> Flow<()> {
        let node: &Node = self.node(pattern);
        if node.form == Form::BindPattern {
            self.set(node, Datum::data("unset", Vec::new()))?;
        }
        node.children
            .iter()
            .try_for_each(|&inner| self.nested(|own| own.declare(inner)))
    }

    fn set(&mut self, binder: &Node, value: Datum) -> Flow<()> {
        let Meaning::Slot(slot) = binder.meaning else {
            return Err(unfit().into());
        };
        *self.frame.get_mut(slot as usize).ok_or_else(unfit)? =
            Some(Shared::new(RefCell::new(value)));
        Ok(())
    }

    /// Tries each way to match until `then` accepts one.
    pub(super) fn matches(
        &mut self,
        id: NodeId,
        subject: Subject,
        then: Then<'_, Self>,
    ) -> Flow<bool> {
        self.nested(|own| own.matches_form(id, subject, then))
    }

    fn matches_form(
        &mut self,
        id: NodeId,
        mut subject: Subject,
        then: Then<'_, Self>,
    ) -> Flow<bool> {
        let node: &Node = self.node(id);
        let all: &[NodeId] = &node.children;
        if matches!(node.form, Form::AnyPattern | Form::RestPattern) {
            return then(self);
        } else if node.form == Form::BindPattern {
            let borrows: bool = if node.has_flag("ref") {
                node.has_flag("mut")
            } else {
                subject.is_borrowed
            };
            let place: Option<Place> = subject.place.clone().filter(|_| borrows);
            let value: Datum = self.bound(place.map_or_else(|| subject.value.clone(), Datum::from));
            self.set(node, value)?;
            return if let Some(&inner) = all.first() {
                self.matches(inner, subject, then)
            } else {
                then(self)
            };
        } else if node.form == Form::EitherPattern {
            for &case in all {
                if self.matches(case, subject.clone(), then)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        if let Datum::Ref(place) = &subject.value {
            let place: Place = (**place).clone().followed(self.budget())?;
            subject = Subject {
                value: place.read(self.budget())?,
                place: Some(place),
                is_borrowed: true,
                ..subject
            };
        }
        if self.is_traced() && node.form != Form::RefPattern {
            subject.value = if subject.is_certain {
                subject.value.through()
            } else {
                subject.value.seen()
            }
            .clone();
        }
        if node.form == Form::RefPattern {
            return self.matches(
                all[0],
                Subject {
                    is_borrowed: false,
                    ..subject
                },
                then,
            );
        } else if is_opaque(&subject.value) {
            return Err(unfit().into());
        } else if matches!(node.form, Form::IsPattern | Form::RangePattern) {
            return Ok(self.is_within(node, &subject.value)? && then(self)?);
        }
        let is_named: bool = matches!(node.form, Form::VariantPattern | Form::FieldsPattern);
        if is_named && shape::variant(subject.value.shape()) != node.first_word() {
            return Ok(false);
        }
        let Some(mut pairs) = self.pairs(node, &subject)? else {
            return Ok(false);
        };
        pairs.reverse();
        self.matches_all(&pairs, then)
    }

    /// Each inner pattern with what it is matched against. `None` if the lengths differ.
    fn pairs(&self, node: &Node, subject: &Subject) -> Flow<Option<Vec<(NodeId, Subject)>>> {
        let (all, length): (&[NodeId], usize) = (&node.children, subject.value.items().len());
        if node.form == Form::FieldsPattern {
            let pair = |(name, &id): (&str, &NodeId)| {
                Ok((id, subject.child(field_index(&subject.value, name)?)))
            };
            return shape::fields(&node.text)
                .zip(all)
                .map(pair)
                .collect::<Flow<_>>()
                .map(Some);
        }
        let is_rest = |id: &NodeId| {
            let own: &Node = self.node(*id);
            let inner: Option<&NodeId> = own
                .children
                .first()
                .filter(|_| own.form == Form::BindPattern);
            inner.map_or(own, |&inner| self.node(inner)).form == Form::RestPattern
        };
        let rest: Option<usize> = all.iter().position(is_rest);
        if rest.map_or(length != all.len(), |_| length + 1 < all.len()) {
            return Ok(None);
        }
        let mut pairs: Vec<(NodeId, Subject)> = Vec::new();
        for (index, &id) in all.iter().enumerate() {
            let from_end: usize = (length + index + 1).saturating_sub(all.len());
            pairs.push((
                id,
                match rest.map_or(Ordering::Less, |rest| index.cmp(&rest)) {
                    Ordering::Less => subject.child(index),
                    Ordering::Greater => subject.child(from_end - 1),
                    Ordering::Equal if self.node(id).form == Form::RestPattern => continue,
                    Ordering::Equal => {
                        self.budget()
                            .check(self.budget().spend((from_end - index) as u64))?;
                        let value: Datum = Datum::group(
                            Tag::List,
                            subject.value.items()[index..from_end].to_vec(),
                        );
                        let place: Option<Place> =
                            subject.place.as_ref().map(|own| own.slice(index..from_end));
                        Subject {
                            value,
                            place,
                            ..*subject
                        }
                    }
                },
            ));
        }
        Ok(Some(pairs))
    }

    /// The last pair is matched first.
    fn matches_all(&mut self, pairs: &[(NodeId, Subject)], then: Then<'_, Self>) -> Flow<bool> {
        match pairs.split_last() {
            Some(((id, subject), rest)) => {
                self.matches(*id, subject.clone(), &mut |own| own.matches_all(rest, then))
            }
            None => then(self),
        }
    }

    fn is_within(&mut self, node: &Node, value: &Datum) -> Flow<bool> {
        let Some(bounds) = Bounds::named(&node.text) else {
            let constant: Datum = self.quietly(node.children[0])?;
            return is_same(value, &constant, self);
        };
        let mut order =
            |id: NodeId| Ok::<_, super::Exit>(compare(value, &self.quietly(id)?, self.budget())?);
        let is_above: bool =
            !bounds.has_start() || order(node.children[0])?.is_some_and(Ordering::is_ge);
        let is_below = |order: Ordering| order.is_lt() || order.is_eq() && bounds.is_inclusive();
        Ok(is_above && (!bounds.has_end() || order(node.last_child())?.is_some_and(is_below)))
    }
}

/// A constant in a pattern is compared by its structure, whatever its type.
fn is_same(left: &Datum, right: &Datum, evaluator: &mut Evaluator<'_, '_, '_>) -> Flow<bool> {
    let (Datum::Group(_, lefts), Datum::Group(_, rights)) = (left.seen(), right.seen()) else {
        return Ok(compare(left, right, evaluator.budget())? == Some(Ordering::Equal));
    };
    let mut is_equal: bool = left.shape() == right.shape() && lefts.len() == rights.len();
    for (left, right) in lefts.iter().zip(rights.iter()) {
        is_equal = is_equal && evaluator.nested(|own| is_same(left, right, own))?;
    }
    Ok(is_equal)
}
