//! Written types.

use proc_macro2::TokenStream;

use super::{Extent, Path};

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
    /// All its tokens, its path without them, and the type arguments of its last name.
    Named(TokenStream, Path, Vec<Type>),
}

impl Type {
    /// The last name of its path, if it has one.
    pub fn name(&self) -> String {
        if let TypeShape::Named(_, path, _) = &self.shape {
            path.name()
        } else {
            String::new()
        }
    }
}
