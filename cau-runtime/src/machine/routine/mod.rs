//! Runs routines: the code of audited functions, with Rust's meaning.
//!
//! To the machine a call of one is an extension, whose steps join the trail of the unit around it.
//! Evaluation recurses, on a stack that grows on the heap and counts against the memory limit.

mod call;
mod control;
mod effects;
pub(super) mod entry;
mod lent_closures;
mod pattern;
mod place;
mod question;
mod tell;
mod trace;

pub(super) use effects::Effects;

use cau_syntax::{Bounds, Form};

use super::Machine;
use super::watch::Topic;
use crate::base::fault::{Fallible, Fault};
use crate::base::heap;
use crate::base::limits::Budget;
use crate::ops::library::range::open_shape;
use crate::program::routine::{Meaning, Node, NodeId, Routines};
use crate::program::shape::{self, Shape};
use crate::trail::{self, Rule};
use crate::value::{Datum, Tag, Val, Variable, unfit};

/// What one level of evaluation is taken to need of the stack.
const FRAME_BYTES: usize = 1 << 10;

/// Why an expression has no value.
enum Exit {
    Fault(Box<Fault>),
    Return(Datum),
    Break(NodeId, Datum),
    Continue(NodeId),
}

impl From<Box<Fault>> for Exit {
    fn from(fault: Box<Fault>) -> Self {
        Self::Fault(fault)
    }
}

type Flow<T> = Result<T, Exit>;

struct Evaluator<'e, 'r, 'w> {
    machine: &'e mut Machine<'r, 'w>,
    code: &'e Routines,
    frame: Vec<Option<Variable>>,
    /// The trails of the current expression's operands so far. Its own is the machine's.
    spine: trail::Node,
    calls: u64,
    /// The host call, or the operation whose answer is due.
    site: u32,
    constants: Vec<Option<Datum>>,
    /// Whether the run's own function is running, and not one that a block has called.
    is_whole_run: bool,
    /// Whether a watcher is shown the steps at this depth.
    is_told: bool,
    open: Vec<tell::OpenStep>,
    /// What stands before the expression of the next step.
    lead: String,
    /// What the next answer is to, if answers are told apart by that.
    question: Option<(String, Vec<Val>)>,
    /// Whether the place that is being looked for may be changed.
    is_writing: bool,
    /// Whether any closure has captured a variable yet.
    has_closures: bool,
}

impl<'e> Evaluator<'e, '_, '_> {
    fn budget(&self) -> &Budget {
        &self.machine.budget
    }

