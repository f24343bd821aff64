//! Whether a place is used again after a call. If so, the call cannot have moved out of it.

use cau_syntax::Form;

use super::walker::Node;

/// A variable's binder, and the fields after it up to any index.
type Path<'n> = (usize, Vec<&'n str>);

fn path(nodes: &[Node], node: usize) -> Option<(Path<'_>, bool)> {
    let own: &Node = &nodes[node];
    let inner = || path(nodes, own.children[0]);
    match own.form {
        Form::Var => Some(((own.binder?, Vec::new()), true)),
        Form::Peek | Form::Poke | Form::Deref => inner(),
        Form::Index => inner().map(|(path, _)| (path, false)),
        Form::Field => inner().map(|(mut path, is_exact)| {
            path.1.extend(is_exact.then_some(own.text.as_str()));
            (path, is_exact)
        }),
        _ => None,
    }
}

fn overlaps(one: &Path<'_>, other: &Path<'_>) -> bool {
    one.0 == other.0 && one.1.iter().zip(&other.1).all(|(own, other)| own == other)
}

fn is_assigned(nodes: &[Node], assignment: &Node, wanted: &Path<'_>) -> bool {
    let covers = |(own, is_exact): (Path<'_>, bool)| {
        is_exact && overlaps(&own, wanted) && own.1.len() <= wanted.1.len()
    };
    assignment.form == Form::Assign && path(nodes, assignment.children[0]).is_some_and(covers)
}

/// `Some(true)` if running the node may use the place first, and `Some(false)` if nothing after it can.
fn first_use(nodes: &[Node], node: usize, wanted: &Path<'_>) -> Option<bool> {
    let own: &Node = &nodes[node];
    let within = |children: &[usize]| {
        children
            .iter()
            .find_map(|&child| first_use(nodes, child, wanted))
    };
    if let Some((used, true)) = path(nodes, node) {
        return overlaps(&used, wanted).then_some(true);
    } else if is_assigned(nodes, own, wanted) {
        return within(&own.children[1..]).or(Some(false));
    }
    match own.form {
        Form::Return | Form::Break | Form::Continue => within(&own.children).or(Some(false)),
        Form::If
        | Form::Match
        | Form::And
        | Form::Or
        | Form::Closure
        | Form::Let
        | Form::Loop
        | Form::While
        | Form::For => own
            .children
            .iter()
            .any(|&child| first_use(nodes, child, wanted) == Some(true))
            .then_some(true),
        _ => within(&own.children),
    }
}

/// It errs on the side of `false`.
pub(super) fn is_used_after(nodes: &[Node], mut call: usize, place: usize) -> bool {
    let Some((wanted, _)) = path(nodes, place) else {
        return false;
    };
    while call > 0 {
        let parent: &Node = &nodes[nodes[call].parent];
        let later: &[usize] =
            &parent.children[parent.children.partition_point(|&own| own <= call)..];
        let is_branch: bool =
            matches!(parent.form, Form::If | Form::Match) && parent.children[0] != call;
        if matches!(parent.form, Form::Return | Form::Break) || is_assigned(nodes, parent, &wanted)
        {
            return false;
        }
        let found: Option<bool> = match parent.form {
            _ if is_branch => None,
            Form::If | Form::Match => later
                .iter()
                .any(|&own| first_use(nodes, own, &wanted) == Some(true))
                .then_some(true),
            _ => later.iter().find_map(|&own| first_use(nodes, own, &wanted)),
        };
        let comes_again: bool = parent.form.is_loop()
            && wanted.0 < nodes[call].parent
            && !(parent.form == Form::For && parent.children[1] == call);
        if let Some(is_used) =
            found.or_else(|| comes_again.then(|| first_use(nodes, call, &wanted))?)
        {
            return is_used;
        }
        call = nodes[call].parent;
    }
    false
}
