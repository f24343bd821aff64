//! What the text of each form may be, and what it means on its own.

use std::sync::OnceLock;

use cau_syntax::{Bounds, Form, IntType, OPERATORS};

use super::{Definition, Meaning, Standard, Target, Ty};
use crate::base::heap::Shared;
use crate::foreign::Foreign;
use crate::program::name::{is_constructor_with_fields, is_field, is_identifier, is_path};
use crate::program::shape::{self, Shape};
use crate::program::{Construction, Literal, NamedStep};

/// `None` if the form cannot have this text.
pub(super) fn meaning(form: Form, text: &str, children: usize) -> Option<Meaning> {
    let (first, rest): (&str, &str) = text.split_once(' ').unwrap_or((text, ""));
    let is_label =
        |word: &str| word.is_empty() || word.strip_prefix('\'').is_some_and(is_identifier);
    let is_valid: bool = match form {
        Form::Function | Form::Constant => return definition(text),
        Form::Literal => return literal(first, rest),
        Form::Struct => return construction(text, children),
        Form::Try if ["", "opaque"].contains(&text) => true,
        Form::Apply | Form::Await if text.is_empty() => true,
        Form::Await if text != "host await" => false,
        Form::Path
        | Form::Call
        | Form::Method
        | Form::Infix
        | Form::Prefix
        | Form::Compound
        | Form::Index
        | Form::Cast
        | Form::Macro
        | Form::Apply
        | Form::Await
        | Form::Try => {
            return Some(Meaning::Target(Box::new(target(
                form, first, rest, children,
            )?)));
        }
        Form::Var => is_identifier(text),
        Form::Assert => is_identifier(first) && ["", "host"].contains(&rest),
        Form::Peek => ["", "opaque"].contains(&text),
        Form::Field => is_field(text),
        Form::BindPattern => {
            is_identifier(first) && ["", "mut", "ref", "ref mut", "&mut"].contains(&rest)
        }
        Form::VariantPattern => is_identifier(text),
        Form::FieldsPattern => {
            is_constructor_with_fields(text) && shape::fields(text).count() == children
        }
        Form::Range if text == ".." => children == 0,
        Form::Range if first == "a.." && IntType::named(rest).is_some() => children == 1,
        Form::Range | Form::RangePattern => Bounds::named(text).is_some_and(|own| {
            usize::from(own.has_start()) + usize::from(own.has_end()) == children
        }),
        Form::Array | Form::Repeat => ["", "vec"].contains(&text),
        Form::Closure => ["", "move"].contains(&text),
        Form::Block | Form::Loop | Form::While | Form::Break | Form::Continue => is_label(text),
        Form::For => is_label(first) && ["", "host", "items", "entries"].contains(&rest),
        Form::Map => text.is_empty() && children.is_multiple_of(2),
        Form::Tuple
        | Form::Deref
        | Form::Borrow
        | Form::BorrowMut
        | Form::Async
        | Form::Poke
        | Form::Assign
        | Form::Statement
        | Form::Let
        | Form::If
        | Form::Test
        | Form::And
        | Form::Or
        | Form::Match
        | Form::Arm
        | Form::Matches
        | Form::Return
        | Form::AnyPattern
        | Form::RestPattern
        | Form::IsPattern
        | Form::TuplePattern
        | Form::ListPattern
        | Form::EitherPattern
        | Form::RefPattern => text.is_empty(),
    };
    is_valid.then_some(Meaning::None)
}

fn step(path: &str) -> NamedStep {
    let name = path.rsplit("::").next().unwrap_or(path).into();
    NamedStep {
        name,
        is_note: false,
    }
}

fn definition(path: &str) -> Option<Meaning> {
    is_path(path).then(|| {
        Meaning::Definition(Box::new(Definition {
            path: path.into(),
            step: step(path),
            slots: 0,
        }))
    })
}

