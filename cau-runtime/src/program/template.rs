//! Trail extraction, done once for each `let!` and unit: X of rule 5 and ⌈M[e]⌉ of rule 6.

use cau_syntax::Arm;

use super::{Kind, Program, Splices, TermId, extension};
use crate::trail::{Builder, Node, Template};

impl Program {
    /// The shape of `body`, with hole `n` at each occurrence of the `n`th spliced variable.
    pub fn template<'p>(&self, body: TermId, splices: &'p Splices) -> &'p Template {
        splices.template.get_or_init(|| {
            let mut builder = Builder::new(true);
            let mut uses = vec![0; splices.variables.len()];
            let mut size = 0;
            // Nested units keep their own histories, so their terms are passed over.
            let (mut visible, mut id): (Vec<TermId>, TermId) = (Vec::new(), body);
            while id.0 < self.term(body).end {
                visible.push(id);
                id.0 = if let Kind::Unit(_) = self.kind(id) {
                    self.term(id).end
                } else {
                    id.0 + 1
                };
            }
            let mut shapes = vec![Node::REFL; (id.0 - body.0) as usize];
            for &id in visible.iter().rev() {
                let hole = if let Kind::Var { binder, .. } = self.kind(id) {
                    (splices
                        .variables
                        .binary_search_by_key(binder, |variable| variable.0))
                    .ok()
                } else {
                    None
                };
                let shape = match hole {
                    Some(hole) => {
                        uses[hole] += 1;
                        Node::hole(hole)
                    }
                    None => self.shape(id, &mut builder, |child| {
                        shapes[child.index() - body.index()]
                    }),
                };
                if shape != Node::REFL {
                    size += self.children(id).len();
                }
                shapes[id.index() - body.index()] = shape;
            }
            Template::new(builder, shapes[0], uses, size)
        })
    }

    fn shape(&self, id: TermId, builder: &mut Builder, of: impl Fn(TermId) -> Node) -> Node {
        let children = self.children(id);
        let child = |index: usize| of(children[index]);
        let mut apply = |head: Node, operands: &[TermId]| {
            operands
                .iter()
                .fold(head, |spine, &operand| builder.app(spine, of(operand)))
        };
        match self.kind(id) {
            Kind::Literal(_)
            | Kind::Var { .. }
            | Kind::Input(_)
            | Kind::Item(_)
            | Kind::History
            | Kind::Pattern(_)
            | Kind::Unit(_) => Node::REFL,
            Kind::Apply => apply(child(0), &children[1..]),
            Kind::Arm(_) => apply(child(1), &children[2..]),
            Kind::Observe(_) | Kind::Fit(_) => child(0),
            Kind::Lam(_) => builder.lam(child(0)),
            Kind::Open(..) => builder.let_bang(child(0), child(1)),
            Kind::Let(_) => {
                let function = builder.lam(child(1));
                builder.app(function, child(0))
            }
            Kind::Inspect(written) => {
                let mut arms = [Node::REFL; Arm::COUNT];
                for (arm, &body) in written.iter().zip(children) {
                    arms[arm as usize] = of(body);
                }
                builder.branches(&arms, written.has(Arm::Delta))
            }
            Kind::Delay(..) | extension!() => apply(Node::REFL, children),
        }
    }
}
