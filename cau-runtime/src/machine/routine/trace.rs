//! A routine's part in a trace.
//!
//! What a branch or a loop decides bears on its value, on all that it may change, and, if it may jump,
//! on the same of whatever it jumps out of.

use std::rc::Rc;

use cau_syntax::Form;

use super::effects::{Effects, Reach, borrows_mutably};
use super::place::{field_index, is_place};
use super::{Evaluator, Exit, Flow};
use crate::base::fault::Fallible;
use crate::machine::trace::{Open, Tracer};
use crate::machine::watch::Site;
use crate::program::routine::{Meaning, Node, NodeId, Sort, Standard};
use crate::value::mark::{self, Mark};
use crate::value::{Datum, Place, Tag, Variable, unfit};

/// No reference lies deeper in a value that real code holds.
const DEEPEST_REFERENCE: usize = 24;

impl<'w> Evaluator<'_, '_, 'w> {
    #[inline]
    pub(super) fn is_traced(&self) -> bool {
        self.machine.tracer.is_some()
    }

    fn tracer(&mut self) -> Fallible<&mut Tracer<'w>> {
        self.machine.tracer.as_deref_mut().ok_or_else(unfit)
    }

    pub(super) fn borrows_mutably(&self, pattern: NodeId) -> bool {
        borrows_mutably(self.code, pattern)
    }

    #[inline]
    pub(super) fn writing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before: bool = std::mem::replace(&mut self.is_writing, true);
        let result: T = work(self);
        self.is_writing = before;
        result
    }

    fn effects(&mut self, id: NodeId) -> Rc<Effects> {
        let code = self.code;
        self.tracer()
            .map(|own| own.effects(id, || Effects::of(code, id)))
            .unwrap_or_default()
    }

    #[cold]
    pub(super) fn eval_traced(&mut self, id: NodeId) -> Flow<Datum> {
        let (node, was_writing): (&Node, bool) =
            (self.node(id), std::mem::take(&mut self.is_writing));
        let is_target: bool =
            node.form.is_loop() || node.form == Form::Block && !node.text.is_empty();
        let decides: bool = is_target
            || matches!(
                node.form,
                Form::If
                    | Form::Match
                    | Form::Matches
                    | Form::And
                    | Form::Or
                    | Form::Try
                    | Form::Assert
                    | Form::Macro
            )
            || node.form == Form::Let && node.children.len() == 3;
        let tracer: &mut Tracer<'_> = self.tracer()?;
        let (open, outer): (Open, Option<Mark>) = (
            tracer.open(Site::Node(id))?,
            is_target.then(|| std::mem::take(&mut tracer.jumps)),
        );
        let outcome: Flow<Datum> = self.eval_form(id);
        self.is_writing = was_writing;
        if let Some(outer) = outer {
            mark::note(std::mem::replace(&mut self.tracer()?.jumps, outer));
        }
        if decides {
            let (effects, decision): (Rc<Effects>, Mark) =
                (self.effects(id), self.tracer()?.read_so_far());
            self.mark_effects(&effects, decision);
            let tracer: &mut Tracer<'_> = self.tracer()?;
            tracer.jumps = if effects.escapes {
                tracer.join(tracer.jumps, decision)
            } else {
                tracer.jumps
            };
        }
        let budget = &self.machine.allowance;
        let tracer: &mut Tracer<'_> = self.machine.tracer.as_deref_mut().ok_or_else(unfit)?;
        match outcome {
            Ok(value) => Ok(tracer.close(open, value, budget)),
            Err(exit) => {
                tracer.abandon(open, matches!(exit, Exit::Fault(_)));
                Err(exit)
            }
        }
    }

    #[cold]
    pub(super) fn place_traced(
        &mut self,
        id: NodeId,
        find: impl FnOnce(&mut Self) -> Flow<Place>,
    ) -> Flow<Place> {
        let open: Open = self.tracer()?.open(Site::Node(id))?;
        let (outcome, budget) = (find(self), &self.machine.allowance);
        let tracer: &mut Tracer<'_> = self.machine.tracer.as_deref_mut().ok_or_else(unfit)?;
        match outcome
            .as_ref()
            .map(|own| mark::unread(|| own.whole(budget)))
        {
            Ok(Ok(value)) => mark::note(tracer.close_place(open, &value, budget)),
            _ => tracer.abandon(open, matches!(outcome, Err(Exit::Fault(_)))),
        }
        outcome
    }

    /// A function's body, whose jumps end with it.
    #[cold]
    pub(super) fn trace_body(&mut self, body: NodeId) -> Flow<Datum> {
        let outer: Mark = std::mem::take(&mut self.tracer()?.jumps);
        let outcome: Flow<Datum> = self.eval_tail(body);
        let jumps: Mark = std::mem::replace(&mut self.tracer()?.jumps, outer);
        if jumps != Mark::NONE {
            let effects: Rc<Effects> = self.effects(body);
            self.mark_effects(&effects, jumps);
        }
        match outcome {
            Ok(value) | Err(Exit::Return(value)) => Ok(self.tracer()?.link(value, jumps)),
            Err(other) => {
                mark::note(jumps);
                Err(other)
            }
        }
    }

    /// What the work reads bears on the variables that it binds, and on nothing around it.
    #[inline]
    pub(super) fn apart(&mut self, work: impl FnOnce(&mut Self) -> Flow<()>) -> Flow<()> {
        if !self.is_traced() {
            return work(self);
        }
        let before: usize = self.tracer()?.read_from(mark::noted());
        let outcome: Flow<()> = mark::unread(|| work(self));
        self.tracer()?.read_from(before);
        outcome
    }

    /// A variable's first value, which depends on the way to it.
    #[inline]
    pub(super) fn bound(&mut self, value: Datum) -> Datum {
        let Some(tracer) = &mut self.machine.tracer else {
            return value;
        };
        let way: Mark = tracer.read_so_far();
        tracer.link(value, way)
    }

    /// A value that the current step puts in a place.
    #[inline]
    pub(super) fn stored(&mut self, value: Datum) -> Datum {
        let Some(tracer) = &mut self.machine.tracer else {
            return value;
        };
        tracer.link(value, tracer.current())
    }

    /// Another index would have changed another item.
    #[inline]
    pub(super) fn mark_choice(&mut self, container: &Place, index: &Datum) {
        if self.is_writing && self.is_traced() {
            self.mark_places(vec![container.clone()], index.via());
        }
    }

    /// The places that an operation can change through its operands.
    #[inline]
    pub(super) fn lent_by(&mut self, operands: &[Datum]) -> Vec<Place> {
        let mut found: Vec<Place> = Vec::new();
        if self.is_traced() {
            mark::unread(|| {
                operands
                    .iter()
                    .for_each(|own| self.find_lent(own, 0, &mut found))
            });
        }
        found
    }

    #[inline]
    pub(super) fn mark_lent(&mut self, places: Vec<Place>) {
        if let Some(step) = self.machine.tracer.as_ref().map(|own| own.current()) {
            self.mark_places(places, step);
        }
    }

    pub(super) fn may_look_up(&self, op: &Standard) -> bool {
        &*op.name == "index"
            || matches!(op.owner.sort, Sort::Map | Sort::HashMap)
                && ["get", "contains_key"].contains(&&*op.name)
    }

    /// The receiver of a lookup, which depends on one key and not on the others.
    pub(super) fn looked_up(&mut self, op: &Standard, operands: &[Datum]) -> Fallible<Datum> {
        let [receiver, key] = operands else {
            return Err(unfit());
        };
        let key: Datum = self.dereferenced(key.clone())?;
        let is_there: bool = key
            .bare()
            .index()
            .is_ok_and(|index| index < receiver.bare().items().len());
        Ok(if op.owner.sort == Sort::List && is_there {
            receiver.through().clone()
        } else {
            self.tracer()?.look_up(receiver, &key)
        })
    }

    fn mark_places(&mut self, places: Vec<Place>, cause: Mark) {
        let (Some(tracer), budget) = (&mut self.machine.tracer, &self.machine.allowance) else {
            return;
        };
        let mut mark = |place: Place| {
            let place: Place = place.followed(budget)?.unsliced();
            place.replace(tracer.link(place.take(budget)?, cause), budget)
        };
        // One that is gone cannot be read again.
        mark::unread(|| {
            places
                .into_iter()
                .filter(|_| cause != Mark::NONE)
                .for_each(|own| _ = mark(own))
        });
    }

    fn mark_effects(&mut self, effects: &Effects, cause: Mark) {
        if cause != Mark::NONE {
            let (frame, mut places): (Vec<Option<Variable>>, Vec<Place>) =
                (std::mem::take(&mut self.frame), Vec::new());
            mark::unread(|| self.find_changed(effects, &frame, 0, &mut places));
            self.frame = frame;
            self.mark_places(places, cause);
        }
    }

    fn find_changed(
        &mut self,
        effects: &Effects,
        frame: &[Option<Variable>],
        depth: usize,
        found: &mut Vec<Place>,
    ) {
        for &(id, reach) in &effects.places {
            let Some((place, is_exact)) = self.resolved(id, frame) else {
                continue;
            };
            let Ok(value) = place.whole(&self.machine.allowance) else {
                continue;
            };
            let is_read_through: bool = matches!(value, Datum::Ref(_))
                && (reach == Reach::Shared || !is_exact && reach == Reach::Lent);
            if let Ok(value) = if is_read_through {
                self.dereferenced(value)
            } else {
                Ok(value)
            } {
                self.find_lent(&value, depth, found);
            }
            found.extend((reach == Reach::Written).then_some(place));
        }
    }

    /// The place up to any index, and whether that is all of it.
    fn resolved(&self, id: NodeId, frame: &[Option<Variable>]) -> Option<(Place, bool)> {
        let (node, budget): (&Node, _) = (self.node(id), &self.machine.allowance);
        if let Meaning::Slot(slot) = node.meaning {
            return Some((Place::of(frame.get(slot as usize)?.clone()?), true));
        }
        let (base, is_exact): (Place, bool) = crate::base::heap::deeper(|| {
            self.resolved(*node.children.first().filter(|_| is_place(node))?, frame)
        })?;
        if !is_exact || matches!(node.form, Form::Peek | Form::Poke) {
            return Some((base, is_exact));
        }
        let base: Place = base.followed(budget).ok()?;
        let field: Option<usize> = base
            .whole(budget)
            .ok()
            .filter(|_| node.form == Form::Field)
            .and_then(|own| field_index(own.bare(), &node.text).ok());
        Some(
            field.map_or((base.clone(), node.form == Form::Deref), |index| {
                (base.child(index), true)
            }),
        )
    }

    fn find_lent(&mut self, value: &Datum, depth: usize, found: &mut Vec<Place>) {
        let (value, before): (&Datum, usize) = (value.bare(), found.len());
        if depth == DEEPEST_REFERENCE || self.machine.allowance.spend(1).is_err() {
            return;
        } else if let Datum::Ref(place) = value {
            found.push((**place).clone());
            return place
                .whole(&self.machine.allowance)
                .iter()
                .for_each(|inner| self.find_lent(inner, depth + 1, found));
        } else if let Datum::Group(Tag::Function(id), held) = value {
            let Meaning::Captures(size, slots) = &self.node(*id).meaning else {
                return;
            };
            let mut frame: Vec<Option<Variable>> = vec![None; *size as usize];
            for (&slot, own) in slots.iter().zip(held.iter()) {
                frame[slot as usize] = if let Datum::Ref(place) = own {
                    Some(place.variable.clone())
                } else {
                    None
                };
            }
            let effects: Rc<Effects> = self.effects(*id);
            return self.find_changed(&effects, &frame, depth + 1, found);
        }
        for item in value.items() {
            self.find_lent(item, depth + 1, found);
            // The items of a list have one type.
            if found.len() == before
                && matches!(value, Datum::Group(Tag::List | Tag::Map, _))
                && item.bare().shape() != crate::program::shape::NONE
            {
                break;
            }
        }
    }
}
