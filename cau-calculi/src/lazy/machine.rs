//! Figures 5, 6 and 7: the machines Mark-1@ and Mark-2@, whose rules have the same names.

use super::closure::Closure;
use super::demand::{Consumer, Demand};
use super::outcome::{Outcome, summary};
use super::store::{Annotation, File, Heap};
use super::syntax::{Alternative, Node, Node::*, Pointer, Port, Tag, Tree, observed};
use crate::error::{Error, Result};
use crate::limits::check_size;
use crate::primitive::{Constant, Operator};
use crate::steps::{Transitions, listed};

pub(super) struct Machine {
    pub(super) heap: Heap<Closure>,
    control: Closure,
    /// The top is last.
    stack: Vec<Frame>,
    file: File,
    consumer: Consumer,
    halted: bool,
    /// The machine counts for itself, so that no step beyond the limit writes to the file.
    taken: u64,
    limit: u64,
}

enum Frame {
    Argument(Pointer),
    /// The alternatives, with the `case` that holds their environment.
    Alternatives(Vec<Alternative>, Closure),
    /// `#p`
    Update(Pointer),
    /// `@(r,s)`
    Observation(Port),
    RightOperand(Operator, Closure),
    LeftOperand(Operator, Option<Constant>),
}

/// A rule and the control that it leaves.
type Transition = Result<(&'static str, Closure)>;

impl Machine {
    pub(super) fn new(program: Closure, demand: Demand, limit: u64) -> Self {
        Self {
            heap: Heap(Vec::new()),
            control: program,
            stack: Vec::new(),
            file: File::default(),
            consumer: Consumer::new(demand),
            halted: false,
            taken: 0,
            limit,
        }
    }

    pub(super) fn run(&mut self) -> Outcome {
        let value = self.finish(self.limit).map(|()| self.consumer.text());
        Outcome {
            value,
            file: self.file.clone(),
        }
    }

    /// The rules for a control that is not a value.
    fn decompose(&mut self, here: &Closure) -> Transition {
        let (rule, frame, next) = match here.code.node() {
            App(e, x) => ("app1", Frame::Argument(here.pointer(x)?), here.with(e)),
            Letrec(_, definitions, _) => {
                let fresh: Vec<Pointer> = self.heap.reserve(definitions.len())?.collect();
                let mut closures = here.bind_all(&here.code.children(), &fresh)?;
                let next = closures.remove(definitions.len());
                fresh
                    .into_iter()
                    .zip(closures)
                    .for_each(|(p, closure)| self.heap.fill(p, closure));
                return Ok(("letrec", next));
            }
            Case(e, cases) => (
                "case1",
                Frame::Alternatives(cases.clone(), here.clone()),
                here.with(e),
            ),
            Observe(label, x) => {
                let line = self.file.write(Annotation::Observe(label.clone()))?;
                return Ok(("var@S", here.with(&observed(x, line, 0))));
            }
            Observed(port, x) => {
                self.file.write(Annotation::Enter(*port))?;
                ("var1@", Frame::Observation(*port), here.with(x))
            }
            Op(operator, a, b) => (
                "op1",
                Frame::RightOperand(*operator, here.with(b)),
                here.with(a),
            ),
            _ => {
                let pointer = here.pointer(&here.code)?;
                ("var1", Frame::Update(pointer), self.heap.take(pointer)?)
            }
        };
        self.stack.push(frame);
        Ok((rule, next))
    }

    /// The rules for a value and the frame that waited for it.
    fn resume(&mut self, here: &Closure, frame: Frame) -> Transition {
        let watched = |port| here.with(&Watched(port, here.code.clone()).into());
        Ok(match (frame, here.code.node()) {
            (Frame::Argument(p), function) => match function.function()? {
                (observers, body) if observers.is_empty() => ("app2", here.bind(body, &[p])?),
                (observers, body) => ("app2@", self.observe_call(here, observers, body, p)?),
            },
            (Frame::Update(p), value) => {
                self.heap.fill(p, here.clone());
                (
                    if matches!(value, Con(..)) {
                        "var3"
                    } else {
                        "var2"
                    },
                    here.clone(),
                )
            }
            (Frame::Alternatives(cases, case), value) => {
                let (body, fields) = value.select(&cases)?;
                let fields: Vec<_> = fields
                    .iter()
                    .map(|x| here.pointer(x))
                    .collect::<Result<_>>()?;
                ("case2", case.bind(body, &fields)?)
            }
            (Frame::Observation(port), Con(tag, fields)) => {
                ("var3@", self.observe_data(here, port, tag, fields)?)
            }
            (Frame::Observation(port), Watched(..)) => ("var2@@", watched(port)),
            (Frame::Observation(port), _) => ("var2@", watched(port)),
            (Frame::RightOperand(operator, right), left) => {
                self.stack
                    .push(Frame::LeftOperand(operator, left.constant()));
                ("op2", right)
            }
            (Frame::LeftOperand(operator, left), right) => (
                "op3",
                here.only(
                    &Node::of_constant(operator.apply(left, right.constant())?),
                    &[],
                )?,
            ),
        })
    }

    fn observe_call(
        &mut self,
        here: &Closure,
        observers: Vec<Port>,
        body: &Tree,
        p: Pointer,
    ) -> Result<Closure> {
        let line = self.file.write(Annotation::Fun(observers))?;
        let argument = self
            .heap
            .allocate(here.only(&observed(&Tree::bound(0), line, 0), &[p])?)?;
        let result = self.heap.allocate(here.bind(body, &[argument])?)?;
        here.only(&observed(&Tree::bound(0), line, 1), &[result])
    }

    fn observe_data(
        &mut self,
        here: &Closure,
        port: Port,
        tag: &Tag,
        fields: &[Tree],
    ) -> Result<Closure> {
        let line = self
            .file
            .write(Annotation::Cons(port, fields.len(), tag.clone()))?;
        let watch = |(child, x)| self.heap.allocate(here.with(&observed(x, line, child)));
        let fresh: Vec<Pointer> = (1..).zip(fields).map(watch).collect::<Result<_>>()?;
        // Figure 6 reuses the names of the fields, which fails where one name fills two of them.
        let renamed = (0..fields.len()).rev().map(Tree::bound).collect();
        here.only(&Con(tag.clone(), renamed).into(), &fresh)
    }

    fn count_step(&mut self) -> Result<()> {
        if self.taken == self.limit {
            return Err(Error::limit(self.limit));
        }
        self.taken += 1;
        check_size(self.stack.len())
    }
}

impl Transitions for Machine {
    fn step(&mut self) -> Result<Option<&'static str>> {
        let here = self.control.clone();
        let rule;
        (rule, self.control) = if !here.code.is_value() {
            self.count_step()?;
            self.decompose(&here)?
        } else if let Some(frame) = self.stack.pop() {
            self.count_step()?;
            self.resume(&here, frame)?
        } else if let Some(field) = self.consumer.receive(here.applied()?.node())? {
            self.count_step()?;
            ("print", here.only(&Tree::bound(0), &[field])?)
        } else {
            self.halted = true;
            return Ok(None);
        };
        Ok(Some(rule))
    }

    fn show(&self) -> String {
        let stack = self.stack.iter().rev().map(|frame| match frame {
            Frame::Argument(p) => format!("&{p}"),
            Frame::Alternatives(..) => "alts".into(),
            Frame::Update(p) => format!("#&{p}"),
            Frame::Observation(Port { line, child }) => format!("@({line},{child})"),
            Frame::RightOperand(operator, _) => format!("□ {} …", operator.symbol()),
            Frame::LeftOperand(operator, _) => format!("… {} □", operator.symbol()),
        });
        format!("{} | {}", self.control.show(), listed(stack))
    }

    fn summary(&self) -> Option<String> {
        summary(
            self.halted.then(|| self.consumer.text()).as_deref(),
            &self.file,
        )
    }
}
