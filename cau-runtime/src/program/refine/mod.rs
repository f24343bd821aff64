//! Where a block's Rust types change its meaning.
//!
//! The macro sees no types, so its program knows one kind of integer and one kind of list. With
//! rustc's types, that plain program is refined into one that means what the same text means in
//! Rust. A run is recorded under the plain one whenever both agree on it.

mod foreign;
mod infer;
mod order;
mod signature;
mod solver;

use std::sync::Arc;

use cau_syntax::listing::Hint;
use cau_syntax::{Instruction, IntType, Op, Opcode, Stage};
use rustc_hash::FxHashMap;

use super::rust_type::{Fields, Head, RustType};
use super::{Construction, Kind, Literal, Program, Site, TermId, shape};
use crate::base::fault::{ErrorKind, Fallible, Fault};
pub(crate) use foreign::Callee;
use foreign::Written;
use infer::Types;

pub(crate) const UNKNOWN_TYPE: &str = "the type of a date, a map or a JSON value in this block cannot be told; annotate the variable or parameter that holds it";

/// By term, the outermost first.
#[derive(Default)]
pub(crate) struct Hints(pub FxHashMap<TermId, Vec<(Hint, u32)>>);

impl Hints {
    fn of(&self, id: TermId) -> &[(Hint, u32)] {
        self.0.get(&id).map_or(&[], Vec::as_slice)
    }

    fn find(&self, id: TermId, wanted: Hint) -> Option<u32> {
        self.of(id)
            .iter()
            .find(|own| own.0 == wanted)
            .map(|own| own.1)
    }
}

/// What the types of one block come to.
#[derive(Default)]
pub(crate) struct Refinement {
    /// `None` if the plain program means the same.
    pub program: Option<Arc<Program>>,
    /// Whether the fast path cannot tell where the two part.
    pub needs_machine: bool,
    /// Whether the plain program has no meaning of its own.
    pub is_required: bool,
    /// Whether the two differ inside a function or delayed value, which may outlive the run.
    pub is_in_function: bool,
    /// For each term of the plain program, the type that its result must fit on the fast path.
    pub widths: Vec<Option<IntType>>,
    /// The host calls that go to audited functions.
    #[cfg(feature = "audited")]
    pub routines: Vec<u32>,
    /// With any of those, `program` as what the fast path's runs are recorded under.
    pub calling: Option<Box<Site>>,
    /// The snapshots in their constants, which are its last inputs. A later layer knows the type.
    #[cfg(feature = "audited")]
    pub statics: Option<std::panic::AssertUnwindSafe<Box<dyn std::any::Any + Send + Sync>>>,
    /// For each host call, the types of its parameters.
    pub parameters: Vec<Vec<RustType>>,
}

struct Refiner<'p> {
    plain: &'p Program,
    hints: &'p Hints,
    given: &'p [RustType],
    types: Types<'p>,
    /// What stands in the place of each changed instruction. It ends with the one that keeps the
    /// first child.
    edits: FxHashMap<TermId, Vec<Instruction<'static>>>,
    result: Refinement,
}

impl Refinement {
    /// `given` has the types of the inputs, and then those that the hints refer to.
    pub fn of(
        plain: &Program,
        hints: &Hints,
        given: &[RustType],
        callees: &[Callee],
    ) -> Fallible<Self> {
        let mut refiner = Refiner {
            plain,
            hints,
            given,
            types: Types::infer(plain, hints, given, callees),
            edits: FxHashMap::default(),
            result: Self {
                widths: vec![None; plain.instructions.len()],
                ..Self::default()
            },
        };
        refiner.foreign()?;
        plain.ids().for_each(|id| refiner.term(id));
        refiner.conversions();
        let Refiner {
            edits, mut result, ..
        } = refiner;
        if !edits.is_empty() {
            result.is_in_function = edits.keys().any(|&id| plain.is_in_function(id));
            result.program = Some(Arc::new(plain.edited(&edits, [])?));
        }
        Ok(result)
    }
}

