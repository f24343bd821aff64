//! What the methods of other libraries' types compute. No library is called, so a record replays
//! without it, and the same under every later version of it.

mod build;
mod duration;
pub(crate) mod json;
mod range;
mod read;
mod span;
mod step;
mod variants;

use cau_syntax::Op;
use cau_syntax::foreign::{ForeignType, Library, Operand, Role, Signature, Wrapper};

use super::integer::DOES_NOT_FIT;
use super::typed::fits;
use super::{Trap, WRONG_TYPES};
use crate::base::fault::ErrorKind;
use crate::base::limits::Budget;
use crate::foreign::Foreign;
use crate::program::shape;
use crate::value::Val;

const OUT_OF_RANGE: Trap = Trap::Fault(ErrorKind::Overflow, "the type has no such value");

/// One call, whose operands suit its signature. A method that gives `None` has no result.
struct Call<'c> {
    owner: ForeignType,
    name: &'c str,
    operands: &'c [&'c Val],
    result: Operand,
}

/// An error of the library's own is `Err(())`.
pub(crate) fn run(
    owner: ForeignType,
    name: &str,
    operands: &[&Val],
    budget: &Budget,
) -> Result<Val, Trap> {
    if owner.library == Library::Json {
        return json::run(owner, name, operands, budget);
    }
    let signature: &Signature = signature(owner, name, operands)?;
    let call: Call<'_> = Call {
        owner,
        name,
        operands,
        result: signature.result,
    };
    // A product of `chrono` can leave the range that its other operations keep to.
    let is_unbounded: bool = owner.library == Library::Chrono && name.ends_with("mul");
    let result: Option<Val> = call
        .compute()
        .filter(|own| is_unbounded || range::holds(call.result, own));
    match signature.wrapper {
        Wrapper::Option => Ok(Val::option(result)),
        Wrapper::Result => Ok(match result {
            Some(result) => Val::wrapped(shape::OK, result),
            None => Val::wrapped(shape::ERR, Val::Nothing),
        }),
        Wrapper::None => result.ok_or(OUT_OF_RANGE),
    }
}

/// In a block whose types have not said otherwise, `+` and `-` are the standard library's.
pub(super) fn standard(op: Op, budget: &Budget, operands: &[&Val]) -> Option<Result<Val, Trap>> {
    let is_duration =
        matches!(operands, [Val::Foreign(own), ..] if matches!(**own, Foreign::Duration(_)));
    let role: Role = if is_duration {
        Role::Duration
    } else {
        Role::Utc
    };
    let owner: ForeignType = ForeignType::new(Library::Std, role);
    matches!(op, Op::Add | Op::Sub).then(|| run(owner, op.name(), operands, budget))
}

/// Two signatures that the same values suit have the same meaning.
fn signature(
    owner: ForeignType,
    name: &str,
    operands: &[&Val],
) -> Result<&'static Signature, Trap> {
    let mut all = owner.signatures(name, operands.len());
    let pairs = |own: &'static Signature| own.operands.iter().copied().zip(operands);
    let found = all.find(|own| pairs(own).all(|(wanted, value)| is_of(wanted, value)));
    let found: &Signature = found.ok_or(WRONG_TYPES)?;
    let is_beyond = |(wanted, value): (Operand, &&Val)| matches!(wanted, Operand::Int(Some(int)) if !fits(value, int));
    match pairs(found).any(is_beyond) {
        true => Err(DOES_NOT_FIT),
        false => Ok(found),
    }
}

fn is_of(wanted: Operand, value: &Val) -> bool {
    match (wanted, value) {
        (Operand::Foreign(own), Val::Foreign(value)) => match **value {
            Foreign::Date(_) => own.role == Role::Date,
            Foreign::Time(_) => own.role == Role::Time,
            Foreign::DateTime(_) => own.role == Role::DateTime,
            Foreign::Instant(..) => matches!(own.role, Role::Utc | Role::Fixed | Role::Zoned),
            Foreign::Offset(_) => own.role == Role::Offset,
            Foreign::Duration(_) => own.role == Role::Duration,
            Foreign::Span(_) => matches!(own.role, Role::Span | Role::Days | Role::Months),
            Foreign::Uuid(_) => own.role == Role::Uuid,
        },
        (Operand::Foreign(own), _) => variants::place(own, value).is_some(),
        (Operand::Int(_), Val::Int(_) | Val::Wide(_)) | (Operand::Text, Val::Text(_)) => true,
        _ => false,
    }
}

fn int(number: impl Into<i128>) -> Option<Val> {
    Val::integer(number.into())
}

impl Call<'_> {
    fn compute(&self) -> Option<Val> {
        match self.owner.role {
            Role::Date | Role::Time | Role::DateTime | Role::Utc | Role::Fixed | Role::Zoned => {
                self.on_moments()
            }
            Role::Duration => duration::run(self),
            Role::Span | Role::Days | Role::Months => span::run(self),
            Role::Weekday | Role::Month => variants::run(self),
            Role::Uuid => self.on_ids(),
            Role::Offset | Role::Value | Role::Map | Role::Number => None,
        }
    }

    /// The three kinds of call have no name in common.
    fn on_moments(&self) -> Option<Val> {
        let made: Option<Foreign> = step::run(self).or_else(|| build::run(self));
        made.map(Val::foreign).or_else(|| read::run(self))
    }

    fn on_ids(&self) -> Option<Val> {
        let Some(own @ &Foreign::Uuid(bits)) = self.foreign(0) else {
            let bits: u128 = self
                .operands
                .first()
                .map_or(Some(0), |own| own.to_integer())?;
            return Some(Val::foreign(Foreign::Uuid(bits)));
        };
        match self.name {
            "as_u128" => Val::integer(bits),
            "is_nil" => Some(Val::Bool(bits == 0)),
            "get_version_num" => Val::integer(bits >> 76 & 0xF),
            "to_string" => Some(Val::text(own.to_string())),
            _ => None,
        }
    }

    fn foreign(&self, index: usize) -> Option<&Foreign> {
        if let Val::Foreign(own) = self.operands.get(index)? {
            Some(own)
        } else {
            None
        }
    }

    /// An integer, or the number of a month. No operation takes one beyond 64 bits.
    fn int(&self, index: usize) -> Option<i128> {
        let own: &Val = self.operands.get(index)?;
        let month = || variants::place(self.of(Role::Month), own).map(|place| place as i128 + 1);
        let int: Option<i128> = own.to_integer().or_else(month);
        int.filter(|own| own.unsigned_abs() >> 64 == 0)
    }

    fn ints<const N: usize>(&self, first: usize) -> [Option<i128>; N] {
        std::array::from_fn(|index| self.int(first + index))
    }

    fn of(&self, role: Role) -> ForeignType {
        ForeignType::new(self.owner.library, role)
    }

    fn gives(&self, role: Role) -> bool {
        self.result == Operand::Foreign(self.of(role))
    }
}
