//! Calls: of routines, closures, standard operations and the host.

use std::cell::RefCell;

use cau_syntax::fuel::TICKS_PER_CALL;
use cau_syntax::{Form, ONLOOKERS, is_comparison};

use super::pattern::Subject;
use super::place::is_opaque;
use super::question::STANDARD;
use super::{Evaluator, Exit, Flow};
use crate::base::fault::{ErrorKind, Fallible, Fault};
use crate::base::heap::Shared;
use crate::base::limits::{Budget, Limit};
use crate::machine::trace::UNIT;
use crate::machine::watch::{Told, Topic};
use crate::ops::library::{self, Call, Operands, Row, Runner};
use crate::program::NamedStep;
use crate::program::routine::{LEFT, Meaning, Node, NodeId, Sort, Standard, Target};
use crate::program::shape::{self, Shape};
use crate::trail::{Rule, Template};
use crate::value::{Datum, Place, Tag, Val, Variable, unfit};

pub(super) fn row_of(op: &Standard, operands: usize) -> Fallible<&'static Row> {
    let place = op.row.get_or_init(|| {
        library::find(
            op.owner.sort,
            op.name.trim_end_matches("_assign"),
            Some(operands),
        )
    });
    let row: Option<&Row> = place.and_then(|place| library::row(op.owner.sort, place));
    row.filter(|own| own.letters().len() == operands || &*op.name == "format")
        .ok_or_else(|| {
            let message: String = format!(
                "the program calls `{}::{}`, which needs a newer `cau`",
                op.owner, op.name
            );
            Fault::new(ErrorKind::Format, message)
        })
}

fn returned(outcome: Flow<Datum>) -> Fallible<Datum> {
    match outcome {
        Ok(value) | Err(Exit::Return(value)) => Ok(value),
        Err(Exit::Fault(fault)) => Err(fault),
        Err(Exit::Break(..) | Exit::Continue(_)) => Err(unfit()),
    }
}

