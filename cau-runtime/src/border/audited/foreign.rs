//! Links the calls on other libraries' types. One is replayed only if all its types are a table's.

use std::sync::OnceLock;

use cau_syntax::Form;
use cau_syntax::foreign::{ForeignType, Library, Operand, Role, Signature, Wrapper};

use super::link::Linker;
use super::type_name::TypeName;
use crate::border::data::foreign::declared;
use crate::foreign::json;
use crate::program::routine::{Sort, Ty};

const JSON: ForeignType = ForeignType::new(Library::Json, Role::Value);

impl TypeName {
    pub fn foreign(&self) -> Option<ForeignType> {
        static ALL: OnceLock<Vec<(ForeignType, TypeName)>> = OnceLock::new();
        let all = ALL.get_or_init(|| declared().map(|own| (own.0, Self::parse(own.1))).collect());
        all.iter().find(|own| own.1 == *self).map(|own| own.0)
    }

    /// The name of the variant that this function makes.
    pub fn variant(&self) -> String {
        let is_json: bool = self.owner().and_then(|own| own.foreign()) == Some(JSON);
        format!("{}{}", if is_json { json::PREFIX } else { "" }, self.last())
    }
}

fn is_of(wanted: Operand, ty: &Ty) -> bool {
    match wanted {
        Operand::Foreign(own) => ty.sort == Sort::Foreign(own),
        Operand::Int(int) => matches!(ty.sort, Sort::Int(own) if int.is_none_or(|int| int == own)),
        Operand::Float => ty.sort == Sort::F64,
        Operand::Bool => ty.sort == Sort::Bool,
        Operand::Text => ty.sort == Sort::Text,
        Operand::Items => ty.sort == Sort::List && ty.argument(0).sort == Sort::Foreign(JSON),
        Operand::Nothing => ty.sort == Sort::Tuple && ty.arguments.is_empty(),
    }
}

impl Linker<'_> {
    pub(super) fn fits_foreign(
        &self,
        node: usize,
        name: &str,
        owner: &Ty,
        operands: &[usize],
    ) -> bool {
        let (Sort::Foreign(owner), result) = (owner.sort, self.ty(node)) else {
            return false;
        };
        let gives = |own: &Signature| match (own.wrapper, result.sort) {
            _ if self.form(node) == Form::Compound => own.result == Operand::Foreign(owner),
            // An index has no other meaning.
            _ if self.form(node) == Form::Index => true,
            (Wrapper::None, _) => is_of(own.result, &result),
            (Wrapper::Option, Sort::Option) | (Wrapper::Result, Sort::Result) => {
                is_of(own.result, result.argument(0))
            }
            (Wrapper::Option | Wrapper::Result, _) => false,
        };
        let takes = |own: &Signature| {
            (own.operands.iter().zip(operands)).all(|(&wanted, &own)| is_of(wanted, &self.ty(own)))
        };
        // A user's trait can add a function to the type, under a name that another version has.
        let is_librarys: bool = self.form(node) != Form::Call
            || self
                .name(node + 1)
                .is_some_and(|own| own.peeled().is_declared_with_owner());
        is_librarys
            && owner
                .signatures(name, operands.len())
                .any(|own| takes(own) && gives(own))
    }

    /// `30.days()` belongs to the type that it makes.
    pub(super) fn span_of_number(&self, node: usize, receiver: Ty) -> Ty {
        let made: Ty = self.ty(node);
        let has_trait: bool = matches!(made.sort, Sort::Foreign(own) if own.role == Role::Span
            || own.role == Role::Duration && matches!(own.library, Library::Time | Library::LargeTime));
        let is_number: bool =
            matches!(receiver.sort, Sort::Int(_)) && self.form(node) == Form::Method;
        if has_trait && is_number {
            made
        } else {
            receiver
        }
    }

    /// Marks each index into JSON on the way to a place that may be written.
    pub(super) fn writes_json(&mut self, mut place: usize) {
        while matches!(
            self.form(place),
            Form::Field | Form::Index | Form::Deref | Form::Peek | Form::Poke
        ) {
            let base: usize = self.children[place][0];
            if self.form(place) == Form::Index
                && self.ty(base).sort == Sort::Foreign(JSON)
                && let Some(text) = self.nodes[place]
                    .text
                    .as_mut()
                    .filter(|own| own.starts_with("std "))
            {
                *text += " mut";
            }
            place = base;
        }
    }
}

/// The owner of `jiff::civil::date` and its like.
pub(super) fn of_function(callee: &TypeName) -> Option<Ty> {
    let (owner, _) = crate::border::data::foreign::function(&callee.path())?;
    Some(Ty::of(Sort::Foreign(owner)))
}
