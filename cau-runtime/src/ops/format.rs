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
        write_piece(&mut text, *pieces.next().ok_or(WRONG_TYPES)?, precision)?;
        budget.allow_length(text.len() as u64)?;
    }
    text.push_str(rest);
    budget.make_text(text.len())?;
    Ok(text)
}

fn write_piece(text: &mut String, piece: Piece<'_>, precision: Option<usize>) -> Result<(), Trap> {
    let value: &dyn std::fmt::Display = match &piece {
        Piece::Int(value) => value,
        Piece::Wide(value) => value,
        Piece::Float(value) => value,
        Piece::Bool(value) => value,
        Piece::Char(value) => value,
        Piece::Text(value) => value,
        #[cfg(feature = "decimal")]
        Piece::Decimal(value) => {
            text.push_str(&super::decimal::number(*value)?.text(precision));
            return Ok(());
        }
    };
    let start: usize = text.len();
    match precision {
        Some(places) => write!(text, "{value:.places$}"),
        None => write!(text, "{value}"),
    }
    .or(Err(WRONG_TYPES))?;
    if let (Piece::Float(float), None) = (piece, precision) {
        break_tie_upwards(text, start, float);
    }
    Ok(())
}

/// A float can lie midway between two shortest numerals, and Rust does not promise which it prints.
/// Its exact numeral then has one place more, and as many as it has binary places.
fn break_tie_upwards(text: &mut String, start: usize, float: f64) {
    let Some((_, fraction)) = text[start..].split_once('.') else {
        return;
    };
    let places: usize = fraction.len() + 1;
    // At most 18 digits are significant, and 5^places divides them.
    if places > 25 || (float * f64::from(1_u32 << (places - 1))).fract().abs() != 0.5 {
        return;
    }
    let exact: String = format!("{float:.places$}");
    if let [.., digit @ b'0'..=b'8', b'5'] = exact.as_bytes() {
        text.pop();
        text.push(char::from(digit + 1));
    }
}

pub(super) fn values(budget: &Budget, template: &str, values: &[&Val]) -> Result<Val, Trap> {
    let pieces: Option<Vec<Piece<'_>>> = values.iter().map(|value| piece(value)).collect();
    format(budget, template, &pieces.ok_or(WRONG_TYPES)?).map(Val::text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_tie_goes_upwards_whichever_numeral_was_printed() {
        let tie: f64 = 2_f64.powi(50) + 0.25;
        for (float, printed, wanted) in [
            (tie, "1125899906842624.2", "1125899906842624.3"),
            (tie, "1125899906842624.3", "1125899906842624.3"),
            (-tie, "-1125899906842624.2", "-1125899906842624.3"),
            (0.25, "0.25", "0.25"),
            (0.1, "0.1", "0.1"),
        ] {
            let mut text: String = format!("1.5 {printed}");
            super::break_tie_upwards(&mut text, 4, float);
            assert_eq!(&text[4..], wanted);
        }
    }
}
