//! Operations whose meaning depends on a Rust type, which their instruction names.

use cau_syntax::foreign::{ForeignType, method_arities};
use cau_syntax::{IntType, Op};

use super::Name;

/// Stands for a map whose keys are no strings.
pub(super) const KEYED: &str = "Map";
/// Ends the text of a call that was written with a path.
pub(super) const BY_PATH: &str = "path";

pub(crate) enum Typed {
    /// `checked_add` and its like, at this width.
    Checked(IntType, Op),
    /// On a list of pairs, as the map that it stands for.
    Keyed(Op),
    Foreign {
        /// `None` until rustc's types have told.
        owner: Option<ForeignType>,
        name: Name,
        /// Whether the macro took it for a host call, and so gave it a site.
        is_by_path: bool,
    },
}

impl Typed {
    pub fn parse(text: &str, operands: usize) -> Option<Self> {
        let (owner, rest): (&str, &str) = text.split_once(' ')?;
        let op = || Op::named(rest).filter(|op| op.takes(operands));
        if let Some(int) = IntType::named(owner) {
            return op()
                .filter(|op| op.is_checked())
                .map(|op| Self::Checked(int, op));
        } else if owner == KEYED {
            return op().filter(|&op| is_keyed(op)).map(Self::Keyed);
        }
        let (name, is_by_path): (&str, bool) = match rest.split_once(' ') {
            Some((name, BY_PATH)) => (name, true),
            _ => (rest, false),
        };
        let own: Option<ForeignType> = ForeignType::named(owner);
        let exists: bool = match own {
            Some(own) => own.signatures(name, operands).next().is_some(),
            None => owner == "_" && method_arities(name).any(|own| own + 1 == operands),
        };
        exists.then(|| Self::Foreign {
            owner: own,
            name: name.into(),
            is_by_path,
        })
    }

    /// Whether it was written as `a + b`, `a - b` or `-a`.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Foreign { name, is_by_path: false, .. } if matches!(&**name, "add" | "sub" | "neg"))
    }

    pub fn has_site(&self) -> bool {
        matches!(
            self,
            Self::Foreign {
                is_by_path: true,
                ..
            }
        )
    }
}

/// Whether it means something else on a map than on its list of pairs.
pub(super) fn is_keyed(op: Op) -> bool {
    matches!(
        op,
        Op::Get | Op::Index | Op::ContainsKey | Op::Keys | Op::Values
    )
}