impl Refiner<'_> {
    fn head(&mut self, id: TermId) -> Head {
        self.types.solver.head(self.types.of(id))
    }

    fn edit(&mut self, id: TermId) -> &mut Vec<Instruction<'static>> {
        self.edits
            .entry(id)
            .or_insert_with(|| vec![self.plain.instructions[id.index()].clone()])
    }

    fn replace(
        &mut self,
        id: TermId,
        instructions: impl IntoIterator<Item = Instruction<'static>>,
    ) {
        let edit = self.edit(id);
        edit.pop();
        edit.extend(instructions);
    }

    fn fit(&mut self, id: TermId, wanted: &RustType) {
        self.edit(id)
            .insert(0, Instruction::new(Opcode::Fit, 0, wanted.to_string()));
    }

    /// The plain program has no meaning for these, or the wrong one.
    fn foreign(&mut self) -> Fallible<()> {
        let has_keyed: bool = foreign::any_has(self.given, |head| head.is(Head::Keyed));
        for (own, text) in std::mem::take(&mut self.types.resolved) {
            let Some(text) = text else {
                let may_be_map: bool =
                    has_keyed && matches!(own.written, Written::Op(Op::Get | Op::Index));
                if may_be_map || own.written == Written::Method {
                    return Err(
                        Fault::new(ErrorKind::Type, UNKNOWN_TYPE).at(self.plain.position(own.term))
                    );
                }
                continue;
            };
            let instruction = Instruction::new(Opcode::TypedOp, own.operands.len() as u32, text);
            match own.written {
                Written::AsStr => self.edit(own.term).insert(0, instruction),
                Written::Op(_) | Written::Method | Written::Variant | Written::Path(_) => {
                    self.replace(own.term, [instruction])
                }
            }
            (self.result.needs_machine, self.result.is_required) = (true, true);
        }
        Ok(())
    }

    fn term(&mut self, id: TermId) {
        let kind = self.plain.kind(id);
        if let Kind::Op(op) = kind {
            self.operation(id, *op);
        } else if let Kind::New(construction) = kind {
            self.fields(id, construction);
        } else if let Kind::Chain(stages) = kind {
            self.chain(id, stages);
        } else if let Some(signature) = self.hints.find(id, Hint::Signature) {
            self.result
                .parameters
                .push(self.given[signature as usize].arguments.clone());
        }
    }

    fn operation(&mut self, id: TermId, op: Op) {
        let (first, hints) = (self.plain.child(id, 0), self.hints);
        let has = |hint: Hint| hints.find(id, hint).is_some();
        let other = |op: Op, operands: u32| [Instruction::new(Opcode::Op, operands, op.name())];
        let item = self.types.solver.argument(self.types.of(first), 0);
        let item = item.map_or(Head::Unknown, |item| self.types.solver.head(item));
        match (op, self.head(first)) {
            (_, Head::Int(int))
                if op.is_checked() && !matches!(int, IntType::I64 | IntType::Isize) =>
            {
                let text = format!("{} {}", int.name(), op.name());
                self.replace(id, [Instruction::new(Opcode::TypedOp, 2, text)]);
                self.result.widths[id.index()] = Some(int);
            }
            (Op::Shl, Head::Int(int)) if !int.holds_every_i64() && !int.exceeds_i64() => {
                self.fit(id, &RustType::new(Head::Int(int), []));
                self.result.widths[id.index()] = Some(int);
            }
            (Op::Get, Head::Set) if matches!(item, Head::Int(_)) && !has(Hint::Index) => {
                self.replace(id, other(Op::Member, 2));
                self.result.needs_machine = true;
            }
            (Op::Max, Head::Decimal) if has(Hint::Cmp) => self.replace(id, other(Op::CmpMax, 2)),
            (Op::Join, _) if has(Hint::Concat) && matches!(item, Head::List | Head::Array) => {
                self.replace(id, other(Op::Flatten, 1));
                self.replace(self.plain.child(id, 1), []);
                (self.result.needs_machine, self.result.is_required) = (true, true);
            }
            _ => {}
        }
    }

    /// The fast path builds the user's own type, so it finds by itself an integer that does not fit.
    fn fields(&mut self, id: TermId, construction: &Construction) {
        let made = self
            .hints
            .find(id, Hint::Made)
            .map(|made| self.given[made as usize].head);
        let Some(Head::Derived(fields)) = made else {
            return;
        };
        let name = shape::constructor(&construction.written);
        for (field, &value) in shape::fields(&construction.written).zip(self.plain.children(id)) {
            let Some(wanted) = Fields::find(fields, Some(name), field) else {
                continue;
            };
            let is_exact = self.types.solver.is_exactly(self.types.of(value), &wanted);
            let lacks_order = !is_exact && wanted.has(|head| head.is(Head::Set));
            let is_narrow =
                wanted.has(|head| matches!(head, Head::Int(int) if !int.holds_every_i64()));
            if lacks_order || is_narrow && !(is_exact && self.is_in_range(value, wanted.head)) {
                self.fit(value, &wanted);
                self.result.needs_machine |= lacks_order;
            }
        }
    }

    /// Whether a term of this type surely has one of the type's values: no arithmetic made it.
    fn is_in_range(&mut self, id: TermId, wanted: Head) -> bool {
        let kind = self.plain.kind(id);
        if let (Kind::Literal(Literal::Int(number)), Head::Int(int)) = (kind, wanted) {
            return int.holds((*number).into());
        }
        let is_converted = self.types.of(id) != self.types.before_hints(id);
        let is_stored = matches!(kind, Kind::Field(_))
            && matches!(self.head(self.plain.child(id, 0)), Head::Derived(_));
        !is_converted
            && (is_stored
                || matches!(
                    kind,
                    Kind::Input(_) | Kind::Host { .. } | Kind::Op(Op::AsInteger)
                ))
    }

    fn chain(&mut self, id: TermId, stages: &[Stage]) {
        let eager = self
            .hints
            .find(id, Hint::Eager)
            .map_or(stages.len(), |count| count as usize);
        let source = self.head(self.plain.child(id, 0));
        let pieces = order::pieces(self.plain, id, stages, source, eager);
        if pieces.len() > 1 {
            let instruction = |piece: &Vec<Stage>| {
                let names: Vec<&str> = piece.iter().map(|stage| stage.name()).collect();
                Instruction::new(Opcode::Chain, 0, names.join(" "))
            };
            self.replace(id, pieces.iter().rev().map(instruction));
            self.result.needs_machine = true;
        }
    }

    /// A list that becomes a set is sorted, and the `.iter()` of a `Result` is a list.
    fn conversions(&mut self) {
        for conversion in std::mem::take(&mut self.types.conversions) {
            let [from, to] =
                [conversion.from, conversion.to].map(|own| self.types.solver.head(own));
            let parent = self.plain.kind(self.plain.term(conversion.term).parent);
            let head = match (conversion.hint, from, to) {
                (_, Head::List | Head::Array, Head::Set)
                    if !matches!(parent, Kind::Host { .. }) =>
                {
                    Head::Set
                }
                (Some(Hint::Iter), Head::Result, _) => Head::List,
                _ => continue,
            };
            self.fit(conversion.term, &RustType::new(head, [RustType::UNKNOWN]));
            self.result.needs_machine = true;
        }
    }
}
