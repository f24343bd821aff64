//! Reads routines from instructions. Variables and labels are resolved here, by Rust's rules, so a
//! name in a file cannot stand for anything but what it reads as.

use cau_syntax::{Form, Instruction, Opcode, is_comparison};
use rustc_hash::FxHashMap;

use super::{Meaning, Node, NodeId, Routines, Target, text};
use crate::base::heap;
use crate::program::Name;

const MAX_DEPTH: usize = 2_000;

/// The instruction at fault, and how.
pub(crate) type Refusal = (usize, &'static str);

#[derive(Default)]
struct Builder<'i> {
    instructions: &'i [Instruction<'static>],
    nodes: Vec<Node>,
    /// The slots that each name has stood for, and the names in the order of their binding.
    slots: FxHashMap<Name, Vec<u32>>,
    bound: Vec<Name>,
    next_slot: u32,
    /// The first slot of the pattern that is being bound. Its alternatives share their slots.
    pattern_start: u32,
    /// The loops and labelled blocks around, up to the nearest closure.
    targets: Vec<NodeId>,
    /// For each closure around: its first slot, and the earlier ones that it uses.
    closures: Vec<(u32, Vec<u32>)>,
}

impl Routines {
    pub fn build(instructions: &[Instruction<'static>]) -> Result<Self, Refusal> {
        let mut builder: Builder<'_> = Builder {
            instructions,
            ..Builder::default()
        };
        let mut definitions: Vec<NodeId> = Vec::new();
        while builder.nodes.len() < instructions.len() {
            definitions.push(builder.read(0)?);
        }
        let mut paths: Vec<&str> = Vec::new();
        for &id in &definitions {
            builder.next_slot = 0;
            builder.resolve(id)?;
        }
        paths.extend(
            definitions
                .iter()
                .map(|id| builder.nodes[id.0 as usize].first_word()),
        );
        paths.sort_unstable();
        if paths.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err((0, "begins definitions of which two have one name"));
        }
        let routines: Self = Self {
            nodes: builder.nodes,
            definitions,
        };
        let misnamed = routines
            .nodes
            .iter()
            .position(|node| !routines.calls_by_own_name(node));
        misnamed.map_or(Ok(routines), |index| {
            Err((index, "calls what is not defined"))
        })
    }

    /// A comparison operator may go through `eq` or `partial_cmp`.
    fn calls_by_own_name(&self, node: &Node) -> bool {
        let Some(Target::Defined(index, written)) = node.target() else {
            return true;
        };
        self.definition(*index).is_some_and(|(_, own)| {
            let is_basis: bool = ["eq", "partial_cmp"].contains(&&*own.step.name);
            matches!(node.form, Form::Path | Form::Call)
                || own.step.name == *written
                || is_basis && node.form == Form::Infix && is_comparison(written)
        })
    }
}

