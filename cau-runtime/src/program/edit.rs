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
        instructions.extend_from_slice(&self.instructions[self.terms.len()..]);
        let mut program: Self = Self::build(instructions, positions)?;
        program.routines.set_sites(self.routines.sites());
        Ok(program)
    }

    /// The same, with the host calls at some sites going to routines of these paths. `parameters`
    /// has the types of each call's.
    #[cfg(feature = "audited")]
    pub fn calling(
        &self,
        paths: &[(u32, String)],
        parameters: &[Vec<super::rust_type::RustType>],
        routines: Vec<Instruction<'static>>,
    ) -> Fallible<Self> {
        use super::Kind;
        use super::rust_type::Head;
        let mut edits: FxHashMap<TermId, Vec<Instruction<'static>>> = FxHashMap::default();
        for id in self.ids() {
            let Kind::Host { site, tried, .. } = *self.kind(id) else {
                continue;
            };
            let Some((_, path)) = paths.iter().find(|own| own.0 == site) else {
                continue;
            };
            let text: String = format!("call {path}{}", if tried { "?" } else { "" });
            let edit: &mut Vec<Instruction<'static>> = edits.entry(id).or_default();
            edit.pop();
            edit.push(Instruction::new(
                Opcode::Routine,
                self.children(id).len() as u32,
                text,
            ));
            // A block holds a set as a list in any order.
            let wanted = self
                .children(id)
                .iter()
                .zip(parameters.get(site as usize).into_iter().flatten());
            for (&child, own) in wanted.filter(|own| own.1.has(|head| head.is(Head::Set))) {
                edits.insert(
                    child,
                    vec![
                        Instruction::new(Opcode::Fit, 0, own.to_string()),
                        self.instructions[child.index()].clone(),
                    ],
                );
            }
        }
        self.edited(&edits, routines)
    }

    /// Whether a term may read this field of a constructor.
    pub fn may_read(&self, constructor: &str, field: &str) -> bool {
        use super::{Kind, Pattern, shape};
        self.ids().map(|id| self.kind(id)).any(|kind| {
            matches!(kind, Kind::Field(name) if **name == *field)
                || matches!(kind, Kind::Pattern(Pattern::Variant(own) | Pattern::Fields(own)) if shape::constructor(own) == constructor)
        })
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
