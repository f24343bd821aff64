//! Terms and trails in the syntax of `cau!`.

use super::syntax::{ARMS, Node, Node::*, Tree};
use crate::steps::EXCERPT_BYTES;
use crate::text::Level::{Application, Atom, List, Open};
use crate::text::{Form, Level, Print, Scope, form, separated};

/// A name would mislead beneath an explicit substitution, so such terms are printed with indices.
pub(super) fn term(tree: &Tree) -> String {
    let mut scope = Scope::around(tree, &[]);
    scope.nameless = tree
        .subtrees()
        .any(|subtree| matches!(*subtree, Closure(..)));
    tree.print_in(scope, usize::MAX)
}

/// The start of a tree of any size.
pub(super) fn excerpt(tree: &Tree) -> String {
    let mut scope = Scope::default();
    scope.nameless = true;
    tree.print_in(scope, EXCERPT_BYTES)
}

/// The root of a term, as the machine's stack holds it.
pub(super) fn fragment(term: &Tree) -> String {
    match term.node() {
        App(..) => "@".into(),
        Bang(..) => "!".into(),
        LetBang(_, _, body) => format!("let!({})", excerpt(body)),
        Op(operator, ..) => operator.symbol().into(),
        If(_, yes, no) => format!("if({}, {})", excerpt(yes), excerpt(no)),
        _ => "ι".into(),
    }
}

/// `let!` is a statement, so it needs braces unless it already starts a block.
fn expression(term: &Tree, level: Level) -> Form<Node> {
    match term.node() {
        LetBang(..) if level == Open => form![Atom; "{ ", term, " }"],
        LetBang(..) => form![Atom; "({ ", term, " })"],
        _ => form![level; (term, level)],
    }
}

impl Print for Node {
    fn form(&self, scope: &Scope) -> Form<Self> {
        match self {
            Var(variable) => form![Atom; scope.name(variable)],
            Const(constant) => Form::constant(*constant),
            Lam(_, body) if scope.nameless => form![Open; "λ. ", body],
            Lam(hint, body) => {
                let x = scope.fresh(hint);
                form![Open; format!("λ{x}. "), (vec![x], expression(body, Open))]
            }
            App(f, a) => {
                let argument = match a.node() {
                    Bang(..) => form![Atom; "(", a, ")"],
                    _ => expression(a, Atom),
                };
                form![Application; expression(f, Application), " ", argument]
            }
            LetBang(_, unit, body) if scope.nameless => form![Open; "let!(", unit, ", ", body, ")"],
            LetBang(hint, unit, body) => {
                let x = scope.fresh(hint);
                form![Open; format!("let! {x} = "), expression(unit, Open), "; ", (vec![x], body)]
            }
            Bang(q, body) if matches!(**q, Refl) => form![Atom; "!{ ", body, " }"],
            Bang(q, body) => form![Atom; "![", q, "]{ ", body, " }"],
            After(q, term) => form![Open; "[", q, "] ▷ ", term],
            Inspect(arms) => {
                let arm = |(name, arm)| form![Open; name, " => ", expression(arm, Open)];
                form![List; "inspect { ", separated(", ", ARMS.into_iter().zip(arms).map(arm)), " }"]
            }
            Op(operator, left, right) => Form::operation(*operator, left, right),
            If(condition, yes, no) => {
                form![Open; "if ", (condition, List), " { ", yes, " } else { ", no, " }"]
            }
            Closure(term, s) => form![Atom; (term, Atom), "[", s, "]"],
            Erase(term) => form![Atom; "⌊", term, "⌋"],

            Refl => form![Atom; "r"],
            Trans(first, second) => form![Atom; "t(", first, ", ", second, ")"],
            Did(contraction) => form![Atom; contraction.name()],
            Cong(former, parts) => form![Atom; former.name(), "(", separated(", ", parts), ")"],
            Extract(term) => form![Atom; "⌈", term, "⌉"],

            Id => form![Atom; "⟨⟩"],
            Shift => form![Atom; "↑"],
            Cons(head, tail) => form![Open; (head, Application), " · ", tail],
            Compose(first, second) => {
                let first = match first.node() {
                    Cons(..) | Compose(..) => form![Atom; "⟨", first, "⟩"],
                    _ => form![Atom; first],
                };
                form![Open; first, " ∘ ", second]
            }
        }
    }
}