impl Evaluator<'_, '_, '_> {
    pub(super) fn path(&mut self, id: NodeId) -> Flow<Datum> {
        let constant = |index: usize| {
            self.code
                .definitions
                .get(index)
                .filter(|&&own| self.node(own).form == Form::Constant)
        };
        match self.node(id).target() {
            Some(&Target::Defined(index, _)) if constant(index).is_some() => {
                // One that needs itself finds this.
                if let Some(known) = self.constants[index].replace(Datum::opaque()) {
                    return Ok(self.constants[index].insert(known).clone());
                }
                let value: Datum =
                    self.quietly(self.node(self.code.definitions[index]).children[0])?;
                Ok(self.constants[index].insert(value).clone())
            }
            Some(Target::Constructor(shape)) => {
                Ok(Datum::group(Tag::Data(shape.clone()), Vec::new()))
            }
            Some(Target::Defined(..) | Target::Standard(_)) => {
                Ok(Datum::group(Tag::Function(id), Vec::new()))
            }
            Some(Target::Host { .. }) => Ok(self.standing_for(id, &[])),
            None => Err(unfit().into()),
        }
    }

    /// A constant is a value already, so it takes no step.
    pub(super) fn quietly(&mut self, id: NodeId) -> Flow<Datum> {
        let before = (
            self.machine.trail,
            self.spine,
            std::mem::take(&mut self.is_told),
        );
        let builder = std::mem::take(&mut self.machine.unit.builder);
        let value: Flow<Datum> = self.eval(id);
        self.machine.unit.builder = builder;
        (self.machine.trail, self.spine, self.is_told) = before;
        value
    }

    pub(super) fn close(&mut self, id: NodeId) -> Fallible<Datum> {
        let Meaning::Captures(_, slots) = &self.node(id).meaning else {
            return Err(unfit());
        };
        self.budget()
            .check(self.budget().spend(slots.len() as u64))?;
        self.has_closures |= !slots.is_empty();
        let captured = |&slot: &u32| {
            let own: &Variable = self
                .frame
                .get(slot as usize)
                .and_then(Option::as_ref)
                .ok_or_else(unfit)?;
            let moves: bool = !self.node(id).text.is_empty();
            Ok(Place::of(if moves {
                Shared::new(RefCell::new(own.borrow().clone()))
            } else {
                own.clone()
            })
            .into())
        };
        Ok(Datum::group(
            Tag::Function(id),
            slots.iter().map(captured).collect::<Fallible<_>>()?,
        ))
    }

    /// Runs a function or a closure in a frame of its own.
    fn run(
        &mut self,
        id: NodeId,
        frame: Vec<Option<Variable>>,
        arguments: &[Datum],
        step: Option<&NamedStep>,
    ) -> Fallible<Datum> {
        let Some((&body, parameters)) = self
            .node(id)
            .children
            .split_last()
            .filter(|own| own.1.len() == arguments.len())
        else {
            return Err(unfit());
        };
        let bytes: usize = size_of_val(&frame[..]);
        self.budget()
            .check(self.budget().spend(frame.len() as u64 / 16))?;
        self.round()?;
        let outer: Vec<Option<Variable>> = std::mem::replace(&mut self.frame, frame);
        (self.calls, self.machine.other_bytes) = (self.calls + 1, self.machine.other_bytes + bytes);
        let outcome: Flow<Datum> = (|| {
            let is_too_deep: bool = self.calls > self.machine.limits.get(Limit::Depth);
            self.budget().check(if is_too_deep {
                Err(Limit::Depth)
            } else {
                Ok(())
            })?;
            for (&parameter, argument) in parameters.iter().zip(arguments) {
                self.apart(|own| own.bind(parameter, Subject::of(argument.clone())))?;
            }
            self.step(Rule::Beta);
            step.into_iter()
                .for_each(|step| self.machine.named_step(step));
            if self.is_traced() {
                self.trace_body(body)
            } else {
                self.eval_tail(body)
            }
        })();
        (self.frame, self.calls, self.machine.other_bytes) =
            (outer, self.calls - 1, self.machine.other_bytes - bytes);
        returned(outcome)
    }

    /// The same as a step of the story.
    fn run_told(
        &mut self,
        id: NodeId,
        frame: Vec<Option<Variable>>,
        arguments: &[Datum],
        step: Option<&NamedStep>,
    ) -> Fallible<Datum> {
        let was_told: bool = self.is_told;
        self.is_told = self.open_step(Topic::Call, None);
        let title: Option<String> = self.is_told.then(|| self.call_title(id, arguments));
        let result: Fallible<Datum> = self.run(id, frame, arguments, step);
        if let Some(title) = title {
            let value: String = result
                .as_ref()
                .map_or("failed".into(), |own| self.shown(own));
            self.close_step(Told {
                working: vec![title, value],
                ..Told::default()
            });
        }
        self.is_told = was_told;
        result
    }

    /// The run's own function is no step of its story.
    pub(super) fn enter(
        &mut self,
        index: usize,
        arguments: &[Datum],
        is_root: bool,
    ) -> Fallible<Datum> {
        let found = self
            .code
            .definition(index)
            .filter(|own| self.node(own.0).form == Form::Function);
        let (id, definition) = found.ok_or_else(unfit)?;
        let frame: Vec<Option<Variable>> = vec![None; definition.slots as usize];
        if !is_root {
            return self.run_told(id, frame, arguments, Some(&definition.step));
        }
        let lent =
            |(argument, &parameter): (&Datum, &NodeId)| match self.node(parameter).has_flag("&mut")
            {
                true => Place::holding(argument.clone()).into(),
                false => argument.clone(),
            };
        let arguments: Operands = arguments
            .iter()
            .zip(&self.node(id).children)
            .map(lent)
            .collect();
        let result: Datum = self.run(id, frame, &arguments, Some(&definition.step))?;
        for (argument, &parameter) in arguments.iter().zip(&self.node(id).children) {
            if matches!(argument, Datum::Ref(_))
                && !is_opaque(&self.dereferenced(argument.clone())?)
            {
                self.tell_outcome(parameter, argument);
            }
        }
        Ok(result)
    }

    pub(super) fn call(&mut self, id: NodeId) -> Flow<Datum> {
        let node: &Node = self.node(id);
        match node.target() {
            Some(Target::Standard(op)) if node.form == Form::Compound => self.compound(id, op),
            Some(Target::Standard(op)) => self.standard(node, op),
            Some(Target::Defined(index, written)) if node.form == Form::Compound => self.told(
                Topic::Binding,
                id,
                |own| own.call_defined(node, *index, written),
                |_, _, _| {},
            ),
            Some(Target::Defined(index, written)) => self.call_defined(node, *index, written),
            Some(Target::Host {
                path,
                step,
                has_changes,
            }) => {
                let work = |own: &mut Self| own.call_host(id, path, step, *has_changes);
                self.told(Topic::Answer, id, work, Self::give_answer)
            }
            Some(Target::Constructor(shape)) => {
                let fields: Vec<Datum> = self.operands(&node.children)?;
                self.made(Datum::group(Tag::Data(shape.clone()), fields))
            }
            None => {
                let all: Vec<Datum> = self.operands(&node.children)?;
                Ok(self.invoke(&all[0], &all[1..])?)
            }
        }
    }

    fn call_defined(&mut self, node: &Node, index: usize, written: &str) -> Flow<Datum> {
        let (id, definition) = self.code.definition(index).ok_or_else(unfit)?;
        let takes_mut: bool = self.node(self.node(id).children[0]).has_flag("&mut");
        let mut arguments: Operands = Operands::new();
        for (place, &child) in node.children.iter().enumerate() {
            arguments.push(match place == 0 && node.form != Form::Call {
                true if takes_mut => self.target_place(child)?.into(),
                true => self
                    .operand(child)
                    .and_then(|own| Ok(self.dereferenced(own)?))?,
                false => self.operand(child)?,
            });
        }
        let is_assigned: bool = self.is_told && node.form == Form::Compound;
        let old: Option<Datum> = is_assigned
            .then(|| arguments[0].clone().loaded(&self.machine.allowance))
            .transpose()?;
        let result: Datum = self.enter(index, &arguments, false)?;
        old.inspect(|old| self.remark_change(node.children[0], old, &arguments[0]));
        if node.form != Form::Infix || !is_comparison(written) || *definition.step.name == *written
        {
            return Ok(result);
        }
        let holds: bool = match result.truth() {
            Ok(is_equal) => !is_equal,
            Err(_) => library::satisfies(
                result.split()?.ok().map(|own| own.ordering()).transpose()?,
                written,
            ),
        };
        self.made(holds.into())
    }

    fn call_host(
        &mut self,
        id: NodeId,
        path: &str,
        step: &NamedStep,
        has_changes: bool,
    ) -> Flow<Datum> {
        let (node, mut places): (&Node, Vec<Place>) = (self.node(id), Vec::new());
        for &child in &node.children {
            places.push(self.aside(|own| {
                if has_changes {
                    own.writing(|own| own.place(child))
                } else {
                    own.place(child)
                }
            })?);
        }
        if self.has_closures {
            self.check_lent_closures(path, &places)?;
        }
        self.ask_host(id, path, &places);
        if self.machine.tracker.is_some() {
            let shown = places.iter().map(|own| {
                Datum::from(own.clone()).to_val(&mut { usize::MAX }, &self.machine.budget)
            });
            let shown: Vec<Val> = shown.collect();
            self.machine.track(|tracker| tracker.show_host(&shown));
        }
        self.site = node.site;
        let is_onlooker: bool = node.form == Form::Macro && ONLOOKERS.contains(&path);
        let answer: Fallible<Datum> = if is_onlooker {
            self.answer_or_own(path, &Datum::NOTHING)
        } else {
            self.take_answer(path)
        };
        self.machine.named_step(step);
        let answer: Datum = answer?;
        if answer.bare().shape() == LEFT && node.form == Form::Macro {
            return Err(self.left(path));
        }
        // The host may have drawn items from it, so it must not be used again.
        if let (Some(receiver), Form::Method) = (places.first(), node.form)
            && has_changes
            && let Datum::Group(Tag::Iterator(_), _) = receiver.whole(self.budget())?.bare()
        {
            receiver.replace(Datum::opaque(), self.budget())?;
        }
        let changes: Datum = if has_changes {
            self.take_answer(path)?
        } else {
            Datum::NOTHING
        };
        for change in changes.bare().items() {
            let [index, value] = change.items() else {
                return Err(unfit().into());
            };
            let place: Place = places
                .get(index.bare().index()?)
                .cloned()
                .ok_or_else(unfit)?
                .followed(self.budget())?;
            let value: &Datum = &self.stored(value.clone());
            let old: Datum = place.replace(value.clone(), self.budget())?;
            self.remark_change(node.children[index.bare().index()?], &old, value);
        }
        self.made(answer)
    }

    /// A macro has returned from the function, and the caller has recorded with what.
    pub(super) fn left(&mut self, name: &str) -> Exit {
        self.site = 0;
        let result: Fallible<Datum> = self.take_answer(name);
        if let (Ok(value), true) = (&result, self.is_told) {
            let remark: String = format!(
                " returns {} (taken on trust), which ends the call",
                self.shown(value)
            );
            self.remark(&remark);
        }
        result.map_or_else(Exit::Fault, Exit::Return)
    }

    fn standard(&mut self, node: &Node, op: &Standard) -> Flow<Datum> {
        let row: &Row = row_of(op, node.children.len())?;
        let (mode, mut operands, mut place): (u8, Operands, Option<Place>) =
            (row.signature.as_bytes()[0], Operands::new(), None);
        let looks_up: bool = self.is_traced() && self.may_look_up(op);
        for (index, &child) in node.children.iter().enumerate() {
            operands.push(match if index == 0 { mode } else { b's' } {
                b'v' if looks_up => self
                    .operand(child)
                    .and_then(|own| Ok(self.dereferenced(own)?))?,
                b'v' => self.loaded(child)?,
                b'm' | b'p' => place.insert(self.target_place(child)?).clone().into(),
                _ => self.operand(child)?,
            });
        }
        if looks_up {
            operands[0] = self.looked_up(op, &operands)?;
        }
        let lent: Vec<Place> = self.lent_by(&operands);
        self.ask_library(node, op, row, &operands)?;
        let cast: Option<Datum> = self.cast_operand(node, &operands);
        let changed: Option<Place> = place.filter(|_| mode == b'm');
        if let Some(place) = &changed {
            operands[0] = place.take(self.budget())?.into_seen();
        }
        self.site = node.site;
        let mut call: Call<'_> = Call {
            runner: self,
            op,
            operands,
        };
        let result: Datum = (row.run)(&mut call)?;
        if op.is_confirmed {
            library::confirm(&mut call, &result)?;
        }
        let mut operands: Operands = call.operands;
        cast.inspect(|before| self.tell_cast(node, before, &result));
        if let Some(place) = changed {
            place.replace(operands.swap_remove(0), self.budget())?;
        }
        self.mark_lent(lent);
        self.made(result)
    }

    /// On numbers, the right side comes first.
    fn compound(&mut self, id: NodeId, op: &Standard) -> Flow<Datum> {
        let [left, right]: [NodeId; 2] = [0, 1].map(|index| self.node(id).children[index]);
        let work = |own: &mut Self| {
            let is_built_in: bool =
                !matches!(op.owner.sort, Sort::Text | Sort::Decimal | Sort::Foreign(_));
            let early: Option<Datum> = is_built_in.then(|| own.loaded(right)).transpose()?;
            let place: Place = own.target_place(left)?;
            let value: Datum = early.map_or_else(|| own.loaded(right), Ok)?;
            let old: Datum = place.take(own.budget())?;
            let shown: Datum = if own.is_told {
                old.clone()
            } else {
                Datum::NOTHING
            };
            // What a handle holds is read again when it is needed.
            let new: Datum = match is_opaque(&old) {
                true => old,
                false => (row_of(op, 2)?.run)(&mut Call {
                    runner: own,
                    op,
                    operands: [old.into_seen(), value].into_iter().collect(),
                })?,
            };
            let new: Datum = own.stored(new);
            place.replace(new.clone(), own.budget())?;
            Ok((shown, own.made(new)?))
        };
        self.told(Topic::Binding, id, work, |own, told, (old, new)| {
            own.give_change(told, left, old, new)
        })?;
        Ok(Datum::NOTHING)
    }

    fn invoke(&mut self, function: &Datum, arguments: &[Datum]) -> Fallible<Datum> {
        let function: Datum = function.clone().loaded(self.budget())?;
        let Datum::Group(Tag::Function(id), captured) = &function else {
            // A constructor, whose fields are the arguments.
            let fields = (0..arguments.len()).map(|index| format!(" {index}"));
            let name: &str = Some(function.shape())
                .filter(|own| !own.is_empty() && !is_opaque(&function))
                .ok_or_else(unfit)?;
            let shape: String = std::iter::once(shape::constructor(name).to_owned())
                .chain(fields)
                .collect();
            return returned(self.made(Datum::group(
                Tag::Data(Shape::Shared(shape.into())),
                arguments.to_vec(),
            )));
        };
        let node: &Node = self.node(*id);
        if let Meaning::Captures(size, slots) = &node.meaning {
            let mut frame: Vec<Option<Variable>> = vec![None; *size as usize];
            for (&slot, own) in slots.iter().zip(captured.iter()) {
                frame[slot as usize] = if let Datum::Ref(place) = own {
                    Some(place.variable.clone())
                } else {
                    None
                };
            }
            return self.run_told(*id, frame, arguments, None);
        }
        match node.target() {
            Some(Target::Defined(index, _)) => self.enter(*index, arguments, false),
            Some(Target::Standard(op)) => {
                let (row, mut operands): (&Row, Operands) =
                    (row_of(op, arguments.len())?, arguments.into());
                if let Some(first) = operands.first_mut() {
                    *first = first.clone().loaded(self.budget())?;
                }
                let result: Datum = (row.run)(&mut Call {
                    runner: self,
                    op,
                    operands,
                })?;
                returned(self.made(result))
            }
            Some(Target::Host { .. } | Target::Constructor(_)) | None => Err(unfit()),
        }
    }
}

