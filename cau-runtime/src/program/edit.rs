//! Programs that are made from a block's own.

use cau_syntax::{Instruction, Opcode};
use rustc_hash::FxHashMap;

use super::{Alias, Program, TermId};
use crate::base::fault::Fallible;

impl Program {
    /// The same, with some instructions replaced and some declarations added.
    pub(super) fn edited(
        &self,
        edits: &FxHashMap<TermId, Vec<Instruction<'static>>>,
        declarations: impl IntoIterator<Item = Instruction<'static>>,
    ) -> Fallible<Self> {
        let (mut instructions, mut positions) = (Vec::new(), Vec::new());
        for (id, own) in self.ids().zip(&self.instructions) {
            instructions.extend_from_slice(
                edits
                    .get(&id)
                    .map_or(std::slice::from_ref(own), Vec::as_slice),
            );
            positions.extend(
                self.position(id)
                    .into_iter()
                    .cycle()
                    .take(instructions.len() - positions.len()),
            );
        }
        instructions.extend(declarations);
        Self::build(instructions, positions)
    }

    /// The same, with queries that see every influence and know these aliases.
    pub fn seeing_influence(&self, aliases: &[Alias]) -> Fallible<Self> {
        let aliases = aliases
            .iter()
            .map(|names| Instruction::new(Opcode::Alias, 0, names.join(" ")));
        let influence = Instruction::new(Opcode::Influence, 0, "");
        self.edited(
            &FxHashMap::default(),
            [influence].into_iter().chain(aliases),
        )
    }
}
