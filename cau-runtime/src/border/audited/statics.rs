//! Snapshots in constants. A program holds its constants' values, and a table is too large for
//! that, so each becomes a further input, under a name that makes it a constant of the rule.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use cau_syntax::{Instruction, Opcode};

use super::journal::Journal;
use crate::border::fast::Cx;
use crate::program::Program;
use crate::program::name::is_path;
use crate::program::refine::Refinement;
use crate::run::{Origin, Tape};

/// The inputs of a program that is being assembled.
#[derive(Default)]
pub(super) struct Inputs {
    /// Those of the parameters or of a block, and then one for each snapshot.
    pub names: Vec<String>,
    pub snapshots: Vec<Origin>,
}

impl Inputs {
    /// Adds a snapshot that this constant holds, and gives its name.
    pub fn add(&mut self, constant: &str, snapshot: &Origin) -> String {
        let plain: &str = if is_path(constant) {
            constant
        } else {
            "SNAPSHOT"
        };
        let is_constant: bool = plain.contains("::") || plain.starts_with(char::is_uppercase);
        let numbered = (2..).map(|number| format!("_{number}::{plain}"));
        let mut names = is_constant
            .then(|| plain.into())
            .into_iter()
            .chain(numbered);
        let name: String = names
            .find(|own| !self.names.contains(own))
            .unwrap_or_default();
        self.names.push(name.clone());
        self.snapshots.push(snapshot.clone());
        name
    }

    /// The instructions that name those which were added.
    pub fn declarations(&self) -> impl Iterator<Item = Instruction<'static>> {
        let added: &[String] = &self.names[self.names.len() - self.snapshots.len()..];
        added
            .iter()
            .map(|own| Instruction::new(Opcode::Name, 0, own.clone()))
    }

    /// For a block that calls audited functions.
    pub fn keep_in(self, refinement: &mut Refinement) {
        if !self.snapshots.is_empty() {
            refinement.statics = Some(AssertUnwindSafe(Box::new(self.snapshots)));
        }
    }
}

impl Cx {
    /// Records them for such a block, which has just recorded its own inputs.
    #[inline(never)]
    pub(crate) fn input_statics(&self, statics: &dyn Any) {
        let tape: &mut Tape = &mut self.encoder.borrow_mut().tape;
        for snapshot in statics.downcast_ref::<Vec<Origin>>().into_iter().flatten() {
            tape.push_source(snapshot.clone());
        }
    }
}

/// Those inputs of one run. Only its end tells which functions it reached, and so which constants.
pub(crate) struct Statics {
    parameters: usize,
    snapshots: Arc<[Origin]>,
}

impl Statics {
    /// Puts them on a tape of that run, and says how many tokens they take.
    pub fn insert(&self, tape: &mut Tape) -> usize {
        let end: usize = (0..self.parameters).fold(0, |index, _| tape.skip(index));
        tape.insert_sources(end, &self.snapshots);
        self.snapshots.len()
    }
}

impl Journal {
    /// `None` if the run's program has no such inputs.
    pub fn statics(&self, program: &Program) -> Option<Statics> {
        let parameters: usize = self.root?.listing.nodes[0].1 as usize - 1;
        (program.inputs.len() > parameters).then_some(())?;
        let snapshots: Arc<[Origin]> = self.root?.assembled(&self.variant).ok()?.1?;
        Some(Statics {
            parameters,
            snapshots,
        })
    }
}
