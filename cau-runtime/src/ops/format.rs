//! `format!` with `{}` and `{:.N}`.

use std::fmt::Write;

use cau_syntax::MAX_PLACES;
use cau_syntax::fuel::TICKS_PER_CALL;

use super::rows::Operand;
use super::{Trap, WRONG_TYPES};
use crate::base::limits::Budget;
use crate::value::{Val, Wide};

/// A value that `format!` can print.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Piece<'a> {
    Int(i64),
    Wide(Wide),
    Float(f64),
    Bool(bool),
    Char(char),
    Text(&'a str),
    #[cfg(feature = "decimal")]
    Decimal(rust_decimal::Decimal),
}

/// The types that `format!` can print.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be formatted in `cau!`",
    label = "not a number, `bool`, `char` or string",
    note = "format its fields, `match` on it, or call a host function"
)]
pub trait Printable<'a> {
    /// The value, ready to print.
    fn piece(self) -> Piece<'a>;
}

macro_rules! printable {
    ($($(#[$condition:meta])? $variant:ident $type:ty),*) => {
        $($(#[$condition])? impl<'a> Printable<'a> for $type {
            fn piece(self) -> Piece<'a> {
                Piece::$variant(self)
            }
        })*

        fn piece<'a>(value: &'a Val) -> Option<Piece<'a>> {
            $($(#[$condition])? if let Some(scalar) = <$type>::from_val(value) {
                return Some(scalar.piece());
            })*
            None
        }
    };
}

printable!(
    Int i64, Wide Wide, Float f64, Bool bool, Char char, Text &'a str,
    #[cfg(feature = "decimal")] Decimal rust_decimal::Decimal
);

pub(crate) fn format(
    budget: &Budget,
    template: &str,
    pieces: &[Piece<'_>],
) -> Result<String, Trap> {
    budget.spend(TICKS_PER_CALL * pieces.len() as u64)?;
    let (mut text, mut rest, mut pieces) = (String::new(), template, pieces.iter());
    while let Some(brace) = rest.find(['{', '}']) {
        text.push_str(&rest[..brace]);
        rest = &rest[brace..];
        if rest.starts_with("{{") || rest.starts_with("}}") {
            text.push_str(&rest[..1]);
            rest = &rest[2..];
            continue;
        }
        let spec;
        (spec, rest) = rest.split_once('}').ok_or(WRONG_TYPES)?;
        let precision = spec
            .strip_prefix("{:.")
            .and_then(|digits| digits.parse().ok());
        if spec != "{" && precision.is_none_or(|places| places > MAX_PLACES as usize) {
            return Err(WRONG_TYPES);
        }
        write_piece(&mut text, *pieces.next().ok_or(WRONG_TYPES)?, precision)
            .or(Err(WRONG_TYPES))?;
        budget.allow_length(text.len() as u64)?;
    }
    text.push_str(rest);
    budget.make_text(text.len())?;
    Ok(text)
}

fn write_piece(text: &mut String, piece: Piece<'_>, precision: Option<usize>) -> std::fmt::Result {
    let value: &dyn std::fmt::Display = match &piece {
        Piece::Int(value) => value,
        Piece::Wide(value) => value,
        Piece::Float(value) => value,
        Piece::Bool(value) => value,
        Piece::Char(value) => value,
        Piece::Text(value) => value,
        // Padded here, because `Decimal` panics when the digits and the padding are many.
        #[cfg(feature = "decimal")]
        Piece::Decimal(value) => {
            let wanted = precision.unwrap_or(value.scale() as usize);
            let own = wanted.min(value.scale() as usize);
            let point = if own == 0 && wanted > 0 { "." } else { "" };
            return write!(text, "{value:.own$}{point}{:0<1$}", "", wanted - own);
        }
    };
    match precision {
        Some(places) => write!(text, "{value:.places$}"),
        None => write!(text, "{value}"),
    }
}

pub(super) fn values(budget: &Budget, template: &str, values: &[&Val]) -> Result<Val, Trap> {
    let pieces: Option<Vec<Piece<'_>>> = values.iter().map(|value| piece(value)).collect();
    format(budget, template, &pieces.ok_or(WRONG_TYPES)?).map(Val::text)
}
