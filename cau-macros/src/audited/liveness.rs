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

struct Search<'n> {
    nodes: &'n [Node],
    wanted: Path<'n>,
    /// The jumps that have been followed, since a `continue` leads back to itself.
    followed: Vec<usize>,
}

impl Search<'_> {
    /// `Some(true)` if running the node may use the place first, and `Some(false)` if nothing after it can.
    fn first_use(&mut self, node: usize) -> Option<bool> {
        let own: &Node = &self.nodes[node];
        if let Some((used, true)) = path(self.nodes, node) {
            return overlaps(&used, &self.wanted).then_some(true);
        } else if is_assigned(self.nodes, own, &self.wanted) {
            return self.within(&own.children[1..]).or(Some(false));
        }
        match own.form {
            Form::Return | Form::Break | Form::Continue => self
                .within(&own.children)
                .or_else(|| Some(self.after_jump(node))),
            Form::If
            | Form::Match
            | Form::And
            | Form::Or
            | Form::Closure
            | Form::Let
            | Form::Loop
            | Form::While
            | Form::For => self.in_any(&own.children),
            _ => self.within(&own.children),
        }
    }

    fn within(&mut self, children: &[usize]) -> Option<bool> {
        children.iter().find_map(|&child| self.first_use(child))
    }

    fn in_any(&mut self, children: &[usize]) -> Option<bool> {
        children
            .iter()
            .any(|&child| self.first_use(child) == Some(true))
            .then_some(true)
    }

    fn after_jump(&mut self, jump: usize) -> bool {
        let (nodes, own): (&[Node], &Node) = (self.nodes, &self.nodes[jump]);
        let is_target = |node: &&Node| {
            if own.text.is_empty() {
                node.form.is_loop()
            } else {
                (node.form.is_loop() || node.form == Form::Block)
                    && node.text.split(' ').next() == Some(&own.text)
            }
        };
        let mut around =
            std::iter::successors(Some(jump), |&node| (node > 0).then(|| nodes[node].parent));
        let target: Option<usize> = around
            .find(|&node| is_target(&&nodes[node]))
            .filter(|_| own.form != Form::Return && !self.followed.contains(&jump));
        self.followed.push(jump);
        target.is_some_and(|target| {
            self.after(if own.form == Form::Break {
                target
            } else {
                nodes[target].children.last().copied().unwrap_or(target)
            })
        })
    }

    fn after(&mut self, mut node: usize) -> bool {
        let nodes: &[Node] = self.nodes;
        while node > 0 {
            let (above, parent): (usize, &Node) = (nodes[node].parent, &nodes[nodes[node].parent]);
            let later: &[usize] =
                &parent.children[parent.children.partition_point(|&own| own <= node)..];
            let found: Option<bool> = match parent.form {
                Form::Return | Form::Break => return self.after_jump(above),
                _ if is_assigned(nodes, parent, &self.wanted) => return false,
                Form::If | Form::Match if parent.children[0] != node => None,
                Form::If | Form::Match => self.in_any(later),
                _ => self.within(later),
            };
            let comes_again: bool = parent.form.is_loop()
                && self.wanted.0 < above
                && !(parent.form == Form::For && parent.children[1] == node);
            // A `while` tests its condition first, and a loop may also end.
            let again: &[usize] = parent
                .children
                .get(if parent.form == Form::For { 2 } else { 0 }..)
                .unwrap_or_default();
            if let Some(is_used) = found.or_else(|| comes_again.then(|| self.in_any(again))?) {
                return is_used;
            }
            node = above;
        }
        false
    }
}

/// It errs on the side of `false`.
pub(super) fn is_used_after(nodes: &[Node], call: usize, place: usize) -> bool {
    path(nodes, place).is_some_and(|(wanted, _)| {
        Search {
            nodes,
            wanted,
            followed: Vec::new(),
        }
        .after(call)
    })
}
