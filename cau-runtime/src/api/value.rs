use std::convert::Infallible;
use std::fmt;

use super::{Audited, Error};
use crate::base::fault::{Fault, Need};
use crate::border::data::{Data, Decoder, Encoder};
use crate::border::fast::Cx;
use crate::print;
use crate::run::{Origin, Token, values};
use crate::value::Val;

/// A value of any type: the result of an `#![untyped]` block or of a what-if, or a part of a record.
///
/// It prints in `cau!` syntax, with each closure's environment substituted and each unit as
/// `![trail]{ value }`. It can be an input of another block.
///
/// ```
/// let value = cau::cau! { #![untyped] !{ (λx. λy. x) 2 } }?;
/// assert_eq!(value.to_string(), "![β]{ λy. 2 }");
/// assert_eq!(cau::cau! { #![untyped] let! f = value; f 0 }?.to::<u8>()?, 2);
/// # Ok::<(), cau::Error>(())
/// ```
#[derive(Clone)]
pub struct Value {
    value: Val,
    /// Its first unit or function, if it has any. The others follow in the same run.
    origin: Option<Origin>,
}

impl Value {
    /// One whose units have no history.
    pub(super) fn plain(value: Val) -> Self {
        Self {
            value,
            origin: None,
        }
    }

    /// The unit, if this is one.
    pub fn as_unit(&self) -> Option<Audited<Self>> {
        let (Val::Unit(unit), origin) = (&self.value, self.origin.clone()?) else {
            return None;
        };
        let inner = Origin {
            part: origin.part + 1,
            ..origin.clone()
        };
        Some(Audited {
            value: Self {
                value: unit.value.clone(),
                origin: Some(inner),
            },
            provenance: origin.into(),
        })
    }

    /// The value as a Rust type, such as `i64`, `Vec<String>` or `Audited<bool>`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Type`](crate::ErrorKind) if it is not of that type, and
    /// [`ErrorKind::Overflow`](crate::ErrorKind) if an integer does not fit.
    pub fn to<T: Data>(&self) -> Result<T, Error> {
        let mut decoder = Decoder::at(self.origin.clone(), true);
        decoder
            .value(&self.value)
            .ok_or_else(|| decoder.into_fault().into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print::exact(&self.value, f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// How many units and functions a value has.
fn count_parts(value: &Val) -> u32 {
    let mut count = 0;
    let Ok(()) = crate::value::walk(value, |inner| -> Result<(), Infallible> {
        count += u32::from(inner.address().is_some());
        Ok(())
    });
    count
}

impl Data for Value {
    type View<'a> = &'a Self;

    fn cau_encode(this: &Self, out: &mut Encoder) -> Option<()> {
        let (mut origin, mut stack): (Option<Origin>, Vec<&Val>) =
            (this.origin.clone(), vec![&this.value]);
        while let Some(value) = stack.pop() {
            match (values::token(value), &mut origin) {
                (Token::Unit | Token::Function, Some(origin)) => {
                    out.source(origin)?;
                    origin.part += count_parts(value);
                }
                (Token::Unit | Token::Data("<function>", _), None) => {
                    return out.fail(
                        crate::base::fault::ErrorKind::Type,
                        "it holds a unit or a function without its history".into(),
                    );
                }
                (token, _) => out.token(token)?,
            }
            stack.extend(value.children().iter().rev());
        }
        Some(())
    }

    fn cau_decode(value: &Val, decoder: &mut Decoder) -> Option<Self> {
        let origin = match count_parts(value) {
            0 => None,
            _ if !decoder.has_trails => return decoder.fail(Fault::needs(Need::Trails)),
            parts => Some(decoder.origin_of(value, parts)?),
        };
        Some(Self {
            value: value.clone(),
            origin,
        })
    }

    fn cau_word(this: &Self) -> u64 {
        crate::value::sketch::word(&this.value)
    }

    fn cau_view<'a>(this: &'a Self, _: &'a Cx) -> Option<&'a Self> {
        Some(this)
    }

    fn cau_into_view<'a>(this: Self, cx: &'a Cx) -> Option<Self::View<'a>>
    where
        Self: 'a,
    {
        cx.keep(this)
    }

    fn cau_from_view<'a>(_: Self::View<'a>, _: &'a Cx, _: &mut Decoder) -> Option<Self>
    where
        Self: 'a,
    {
        None
    }
}