impl Builder<'_> {
    fn read(&mut self, depth: usize) -> Result<NodeId, Refusal> {
        let index: usize = self.nodes.len();
        let instruction = self
            .instructions
            .get(index)
            .ok_or((index - usize::from(index > 0), "lacks a part"))?;
        let (form, text): (&str, &str) = instruction
            .text
            .split_once(' ')
            .unwrap_or((&instruction.text, ""));
        let count: usize = instruction.number as usize;
        let is_in_place = |form: &Form| {
            instruction.opcode == Opcode::Rust
                && form.takes(count)
                && count < self.instructions.len()
                && matches!(form, Form::Function | Form::Constant) == (depth == 0)
        };
        let form: Option<Form> = Form::named(form).filter(is_in_place);
        let known = form.and_then(|form| Some((form, text::meaning(form, text, count)?)));
        let (form, meaning): (Form, Meaning) = known.ok_or((index, "is unknown or malformed"))?;
        if depth > MAX_DEPTH {
            return Err((index, "is nested too deeply"));
        }
        self.nodes.push(Node {
            form,
            text: text.into(),
            children: Vec::new(),
            meaning,
            site: 0,
        });
        for place in 0..count {
            let child: NodeId = heap::deeper(|| self.read(depth + 1))?;
            let own: Form = self.nodes[child.0 as usize].form;
            let is_discarded: bool =
                own == Form::AnyPattern && matches!(form, Form::Assign | Form::Tuple | Form::Array);
            let is_fitting: bool =
                own.is_pattern() == wants_pattern(form, place, count) || is_discarded;
            if !is_fitting || (own == Form::Arm) != (form == Form::Match && place > 0) {
                return Err((child.0 as usize, "is out of place"));
            }
            self.nodes[index].children.push(child);
        }
        Ok(NodeId(index as u32))
    }

    fn resolve(&mut self, id: NodeId) -> Result<(), Refusal> {
        heap::deeper(|| self.resolve_node(id))
    }

    fn resolve_node(&mut self, id: NodeId) -> Result<(), Refusal> {
        let index: usize = id.0 as usize;
        let node: &Node = &self.nodes[index];
        let (form, children, name): (Form, Vec<NodeId>, Name) =
            (node.form, node.children.clone(), node.first_word().into());
        let outer: usize = self.bound.len();
        let mut meaning: Option<Meaning> = None;
        if form == Form::Var {
            meaning = Some(Meaning::Slot(
                self.variable(&name)
                    .ok_or((index, "is no variable in scope"))?,
            ));
        } else if form == Form::BindPattern {
            meaning = Some(Meaning::Slot(self.bind(name)));
        } else if matches!(form, Form::Break | Form::Continue) {
            meaning = Some(Meaning::Jump(
                self.jump(form, &name).ok_or((index, "has nowhere to go"))?,
            ));
        } else if form == Form::Closure {
            self.closures.push((self.next_slot, Vec::new()));
        }
        let around: Vec<NodeId> = if form == Form::Closure {
            std::mem::take(&mut self.targets)
        } else {
            Vec::new()
        };
        let targets: usize = self.targets.len();
        // A value comes before the pattern that takes it.
        let mut order: Vec<NodeId> = children.clone();
        if form == Form::Let {
            order.rotate_left(1);
        } else if matches!(form, Form::Test | Form::For) {
            order.swap(0, 1);
        }
        for (place, &child) in order.iter().enumerate() {
            if place == usize::from(form == Form::For) && (form.is_loop() || form == Form::Block) {
                self.targets.push(id);
            }
            if form == Form::If && place == 2 {
                self.unbind(outer);
            }
            if !form.is_pattern() && self.nodes[child.0 as usize].form.is_pattern() {
                self.pattern_start = self.next_slot;
            }
            self.resolve(child)?;
        }
        self.targets.truncate(targets);
        if !(form.is_pattern() || matches!(form, Form::Let | Form::Test | Form::And)) {
            self.unbind(outer);
        }
        if form == Form::Closure {
            let (_, mut captured): (u32, Vec<u32>) = self.closures.pop().unwrap_or_default();
            captured.sort_unstable();
            captured.dedup();
            captured.iter().for_each(|&slot| self.capture(slot));
            (self.targets, meaning) = (around, Some(Meaning::Captures(self.next_slot, captured)));
        }
        match (&mut self.nodes[index].meaning, meaning) {
            (Meaning::Definition(own), _) => own.slots = self.next_slot,
            (own, Some(meaning)) => *own = meaning,
            (_, None) => {}
        }
        Ok(())
    }

    fn variable(&mut self, name: &str) -> Option<u32> {
        let slot: u32 = *self.slots.get(name)?.last()?;
        self.capture(slot);
        Some(slot)
    }

    fn capture(&mut self, slot: u32) {
        if let Some((_, captured)) = self.closures.last_mut().filter(|own| slot < own.0) {
            captured.push(slot);
        }
    }

    fn bind(&mut self, name: Name) -> u32 {
        let slots: &mut Vec<u32> = self.slots.entry(name.clone()).or_default();
        if let Some(&slot) = slots.last().filter(|&&slot| slot >= self.pattern_start) {
            return slot;
        }
        slots.push(self.next_slot);
        self.bound.push(name);
        self.next_slot += 1;
        self.next_slot - 1
    }

    fn unbind(&mut self, outer: usize) {
        for name in self.bound.split_off(outer) {
            self.slots.get_mut(&name).map(Vec::pop);
        }
    }

    fn jump(&self, form: Form, label: &str) -> Option<NodeId> {
        let is_meant = |node: &Node| {
            if label.is_empty() {
                node.form.is_loop()
            } else {
                node.first_word() == label
            }
        };
        let found: NodeId = *self
            .targets
            .iter()
            .rfind(|id| is_meant(&self.nodes[id.0 as usize]))?;
        (form == Form::Break || self.nodes[found.0 as usize].form.is_loop()).then_some(found)
    }
}

fn wants_pattern(parent: Form, place: usize, children: usize) -> bool {
    if matches!(parent, Form::Function | Form::Closure) {
        place + 1 < children
    } else if matches!(parent, Form::Let | Form::Test | Form::For | Form::Arm) {
        place == 0
    } else if parent == Form::Matches {
        place == 1
    } else {
        parent.is_pattern() && !matches!(parent, Form::IsPattern | Form::RangePattern)
    }
}
