//! The functions of the standard library that are part of the language.

use cau_syntax::{IntType, Op};

use crate::lower::method;
use crate::syntax::{Erased, Extent, Form, Guess, Path, Term};

/// What the call stands for, and what that takes its path to be. `None` for a host function.
pub(super) fn standard(
    path: &Path,
    arguments: &mut Vec<Term>,
    extent: Extent,
) -> Option<Result<(Term, Guess), String>> {
    let is_labelled = path
        .built_in_name()
        .is_some_and(|(name, _)| name == "note" || name == "observe");
    if is_labelled && arguments.len() == 2 {
        let name = path.name();
        return Some(Err(format!(
            "the label must be a string literal, as in `{name}(\"label\", value)`"
        )));
    }
    let [ref before @ .., ref owner, ref name] = path.segments[..] else {
        return None;
    };
    let (owner, root) = (owner.to_string(), before.first().map(ToString::to_string));
    let int = IntType::named(&owner);
    let is_primitive = int.is_some() || matches!(owner.as_str(), "f64" | "str" | "char");
    match root.as_deref() {
        Some("self" | "super" | "crate") => return None,
        Some(root) if is_primitive && root != "std" && root != "core" => return None,
        _ => {}
    }
    let term = match (owner.as_str(), name.to_string().as_str(), arguments.len()) {
        ("Box" | "Rc" | "Arc", "new", 1) | ("String", "from", 1) => arguments.remove(0),
        ("String", "new", 0) => Term::text("", extent),
        ("Default", "default", 0) => {
            return Some(Err("name the type here, as in `Order::default()`".into()));
        }
        ("Vec", "new", 0) => Term::new(Form::List(Vec::new()), extent),
        (_, "from", 1) if int.is_some() || owner == "f64" || owner == "Decimal" => {
            method::cast(arguments.remove(0), &owner, name.span(), extent)?
        }
        (_, method, 1..)
            if (is_primitive || owner == "String" || owner == "cmp")
                && method::is_known(method, arguments.len() - 1) =>
        {
            let mut receiver = arguments.remove(0);
            receiver.erased.extend(int.map(Erased::Int));
            let mut term = match method::call(receiver, name, std::mem::take(arguments), extent) {
                Ok(term) => term,
                Err(message) => return Some(Err(message)),
            };
            let is_max = matches!(term.form, Form::Op { op: Op::Max, .. });
            term.erased
                .extend((owner == "cmp" && is_max).then_some(Erased::Cmp));
            term
        }
        _ => return None,
    };
    let guess = if is_primitive {
        Guess::Primitive(path.clone())
    } else {
        Guess::Owner(path.parent())
    };
    Some(Ok((term, guess)))
}
