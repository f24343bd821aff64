//! Written types.

use proc_macro2::TokenStream;

use super::Extent;

#[derive(Clone)]
pub struct Type {
    pub shape: TypeShape,
    pub extent: Extent,
}

/// References are left out: values have no identity.
#[derive(Clone)]
pub enum TypeShape {
    Inferred,
    Tuple(Vec<Type>),
    List(Box<Type>),
    Function(Vec<Type>, Box<Type>),
    /// All its tokens, its last name, and that name's type arguments.
    Named(TokenStream, String, Vec<Type>),
}

impl Type {
    pub fn name(&self) -> &str {
        if let TypeShape::Named(_, name, _) = &self.shape {
            name
        } else {
            ""
        }
    }
}
