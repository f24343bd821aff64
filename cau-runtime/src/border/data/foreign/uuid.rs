//! `Uuid`.

use cau_syntax::foreign::Library;
pub(crate) use uuid::Uuid;

use crate::foreign::Foreign;

pub(crate) const LIBRARY: Library = Library::Uuid;

super::scalars! {
    Uuid, |own| Foreign::Uuid(own.as_u128()), Foreign::Uuid(bits) => Some(Uuid::from_u128(bits));
}