impl Runner for Evaluator<'_, '_, '_> {
    fn budget(&self) -> &Budget {
        &self.machine.budget
    }

    fn apply(&mut self, function: &Datum, arguments: &[Datum]) -> Fallible<Datum> {
        // The operation may still take an answer of its own.
        let site: u32 = self.site;
        let question: Option<(String, Vec<Val>)> = self.question.take();
        let outcome: Flow<Datum> =
            self.nested(|own| own.aside(|own| Ok(own.invoke(function, arguments)?)));
        (self.site, self.question) = (site, question);
        returned(outcome)
    }

    fn round(&mut self) -> Fallible<()> {
        self.budget().check(
            self.budget()
                .spend(TICKS_PER_CALL)
                .and_then(|()| self.machine.check_space()),
        )
    }

    fn overflow(&mut self) -> Fallible<()> {
        if self.machine.answers.ends_at_overflow(self.is_whole_run) {
            return Err(Fault::new(ErrorKind::Overflow, "an integer overflows"));
        }
        self.machine.answers.saw_wrap();
        self.warn("an integer overflows here and wraps around, as it does in a release build");
        Ok(())
    }

    fn answer(&mut self) -> Fallible<Datum> {
        self.take_answer(STANDARD)
    }

    fn answer_or(&mut self, own: &Datum) -> Fallible<Datum> {
        self.answer_or_own(STANDARD, own)
    }

    fn leaves_zero_open(&mut self) {
        self.machine.answers.saw_open_zero();
    }

    fn open(&mut self, unit: &Datum) -> Fallible<Datum> {
        if let (UNIT, [value]) = (unit.shape(), unit.items()) {
            return Ok(value.clone());
        }
        let Datum::Atom(Val::Unit(unit)) = unit else {
            return Err(unfit());
        };
        let machine = &mut *self.machine;
        machine.budget.check(
            machine
                .unit
                .history
                .join(&unit.named_steps, &machine.budget),
        )?;
        if let Some(own) = unit.influence.get() {
            machine.track(|tracker| tracker.absorb(&own.whole));
        }
        self.step(Rule::BetaBang);
        let builder = &mut self.machine.unit.builder;
        let spliced = builder.splice(Template::variable(), unit.trail.iter().cloned().collect());
        self.machine.trail = builder.then(self.machine.trail, spliced);
        Datum::of(&unit.value, self.budget())
    }

    fn note(&mut self, label: &str, value: &Datum) {
        self.machine.named_step(&NamedStep {
            name: label.into(),
            is_note: true,
        });
        self.tell_note(label, value);
    }
}
