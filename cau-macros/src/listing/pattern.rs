//! Arms and patterns.

use cau_syntax::fuel::FREE_TEXT;
use cau_syntax::{Bounds, Opcode};

use super::{Listing, joined};
use crate::syntax::{Constant, Literal, Pattern, PatternShape, member_name, plain};

impl Listing<'_> {
    /// Writes an arm up to its guard or body, and says how many variables it binds.
    pub(super) fn arm(&mut self, pattern: &Pattern, has_guard: bool) -> usize {
        let names: Vec<String> = pattern.names().iter().map(plain).collect();
        self.put(
            Opcode::Arm,
            has_guard.into(),
            &names.join(" "),
            pattern.extent.start,
        );
        self.pattern(pattern, &names);
        names.len()
    }

    fn pattern(&mut self, pattern: &Pattern, names: &[String]) {
        let (at, parts) = (pattern.extent.start, pattern.children());
        let mut constants: Vec<&Constant> = Vec::new();
        match &pattern.shape {
            PatternShape::Any => self.put(Opcode::AnyPattern, 0, "", at),
            PatternShape::Rest => self.put(Opcode::RestPattern, 0, "", at),
            PatternShape::Bind(name, _) => self.put(
                Opcode::BindPattern,
                names
                    .iter()
                    .position(|own| *own == plain(name))
                    .unwrap_or(0),
                "",
                at,
            ),
            PatternShape::Is(constant) => {
                self.put(Opcode::IsPattern, 0, "", at);
                constants.push(constant);
                // The machine may take fuel to match it.
                self.needs_types |= match constant {
                    Constant::Named(..) => true,
                    Constant::Literal(literal, _) => {
                        matches!(literal, Literal::Text(text) if text.len() > FREE_TEXT)
                    }
                };
            }
            PatternShape::Range {
                start,
                end,
                inclusive,
            } => {
                let bounds = Bounds::new(start.is_some(), end.is_some(), *inclusive);
                self.put(Opcode::RangePattern, 0, bounds.map_or("", Bounds::name), at);
                constants.extend(start.iter().chain(end));
            }
            PatternShape::Tuple(_) => self.put(Opcode::TuplePattern, parts.len(), "", at),
            PatternShape::List(_) => self.put(Opcode::ListPattern, parts.len(), "", at),
            PatternShape::Variant(path, _) => {
                self.put(Opcode::VariantPattern, parts.len(), &path.name(), at)
            }
            PatternShape::Fields(path, fields, _) => self.put(
                Opcode::FieldsPattern,
                0,
                &joined(
                    path.name(),
                    fields.iter().map(|field| member_name(&field.0)),
                ),
                at,
            ),
            PatternShape::Either(_) => self.put(Opcode::EitherPattern, parts.len(), "", at),
        }
        for constant in constants {
            match constant {
                Constant::Literal(literal, _) => self.literal(literal, at),
                Constant::Named(_, index) => self.put(Opcode::Input, *index, "", at),
            }
        }
        parts.into_iter().for_each(|part| self.pattern(part, names));
    }
}
