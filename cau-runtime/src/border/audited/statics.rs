//! Snapshots in constants. A program holds its constants' values, and a table is too large for
//! that, so each becomes a further input, under a name that makes it a constant of the rule.

use std::sync::Arc;

use super::journal::Journal;
use crate::program::Program;
use crate::program::name::is_path;
use crate::run::{Origin, Tape};

/// The inputs of a program that is being assembled.
#[derive(Default)]
pub(super) struct Inputs {
    /// Those of the parameters, and then one for each snapshot.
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
