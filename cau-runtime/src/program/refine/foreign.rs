//! Finds the operations on other libraries' types, and on maps whose keys are no strings.
//!
//! Their types do not go together as those of numbers do, so each waits until its receiver's is known.

use cau_syntax::Op;
use cau_syntax::foreign::{ForeignType, Library, Operand, Role, Signature, Wrapper};
use rustc_hash::FxHashSet;

use super::solver::{Solver, Variable};
use crate::program::TermId;
use crate::program::rust_type::{Fields, Head, RustType};
use crate::program::typed::{BY_PATH, KEYED, is_keyed};

pub(super) const JSON: ForeignType = ForeignType::new(Library::Json, Role::Value);

/// A host call's site, and the library's function that it goes to.
pub(crate) type Callee = (u32, ForeignType, &'static str);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Written {
    Op(Op),
    /// A method that only other libraries' types have.
    Method,
    /// `.as_str()`, which has no instruction on a string.
    AsStr,
    Variant,
    Path(ForeignType),
}

pub(super) struct Waiting<'p> {
    pub term: TermId,
    pub written: Written,
    pub name: &'p str,
    pub operands: Vec<Variable>,
    pub result: Variable,
}

/// Whether any of these types is or holds such a one.
pub(super) fn any_has(given: &[RustType], is_wanted: fn(Head) -> bool) -> bool {
    let (mut open, mut met): (Vec<RustType>, FxHashSet<usize>) =
        (given.to_vec(), FxHashSet::default());
    while let Some(own) = open.pop() {
        if is_wanted(own.head) {
            return true;
        } else if let Head::Derived(list) = own.head
            && met.insert(list as usize)
        {
            open.extend(Fields::of(list, None).map(|field| field.1));
        }
        open.extend(own.arguments);
    }
    false
}

/// Whether the operands and the result of this operation may have different types after all.
pub(super) fn mixes_types(op: Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::AbsDiff) || op.is_checked()
}

pub(super) fn variable(solver: &mut Solver<'_>, operand: Operand) -> Variable {
    match operand {
        Operand::Foreign(own) if own.role == Role::Map => {
            let value: Variable = solver.make(Head::Foreign(JSON), []);
            solver.make(Head::Map, [value])
        }
        Operand::Foreign(own) => solver.make(Head::Foreign(own), []),
        Operand::Int(Some(int)) => solver.make(Head::Int(int), []),
        Operand::Items => {
            let item: Variable = solver.make(Head::Foreign(JSON), []);
            solver.make(Head::List, [item])
        }
        Operand::Int(None) | Operand::Float | Operand::Bool | Operand::Text | Operand::Nothing => {
            solver.unknown()
        }
    }
}

impl Waiting<'_> {
    /// `None` while the types say too little. Then the text of its instruction, if it needs another.
    pub fn resolve(&self, solver: &mut Solver<'_>) -> Option<Option<String>> {
        let head: Head = match self.written {
            Written::Path(owner) => Head::Foreign(owner),
            Written::Variant => solver.head(self.result),
            Written::Op(_) | Written::Method | Written::AsStr => solver.head(self.operands[0]),
        };
        match (head, self.written) {
            (Head::Unknown, _) => None,
            (Head::Foreign(owner), _) if self.is_of(owner) => self.on(owner, solver),
            (Head::Keyed, Written::Op(op)) if is_keyed(op) => {
                if op == Op::Keys {
                    let key: Variable = solver.argument(self.operands[0], 1)?;
                    solver.is(self.result, Head::List, [key]);
                }
                Some(Some(format!("{KEYED} {}", self.name)))
            }
            _ => {
                self.as_plain(solver);
                Some(None)
            }
        }
    }

    /// Whether the type has a meaning of its own for it. Equality is the same for all.
    fn is_of(&self, owner: ForeignType) -> bool {
        !matches!(self.written, Written::Op(Op::Eq | Op::Ne))
            && owner
                .signatures(self.name, self.operands.len())
                .next()
                .is_some()
    }

    fn on(&self, owner: ForeignType, solver: &mut Solver<'_>) -> Option<Option<String>> {
        let mut all = owner.signatures(self.name, self.operands.len());
        let mut signature: &Signature = all.clone().next()?;
        if all.clone().any(|own| own.result != signature.result) {
            let Head::Foreign(second) = solver.head(*self.operands.get(1)?) else {
                return None;
            };
            signature = all.find(|own| own.operands[1] == Operand::Foreign(second))?;
        }
        let content: Variable = variable(solver, signature.result);
        let error: Variable = solver.unknown();
        match signature.wrapper {
            Wrapper::None => solver.unify(self.result, content),
            Wrapper::Option => solver.is(self.result, Head::Option, [content]),
            Wrapper::Result => solver.is(self.result, Head::Result, [content, error]),
        }
        Some(match self.written {
            Written::Op(Op::Add | Op::Sub) if owner.library == Library::Std => None,
            Written::Path(_) => Some(format!("{owner} {} {BY_PATH}", self.name)),
            Written::Op(_) | Written::Method | Written::AsStr | Written::Variant => {
                Some(format!("{owner} {}", self.name))
            }
        })
    }

    /// Concludes what was put off, for a receiver of any other type.
    pub fn as_plain(&self, solver: &mut Solver<'_>) {
        match self.written {
            Written::Op(op) if mixes_types(op) => {
                let result: Variable = super::signature::result(solver, op, &self.operands, None);
                solver.unify(self.result, result);
            }
            Written::AsStr => solver.unify(self.result, self.operands[0]),
            Written::Op(_) | Written::Method | Written::Variant | Written::Path(_) => {}
        }
    }
}