    fn node(&self, id: NodeId) -> &'e Node {
        self.code.node(id)
    }

    /// Runs work as the next operand of the current expression.
    fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let outer: trail::Node = self.machine.set_trail_aside();
        let spine: trail::Node = std::mem::replace(&mut self.spine, trail::Node::REFL);
        let outcome: Flow<T> = work(self);
        let inner: trail::Node = std::mem::replace(&mut self.machine.trail, outer);
        self.spine = self.machine.unit.builder.app(spine, inner);
        // A jump drops the expression around it, and keeps what that has done.
        outcome.inspect_err(|_| self.step(Rule::Delta))
    }

    fn operand(&mut self, id: NodeId) -> Flow<Datum> {
        self.aside(|own| own.eval(id))
    }

    /// The same, behind any references.
    fn loaded(&mut self, id: NodeId) -> Flow<Datum> {
        Ok(self.operand(id)?.loaded(self.budget())?)
    }

    /// The same, with its marks.
    fn dereferenced(&self, value: Datum) -> Fallible<Datum> {
        let Datum::Ref(place) = value else {
            return Ok(value);
        };
        (*place)
            .clone()
            .followed(self.budget())?
            .read(self.budget())
    }

    /// The same as `loaded`, on the way to one of its parts.
    fn entered(&mut self, id: NodeId) -> Flow<Datum> {
        let value: Datum = self.operand(id)?;
        let value: Datum = self.dereferenced(value)?;
        Ok(if self.is_traced() {
            value.through().clone()
        } else {
            value
        })
    }

    fn operands(&mut self, ids: &[NodeId]) -> Flow<Vec<Datum>> {
        ids.iter().map(|&id| self.operand(id)).collect()
    }

    fn step(&mut self, rule: Rule) {
        let spine: trail::Node = std::mem::replace(&mut self.spine, trail::Node::REFL);
        self.machine.contract(self.machine.trail, spine, rule);
    }

    /// Takes the step that makes this value of its operands.
    fn made(&mut self, value: Datum) -> Flow<Datum> {
        self.step(Rule::Delta);
        if let Datum::Group(..) | Datum::Atom(Val::Text(_)) = value {
            self.budget().check(self.machine.check_space())?;
        }
        Ok(value)
    }

    /// One level deeper in the code.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.budget().check(self.budget().spend(1))?;
        self.machine.other_bytes += FRAME_BYTES;
        let outcome: Flow<T> = heap::deeper(|| work(self));
        self.machine.other_bytes -= FRAME_BYTES;
        outcome
    }

    fn eval(&mut self, id: NodeId) -> Flow<Datum> {
        self.tell_start(id);
        let value: Datum = self.nested(|own| {
            if own.is_traced() {
                own.eval_traced(id)
            } else {
                own.eval_form(id)
            }
        })?;
        self.show_operand(id, &value);
        Ok(value)
    }

    /// Evaluates what ends a function, a block or a branch, and so is worth a step of its own.
    fn eval_tail(&mut self, id: NodeId) -> Flow<Datum> {
        if self.is_told && tell::is_worked_out(self.code, id) {
            return self.told(
                Topic::Expression,
                id,
                |own| own.eval(id),
                |own, told, value| own.give(told, value),
            );
        }
        self.eval(id)
    }

    fn eval_form(&mut self, id: NodeId) -> Flow<Datum> {
        let node: &Node = self.node(id);
        let all: &[NodeId] = &node.children;
        match node.form {
            Form::Literal => match node.text.strip_prefix("input ") {
                Some(name) => Ok(self.input(name)?),
                None => Ok(literal(node)?),
            },
            Form::Var => Ok(self.variable(node)?.borrow().clone()),
            Form::Tuple if all.is_empty() => Ok(Datum::NOTHING),
            Form::Tuple => self
                .operands(all)
                .and_then(|items| self.made(Datum::tuple(items))),
            Form::Array => self
                .operands(all)
                .and_then(|items| self.made(Datum::list(items))),
            Form::Map => {
                let pairs = self
                    .operands(all)?
                    .chunks(2)
                    .map(|pair| Datum::tuple(pair.to_vec()))
                    .collect();
                self.made(Datum::group(Tag::Map, pairs))
            }
            Form::Repeat => {
                let (item, count): (Datum, usize) =
                    (self.operand(all[0])?, self.loaded(all[1])?.index()?);
                self.budget().check(self.budget().make_list(count as u64))?;
                self.made(Datum::list(vec![item; count]))
            }
            Form::Range => self.range(node),
            Form::Struct => self.construct(node),
            Form::Closure => Ok(self.close(id)?),
            Form::Field => {
                let object: Datum = self.entered(all[0])?;
                let field: Datum = object.items()[place::field_index(&object, &node.text)?].clone();
                self.step(Rule::Delta);
                Ok(field)
            }
            Form::Await if node.target().is_some() => self.call(id),
            Form::Borrow | Form::Await => self.eval(all[0]),
            Form::Async => self
                .operands(all)
                .and_then(|held| self.made(self.standing_for(id, &held))),
            Form::Deref => match self.eval(all[0])? {
                Datum::Ref(place) => Ok(place.read(self.budget())?),
                own @ (Datum::Int(_)
                | Datum::Big(_)
                | Datum::Atom(_)
                | Datum::Group(..)
                | Datum::Marked(_)) => Ok(own),
            },
            Form::BorrowMut => Ok(self.writing(|own| own.place(all[0]))?.into()),
            Form::Peek | Form::Poke => Ok(self.place(id)?.read(self.budget())?),
            Form::Assign => self.assign(id),
            Form::Block => self.block(id),
            Form::Statement => self.statement(all[0]),
            Form::Let => self.bind_let(id),
            Form::If => self.branch(node),
            Form::Test | Form::Matches => self.test(node),
            Form::And | Form::Or => self.connective(node),
            Form::Match => self.choose_arm(node),
            Form::Loop | Form::While | Form::For => self.repeat(id),
            Form::Break | Form::Continue | Form::Return => self.jump(id),
            Form::Try => self.try_operator(id),
            Form::Assert => self.assert(id),
            Form::Path => self.path(id),
            Form::Call
            | Form::Method
            | Form::Infix
            | Form::Prefix
            | Form::Compound
            | Form::Index
            | Form::Cast
            | Form::Macro
            | Form::Apply => self.call(id),
            Form::Function
            | Form::Constant
            | Form::Arm
            | Form::AnyPattern
            | Form::RestPattern
            | Form::BindPattern
            | Form::IsPattern
            | Form::RangePattern
            | Form::TuplePattern
            | Form::ListPattern
            | Form::VariantPattern
            | Form::FieldsPattern
            | Form::EitherPattern
            | Form::RefPattern => Err(unfit().into()),
        }
    }

    /// A snapshot in a constant is an input of the run.
    fn input(&self, name: &str) -> Fallible<Datum> {
        let scope = &self.machine.scope;
        let names = &scope.program.inputs;
        self.budget().check(
            self.budget()
                .spend((names.len() * (1 + name.len() / 16)) as u64),
        )?;
        let place: Option<usize> = names.iter().position(|own| **own == *name);
        if let Some(tracer) = &self.machine.tracer {
            return place
                .and_then(|place| tracer.input(place))
                .ok_or_else(unfit);
        }
        let value: Option<&Val> = place.and_then(|place| scope.inputs.get(place));
        Datum::of(value.ok_or_else(unfit)?, self.budget())
    }

    fn variable(&self, node: &Node) -> Fallible<&Variable> {
        let Meaning::Slot(slot) = node.meaning else {
            return Err(unfit());
        };
        self.frame
            .get(slot as usize)
            .and_then(Option::as_ref)
            .ok_or_else(unfit)
    }

    fn range(&mut self, node: &Node) -> Flow<Datum> {
        let mut bounds: Vec<Datum> = Vec::new();
        for &bound in &node.children {
            bounds.insert(0, self.loaded(bound)?);
        }
        let mut words = node.text.split(' ');
        let written: &str = words.next().unwrap_or_default();
        let shape: &'static str = match Bounds::named(written) {
            Some(Bounds::Both) => shape::RANGE,
            Some(Bounds::BothInclusive) => shape::RANGE_INCLUSIVE,
            Some(Bounds::From) => {
                return self.made(Datum::group(Tag::Data(open_shape(words.next())), bounds));
            }
            Some(Bounds::To) => "RangeTo end",
            Some(Bounds::ToInclusive) => "RangeToInclusive end",
            None => "RangeFull",
        };
        self.made(Datum::data(shape, bounds))
    }

    fn construct(&mut self, node: &Node) -> Flow<Datum> {
        let (Meaning::Construction(new), mut values) =
            (&node.meaning, self.operands(&node.children)?)
        else {
            return Err(unfit().into());
        };
        let Some(base) = values.pop_if(|_| new.has_base) else {
            let mut fields: Vec<Datum> = vec![Datum::NOTHING; values.len()];
            new.places
                .iter()
                .zip(values)
                .for_each(|(&place, value)| fields[place] = value);
            return self.made(Datum::group(Tag::Data(Shape::clone(&new.shape)), fields));
        };
        let mut object: Datum = self.dereferenced(base)?.through().clone();
        for (name, value) in shape::fields(&new.written).zip(values) {
            if !place::is_opaque(&object) {
                let index: usize = place::field_index(&object, name)?;
                object.items_mut(self.budget())?[index] = value;
            }
        }
        self.made(object)
    }
}

fn literal(node: &Node) -> Fallible<Datum> {
    if let Meaning::Literal(own) = &node.meaning {
        Ok(Datum::Atom(own.into()))
    } else if let Meaning::Integer(true, magnitude) = node.meaning {
        0i128
            .checked_sub_unsigned(magnitude)
            .map(Datum::Int)
            .ok_or_else(unfit)
    } else if let Meaning::Integer(false, magnitude) = node.meaning {
        Ok(Datum::unsigned(magnitude))
    } else {
        Ok(Datum::opaque())
    }
}
