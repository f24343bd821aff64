//! Routines: the audited functions of a program, and the constants that they use.

mod build;
mod text;
mod ty;

use std::sync::OnceLock;

use cau_syntax::Form;

pub(crate) use ty::{Sort, Ty};

use super::shape::Shape;
use super::{Construction, Literal, Name, NamedStep};

/// What stands on a tape for a value that is not recorded.
pub(crate) const OPAQUE: &str = "__unrecorded";
/// The answer of a macro that has returned from its function. What was returned is the next.
pub(crate) const LEFT: &str = "__left";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

pub(crate) struct Node {
    pub form: Form,
    /// The instruction's text, after the form.
    pub text: Name,
    pub children: Vec<NodeId>,
    pub meaning: Meaning,
    /// Tells a host call from all others, in the process that ran it.
    pub site: u32,
}

/// What a node's text comes to.
pub(crate) enum Meaning {
    None,
    Literal(Literal),
    /// An integer, as whether it is negative and its magnitude.
    Integer(bool, u128),
    Definition(Box<Definition>),
    /// A variable's place in its function's frame.
    Slot(u32),
    /// The size of the frame, and the variables that a closure takes along.
    Captures(u32, Vec<u32>),
    /// The loop or block that a jump goes to.
    Jump(NodeId),
    Construction(Box<Construction>),
    Target(Box<Target>),
}

pub(crate) struct Definition {
    /// As it is printed, such as `Order::total`.
    pub path: Name,
    pub step: NamedStep,
    pub slots: u32,
}

/// What a call goes to.
pub(crate) enum Target {
    /// A routine or a constant, with the method that the source called it by.
    Defined(usize, Name),
    Standard(Standard),
    /// With `has_changes`, a second answer lists the operands that the call has changed.
    Host {
        path: Name,
        step: NamedStep,
        has_changes: bool,
    },
    Constructor(Shape),
}

pub(crate) struct Standard {
    pub name: Name,
    pub owner: Ty,
    pub result: Ty,
    /// Whether its result is recorded too, since it rests on how a user's keys compare.
    pub is_confirmed: bool,
    /// For `format!`, its template. For an order among variants, those from the least.
    pub template: Name,
    /// Its place in the library, once that has been looked up.
    pub row: OnceLock<Option<usize>>,
}

#[derive(Default)]
pub(crate) struct Routines {
    nodes: Vec<Node>,
    /// The first is the function that the run calls.
    pub definitions: Vec<NodeId>,
}

impl Routines {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// One for each instruction.
    pub fn set_sites(&mut self, sites: impl IntoIterator<Item = u32>) {
        self.nodes
            .iter_mut()
            .zip(sites)
            .for_each(|(node, site)| node.site = site);
    }

    pub fn sites(&self) -> impl Iterator<Item = u32> {
        self.nodes.iter().map(|node| node.site)
    }

    /// The index of the function with this path.
    pub fn function(&self, path: &str) -> Option<u32> {
        let is_it =
            |&id: &NodeId| self.node(id).form == Form::Function && *self.node(id).text == *path;
        self.definitions
            .iter()
            .position(is_it)
            .map(|index| index as u32)
    }

    pub fn definition(&self, index: usize) -> Option<(NodeId, &Definition)> {
        let id: NodeId = *self.definitions.get(index)?;
        Some((id, self.node(id).definition()?))
    }
}

impl Node {
    pub fn definition(&self) -> Option<&Definition> {
        if let Meaning::Definition(own) = &self.meaning {
            Some(own)
        } else {
            None
        }
    }

    pub fn target(&self) -> Option<&Target> {
        if let Meaning::Target(own) = &self.meaning {
            Some(own)
        } else {
            None
        }
    }

    pub fn last_child(&self) -> NodeId {
        self.children[self.children.len() - 1]
    }

    /// The first word of its text: a variable's name, or a loop's label.
    pub fn first_word(&self) -> &str {
        self.text.split(' ').next().unwrap_or_default()
    }

    /// Whether this word follows the first.
    pub fn has_flag(&self, flag: &str) -> bool {
        self.text.split(' ').skip(1).any(|word| word == flag)
    }
}
