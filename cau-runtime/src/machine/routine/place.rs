//! Places, and what is assigned to them.

use cau_syntax::Form;

use super::{Evaluator, Flow};
use crate::base::fault::Fallible;
use crate::machine::watch::Topic;
use crate::ops::library::{self, out_of_bounds};
use crate::program::routine::{Node, NodeId, OPAQUE, Sort, Target};
use crate::program::shape;
use crate::trail::Rule;
use crate::value::{Datum, Place, Tag, mark, unfit};

pub(super) fn is_opaque(value: &Datum) -> bool {
    value.bare().shape() == OPAQUE
}

pub(super) fn field_index(object: &Datum, name: &str) -> Fallible<usize> {
    let index: Option<usize> = if let Datum::Group(Tag::Tuple, _) = object {
        name.parse().ok()
    } else {
        shape::fields(object.shape()).position(|own| own == name)
    };
    index
        .filter(|&index| index < object.items().len())
        .ok_or_else(unfit)
}

pub(super) fn is_place(node: &Node) -> bool {
    matches!(
        node.form,
        Form::Var | Form::Field | Form::Deref | Form::Index | Form::Peek | Form::Poke
    )
}

impl Evaluator<'_, '_, '_> {
    /// Where the expression's value is. One that is no place gets a variable of its own.
    pub(super) fn place(&mut self, id: NodeId) -> Flow<Place> {
        if !is_place(self.node(id)) {
            return self.eval(id).map(Place::holding);
        }
        self.tell_start(id);
        let find = |own: &mut Self| Ok(own.find(id)?.ok_or_else(unfit)?);
        let place: Place = self.nested(|own| {
            if own.is_traced() {
                own.place_traced(id, find)
            } else {
                find(own)
            }
        })?;
        if self.wants_operand(id) {
            self.show_operand(id, &place.clone().into());
        }
        Ok(place)
    }

    /// The same, at the end of any references.
    pub(super) fn target_place(&mut self, id: NodeId) -> Flow<Place> {
        Ok(self
            .aside(|own| own.writing(|own| own.place(id)))?
            .followed(self.budget())?)
    }

    /// `None` if it is inside a value that is not recorded.
    fn find(&mut self, id: NodeId) -> Flow<Option<Place>> {
        let node: &Node = self.node(id);
        if node.form == Form::Var {
            return Ok(Some(Place::of(self.variable(node)?.clone())));
        } else if node.form == Form::Index && matches!(node.target(), Some(Target::Defined(..)))
            || !is_place(node)
        {
            return self.eval(id).map(|value| Some(Place::holding(value)));
        }
        let base: Option<Place> = self.nested(|own| own.find(node.children[0]))?;
        if node.form == Form::Peek && !node.text.is_empty() {
            let held: Vec<Datum> = base.into_iter().map(Datum::from).collect();
            return Ok(Some(Place::holding(self.standing_for(id, &held))));
        } else if matches!(node.form, Form::Peek | Form::Poke) {
            let value: Datum = if node.form == Form::Peek {
                self.peek(id)?
            } else {
                Datum::opaque()
            };
            let Some(base) = base else {
                return Ok(Some(Place::holding(value)));
            };
            // The host may have changed what the replay built.
            if !is_opaque(&value) {
                base.clone()
                    .followed(self.budget())?
                    .replace(value, self.budget())?;
            }
            return Ok(Some(base));
        }
        let index: Option<Datum> = node
            .children
            .get(1)
            .map(|&own| self.operand(own))
            .transpose()?;
        if let (Some(base), Some(index)) = (&base, &index) {
            self.mark_choice(base, index);
        }
        let index: Option<Datum> = index.map(|own| own.loaded(self.budget())).transpose()?;
        let (Some(base), budget) = (base, self.budget()) else {
            return Ok(None);
        };
        if node.form == Form::Deref {
            return Ok(Some(base.pointee(budget)?.unwrap_or(base)));
        }
        let base: Place = base.followed(budget)?;
        let (length, marked): (usize, Datum) =
            (mark::unread(|| base.len(budget))?, base.whole(budget)?);
        let whole: &Datum = marked.through();
        let out_of_bounds = || {
            mark::note(marked.outline());
            out_of_bounds()
        };
        let owner: Option<Sort> = if let Some(Target::Standard(own)) = node.target() {
            Some(own.owner.sort)
        } else {
            None
        };
        let place: Place = match (index, owner) {
            _ if is_opaque(whole) => return Ok(None),
            (Some(key), Some(Sort::Foreign(_))) => {
                let Some(Target::Standard(op)) = node.target() else {
                    return Ok(None);
                };
                drop(marked);
                library::json_part(&base, &key, op, budget)?
            }
            (None, _) => base.child(field_index(whole, &node.text)?),
            (Some(key), Some(Sort::Map | Sort::HashMap)) => base
                .child(library::search(whole, &key, true, budget)?.map_err(|_| out_of_bounds())?)
                .child(1),
            (Some(Datum::Int(index)), Some(Sort::List)) => base.child(
                usize::try_from(index)
                    .ok()
                    .filter(|&own| own < length)
                    .ok_or_else(out_of_bounds)?,
            ),
            (Some(range), Some(Sort::List)) => {
                base.slice(library::window(&range, length)?.ok_or_else(out_of_bounds)?)
            }
            (Some(range), Some(Sort::Text)) => {
                let text: &str = whole.text()?;
                budget.check(budget.read_text(text.len()))?;
                let part = library::window(&range, text.len())?.and_then(|range| text.get(range));
                Place::holding(part.ok_or_else(out_of_bounds)?.into())
            }
            (Some(_), _) => return Ok(None),
        };
        self.step(Rule::Delta);
        Ok(Some(place))
    }

    /// What the run read from a handle.
    fn peek(&mut self, id: NodeId) -> Flow<Datum> {
        self.site = self.node(id).site;
        self.ask_handle(id);
        let read = |own: &mut Self| Ok(own.take_answer("a read")?);
        let value: Datum = self.told(Topic::Answer, id, read, Self::give_answer)?;
        self.made(value)
    }

    pub(super) fn assign(&mut self, id: NodeId) -> Flow<Datum> {
        let [left, right]: [NodeId; 2] = [0, 1].map(|index| self.node(id).children[index]);
        let work = |own: &mut Self| {
            let value: Datum = own.operand(right)?;
            let old: Datum = own.store(left, value.clone())?;
            own.step(Rule::Delta);
            Ok((old, value))
        };
        self.told(Topic::Binding, id, work, |own, told, (old, new)| {
            own.give_change(told, left, old, new)
        })?;
        Ok(Datum::NOTHING)
    }

    /// Gives the old value. The left side may take its value apart.
    fn store(&mut self, left: NodeId, value: Datum) -> Flow<Datum> {
        let node: &Node = self.node(left);
        if node.form == Form::AnyPattern {
            Ok(value)
        } else if matches!(node.form, Form::Tuple | Form::Array) {
            let mut olds: Vec<Datum> = Vec::new();
            for (&inner, item) in node.children.iter().zip(value.items()) {
                olds.push(self.nested(|own| own.store(inner, item.clone()))?);
            }
            Ok(Datum::tuple(olds))
        } else {
            let place: Place = self
                .aside(|own| own.nested(|own| own.writing(|own| own.find(left))))?
                .ok_or_else(unfit)?;
            let value: Datum = self.stored(value);
            Ok(place.replace(value, self.budget())?)
        }
    }
}