fn literal(kind: &str, value: &str) -> Option<Meaning> {
    Some(Meaning::Literal(match kind {
        "int" => {
            let digits: &str = value.strip_prefix('-').unwrap_or(value);
            return Some(Meaning::Integer(digits != value, digits.parse().ok()?));
        }
        "opaque" if value.is_empty() => return Some(Meaning::None),
        "input" if crate::program::name::is_path(value) => return Some(Meaning::None),
        "f32" => Literal::Float(value.parse::<f32>().ok()?.into()),
        "f64" => Literal::Float(value.parse().ok()?),
        "bool" => Literal::Bool(value.parse().ok()?),
        "char" => Literal::Char(value.parse().ok()?),
        "str" => Literal::Text(Shared::new(value.into())),
        #[cfg(feature = "decimal")]
        "dec" => Literal::decimal(value)?,
        _ => Literal::Foreign(Shared::new(Foreign::parse(kind, value)?)),
    }))
}

/// A child more than there are fields is the base.
fn construction(written: &str, children: usize) -> Option<Meaning> {
    let fields: Vec<&str> = shape::fields(written).collect();
    let mut sorted: Vec<&str> = fields.clone();
    sorted.sort_by_key(|field| shape::field_order(field));
    sorted.dedup();
    let is_valid: bool = is_constructor_with_fields(written) && sorted.len() == fields.len();
    (is_valid && children.checked_sub(fields.len())? <= 1).then_some(())?;
    let place = |field: &&str| {
        sorted.partition_point(|own| shape::field_order(own) < shape::field_order(field))
    };
    Some(Meaning::Construction(Box::new(Construction {
        shape: Shape::Shared(
            [&[shape::constructor(written)], &sorted[..]]
                .concat()
                .join(" ")
                .into(),
        ),
        written: written.into(),
        places: fields.iter().map(place).collect(),
        has_base: children > fields.len(),
    })))
}

fn target(form: Form, kind: &str, rest: &str, children: usize) -> Option<Target> {
    let mut words = rest.splitn(4, ' ');
    let (target, name): (Target, &str) = match kind {
        "def" => {
            let (index, name): (&str, &str) = rest.split_once(' ')?;
            (Target::Defined(index.parse().ok()?, name.into()), name)
        }
        "std" | "std=" => {
            let name: &str = words.next()?;
            let standard = Standard {
                name: name.into(),
                owner: Ty::parse(words.next()?)?,
                result: Ty::parse(words.next()?)?,
                template: words.next().unwrap_or_default().into(),
                row: OnceLock::new(),
                is_confirmed: kind == "std=",
            };
            (Target::Standard(standard), name)
        }
        "host" | "host+" => {
            // A macro's tokens follow its name.
            let rest: &str = if form == Form::Macro {
                words.next()?
            } else {
                rest
            };
            let (path, step, has_changes) = (rest.into(), step(rest), kind == "host+");
            (
                Target::Host {
                    path,
                    step,
                    has_changes,
                },
                rest,
            )
        }
        "new" if matches!(form, Form::Path | Form::Call) => {
            let fields = (0..children).map(|index| format!(" {index}"));
            let shape: String = std::iter::once(rest.to_owned()).chain(fields).collect();
            (Target::Constructor(Shape::Shared(shape.into())), rest)
        }
        _ => return None,
    };
    // The notation must print as what is called.
    let operator: Option<usize> = OPERATORS
        .iter()
        .position(|own| match form == Form::Compound {
            true => name.strip_suffix("_assign") == Some(own.0),
            false => name == own.0,
        });
    let fixed: Option<&str> = [
        (Form::Index, "index"),
        (Form::Cast, "cast"),
        (Form::Try, "from"),
    ]
    .into_iter()
    .find_map(|own| (own.0 == form).then_some(own.1));
    let is_operator: bool = matches!(form, Form::Infix | Form::Prefix | Form::Compound);
    let is_valid: bool = is_path(name)
        && fixed.is_none_or(|own| own == name)
        && (!is_operator || operator.is_some_and(|place| (place >= 16) == (form == Form::Prefix)));
    is_valid.then_some(target)
}
